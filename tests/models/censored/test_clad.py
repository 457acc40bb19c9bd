import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import linprog

import erpt_widgets as ew
from erpt_widgets import errors
from erpt_widgets.models.censored.clad.density import ORDERS, Kernel, best_kernels
from erpt_widgets.models.censored.clad.estimation import fit_each

pytestmark = pytest.mark.filterwarnings("ignore:The solution is not unique")


@given(seed=st.integers(0, 999), digits=st.sampled_from([0, 6]), right=st.sampled_from([None, 2]))
def test_it_finds_the_best_of_all_vertices_even_with_ties(seed, digits, right):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(24), rng.normal(size=24).round(digits), np.arange(24) % 2])
    y = (x @ [0.8, 1, 0.3] + rng.normal(size=24)).round(digits).clip(0, right)
    rows = np.array(list(itertools.combinations(range(24), 3)))
    rows = rows[np.abs(np.linalg.det(x[rows])) > 1e-9]
    vertices = np.linalg.solve(x[rows], y[rows][..., None])[..., 0]
    lowest = np.abs(y - (vertices @ x.T).clip(0, right)).sum(axis=1).min()
    try:
        fit = ew.CLAD(y, x[:, 1:], right=right).fit(starts=100)
    except errors.DataError:  # a sample this small can separate
        return
    assert fit.objective == pytest.approx(lowest, abs=1e-9)


def test_without_limits_it_is_median_regression():
    rng = np.random.default_rng(0)
    x, y = np.column_stack([np.ones(301), rng.normal(size=(301, 5))]), rng.standard_cauchy(301)
    dual = linprog(-y, A_eq=x.T, b_eq=np.zeros(6), bounds=(-1, 1))
    fit = ew.CLAD(y, x[:, 1:], left=None).fit(starts=1)
    assert fit.objective == pytest.approx(-dual.fun)
    assert fit.unique


def test_samples_fitted_together_each_get_their_own_solution_or_none():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(4, 101, 3)), rng.standard_cauchy((4, 101))
    x[1, :, 2], y[2] = 2 * x[1, :, 0], -1e9  # collinear, and all censored
    found = fit_each(x, y, -1e9, np.inf, np.zeros(3), 2, rng)
    assert np.isnan(found[1:3]).all()
    for k in 0, 3:  # the limit is too far to bind, so this is median regression
        dual = linprog(-y[k], A_eq=x[k].T, b_eq=np.zeros(3), bounds=(-1, 1))
        assert_allclose(found[k], -dual.eqlin.marginals, atol=1e-9)


def test_it_says_when_the_solution_is_not_unique():
    assert ew.CLAD(np.array([0.0, 1, 2, 3, 4])).fit().unique
    with pytest.warns(errors.WeakIdentificationWarning, match="not unique"):
        assert not ew.CLAD(np.array([0.0, 1, 2, 3])).fit().unique


def test_a_group_whose_median_is_censored_is_named():
    rng = np.random.default_rng(0)
    exog = pd.DataFrame({"x": rng.uniform(-1, 1, 300), "rare": np.arange(300) < 100})
    y = (3 + exog["x"] - 5 * exog["rare"] + 2 * rng.normal(size=300)).clip(0)
    with pytest.warns(errors.WeakIdentificationWarning, match="wherever 'rare'"):
        fit = ew.CLAD(y, exog).fit()
    with pytest.warns(errors.WeakIdentificationWarning, match="no standard errors"):
        assert "no standard errors" in str(fit)


@pytest.mark.parametrize("order", ORDERS)
def test_a_kernel_has_its_order(order):
    kernel = Kernel(order, 0.7)
    moments = [
        quad(lambda u, k=k: u**k * kernel(np.array(u)), -12, 12)[0] for k in range(order + 1)
    ]
    assert_allclose(moments[:-1], np.eye(order)[0], atol=1e-8)
    assert abs(moments[-1]) > 0.1
    assert kernel.mass_below(np.array(0.4)) == pytest.approx(
        quad(lambda u: kernel(np.array(u)), -12, 0.4)[0]
    )


def test_the_second_order_bandwidth_is_near_the_normal_reference_rule():
    sizes = np.abs(np.random.default_rng(0).normal(size=20_000))
    (plain,) = (kernel for kernel in best_kernels(sizes, 1000) if kernel.order == 2)
    assert plain.bandwidth == pytest.approx(1.06 * 1000**-0.2, rel=0.1)


def test_the_block_bootstrap_agrees_with_the_formula():
    sample = ew.Tobit.simulate(nobs=3000).to_frame()
    model = ew.CLAD(sample["y"], sample["x"], lags=1)
    assert_allclose(model.fit(cov_type="bootstrap", draws=200).bse, model.fit().bse, rtol=0.35)


@pytest.mark.parametrize("kind", ["heavy_tailed", "skewed", "heteroskedastic"])
def test_clad_holds_where_tobit_fails(kind):
    table = ew.Tobit.simulate(errors=kind, nobs=1000).monte_carlo(replications=60).to_frame()
    bias = (table["estimate"] - table["truth"])[table["regressor"] == "x"].to_numpy()
    assert bias[0] < -0.2
    assert bias[1] > 0.1
    assert abs(bias[2]) < 0.03


def test_the_hac_lags_that_were_chosen_can_be_given_again():
    data = ew.Tobit.simulate().to_frame()
    model = ew.CLAD(data["y"], data["x"], lags=1)
    chosen = model.fit(hac_lags=None)
    assert f"HAC, with {chosen.hac_lags:.3g} lags" in str(chosen)
    assert_allclose(model.fit(hac_lags=chosen.hac_lags).bse, chosen.bse, rtol=1e-12)
    assert "HAC, with 4 lags" in str(model.fit(bandwidth=5))
    assert model.fit(cov_type="sandwich").hac_lags is None
