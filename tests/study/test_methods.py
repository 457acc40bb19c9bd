from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.study.methods.result import USUAL
from tests import support

FRAME = support.simulate(200, 0)
ROLES = {"exchange_rate": "e", "prices": "cpi"}


def test_the_range_is_over_every_ordering():
    fit = ew.VAR(FRAME).fit()
    ratio = {"exchange_rate": "e", "prices": "cpi", "horizons": 6, "draws": 0}
    every = [
        fit.recursive(order=order).pass_through(**ratio).to_frame()["estimate"][0]
        for order in permutations(FRAME)
    ]
    found = ew.compare_methods(FRAME, **ROLES, methods="orderings", horizons=6).to_frame()
    assert_allclose(found[["lower", "upper"]].iloc[0], [min(every), max(every)])


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")
def test_every_method_recovers_a_known_pass_through():
    # The exchange rate is an exogenous random walk, so that every method measures the same thing.
    lag = support.LAG * [[0], [1], [1]]
    frame = support.simulate(12_000, 0, lag).reset_index(drop=True)
    truth = support.true_pass_through(4, lag)[1]
    methods = [*USUAL, "threshold"]
    table = (
        ew.compare_methods(frame, **ROLES, methods=methods, lags=1, horizons=4, draws=20)
        .to_frame()
        .set_index("method")
    )
    assert_allclose(table["estimate"].drop("Sign restrictions"), truth, atol=0.015)
    assert table.loc["Sign restrictions", "lower"] < truth < table.loc["Sign restrictions", "upper"]


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")
def test_signs_that_find_pass_through_from_an_unrelated_rate_stay_out_of_the_range():
    frame = FRAME.assign(e=np.roll(FRAME["e"], 60))
    signs = ew.VAR(frame).fit().zeros_and_signs({"e": {"e": "+", "cpi": "+"}})
    asked = ROLES | {"horizons": [6, 12], "draws": 200}
    result = ew.compare_methods(frame, **asked, others={"Mine": signs.pass_through(**asked)})
    table, summary = result.to_frame().query("horizon == 12").set_index("method"), result.summary()
    apart = ["Minnesota prior", "Sign restrictions", "Mine"]
    rest, assumed = table.drop([*apart, "All orderings"]), table.loc[apart[1:], "estimate"]
    assert assumed.min() > rest["estimate"].max()
    assert summary.reading == (
        f"After 12 months, pass-through to cpi is {rest['estimate'].min():z.2f} to "
        f"{rest['estimate'].max():z.2f}, by method. Their 90% bands reach from "
        f"{rest['lower'].min():z.2f} to {rest['upper'].max():z.2f}."
    )
    assert [row[0] for row in summary.tables[1].rows] == apart
    assert result._brief().reading.endswith(f"and Mine {assumed['Mine']:z.2f}.")
    assert "Sign restrictions are kept out of the range" in " ".join(summary.notes)
    (axes,) = result.plot().axes
    dashed = [line.get_ydata()[-1] for line in axes.lines if line.get_linestyle() == "--"]
    assert_allclose(dashed, table.loc[apart, "estimate"])
    assert axes.get_ylim()[1] < assumed.max()


def test_signs_alone_are_quoted_as_resting_on_assumptions():
    result = ew.compare_methods(FRAME, **ROLES, methods="signs", horizons=3, draws=50)
    assert "rests on assumptions" in result.summary().reading


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
def test_on_annual_data_projections_stop_early_and_are_not_left_out():
    annual = FRAME[["e", "cpi"]][:30].set_axis(pd.date_range("1990", periods=30, freq="YS"))
    result = ew.compare_methods(
        annual, **ROLES, methods=["local_projections", "recursive"], draws=0
    )
    longest = result.to_frame().groupby("method")["horizon"].max()
    assert longest.to_dict() == {"Local projections": 18, "Recursive VAR": 24}
    summary = result.summary()
    assert "Local projections: The sample allows no horizon past 18." in summary.notes
    assert (summary.tables[0].header[-1], summary.tables[0].rows[0][-1]) == ("24", "")
    assert result.plot().axes
