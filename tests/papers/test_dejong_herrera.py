import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.cli import main
from erpt_widgets.papers.dejong_herrera.claims import CLAIMS
from tests.papers.judging import judged

paper = ew.papers.dejong_herrera
FILE = "fed-open-market/fed_temporary_operations_daily.csv"
DAYS = pd.bdate_range("2000-06-29", "2008-12-15")  # from a maintenance period's first day


def test_the_quick_replication_from_the_command_line(tmp_path, capsys, no_outside_data):
    files = ["--csv", str(tmp_path / "all.csv"), "--scorecard", str(tmp_path / "card.md")]
    assert main(["replicate", "dejong_herrera", *files]) == 0
    table = pd.read_csv(tmp_path / "all.csv").set_index(["table", "item"])
    simulated = table[table["data"].str.contains("simulated")]
    assert len(simulated) == 455
    assert (simulated["verdict"] == "matches").mean() >= 0.95
    roots = table[table["data"] == "printed coefficients"]
    # The paper prints 1.000 where there is no root, and 2.0315 where its text says 1.928.
    assert roots.query("verdict == 'differs'")["ours"].round(3).tolist() == [float("inf"), 1.928]
    printed = capsys.readouterr().out
    assert "Figures that differ" in printed
    assert (printed.count("Replicates: "), printed.count("Not tested: ")) == (2, 3)
    assert "| 2 replicate, 3 not tested |" in (tmp_path / "card.md").read_text(encoding="utf-8")
    assert (tmp_path / "card/dejong_herrera.svg").stat().st_size < 100_000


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
    moves = np.random.default_rng(1).choice([-0.25, 0, 0.25], len(DAYS), p=[0.03, 0.94, 0.03])
    raw = simulated_data_set(
        "fed_operations",
        FILE,
        DAYS,
        repo_accepted_bn=np.arange(len(DAYS)),  # so that each row says which day it is
        fed_funds_target=5 + moves.cumsum(),
        repo_mbs_bn=np.nan,  # as its publisher gives it
        fed_holiday=1 * (DAYS == "2008-07-04"),
    )
    frame = paper.operations()
    rows = frame["repos"].to_numpy(int)
    assert DAYS[rows[0] :].difference(DAYS[rows]).tolist() == [pd.Timestamp("2008-07-04")]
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


@pytest.mark.parametrize(
    ("column", "first", "last"),
    [
        ("reverse_repo_accepted_bn", "2000-07-07", "2008-02-06"),
        ("fed_funds_target", "2001-01-02", "2008-12-15"),
        ("fed_funds_rate", "2004-03-02", "2004-03-04"),
        ("repo_accepted_bn", "2000-07-07", "2008-12-15"),
    ],
)
def test_a_series_that_falls_short_counts_as_missing_data(simulated_data_set, column, first, last):
    values = np.where((first <= DAYS) & (last >= DAYS), np.nan, 1)
    simulated_data_set("fed_operations", FILE, DAYS, fed_holiday=0, **{column: values})
    reason = f"'{column}' has no value for {first} to {last}."
    banner = str(ew.papers.banner(paper.operations(or_simulate=True)))
    assert "Simulated" in banner
    assert reason in banner
    replication = ew.papers.replicate("dejong_herrera", tables="Table 2")
    assert set(replication.claims()["verdict"]) == {"not tested"}
    assert reason in str(replication)


def test_a_series_that_starts_late_shortens_the_sample(simulated_data_set):
    late = np.where(DAYS < "2003-02-07", np.nan, 1)
    simulated_data_set("fed_operations", FILE, DAYS, fed_holiday=0, reverse_repo_accepted_bn=late)
    assert "share only 2003-02-07 to 2008-12-15" in str(ew.papers.banner(paper.operations()))


def test_the_claims_about_the_desk_say_that_the_sample_is_another(outside_data):
    claims = ew.papers.replicate("dejong_herrera", tables="Table 2").claims()
    assert claims["finding"].str.contains("2000 to 2008, later than the paper's").sum() == 3


@pytest.mark.parametrize(
    ("number", "ours", "verdict"),
    [
        (1, (0.2206, 0.0657, 0.0323, 0.0181, 0.0094, 0.0055), "replicates"),  # Table 5
        (1, (0.2, 0.2, 0.2, 0.2, -0.2, 0.01), "replicates in part"),
        (0, (0.2, 0.2, 0.2, 0.2, 0.2, 0.2), "does not replicate"),
        (2, (0.264, 0.292, 0.305, 0.068, 0.093, 0.073), "replicates"),  # Table 2
        (2, (0.3, 0.3, 0.3, 0.2, 0.2, 0.2), "replicates in part"),
        (2, (0.3, 0.3, 0.3, 0.3, 0.3, 0.29), "does not replicate"),
        (3, (1.075, 1.928), "replicates"),
        (3, (1.928, 1.075), "replicates in part"),
        (3, (1.5, 0.9), "does not replicate"),
        (4, (2, 2), "replicates"),
        (4, (0.5, 2), "replicates in part"),
        (4, (0.5, 0.9), "does not replicate"),
    ],
)
def test_each_claim_can_hold_and_can_fail(number, ours, verdict):
    assert judged(CLAIMS[number], *ours)[0] == verdict
