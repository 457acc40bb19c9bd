"""The limits at which an outcome is censored: the same for all rows, or each row's own."""

from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import DataError, Message, OptionError, listing, quoted, remedy, warn

from .by_row import Alignment, is_by_row

Limit = float | np.ndarray
"""An absent limit is infinite."""

ABSENT = {"left": -np.inf, "right": np.inf}


def on_rows(limit: Limit, rows: Any) -> Limit:
    return limit[rows] if isinstance(limit, np.ndarray) else limit


def read_limit(side: str, value: Any, alignment: Alignment) -> float | Sample:
    if is_by_row(value):
        return alignment.numbers(side, value)
    return ABSENT[side] if value is None or value == ABSENT[side] else options.finite(side, value)


def require_ordered(left: Limit, right: Limit, calendar: Calendar) -> None:
    crossed = left >= right
    if isinstance(crossed, np.ndarray):
        if crossed.any():
            raise OptionError(
                f"left must be below right, and is not at {listing(calendar.labels(crossed))}. "
                "left=None removes it, as does -np.inf for one row."
            )
    elif crossed:
        raise OptionError(f"left ({left:g}) must be below right ({right:g}). left=None removes it.")


def snap(outcome: np.ndarray, limits: tuple[Limit, Limit], given: tuple[Any, Any]) -> None:
    """Put at a limit, in place, the values that miss it only because it or they were float32.

    The outcome's values show whether it was, since a formula will have converted it.
    """
    sides = [
        (limit, str(getattr(value, "dtype", "")).lower() in ("float32", "float[pyarrow]"))
        for limit, value in zip(limits, given, strict=True)
        if isinstance(limit, np.ndarray) or 0 < abs(limit) < np.inf
    ]
    if not sides:
        return
    with np.errstate(over="ignore"):
        single = outcome.astype(np.float32)
        was_single = np.array_equal(single, outcome, equal_nan=True)
        for limit, is_single in sides:
            if was_single or is_single:
                alike = (single == np.asarray(limit, np.float32)) & np.isfinite(single)
                outcome[alike] = on_rows(limit, alike)


def hold_within(outcome: np.ndarray, left: Limit, right: Limit, name: str) -> tuple[str, ...]:
    """Clip the outcome in place, and warn if that changes it."""
    below, above = outcome < left, outcome > right
    if not (beyond := int(np.count_nonzero(below | above))):
        return ()
    outcome[below], outcome[above] = on_rows(left, below), on_rows(right, above)
    message = (
        f"{counted(beyond, 'value')} of {name!r} lie beyond the limits, and count as censored."
    )
    return (warn(message + remedy("Check left and right.")),)


def warn_uncensored(y: np.ndarray, left: Limit, right: Limit, name: str) -> tuple[str, ...]:
    """For an outcome that is never at a limit. With no limits, that is as asked."""
    if not (np.isfinite(left).any() or np.isfinite(right).any()):
        return ()
    message = f"No value of {name!r} is at a limit, so nothing is treated as censored."
    ends = ("left", "lowest", y.min()), ("right", "highest", y.max())
    piles = [
        f" Its {word} value, {value:g}, occurs {count:,} times"
        + Message(f": if that is a limit, pass {side}={float(value)!r}.", ", and may be one.")
        for side, word, value in ends
        if (count := np.count_nonzero(y == value)) > 1
    ]
    spread = f" It runs from {y.min():g} to {y.max():g}." + remedy("Check left and right.")
    for advice in piles or [spread]:
        message += advice
    return (warn(message + remedy("If there is no limit, pass left=None.")),)


def limit_of_new_rows(side: str, name: Any, frame: pd.DataFrame) -> np.ndarray:
    """From the column named for the side, or else as the sample's limits were."""
    names = list(dict.fromkeys([side] if name is None else [side, str(name)]))
    for each in names:
        if each in frame:
            calendar = Calendar(frame.index, None, np.arange(len(frame)))
            sample = Alignment(frame.index, calendar, False).numbers(each, frame[each])
            sample.refuse(np.isnan(sample.values), "has no value for", "Fill it in.")
            return sample.values[:, 0]
    raise DataError(
        f"The {side} limit differs by row, so exog needs a column {quoted(names, last='or')} that "
        "gives it for each new row."
    )
