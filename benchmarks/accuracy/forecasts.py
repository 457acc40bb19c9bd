"""Forecast intervals, the exchange rate's part in inflation, and the back-test."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import erpt_widgets as ew
from benchmarks.economies import ECONOMIES

from .chains import Chain, MovingSum
from .experiment import Experiment, Finding, Sample, band, holds, rejections

_STUDIED = (
    "Fast",
    "Slow",
    "A commodity moves both",
    "Seasons and tax rises",
    "Drifting trend inflation",
    "Disinflation",
)


def var(sample: Sample) -> Iterator[Finding]:
    longer = replace(sample, rows=sample.rows + 12)
    chain, extra = Chain().draw(longer)[0], np.zeros((longer.rows, 3))
    extra[sample.rng.choice(longer.rows, 3, False)] = 8 * sample.rng.choice([-1, 1], (3, 3))

    def found(name: str, frame: pd.DataFrame, model: dict, **asked: object) -> Finding:
        fit, steps = ew.VAR(frame[:-12], **model).fit(), asked.pop("horizon", 12)
        result = fit.forecast(horizon=steps, accumulate=True, seed=sample.seed(), **asked)
        outcome = frame["cpi"][-12:][:steps].sum()
        return band(name, holds(result.to_frame().iloc[-1], outcome), default="draws" not in asked)

    yield found("A month ahead", chain, {}, horizon=1)
    yield found("The level in a year", chain, {})
    yield found("The same, given the rate's path", chain, {}, conditions={"e": chain["e"][-12:]})
    yield found("The same, with no draws", chain, {}, draws=0)
    yield found("With 12 lags", chain, {"lags": 12})
    yield found("With 12 lags and a Minnesota prior", chain, {"lags": 12, "prior": ew.Minnesota()})
    yield found("With too few lags", MovingSum().draw(longer), {})
    yield found("With outliers", Chain().draw(longer, extra)[0], {})


def _levels(name: str, year: int, sample: Sample, more: int = 0) -> pd.DataFrame:
    economy = replace(ECONOMIES[name], fat_tails=sample.fat)
    return economy.levels(sample.rows // year + more, year, sample.rng)


def fans(year: int, sample: Sample) -> Iterator[Finding]:
    for name in _STUDIED:
        levels = _levels(name, year, sample, 2)
        outcome = 100 * levels["cpi"].pct_change(year)[-2 * year :].to_numpy()
        table = ew.Study(levels[: -2 * year], seed=sample.seed()).forecast().to_frame()
        for years, words in (1, "a year"), (2, "two years"):
            row = years * year - 1
            yield band(f"{name}: inflation in {words}", holds(table.iloc[row], outcome[row]))


def parts(sample: Sample) -> Iterator[Finding]:
    for name in "Fast", "Slow", "Drifting trend inflation":
        levels, weights = _levels(name, 12, sample), ECONOMIES[name].weights
        study, moves = ew.Study(levels), np.diff(np.log(levels["rate"]))
        pushes = lfilter(weights, [1], np.append(moves, np.zeros(24)))
        table = study.contribution().to_frame()
        now = table.dropna().iloc[-1]
        truth = -(100 + now["inflation"]) * np.expm1(-pushes[-36:-24].sum())
        yield band(f"{name}: the rate's part in inflation", holds(now, truth))
        truth = 100 * np.expm1(pushes[-24:].sum())
        yield band(f"{name}: still to come", holds(table.iloc[-1], truth))
        path = study.scenario([3, 7, 10], quarterly=True).to_frame().query("measure == 'yoy'")
        level = lfilter(weights, [1], [3, 7, *[10] * 16])
        truth = (level[-3:] - level[3:6]).mean()
        yield band(f"{name}: a path's effect on inflation in quarter 6", holds(path.iloc[5], truth))


def backtests(year: int, sample: Sample) -> Iterator[Finding]:
    null, other = (
        ew.Study(_levels(name, year, sample)).backtest().to_frame().query("verdict != ''")
        for name in ("None", "Slow")
    )
    for true, false in zip(null.itertuples(), other.itertuples(), strict=True):
        ahead = "a year" if true.horizon == year else "a quarter"
        if true.verdict != "cannot tell":
            yield rejections(f"The {true.model}, {ahead} ahead", true.pvalue, false.pvalue)


EXPERIMENTS = (
    Experiment(
        "VAR forecasts",
        "The VAR's chain, with two lags fitted unless stated. The truth is the price that then "
        "comes. Too few lags are two for a slow moving sum. Outliers are three months of shocks of "
        "8 standard deviations.",
        var,
        (108, 336),
        1000,
        ("VARResult.forecast",),
    ),
    Experiment(
        "Study's forecast, months",
        "Six of the study's economies. The truth is the inflation on the year that then comes.",
        partial(fans, 12),
        (120, 300),
        500,
    ),
    Experiment("Study's forecast, quarters", "The same.", partial(fans, 4), (40, 100), 500),
    Experiment(
        "Study's contribution and paths",
        "Three of them, by month. The path is a depreciation of 10% over three months.",
        parts,
        (120, 300),
        500,
    ),
    Experiment(
        "Study's back-test, months",
        "No pass-through, against the slow economy's.",
        partial(backtests, 12),
        (144, 300),
        500,
        ("Study.backtest",),
    ),
    Experiment("Study's back-test, quarters", "The same.", partial(backtests, 4), (60, 100), 500),
)
