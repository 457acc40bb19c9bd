import pickle

import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets import errors

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.errors.ErptWarning")

RATIO = {"exchange_rate": "e", "prices": "cpi", "horizons": 12}


def economy(pegged, crawl=0.0):
    """Pass-through is 0.3, a month late."""
    rng = np.random.default_rng(0)
    e = 2 * rng.normal(size=150)
    e[pegged] = crawl
    cpi = 0.2 + 0.3 * np.append(0, e[:-1]) + 0.3 * rng.normal(size=150)
    return pd.DataFrame({"e": e, "cpi": cpi}, pd.date_range("2005", periods=150, freq="MS"))


@pytest.mark.parametrize(
    ("pegged", "crawl", "dates"),
    [
        (slice(80), 0, "2005-02 to 2011-08"),
        (slice(80), 0.5, "2005-02 to 2011-08"),
        (slice(70, None), 0, "2010-11 to 2017-06"),
    ],
)
def test_a_pegged_regime_is_named_and_has_no_pass_through(pegged, crawl, dates):
    fit = ew.MarkovSwitchingVAR(economy(pegged, crawl), lags=1).fit(starts=8)
    assert fit.warnings[0].startswith("'e' is constant, or nearly so, in regime 0")
    assert f"({dates})" in fit.warnings[0]
    assert not any("a few periods" in text for text in fit.warnings)
    shocks = pickle.loads(pickle.dumps(fit.recursive()))
    with pytest.warns(errors.WeakIdentificationWarning, match="no pass-through. It is left out"):
        result = shocks.pass_through(**RATIO, draws=100)
    assert "It is left out" in result.summary().as_text()
    table = result.to_frame()
    assert table["regime"].tolist() == [1]
    assert table["estimate"].item() == pytest.approx(0.3, abs=0.06)
    for ask in (
        shocks[0].pass_through,
        shocks.pass_through_difference,
        shocks.generalised(regime=0).pass_through,
        lambda **ratio: shocks.pass_through(**ratio, only=0),
    ):
        with pytest.raises(errors.EstimationError, match=dates):
            ask(**RATIO)


def test_another_constant_variable_is_named_and_both_regimes_keep_their_pass_through():
    frame = economy(slice(0)).assign(rate=economy(slice(80))["e"].to_numpy()[::-1])
    fit = ew.MarkovSwitchingVAR(frame, lags=1).fit(starts=8)
    assert "'rate' is constant" in fit.warnings[0]
    assert len(fit.recursive().pass_through(**RATIO, draws=0).to_frame()) == 2


def test_a_peg_that_the_best_sound_fit_mixes_with_other_periods_is_named():
    fit = ew.MarkovSwitchingVAR(economy(slice(40, 80)), lags=1).fit()
    assert any("'e' is constant" in x and "2008-05 to 2011-08" in x for x in fit.warnings)


def test_a_threshold_var_names_a_peg():
    frame, split = economy(slice(80)), {"threshold_variable": "date", "lags": 1}
    with pytest.raises(errors.DataError, match=r"'e' is constant in regime 0 \(2005-02 to 2011-08"):
        ew.ThresholdVAR(frame, **split, threshold="2011-08").fit()
    fit = ew.ThresholdVAR(frame, **split, threshold="2011-11").fit()
    assert "'e' is constant in regime 0 in all but 3 of its 82 months" in fit.warnings[0]
    assert fit.recursive().pass_through(**RATIO, draws=0).to_frame()["regime"].tolist() == [1]


@pytest.mark.parametrize(("spread", "regimes"), [(0.02, [1]), (0.4, [0, 1])])
def test_a_rate_in_a_narrow_band_has_no_pass_through_and_a_calm_one_has(spread, regimes):
    frame = economy(slice(80), 0.5 + spread * np.random.default_rng(1).normal(size=80))
    fit = ew.ThresholdVAR(frame, threshold_variable="date", lags=1, threshold="2011-08").fit()
    result = fit.recursive().pass_through(**RATIO, draws=0)
    assert result.to_frame()["regime"].tolist() == regimes
    assert ("'e' is nearly constant in regime 0 (2005-02" in str(result)) == (regimes == [1])


@pytest.mark.parametrize("pace", [0, 0.5, 1e-3 * np.sin(np.arange(80) ** 2)])
def test_rolling_windows_inside_a_peg_are_named_and_have_no_pass_through(pace):
    shocks = ew.VAR(economy(slice(80), pace)).fit().recursive()
    rolled = shocks.rolling_pass_through(**RATIO, window=50)
    # The float starts in 2011-09, and its first five months are a tenth of a window.
    assert "'e' is constant, or nearly so, in 34 of 99 windows" in rolled.warnings[0]
    assert "(ending 2009-04 to 2012-01)" in rolled.warnings[0]
    assert not any("failed" in text for text in rolled.warnings)
    estimates = rolled.to_frame().set_index("end")["estimate"]
    assert estimates[:"2012-01"].isna().all()
    alone = ew.VAR(economy(slice(80), pace)[-52:]).fit().recursive().pass_through(**RATIO, draws=0)
    assert estimates.iloc[-1] == pytest.approx(alone.to_frame()["estimate"].item())


def test_a_peg_that_leaves_nothing_to_estimate_is_named():
    data = economy(slice(146))
    with pytest.raises(errors.DataError, match="'e' is constant, or nearly so, in every window"):
        ew.VAR(data, lags=1).fit().recursive().rolling_pass_through(**RATIO, window=60)
    with pytest.raises(errors.DataError, match=r"No threshold on date .* 'e' is constant in"):
        ew.ThresholdVAR(data, threshold_variable="date", lags=1).fit()
    with pytest.raises(errors.DataError, match="since it is 0 in 146 of the 149 rows"):
        ew.ThresholdVAR(data, threshold_variable="e", lags=1).fit()


def test_a_pegged_state_of_a_projection_is_named():
    floating = pd.Series(np.arange(150) >= 79, economy(slice(80)).index, float, "floating")
    model = ew.LocalProjections(economy(slice(80)), exchange_rate="e", prices="cpi", state=floating)
    with pytest.raises(errors.DataError, match="'e' is constant, or nearly so, where floating ≤ 0"):
        model.fit().pass_through()


def test_a_search_that_had_to_pass_over_a_peg_says_so():
    state, shocks, noise = np.random.default_rng(0).normal(size=(3, 240))
    rate = np.where(np.roll(state, 1) > 0, 3 * shocks, 0)
    table = pd.DataFrame({"s": state, "e": rate, "p": 0.3 * rate + noise})
    with pytest.warns(ew.ErptWarning, match="'e' is constant when s .* at or below"):
        ew.ThresholdVAR(table, threshold_variable="s").fit()
