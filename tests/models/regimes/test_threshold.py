import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets import errors
from tests import support
from tests.support import IMPACT, LAG, NAMES

RATIO = {"exchange_rate": "e", "prices": ["ppi", "cpi"], "horizons": [1, 6]}
LAGS = [LAG, LAG + np.outer([0, 0.3, 0.3], [1, 0, 0]) - np.diag([0, 0, 0.5]), LAG * 0.2]
pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")


def economy(rows, thresholds, seed=0, delay=1):
    y = np.random.default_rng(seed).standard_normal((rows, 3)) @ IMPACT.T
    for t in range(delay, rows):
        y[t] += LAGS[np.searchsorted(thresholds, y[t - delay, 0])] @ y[t - 1]
    return pd.DataFrame(y, columns=NAMES)


@pytest.mark.parametrize(("thresholds", "delay"), [([0.5], 1), ([0.5], 3), ([-1, 1], 1)])
def test_known_parameters_are_recovered(thresholds, delay):
    data = economy(2000, thresholds, delay=delay)
    fit = ew.ThresholdVAR(
        data, lags=1, threshold_variable="e", delay=delay, regimes=len(thresholds) + 1
    ).fit()
    assert_allclose(fit.threshold, thresholds, atol=0.1)
    for regime in range(len(thresholds) + 1):
        misses = (fit.params.loc[regime].iloc[1:] - LAGS[regime].T) / fit.bse.loc[regime].iloc[1:]
        assert (misses.abs() < 4).all(axis=None)


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.InstabilityWarning")
@pytest.mark.parametrize("criterion", ["ssr", "logdet", "likelihood"])
@pytest.mark.parametrize("regimes", [2, 3])
def test_the_search_equals_brute_force_with_ties(criterion, regimes):
    y = economy(81, [0]).round(1).to_numpy()
    x, z = np.column_stack([np.ones(80), y[:-1]]), y[:-1, 0]

    def cost(cuts):
        groups = [np.searchsorted(cuts, z) == k for k in range(regimes)]
        if min(map(sum, groups)) < 16:
            return np.inf
        parts = [y[1:][g] - x[g] @ np.linalg.lstsq(x[g], y[1:][g])[0] for g in groups]
        parts = parts if criterion == "likelihood" else [np.vstack(parts)]
        if criterion == "ssr":
            return (parts[0] ** 2).sum()
        return sum(len(u) * np.linalg.slogdet(u.T @ u / len(u))[1] for u in parts)

    best = min(itertools.combinations(np.unique(z), regimes - 1), key=cost)
    spec = {"lags": 1, "threshold_variable": "y1", "trim": 0.2, "criterion": criterion}
    fit = ew.ThresholdVAR(y, regimes=regimes, **spec).fit()
    assert_allclose(fit.threshold, best)
    profile = fit.profile(draws=0).to_frame()
    assert profile.query("lr == 0")["threshold"].tolist() == list(best)
    if regimes == 2 and criterion != "ssr":
        assert_allclose(
            profile["lr"], [cost([x]) - cost(best) for x in profile["threshold"]], atol=1e-8
        )


def test_a_split_by_date_is_two_separate_vars(frame):
    fit = ew.ThresholdVAR(frame, threshold_variable="date", threshold="2005").fit()
    early, late = ew.VAR(frame[:"2005"]).fit(), ew.VAR(frame["2005-11":]).fit()
    assert fit.threshold == pd.Timestamp("2005-12")
    assert fit.llf == pytest.approx(early.llf + late.llf)
    for regime, alone in enumerate((early, late)):
        assert_allclose(fit.params.loc[regime], alone.params)
        assert_allclose(fit.bse.loc[regime], alone.bse)
        ours, theirs = (
            x.pass_through(draws=0, **RATIO) for x in (fit.recursive()[regime], alone.recursive())
        )
        assert_frame_equal(ours.to_frame(), theirs.to_frame())
    assert fit.spells()["periods"].tolist() == [70, 88]


def test_given_splits_by_sign_size_and_an_outside_series(frame):
    def regimes(**split):
        return ew.ThresholdVAR(frame, **split).fit().regimes.tolist()

    e = frame["e"].shift().iloc[2:]
    assert regimes(threshold_variable="e", threshold=0) == (e > 0).tolist()
    assert regimes(threshold_variable="e", threshold=1.3, absolute=True) == (e.abs() > 1.3).tolist()
    longer = pd.Series(np.sin(np.arange(200)), pd.date_range("1999", periods=200, freq="MS"))
    expected = longer.shift(6)[e.index] > 0
    assert regimes(threshold_variable=longer, threshold=0, delay=6) == expected.tolist()


