"""Variables that do not move in a regime, as an exchange rate does not under a peg."""

from typing import NamedTuple

import numpy as np

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import Message, WeakIdentificationWarning, listing, remedy, warn
from erpt_widgets.models.var.reduced_form.design import Design

# Of the variable's standard deviation over the whole sample. The second is three times the spread
# at which EM stops a regime from narrowing further.
_ROUNDING, _NEARLY = 1e-8, 0.03
_SLIGHT = 0.15  # of its median deviation in the other regimes, which no crisis can inflate
_LEAST_ROWS = 6
WHERE_IT_MOVES = remedy(
    "Fit the periods in which it moves.", "set {sample} to the periods in which it moves"
)


class ConstantVariable(NamedTuple):
    """`words` is a clause that names the variable, the regime and the dates."""

    regime: int
    name: str
    dates: str
    words: str


def constant_variables(
    design: Design, regimes: np.ndarray, *, collapsed: bool = False
) -> tuple[ConstantVariable, ...]:
    """Those that keep one value in a regime, in all but too few periods to estimate it from.

    A fit that `collapsed` was stopped while it was still sorting the periods, so there it is enough
    that most of them are near one value.
    """
    found, tolerance = [], design.outcomes.std(axis=0) * (_NEARLY if collapsed else _ROUNDING)
    needed = 2 * len(design.regressor_names) + len(design.names)
    for regime in np.flatnonzero(np.bincount(regimes) >= _LEAST_ROWS).tolist():
        inside = regimes == regime
        rows, gaps = inside.sum(), np.abs(design.outcomes - np.median(design.outcomes[inside], 0))
        few = rows // 4 if collapsed else min(needed, rows // 10)
        for name, near in zip(design.names, (gaps <= tolerance).T, strict=True):
            still = near & inside
            if (moves := rows - still.sum()) <= few:
                run = np.cumsum(~near)  # an unfinished sorting can miss the ends of a peg
                whole = near & np.isin(run, run[still])
                dates = _spans(design.calendar, whole if collapsed else still)
                but = f" in all but {moves} of its {rows} {design.calendar.noun}s" * bool(moves)
                how = "constant, or nearly so," if collapsed else "constant"
                words = f"{name!r} is {how}" + _in(regime) + f"{but} ({dates})"
                found.append(ConstantVariable(regime, name, dates, words))
    return tuple(found)


def nearly_constant(design: Design, regimes: np.ndarray) -> tuple[ConstantVariable, ...]:
    """Those that barely move in nine tenths of a regime, as a rate does in a narrow band.

    Low inflation after high can look the same, so this is reason only to refuse a ratio to them.
    """
    found = []
    for regime in np.flatnonzero(np.bincount(regimes) >= _LEAST_ROWS).tolist():
        if (inside := regimes == regime).all():
            continue
        here, elsewhere = (
            np.abs(x - np.median(x, axis=0))
            for x in (design.outcomes[inside], design.outcomes[~inside])
        )
        slight = np.quantile(here, 0.9, axis=0) < _SLIGHT * np.median(elsewhere, axis=0)
        for name in np.array(design.names)[slight].tolist():
            dates = _spans(design.calendar, inside)
            words = f"{name!r} is nearly constant" + _in(regime) + f" ({dates})"
            found.append(ConstantVariable(regime, name, dates, words))
    return tuple(found)


def constant_warnings(found: tuple[ConstantVariable, ...]) -> tuple[str, ...]:
    ending = ". That regime says nothing of its effects." + WHERE_IT_MOVES
    return tuple(warn(each.words + ending, WeakIdentificationWarning) for each in found)


def _in(regime: int) -> Message:
    """The dates that follow say which regime it is."""
    return Message(f" in regime {regime}", " in one regime")


def _spans(calendar: Calendar, chosen: np.ndarray) -> str:
    return listing((x.span if len(x) > 1 else x.label(0) for x in calendar.runs(chosen)), most=4)
