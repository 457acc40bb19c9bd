"""A line of cells as dates: whether it is one, and the years and days that stand beside it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import compress, pairwise
from operator import not_
from typing import Any, TypeVar

import numpy as np

from erpt_widgets.data.reader.numbers import is_number

from .spelling import ParsedDate, language_in, parse_date, part_of_year
from .timeline import days_of

ParsedDates = list[ParsedDate | None]
Line = Sequence[Any]
Part = tuple[str, int]
T = TypeVar("T")

# The days from one date to the next, with weekends and months of unequal length.
_STEPS = [1, 2, 3, 4, 6, 7, 8, *range(27, 34), *range(89, 94), 273, 274, 275, 365, 366]
_SAMPLED = 200
_FARTHEST = 8  # lines between a year and the name of its month


def may_hold_dates(line: Line) -> bool:
    """Judged by a few cells, so that a long line of values is not parsed as dates."""
    head = line[:_SAMPLED]
    cells = dict.fromkeys([*head, *line[_SAMPLED :: len(line) // _SAMPLED + 1]])
    found = [each for each in map(parse_date, cells) if each]
    if not all(each.bare for each in found):
        return True
    if not found or _is_a_count(head) or 5 * len(found) < sum(map(is_number, cells)):
        return False
    first = list(map(parse_date, head))
    return len(set(first)) < 50 or bool(count_dates(_fractions_of_years(head) or first))


def _is_a_count(cells: Line) -> bool:
    """Row numbers pass through 2005 and 38353, which are then no dates."""
    numbers = [str(cell).removesuffix(".0") for cell in cells if is_number(cell)]
    return numbers[:3] in (["0", "1", "2"], ["1", "2", "3"])


def dates_of_line(lines: Sequence[Line], k: int) -> tuple[ParsedDates, tuple[int, ...]]:
    """Line k's dates, with any months and days that stand beside its years; and the lines used."""
    line = lines[k]
    found = _each(parse_date, line)
    distinct = set(found) - {None}
    kinds = Counter(each.kind for each in distinct if each)
    if (kinds["Y"] or kinds["either"]) and (fractions := _fractions_of_years(line)):
        return fractions, (k,)
    if 2 * kinds["Y"] > kinds.total() and 2 * sum(map(bool, found)) > sum(map(is_number, line)):
        sides = [k + sign * far for far in range(1, _FARTHEST) for sign in (1, -1)]
        tried = (_with_parts(lines, k, side, found) for side in sides if 0 <= side < len(lines))
        if joined := max(filter(None, tried), key=lambda each: len(each[1]), default=None):
            return joined
    if kinds["either"] and any(x and x.bare and x.day == 2 and x.month < 10 for x in distinct):
        found = [
            x._replace(month=10) if x and x[2:] == (1, 1, True) and _is_short(cell) else x
            for x, cell in zip(found, line, strict=True)
        ]
    return _under_their_years(line, found), (k,)


def parts_of(cells: Line) -> list[Part | None]:
    """The month or quarter that each cell names."""
    return _each(part_of_year, cells)


def _each(parse: Callable[[Any, str], T | None], cells: Line) -> list[T | None]:
    """Each different cell is parsed once, and again if they prove to be in one language."""
    known = {cell: parse(cell, "") for cell in dict.fromkeys(cells)}
    if language := language_in(cell for cell, found in known.items() if found):
        known = {cell: found and parse(cell, language) for cell, found in known.items()}
    return list(map(known.__getitem__, cells))


def _is_short(cell: Any) -> bool:
    return str(cell)[-2:] in (".1", ",1")


