"""Where a grid's dates, names and values are."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, compress
from typing import Any

from erpt_widgets.errors import DataError

from .dates.lines import count_dates, dates_of_line, may_hold_dates
from .dates.spelling import ParsedDate, ParsedDates
from .numbers import is_missing, is_number
from .roles import as_text, is_stamp, last_text, role_of

_SEARCHED = 100  # rows and columns in which the dates may lie
_AT_ONCE = 500  # cells that are checked for tidiness together
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\ufeff\ud800-\udfff]")
_WIDE = re.compile("[０-９．，－／％]+")  # as typed in Japan


class NoTableError(DataError):
    """There are no dated numbers here, though another sheet may have some."""


@dataclass(frozen=True, eq=False)
class Layout:
    """lines[series][period], whichever way the file runs. `dated` lines hold the dates."""

    lines: list[tuple[Any, ...]]
    across: bool
    dated: tuple[int, ...]
    rows: list[int]
    dates: list[ParsedDate]
    head: range  # the rows that may hold the headings
    corner: tuple[int, int]  # the rows and columns of the file that lie before this table

    @classmethod
    def of(cls, cells: Sequence[Sequence[Any]], corner: tuple[int, int] = (0, 0)) -> "Layout":
        """From a sheet's columns."""
        columns = list(map(_tidy_line, cells))
        across, found, used = _date_line(columns)
        lines = list(zip(*columns, strict=True)) if across else columns
        rows = list(compress(range(len(found)), found))
        # A date in a title or a footnote stands apart from the table, with no values beside it.
        for end, inner in (0, 1), (-1, -2):
            while (
                len(rows) > 2
                and (abs(rows[end] - rows[inner]) > 1 or _unlike(found, rows[end], rows[inner]))
                and not has_numbers(lines, used, rows[end])
                and not _is_filled_alike(lines, used, rows[end], rows[inner])
            ):
                found[rows.pop(end)] = None
        return cls(lines, across, used, rows, list(filter(None, found)), range(rows[0]), corner)

    def part(self, start: int, stop: int) -> "Layout":
        """Some of the lines, as a table of their own."""
        lines = self.lines[start:stop]
        columns = list(zip(*lines, strict=True)) if self.across else lines
        return Layout.of(columns, (start, 0) if self.across else (0, start))

    def title(self, line: int) -> str:
        """The last cell of a line's heading."""
        return last_text(self.lines[line][self.head.start : self.head.stop])

    def side(self, row: int) -> str:
        """What stands in a row in the place of its date."""
        return as_text(self.lines[self.dated[0]][row])

    def where_is_date(self, k: int) -> str:
        return self.where(self.rows[k], self.dated[0])

    def where(self, period: int, line: int) -> str:
        """A cell and its place, as a spreadsheet counts."""
        row, column = (line, period) if self.across else (period, line)
        row, column, cell = row + self.corner[0], column + self.corner[1], self.lines[line][period]
        text = repr(as_text(cell)[:40]) if cell != "" else "The blank"
        return f"{text} in row {row + 1}, column {column + 1},"


def has_numbers(lines: list[tuple[Any, ...]], dated: tuple[int, ...], row: int) -> bool:
    cells = [
        line[row] for k, line in enumerate(lines) if k not in dated and not is_missing(line[row])
    ]
    numbers = [cell for cell in cells if is_number(cell)]
    return 2 * len(numbers) > len(cells) or any(not str(cell).isdigit() for cell in numbers)


def _is_filled_alike(lines: list[tuple[Any, ...]], dated: tuple[int, ...], *rows: int) -> bool:
    """Whether the rows have numbers, and in the same lines."""
    first, second = (
        [is_number(x[row]) for k, x in enumerate(lines) if k not in dated] for row in rows
    )
    return any(first) and first == second


def _unlike(found: ParsedDates, row: int, other: int) -> bool:
    first, second = found[row], found[other]
    return bool(first and second and first.kind != second.kind)


def _date_line(columns: list[tuple[Any, ...]]) -> tuple[bool, ParsedDates, tuple[int, ...]]:
    """Whether it is a row, its dates, and its lines. It has the most, but for dates of release."""
    top = list(zip(*(column[:_SEARCHED] for column in columns), strict=True))
    best, most = None, 1.0
    for across, lines in (False, columns), (True, top):
        for k, line in enumerate(lines[:_SEARCHED]):
            if len(line) <= most or not may_hold_dates(line):
                continue
            found, used = dates_of_line(lines, k)
            if (count := count_dates(found)) > most:
                first = next(compress(range(len(found)), found))
                weight = max(count / 3, 1.5) if is_headed_as_stamps(lines, k, first) else count
                if weight > most:
                    best, most = (across, found, used), weight
    if best is None:
        raise NoTableError(
            "No column or row holds dates. It needs two or more, such as 2005-01, 2005Q1 or "
            "31.01.2005."
        )
    return best


def is_headed_as_stamps(lines: Sequence[Sequence[Any]], k: int, first: int) -> bool:
    """As 'Series start' is, unless that labels the dates beside it, in a heading's last row."""
    if not first:
        return False
    heading = as_text(lines[k][first - 1])
    beside = (as_text(line[first - 1]) for line in lines[:_SEARCHED])
    stamps = role_of(heading) == "stamp" and "period" not in heading.lower()
    return stamps and not any(is_stamp(cell, heading) for cell in beside)


def _tidy_line(line: Sequence[Any]) -> tuple[Any, ...]:
    parts = (line[k : k + _AT_ONCE] for k in range(0, len(line), _AT_ONCE))
    return tuple(chain.from_iterable(map(_tidy_cells, parts)))


def _tidy_cells(cells: Sequence[Any]) -> Sequence[Any]:
    with suppress(TypeError):  # a workbook's cells are not all text
        joined = f"|{'|'.join(cells)}|"
        spaced = " " in joined and any(x in joined for x in ("| ", " |", "  "))
        if joined.isascii() and joined.isprintable() and '"' not in joined and not spaced:
            return cells
    tidied = {cell: _tidy(cell) for cell in set(cells) if isinstance(cell, str)}
    return [tidied.get(cell, cell) for cell in cells]


def _tidy(cell: str) -> str:
    cell = " ".join((cell if cell.isprintable() else _INVISIBLE.sub("", cell)).split())
    if not cell.isascii() and _WIDE.fullmatch(cell):
        return unicodedata.normalize("NFKC", cell)
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell
