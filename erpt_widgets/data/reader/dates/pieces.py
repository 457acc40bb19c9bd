"""Dates whose year, month and day stand in different cells."""

import re
from collections.abc import Sequence
from itertools import compress, pairwise
from operator import not_
from typing import Any

import numpy as np

from erpt_widgets.data.reader.roles import as_text, heads_dates, last_text, role_of
from erpt_widgets.errors import DataError

from .spelling import ParsedDate, ParsedDates, Part, parts_of, period_named

Line = Sequence[Any]
Years = Sequence[int | None]

NEXT_YEAR = "Months after a December are put in the next year, as a year is named for its start."
_FARTHEST = 10  # lines between a year and its month
_MOST_PARTS = 200  # different cells, in a line of months


def year_in(cell: Any, date: ParsedDate | None) -> int | None:
    """If the cell is a calendar year, or a fiscal one such as 2005/06."""
    return date.year if date and (date.kind == "Y" or _is_fiscal(cell, date)) else None


def under_their_years(line: Line, found: ParsedDates) -> ParsedDates:
    """Months that follow their year in one line: '2005', 'Jan', 'Feb', or '2005 Jan', 'Feb'."""
    undated = set(compress(line, map(not_, found))) - {""}
    if not 2 < len(undated) < _MOST_PARTS or not any(found):
        return found
    parts = parts_of(["" if own else cell for cell, own in zip(line, found, strict=True)])
    if sum(map(bool, set(parts))) < 2 or sum(map(bool, parts)) < sum(map(bool, found)):
        return found
    numbers = [part[1] for part in parts if part and part[0] == "either"]
    counting = sum(abs(a - b) == 1 for a, b in pairwise(numbers)) >= max(0.7 * len(numbers), 5)
    if numbers and not (counting and sum(map(bool, found)) > 1):
        return found  # mere numbers are months only if they count up or down, under several years
    whole = list(map(year_in, line, found))
    years = [own.year if own and own.kind not in ("D", "swap") else None for own in found]
    for row, own in enumerate(found):
        if own and not whole[row]:
            parts[row] = own.kind, own.month
    _refuse_fiscal_quarters(line, found, parts)
    return [
        ParsedDate("Y", year) if year else own or other
        for year, own, other in zip(whole, found, _carried(years, parts), strict=True)
    ]


def beside_their_years(
    lines: Sequence[Line], k: int, found: ParsedDates
) -> tuple[ParsedDates, tuple[int, ...]] | None:
    """If line k's years have their months or quarters in another: the dates, and the lines used."""
    sides = [k + sign * far for far in range(1, _FARTHEST) for sign in (1, -1)]
    tried = (_with_parts(lines, k, side, found) for side in sides if 0 <= side < len(lines))
    return max(
        filter(None, tried), key=lambda each: (len(each[1]), len(set(each[0]))), default=None
    )


def _is_fiscal(cell: Any, date: ParsedDate) -> bool:
    return date.month == (date.year + 1) % 100 and bool(re.fullmatch(r"\d{4}[-/]\d\d", str(cell)))


def _refuse_fiscal_quarters(line: Line, found: ParsedDates, parts: list[Part | None]) -> None:
    fiscal = [cell for cell, x in zip(line, found, strict=True) if x and _is_fiscal(cell, x)]
    if len(set(fiscal)) > 1 and {part[0] for part in parts if part} == {"Q"}:
        raise DataError(
            f"It has quarters of fiscal years such as {fiscal[0]!r}, and does not say in which "
            "month they start. Date each row by a month, such as 2005-04."
        )


def _carried(years: Years, parts: Sequence[Part | None]) -> ParsedDates:
    """Each part with its year, which is often written once."""
    numbers = [part[1] for part in parts if part]
    step = 1 if sum(np.sign(b - a) for a, b in pairwise(numbers)) >= 0 else -1
    years, turn = _at_their_starts(years, parts, step), (12, 1)[::step]
    # If a year is written on every row and ever changes in January, it is a calendar year.
    labels = [(year, part[1]) for year, part in zip(years, parts, strict=True) if year and part]
    changes = [b[1] for a, b in pairwise(labels) if a[0] != b[0]]
    fiscal = bool(changes) and turn[1] not in changes
    out, label, year, seen = ParsedDates(), None, None, list[int]()
    for written, part in zip(years, parts, strict=True):
        if written and (written != label or not fiscal):
            label, year, seen = written, written, []
        if year and part and part[0] in ("M", "either"):
            if part[1] in seen:  # another series, under the same year
                year, seen = label, []
            elif seen[-1:] == [turn[0]] and part[1] == turn[1]:
                year += step
            seen.append(part[1])
        note = NEXT_YEAR * (year != label)
        out.append(ParsedDate(part[0], year, part[1], note=note) if year and part else None)
    return out


