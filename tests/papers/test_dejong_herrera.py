import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.cli import main

paper = ew.papers.dejong_herrera


def test_the_quick_replication_from_the_command_line(tmp_path, capsys, no_outside_data):
    assert main(["replicate", "dejong_herrera", "--csv", str(tmp_path / "all.csv")]) == 0
    table = pd.read_csv(tmp_path / "all.csv").set_index(["table", "item"])
    simulated = table[table["data"].str.contains("simulated")]
    assert len(simulated) == 455
    assert (simulated["verdict"] == "matches").mean() >= 0.95
    roots = table[table["data"] == "printed coefficients"]
    # The paper prints 1.000 where there is no root, and 2.0315 where its text says 1.928.
    assert roots.query("verdict == 'differs'")["ours"].round(3).tolist() == [float("inf"), 1.928]
    assert "Figures that differ" in capsys.readouterr().out


def test_the_desks_data_follow_the_equations(outside_data):
    frame = paper.operations()
    assert frame["repos"].max() == 105
    assert (frame.filter(like="day").sum(axis=1) == 1).all()
    # 2001-09-14, the Friday of a maintenance period's second week, with the target at 3.5.
    day = frame[frame["repos"] == 81.25].iloc[0]
    assert (day["day7"], day["surprise"]) == (1, 0)
    assert day["need"] == pytest.approx(3.13 - 3.5 - 0.7 * day["expect"])
    with pytest.warns(ew.ErptWarning, match="not normal"):  # as de Jong and Herrera found
        fit = ew.Tobit(**paper.specification(frame)).fit()
    assert len(fit.params) == 1 + 4 + 3 + 3 + 4 + 20


def test_the_equations_on_a_simulated_desk(simulated_data_set):
    days = pd.bdate_range("2007-01-04", "2008-12-15")  # from a maintenance period's first day
    moves = np.random.default_rng(1).choice([-0.25, 0, 0.25], len(days), p=[0.03, 0.94, 0.03])
    raw = simulated_data_set(
        "fed_operations",
        "fed-open-market/fed_temporary_operations_daily.csv",
        days,
        repo_accepted_bn=np.arange(len(days)),  # so that each row says which day it is
        fed_funds_target=5 + moves.cumsum(),
        fed_holiday=1 * (days == "2008-07-04"),
    )
    frame = paper.operations()
    rows = frame["repos"].to_numpy(int)
    assert days[rows[0] :].difference(days[rows]).tolist() == [pd.Timestamp("2008-07-04")]
    assert_allclose(frame.filter(like="day"), np.eye(10)[rows % 10])
    expect, day = frame["expect"].to_numpy(), rows % 10 + 1
    gap = raw["fed_funds_rate"].to_numpy()[rows] - raw["fed_funds_target"].to_numpy()[rows - day]
    assert_allclose(frame["need"], gap - day / 10 * expect)
    assert_allclose(frame["surprise"], np.where(moves[rows], moves[rows] - expect, 0), atol=1e-12)


def test_without_the_data_the_stand_in_says_so(no_outside_data):
    with pytest.warns(ew.ErptWarning, match="not normal"):  # its errors are skewed
        fit = ew.Tobit(**paper.specification(paper.operations(or_simulate=True))).fit()
    assert "Simulated" in str(fit)
    assert len(fit.params) == 1 + 4 + 3 + 3 + 4 + 20
