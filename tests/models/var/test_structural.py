import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets import errors
from tests import support
from tests.support import IMPACT, LAG, NAMES, cube

RATIO = {"exchange_rate": "e", "prices": ["ppi", "cpi"]}
PARAMS = pd.DataFrame(LAG.T, index=[f"L1.{name}" for name in NAMES], columns=NAMES)
given = ew.StructuralVAR.from_coefficients


def test_given_coefficients_give_the_closed_form():
    shocks = given(PARAMS, sigma_u=IMPACT @ IMPACT.T)
    assert_allclose(cube(shocks.irf(horizon=9)), support.true_responses(9), atol=1e-14)
    table = shocks.pass_through(horizons=[1, 3], **RATIO).to_frame()
    assert list(table) == ["price", "horizon", "estimate", "lower", "upper"]
    assert_allclose(table.query("horizon == 1")["estimate"], [0.2, 0.05])
    assert_allclose(table.query("horizon == 3")["estimate"], support.true_pass_through(3))
    level = shocks.pass_through(horizons=2, accumulate=False, **RATIO).to_frame()
    assert_allclose(level["estimate"], (LAG @ IMPACT)[1:, 0] / (LAG @ IMPACT)[0, 0])


def test_one_shock_has_the_share_that_it_has_among_all():
    impact = pd.DataFrame({"currency": IMPACT[:, 0]}, NAMES).iloc[::-1]
    squares = (support.true_responses(4) ** 2).cumsum(axis=0)
    shares = given(PARAMS, impact=impact, sigma_u=IMPACT @ IMPACT.T).fevd(horizon=5)
    assert_allclose(cube(shares)[..., 0], squares[..., 0] / squares.sum(axis=2))
    with pytest.raises(errors.EstimationError, match="Give sigma_u"):
        given(PARAMS, impact=impact).fevd()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give sigma_u, impact or both"),
        ({"sigma_u": np.ones((3, 3))}, "positive definite"),
        ({"sigma_u": np.eye(2)}, "2 by 2, for 3 variables"),
        ({"sigma_u": np.eye(3), "impact": IMPACT}, "does not fit sigma_u"),
        ({"impact": np.ones((3, 3))}, "singular"),
        ({"impact": np.full((3, 3), np.nan)}, "no number"),
        ({"sigma_u": np.eye(3), "order": ["e"]}, "leaves out 'ppi' and 'cpi'"),
    ],
)
def test_bad_coefficients_are_named(arguments, message):
    with pytest.raises(ew.ErptError, match=message):
        given(PARAMS, **arguments)


@pytest.mark.parametrize("order", list(itertools.permutations(NAMES)))
def test_an_order_is_the_same_as_rearranging_the_columns(order, frame):
    ordered = ew.VAR(frame).fit().recursive(order=order)
    rearranged = ew.VAR(frame[list(order)]).fit().recursive()
    keys = ["shock", "response", "horizon"]
    for method in "irf", "fevd":
        ours, theirs = (
            getattr(shocks, method)(horizon=6, draws=50).to_frame().set_index(keys).sort_index()
            for shocks in (ordered, rearranged)
        )
        assert_frame_equal(ours, theirs, atol=1e-10)
    impact = ordered.impact.loc[list(order), list(order)].to_numpy()
    assert (np.diag(impact) > 0).all()
    assert not np.triu(impact, 1).any()
    assert_allclose(cube(ordered.fevd(draws=0)).sum(axis=2), 1)


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("extras", [False, True])
@pytest.mark.parametrize("bootstrap", ["residual", "block"])
@pytest.mark.parametrize("bias_correct", [False, True])
def test_every_option_works_with_every_output(trend, extras, bootstrap, bias_correct, frame):
    exog = pd.Series(np.cos(np.arange(160)), frame.index, name="oil") if extras else None
    model = ew.VAR(frame, lags=1, trend=trend, seasonal=extras, exog=exog)
    fit = model.fit()
    shocks = fit.recursive(bootstrap=bootstrap, bias_correct=bias_correct)
    other = (frame["cpi"] + np.sin(np.arange(160) ** 2)).rename("core")
    for result in (
        shocks.irf(horizon=4, draws=30),
        shocks.fevd(horizon=4, draws=30),
        shocks.pass_through(horizons=4, draws=30, **RATIO),
        shocks.rolling_pass_through(window=140, step=10, draws=30, **RATIO),
        shocks.compare_price_measures(other, exchange_rate="e", price="cpi", horizons=4, draws=30),
    ):
        table = result.to_frame().query("horizon > 1")
        assert (table["lower"] < table["upper"]).all()
        assert np.isfinite(table["estimate"]).all()
        assert result._chart().panels
        assert "VAR with 1 lag" in result.summary().as_latex()
    assert fit.diagnostics().to_frame()["pvalue"].between(0, 1).all()
    assert model.select_order(max_lags=1).to_frame().loc[1, "llf"] == pytest.approx(fit.llf)


