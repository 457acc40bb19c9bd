"""Whether intervention worked, by the event study and the simultaneous model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.study.intervention import finding
from erpt_widgets.study.intervention.episodes import EventStudy
from erpt_widgets.study.intervention.operation import OperationEffect
from erpt_widgets.study.intervention.record import Record

from .experiment import Experiment, Finding, Sample, band, holds, rejections


@dataclass(frozen=True)
class Bank:
    """It buys foreign currency as its own rises, and sells as it falls, in runs.

    Moves are in standard deviations of the news. A unit bought weakens the currency by `at_once`
    within the period. An episode's first operation adds `later` in all, spread over the next
    `window` periods, in which the news is `calm` times its usual size.
    """

    frequency: str = "B"
    volatility: float = 0.6  # of the news, in percent
    window: int = 10
    threshold: float = 2.9
    sells: bool = True
    at_once: float = 0
    later: float = 0
    calm: float = 1

    def history(self, sample: Sample) -> tuple[np.ndarray, np.ndarray]:
        """Net purchases, and the percent depreciation."""
        own = sample.rng.standard_normal(sample.rows).tolist()
        news = sample.errors(sample.rows, 1)[:, 0].tolist()
        bought, moves, trend, rested, left, side = [0.0], [], 0.0, 0, 0, 0.0
        for shock, whim in zip(news, own, strict=True):
            move = shock * self.calm + side * self.later / self.window if left else shock
            run = 2.2 * ((bought[-1] > 0) - (bought[-1] < 0))
            wish = whim + run - 0.5 * move - 0.3 * trend
            excess = max(wish - self.threshold, 0) + self.sells * min(wish + self.threshold, 0)
            bought.append(excess / (1 + 0.5 * self.at_once))
            moves.append(move + self.at_once * bought[-1])
            left, trend = max(left - 1, 0), 0.8 * trend + moves[-1]
            if excess and rested >= self.window:
                left, side = self.window, 1 if excess > 0 else -1
            rested = 0 if excess else rested + 1
        return np.array(bought[1:]), self.volatility * np.array(moves)


_LATER = 0.6  # an episode's effect, in standard deviations of the move over its window
DAILY, MONTHLY = Bank(), Bank("MS", 2.5, 3, 2.4)


@cache
def _calendar(rows: int, frequency: str) -> Calendar:
    return Calendar.of(pd.date_range("1980", periods=rows, freq=frequency))


def _record(bank: Bank, bought: np.ndarray, moves: np.ndarray) -> Record:
    """As a study would read it from a file, which takes longer than the estimates."""
    calendar = _calendar(len(moves), bank.frequency)
    levels = pd.DataFrame({"bought": bought, "rate": np.exp(moves.cumsum() / 100)}, calendar.index)
    return Record(levels, calendar, bought, np.append(np.nan, moves[1:]), 0, None)


def _claim(found: finding.Finding) -> float:
    """The p-value, where a verdict rests on it."""
    return found.pvalue if found.verdict in ("yes", "opposite") else 1.0


def _band(
    name: str, found: finding.Finding, truth: float, *, warned: bool = False
) -> Iterator[Finding]:
    if not np.isnan(found.lower):
        yield band(name, holds(vars(found), truth), warned=warned)


def events(idle: Bank, sample: Sample) -> Iterator[Finding]:
    banks = idle, replace(idle, later=_LATER * idle.window**0.5), replace(idle, calm=0.75)
    none, moved, calmed = (EventStudy.of(_record(x, *x.history(sample)), 0.9) for x in banks)
    move = idle.volatility * banks[1].later * moved.window / idle.window
    for name, true, false, truth in (
        ("move afterwards", none.findings[1], moved.findings[1], move),
        ("change in volatility", none.findings[2], calmed.findings[2], -25),
    ):
        yield rejections(f"No {name}", _claim(true), _claim(false))
        yield from _band(name.capitalize(), false, truth)


def averaged(sample: Sample) -> Iterator[Finding]:
    def later(bank: Bank) -> finding.Finding:
        bought, moves = bank.history(sample)
        # Between two closes a random walk's mean is their midpoint, with a variance of 1/12.
        noise = sample.rng.normal(0, bank.volatility / 12**0.5, sample.rows)
        means = moves.cumsum() - moves / 2 + noise
        record = replace(_record(bank, bought, np.diff(means, prepend=0)), closes=False)
        return EventStudy.of(record, 0.9).findings[1]

    true, false = later(MONTHLY), later(replace(MONTHLY, later=_LATER * MONTHLY.window**0.5))
    # The study warns of averaging wherever it has an estimate from such a rate.
    yield rejections("No move afterwards", _claim(true), _claim(false), warned=true.pvalue >= 0)
    yield from _band("Move afterwards, when there is none", true, 0, warned=True)


def operation(idle: Bank, sample: Sample) -> Iterator[Finding]:
    active = replace(idle, at_once=1)
    none, some = (
        OperationEffect.of(_record(x, *x.history(sample)), "depreciation", 0.9)
        for x in (idle, active)
    )
    yield rejections("No effect", _claim(none.finding), _claim(some.finding))
    yield from _band(
        "Effect", some.finding, active.volatility * some.typical, warned=bool(some.doubts)
    )


EXPERIMENTS = (
    Experiment(
        "Study's event study, days",
        "The rate is a random walk with daily news of 0.6%. The bank buys and sells in runs, "
        "against today's move and the past week's, and starts an episode every 70 days or so. "
        "For power and for the bands, an episode moves the rate by 1.1% over the next ten days, "
        "or cuts the news by a quarter. 'Cannot tell' counts as no rejection.",
        partial(events, DAILY),
        (750, 2500),
        400,
    ),
    Experiment(
        "Study's event study, months",
        "The same, with closing rates, news of 2.5% and an episode every two years or so, which "
        "moves the rate by 2.6% over three months. Ten years often hold too few episodes.",
        partial(events, MONTHLY),
        (120, 300),
        400,
    ),
    Experiment(
        "Study's event study, monthly means",
        "The same, but the study sees only each month's mean rate, and the bank its close.",
        averaged,
        (120, 300),
        400,
    ),
    Experiment(
        "Study's typical operation, days",
        "The same daily market, with a bank that only buys, and more often. For power and for the "
        "band, a typical operation moves the rate at once by about 0.3%. A band is counted where "
        "it is bounded.",
        partial(operation, replace(DAILY, threshold=1.8, sells=False)),
        (500, 1500),
        100,
    ),
    Experiment(
        "Study's typical operation, months",
        "The same bank in the monthly market, but it also sells, which the model leaves out.",
        partial(operation, replace(MONTHLY, threshold=1.8)),
        (120, 300),
        100,
    ),
)
