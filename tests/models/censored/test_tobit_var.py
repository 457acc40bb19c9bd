import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import erpt_widgets as ew
from erpt_widgets.errors import DataError
from erpt_widgets.inference.sn_scale import sn_scale
from tests import support

ROWS = ["const", "x", "L1.e", "L1.ppi"]


def economy(rows, seed=0, threshold=0.5, n=2):
    """The first variable is censored. Returns it with the others, x, and the latent series."""
    rng, lag = np.random.default_rng(seed), support.LAG[:n, :n] + 0.2 * np.eye(n)
    x = rng.standard_normal(rows)
    y = rng.standard_normal((rows, n)) @ support.IMPACT[:n, :n].T + 0.1 + 0.8 * x[:, None]
    for t in range(1, rows):
        y[t] += lag @ y[t - 1]
    latent = pd.DataFrame(y, columns=support.NAMES[:n])
    return latent.assign(e=latent["e"].clip(threshold)), pd.Series(x, name="x"), latent["e"]


def model(rows, seed=0, threshold=0.5, n=2, **keywords):
    frame, x, _ = economy(rows, seed, threshold, n)
    return ew.TobitVAR(frame, censored="e", exog=x, threshold=threshold, **keywords)


@pytest.mark.parametrize("method", ["step1", "iitv", "exact"])
def test_with_nothing_censored_it_is_the_ordinary_var(method):
    frame, x = support.simulate(200, 0) + 50, np.random.default_rng(1).standard_normal(200) + 9
    fit = ew.TobitVAR(frame, censored="ppi", lags=2, exog=x).fit(method=method)
    plain = ew.VAR(frame, lags=2, exog=x).fit()
    for name in "params", "bse", "sigma_u", "resid":
        pd.testing.assert_frame_equal(
            getattr(fit, name), getattr(plain, name), rtol=1e-6, atol=1e-8
        )
    order = ["ppi", "e", "cpi"]
    assert_allclose(fit.recursive().impact, plain.recursive(order=order).impact, atol=1e-8)
    variances = np.diag(plain.sigma_u)
    wishart = np.sqrt((np.outer(variances, variances) + plain.sigma_u**2) / fit.nobs)
    assert_allclose(fit.sigma_u_bse, wishart, rtol=0.07)


def test_naive_is_a_tobit_and_least_squares_apart():
    frame, x, _ = economy(300)
    regressors = pd.concat([x, frame.shift().add_prefix("L1.")], axis=1).dropna()
    fit = model(300).fit(method="naive")
    assert_allclose(fit.params["e"], ew.Tobit(frame["e"][1:], regressors, left=0.5).fit().params)
    ols = sm.OLS(frame["ppi"][1:], sm.add_constant(regressors)).fit()
    assert_allclose([fit.params["ppi"], fit.bse["ppi"]], [ols.params, ols.bse])
    assert fit.sigma_u.loc["e", "ppi"] == 0


def test_iitv_is_a_fixed_point_of_the_papers_steps():
    (frame, x, _), fit = economy(400), model(400).fit()
    latent = fit.latent()["estimate"]
    regressors = pd.concat([x, frame.assign(e=latent).shift().add_prefix("L1.")], axis=1).dropna()
    ols = sm.OLS(frame["ppi"][1:], sm.add_constant(regressors)).fit()
    tobit = ew.Tobit(frame["e"][1:], regressors.assign(r=frame["ppi"]), left=0.5).fit()
    assert_allclose(fit.params["e"], tobit.params[ROWS] + tobit.params["r"] * ols.params, atol=1e-4)
    mean, hidden = tobit.predict()["latent_mean"], frame["e"][1:] == 0.5
    below = stats.truncnorm.mean(-np.inf, (0.5 - mean) / tobit.sigma, mean, tobit.sigma)
    assert_allclose(latent[1:][hidden], below[hidden], atol=1e-3)
    assert_allclose(fit.params_history.iloc[0], model(400).fit(method="step1").params.T.stack())


def grid_llf(theta, frame, x):
    """The exact likelihood for one lag, by a forward filter over quadrature nodes."""
    a, (s11, s12, s22) = theta[:8].reshape(2, 4), theta[8:]
    nodes, weights = np.polynomial.legendre.leggauss(40)
    nodes, weights = 0.5 + 7 * (nodes - 1), 7 * weights
    y, x = frame.to_numpy(), x.to_numpy()
    past, mass, total = y[:1, 0], np.ones(1), 0.0
    for t in range(1, len(y)):
        now, width = (nodes, weights) if y[t, 0] <= 0.5 else (y[t, :1], 1)
        means = (a[:, [0, 1, 3]] @ [1, x[t], y[t - 1, 1]])[:, None] + a[:, [2]] * past
        u, v, size = now[:, None] - means[0], y[t, 1] - means[1], s11 * s22 - s12**2
        density = np.exp(-(s22 * u * u - 2 * s12 * u * v + s11 * v * v) / (2 * size)) / size**0.5
        mass = width * (density @ mass)
        total, mass, past = total + np.log(mass.sum()), mass / mass.sum(), now
    return total