def test_each_rolling_window_is_the_fit_on_its_own_rows(frame):
    # The dummy is zero in early windows and one in late ones.
    exog = pd.Series(np.arange(160) >= 80, frame.index, name="after")
    shocks = ew.VAR(frame, exog=exog).fit().recursive(order=["ppi", "e", "cpi"])
    table = shocks.rolling_pass_through(window=60, step=49, draws=40, **RATIO).to_frame()
    assert table["end"].unique().strftime("%Y-%m").tolist() == ["2005-02", "2009-03", "2013-04"]
    for first, (_, window) in zip((0, 49, 98), table.groupby("end"), strict=True):
        fit = ew.VAR(frame.iloc[first : first + 62], exog=exog if first == 49 else None).fit()
        alone = fit.recursive(order=["ppi", "e", "cpi"]).pass_through(
            horizons=12, draws=40, **RATIO
        )
        assert_frame_equal(window[list(alone.to_frame())].reset_index(drop=True), alone.to_frame())


def test_windows_in_which_a_peg_held_are_counted_not_hidden(frame):
    frame.iloc[:70, 0] = 0
    shocks = ew.VAR(frame, lags=1).fit().recursive()
    with pytest.warns(errors.ReplicationWarning, match="'e' is constant.* 1 of 3 windows"):
        result = shocks.rolling_pass_through(window=59, step=50, **RATIO)
    assert result.to_frame()["estimate"].isna().tolist() == [True] * 2 + [False] * 4
    assert "is left out" in str(result)


def test_price_measures_are_compared_on_their_common_sample(frame):
    core = support.simulate(160, seed=2)["cpi"].iloc[20:].rename("core")
    shocks = ew.VAR(frame).fit().recursive()
    same = {"exchange_rate": "e", "horizons": 6, "draws": 40}
    table = shocks.compare_price_measures(core, price="cpi", **same).to_frame()
    both = frame.join(core).iloc[20:]
    expected = [
        ew.VAR(both[["e", "ppi", name]])
        .fit()
        .recursive()
        .pass_through(prices=name, **same)
        .to_frame()
        for name in ("cpi", "core")
    ]
    assert_frame_equal(table, pd.concat(expected, ignore_index=True))


def test_a_depreciation_that_unwinds_is_flagged():
    params = PARAMS.copy()
    params.loc["L1.ppi", "e"] = -3
    with pytest.warns(errors.WeakIdentificationWarning, match="'e' may be zero"):
        result = given(params, impact=IMPACT).pass_through(**RATIO)
    assert "may be zero" in result.summary().as_html()


def test_a_shock_that_leaves_the_rate_still_has_no_ratio():
    with pytest.raises(
        errors.EstimationError, match="does not move the exchange rate at horizon 1"
    ):
        given(PARAMS, impact=IMPACT).pass_through(shock="cpi", **RATIO)


def test_only_the_variables_named_are_accumulated():
    expected = support.true_responses(5)
    expected[:, [0, 2]] = expected[:, [0, 2]].cumsum(axis=0)
    result = given(PARAMS, impact=IMPACT).irf(horizon=5, accumulate=["cpi", "e"])
    assert_allclose(cube(result), expected, atol=1e-14)
