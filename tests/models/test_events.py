import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.data.transforms import event_dummies
from tests import support
from tests.models.regression.ols import hac, shifted

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.errors.ErptWarning")

FRAME = support.simulate(240, 0)
ROLES = {"exchange_rate": "e", "prices": "cpi"}
EVENTS = ["2004-06", ("2008-05", "2008-06")]
DUMMIES = event_dummies(FRAME, EVENTS)


def spiked(size, frame=FRAME):
    return frame.assign(cpi=frame["cpi"] + size * (frame.index == "2008-05-01"))


def test_a_distributed_lag_with_dummies_equals_statsmodels():
    fit = ew.DistributedLag(FRAME, **ROLES, lags=3, exog=DUMMIES).fit(hac_lags=4)
    peer = hac(FRAME["cpi"].to_numpy(), np.hstack([shifted(FRAME["e"], range(4)), DUMMIES]), 4)
    assert_allclose(fit.params, peer.params)
    assert_allclose(fit.bse, peer.bse)
    assert list(fit.params.index[-3:]) == list(DUMMIES)


def test_a_projection_with_dummies_summed_over_the_horizon_equals_statsmodels():
    def ahead(series):
        return series.rolling(6).sum().shift(-5).to_numpy()

    fit = ew.LocalProjections(FRAME, **ROLES, lags=1, exog=DUMMIES).fit(relative=False, hac_lags=7)
    x = np.column_stack([FRAME["e"], FRAME.shift(), ahead(DUMMIES), DUMMIES])
    peer = hac(ahead(FRAME["cpi"]), x, 7)
    found = fit.pass_through(horizons=6).to_frame()[["estimate", "lower", "upper"]]
    assert_allclose(found.iloc[0], [peer.params[1], *peer.conf_int(0.1)[1]])


def test_a_devaluation_that_is_an_event_does_not_weaken_a_projections_instrument():
    frame = FRAME.copy()
    frame.loc["2008-05", "e"] += 40
    fits = (ew.LocalProjections(x, **ROLES, exog=DUMMIES).fit() for x in (frame, FRAME))
    bands = (fit.pass_through(horizons=6).to_frame()[["lower", "upper"]] for fit in fits)
    assert_allclose(*bands, atol=0.05)


def test_a_projection_drops_seasonal_dummies_where_they_sum_to_a_constant():
    june = pd.Series(FRAME.index.month == 6, FRAME.index, name="june")
    fits = (ew.LocalProjections(FRAME, **ROLES, exog=x).fit() for x in (june, None))
    assert_frame_equal(*(fit.pass_through(horizons=12).to_frame() for fit in fits))


def test_a_spike_in_an_event_leaves_the_distributed_lag_and_its_band_unchanged():
    models = (ew.DistributedLag(x, **ROLES, exog=DUMMIES) for x in (FRAME, spiked(1000)))
    assert_frame_equal(*(x.fit(hac_lags="andrews").pass_through().to_frame() for x in models))


@pytest.mark.parametrize("method", ["recursive", "minnesota", "local_projections", "threshold"])
def test_a_spike_moves_a_method_far_less_as_an_event(method):
    def moved(events):
        asked = {"methods": method, "events": events, "horizons": 12, "draws": 0}
        a, b = (ew.compare_methods(x, **ROLES, **asked).to_frame() for x in (FRAME, spiked(100)))
        return (a["estimate"] - b["estimate"]).abs().max()

    assert moved("2008-05") < moved(()) / 4


@pytest.mark.parametrize("events", ["2000-01", "1990-01", ["1990-01", "2000-01", "2019-12"]])
def test_events_in_periods_that_are_not_explained_change_nothing(events):
    frame, exog = FRAME.iloc[:-1], event_dummies(FRAME, events)
    for make in (
        lambda **x: ew.VAR(frame, **x).fit(),
        lambda **x: ew.DistributedLag(frame, **ROLES, **x).fit(),
        lambda **x: ew.LocalProjections(frame, **ROLES, **x).fit(),
        lambda **x: ew.ThresholdVAR(frame, threshold_variable="e", **x).fit(),
        lambda **x: ew.MarkovSwitchingVAR(frame, switching="MSH", **x).fit(starts=2),
    ):
        assert_frame_equal(make(exog=exog).to_frame(), make().to_frame())


def test_a_regressor_that_is_zero_throughout_or_has_a_taken_name_is_refused():
    for model in ew.DistributedLag, ew.LocalProjections:
        with pytest.raises(ew.errors.DataError, match="'none' never varies"):
            model(FRAME, **ROLES, exog=0 * FRAME["e"].rename("none")).fit()
        with pytest.raises(ew.errors.DataError, match="exog has 'e'"):
            model(FRAME, **ROLES, exog=FRAME["e"] ** 2).fit()


def test_a_threshold_var_with_events_is_least_squares_on_each_regimes_other_periods():
    frame = spiked(30)
    fit = ew.ThresholdVAR(frame, threshold_variable="e", threshold=0, lags=1, exog=DUMMIES).fit()
    before, event = frame.shift(), DUMMIES.any(axis=1)
    for regime, rows in enumerate([before["e"] <= 0, before["e"] > 0]):
        peer = sm.OLS(frame["cpi"][rows & ~event], sm.add_constant(before[rows & ~event])).fit()
        assert_allclose(fit.params.loc[regime, "cpi"], peer.params)
        assert_allclose(fit.bse.loc[regime, "cpi"], peer.bse)
    assert not fit.resid[event[1:]].any(axis=None)
    assert "2004-06, 2008-05 and 2008-06" in fit.summary().as_text()


@pytest.mark.parametrize("split", [{"threshold_variable": "e"}, {"threshold_variable": "date"}])
def test_an_event_in_the_last_period_is_a_threshold_var_that_ends_sooner(split):
    exog = event_dummies(FRAME, "2019-12")
    fits = (
        ew.ThresholdVAR(FRAME, **split, exog=exog).fit(),
        ew.ThresholdVAR(FRAME[:-1], **split).fit(),
    )
    assert fits[0].threshold == fits[1].threshold
    assert_frame_equal(*(fit.profile(draws=0).to_frame() for fit in fits))
    assert_frame_equal(*(fit.linearity_test(draws=0).to_frame() for fit in fits))


def test_a_spike_in_an_event_does_not_widen_a_threshold_vars_band():
    def width(frame):
        model = ew.ThresholdVAR(frame, threshold_variable="e", threshold=0, exog=DUMMIES)
        table = model.fit().recursive().pass_through(**ROLES, horizons=1, draws=300).to_frame()
        return table["upper"] - table["lower"]

    assert (width(spiked(100)) < 1.5 * width(FRAME)).all()


def test_a_spike_in_an_event_does_not_hide_the_regimes_of_a_markov_switching_var():
    volatile = np.arange(240) >= 160
    frame = spiked(100, FRAME.mul(1 + 3 * volatile, axis=0))
    fit = ew.MarkovSwitchingVAR(frame, lags=1, switching="MSH", exog=DUMMIES).fit(starts=6)
    assert (fit.regimes == volatile[1:]).mean() > 0.95
    assert_allclose(fit.params.xs("event 2008-05", level=1)["cpi"], 100, atol=2)
