"""Daily dates as a market keeps them: which days make its week, and which gaps are holidays."""

import numpy as np

EVERY_DAY, WEEKDAYS = "1111111", "1111100"
"""Weeks as NumPy writes them, from Monday."""
MONDAY = np.datetime64("1970-01-05")

LONGEST_HOLIDAY = 10  # weekdays, over which a price is carried
LONGEST_BREAK = 14
"""Days from one trading day to the next. Japan's Golden Week of 2019 took 11, and the new year has
taken 13 in Russia and Taiwan. Two whole weeks without a row take at least 15."""


def trading_week(days: np.ndarray) -> str | None:
    """The days of the week on which a market is usually open, or None if these are no market's.

    They are not if they include every day of the week, or if too many are absent to be holidays.
    """
    seen = np.bincount((days - MONDAY).astype(np.int64) % 7, minlength=7)
    usual, apart = 2 * seen >= seen.max(), np.diff(days).astype(np.int64)
    short = apart[apart <= LONGEST_BREAK]
    # A seventh of the working days may be holidays, and a short sample may hold one long one.
    too_few = len(short) < 6 / 7 * (5 / 7 * short.sum()) - 10
    if usual.all() or too_few or not (apart == 1).any():
        return None
    return "".join(map(str, usual.astype(int))) if seen[5:].any() else WEEKDAYS


def count_days(days: np.ndarray) -> tuple[str, np.ndarray]:
    """The week, and a count that rises by one from each day to the next, across any holiday."""
    trading = trading_week(days)
    week = trading or (WEEKDAYS if np.is_busday(days).all() else EVERY_DAY)
    counts = np.busday_count(MONDAY, days, week)
    if trading:
        steps = np.where(np.diff(days).astype(np.int64) > LONGEST_BREAK, np.diff(counts), 1)
        counts = counts[0] + np.append(0, steps.cumsum())
    return week, counts


def blank_holidays(days: np.ndarray, blank: np.ndarray) -> tuple[str, np.ndarray] | None:
    """The week of the rows that are not blank, and which of the blank ones are its days off."""
    traded = days[~blank]
    if len(traded) < 2 or (week := trading_week(traded)) is None:
        return None
    short = np.diff(traded).astype(np.int64) <= LONGEST_BREAK
    return week, blank & np.concatenate([[False], short, [False]])[traded.searchsorted(days)]
