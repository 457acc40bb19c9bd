"""Sign restrictions, Markov switching and thresholds against stored answers of their peers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2

import erpt_widgets as ew
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.errors.InstabilityWarning")


@pytest.mark.filterwarnings("ignore:(Outliers in|The residuals. variance)")  # 1980 and 2001
@pytest.mark.parametrize(("name", "trend"), [("peers/var/signs", "c"), ("sign_uhlig", "n")])
def test_sign_restrictions_equal_uhligs_rejection_sampler(name, trend):
    case, data = support.reference(name)
    spec, expected, tolerance = case["spec"], case["results"], case["tolerance"]
    fit = ew.VAR(data[: spec.get("rows")], lags=spec["lags"], trend=trend).fit()
    shocks = fit.sign_restricted(spec["restrictions"], horizon=spec["restricted_horizons"][-1])
    result = shocks.irf(horizon=spec["horizon"], draws=min(expected["accepted"], 20_000))
    allowed = tolerance["share_of_band_width"] * np.subtract(expected["q84"], expected["q16"])
    for column, key in ("lower", "q16"), ("estimate", "q50"), ("upper", "q84"):
        assert (np.abs(support.cube(result, column)[..., 0] - expected[key]) <= allowed).all()
    rate = pytest.approx(expected["acceptance_rate"], abs=tolerance["acceptance_rate_atol"])
    assert shocks.acceptance_rate() == rate


@pytest.mark.parametrize(
    (
        "name",
        "switching",
        "lags",
        "order",
    ),  # `order` matches our regimes to the peer's
    [
        ("peers/regimes/ms_msia", "MSIA", 1, [0, 1]),
        ("peers/regimes/ms_msiah", "MSIAH", 1, [0, 1]),
        ("peers/regimes/ms_msm", "MSM", 2, [0, 1]),
        ("ms_fedfunds_common_variance", "MSIA", 1, [1, 0]),
        ("ms_fedfunds_switching_variance", "MSIAH", 1, [1, 0]),
        ("ms_hamilton_msm_ar4", "MSM", 4, [0, 1]),
    ],
)
@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.filterwarnings("ignore:Within the regimes")  # the federal funds rate has fat tails
def test_markov_switching_equals_statsmodels_at_its_best(name, switching, lags, order, seed):
    case, data = support.reference(name)
    expected = case["results"]
    y = np.append(data["y_l1"][:1] if "y_l1" in data else [], data[case["spec"]["y"]])
    fit = ew.MarkovSwitchingVAR(y, lags=lags, switching=switching).fit(seed=seed)
    assert fit.converged
    assert (fit.nobs, fit.n_params) == (expected["nobs"], len(expected["params"]))
    assert fit.llf == pytest.approx(expected["loglik"], abs=1e-4)

    def as_the_peer(params, transition, variances):
        params, variances = params.to_numpy().reshape(2, -1)[order], variances.to_numpy()[order, 0]
        variances = variances if "H" in switching else variances[:1]
        rest = [params[:, 1], variances] if "A" in switching else [variances, params[0, 1:]]
        return np.concatenate([transition[order, order[0]], params[:, 0], *rest])

    assert_allclose(
        as_the_peer(fit.params, fit.transition, fit.sigma_u), expected["params"], atol=1e-3
    )
    assert_allclose(
        as_the_peer(fit.bse, fit.transition_bse, fit.sigma_u_bse), expected["se"], rtol=0.01
    )
    assert_allclose(fit.filtered[order], expected["filtered"], atol=1e-3)
    assert_allclose(fit.smoothed[order], expected["smoothed"], atol=1e-3)
    assert_allclose(fit.durations[order], expected["expected_durations"], rtol=1e-3)


def test_markov_switching_criteria_are_statsmodels_per_observation():
    case, data = support.reference("peers/regimes/ms_msiah")
    fit = ew.MarkovSwitchingVAR(data["MSIAH"], lags=1).fit()
    totals = [fit.criteria[name] * fit.nobs for name in ("aic", "sc")]
    assert totals == pytest.approx([case["results"]["aic"], case["results"]["bic"]], abs=2e-4)


@pytest.mark.parametrize("name", ["peers/regimes/msvar_msih", "msvar_sim7_msih"])
def test_an_msih_var_equals_puremacro(name):
    case, data = support.reference(name)
    expected = case["results"]
    fit = ew.MarkovSwitchingVAR(data, lags=1, switching="MSIH", initial="free").fit()
    assert fit.llf == pytest.approx(expected["loglik"], abs=1e-4)
    assert_allclose(fit.params.xs("const", level=1), expected["intercept"], atol=1e-3)
    assert_allclose(fit.params.loc[1].iloc[1:].T, expected["A"], atol=1e-3)
    assert_allclose(fit.sigma_u, np.vstack(expected["sigma"]), atol=1e-3)
    assert_allclose(fit.transition, expected["transition"], atol=1e-3)
    assert_allclose(fit.smoothed, expected["smoothed"], atol=1e-3)
    ergodic = ew.MarkovSwitchingVAR(data, lags=1, switching="MSIH").fit()
    assert expected["loglik_ergodic_start"] < ergodic.llf < expected["loglik"]


@pytest.mark.parametrize("name", ["peers/regimes/tvar", "tvar_sim7", "tvar_zeroyld"])
def test_threshold_var_equals_the_stored_answers(name):
    case, data = support.reference(name)
    expected = case["results"]
    spec = {key: case["spec"][key] for key in ("lags", "delay", "threshold_variable", "trim")}
    fit = ew.ThresholdVAR(data, criterion="ssr", **spec).fit()
    assert fit.threshold == expected["threshold"]
    assert fit.regimes.value_counts()[[0, 1]].tolist() == [expected["n_low"], expected["n_high"]]
    assert fit.ssr == pytest.approx(expected["ssr"], rel=1e-7)
    assert_allclose(
        fit.params, np.hstack([expected["coef_low"], expected["coef_high"]]).T, rtol=1e-7
    )
    assert_allclose(fit.resid.T @ fit.resid / fit.nobs, expected["sigma_ml"], rtol=1e-7)
    by_logdet = ew.ThresholdVAR(data, **spec).fit()
    assert by_logdet.threshold == expected["exhaustive"]["threshold_by_logdet"]


def test_threshold_inference_equals_least_squares_in_each_regime():
    case, data = support.reference("peers/regimes/tvar")
    expected = case["results"]
    fit = ew.ThresholdVAR(data, criterion="ssr", **case["spec"]).fit()
    assert_allclose(fit.bse, np.vstack(expected["se"]), rtol=1e-7)
    assert_allclose(fit.sigma_u, np.vstack(expected["sigma_dof"]), rtol=1e-7)
    assert fit.llf == pytest.approx(expected["loglik"], rel=1e-7)
    assert fit.n_params == 2 * (12 + 6) + 1  # coefficients and a covariance each, and the threshold
    test = ew.ThresholdVAR(data, **case["spec"]).fit().linearity_test(draws=0)
    assert (test.statistic, test.df) == (pytest.approx(expected["exhaustive"]["sup_lr"]), 12)


@pytest.mark.parametrize("name", ["peers/regimes/setar", "setar_lynx"])
def test_setar_equals_the_stored_answers(name):
    case, data = support.reference(name)
    expected = case["results"]
    fit = ew.ThresholdVAR(data, lags=2, threshold_variable="y", delay=2, criterion="ssr").fit()
    assert fit.threshold == pytest.approx(expected["threshold"], rel=1e-7)
    assert_allclose(fit.params["y"], expected["coef_low"] + expected["coef_high"], rtol=1e-7)
    test = fit.linearity_test(draws=99)
    assert test.statistic == pytest.approx(expected["sup_f"], rel=1e-7)
    assert test.pvalue == 0.01


def test_the_threshold_profile_follows_from_tsecons_sums_of_squares():
    case, data = support.reference("peers/regimes/setar")
    fit = ew.ThresholdVAR(data, lags=2, threshold_variable="y", delay=2, criterion="ssr").fit()
    profile, ssr = fit.profile(level=0.9, draws=0), np.array(case["results"]["ssr_path"])
    table = profile.to_frame()
    assert_allclose(table["threshold"], case["results"]["thresholds"])
    assert_allclose(table["lr"], fit.nobs * np.log(ssr / ssr.min()), rtol=1e-7, atol=1e-8)
    # The ratio's limit is the larger of two independent chi-squares with 2 degrees of freedom.
    assert chi2.cdf(profile.critical_value, 2) ** 2 == pytest.approx(0.9)
