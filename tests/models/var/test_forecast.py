"""Forecasts against R's vars, statsmodels' Kalman smoother, and closed forms."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataError, LimitError, OptionError
from tests import support

FRAME = support.simulate(200, seed=3)
PATHS = {"e": [2, None, 2, 0], "ppi": [0, 1]}
pytestmark = pytest.mark.filterwarnings("ignore:.*Outliers in")


def by_step(result, column="estimate"):
    table = result.to_frame()
    return table[column].to_numpy().reshape(table["variable"].nunique(), -1).T


def test_forecasts_and_their_intervals_equal_those_of_r():
    case, data = support.reference("methods/var_forecast_us")
    spec, expected = case["spec"], case["results"]
    fit = ew.VAR(data[spec["variables"]], lags=spec["lags"]).fit()
    found = fit.forecast(horizon=spec["steps"], level=spec["coverage"], draws=0)
    for ours, theirs in ("estimate", "forecast"), ("lower", "lower"), ("upper", "upper"):
        assert_allclose(by_step(found, ours), expected[theirs], **case["tolerance"])
    assert_allclose(found.se, expected["se"], **case["tolerance"])
    # Lütkepohl's term is asymptotic, and an average over origins. Ours is drawn, for the last one.
    drawn = fit.forecast(horizon=spec["steps"], draws=20_000)
    assert_allclose(drawn.se, expected["se_with_parameter_uncertainty_statsmodels"], rtol=0.04)
    assert_allclose(by_step(drawn), expected["forecast"], **case["tolerance"])


def test_conditional_forecasts_equal_the_reference():
    case, data = support.reference("methods/var_conditional_us")
    spec, expected = case["spec"], case["results"]
    fit = ew.VAR(data[spec["variables"]], lags=spec["lags"]).fit()
    found = fit.forecast(horizon=spec["steps"], conditions=spec["conditions"], draws=0)
    assert_allclose(by_step(found), expected["mean"], **case["tolerance"])
    assert_allclose(found.se, expected["se"], **case["tolerance"])


def test_trends_seasons_and_exogenous_variables_go_on_as_in_statsmodels():
    longer = support.simulate(207, seed=3)
    outside = pd.DataFrame({"oil": np.sin(np.arange(207))}, longer.index)
    seasons = pd.get_dummies(longer.index.month, drop_first=True, dtype=float).to_numpy()
    terms, data = np.c_[outside, seasons], longer[:200]
    peer = sm.tsa.VAR(data.to_numpy(), exog=terms[:200]).fit(2, trend="ct")
    expected = peer.forecast(data.to_numpy(), 7, exog_future=terms[200:])
    fit = ew.VAR(data, trend="ct", seasonal=True, exog=outside[:200]).fit()
    for future in outside, outside[200:], outside[200:].reset_index(drop=True):
        assert_allclose(by_step(fit.forecast(horizon=7, exog=future, draws=0)), expected, atol=1e-9)
    with pytest.warns(ew.ErptWarning, match="No future is given for 'oil'"):
        fit.forecast(draws=0)
    with pytest.raises(DataError, match="'oil' has no value for 2017-04"):
        fit.forecast(horizon=8, exog=outside)


@pytest.mark.filterwarnings("ignore::UserWarning")  # statsmodels', about the dates
def test_conditions_with_gaps_equal_the_kalman_smoother_in_any_order():
    fit = ew.VAR(FRAME, lags=2).fit()
    ahead = pd.DataFrame({k: pd.Series(x, dtype=float) for k, x in PATHS.items()}, range(6))
    peer = sm.tsa.VARMAX(np.r_[FRAME, ahead.assign(cpi=np.nan)], order=(2, 0))
    root = np.linalg.cholesky(fit.sigma_u)[np.tril_indices(3)]
    smoothed = peer.smooth(np.r_[fit.params.iloc[0], fit.params[1:].T.to_numpy().ravel(), root])
    found = fit.forecast(horizon=6, conditions=PATHS, draws=0)
    assert_allclose(by_step(found), smoothed.smoothed_state[:3, -6:].T, atol=1e-8)
    variances = np.diagonal(smoothed.smoothed_state_cov[:3, :3, -6:])
    assert_allclose(found.se**2, variances, atol=1e-8)
    turned = ew.VAR(FRAME.iloc[:, ::-1]).fit().forecast(horizon=6, conditions=ahead, draws=0)
    assert_allclose(by_step(turned)[:, ::-1], by_step(found), atol=1e-10)


def test_drawn_bands_meet_the_conditions_and_in_a_long_sample_are_the_normal_ones():
    fit = ew.VAR(support.simulate(4000, seed=0).reset_index(drop=True), lags=1).fit()
    asked = {"horizon": 6, "conditions": PATHS, "accumulate": ["cpi"]}
    drawn, normal = (fit.forecast(**asked, draws=x) for x in (10_000, 0))
    assert_allclose(drawn.se, normal.se, rtol=0.04, atol=1e-12)
    assert by_step(drawn, "lower")[[0, 2, 3], 0].tolist() == [2, 2, 0]


def test_the_sum_of_white_noise_is_a_random_walk_with_drift():
    found = ew.VAR(FRAME, lags=0).fit().forecast(horizon=9, accumulate=True, draws=0)
    steps = np.arange(1, 10)[:, None]
    assert_allclose(by_step(found), steps * FRAME.mean().to_numpy())
    assert_allclose(found.se, np.sqrt(steps) * FRAME.std().to_numpy())


@pytest.mark.parametrize(
    "model", [{"prior": ew.Minnesota()}, {"exogenous_block": "e"}, {"lags": 0}]
)
def test_every_kind_of_var_has_drawn_bands_near_the_true_errors(model):
    found = ew.VAR(FRAME, **{"lags": 1} | model).fit().forecast(horizon=1, draws=4000)
    truth = FRAME.std() if "lags" in model else np.linalg.norm(support.IMPACT, axis=1)
    assert_allclose(found.se.iloc[0], truth, rtol=0.15)  # three standard errors in 200 rows


@pytest.mark.parametrize("frequency", ["MS", "QS", "YS", "W-FRI", "B"])
def test_the_fan_opens_from_the_last_value_on_the_dates_that_follow(frequency):
    dates = pd.date_range("1900", periods=204, freq=frequency)
    marks = ew.VAR(FRAME.set_axis(dates[:200])).fit().forecast(horizon=4)._chart().panels[0].marks
    assert pd.DatetimeIndex(marks[-1].x).equals(dates[199:])
    assert marks[-1].lower[0] == marks[-1].upper[0] == FRAME["e"].iloc[-1]


@pytest.mark.parametrize(
    ("asked", "error", "words"),
    [
        ({"conditions": {"oil": [1]}}, OptionError, "cannot be 'oil'"),
        ({"conditions": {"e": [1] * 13}}, OptionError, "13 values"),
        ({"conditions": {"e": [np.inf]}}, OptionError, "finite"),
        ({"conditions": {"e": "up"}}, OptionError, "finite"),
        ({"conditions": [1, 2]}, OptionError, "by name"),
        ({"conditions": {"e": 0}, "horizon": 2000}, LimitError, "1,000"),
        ({"horizon": 0}, OptionError, "horizon"),
        ({"horizon": 10_000, "draws": 10_000}, LimitError, "limit"),
        ({"exog": FRAME}, OptionError, "no exogenous"),
    ],
)
def test_bad_options_are_named(asked, error, words):
    with pytest.raises(error, match=words):
        ew.VAR(FRAME).fit().forecast(**asked)
