"""The simultaneous Tobit's intervals and tests."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import erpt_widgets as ew
from benchmarks.economies import fat_tailed

from .experiment import Experiment, Finding, Sample, band, holds, rejections, says

ROLES = {"censored": "I", "continuous": "dp", "censored_exog": "z1", "continuous_exog": "z2"}
NOT_NORMAL, WEAK = "errors are not normal", "instrument is weak"
EFFECT, REACTION = ("dp", "I"), ("I", "dp")


def economy(
    sample: Sample,
    reaction: float = 0.5,
    effect: float = -1.0,
    correlation: float = 0.3,
    excluded: float = 1.0,
    errors: np.ndarray | None = None,
) -> pd.DataFrame:
    """That of `SimultaneousTobit.simulate`, with the sample's errors."""
    own, u2 = (sample.errors(sample.rows, 2) if errors is None else errors).T
    z1, z2 = sample.rng.standard_normal((2, sample.rows))
    wish, market = z1 + correlation * u2 + np.sqrt(1 - correlation**2) * own, excluded * z2 + u2
    latent = (wish + reaction * market) / (1 - reaction * effect)
    columns = {"I": latent.clip(0), "dp": market + effect * latent.clip(0), "z1": z1, "z2": z2}
    return pd.DataFrame(columns | {"latent": latent, "without": market})


def fitted(frame: pd.DataFrame, **options: Any) -> Any:
    return ew.SimultaneousTobit(frame, **ROLES).fit(starts=1, **options)


def instrumented(fit: Any) -> pd.Series:
    return fit.instrumental_variables().to_frame().iloc[0]


@cache
def true_effects(fat: bool) -> dict[str, float]:
    every = economy(Sample(2 * 10**6, fat, np.random.default_rng(0)))
    treated = every[every["I"] > 0]
    return {
        "ate": -every["latent"].mean(),
        "ate_treated": -treated["I"].mean(),
        "vte_treated": treated["dp"].var() - treated["without"].var(),
    }


def intervals(sample: Sample) -> Iterator[Finding]:
    fit = fitted(frame := economy(sample))
    doubted, weak = says(fit, NOT_NORMAL), says(fit, WEAK)
    wald, iv = fit.conf_int(), instrumented(fit)
    fiml = wald.loc[EFFECT]
    yield band("Effect, in the summary's headline", holds(iv if doubted else fiml, -1), level=0.95)
    yield band("Effect by IV", holds(iv, -1), level=0.95)
    yield band("Effect by FIML", holds(fiml, -1), level=0.95, warned=doubted)
    warned = says(fit, NOT_NORMAL, "reaction, β₁, is weakly")
    yield band("Reaction by FIML", holds(wald.loc[REACTION], 0.5), level=0.95, warned=warned)
    truth, usual = true_effects(sample.fat), fit.treatment_effects()
    for name, row, table, warned in (
        ("ATE over all periods", "ate", usual, doubted),
        ("ATE₁, when the bank intervenes", "ate_treated", usual, weak),
        ("VTE₁, on the variance", "vte_treated", usual, doubted),
        ("ATE₁, HAC", "ate_treated", fit.treatment_effects(cov_type="hac"), weak),
        ("ATE₁, always by FIML", "ate_treated", fit.treatment_effects(estimator="fiml"), doubted),
    ):
        covers = holds(table.loc[row], truth[row])
        yield band(name, covers, level=0.95, warned=warned, default=table is usual)
    end = fit.counterfactual(draws=200, seed=sample.seed()).to_frame().iloc[-1]
    yield band("Counterfactual path, at its end", holds(end, frame["without"].sum()), warned=weak)


def profiles(sample: Sample) -> Iterator[Finding]:
    fit = fitted(economy(sample), cov_type="sandwich")
    found, doubted = fit.profile().intervals, says(fit, NOT_NORMAL)
    for name, truth in ("effect", -1), ("reaction", 0.5):
        covers = holds(found.loc[name], truth)
        yield band(f"{name.capitalize()}, profile interval", covers, level=0.95, warned=doubted)
    covers = holds(fit.conf_int().loc[EFFECT], -1)
    yield band("Effect by FIML, sandwich errors", covers, level=0.95, warned=doubted, default=False)


def no_effect(true: Any, false: Any) -> Iterator[Finding]:
    fits = true, false
    fiml, iv = [x.pvalues[EFFECT] for x in fits], [instrumented(x)["pvalue"] for x in fits]
    led = [iv[k] if says(fit, NOT_NORMAL) else fiml[k] for k, fit in enumerate(fits)]
    warned = says(true, "effect, β₂, is weakly") and not says(true, NOT_NORMAL)
    yield rejections("No effect, in the summary's headline", *led, warned=warned)
    yield rejections("No effect, by IV", *iv)
    yield rejections("No effect, by FIML", *fiml, warned=warned or says(true, NOT_NORMAL))


