"""Against R's AER, sandwich and quantreg, and formulas written in R where no package has them."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import erpt_widgets as ew
from erpt_widgets.inference.hac import andrews_bandwidth
from tests import support

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(beyond the limits|not unique|needs normal errors)"
)
TOBITS = "affairs affairs_two_limit dynamic_p2 limit2p5 n1000_k4 n1000_k4_het n4000_k41 right5"
CLADS = "affairs dynamic_p2 limit2p5 n60_k3_c50 right5 n4000_k41_c40"
CLADS += " n1000_k4_c35 n1000_k4_c50_het n1000_k4_c65_t3"
SIMULATED = "left shifted right heteroskedastic dynamic"


def names(model, simulated, outside):
    committed = [f"peers/{model}/{name}" for name in simulated.split()]
    return committed + [f"{model}_{name}" for name in outside.split()]


def tobit(name):
    case, data = support.reference(name)
    spec = case["spec"]
    model = ew.Tobit(data[spec["y"]], data[spec["x"]], left=spec["left"], right=spec["right"])
    return model, case["results"]


def on_own_lags(name):
    """The peer was given the two lags as columns, and here the model makes them."""
    case, data = support.reference(name)
    y = np.concatenate([data.loc[0, ["y_l2", "y_l1"]], data["y"]])
    return ew.Tobit(y, np.append([np.nan] * 2, data["x"]), lags=2), case["results"]


def assert_same_test(test, expected, rtol=1e-6):
    assert_allclose([test.statistic, test.df, test.pvalue], list(expected.values()), rtol=rtol)


@pytest.mark.parametrize("name", names("tobit", f"{SIMULATED} both", TOBITS))
def test_tobit_equals_aer(name):
    model, expected = tobit(name)
    for kind in "hessian", "sandwich":
        fit = model.fit(cov_type=kind)
        assert_allclose(fit.bse, expected[f"se_{kind}"], rtol=1e-5)
        assert fit.sigma_bse == pytest.approx(expected[f"se_sigma_{kind}"], rel=1e-5)
    assert_allclose(
        [*fit.params, fit.sigma], [*expected["coef"], expected["sigma"]], rtol=1e-6, atol=1e-8
    )
    assert fit.llf == pytest.approx(expected["loglik"], abs=1e-6)
    assert fit.n_censored == (expected["n_left"], expected["n_right"])


def assert_same_fits(model, groups, expected):
    """The peers' errors end with that of log σ."""
    for key, settings in (
        ("se_hessian", {}),
        ("se_sandwich", {"cov_type": "sandwich"}),
        ("se_cluster_adjusted", {"cov_type": "cluster", "groups": groups}),
    ):
        fit = model.fit(**settings)
        assert_allclose([*fit.bse, fit.sigma_bse / fit.sigma], expected[key], rtol=1e-5)
    assert_allclose([*fit.params, fit.sigma], [*expected["coef"], expected["sigma"]], rtol=1e-6)
    assert fit.llf == pytest.approx(expected["loglik"], abs=1e-6)
    assert fit.n_censored == (expected["n_left"], expected["n_right"])


@pytest.mark.filterwarnings("ignore:.*not whole numbers")
def test_weights_clusters_and_limits_by_row_equal_survreg():
    case, data = support.reference("peers/tobit/by_row")
    spec = case["spec"]
    right = [np.inf if limit is None else limit for limit in spec["ceiling"]]
    settings = {"left": spec["floor"], "right": right, "weights": spec["w"]}
    model = ew.Tobit(data[spec["y"]], data[spec["x"]], **settings)
    assert_same_fits(model, spec["group"], case["results"])


@pytest.mark.filterwarnings("ignore:.*not whole numbers")
@pytest.mark.parametrize("name", ["clustered", "weighted_clustered"])
def test_weights_and_clusters_equal_aer_on_japans_yen_sales(name):
    folder = support.folder("ERPT_REFERENCE_DIR") / "methods"
    case = json.loads((folder / f"tobit_{name}.json").read_text())
    spec, data = case["spec"], pd.read_csv(folder / case["data"])
    model = ew.Tobit.from_formula(f"y ~ {' + '.join(spec['x'])}", data, weights=spec["weights"])
    assert_same_fits(model, spec["cluster"], case["results"])


