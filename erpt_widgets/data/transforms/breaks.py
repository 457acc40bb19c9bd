"""Jumps that look like a new unit or base, and rates that hardly move."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from erpt_widgets.data.calendar import Calendar

LEAST_MOVEMENT = 0.2
"""The standard deviation of a month's percent change below which a rate counts as pegged."""
_REMEDY = (
    "Pass-through cannot be measured without changes in the rate. Use an effective exchange rate, "
    "or a sample in which the currency floats."
)


def usual_changes(changes: np.ndarray) -> np.ndarray:
    """The median of each change and its neighbours, which follows a hyperinflation in and out."""
    mirrored = np.concatenate([changes[3:0:-1], changes, changes[-2:-5:-1]])
    return np.sort(sliding_window_view(mirrored, 7))[:, 3]


def jumps(changes: np.ndarray, least: float = 15) -> np.ndarray:
    """Which of these 100 × log differences stand far apart from their neighbours."""
    if len(changes) < 4:
        return np.zeros(len(changes), bool)
    gaps = np.abs(changes - usual_changes(changes))
    return gaps > min(max(10 * np.sort(gaps)[int(0.95 * (len(gaps) - 1))], least), 150)


def _least_movement(calendar: Calendar) -> float:
    """`LEAST_MOVEMENT`, for a period of this calendar."""
    periods = calendar.per_year or {"W": 52, "B": 260, "D": 365}.get(calendar.frequency or "", 12)
    return float(LEAST_MOVEMENT * np.sqrt(12 / periods))


def pegged_periods(changes: np.ndarray, calendar: Calendar) -> np.ndarray:
    """Those that lie in a spell of two years or more in which the rate hardly moves."""
    if len(changes) < (window := max(2 * (calendar.per_year or 12), 5)):
        return np.zeros(len(changes), bool)
    calm = sliding_window_view(changes, window).std(axis=1) < _least_movement(calendar)
    return np.convolve(calm, np.ones(window)) > 0


def peg_message(name: str, changes: np.ndarray, calendar: Calendar) -> str | None:
    """Why these changes of an exchange rate cannot measure pass-through, if they cannot."""
    if len(changes) < 2:
        return None
    if changes.std() >= _least_movement(calendar):
        surprises = changes - usual_changes(changes) if len(changes) > 3 else changes
        if surprises.std() >= _least_movement(calendar) / 2:
            return None
        return f"{name!r} crawls from {calendar.span}, and only its pace changes. {_REMEDY}"
    drift, noun = changes.mean(), calendar.noun
    how = (
        f"crawls by a steady {drift:.2f}% a {noun}"
        if abs(drift) > max(changes.std(), 0.02)
        else "is pegged"
    )
    return (
        f"{name!r} hardly moves from {calendar.span}: it {how}, give or take "
        f"{changes.std():.2g}%. {_REMEDY}"
    )
