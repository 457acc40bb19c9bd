import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

import erpt_widgets as ew
from erpt_widgets import errors
from tests import support

FAMILY = [f"MS{level}{rest}" for level in ("I", "M", "") for rest in ("", "H", "A", "AH")]
FAMILY = [code for code in FAMILY if code != "MS"] + ["MSA-MVAR", "MSAH-MVAR"]
CHAIN = np.array([[0.95, 0.05], [0.1, 0.9]])
RATIO = {"exchange_rate": "e", "prices": "p", "horizons": [2, 6]}


def truth(code):
    """Levels, lag matrices and impacts by regime."""
    code = code[2:].removesuffix("-MVAR")

    def by_regime(letters, first, second):
        return np.array([first, second if set(letters) & set(code) else first])

    return (
        by_regime("IM", [1.0, 0.5], [4.0, -1.5]),
        by_regime("A", [[-0.3, 0.0], [0.1, 0.2]], [[0.6, 0.1], [0.5, 0.5]]),
        by_regime("H", [[1.0, 0.0], [0.2, 0.5]], [[2.0, 0.0], [0.8, 1.5]]),
    )


def economy(code, rows, seed=0, chain=CHAIN):
    rng, (level, lag, impact) = np.random.default_rng(seed), truth(code)
    y, path = np.zeros((rows, 2)), np.zeros(rows, dtype=int)
    for t in range(1, rows):
        path[t] = now = rng.choice(2, p=chain[path[t - 1]])
        before = y[t - 1] - level[path[t - 1]] * ("M" in code[2:])
        y[t] = level[now] + lag[now] @ before + impact[now] @ rng.standard_normal(2)
    return pd.DataFrame(y, columns=["e", "p"]), path[1:]


@pytest.mark.parametrize("code", FAMILY)
def test_each_variant_recovers_its_parameters_and_never_descends(code):
    data, path = economy(code, 1500)
    fit = ew.MarkovSwitchingVAR(data, lags=1, switching=code).fit(starts=6)
    level, lag, impact = truth(code)
    expected = np.concatenate([level[:, None], lag.mT], axis=1).reshape(-1, 2)
    assert (np.abs(fit.params - expected) < 4 * fit.bse).all(axis=None)
    assert (np.abs(fit.sigma_u - np.vstack(impact @ impact.mT)) < 4 * fit.sigma_u_bse).all(
        axis=None
    )
    assert (np.abs(fit.transition - CHAIN) < 4 * fit.transition_bse).all()
    assert fit.bse.max(axis=None) < 0.3
    assert (fit.regimes == path).mean() > 0.85
    for run in fit._runs_of_em:
        assert np.diff(run.llfs).min(initial=0) > -1e-7
    assert np.diff(fit.llf_history).min() > -1e-7


def test_an_independent_mixture_is_recovered():
    data, _ = economy("MSIH", 3000, chain=np.array([[0.7, 0.3]] * 2))
    fit = ew.MarkovSwitchingVAR(data, lags=1, switching="MSIH", independent=True).fit(starts=6)
    assert (fit.transition[0] == fit.transition[1]).all()
    assert (np.abs(fit.transition - [0.7, 0.3]) < 4 * fit.transition_bse).all()
    assert fit.n_params == 4 + 4 + 6 + 1


def test_three_regimes_without_lags_come_out_in_order():
    path = np.repeat(np.random.default_rng(0).integers(3, size=60), 10)
    y = np.array([5.0, -5, 0])[path] + np.random.default_rng(1).standard_normal(600)
    fit = ew.MarkovSwitchingVAR(y, lags=0, regimes=3, switching="MSI").fit(starts=6)
    assert_allclose(fit.params["y1"], [-5, 0, 5], atol=0.25)
    with pytest.warns(ew.ErptWarning, match=r"observations in a regime.* too narrow"):
        assert not support.cube(fit.recursive()[0].irf(horizon=2, draws=20))[1:].any()


def test_the_filter_and_smoother_equal_a_sum_over_every_path():
    fit = ew.MarkovSwitchingVAR(economy("MSMAH", 300)[0], lags=1, switching="MSMAH").fit(starts=6)
    y, rows = fit._dynamics.past, 7
    params = fit.params.to_numpy().reshape(2, 3, 2)
    covariance = fit.sigma_u.to_numpy().reshape(2, 2, 2)
    paths, weights = np.array(list(itertools.product([0, 1], repeat=rows + 1))), []
    for s in paths:
        weights.append(fit.ergodic[s[0]])
        for t in range(1, rows + 1):
            mean = params[s[t], 0] + (y[t - 1] - params[s[t - 1], 0]) @ params[s[t], 1:]
            density = multivariate_normal.pdf(y[t], mean, covariance[s[t]])
            weights[-1] *= fit.transition[s[t - 1], s[t]] * density
    assert fit.filtered.iloc[rows - 1, 1] == pytest.approx(
        np.average(paths[:, -1], weights=weights)
    )
    assert_allclose(fit.predicted.iloc[1:], fit.filtered.iloc[:-1] @ fit.transition, atol=1e-12)
    draws = fit._dynamics._regime_paths(4000, np.random.default_rng(0))
    assert_allclose(draws[:, 1:].mean(axis=0), fit.smoothed[1], atol=0.035)


def test_probabilities_durations_and_spells_agree():
    fit = ew.MarkovSwitchingVAR(economy("MSIH", 300)[0], lags=1, switching="MSIH").fit(starts=6)
    ahead = fit.forecast_probabilities(horizon=500, regime=1)
    assert fit.forecast_probabilities(steps=500, regime=1).equals(ahead)
    assert_allclose(ahead.loc[3], np.linalg.matrix_power(fit.transition, 3)[1])
    assert_allclose(ahead.loc[500], fit.ergodic)
    assert_allclose(fit.ergodic, fit.durations / fit.durations.sum())
    spells = fit.spells()
    assert np.repeat(spells["regime"], spells["periods"]).tolist() == fit.regimes.tolist()
    shocks = fit.residual_plots("p").to_frame()["standardised"]
    assert shocks.std() == pytest.approx(1, abs=0.1)