def tests(sample: Sample) -> Iterator[Finding]:
    idle, same, active, deaf, unidentified = (
        fitted(economy(sample, *process))
        for process in ((0.5, 0, 0), (0.5, 0, 0), (0.5, -0.4, 0.3), (0, -1, 0), (0.5, -1, 0.3, 0))
    )
    yield from no_effect(idle, active)
    for name, row, true in ("reaction", "I", idle), ("market", "dp", deaf):
        pvalues = (fit.endogeneity_tests().loc[row, "pvalue"] for fit in (true, active))
        yield rejections(f"Endogeneity in the {name}", *pvalues, warned=says(true, NOT_NORMAL))
    true, false = unidentified.exclusion_test(), active.exclusion_test()
    yield rejections("Exclusion test", true.pvalue, false.pvalue, warned=says(true, NOT_NORMAL))
    for method, name in ("lr", "likelihood ratio"), ("wald", "Wald"):
        true, false = (idle.structural_change(x, method=method) for x in (same, active))
        about = {"warned": says(true, NOT_NORMAL), "default": method == "lr"}
        yield rejections(f"Structural change, {name}", true.pvalue, false.pvalue, **about)
    true, false = (idle.compare_samples(x) for x in (same, active))
    weak = says(true, WEAK)
    yield rejections("Two samples compared", _pvalue(true), _pvalue(false), warned=weak)
    covers = holds(true.to_frame().iloc[0], 0)
    yield band("Effect in one of two samples", covers, level=0.95, warned=weak)


def _pvalue(comparison: Any) -> float:
    """As its headline states it. One that states none rejects nothing."""
    found = re.search(r"p = (\d\.\d+)", comparison.summary().reading)
    return float(found[1]) if found else 1.0


def normality(sample: Sample) -> Iterator[Finding]:
    def pvalues(bank: np.ndarray, market: np.ndarray) -> pd.Series:
        frame = economy(sample, errors=np.column_stack([bank, market]))
        return fitted(frame).normality_tests()["pvalue"]

    fat = fat_tailed(sample.rng, sample.rows, 1)[0]
    first, second = sample.rng.standard_normal((2, sample.rows))
    plain, odd_bank, odd_market = pvalues(first, second), pvalues(fat, second), pvalues(first, fat)
    true = odd_bank if sample.fat else plain
    yield rejections("The market's errors are normal", true["dp"], odd_market["dp"])
    yield rejections("The bank's errors are normal", plain["I"], odd_bank["I"])


def daily_fit(sample: Sample, effect: float) -> Any:
    days = sample.rows + 30
    sold, level = np.zeros(days + 1), np.zeros(days + 7)
    for t, (own, news) in enumerate(sample.errors(days, 2) * [0.5, 0.6]):
        past = 0.1 * (level[t + 6] - level[t + 5]) + 0.05 * (level[t + 4] - level[t])
        wish = -0.25 + 0.4 * sold[t] + past + 0.3 * news + own
        sold[t + 1] = max(wish / (1 - 0.3 * effect), 0)
        level[t + 7] = level[t + 6] + news + effect * sold[t + 1]
    columns = {"sold": sold[1:], "rate": np.exp(-level[7:] / 100)}
    frame = pd.DataFrame(columns, pd.bdate_range("2000", periods=days))
    return ew.SimultaneousTobit.from_daily(frame, intervention="sold", exchange_rate="rate").fit()


def daily(sample: Sample) -> Iterator[Finding]:
    idle, active = daily_fit(sample, 0), daily_fit(sample, -1.5)
    yield from no_effect(idle, active)
    yield band("Effect by IV", holds(instrumented(active), -1.5), level=0.95)


def _offers(*methods: str) -> tuple[str, ...]:
    return tuple(f"SimultaneousTobitResult.{method}" for method in methods)


EXPERIMENTS = (
    Experiment(
        "Simultaneous Tobit: intervals",
        "The economy of `SimultaneousTobit.simulate`: a reaction of 0.5, an effect of −1, errors "
        "correlated at 0.3, and a strong regressor of its own in each equation. The headline is "
        "FIML's unless normality is rejected, and then IV's. One peak is the rule here, so fits "
        "have one start, and the counterfactual has 200 draws.",
        intervals,
        (200, 1000),
        1000,
        (
            "ModelResult.conf_int",
            *_offers("instrumental_variables", "treatment_effects", "counterfactual"),
            *_offers("compare_estimators"),
        ),
    ),
    Experiment(
        "Simultaneous Tobit: profile intervals",
        "The same economy and single start. Every row is FIML's, and so needs normal errors.",
        profiles,
        (200, 1000),
        300,
        _offers("profile"),
    ),
    Experiment(
        "Simultaneous Tobit: tests",
        "The same economy, with no effect and uncorrelated errors. For endogeneity in the market "
        "it has no reaction instead, and for the exclusion test an idle regressor. Power is "
        "against an effect of −0.4 with a correlation of 0.3. Two samples have T periods each.",
        tests,
        (200, 1000),
        400,
        _offers("endogeneity_tests", "exclusion_test", "structural_change", "compare_samples"),
    ),
    Experiment(
        "Simultaneous Tobit: normality",
        "The same economy. Power is against fat-tailed errors in the tested equation alone. In the "
        "fat columns, the market's test has its size measured with the bank's errors fat. The "
        "bank's test is of the reduced form, which has both errors, so both stay normal for it.",
        normality,
        (200, 1000),
        500,
        _offers("normality_tests"),
    ),
    Experiment(
        "Simultaneous Tobit: daily data, a weak instrument",
        "Daily changes are unpredictable, with a standard deviation of 0.6%. The bank acts on "
        "about two days in five, in runs, and leans against today's change and, a little, last "
        "week's. The fit is `from_daily` as it comes. The effect is zero, or −1.5 for power and "
        "for the interval.",
        daily,
        (250, 1000),
        300,
        _offers("instrumental_variables"),
    ),
)
