"""Against R's AER, sandwich and quantreg."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.inference.hac import andrews_bandwidth
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore:.*(beyond the limits|not unique)")
TOBITS = "affairs affairs_two_limit dynamic_p2 limit2p5 n1000_k4 n1000_k4_het n4000_k41 right5"
CLADS = "affairs dynamic_p2 limit2p5 n60_k3_c50 right5 n4000_k41_c40"
CLADS += " n1000_k4_c35 n1000_k4_c50_het n1000_k4_c65_t3"


@pytest.mark.parametrize("name", TOBITS.split())
def test_tobit_equals_aer(name):
    case, data = support.reference(f"tobit_{name}")
    spec, expected = case["spec"], case["results"]
    model = ew.Tobit(data[spec["y"]], data[spec["x"]], left=spec["left"], right=spec["right"])
    for kind in "hessian", "sandwich":
        fit = model.fit(cov_type=kind)
        assert_allclose(fit.bse, expected[f"se_{kind}"], rtol=1e-5)
        assert fit.sigma_bse == pytest.approx(expected[f"se_sigma_{kind}"], rel=1e-5)
    assert_allclose(
        [*fit.params, fit.sigma], [*expected["coef"], expected["sigma"]], rtol=1e-6, atol=1e-8
    )
    assert fit.llf == pytest.approx(expected["loglik"], abs=1e-6)
    assert fit.n_censored == (expected["n_left"], expected["n_right"])


def test_own_lags_and_newey_west_equal_the_peers():
    case, data = support.reference("tobit_dynamic_p2")
    y = np.concatenate([data.loc[0, ["y_l2", "y_l1"]], data["y"]])
    fit = ew.Tobit(y, np.append([np.nan] * 2, data["x"]), lags=2).fit(cov_type="hac", bandwidth=6)
    assert list(fit.params.index) == ["const", "L1.y", "L2.y", "x1"]
    assert_allclose(fit.params, case["results"]["coef"], rtol=1e-6)
    assert_allclose(fit.bse, case["results"]["se_hac"], rtol=1e-5)


def test_andrews_bandwidth_equals_sandwich():
    case, data = support.reference("hac_andrews_canada")
    expected, model = case["results"], ew.Tobit(data["U"], data[["prod", "rw"]], left=None)
    fit = model.fit(cov_type="hac", bandwidth="andrews_unscaled")
    assert fit.bandwidth == pytest.approx(expected["bandwidth"], rel=1e-7)
    assert_allclose(fit.bse, expected["se_hac"], rtol=1e-7)
    assert_allclose(
        model.fit(cov_type="hac", bandwidth=5).bse, expected["se_newey_west_lag4"], rtol=1e-7
    )
    alone = andrews_bandwidth(fit.generalised_resid.to_numpy()[:, None])
    assert alone == pytest.approx(expected["bandwidth_residuals_only"], rel=1e-7)


@pytest.mark.parametrize("name", CLADS.split())
def test_clad_reaches_the_best_known_objective(name):
    case, data = support.reference(f"clad_{name}")
    spec = case["spec"]
    limits = {"left": None, "right": None, spec["side"]: spec["limit"]}
    fit = ew.CLAD(data[spec["y"]], data[spec["x"]], **limits).fit()
    index = fit.params["const"] + data[spec["x"]] @ fit.params.iloc[1:]
    assert fit.objective == pytest.approx(
        (data[spec["y"]] - index.clip(*limits.values())).abs().sum()
    )
    assert fit.objective <= case["results"]["best_known_objective"] * (1 + 1e-8)
