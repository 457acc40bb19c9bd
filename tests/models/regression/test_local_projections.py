import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import erpt_widgets as ew
from benchmarks.accuracy.chains import ROLES, Chain, MovingSum
from benchmarks.accuracy.experiment import Sample
from erpt_widgets.errors import WeakIdentificationWarning, collect_warnings
from tests import support
from tests.models.regression.ols import hac, shifted

FRAME = support.simulate(200, 0)


@pytest.mark.parametrize("state", [None, "ppi"])
def test_projections_equal_statsmodels(state):
    model = ew.LocalProjections(
        FRAME[["ppi", "e", "cpi"]], exchange_rate="e", prices="cpi", state=state, threshold=0.2
    )
    x = pd.DataFrame(np.hstack([FRAME[["e", "ppi"]], shifted(FRAME, [1, 2])]), FRAME.index)
    if state:  # the first slope is then that above the threshold
        x = pd.concat([x, x.assign(c=1).mul(FRAME["ppi"].shift() <= 0.2, axis=0)], axis=1)
    price, rate = (
        hac(FRAME[name].rolling(4).sum().shift(-3).to_numpy(), x.to_numpy(), 6)
        for name in ("cpi", "e")
    )
    plain, relative = (
        model.fit(relative=x, hac_lags=6).pass_through(horizons=4, level=0.95).to_frame().iloc[-1]
        for x in (False, True)
    )
    assert_allclose(plain[["lower", "upper"]].astype(float), price.conf_int()[1])
    assert relative["estimate"] == pytest.approx(price.params[1] / rate.params[1])
    if state:
        gap = (
            model.fit(relative=False, hac_lags=6)
            .pass_through_difference(horizons=4, level=0.95)
            .to_frame()
        )
        assert_allclose(gap[["upper", "lower"]].iloc[0], -price.conf_int()[9])


@pytest.mark.parametrize(
    ("state", "errors"), [(None, [0.0707643263651]), ("ppi", [0.1079616222285, 0.0821036376158])]
)
def test_andrews_lags_equal_r(state, errors):
    # From sandwich 3.0-2: bwAndrews and kernHAC with the Bartlett kernel, prewhite = 0 and
    # adjust = FALSE. The constants have no weight, and each other score 1 / variance². The
    # bandwidth is that of the regression on regressors centred within each state.
    model = ew.LocalProjections(
        FRAME, exchange_rate="e", prices="cpi", lags=1, state=state, threshold=0.2
    )
    fit = model.fit(relative=False, hac_lags="andrews")
    table = fit.pass_through(horizons=[1, 4], level=0.95).to_frame().query("horizon == 4")
    assert_allclose((table["upper"] - table["estimate"]) / norm.ppf(0.975), errors)


@pytest.mark.parametrize("hac_lags", ["andrews", "andrews_unscaled", 4])
def test_the_summary_says_when_a_rule_chose_the_lags(hac_lags, frame):
    fit = ew.LocalProjections(frame, exchange_rate="e", prices="cpi").fit(hac_lags=hac_lags)
    assert ("Andrews' rule" in str(fit.pass_through(horizons=2))) == (hac_lags != 4)


@pytest.mark.parametrize("state", [None, "ppi"])
def test_the_ratios_interval_ends_where_the_test_of_that_value_starts_to_reject(state):
    # If pass-through is b, the depreciation does not move the price less b times the rate.
    settings = {**ROLES, "state": FRAME["ppi"] if state else None}
    ratio = ew.LocalProjections(FRAME, **settings).fit().pass_through(horizons=4).to_frame().iloc[0]
    for end in "lower", "upper":
        rest = FRAME.assign(cpi=FRAME["cpi"] - ratio[end] * FRAME["e"])
        fit = ew.LocalProjections(rest, **settings).fit(relative=False)
        assert fit.pass_through(horizons=4).to_frame()[end][0] == pytest.approx(0, abs=1e-10)


def test_a_rate_that_reverts_gets_a_warning_and_no_bounds():
    frame = MovingSum(rate=((1, -1), (1,))).draw(Sample(300, False, np.random.default_rng(0)))
    fit = ew.LocalProjections(frame, **ROLES, lags=24).fit()
    with pytest.warns(WeakIdentificationWarning, match=r"'e' may be zero.* at horizons"):
        result = fit.pass_through(level=0.99)
    table = result.to_frame().set_index("horizon")
    assert np.isfinite(table.loc[1, "upper"])
    assert table[["lower", "upper"]].abs().max().tolist() == [np.inf, np.inf]
    assert "∞" in str(result)
    assert np.isfinite(result.plot().axes[0].get_ylim()).all()


def test_least_squares_warns_of_its_bias_at_a_far_horizon():
    fit = ew.LocalProjections(FRAME, **ROLES).fit(relative=False)
    with pytest.warns(ew.ErptWarning, match="understates the response at horizons 19 to 24"):
        fit.pass_through()


def test_nine_years_of_months_are_enough_for_the_band():
    rng, chain, hits = np.random.default_rng(0), Chain(), []
    for _ in range(600):
        fit = ew.LocalProjections(chain.draw(Sample(108, True, rng))[0], **ROLES).fit()
        with collect_warnings():
            row = fit.pass_through(horizons=12).to_frame().iloc[0]
        hits.append(row["lower"] < chain.pass_through(12) < row["upper"])
    assert 0.85 < np.mean(hits) < 0.95


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
@pytest.mark.parametrize(("spacing", "rows"), [("YS", 30), ("YS", 14), ("QS", 28)])
def test_the_default_horizons_stop_where_the_sample_does(spacing, rows):
    short = FRAME[["e", "cpi"]][:rows].set_axis(pd.date_range("1990", periods=rows, freq=spacing))
    fit = ew.LocalProjections(short, exchange_rate="e", prices="cpi").fit()
    longest = rows - 2 + 1 - (6 + 5)  # two lags, and five rows more than the six regressors
    assert fit.to_frame()["horizon"].tolist() == list(range(1, longest + 1))
    assert f"the longest horizon is {longest} " in fit.summary().as_text()
    assert fit.plot().axes
    with pytest.raises(ew.errors.DataError, match=f"horizon 24.*longest horizon is {longest} "):
        fit.pass_through(horizons=range(1, 25))
