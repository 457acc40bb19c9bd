"""With lags=0 the data are their terms plus the impact of this period's shocks."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import erpt_widgets as ew
from tests import support
from tests.support import cube

FRAME = support.simulate(200, seed=1, lag=np.zeros((3, 3)))
FIT = ew.VAR(FRAME, lags=0).fit()
SIGMA = FRAME.cov().to_numpy()
ROOT = np.linalg.cholesky(SIGMA)
RATIO = {"exchange_rate": "e", "prices": "cpi"}
SIGNS = {"e": "+", "cpi": "+"}
OIL = pd.Series(np.sin(np.arange(200)), FRAME.index, name="oil")
TERMS = [
    {},
    {"trend": "n"},
    {"trend": "ctt", "seasonal": True, "exog": OIL},
    {"trend": "n", "prior": ew.Minnesota(own_lag=1)},
    {"exogenous_block": "e"},
]
SCHEMES = {
    "recursive": lambda fit: fit.recursive(),
    "short run": lambda fit: fit.short_run({"ppi": [], "cpi": ["ppi"]}),
    "signs": lambda fit: fit.sign_restricted(SIGNS),
    "penalty": lambda fit: fit.sign_restricted(SIGNS, method="penalty", accumulate=["e"]),
    "zeros": lambda fit: fit.zeros_and_signs({"s": SIGNS | {"ppi": 0}}, horizon=3),
}


def test_the_length_that_is_selected_can_be_fitted_and_is_the_mean_and_covariance():
    fit = ew.VAR(FRAME, lags=ew.VAR(FRAME).select_order().selected["sc"]).fit()
    assert (fit.lags, fit.nobs, fit.is_stable()) == (0, 200, True)
    assert_allclose(fit.params.loc["const"], FRAME.mean())
    assert_allclose(fit.bse.loc["const"], FRAME.sem())
    assert_allclose(fit.sigma_u, SIGMA)
    assert_allclose(fit.root_moduli, [0, 0, 0])
    density = stats.multivariate_normal(FRAME.mean(), FRAME.cov(ddof=0))
    assert_allclose(fit.llf, density.logpdf(FRAME).sum())


def test_with_no_terms_either_the_residuals_are_the_data():
    fit = ew.VAR(FRAME, lags=0, trend="n").fit()
    assert_frame_equal(fit.resid, FRAME, check_freq=False)
    assert_allclose(fit.sigma_u, FRAME.T @ FRAME / 200)
    assert all(x.empty for x in (fit.params, fit.cov_params(), fit.conf_int(), fit.to_frame()))


def test_terms_are_fitted_by_least_squares():
    fit = ew.VAR(FRAME, lags=0, seasonal=True, exog=OIL).fit()
    x = pd.get_dummies(FRAME.index.month, dtype=float).set_axis(FRAME.index).assign(oil=OIL)
    theirs = sm.OLS(FRAME["cpi"], x).fit()
    assert_allclose(fit.resid["cpi"], theirs.resid)
    assert_allclose(fit.bse.loc["oil", "cpi"], theirs.bse["oil"])


def test_a_prior_has_nothing_to_shrink():
    fit = ew.VAR(FRAME, lags=0, prior=ew.Minnesota(tightness=0.01, own_lag=1)).fit()
    assert_allclose(fit.params.loc["const"], FRAME.mean())
    assert_allclose(fit.cov_params(), SIGMA / 200)


def test_the_residual_tests_are_those_of_the_data():
    theirs = sm.tsa.VAR(FRAME).fit(0).test_whiteness(14, adjusted=True)
    ours = FIT.diagnostics().to_frame().loc["portmanteau_adjusted"]
    assert_allclose([ours["statistic"], ours["pvalue"]], [theirs.test_statistic, theirs.pvalue])


@pytest.mark.parametrize("terms", TERMS[:2])
def test_the_fit_and_its_diagnostics_can_be_shown(terms):
    fit = ew.VAR(FRAME, lags=0, **terms).fit()
    for result in fit, fit.diagnostics():
        assert "VAR with 0 lags" in result.summary().as_text()
        assert result.plot().axes


def test_the_impact_is_the_whole_response():
    shocks = FIT.recursive()
    assert_allclose(cube(shocks.irf(horizon=2)), [ROOT, 0 * ROOT, 0 * ROOT], atol=1e-14)
    assert_allclose(cube(shocks.fevd(horizon=2)), [ROOT**2 / np.diag(SIGMA)[:, None]] * 2)
    slope = SIGMA[0, 2] / SIGMA[0, 0]
    assert_allclose(shocks.pass_through(**RATIO).to_frame()["estimate"], slope)
    paths = cube(shocks.scenario(**RATIO, path=[10, 5, 0], horizon=3))[..., 0]
    assert_allclose(paths, np.outer([10, 5, 0, 0], [1, slope]), atol=1e-12)
    parts = shocks.historical_decomposition(variables="cpi").to_frame()["value"]
    made = np.linalg.solve(ROOT, (FRAME - FRAME.mean()).T).T * ROOT[2]
    assert_allclose(parts, np.column_stack([np.full(200, FRAME["cpi"].mean()), made]).ravel())
    rolled = shocks.rolling_pass_through(**RATIO, window=150).to_frame()["estimate"]
    windows = FRAME["e"].rolling(150)
    assert_allclose(rolled, (windows.cov(FRAME["cpi"]) / windows.var()).dropna())


@pytest.mark.parametrize("scheme", [{}, {"bootstrap": "block"}, {"bias_correct": True}])
@pytest.mark.parametrize("trend", ["c", "n"])
def test_the_bootstrap_is_that_of_a_sample_covariance(scheme, trend):
    centred = (FRAME - FRAME.mean()).to_numpy()
    draws = ew.VAR(centred, lags=0, trend=trend).fit().recursive(**scheme)._sampler(4000, 0)
    length = 6 if "bootstrap" in scheme else 1
    runs = np.lib.stride_tricks.sliding_window_view(centred, length, axis=0)
    runs = runs - runs.mean(axis=0)
    products = (runs @ runs.mT) / length
    spread = products.std(axis=0) / np.sqrt(200 / length)
    assert not draws.lag_matrices.any()
    assert_allclose(draws.covariance.std(axis=-1), spread, rtol=0.05)
    assert_allclose((draws.covariance.mean(axis=-1) - products.mean(axis=0)) / spread, 0, atol=0.08)


def test_the_posterior_band_is_the_regressions_t_interval():
    shocks = ew.VAR(FRAME, lags=0, exogenous_block="e").fit().recursive()
    band = shocks.pass_through(**RATIO, horizons=12, draws=20_000).to_frame().iloc[0]
    theirs = sm.OLS(FRAME["cpi"], sm.add_constant(FRAME["e"])).fit()
    expected = theirs.conf_int(0.1).loc["e"]
    assert_allclose([band["lower"], band["upper"]], expected, atol=0.06 * theirs.bse["e"])


@pytest.mark.filterwarnings("ignore:.*lie too near zero")
@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("name", SCHEMES)
def test_every_identification_dies_out_at_once_and_adds_up(name, terms):
    if name == "short run" and "exogenous_block" in terms:
        terms = {"prior": ew.Minnesota()}
    shocks = SCHEMES[name](ew.VAR(FRAME, lags=0, **terms).fit())
    for column in "estimate", "lower", "upper":
        paths = cube(shocks.irf(horizon=2), column)
        assert paths[0, 0, 0] > 0
        assert not paths[1:].any()
    parts = shocks.historical_decomposition(variables="cpi", start="2001-01").to_frame()
    assert_allclose(parts.groupby("period")["value"].sum(), FRAME["cpi"]["2001":])


def test_the_share_of_shocks_with_two_signs_is_the_angle_between_them():
    found = FIT.sign_restricted(SIGNS).identified_set(horizon=1, candidates=100_000)
    angle = np.arccos(FRAME["e"].corr(FRAME["cpi"]))
    assert_allclose(found.acceptance_rate, 1 - angle / np.pi, atol=0.005)


def test_a_long_run_zero_is_a_zero_on_impact():
    both = {"s": SIGNS | {"ppi": 0}}
    expected = FIT.zeros_and_signs(both).irf(horizon=1).to_frame()
    for shocks in {"s": SIGNS}, both:
        ours = FIT.zeros_and_signs(shocks, long_run={"s": "ppi"}).irf(horizon=1).to_frame()
        assert_frame_equal(ours, expected)


def test_a_target_zone_clips_each_period_alone():
    zone = ew.TargetZone(FIT.recursive(), target="cpi", instrument="e")
    real = {"start": FRAME.index[100], "actual_shocks": True, "horizon": 100, "half_width": 0.5}
    data = FRAME["cpi"].to_numpy()
    assert_allclose(zone.simulate(**real).paths[0, :, 2], data[100:].clip(-0.5, 0.5))
    late = zone.simulate(**real, rule="late")
    before = np.append(data[99], late.paths[0, :-1, 2])
    assert_allclose(late.interventions[0], np.sign(before) * (np.abs(before) > 0.5))
    drawn = zone.simulate(half_width=0.5, trials=50, coefficient_uncertainty=True)
    assert np.abs(drawn.paths[..., 2]).max() == 0.5
    with pytest.raises(ew.ErptError, match="after the sample's first period"):
        zone.simulate(start=FRAME.index[0])


def test_methods_that_need_lags_are_left_out_of_a_comparison():
    with pytest.warns(ew.ErptWarning, match="Local projections: It is left out"):
        table = ew.compare_methods(FRAME, **RATIO, lags=0, horizons=3, draws=50).to_frame()
    estimates = table.set_index("method")["estimate"]
    assert len(estimates) == 5
    assert_allclose(estimates[["Recursive VAR", "Minnesota prior"]], SIGMA[0, 2] / SIGMA[0, 0])


REFUSED = {
    "zero after the impact": lambda: FIT.sign_restricted({"e": "+", "cpi": ("+", 1, 3)}),
    "the long run is the impact": lambda: FIT.zeros_and_signs({"s": SIGNS}, long_run={"s": "e"}),
    "it never does": lambda: FIT.zeros_and_signs({"s": {"e": 0, "cpi": "+"}}).pass_through(**RATIO),
    "at horizon 2": lambda: FIT.recursive().pass_through(**RATIO, horizons=2, accumulate=False),
    "at least 0, not -1": lambda: ew.VAR(FRAME, lags=-1),
    "at least 1, not 0": lambda: ew.ThresholdVAR(FRAME, lags=0, threshold_variable="e"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_needs_lags_is_refused(message):
    with pytest.raises(ew.ErptError, match=message):
        REFUSED[message]()