@pytest.mark.parametrize(
    "variable", ["e", "date", np.sin(np.arange(160))], ids=["own", "date", "outside"]
)
@pytest.mark.parametrize(
    "more",
    [
        {"trend": "n"},
        {"trend": "ct", "exog": np.cos(np.arange(160) ** 2)},
        {"covariance": "common"},
    ],
)
def test_every_split_has_bands_and_every_output(variable, more, frame):
    fit = ew.ThresholdVAR(frame, lags=1, threshold_variable=variable, trim=0.3, **more).fit()
    shocks = fit.recursive(order=["e", "cpi", "ppi"])
    for result in (
        shocks.pass_through(draws=40, **RATIO),
        shocks.pass_through_difference(draws=40, **RATIO),
        shocks.fevd(horizon=2, shocks="e", draws=40),
        shocks.generalised(sizes=1, paths=20).irf(horizon=2, shocks="e", draws=20),
    ):
        table = result.to_frame().query("horizon > 1")
        assert (table["lower"] < table["upper"]).all()
        assert result._chart().panels
    for result in (
        fit,
        fit.profile(draws=20),
        fit.residual_plots("cpi"),
        fit.linearity_test(draws=9),
    ):
        assert result._chart().panels
        assert "Threshold VAR" in str(result)
        assert len(result.to_frame())


def test_the_band_of_the_difference_finds_a_true_difference():
    fit = ew.ThresholdVAR(economy(1500, [0]), lags=1, threshold_variable="e").fit()
    table = (
        fit.recursive().pass_through_difference(draws=200, **RATIO).to_frame().query("horizon == 6")
    )
    truth = support.true_pass_through(6, LAGS[1]) - support.true_pass_through(6)
    assert (table["lower"] > 0).all()
    # A 90% band is 3.3 standard errors wide.
    assert (np.abs(table["estimate"] - truth) < table["upper"] - table["lower"]).all()


def test_identical_regimes_give_the_linear_responses(frame):
    fit, linear = ew.ThresholdVAR(frame, threshold_variable="e").fit(), ew.VAR(frame).fit()
    fit._dynamics.system.coefficients[:] = linear.params
    fit._dynamics.system.covariance[:] = linear.sigma_u
    expected, shocks = support.cube(linear.recursive().irf(horizon=8, draws=0)), fit.recursive()
    for model in shocks[0], shocks[1], shocks.generalised(sizes=-2, paths=5)[-2]:
        assert_allclose(support.cube(model.irf(horizon=8, draws=0)), expected, atol=1e-10)


def test_generalised_responses_depend_on_the_sign_as_a_closed_form_says():
    y = np.random.default_rng(0).standard_normal(40_000)
    for t in range(1, len(y)):
        y[t] += 0.8 * max(y[t - 1], 0)
    fit = ew.ThresholdVAR(y, lags=1, threshold_variable="y1", threshold=0).fit()
    table = fit.recursive().generalised(sizes=[-2, 2], paths=40_000).irf(horizon=1).to_frame()
    expected = [0.8 * (np.maximum(y + s, 0) - np.maximum(y, 0)).mean() / s for s in (-2, 2)]
    assert_allclose(table.query("horizon == 1")["estimate"], expected, atol=0.02)
    assert expected[1] > expected[0] + 0.2


def test_a_5_percent_test_rejects_3_to_8_percent_of_linear_samples():
    def rejects(seed):
        data = support.simulate(100, seed, lag=LAG[:2, :2], impact=IMPACT[:2, :2])
        fit = ew.ThresholdVAR(data, lags=1, threshold_variable="e").fit()
        return fit.linearity_test(draws=19, seed=seed).pvalue <= 0.05

    with errors.collect_warnings():
        assert 0.03 <= np.mean([rejects(seed) for seed in range(1000)]) <= 0.08


def test_no_delay_warns_and_cannot_be_simulated_forward(frame):
    with pytest.warns(errors.WeakIdentificationWarning, match="Prefer delay=1"):
        fit = ew.ThresholdVAR(frame, threshold_variable="e", threshold=0, delay=0).fit()
    assert fit.regimes.tolist() == (frame["e"].iloc[2:] > 0).tolist()
    with pytest.raises(errors.EstimationError, match="delay=0"):
        fit.recursive().generalised().irf()


def test_a_tiny_regime_is_flagged(frame):
    with pytest.warns(errors.WeakIdentificationWarning, match="Regime 0 has only 7"):
        fit = ew.ThresholdVAR(frame, lags=1, threshold_variable="date", threshold="2000-08").fit()
    assert "Regime 0 has only 7" in str(fit)