def _at_their_starts(years: Years, parts: Sequence[Part | None], step: int) -> Years:
    """A year that stands in the middle of its months, or after them, moves to the first."""
    rows = [row for row, part in enumerate(parts) if part]
    written = [row for row, year in enumerate(years) if year]
    numbers = [part[1] for part in parts if part]
    if len(rows) < 2 or not written or written[0] <= rows[0] or numbers[1] - numbers[0] != step:
        return years
    turns = (
        row for row, a, b in zip(rows[1:], numbers, numbers[1:], strict=False) if step * (b - a) < 0
    )
    starts, after = [rows[0], *turns], written[-1] > rows[-1]
    moved: list[int | None] = [None] * len(years)
    for row in written:
        # A year on a row of its own heads the months below it, unless the last has none.
        own = row if parts[row] or after else rows[np.searchsorted(rows, row)]
        moved[starts[np.searchsorted(starts, own, "right") - 1]] = years[row]
    if len(starts) > 1 and not moved[starts[0]] and (second := moved[starts[1]]):
        moved[starts[0]] = second - step
    return moved


def _with_parts(
    lines: Sequence[Line], k: int, side: int, found: ParsedDates
) -> tuple[ParsedDates, tuple[int, ...]] | None:
    """The dates, if line `side` holds the months or quarters of line k's years."""
    years = list(map(year_in, lines[k], found))
    # A mere number is a month beside its year, or in the order month, day, year.
    parts = _parts(lines[side], near=abs(side - k) == 1 or side == k - 2)
    if not parts:
        return None
    cells = zip(lines[k], years, _carried(years, parts), strict=True)
    joined = [date if year or cell == "" else None for cell, year, date in cells]
    known = [each for each in joined if each]
    filled = sum(cell != "" for cell, year in zip(lines[side], years, strict=True) if year)
    distinct_years = len({x.year for x in known})
    if (
        len({x.month for x in known}) < 2
        or len(known) < 0.7 * filled
        or distinct_years == len(known)
    ):
        return None
    _refuse_fiscal_quarters(lines[k], found, parts)
    beyond = {k - 2: k - 1, k + 1: k + 2, k - 1: k - 2}.get(side, -1)
    if 0 <= beyond < len(lines) and (dated := _with_days(joined, lines[side], lines[beyond])):
        return dated, (k, side, beyond)
    sure = abs(side - k) == 1 or all(x.kind != "either" for x in known)
    return (joined, (k, side)) if sure else None


def _parts(line: Line, *, near: bool) -> list[Part | None] | None:
    """Numerals are what their heading says. Under 'Decile' or 'id' they are no part of a year."""
    if len(set(line)) > _MOST_PARTS or not any(parts := parts_of(line)):
        return None
    cells = [as_text(cell) for cell in compress(line, parts)]
    if not all(re.fullmatch(r"[\dIVXivx]+\.?", cell) for cell in cells):
        return parts
    heading, numbers = _heading(line, parts), {part[1] for part in parts if part}
    kind = period_named(heading)
    if kind and max(numbers) <= {"M": 12, "Q": 4, "H": 2}[kind]:
        return [part and (kind, part[1]) for part in parts]
    silent = (len(heading) < 4 and role_of(heading) != "code") or heads_dates(heading)
    return parts if near and (silent or len(numbers) == 12) else None


def _heading(line: Line, filled: Sequence[object]) -> str:
    return last_text(line[: next(compress(range(len(line)), filled))])


def _with_days(months: ParsedDates, written: Line, line: Line) -> ParsedDates | None:
    """If the line has a day for each month. A month too may be written once, above its days."""
    texts = (re.sub("[日일]$", "", as_text(cell)) for cell in line)
    days = [int(x) if len(x) < 3 and x.isdecimal() and int(x) < 32 else 0 for x in texts]
    if not all(compress(days, months)) or period_named(_heading(line, days)):
        return None
    months = list(months)
    for row in range(1, len(months)):
        if days[row] and written[row] == "" and not months[row]:
            months[row] = months[row - 1]
    known = [each for each in months if each]
    if len(set(known)) == len(known) or any(each.kind in "QH" for each in known):
        return None
    return [x and x._replace(kind="D", day=day) for day, x in zip(days, months, strict=True)]
