"""The simultaneous Tobit where its assumptions fail: other errors, several peaks, and the edge."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.sandbox.regression.gmm import IV2SLS

import erpt_widgets as ew
from erpt_widgets.errors import (
    EstimationError,
    OptionError,
    WeakIdentificationWarning,
    collect_warnings,
)
from erpt_widgets.models.censored.simultaneous import treatment_effects as statistics
from tests import support
from tests.models.censored.test_simultaneous import ROLES, rows_llf


def economy(rows, seed=0, *, fat=(), effect=0.0, reaction=0.5, own=1.0, excluded=1.0):
    """`own` is z1's weight in the reaction, and so the instrument's strength."""
    rng = np.random.default_rng(seed)
    z1, z2 = rng.standard_normal((2, rows))
    u1, u2 = (
        rng.standard_t(3, rows) / np.sqrt(3) if name in fat else rng.standard_normal(rows)
        for name in ("I", "dp")
    )
    without = excluded * z2 + u2
    latent = (own * z1 + u1 + reaction * without - 0.5) / (1 - reaction * effect)
    columns = {"I": latent.clip(0), "dp": without + effect * latent.clip(0), "z1": z1, "z2": z2}
    return pd.DataFrame(columns | {"without": without, "latent": latent})


def quietly(frame, starts=None, **roles):
    with collect_warnings():
        model = ew.SimultaneousTobit(frame, **ROLES | roles)
        return model.fit(starts=starts) if starts else model.fit()


def instrumented(fit, **options):
    with collect_warnings():
        return fit.instrumental_variables(**options).to_frame().loc["effect"]


def test_iv_equals_ivreg_in_r_with_a_tobits_mean_as_the_instrument():
    case, data = support.reference("peers/tobit/simultaneous")
    roles = {"censored": "y1", "continuous": "y2", "continuous_exog": ["z2", "z3"]}
    found, expected = instrumented(quietly(data, **roles)), case["results"]["instrumented"]
    assert_allclose(found[list(expected)], list(expected.values()), rtol=1e-6)


def test_in_a_long_sample_the_interval_is_two_stage_least_squares_own():
    frame = economy(20_000, effect=-1)
    mean = ew.Tobit(frame["I"], frame[["z1", "z2"]]).fit().fittedvalues
    x = sm.add_constant(frame[["I", "z2"]])
    peer = IV2SLS(frame["dp"], x, x.assign(I=mean)).fit()
    found = instrumented(quietly(frame, 1), level=0.8)
    ends = peer.conf_int(0.2).loc["I"]
    assert_allclose(found[["lower", "upper"]], ends, atol=0.1 * peer.bse["I"])


def test_an_effect_at_an_end_of_the_interval_has_the_intervals_pvalue():
    frame = economy(300, fat=["dp"], effect=-1, own=0.5)
    for end in instrumented(quietly(frame), level=0.9)[["lower", "upper"]]:
        shifted = frame.assign(dp=frame["dp"] - end * frame["I"])
        assert instrumented(quietly(shifted))["pvalue"] == pytest.approx(0.1)


def test_useless_instruments_do_not_find_an_effect():
    """The instrument is fitted to the shocks alone, which fools a plain Anderson-Rubin test."""
    rng, names, rejected = np.random.default_rng(0), ["z1", "a", "b", "c", "d", "e"], 0
    for seed in range(60):
        frame = economy(200, seed, own=0, reaction=2, excluded=0)
        frame[names] = rng.standard_normal((200, 6))
        fit = quietly(frame, 1, censored_exog=names, triangular=True)
        rejected += instrumented(fit)["pvalue"] < 0.05
    assert rejected <= stats.binom.ppf(0.99, 60, 0.05)


def test_the_normality_tests_are_jarque_beras_and_the_tobits():
    fit = quietly(frame := economy(300))
    tests, b = fit.normality_tests(), fit.params["dp"]
    peer = stats.jarque_bera(frame["dp"] - b["I"] * frame["I"] - b["z2"] * frame["z2"])
    assert_allclose(tests.loc["dp", ["statistic", "pvalue"]], peer, rtol=1e-6)
    tobit = ew.Tobit(frame["I"], frame[["z1", "z2"]]).fit().specification_tests()
    assert tests.loc["I", "pvalue"] == pytest.approx(tobit.loc["normality", "pvalue"])


@pytest.mark.parametrize(("fat", "who"), [("I", "bank"), ("dp", "market")])
def test_fat_tails_in_either_equation_fool_fiml_and_not_the_headline(fat, who):
    model = ew.SimultaneousTobit(economy(20_000, fat=[fat], own=0.5), **ROLES)
    with pytest.warns(ew.ErptWarning, match=f"not normal.*0.000 for the {who}"):
        fit = model.fit(starts=1)
    found = instrumented(fit)
    assert abs(fit.tvalues["dp", "I"]) > 3 > abs(found["estimate"]) / found["se"]
    for result in fit, fit.compare_estimators():
        assert "By instrumental variables" in result.summary().reading
        assert f"{fit.effect:.3f}" not in result.summary().reading
    for result in fit.profile(), fit.counterfactual(draws=0), fit.exclusion_test():
        assert "not normal" in result.warnings[0]


def test_with_fat_tails_the_effects_and_the_path_recover_the_truth_by_iv():
    fit = quietly(frame := economy(20_000, fat=["I", "dp"], effect=-0.5, own=0.5), 1)
    treated = frame[frame["I"] > 0]
    truth = [(treated["dp"] - treated["without"]).mean(), treated["without"].mean()]
    table = fit.treatment_effects().loc[["ate_treated", "mean_without"]]
    assert (abs(table["estimate"] - truth) < 3 * table["se"]).all()
    end = fit.counterfactual(draws=200, level=0.99).to_frame().iloc[-1]
    assert end["lower"] < frame["without"].sum() < end["upper"]
    for estimator, effect in ("auto", instrumented(fit)["estimate"]), ("fiml", fit.effect):
        found = fit.treatment_effects(estimator=estimator).loc["ate_treated", "estimate"]
        assert found == pytest.approx(effect * treated["I"].mean())
        end = fit.counterfactual(draws=0, estimator=estimator).to_frame().iloc[-1]
        assert end["actual"] - end["estimate"] == pytest.approx(effect * frame["I"].sum())
    with pytest.raises(OptionError, match="estimator"):
        fit.treatment_effects(estimator="ols")


def test_ivs_treatment_effects_have_the_influence_of_dropping_a_row():
    def every(frame):
        fit = quietly(frame, 1)
        effects = statistics.treatment_effects(fit._fit, fit._evidence.market("iv"))
        return map(np.array, zip(*effects.values(), strict=True))

    values, influence = every(frame := economy(5000, effect=-1))
    assert values[0] == pytest.approx(-frame["latent"].mean(), abs=0.04)
    for row in range(4):
        shorter, _ = every(frame.drop(row).reset_index(drop=True))
        assert_allclose(values - shorter, influence[:, row], rtol=0.03, atol=2e-5)


def test_a_change_of_volatility_is_no_change_of_effect():
    first, calm, other = (
        economy(3000, seed, fat=["dp"], effect=effect)
        for seed, effect in enumerate((-0.5, -0.5, -1))
    )
    calm["dp"] += (calm["z2"] - calm["without"]) / 2
    first, calm, other = map(quietly, (first, calm, other))
    assert "Use compare_samples" in first.structural_change(calm).warnings[0]
    assert "same effect. Not rejected" in first.compare_samples(calm).summary().reading
    assert "same effect. Rejected" in first.compare_samples(other).summary().reading
    assert "cannot be trusted" in first.compare_samples(other, estimator="fiml").summary().reading


def test_with_fat_tails_and_no_strong_instrument_no_headline_gives_an_effect():
    model = ew.SimultaneousTobit(economy(1000, fat=["dp"], own=0, excluded=0.1), **ROLES)
    with pytest.warns(WeakIdentificationWarning):
        fit = model.fit()
    assert "cannot tell" in fit.summary().reading
    assert "cannot be trusted" in fit.counterfactual(draws=0).summary().reading
    assert "cannot be trusted" in fit.profile().summary().reading
    slopes = fit.compare_estimators()
    assert slopes.to_frame().iloc[-1][["lower", "upper"]].tolist() == [-np.inf, np.inf]
    with pytest.warns(WeakIdentificationWarning, match="instrument is weak"):
        found = fit.instrumental_variables()
    with pytest.warns(WeakIdentificationWarning, match="instrument is weak"):
        fit.treatment_effects(estimator="iv")
    with pytest.warns(WeakIdentificationWarning, match="not normal"):
        fit.treatment_effects()
    assert [len(x.plot().axes) for x in (found, slopes)] == [1, 2]


def test_with_no_regressors_there_is_no_instrument_and_the_fit_stands():
    fit = quietly(economy(2000, fat=["dp"]), censored_exog=(), continuous_exog=(), triangular=True)
    assert "no instrument" in fit.warnings[0]
    assert "cannot tell" in fit.compare_estimators().summary().reading
    with pytest.raises(EstimationError, match="censored_exog"):
        fit.instrumental_variables()


def test_iv_ignores_units_repeated_columns_and_one_that_separates_the_idle_rows():
    frame = economy(300, effect=-1)
    plain = instrumented(quietly(frame))
    scaled = instrumented(quietly(frame * [1e7, 1e-3, 1e4, 1e-5, 1, 1]))
    assert_allclose(scaled, plain * [1e-10, 1e-10, 1, 1e-10, 1e-10, 1], rtol=1e-6)
    twice = quietly(frame.assign(copy=frame["z2"]), censored_exog=["z1", "copy"], triangular=True)
    assert_allclose(instrumented(twice), plain, rtol=1e-6)
    frame["holiday"] = 1.0 * (frame["I"] == 0) * (frame.index % 30 == 0)
    found = instrumented(quietly(frame, continuous_exog=["z2", "holiday"]))
    assert abs(found["estimate"] - plain["estimate"]) < plain["se"] / 2


def test_the_search_finds_peaks_that_three_starts_miss():
    missed = 0
    for seed in range(12):
        frame = economy(60, seed, fat=["I", "dp"], reaction=1, own=0.2, excluded=0)
        fit, three = quietly(frame), quietly(frame, 3)
        assert fit.llf == pytest.approx(rows_llf(fit.params.to_numpy(), frame).sum(), abs=1e-3)
        assert fit.llf > quietly(frame, 13).llf - 1e-3
        missed += fit.llf > three.llf + 0.01
    assert missed  # so starts=3, when it is given, still means three


def test_a_fit_at_the_edge_of_coherence_says_so_and_the_remedy_works():
    frame = economy(2000, reaction=1, effect=0.95, excluded=2)
    with pytest.warns(WeakIdentificationWarning, match="edge of coherence.*triangular=True"):
        assert ew.SimultaneousTobit(frame, **ROLES).fit().coherence < 0.1
    assert "edge" not in "".join(quietly(frame, triangular=True).warnings)


@pytest.mark.parametrize("seed", [43, 124, 134, 154])
def test_a_search_that_stops_off_a_peak_leaves_no_negative_variance(seed):
    """The bank follows a rule almost exactly. These samples once raised LinAlgError."""
    rng = np.random.default_rng(seed)
    (z1, z2), (own, dp) = rng.standard_normal((2, 40)), rng.standard_t(3, (2, 40))
    fit = quietly(
        pd.DataFrame({"I": (dp - 0.5 + 0.01 * own).clip(0), "dp": dp, "z1": z1, "z2": z2}), 1
    )
    assert fit.warnings
    assert (fit.bse > 0).all()
    assert np.isfinite(fit.exclusion_test().statistic)
    assert np.isfinite(fit.counterfactual(draws=5).to_frame()).all(axis=None)
