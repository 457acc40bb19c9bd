"""A line of cells as dates: whether it is one, and which they are."""

from collections.abc import Sequence

import numpy as np

from erpt_widgets.data.reader.numbers import is_number
from erpt_widgets.data.reader.roles import as_text

from .pieces import Line, beside_their_years, under_their_years, year_in
from .repairs import repaired
from .spelling import ParsedDates, dates_of, parse_date
from .timeline import days_of

# The days from one date to the next, with weekends and months of unequal length.
_STEPS = [1, 2, 3, 4, 6, 7, 8, *range(27, 34), *range(89, 94), 273, 274, 275, 365, 366]
_GLANCED_AT, _SAMPLED = 30, 200


def may_hold_dates(line: Line) -> bool:
    """Judged by a few cells, so that a long line of values is not parsed as dates."""
    few = set(line[1 :: len(line) // _GLANCED_AT + 1])
    if 2 * len(few) > _GLANCED_AT and sum(not is_number(x) or bool(parse_date(x)) for x in few) < 2:
        return False
    head = line[:_SAMPLED]
    cells = dict.fromkeys([*head, *line[_SAMPLED :: len(line) // _SAMPLED + 1]])
    found = [each for each in map(parse_date, cells) if each]
    if not all(each.bare for each in found):
        return True
    if not found or _is_a_count(head) or 5 * len(found) < sum(map(is_number, cells)):
        return False
    first = repaired(head, list(map(parse_date, head)))
    return len(set(first)) < 50 or bool(count_dates(first))


def _is_a_count(cells: Line) -> bool:
    """Row numbers pass through 2005 and 38353, which are then no dates."""
    numbers = [as_text(cell) for cell in cells if is_number(cell)]
    return numbers[:3] in (["0", "1", "2"], ["1", "2", "3"])


def dates_of_line(lines: Sequence[Line], k: int) -> tuple[ParsedDates, tuple[int, ...]]:
    """Line k's dates, with any months and days that stand beside its years; and the lines used."""
    line = lines[k]
    found = repaired(line, dates_of(line))
    if (carried := under_their_years(line, found)) is not found:
        return carried, (k,)
    every = len(line) // _SAMPLED + 1
    some = {
        *zip(line[:_SAMPLED], found, strict=False),
        *zip(line[::every], found[::every], strict=True),
    }
    years = sum(bool(year_in(*each)) for each in some)
    values = sum(is_number(cell) and not year_in(cell, date) for cell, date in some)
    joined = beside_their_years(lines, k, found) if years > values else None
    # The line of years may hold other dates too, which head the totals.
    return joined if joined and len(set(joined[0])) >= len(set(found)) else (found, (k,))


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