@pytest.mark.parametrize("name", ["peers/tobit/dynamic", "tobit_dynamic_p2"])
def test_own_lags_and_newey_west_equal_the_peers(name):
    model, expected = on_own_lags(name)
    fit = model.fit(cov_type="hac", bandwidth=6)
    assert list(fit.params.index) == ["const", "L1.y", "L2.y", "x1"]
    assert_allclose(fit.params, expected["coef"], rtol=1e-6)
    assert_allclose(fit.bse, expected["se_hac"], rtol=1e-5)


@pytest.mark.parametrize("rule", ["andrews", "andrews_unscaled"])
def test_andrews_bandwidth_on_a_tobits_scores_equals_sandwich(rule):
    model, expected = on_own_lags("peers/tobit/dynamic")
    fit = model.fit(cov_type="hac", bandwidth=rule)
    assert fit.bandwidth == pytest.approx(expected[rule]["bandwidth"], rel=1e-6)
    assert_allclose(fit.bse, expected[rule]["se"], rtol=1e-5)


@pytest.mark.parametrize("name", ["peers/series/hac_andrews", "hac_andrews_canada"])
def test_andrews_bandwidth_equals_sandwich(name):
    case, data = support.reference(name)
    spec, expected = case["spec"], case["results"]
    model = ew.Tobit(data[spec["y"]], data[spec["x"]], left=None)
    fit = model.fit(cov_type="hac", bandwidth="andrews_unscaled")
    assert fit.bandwidth == pytest.approx(expected["bandwidth"], rel=1e-7)
    assert_allclose(fit.bse, expected["se_hac"], rtol=1e-7)
    assert_allclose(
        model.fit(cov_type="hac", bandwidth=5).bse, expected["se_newey_west_lag4"], rtol=1e-7
    )
    alone = andrews_bandwidth(fit.generalised_resid.to_numpy()[:, None])
    assert alone == pytest.approx(expected["bandwidth_residuals_only"], rel=1e-7)


def test_wald_and_likelihood_ratio_tests_equal_car_and_lmtest():
    model, expected = tobit("peers/tobit/dynamic")
    fit = model.fit()
    assert_same_test(fit.wald_test("y_l1 = y_l2, x = 0.25"), expected["wald"])
    assert_same_test(fit.lr_test(["y_l1", "y_l2"]), expected["lr"])


def test_tobit_criteria_and_lag_selection_equal_rs():
    model, expected = on_own_lags("peers/tobit/dynamic")
    table, criteria = model.select_order().to_frame(), model.fit().criteria
    for name, values in expected["by_lags"].items():
        assert_allclose(table[name], values, rtol=1e-8)
        assert criteria[name] == pytest.approx(values[-1], rel=1e-8)
    assert_allclose(table["lr"][1:], expected["lag_lr"]["statistic"], rtol=1e-6)
    assert_allclose(table["lr_pvalue"][1:], expected["lag_lr"]["p_value"], rtol=1e-6)


@pytest.mark.parametrize(
    "kind", ["latent_mean", "censored_mean", "conditional_mean", "probability"]
)
def test_predictions_and_marginal_effects_equal_the_formulas_on_aers_fit(kind):
    model, expected = tobit("peers/tobit/effects")
    fit = model.fit()
    assert_allclose(fit.predict()[kind][:5], expected["first_predictions"][kind], rtol=1e-6)
    for at in "overall", "mean":
        effects = fit.marginal_effects(kind=kind, at=at)
        assert_allclose(effects["estimate"], expected[at][kind]["estimate"], rtol=1e-6)
        assert_allclose(effects["se"], expected[at][kind]["se"], rtol=1e-5)


def test_specification_tests_equal_score_tests_by_numerical_integration():
    model, expected = tobit("peers/tobit/specification")
    fit = model.fit()
    assert_allclose(fit.generalised_resid[:20], expected["first_generalised_resid"], rtol=1e-6)
    table = fit.specification_tests()
    for name, answer in expected["tests"].items():
        assert_same_test(table.loc[name], answer)