def _fractions_of_years(line: Line) -> ParsedDates | None:
    """2005, 2005.25, 2005.5 and so on, as R and MATLAB count time."""
    if not any(re.fullmatch(r"\d{4}[.,][27]50*", str(cell)) for cell in line[:_SAMPLED]):
        return None
    times = [str(cell).replace(",", ".") for cell in line]
    months = [12 * float(x) if re.fullmatch(r"[12]\d{3}(\.\d+)?", x) else None for x in times]
    known = np.array([x for x in months if x])
    steps = set(np.abs(np.diff(known.round())))
    if np.abs(known - known.round()).max(initial=0) > 0.05 or steps not in ({1}, {3}):
        return None
    return [ParsedDate("M", round(x) // 12, round(x) % 12 + 1) if x else None for x in months]


def _under_their_years(line: Line, found: ParsedDates) -> ParsedDates:
    """Months that follow their year in one line: '2005', 'Jan', 'Feb', or '2005 Jan', 'Feb'."""
    undated = set(compress(line, map(not_, found))) - {""}
    if not 2 < len(undated) < 200 or not any(found):
        return found
    parts = parts_of(["" if own else cell for cell, own in zip(line, found, strict=True)])
    if sum(map(bool, set(parts))) < 2 or sum(map(bool, parts)) < sum(map(bool, found)):
        return found
    numbers = [part[1] for part in parts if part and part[0] == "either"]
    if numbers and sum(abs(a - b) == 1 for a, b in pairwise(numbers)) < max(0.7 * len(numbers), 5):
        return found  # mere numbers are months only if they count up or down
    years = [own.year if own and own.kind not in ("D", "swap") else None for own in found]
    rows = [k for k, year in enumerate(years) if year or parts[k]]
    order = -1 if parts[rows[0]] and (last := found[rows[-1]]) and last.kind == "Y" else 1
    own_parts = [
        (own.kind, own.month) if own and not _is_year(own, cell) else part
        for cell, own, part in zip(line, found, parts, strict=True)
    ]
    carried = _carried(years[::order], own_parts[::order])[::order]
    return [
        ParsedDate("Y", own.year) if own and _is_year(own, cell) else own or other
        for cell, own, other in zip(line, found, carried, strict=True)
    ]


def _is_year(date: ParsedDate, cell: Any) -> bool:
    """A calendar year, or a fiscal one such as 2005/06."""
    fiscal = date.month == (date.year + 1) % 100 and re.fullmatch(r"\d{4}[-/]\d\d", str(cell))
    return date.kind == "Y" or bool(fiscal)


def _carried(years: Sequence[int | None], parts: Sequence[Part | None]) -> ParsedDates:
    """A year is often written once. Under it, a January after December is the next year's."""
    numbers = [part[1] for part in parts if part]
    step = 1 if sum(np.sign(b - a) for a, b in pairwise(numbers)) >= 0 else -1
    out, year, seen = ParsedDates(), None, list[int]()
    for written, part in zip(years, parts, strict=True):
        if written:
            year, seen = written, []
        if year and part and part[0] in ("M", "either"):
            turn = (12, 1)[::step]
            year += step * (seen[-1:] == [turn[0]] and part[1] == turn[1] and turn[1] not in seen)
            seen = [*seen[-11:], part[1]]
        out.append(ParsedDate(part[0], year, part[1]) if year and part else None)
    return out


def _with_parts(
    lines: Sequence[Line], k: int, side: int, years: ParsedDates
) -> tuple[ParsedDates, tuple[int, ...]] | None:
    """The dates, if line `side` holds the months or quarters of line k's years."""
    if len(set(lines[side])) > 200:
        return None
    parts = parts_of(lines[side])
    # A mere number is a month only beside its year, or in the order month, day, year.
    near = abs(side - k) == 1 or (side == k - 2 and _days(lines[k - 1], parts))
    if not any(parts) or (not near and any(part and part[0] == "either" for part in parts)):
        return None
    joined = _carried([own and own.year for own in years], parts)
    for row, (cell, own) in enumerate(zip(lines[k], years, strict=True)):
        if cell != "" and not own:  # a remark ends the year above it
            stop = next((j for j in range(row + 1, len(years)) if lines[k][j] != ""), len(years))
            joined[row:stop] = [None] * (stop - row)
    known = [each for each in joined if each]
    filled = sum(cell != "" for cell, own in zip(lines[side], years, strict=True) if own)
    if (
        len({x.month for x in known}) < 2
        or len(known) < 0.7 * filled
        or len({x.year for x in known}) == len(known)
    ):
        return None
    beyond = {k - 2: k - 1, k + 1: k + 2, k - 1: k - 2}.get(side, -1)
    if 0 <= beyond < len(lines) and (dated := _with_days(joined, lines[side], lines[beyond])):
        return dated, (k, side, beyond)
    return joined, (k, side)


def _days(line: Line, rows: Sequence[object]) -> list[int] | None:
    """The line as days of the month, if it has one in each of those rows."""
    texts = (re.sub(r"(\.0|日|일)$", "", str(cell)) for cell in line)
    days = [int(x) if len(x) < 3 and x.isdecimal() and int(x) < 32 else 0 for x in texts]
    return days if all(day for day, row in zip(days, rows, strict=True) if row) else None


def _with_days(months: ParsedDates, written: Line, line: Line) -> ParsedDates | None:
    """A month too may be written once, above its days."""
    if not (days := _days(line, months)):
        return None
    months = list(months)
    for row in range(1, len(months)):
        if days[row] and written[row] == "" and not months[row]:
            months[row] = months[row - 1]
    known = [each for each in months if each]
    if len(set(known)) == len(known) or any(each.kind == "Q" for each in known):
        return None
    return [
        x and ParsedDate("D", x.year, x.month, day) for day, x in zip(days, months, strict=True)
    ]


def count_dates(found: ParsedDates) -> int:
    """How many different dates there are. Bare numbers count only if they step as dates do."""
    distinct = [each for each in dict.fromkeys(found) if each]
    if 2 * sum(each.bare for each in distinct) <= len(distinct):
        return len(distinct)
    if [each.kind for each in distinct] == ["Y", "Y"]:
        return 2 * (abs(distinct[0].year - distinct[1].year) == 1)
    known = [each for each in found if each]
    readings = [False, True] if known[-1].kind == "swap" else [False]
    regular = (_steps_as_dates(days_of(known, day_first)) for day_first in readings)
    return len(distinct) if any(regular) else 0


def _steps_as_dates(days: np.ndarray) -> bool:
    steps = np.diff(days.astype(int) * ~np.isnat(days))
    steps = steps[steps != 0]
    if len(steps) < 2:
        return False
    regular = np.isin(np.abs(steps), _STEPS) & (np.sign(steps) == np.sign(np.median(steps)))
    return bool(regular.mean() >= 0.7)