def test_exact_finds_the_maximum_and_curvature_of_the_integrated_likelihood():
    frame, x, _ = economy(220)
    frame = frame.loc[frame["e"].gt(0.5).idxmax() :]  # so that the first lag is known
    fit = ew.TobitVAR(frame, censored="e", exog=x, threshold=0.5).fit(method="exact", sweeps=10_000)
    shrink = (fit.nobs - 4) / fit.nobs
    theta = np.append(fit.params.T, shrink * fit.sigma_u.to_numpy()[np.tril_indices(2)])
    given = frame, x[frame.index]
    slope = sm.tools.numdiff.approx_fprime(theta, grid_llf, args=given, centered=True)
    covariance = np.linalg.inv(-sm.tools.numdiff.approx_hess1(theta, grid_llf, args=given))
    errors = np.sqrt(np.diag(covariance))
    assert np.abs(covariance @ slope / errors).max() < 0.1
    ours = np.append(fit.bse.T, shrink * fit.sigma_u_bse.to_numpy()[np.tril_indices(2)])
    assert_allclose(ours, errors, rtol=0.04)


def test_exact_recovers_three_variables_with_two_lags_and_bands_the_latent_series():
    fit = model(6000, n=3, lags=2).fit(method="exact", sweeps=500)
    lag = (support.LAG + 0.2 * np.eye(3)).T
    truth = np.vstack([np.full(3, 0.1), np.full(3, 0.8), lag, 0 * lag])
    assert (np.abs(fit.params - truth) / fit.bse).max(axis=None) < 3.5
    assert_allclose(fit.sigma_u, support.IMPACT @ support.IMPACT.T, rtol=0.06, atol=0.02)
    band, latent = fit.latent(), economy(6000, n=3)[2]
    inside = latent.between(band["lower"], band["upper"])[latent < 0.5]
    assert inside.mean() == pytest.approx(0.9, abs=0.02)


def test_the_threshold_is_estimated_when_censored_values_are_recorded_as_zero():
    frame, x, _ = economy(2000)
    fit = ew.TobitVAR(frame.assign(e=frame["e"].replace(0.5, 0)), censored="e", exog=x).fit()
    assert fit.threshold == pytest.approx(frame["e"][frame["e"] > 0.5].min())
    assert_allclose(fit.params, model(2000).fit().params, atol=0.01)


def test_multipliers_follow_the_recursion_with_lagged_exog():
    fit = model(300, exog_lags=1).fit()
    a, lag = fit.params, fit.params.loc[["L1.e", "L1.ppi"]].to_numpy().T
    first = lag @ a.loc["x"] + a.loc["L1.x"]
    result = fit.recursive().multipliers(horizon=2, draws=50)
    assert_allclose(support.cube(result)[..., 0], [a.loc["x"], first, lag @ first])
    assert (support.cube(result, "lower") < support.cube(result)).all()


@pytest.mark.parametrize("size", [-2.0, 1.0])
def test_observed_responses_are_those_of_a_long_simulation(size):
    latent = economy(200_000, seed=1)[2]
    shifts = (
        size
        * support.true_responses(2, support.LAG[:2, :2] + 0.2 * np.eye(2), support.IMPACT[:2, :2])[
            :, 0, 0
        ]
    )
    truth = [((latent + shift).clip(0.5) - latent.clip(0.5)).mean() for shift in shifts]
    shocks = model(8000).fit(method="exact", sweeps=200).recursive()
    table = shocks.observed_irf(horizon=2, shocks="e", size=size).to_frame()
    assert_allclose(table["estimate"], truth, rtol=0.06)
    assert (table["lower"] < table["estimate"]).all()


@pytest.mark.parametrize("name", ["peers/series/sn_scale", "sn_scale"])
def test_the_sn_scale_equals_robustbase(name):
    case, data = support.reference(name)
    ours = [sn_scale(data["x1"].to_numpy()[:n]) for n in case["spec"]["first_n"]]
    assert_allclose(ours, case["results"]["sn"], rtol=1e-10)


def test_the_sn_scale_by_its_definition_with_ties():
    for x in np.random.default_rng(0).integers(0, 9, (30, 20)) * 1.0:
        inner = np.sort(np.abs(x - x[:, None]))[:, 10]
        assert sn_scale(x) == pytest.approx(1.1926 * np.sort(inner)[9])


def test_too_few_uncensored_rows_are_refused():
    with pytest.raises(DataError, match="Too few uncensored rows"):
        model(100, threshold=6)


def test_days_are_consolidated_to_meetings():
    days = pd.date_range("2020-01-01", periods=10)
    daily = pd.DataFrame({name: np.arange(1.0, 11) for name in "abc"}, days)
    table = ew.transforms.by_meeting(
        daily, ["2020-01-09", "2020-01-02", "2020-01-05", "2021-01-01"], sums="a", last="c"
    )
    assert table.to_numpy().tolist() == [[12, 4, 5], [30, 7.5, 9]]
    assert table.attrs["meetings"] == ["2020-01-05", "2020-01-09"]


@pytest.mark.parametrize("method", ["naive", "step1"])
def test_methods_with_observed_lags_are_bootstrapped_with_them(method):
    data = ew.TobitVAR.simulate().to_frame()
    fit = ew.TobitVAR(data.iloc[:, :2], censored="fxi", exog=data.iloc[:, 2:5]).fit(method=method)
    assert fit.recursive().irf(horizon=2, draws=50).failed == 0


def test_a_pile_that_is_not_censored_and_a_separating_dummy_are_reported():
    frame, x, _ = economy(300)
    with pytest.warns(ew.ErptWarning, match="threshold=0.5"):
        ew.TobitVAR(frame.assign(e=frame["e"].mask(frame.index == 9, -1)), censored="e")
    with pytest.raises(DataError, match="'x' separates"):
        ew.TobitVAR(frame, censored="e", exog=1.0 * ((frame["e"] == 0.5) & (x > 1)).rename("x"))
