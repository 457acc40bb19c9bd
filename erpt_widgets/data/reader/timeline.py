"""A line of cells as dates: whether it is one, and what its ambiguous spellings mean."""

import datetime
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from erpt_widgets.errors import DataError

from .dates import ParsedDate, parse_date, part_of_year

ParsedDates = list[ParsedDate | None]

_STEPS = [1, 2, 3, 7, 28, 29, 30, 31, 89, 90, 91, 92, 365, 366]  # in days


def dates_of_line(lines: Sequence[Sequence[Any]], k: int) -> tuple[ParsedDates, tuple[int, ...]]:
    """Line k's dates, with any months and days that stand beside its years; and the lines used."""
    found = [parse_date(cell) for cell in lines[k]]
    kinds = Counter(each.kind for each in found if each)
    if 2 * kinds["Y"] > kinds.total():
        for side in k + 1, k - 1:
            if 0 <= side < len(lines) and (joined := _with_parts(lines, k, side, found)):
                return joined
    if kinds["either"] and any(x and x.bare and x.day == 2 and x.month < 10 for x in found):
        found = [
            x._replace(month=10) if x and x[2:] == (1, 1, True) and _is_short(cell) else x
            for x, cell in zip(found, lines[k], strict=True)
        ]
    return found, (k,)


def _is_short(cell: Any) -> bool:
    return str(cell)[-2:] in (".1", ",1")


def _with_parts(
    lines: Sequence[Sequence[Any]], k: int, side: int, years: ParsedDates
) -> tuple[ParsedDates, tuple[int, ...]] | None:
    parts, joined, year = [part_of_year(cell) for cell in lines[side]], ParsedDates(), None
    for own, cell, part in zip(years, lines[k], parts, strict=True):
        year = own.year if own else year if cell == "" else None  # a year is often written once
        joined.append(ParsedDate(part[0], year, part[1]) if year and part else None)
    known = [each for each in joined if each]
    filled = sum(cell != "" for cell, own in zip(lines[side], years, strict=True) if own)
    if (
        len({x.month for x in known}) < 2
        or len(known) < 0.7 * filled
        or len({x.year for x in known}) == len(known)
    ):
        return None
    if len(set(known)) < len(known) and 0 <= (beyond := 2 * side - k) < len(lines):
        days = [str(cell).removesuffix(".0") for cell in lines[beyond]]
        if all(
            day.isdecimal() and 0 < int(day) < 32 for day, x in zip(days, joined, strict=True) if x
        ):
            dated: ParsedDates = [
                x and ParsedDate("D", x.year, x.month, int(day))
                for day, x in zip(days, joined, strict=True)
            ]
            return dated, (k, side, beyond)
    return joined, (k, side)


def count_dates(found: ParsedDates) -> int:
    """How many different dates there are. Bare numbers count only if they step as dates do."""
    known = [each for each in found if each]
    if 2 * sum(each.bare for each in known) <= len(known):
        return len(set(known))
    days = [
        round(365.25 * x.year + 30.44 * x.month) + (x.day if x.kind == "D" else 0) for x in known
    ]
    steps = np.diff(days)
    steps = steps[steps != 0]
    regular = np.isin(np.abs(steps), [*_STEPS, 4, 6, 8, 27, 32, 33, 93, 274]) & (
        np.sign(steps) == np.sign(np.median(steps) if len(steps) else 0)
    )
    return len(set(known)) if len(steps) > 1 and regular.mean() >= 0.7 else 0


def resolve(
    found: list[ParsedDate], day_first: bool | None, where: Callable[[int], str]
) -> tuple[np.ndarray, np.ndarray, str]:
    """Each date's day; whether it is of the finest frequency; and a note on any choice made."""
    kinds, note = {each.kind for each in found}, ""
    if kinds == {"M"} and all(x.month == (x.year + 1) % 100 for x in found):
        found = [ParsedDate("Y", x.year) for x in found]
        note = "A year such as 2005/06 is dated by the year in which it starts."
    if "either" in kinds:
        parts = [x for x in found if x.kind == "either"]
        quarterly = (
            max(x.month for x in parts) <= 4
            and "M" not in kinds
            and all(x.day == 1 or x.bare for x in parts)
        )
        if quarterly and len({x.year for x in parts}) == 1:
            raise DataError(
                f"{where(found.index(parts[0]))} could be a month or a quarter. Write it as "
                "2005M01 or 2005Q1."
            )
        found = [
            x._replace(kind="Q" if quarterly else "M", day=1) if x.kind == "either" else x
            for x in found
        ]
    if "swap" in kinds:
        day_first = _day_first(found, where) if day_first is None else day_first
        note = f"Dates have the {'day' if day_first else 'month'} first."
    days = _days(found, bool(day_first))
    if None in days:
        raise DataError(f"{where(days.index(None))} is not a date that exists. {note}".strip())
    order = np.array([{"Y": 0, "Q": 1}.get(x.kind, 2) for x in found])
    finest = order == order.max()
    if not finest.all() and finest.sum() < (~finest).sum():
        raise DataError(
            f"{where(int(finest.argmax()))} is of another frequency than most dates. Keep one "
            "frequency."
        )
    return np.array(days, "datetime64[D]"), finest, note


def _days(found: list[ParsedDate], day_first: bool) -> list[datetime.date | None]:
    out: list[datetime.date | None] = [None] * len(found)
    for k, (kind, year, month, day, _) in enumerate(found):
        if kind == "swap" and day_first:
            month, day = day, month
        with suppress(ValueError):
            out[k] = datetime.date(year, 3 * month - 2 if kind == "Q" else month, day)
    return out


def _day_first(found: list[ParsedDate], where: Callable[[int], str]) -> bool:
    """The reading under which the dates exist, or failing that, are evenly spaced."""
    readings = [_days(found, day_first) for day_first in (False, True)]
    faults = [days.count(None) for days in readings]
    if any(faults) or readings[0] == readings[1]:
        return faults[1] < faults[0]
    dates = [np.unique(np.array(days, "datetime64[D]")) for days in readings]
    # Twelve days in each January, and none in the rest of the year, are twelve months.
    widest = [np.diff(each).max().astype(int) if len(each) > 1 else 0 for each in dates]
    if (
        len(dates[0]) > 4
        and len({x.year for x in found}) > 1
        and min(widest) <= 92
        and max(widest) > 300
    ):
        return bool(widest[1] < widest[0])
    first = next(k for k, (a, b) in enumerate(zip(*readings, strict=True)) if a != b)
    raise DataError(
        f"{where(first)} could have the day or the month first. Say which, with day_first=True or "
        "day_first=False."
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
