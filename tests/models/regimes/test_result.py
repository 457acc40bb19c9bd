"""What threshold and Markov-switching results share with statsmodels'."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

import erpt_widgets as ew
from tests import support


def switching_series():
    rng, y, regime = np.random.default_rng(0), np.zeros(300), 0
    for t in range(1, len(y)):
        regime ^= rng.random() < 0.08
        y[t] = 1.5 * regime + 0.3 * y[t - 1] + (1 + regime / 2) * rng.standard_normal()
    return pd.Series(y, pd.date_range("2000-01", periods=len(y), freq="MS"), name="y")


@pytest.mark.parametrize("switching", ["MSIAH", "MSI", "MSM"])
@pytest.mark.filterwarnings("ignore:Within the regimes")  # MSI and MSM omit the series' variances
def test_a_markov_fit_equals_statsmodels_at_the_same_estimates(switching):
    y = switching_series()
    fit = ew.MarkovSwitchingVAR(y, lags=1, switching=switching).fit(starts=6)
    own = switching == "MSIAH"
    levels, slopes = fit.params.to_numpy().reshape(2, 2).T
    slopes, variances = slopes[: 1 + own], fit.sigma_u["y"].to_numpy()[: 1 + own]
    if switching == "MSM":
        model = sm.tsa.MarkovAutoregression(y, 2, order=1, switching_ar=False)
        rest, places = [variances, slopes], [2, 5, 3, 5]
    else:
        model = sm.tsa.MarkovRegression(
            y[1:], 2, exog=y.shift()[1:], switching_exog=own, switching_variance=own
        )
        rest, places = [slopes, variances], [2, 4, 3, 4 + own]
    theirs = model.smooth(np.concatenate([fit.transition[:, 0], levels, *rest]), cov_type="approx")
    assert_allclose([fit.llf, fit.aic, fit.bic], [theirs.llf, theirs.aic, theirs.bic])
    assert_allclose(fit.fittedvalues["y"], theirs.fittedvalues, atol=1e-8)
    assert_allclose(fit.resid["y"], theirs.resid, atol=1e-8)
    assert fit.fittedvalues.index.equals(y.index[1:])
    expected = theirs.cov_params().to_numpy()[np.ix_(places, places)]
    assert_allclose(fit.cov_params(), expected, rtol=1e-4)  # both Hessians are numerical


def test_regimes_that_cannot_be_mistaken_have_the_covariance_of_separate_vars():
    data, late = support.simulate(200, 0), np.arange(200) >= 90
    data[late] += 50 * np.array([1, -1, 1])
    fit = ew.MarkovSwitchingVAR(data, lags=0, switching="MSIH").fit(starts=6)
    parts = [data[fit.regimes == regime] for regime in (0, 1)]
    assert sorted(map(len, parts)) == [90, 110]
    expected = block_diag(*(part.cov(ddof=0) / len(part) for part in parts))
    assert_allclose(fit.cov_params(), expected, atol=1e-8)


def test_a_markov_fit_without_standard_errors_has_no_covariance():
    y = np.random.default_rng(0).standard_normal(200)
    y[50:110] = 0
    with pytest.warns(ew.errors.ConvergenceWarning):
        fit = ew.MarkovSwitchingVAR(y, lags=0, switching="MSH").fit(starts=1)
    with pytest.warns(ew.errors.WeakIdentificationWarning, match="no standard errors"):
        assert fit.cov_params().isna().all(axis=None)


def test_a_threshold_autoregression_is_least_squares_on_interactions():
    y = switching_series()
    model = ew.ThresholdVAR(y, lags=1, threshold_variable="y", threshold=1, covariance="common")
    x, above = sm.add_constant(y.shift()[1:]), y.shift()[1:] > 1
    fit = model.fit()
    theirs = sm.OLS(y[1:], np.hstack([x.mul(~above, axis=0), x.mul(above, axis=0)])).fit()
    for name in "aic", "bic":  # we count the variance too
        assert getattr(fit, name) == pytest.approx(theirs.info_criteria(name, dk_params=1))
    assert_allclose(fit.fittedvalues["y"], theirs.fittedvalues)
    assert_allclose(fit.cov_params(), theirs.cov_params(), atol=1e-12)
    assert_allclose(model.fit(cov_type="robust").cov_params(), theirs.cov_HC3, atol=1e-12)


def test_a_split_by_date_has_the_covariance_of_two_vars(frame):
    fit = ew.ThresholdVAR(frame, threshold_variable="date", threshold="2005").fit()
    parts = [sm.tsa.VAR(part).fit(2) for part in (frame[:"2005"], frame["2005-11":])]
    assert_allclose(fit.cov_params(), block_diag(*(part.cov_params() for part in parts)))
    assert_allclose(fit.fittedvalues, pd.concat([part.fittedvalues for part in parts]))


@pytest.mark.parametrize("switching", [None, "MSIAH", "MSMH", "MSAH-MVAR"])
@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")
def test_the_covariance_is_labelled_like_the_stacked_errors(switching):
    data = pd.concat([switching_series(), support.simulate(300, 0)["e"]], axis=1)
    terms = {"lags": 1, "trend": "ct"}
    if switching:
        fit = ew.MarkovSwitchingVAR(data, **terms, switching=switching).fit(starts=6)
    else:
        fit = ew.ThresholdVAR(data, **terms, threshold_variable="y").fit()
    covariance, errors = fit.cov_params(), fit.bse.stack()
    assert covariance.index.equals(errors.index)
    assert_allclose(np.diag(covariance), errors**2, equal_nan=False)


def test_a_covariance_past_the_limit_is_refused(frame, monkeypatch):
    fit = ew.ThresholdVAR(frame, threshold_variable="e", threshold=0).fit()
    monkeypatch.setattr("erpt_widgets.core.options.MOST_CELLS", 1000)
    with pytest.raises(ew.errors.LimitError, match="42 rows"):
        fit.cov_params()
