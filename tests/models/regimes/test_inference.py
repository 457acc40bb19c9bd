"""Linearity tests, the threshold's confidence set, and the warnings about bands."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import erpt_widgets as ew
from erpt_widgets import errors
from erpt_widgets.errors import collect_warnings
from tests import support
from tests.support import IMPACT, LAG, NAMES

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")


def economy(rows, seed, *, slope=0.0, jump=0.0, delay=1, spells=1.0):
    """Prices gain slope × e + jump if e > 0. Every other 25 periods, shocks are `spells` as big."""
    scale = np.where(np.arange(rows) // 25 % 2, spells, 1)[:, None]
    y = scale * np.random.default_rng(seed).standard_normal((rows, 3)) @ IMPACT.T
    for t in range(1, rows):
        y[t] += LAG @ y[t - 1]
        y[t, 1:] += (y[t - delay, 0] > 0) * (slope * y[t - delay, 0] + jump)
    return pd.DataFrame(y, columns=NAMES)


def split(data, cov_type="nonrobust", **settings):
    model = ew.ThresholdVAR(data, **{"lags": 1, "threshold_variable": "e"} | settings)
    return model.fit(cov_type=cov_type)


def robust_lm(y, x, added):
    """In its regression form: the rows less the squares left by regressing 1 on the scores."""
    scores = np.column_stack([sm.OLS(z, x).fit().resid for z in added.T])
    scores *= sm.OLS(y, x).fit().resid[:, None]
    return len(y) - sm.OLS(np.ones(len(y)), scores).fit().ssr


@pytest.mark.parametrize(
    ("settings", "order", "equations"),
    [
        ({}, None, {0: [], 1: [0], 2: [0, 1]}),
        ({"threshold": [-1, 1]}, ["cpi", "e", "ppi"], {2: [], 0: [2], 1: [2, 0]}),
        ({"covariance": "common"}, None, {0: [], 1: [0], 2: [0, 1]}),
        ({"delay": 0}, None, {1: [0], 2: [0, 1]}),
        ({"delay": 0, "absolute": True, "threshold": 1}, ["ppi", "e", "cpi"], {2: [1, 0]}),
        ({"delay": 0}, ["cpi", "ppi", "e"], {2: [0], 1: [0, 2]}),
    ],
)
def test_the_statistic_adds_each_tested_equations_robust_lm(settings, order, equations):
    data = economy(150, 0)
    fit, y = split(data, **{"threshold": 0} | settings), data.to_numpy()
    dummies, expected = pd.get_dummies(fit.regimes).to_numpy()[:, 1:], 0
    for equation, given in equations.items():
        x = np.column_stack([np.ones(149), y[:-1], y[1:, given]])
        switching = x[:, :4] if "covariance" in settings else x
        added = np.hstack([switching * dummy[:, None] for dummy in dummies.T])
        expected += robust_lm(y[1:, equation], x, added)
    assert fit.linearity_test(draws=0, order=order).bootstrap_statistic == pytest.approx(expected)


@pytest.mark.parametrize("threshold", [0, None])
def test_an_asymmetry_within_the_period_is_found_and_the_summary_says_what_is_tested(threshold):
    fit = split(economy(300, 0, slope=0.5, delay=0), delay=0, threshold=threshold)
    test = fit.linearity_test(draws=99)
    assert test.pvalue == 0.01
    assert (
        "equations for ppi and cpi, given this period's e, are the same" in test.summary().reading
    )
    assert "not valid tests" in str(test)
    with pytest.warns(ew.ErptWarning, match="almost never rejects"):
        assert fit.linearity_test(draws=99, bootstrap="residual").pvalue > 0.01
    with pytest.warns(ew.ErptWarning, match="stated coverage"):
        assert "stated coverage" in str(fit.profile(draws=20))


def test_one_series_with_no_delay_has_no_other_equation_and_warns(frame):
    assert "never rejects" in split(frame[["e"]], delay=0).linearity_test(draws=9).warnings[0]


@pytest.mark.parametrize(
    "settings",
    [
        {"absolute": True, "threshold": 3},
        {"delay": 0, "threshold": 0},
        {"threshold_variable": "date", "threshold": 74},
    ],
)
def test_volatile_spells_are_no_threshold(settings):
    fits = (split(economy(100, seed, spells=3), **settings) for seed in range(200))
    pvalues = [fit.linearity_test(draws=9, seed=seed).pvalue for seed, fit in enumerate(fits)]
    # Three standard errors, for a p-value that is uniform on 0.1, 0.2, ..., 1.
    assert np.mean(pvalues) == pytest.approx(0.55, abs=3 * 0.287 / np.sqrt(200))


def test_the_threshold_set_covers_at_a_kink_and_is_narrow_at_a_jump():
    def covers(seed):
        table = split(economy(150, seed, slope=0.2)).profile(draws=39, seed=seed).to_frame()
        return table["inside"][table["threshold"] <= 0].iloc[-1]

    assert np.mean([covers(seed) for seed in range(100)]) > 0.95 - 3 * 0.022
    for criterion in "logdet", "ssr", "likelihood":
        inside = split(economy(300, 0, jump=2), criterion=criterion).profile().confidence_set
        assert inside["threshold"].abs().max() < 0.2


def test_searching_for_a_threshold_widens_standard_errors_unless_it_is_obvious():
    def widening(**truth):
        data = economy(300, 0, **truth)
        found = split(data, "robust")
        return (found.bse / split(data, "robust", threshold=found.threshold).bse).to_numpy()

    assert widening(slope=0.2).mean() > 1.05
    assert widening(jump=2).mean() < 1.01


def test_least_squares_intervals_warn_where_the_robust_ones_are_wider():
    def warned(spells, **settings):
        fit = split(economy(400, 0, spells=spells), threshold=0, **settings)
        with collect_warnings() as messages:
            fit.conf_int()
        assert ("cov_type='robust'" in str(fit)) == bool(messages)
        return bool(messages)

    assert [warned(1), warned(3), warned(3, cov_type="robust")] == [False, True, False]


def test_a_set_that_goes_by_the_variance_warns_of_volatile_spells():
    calm, volatile = (split(economy(300, 0, spells=x), criterion="likelihood") for x in (1, 3))
    assert "criterion='logdet'" in volatile.profile(draws=20).warnings[0]
    assert not calm.profile(draws=20).warnings


def test_bands_in_standard_deviations_warn_of_volatile_spells_and_ratios_do_not():
    calm, volatile = (split(economy(300, 0, spells=x), threshold=0).recursive() for x in (1, 3))
    for ask in volatile.irf, volatile[0].fevd:
        with pytest.warns(ew.ErptWarning, match="fat tails"):
            assert "fat tails" in str(ask(horizon=2, draws=20))
    assert not volatile.irf(horizon=2, draws=0).warnings + calm.irf(horizon=2, draws=20).warnings
    assert not volatile.pass_through(exchange_rate="e", prices="cpi", horizons=2, draws=20).warnings


def test_volatile_spells_are_markov_regimes_only_to_the_normal_bootstrap():
    data = (economy(150, seed, spells=3)[["e", "ppi"]] for seed in range(20))
    fits = [ew.MarkovSwitchingVAR(y, lags=1).fit(starts=1) for y in data]
    pvalues = [fit.linearity_test(draws=9, seed=seed).pvalue for seed, fit in enumerate(fits)]
    assert np.mean(pvalues) == pytest.approx(0.55, abs=3 * 0.287 / np.sqrt(20))
    normal = fits[0].linearity_test(draws=19, bootstrap="normal")
    assert (normal.pvalue, normal.bootstrap_statistic) == (0.05, normal.statistic)
    assert "constant variance" in normal.summary().reading


def test_the_markov_statistic_is_the_ratio_to_the_model_with_only_volatility():
    data = economy(300, 0, spells=3)
    full, volatile = (
        ew.MarkovSwitchingVAR(data["e"], lags=1, switching=code).fit(starts=6)
        for code in ("MSIAH", "MSH")
    )
    # Its few steps of EM keep the first regime's distribution as it was.
    expected = pytest.approx(2 * (full.llf - volatile.llf), abs=0.1)
    assert full.linearity_test(draws=0).bootstrap_statistic == expected
    assert "constant variance" in volatile.linearity_test(draws=1).summary().reading
    common = ew.MarkovSwitchingVAR(data, lags=1, switching="MSM").fit(starts=2)
    test = common.linearity_test(draws=0, order=["ppi", "cpi", "e"])
    assert test.bootstrap_statistic == pytest.approx(
        2 * (common.llf - ew.VAR(data, lags=1).fit().llf)
    )


def test_a_markov_fit_warns_where_its_bands_fail():
    def flags(data):
        return " ".join(ew.MarkovSwitchingVAR(data, lags=1).fit(starts=6).warnings)

    sound = economy(400, 0, spells=3)
    assert not flags(sound)
    assert "18 parameters of its own" in flags(sound[:100])
    assert "fat tails" in flags(sound * np.random.default_rng(0).lognormal(0, 0.7, (400, 1)))


def test_bad_options_are_named(frame):
    with pytest.raises(errors.OptionError, match="cov_type"):
        ew.ThresholdVAR(frame, threshold_variable="e").fit(cov_type="HC9")
    markov = ew.MarkovSwitchingVAR(support.simulate(80, 0), lags=0, switching="MSH").fit(starts=1)
    for fit in split(frame), markov:
        with pytest.raises(errors.OptionError, match="bootstrap"):
            fit.linearity_test(bootstrap="block")
        with pytest.raises(errors.OptionError, match="order"):
            fit.linearity_test(order=["e"])
