"""The criteria, the fitted values and the coefficients' covariance."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal, assert_index_equal
from statsmodels.tsa.api import VAR

import erpt_widgets as ew
from erpt_widgets import errors
from tests import support

RESTRICTED = [
    {"prior": ew.Minnesota(tightness=0.05)},
    {"exogenous_block": ["e", "cpi"]},
    {"exogenous_block": "ppi", "prior": ew.Minnesota(tightness=0.1)},
]


@pytest.mark.parametrize(("lags", "trend"), [(2, "c"), (1, "n"), (3, "ct"), (0, "c")])
@pytest.mark.parametrize("outside", [False, True])
def test_the_fit_equals_statsmodels(lags, trend, outside, frame):
    exog = pd.DataFrame({"oil": np.sin(np.arange(160))}, frame.index) if outside else None
    ours = ew.VAR(frame, lags=lags, trend=trend, exog=exog).fit()
    theirs = VAR(frame, exog=exog).fit(lags, trend=trend)
    assert_allclose([ours.aic, ours.bic], [theirs.aic, theirs.bic])
    assert_frame_equal(ours.fittedvalues, theirs.fittedvalues, check_freq=False)
    assert_frame_equal(ours.resid, theirs.resid, check_freq=False)
    assert_frame_equal(ours.cov_params(), theirs.cov_params(), rtol=1e-8, atol=1e-14)


def test_the_criteria_count_only_free_coefficients_and_the_summary_gives_both_forms(frame):
    fit = ew.VAR(frame, exogenous_block="e").fit()
    fitted = np.linalg.slogdet(fit.resid.T @ fit.resid / 158)[1]
    assert_allclose([fit.aic, fit.bic], fitted + np.array([2, np.log(158)]) * (21 - 4) / 158)
    assert f"per observation, AIC {fit.aic + 3 * (1 + np.log(2 * np.pi)):.4f}" in str(fit)
    assert f"aic is {fit.aic:.4f}" in str(fit)


@pytest.mark.parametrize("options", RESTRICTED)
def test_the_covariance_is_that_of_the_posterior_draws(options):
    # The closed form leaves out terms of order 1 / T, which a long sample makes small.
    fit = ew.VAR(support.simulate(1500, seed=2), trend="n", **options).fit()
    covariance, errors = fit.cov_params(), fit.bse.to_numpy().ravel()
    assert_index_equal(covariance.index, fit.params.stack().index)
    assert_allclose(np.diag(covariance), errors**2)
    block = options.get("exogenous_block", [])
    block = [block] if isinstance(block, str) else block
    order = [*block, *(name for name in support.NAMES if name not in block)]
    draws = fit.recursive(order=order)._sampler(40_000, 0).lag_matrices
    free = draws.swapaxes(1, 2).reshape(18, -1).any(axis=1)
    assert (covariance.notna() == np.outer(free, free)).all(axis=None)
    gaps = (np.cov(draws.swapaxes(1, 2).reshape(18, -1)) - covariance) / np.outer(errors, errors)
    assert gaps.abs().max(axis=None) < 5 * np.sqrt(2 / 40_000)


def test_with_a_block_it_is_the_inverse_information_of_the_restricted_system():
    data = support.simulate(4000, seed=3)
    fit = ew.VAR(data + 1, lags=1, exogenous_block="e").fit()
    x, free = np.column_stack([np.ones(3999), data[:-1] + 1]), fit.params.to_numpy().ravel() != 0
    information = np.kron(x.T @ x, np.linalg.inv(fit.sigma_u))[np.ix_(free, free)]
    expected, ours = np.linalg.inv(information), fit.cov_params().loc[free, free]
    scale = np.sqrt(np.diag(expected))
    assert_allclose((ours - expected) / np.outer(scale, scale), 0, atol=0.01)


def test_too_large_a_covariance_is_refused():
    data = np.random.default_rng(0).standard_normal((400, 90))
    with pytest.raises(errors.LimitError, match="8,190 rows"):
        ew.VAR(data, lags=1).fit().cov_params()
