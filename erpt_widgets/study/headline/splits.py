"""Pass-through on two sides of a split: by the direction of the move, or by date.

Each test asks whether the whole path of pass-through is scaled up or down on one side. That takes
one coefficient, and so has far more power than a test of every lag.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from erpt_widgets.errors import DataError
from erpt_widgets.inference.intervals import Interval

from .regression import COARSE, Fit
from .score_tests import ScoreTests

SIZE = 0.05
_TRIM = 0.15  # the least share of the sample on either side of a change
_LEAST_SIDE = 0.02  # the least share of the rate's variation on either side of a split
_MOST_DATES = 120
_MATTERS = 0.1  # a difference that matters, however small the pass-through
_DATE_CUT_OFF = 7.35  # 95%, for the likelihood ratio of a threshold: Hansen (2000, Econometrica)


@dataclass(frozen=True, eq=False)
class Verdict:
    """`values` has the pass-through after `horizon` periods on each of the two `sides`."""

    question: str
    price: str
    verdict: Literal["yes", "no evidence", "cannot tell"] = "cannot tell"
    pvalue: float = np.nan
    sides: tuple[str, ...] = ()
    horizon: int = 0
    values: Interval | None = None
    between: tuple[str, ...] = ()  # the earliest and the latest likely date of a change
    obstacle: str = ""


@dataclass(frozen=True, eq=False)
class _Split:
    """`columns` are the regressors that give the second side coefficients of its own."""

    pvalue: float
    columns: np.ndarray
    sides: tuple[str, str]
    between: tuple[str, ...] = ()


class _NoTestError(DataError):
    """Why a question cannot be put to these data."""


def verdicts_of(fit: Fit, level: float, seed: int) -> list[Verdict]:
    """Where one effect is found, the other is tested again with it allowed for."""
    price, tests = fit.equation.names[1], ScoreTests(fit, seed)
    asks: dict[str, Callable[[ScoreTests, Fit], _Split]]
    asks = {"asymmetry": _by_sign, "change": _by_date}
    splits, verdicts = dict[str, _Split](), dict[str, Verdict]()
    for question, ask in asks.items():
        try:
            if fit.df < len(COARSE[fit.equation.year]) + 10:
                raise _NoTestError("the sample is too short")
            if fit.own_lags.sum() > 1.05:
                raise _NoTestError("inflation is explosive in this sample")
            splits[question] = ask(tests, fit)
        except _NoTestError as error:
            verdicts[question] = Verdict(question, price, obstacle=str(error))
    for question, split in splits.items():
        for name, other in splits.items():
            if name != question and other.pvalue <= SIZE:
                with suppress(DataError):
                    split = asks[question](ScoreTests(fit.plus(other.columns), seed), fit)
        try:
            verdicts[question] = _judged(Verdict(question, price), split, fit, level)
        except DataError:
            verdicts[question] = Verdict(question, price, obstacle="the rate moves too seldom")
    return [verdicts[question] for question in asks]


def _by_sign(tests: ScoreTests, pooled: Fit) -> _Split:
    equation = tests.fit.equation
    rate = equation.changes[:, 0]
    for way, moves in ("rose", rate.clip(None, 0)), ("fell", rate.clip(0)):
        if np.count_nonzero(moves) < 6 or moves @ moves < _LEAST_SIDE * (rate @ rate):
            raise _NoTestError(f"the currency {way} too seldom or too little")
    falls = rate.clip(0) - rate.clip(0).mean()
    pvalue = tests.pvalue(_effect_of(falls, pooled)[:, None])
    columns = equation.lagged(falls, COARSE[equation.year])
    return _Split(pvalue, columns, ("for appreciations", "for depreciations"))


def _by_date(tests: ScoreTests, pooled: Fit) -> _Split:
    fit, equation = tests.fit, tests.fit.equation
    rate, rows = equation.changes[:, 0] - equation.changes[:, 0].mean(), len(equation.rows)
    moved = (rate - np.median(rate))[equation.rows] ** 2
    before = moved.cumsum() / moved.sum()
    edge = max(int(_TRIM * rows), equation.year + 4)
    starts = np.arange(edge, rows - edge + 1)
    starts = starts[np.abs(before[starts - 1] - 0.5) < 0.5 - _LEAST_SIDE]
    if not len(starts):
        raise _NoTestError("the sample is too short, or the rate moved in one part of it only")
    step = -(-len(starts) // _MOST_DATES)
    starts = starts[::step]
    # Mean inflation and the weight of foreign prices may shift too. Neither is pass-through.
    others = np.column_stack([np.ones(rows), *fit.foreign_effects()])
    later = 1.0 * (np.arange(rows)[:, None] >= starts)
    added = [later * x[:, None] for x in (_effect_of(rate, pooled), *others.T)]
    pvalue, gains = tests.pvalue(*added), tests.gains(*added)
    best, resid = int(gains.argmax()), fit.estimates.resid
    if pvalue > SIZE:  # the best date would show a gap that is only luck
        best = int(np.abs(starts - rows / 2).argmin())
    variance = (resid @ resid - gains[best]) / (fit.df - 1 - others.shape[1])
    likely = starts[gains >= gains[best] - _DATE_CUT_OFF * variance]
    places = np.clip([starts[best], likely[0] - step + 1, likely[-1] + step - 1], 0, rows - 1)
    date, *between = (equation.calendar.label(row) for row in equation.rows[places])
    shifting = np.column_stack([others, equation.lagged(rate, COARSE[equation.year])])
    sides = (f"before {date}", f"from {date}")
    return _Split(pvalue, shifting * later[:, [best]], sides, tuple(between))


def _effect_of(moves: np.ndarray, fit: Fit) -> np.ndarray:
    """On inflation, along the path of a fit with no split. Blocks average out its noise."""
    equation = fit.equation
    second_year = tuple(x for x in equation.form.rate if x.start >= equation.year)
    blocks = COARSE[equation.year] + second_year
    return np.asarray(equation.lagged(moves, blocks) @ [fit.rate_lags[x].mean() for x in blocks])


def _judged(asked: Verdict, split: _Split, fit: Fit, level: float) -> Verdict:
    """'No evidence' is kept for data in which pass-through could not double or vanish unseen."""
    wider, year = fit.plus(split.columns), fit.equation.year
    blocks = COARSE[year]
    first, second = (wider.effect(np.ones(year), extra) for extra in ((), blocks))
    gap = wider.interval(second[0] - first[0], second[1] - first[1], 1 - SIZE)
    ends = np.array([block.stop - 1 for block in blocks])
    margins, at = (gap.upper - gap.estimate)[ends], year - 1
    asked = replace(asked, pvalue=split.pvalue, sides=split.sides)
    if split.pvalue <= SIZE:  # quoted after a year, unless the gap is clear only sooner
        clear = np.abs(gap.estimate[ends]) / margins
        at = int(ends[clear > 1][-1] if clear.max() > 1 else ends[clear.argmax()])
        asked = replace(asked, verdict="yes", between=split.between)
    else:
        pooled = np.abs(fit.first_year[0][ends])
        if (margins < pooled).any() or margins[-1] < _MATTERS:
            asked = replace(asked, verdict="no evidence")
    values = [wider.interval(*side, level)[at : at + 1] for side in (first, second)]
    return replace(asked, horizon=at + 1, values=Interval.joined(values))
