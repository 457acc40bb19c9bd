from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.study.methods import USUAL
from tests import support

FRAME = support.simulate(200, 0)
ROLES = {"exchange_rate": "e", "prices": "cpi"}


def hac(y, x, lags):
    return sm.OLS(y, sm.add_constant(x), missing="drop").fit(
        cov_type="HAC", cov_kwds={"maxlags": lags}
    )


def shifted(series, lags):
    return pd.concat([series.shift(lag) for lag in lags], axis=1).to_numpy()


def test_the_distributed_lag_equals_statsmodels():
    fit = ew.DistributedLag(
        FRAME, **ROLES, controls="ppi", lags=3, control_lags=1, asymmetric=True
    ).fit(hac_lags=5)
    parts = FRAME["e"].clip(0), FRAME["e"].clip(None, 0)
    theirs = hac(
        FRAME["cpi"].to_numpy(),
        np.hstack([*(shifted(x, range(4)) for x in parts), shifted(FRAME["ppi"], range(2))]),
        5,
    )
    assert_allclose([fit.params, fit.bse], [theirs.params, theirs.bse])
    total = np.r_[0, [1] * 4, [0] * 6]
    row = fit.elasticities().loc["long_run_depreciation"]
    tests = [theirs.t_test((total, x)) for x in (0, 1)]
    assert_allclose(row, np.r_[tests[0].effect, tests[0].sd[0], tests[0].pvalue, tests[1].pvalue])
    assert fit.symmetry_test().pvalue == pytest.approx(
        theirs.t_test(total - np.roll(total, 4)).pvalue
    )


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
    x = sm.add_constant(shifted(FRAME, [1, 2])[2:])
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


def test_a_scenario_is_the_var_run_with_the_shocks_that_hold_the_path():
    params = pd.DataFrame(support.LAG.T, [f"L1.{x}" for x in support.NAMES], support.NAMES)
    shocks = ew.StructuralVAR.from_coefficients(params, sigma_u=support.IMPACT @ support.IMPACT.T)
    y, path = np.zeros(3), []
    for change in 10, -4, 0, 0:
        y = support.LAG @ y
        y = y + support.IMPACT[:, 0] * (change - y[0]) / support.IMPACT[0, 0]
        path.append(y)
    result = shocks.scenario(exchange_rate="e", prices=["ppi", "cpi"], path=[10, 6], horizon=3)
    assert_allclose(support.cube(result)[..., 0], np.cumsum(path, axis=0))


def test_a_scenario_warns_of_a_shock_that_may_not_move_the_rate():
    frame = support.simulate(200, 0, impact=np.eye(3))
    shocks = ew.VAR(frame).fit().recursive(order=["ppi", "e", "cpi"])
    with pytest.warns(ew.errors.WeakIdentificationWarning, match="'ppi' may not move 'e'"):
        assert shocks.scenario(**ROLES, shock="ppi", horizon=2, level=0.99).warnings


def test_a_single_equation_takes_one_price():
    with pytest.raises(ew.ErptError, match="Choose 'ppi' or 'cpi'"):
        ew.DistributedLag(FRAME, exchange_rate="e", prices=["ppi", "cpi"])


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