@pytest.mark.parametrize("name", names("clad", f"{SIMULATED} heavy_tailed", CLADS))
def test_clad_reaches_the_best_known_objective(name):
    case, data = support.reference(name)
    spec = case["spec"]
    limits = {"left": None, "right": None, spec["side"]: spec["limit"]}
    fit = ew.CLAD(data[spec["y"]], data[spec["x"]], **limits).fit()
    index = fit.params["const"] + data[spec["x"]] @ fit.params.iloc[1:]
    assert fit.objective == pytest.approx(
        (data[spec["y"]] - index.clip(*limits.values())).abs().sum()
    )
    assert fit.objective <= case["results"]["best_known_objective"] * (1 + 1e-8)


@pytest.mark.parametrize("cov_type", ["sandwich", "hac"])
def test_clad_standard_errors_approach_their_closed_form(cov_type):
    """No peer has this density estimate. With normal AR(1) errors the limit is known."""
    rows, rho, rng = 20_000, 0.7, np.random.default_rng(0)
    x = np.column_stack([np.ones(rows), rng.standard_normal(rows)])
    errors = lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal(rows))
    fit = ew.CLAD((x @ [1, 2] + errors).clip(0), x[:, 1]).fit(cov_type=cov_type)
    active = x * (x @ [1, 2] > 0)[:, None]
    moments, means = active.T @ active / rows, active.mean(axis=0)
    signs = 2 / np.pi * np.arcsin(rho ** np.arange(1, 100))  # their autocorrelations
    middle = moments + (cov_type == "hac") * 2 * signs.sum() * np.outer(means, means)
    bread = np.linalg.inv(2 * moments / np.sqrt(2 * np.pi))
    # The estimates of the density and of the long-run variance each err by a few percent.
    assert_allclose(fit.bse, np.sqrt(np.diag(bread @ middle @ bread) / rows), rtol=0.1)


def simultaneous(rows=slice(None), triangular=False):
    case, data = support.reference("peers/tobit/simultaneous")
    roles = {"censored_exog": "z1", "continuous_exog": ["z2", "z3"], "triangular": triangular}
    model = ew.SimultaneousTobit(data[rows], censored="y1", continuous="y2", **roles)
    return model, case["results"]


@pytest.mark.parametrize("form", ["full", "triangular"])
@pytest.mark.parametrize("cov_type", ["hessian", "sandwich"])
def test_the_simultaneous_tobit_equals_its_likelihood_maximised_in_r(form, cov_type):
    model, expected = simultaneous(triangular=form == "triangular")
    fit = model.fit(cov_type=cov_type)
    assert fit.llf == pytest.approx(expected[form]["loglik"], abs=1e-6)
    assert_allclose(fit.params, expected[form]["theta"], rtol=1e-6)
    assert_allclose(fit.bse, expected[form][f"se_{cov_type}"], rtol=1e-5)


def test_treatment_effects_equal_the_numerical_delta_method():
    model, expected = simultaneous()
    fit, expected = model.fit(), expected["treatment_effects"]
    effects = fit.treatment_effects().loc[expected["names"]]
    assert_allclose(effects["estimate"], expected["estimate"], rtol=1e-6)
    assert_allclose(effects["se"], expected["se"], rtol=1e-5)
    hac = fit.treatment_effects(cov_type="hac", bandwidth=5).loc[expected["names"]]
    assert_allclose(hac["se"], expected["se_newey_west_lag4"], rtol=1e-5)


def test_the_simultaneous_tobits_tests_equal_those_in_r():
    model, expected = simultaneous()
    test = model.fit().exclusion_test()
    assert test.statistic == pytest.approx(expected["exclusion"]["statistic"], rel=1e-5)
    assert test.df == expected["exclusion"]["df"]
    for column, values in expected["endogeneity"].items():
        assert_allclose(model.fit().endogeneity_tests()[column], values, rtol=1e-5)
    early, late = (simultaneous(rows)[0].fit() for rows in (slice(140), slice(140, None)))
    for method, answer in expected["change"].items():
        assert_same_test(early.structural_change(late, method=method), answer, rtol=1e-5)
