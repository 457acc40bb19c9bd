"""Where a grid's dates, names and values are."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from erpt_widgets.errors import DataError

from .dates import ParsedDate, parse_date
from .limits import check_cells
from .numbers import is_missing, split
from .timeline import ParsedDates, count_dates, dates_of_line

_SEARCHED = 100  # rows and columns in which the dates may lie
_BARE = re.compile(r"[!#-~]*")  # printable, with no space or quotation mark
_WIDE = re.compile("[０-９．，－／％]+")  # as typed in Japan
_SUBTOTAL = re.compile(r"total|sum|average|avg|mean|annual|promedio|m[eé]dia|moyenne|計|平均", re.I)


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
    skipped: int
    corner: tuple[int, int]  # the rows and columns of the file that lie before this table

    @classmethod
    def of(cls, grid: list[list[Any]], corner: tuple[int, int] = (0, 0)) -> "Layout":
        check_cells(len(grid) * max(map(len, grid), default=0))
        columns = list(zip_longest(*map(_tidy_row, grid), fillvalue=""))
        best: tuple[int, bool, ParsedDates, tuple[int, ...]] = (0, False, [], ())
        for across, lines in enumerate(
            [columns, list(zip(*(x[:_SEARCHED] for x in columns), strict=True))]
        ):
            for k, line in enumerate(lines[:_SEARCHED]):
                if any(map(parse_date, [*line[:: len(line) // 200 + 1], *line[:200]])):
                    found, used = dates_of_line(lines, k)
                    if (count := count_dates(found)) > best[0]:
                        best = count, bool(across), found, used
        count, across, found, used = best
        if count < 2:
            raise NoTableError(
                "No column or row holds dates. It needs two or more, such as 2005-01, 2005Q1 or "
                "31.01.2005."
            )
        lines = list(zip(*columns, strict=True)) if across else columns
        rows = [k for k, each in enumerate(found) if each]
        # A date in a title or a footnote stands apart from the table, with no values beside it.
        for end, inner in (0, 1), (-1, -2):
            while (
                len(rows) > 2
                and abs(rows[end] - rows[inner]) > 1
                and not _has_numbers(lines, used, rows[end])
            ):
                rows.pop(end)
        dates = [x for k in rows if (x := found[k])]
        layout = cls(lines, bool(across), used, rows, dates, 0, corner)
        layout._refuse_other_headings()
        return replace(layout, skipped=layout._subtotals())

    def part(self, start: int, stop: int) -> "Layout":
        """Some of the lines, as a table of their own."""
        lines = self.lines[start:stop]
        grid = lines if self.across else zip(*lines, strict=True)
        return Layout.of(list(map(list, grid)), (start, 0) if self.across else (0, start))

    def where(self, period: int, line: int) -> str:
        """A cell and its place, as a spreadsheet counts."""
        row, column = (line, period) if self.across else (period, line)
        row, column, cell = row + self.corner[0], column + self.corner[1], self.lines[line][period]
        return (
            f"{(cell if isinstance(cell, str) else str(cell))[:40]!r} in row {row + 1}, column "
            f"{column + 1},"
        )

    def _refuse_other_headings(self) -> None:
        """A heading may repeat among the dates, as on each page of a printout, but not change."""
        own, top = self.lines[self.dated[0]], self.rows[0]
        above = {own[row]: row for row in range(top) if own[row] != ""}
        for row in range(top, self.rows[-1]):
            if (first := above.get(own[row])) is None or parse_date(own[row]):
                continue
            for k, line in enumerate(self.lines):
                if line[row] not in ("", line[first]):
                    raise DataError(
                        f"{self.where(row, k)} heads a second table. Put the tables side by side, "
                        "or in files of their own."
                    )

    def _subtotals(self) -> int:
        """Count the totals among the dates, and refuse any other numbers that have no date."""
        known, first, count = set(self.rows), self.dated[0], 0
        for row in range(max(self.rows[0] - 1, 0), min(self.rows[-1] + 2, len(self.lines[0]))):
            if row in known or not _has_numbers(self.lines, self.dated, row):
                continue
            text = " ".join(str(self.lines[k][row]) for k in self.dated).strip()
            inside = self.rows[0] < row < self.rows[-1]
            if _SUBTOTAL.search(text) or (
                len(self.dated) > 1 and re.fullmatch(r"\d{4}(\.0)?( M13)?", text)
            ):
                count += 1
            elif inside or (sum(map(str.isdigit, text)) >= 4 and len(text) < 20):
                raise DataError(
                    f"{self.where(row, first)} is not a date, and there are numbers beside it. "
                    "Correct it, or remove them."
                )
        return count


def _tidy_row(row: list[Any]) -> list[Any]:
    with suppress(TypeError):  # a workbook's cells are not all text
        if _BARE.fullmatch("".join(row)):
            return row
    return [_tidy(cell) for cell in row]


def _tidy(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    cell = " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())
    if not cell.isascii() and _WIDE.fullmatch(cell):
        return unicodedata.normalize("NFKC", cell)
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _has_numbers(lines: list[tuple[Any, ...]], dated: tuple[int, ...], row: int) -> bool:
    cells = [
        line[row] for k, line in enumerate(lines) if k not in dated and not is_missing(line[row])
    ]
    return 2 * sum(split(cell) is not None for cell in cells) > len(cells) or any(
        isinstance(cell, float) or (split(cell) and not str(cell).isdigit()) for cell in cells
    )
