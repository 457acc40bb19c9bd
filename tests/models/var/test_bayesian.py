import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import erpt_widgets as ew
from tests import support

FRAME = support.simulate(200, 0)


def test_a_diffuse_prior_gives_least_squares_and_a_tight_one_its_mean():
    plain, diffuse = ew.VAR(FRAME).fit(), ew.VAR(FRAME, prior=ew.Minnesota(tightness=1e7)).fit()
    for name in "params", "bse", "sigma_u", "llf":
        assert_allclose(getattr(diffuse, name), getattr(plain, name), rtol=1e-8)
    tight = ew.VAR(
        FRAME[:14], lags=4, prior=ew.Minnesota(tightness=1e-5, own_lag={"ppi": 0.9})
    ).fit()
    assert_allclose(tight.params[1:], np.eye(12, 3) * [0, 0.9, 0], atol=1e-6)


def test_the_prior_mean_is_the_ridge_formula():
    scales = [
        sm.OLS(FRAME[x][1:].to_numpy(), sm.add_constant(FRAME[x][:-1].to_numpy())).fit().scale
        for x in FRAME
    ]
    x = sm.add_constant(np.hstack([FRAME[1:-1], FRAME[:-2]]))
    precision = np.diag(np.r_[0, scales, 4 * np.array(scales)]) / 0.1**2
    expected = np.linalg.solve(
        x.T @ x + precision, x.T @ FRAME[2:].to_numpy() + precision @ np.eye(7, 3, -1)
    )
    assert_allclose(
        ew.VAR(FRAME, prior=ew.Minnesota(tightness=0.1, own_lag=1)).fit().params, expected
    )


def test_an_exogenous_block_is_maximum_likelihood_and_never_answers_the_rest():
    fit = ew.VAR(FRAME, lags=1, exogenous_block="ppi").fit()
    own = sm.OLS(FRAME["ppi"][1:].to_numpy(), sm.add_constant(FRAME["ppi"][:-1].to_numpy())).fit()
    assert_allclose(fit.params["ppi"], [own.params[0], 0, own.params[1], 0])
    assert_allclose(fit.bse["ppi"].dropna(), own.bse)
    score = (
        sm.add_constant(FRAME[:-1].to_numpy()).T
        @ fit.resid.to_numpy()
        @ np.linalg.inv(fit.resid.T @ fit.resid)
    )
    assert_allclose(score[fit.params != 0], 0, atol=1e-10)
    assert_allclose(fit.criteria["aic"], 2 * (np.count_nonzero(fit.params) - fit.llf) / fit.nobs)
    shocks = fit.recursive(order=["ppi", "e", "cpi"])
    assert (
        not shocks.irf(shocks=["e", "cpi"], responses="ppi")
        .to_frame()[["lower", "upper"]]
        .any(axis=None)
    )
    assert_allclose(
        shocks._sampler(20_000, 0).lag_matrices[0].std(axis=-1).T, fit.bse[1:].fillna(0), rtol=0.03
    )
    with pytest.raises(ew.ErptError, match="must come first"):
        fit.recursive()
