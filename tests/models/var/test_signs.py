import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy.optimize import nnls

import erpt_widgets as ew
from erpt_widgets.errors import EstimationError, OptionError
from erpt_widgets.models.var.identification.signs.identification import least_penalty
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from tests import support

SIGNS = {"e": "+", "ppi": "+", "cpi": ("-", 1, 2)}
RATIO = {"exchange_rate": "e", "prices": ["ppi", "cpi"], "horizons": [1, 6]}


def test_the_posterior_has_the_normal_wishart_moments(frame):
    fit = ew.VAR(frame.iloc[:40], lags=1).fit()
    forms, df = Posterior(fit._estimates).draw(100_000, np.random.default_rng(0)), 39 - 4
    inflation = df / (df - 3 - 1)  # the mean of an inverse Wishart, over U'U / df
    assert_allclose(forms.covariance.mean(axis=-1), inflation * fit.sigma_u, rtol=0.02)
    assert_allclose(forms.lag_matrices[0].mean(axis=-1).T, fit.params.iloc[1:], atol=0.01)
    assert_allclose(
        forms.lag_matrices[0].std(axis=-1).T, inflation**0.5 * fit.bse.iloc[1:], rtol=0.02
    )


@pytest.mark.parametrize("accumulate", [False, True])
def test_every_draw_has_the_signs_and_is_one_standard_deviation(accumulate, frame):
    shocks = ew.VAR(frame).fit().sign_restricted(SIGNS, horizon=3, accumulate=accumulate)
    forms = shocks._sampler(300, 0)
    paths = forms.responses(3, [0], accumulate=accumulate)[:, :, 0]
    assert (paths[:, :2] >= 0).all()
    assert (paths[1:3, 2] <= 0).all()
    impact = forms.impact[:, 0].T[..., None]
    assert_allclose(impact.mT @ np.linalg.solve(forms.covariance.T, impact), 1)


def test_the_order_of_the_restrictions_does_not_matter(frame):
    fit, backward = ew.VAR(frame).fit(), dict(reversed(SIGNS.items()))
    tables = (
        fit.sign_restricted(x, horizon=1).irf(draws=200).to_frame() for x in (SIGNS, backward)
    )
    assert_frame_equal(*tables, check_exact=True)


def test_the_acceptance_rate_of_two_impact_signs_is_an_angle():
    fit = ew.VAR(support.simulate(20_000, 0), lags=1).fit()
    shocks = fit.sign_restricted({"e": "+", "ppi": "+"}, horizon=0)
    correlation = 0.4 / np.hypot(0.4, 0.8)
    expected = pytest.approx(1 - np.arccos(correlation) / np.pi, abs=0.01)
    assert shocks.acceptance_rate() == expected
    assert shocks.identified_set(horizon=0, candidates=50_001).acceptance_rate == expected


def test_the_identified_set_fills_its_exact_bounds(frame):
    fit = ew.VAR(frame, lags=1).fit()
    found = fit.sign_restricted({"e": "+", "cpi": "+"}, horizon=2).identified_set(horizon=4)
    paths = support.cube(fit.recursive().irf(horizon=4, draws=0))
    cone = paths[:3, [0, 2]].reshape(-1, 3)
    for row in found.to_frame().itertuples():
        # The greatest c·α on the cone is the length of c's projection onto it.
        c = paths[row.horizon, support.NAMES.index(row.response)]
        exact = nnls(cone.T, -c)[1]
        assert exact - 0.01 * np.linalg.norm(c) <= row.maximum <= exact + 1e-12
    assert_allclose(found.impacts.to_frame().groupby("response")["share"].sum(), 1)


@pytest.mark.parametrize("seed", range(8))
def test_no_direction_beats_the_penalty_functions_choice(seed):
    rng = np.random.default_rng(seed)
    rows, tries = rng.normal(0.7, 1, (12, 3)), rng.normal(size=(3, 200_000))

    def penalty(directions):
        wrong = -rows @ (directions / np.linalg.norm(directions, axis=0))
        return np.where(wrong > 0, 100 * wrong, wrong).sum(axis=0)

    best = least_penalty(rows)
    assert penalty(tries).min() >= (0 if np.isnan(best[0]) else penalty(best) - 1e-9)


def test_the_median_target_is_the_nearest_draw(frame):
    shocks = ew.VAR(frame).fit().sign_restricted({"e": "+"})
    paths = shocks._sampler(50, 0).responses(4, [0], accumulate=False)
    distances = (((paths.T - np.median(paths.T, axis=0)) / paths.T.std(axis=0)) ** 2).sum(
        axis=(1, 2, 3)
    )
    target = shocks.median_target(horizon=4, draws=50).irf(horizon=4)
    assert_allclose(support.cube(target), paths[..., distances.argmin()])


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")
@pytest.mark.parametrize("method", ["pure", "penalty"])
@pytest.mark.parametrize("trend", ["n", "ctt"])
def test_every_output_works_with_signs(method, trend, frame):
    fit = ew.VAR(frame, trend=trend, exog=np.sin(np.arange(160)), seasonal=True).fit()
    shocks = fit.sign_restricted({"e": "+", "ppi": "+"}, horizon=1, method=method)
    assert support.cube(shocks.fevd(horizon=3, draws=50), "upper").max() <= 1
    for result in (
        shocks.pass_through(draws=50, **RATIO),
        shocks.rolling_pass_through(window=150, step=8, draws=50, **RATIO),
    ):
        table = result.to_frame()
        assert ((table["lower"] < table["estimate"]) & (table["estimate"] < table["upper"])).all()
    assert shocks.pass_through(draws=0, **RATIO).to_frame()["lower"].isna().all()
    assert (shocks.impact.loc[["e", "ppi"]] > 0).all(axis=None)


@pytest.mark.parametrize("method", ["pure", "penalty"])
def test_impossible_signs_stop_and_name_the_worst(method):
    data = support.simulate(3000, 0, lag=np.diag([-0.9, -0.8]), impact=np.eye(2))
    shocks = (
        ew.VAR(data, lags=1)
        .fit()
        .sign_restricted({"e": ("+", 0, 0), "ppi": "+"}, horizon=9, method=method)
    )
    with pytest.raises(EstimationError, match="fails most is 'ppi'"):
        shocks.irf()


@pytest.mark.parametrize(
    "signs", [{}, {"gdp": "+"}, {"e": "up"}, {"e": ("+", 3, 1)}, {"e": ("+", 1)}]
)
def test_bad_signs_are_named(signs, frame):
    with pytest.raises(OptionError, match="signs"):
        ew.VAR(frame).fit().sign_restricted(signs)