def test_wild_scales_give_the_same_regimes(frame):
    plain, wild = (
        ew.ThresholdVAR(x, threshold_variable="e").fit() for x in (frame, frame * [1e-9, 1e12, 1])
    )
    assert wild.regimes.equals(plain.regimes)
    assert_allclose(wild.params / wild.bse, plain.params / plain.bse)


@pytest.mark.parametrize(
    ("message", "split"),
    [
        ("leaves regimes of 158 and 0 rows", {"threshold": 99}),
        ("No threshold", {"threshold_variable": np.ones(160)}),
        ("3 regimes need 2 thresholds", {"threshold": 0, "regimes": 3}),
        ("must be a period", {"threshold_variable": "date", "threshold": "1950"}),
        ("no value for 2004-04", {"threshold_variable": np.where(np.arange(160) == 50, np.nan, 1)}),
        ("trim must be", {"trim": 0.6}),
    ],
)
def test_bad_splits_are_named(message, split, frame):
    with pytest.raises(ew.ErptError, match=message):
        ew.ThresholdVAR(frame, **{"threshold_variable": "e"} | split).fit()


def test_a_column_passed_as_a_series_is_still_that_column(frame):
    by_name = ew.ThresholdVAR(frame, threshold_variable="e", absolute=True).fit()
    by_value = ew.ThresholdVAR(frame, threshold_variable=frame["e"].abs()).fit()
    assert_frame_equal(*(fit.linearity_test(draws=99).to_frame() for fit in (by_name, by_value)))
    both = {
        "a": by_name.recursive().pass_through(draws=0, **RATIO),
        "b": by_value.recursive()[0].pass_through(draws=0, **RATIO),
    }
    assert ew.compare(both).to_frame()["model"].nunique() == 3


def test_a_dummy_that_is_zero_in_one_regime_is_named(frame):
    exog = pd.Series(np.arange(160) < 30, frame.index, name="strike")
    with pytest.raises(errors.DataError, match="In regime 1: 'strike' never varies"):
        ew.ThresholdVAR(frame, threshold_variable="date", threshold="2005", exog=exog).fit()
    with pytest.raises(errors.DataError, match=r"No threshold on date .* 'strike' never varies"):
        ew.ThresholdVAR(frame, threshold_variable="date", exog=exog).fit()


@pytest.mark.parametrize("threshold", [None, "2005-01"])
def test_a_dummy_for_a_few_months_does_not_pull_the_threshold_to_them(threshold):
    rng, rows = np.random.default_rng(0), np.arange(160)
    index, lockdown = pd.date_range("2000", periods=160, freq="MS"), (rows >= 120) & (rows < 124)
    y = pd.Series(rng.normal(size=160) + 8 * (rows > 60) - 20 * lockdown, index, name="y")
    split = {"threshold_variable": "date", "threshold": threshold, "lags": 1}
    with pytest.warns(ew.ErptWarning, match="'lockdown' marks 4 months"):
        fit = ew.ThresholdVAR(y, **split, exog=pd.Series(lockdown, index, name="lockdown")).fit()
    assert fit.threshold == index[60]
    later = (rows > 60) & ~lockdown
    assert_allclose(fit.params.loc[1, "y"], np.polyfit(y.shift()[later], y[later], 1)[::-1])
    assert fit.linearity_test(draws=19).pvalue <= 0.05


def test_a_long_dummy_that_narrows_the_search_is_warned_of(frame):
    exog = pd.Series(abs(np.arange(160) - 80) < 15, frame.index, name="controls")
    with pytest.warns(ew.ErptWarning) as caught:
        ew.ThresholdVAR(frame, threshold_variable="date", exog=exog).fit()
    assert any("'controls' must vary within every regime" in str(x.message) for x in caught)


@pytest.mark.parametrize("threshold", [0, None])
@pytest.mark.parametrize("covariance", ["common", "switching"])
def test_a_series_that_its_regressors_fit_exactly_is_named(threshold, covariance):
    frame = support.simulate(200, 0)
    frame["echo"] = frame["cpi"].shift()
    split = {"threshold_variable": "e", "threshold": threshold, "covariance": covariance}
    with pytest.raises(ew.errors.DataError, match=r"'echo' is collinear with 'L1\.cpi'"):
        ew.ThresholdVAR(frame, lags=1, **split).fit()


def test_an_explosive_regime_is_warned_of():
    y = np.random.default_rng(0).standard_normal(200)
    for t in range(1, len(y)):
        y[t] += y[t - 1] * (0.5 if t < 150 else 1.1)
    model = ew.ThresholdVAR(y, lags=1, threshold_variable="date", threshold=149)
    with pytest.warns(ew.errors.InstabilityWarning, match="Regime 1") as caught:
        model.fit()
    assert len(caught) == 1