def test_regime_numbers_survive_seeds_workers_and_scales(monkeypatch):
    data = economy("MSIAH", 300)[0]
    first = ew.MarkovSwitchingVAR(data, lags=1).fit(starts=12)
    monkeypatch.setenv("ERPT_WORKERS", "1")
    assert ew.MarkovSwitchingVAR(data, lags=1).fit(starts=12).llf == first.llf
    for seed, scale in (1, 1), (2, np.array([1e-8, 1e8])):
        other = ew.MarkovSwitchingVAR(data * scale, lags=1).fit(starts=12, seed=seed)
        assert_allclose(other.smoothed, first.smoothed, atol=1e-4)
        assert_allclose(other.params / other.bse, first.params / first.bse, atol=1e-2)


@pytest.mark.parametrize("code", ["MSI", "MSIAH"])
def test_one_huge_outlier_gives_a_result_and_a_warning(code):
    data = economy("MSH", 200)[0]
    data.iloc[100, 0] = 1e4
    with pytest.warns(ew.ErptWarning):
        fit = ew.MarkovSwitchingVAR(data, lags=1, switching=code).fit(starts=6)
    assert np.isfinite(fit.llf)
    assert_allclose(fit.smoothed.sum(axis=1), 1)
    assert fit.warnings


def test_a_stretch_without_noise_does_not_pass_for_a_maximum():
    y = np.random.default_rng(0).standard_normal(200)
    y[50:110] = 0
    with pytest.warns(errors.ConvergenceWarning, match="collapsed"):
        assert not ew.MarkovSwitchingVAR(y, lags=0, switching="MSH").fit(starts=1).converged


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
def test_a_few_months_that_one_equation_fits_by_chance_are_no_regime():
    frame = ew.transforms.pricing_chain(
        ew.datasets.load("brazil"),
        foreign="commodity_prices_usd",
        output="industrial_production",
        exchange_rate="brl_per_usd",
        prices="consumer_prices",
        interest_rate="selic_rate",
    ).loc["2003-02":"2025-09"]
    fit = ew.MarkovSwitchingVAR(frame, lags=2, switching="MSIAH", seasonal=True).fit()
    table = fit.recursive().pass_through(
        exchange_rate="brl_per_usd", prices="consumer_prices", horizons=12, draws=60
    )
    assert (table.to_frame().eval("upper - lower") > 0).all()
    assert fit.smoothed.loc["2008-10"].to_numpy().argmax() == 1  # the crisis is volatile


@pytest.mark.parametrize("code", ["MSIAH", "MSMAH"])
@pytest.mark.parametrize(
    "more", [{}, {"trend": "ct", "seasonal": 4, "exog": np.sin(np.arange(400))}]
)
def test_bands_by_regime_surround_the_truth(code, more):
    fit = ew.MarkovSwitchingVAR(economy(code, 400)[0], lags=1, switching=code, **more).fit(starts=6)
    shocks, (_, lag, impact) = fit.recursive(), truth(code)
    true = np.array(
        [[support.true_pass_through(h, lag[m], impact[m])[0] for h in (2, 6)] for m in (0, 1)]
    )
    for result, expected in (
        (shocks.pass_through(draws=100, **RATIO), true.ravel()),
        (shocks.pass_through_difference(draws=100, **RATIO), true[1] - true[0]),
    ):
        table = result.to_frame()
        # A 90% band is 3.3 standard errors wide.
        assert (np.abs(table["estimate"] - expected) < table["upper"] - table["lower"]).all()
    assert (table["lower"] > 0).all()


def test_generalised_responses_equal_the_exact_recursion():
    fit = ew.MarkovSwitchingVAR(economy("MSIAH", 400)[0], lags=1).fit(starts=6)
    shocks, lag = fit.recursive(), fit.params.to_numpy().reshape(2, 3, 2)[:, 1:].mT
    joint = np.array([np.zeros(2), shocks[1].impact["e"]])  # response × probability, by regime
    for _ in range(4):
        joint = (lag @ (fit.transition.T @ joint)[..., None])[..., 0]
    table = (
        shocks.generalised(sizes=[-1, 3], regime=1, paths=20_000)
        .irf(horizon=4, shocks="e")
        .to_frame()
    )
    assert_allclose(
        table.query("horizon == 4")["estimate"], np.tile(joint.sum(axis=0), 2), rtol=0.03
    )


def test_the_linearity_test_finds_real_regimes():
    fit = ew.MarkovSwitchingVAR(economy("MSIH", 200)[0], lags=1, switching="MSIH").fit(starts=6)
    test = fit.linearity_test(draws=19)
    assert (test.pvalue, test.df) == (0.05, 5)
    assert test.chi2_pvalue < test.davies_pvalue < 1e-6


@pytest.mark.parametrize(
    ("message", "model"),
    [
        ("switching cannot be 'MSX'", {"switching": "MSX"}),
        ("needs a constant", {"trend": "n"}),
        ("needs lags to switch", {"lags": 0}),
        ("limit is 1,024", {"switching": "MSM", "lags": 12}),
        ("Too few rows: 9 regimes", {"regimes": 9, "lags": 4}),
    ],
)
def test_bad_models_are_named(message, model, frame):
    with pytest.raises(ew.ErptError, match=message):
        ew.MarkovSwitchingVAR(frame, **model)
