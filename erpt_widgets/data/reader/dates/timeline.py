"""What a line's dates mean: their frequency, and which of day and month comes first."""

from collections.abc import Callable
from operator import itemgetter

import numpy as np

from erpt_widgets.data.reader.distinct import numbered
from erpt_widgets.errors import DataError

from .spelling import ParsedDate

_MONTHS_IN = {"Y": 12, "H": 6, "Q": 3}
_ENOUGH = 6  # dates of a finer frequency, for the table to be read at that one


def resolve(
    found: list[ParsedDate], day_first: bool | None, where: Callable[[int], str]
) -> tuple[np.ndarray, np.ndarray, str]:
    """Each date's day, or NaT; whether it is of the table's frequency; and a note on any choice."""
    rows, dates = numbered(found)
    note = " ".join(sorted({date.note for date in dates} - {""}))

    def first(k: int) -> str:
        return where(int((rows == k).argmax()))

    kinds = {each.kind for each in dates}
    if kinds == {"M"} and all(x.month == (x.year + 1) % 100 for x in dates):
        dates = [ParsedDate("Y", x.year) for x in dates]
        note = "A year such as 2005/06 is dated by the year in which it starts."
    if "either" in kinds:
        dates = _months_or_quarters(dates, "M" in kinds, first)
    if "swap" in kinds:
        day_first = day_comes_first(dates, first) if day_first is None else day_first
        note = f"Dates have the {'day' if day_first else 'month'} first. {note}".strip()
    days = days_of(dates, bool(day_first))
    if is_more_than_a_slip(np.isnat(days).sum(), len(days)):
        where_it_fails = first(int(np.isnat(days).argmax()))
        raise DataError(f"{where_it_fails} is not a date that exists. {note}".strip())
    lengths = np.array([_MONTHS_IN.get(x.kind, 1) for x in dates])
    each, counts = np.unique(lengths, return_counts=True)
    length = each[counts >= min(_ENOUGH, counts.max())][0]

    return days[rows], (lengths == length)[rows], note


def is_more_than_a_slip(faults: int, rows: int) -> bool:
    """A few mistyped dates cost their rows. More mean that the dates are not understood."""
    return bool(10 * faults > rows)


def _months_or_quarters(
    dates: list[ParsedDate], monthly: bool, where: Callable[[int], str]
) -> list[ParsedDate]:
    parts = [x for x in dates if x.kind == "either"]
    quarterly = max(x.month for x in parts) <= 4 and not monthly
    if quarterly and len({x.year for x in parts}) == 1:
        raise DataError(
            f"{where(dates.index(parts[0]))} could be a month or a quarter. Write it as "
            "2005M01 or 2005Q1."
        )
    kind = "Q" if quarterly else "M"
    return [x._replace(kind=kind, day=1) if x.kind == "either" else x for x in dates]


def days_of(dates: list[ParsedDate], day_first: bool) -> np.ndarray:
    """NaT where there is no such date."""
    kinds = np.array([date.kind for date in dates], object)
    years, months, days = (np.fromiter(map(itemgetter(k), dates), int) for k in (1, 2, 3))
    if day_first:
        months, days = np.where(kinds == "swap", [days, months], [months, days])
    for kind, length in _MONTHS_IN.items():
        months = np.where(kinds == kind, length * (months - 1) + 1, months)
    starts = (12 * (years - 1970) + months - 1).astype("datetime64[M]")
    out = starts.astype("datetime64[D]") + (days - 1)
    exists = (months >= 1) & (months <= 12) & (out.astype("datetime64[M]") == starts)
    return np.where(exists, out, np.datetime64("NaT", "D"))


def day_comes_first(dates: list[ParsedDate], where: Callable[[int], str]) -> bool:
    """The reading under which the dates exist, or failing that, are evenly spaced."""
    readings = [days_of(dates, day_first) for day_first in (False, True)]
    faults = [int(np.isnat(days).sum()) for days in readings]
    differ = (readings[0] != readings[1]) & ~np.isnat(readings[0]) & ~np.isnat(readings[1])
    if faults[0] != faults[1] or not differ.any():
        return faults[1] < faults[0]
    distinct = [np.unique(days[~np.isnat(days)]) for days in readings]
    # Twelve days in each January, and none in the rest of the year, are twelve months.
    widest = [np.diff(each).astype(int).max(initial=0) for each in distinct]
    years = {x.year for x in dates}
    if len(distinct[0]) > 4 and len(years) > 1 and min(widest) <= 92 and max(widest) > 300:
        return bool(widest[1] < widest[0])
    raise DataError(
        f"{where(int(differ.argmax()))} could have the day or the month first. Say which, with "
        "day_first=True or day_first=False."
    )


def period_starts(days: np.ndarray) -> np.ndarray:
    """Regular dates a month or more apart stand for their months, quarters or years."""
    distinct = np.unique(days)
    months = distinct.astype("datetime64[M]")
    steps, within = np.diff(months).astype(int), (distinct - months).astype(int)
    regular = (
        len(set(steps)) == 1 or len(set(within)) == 1 or within.min() >= 24 or within.max() <= 4
    )
    if (
        len(distinct) < 2
        or not steps.all()
        or not regular
        or np.median(np.diff(distinct).astype(int)) < 25
    ):
        return days
    step = np.gcd.reduce(steps)
    length = 12 if step % 12 == 0 else 3 if step % 3 == 0 else 1
    return (
        (days.astype("datetime64[M]").astype(int) // length * length)
        .astype("datetime64[M]")
        .astype("datetime64[D]")
    )
