"""Which of the lines beside the dates are series."""

import re
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

import numpy as np

from erpt_widgets.errors import DataError, quoted

from .dates.spelling import parse_date, period_named
from .distinct import numbered
from .layout import Layout, NoTableError
from .numbers import is_missing, is_number
from .roles import as_text

_SAMPLED = 40  # different cells of a line
_FLAGS = re.compile(r"flag|status|note|^codes$", re.I)
_ROW_NUMBER = re.compile(
    r"|index|unnamed: 0|n[or]?\.?|n[°º]|№.*|#|id|row|s\.? ?no\.?|序号|번호", re.I
)
_YEAR_OR_DAY = re.compile(r"year( code)?|day|a[ñn]o|d[ií]a|[年日]", re.I)
_SETTING = re.compile(
    r"decimals|unit.?mult\w*|scalar.?id|uom.?id|power.?code.*|(.*[ _])?(id|code)|nr .*", re.I
)


@dataclass(frozen=True)
class Columns:
    """The cells beside the dates, by line. A kind is numbers, words, dates, marks or blank."""

    cells: dict[int, tuple[Any, ...]]
    kinds: dict[int, str]
    titles: dict[int, str]
    _codes: dict[int, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, layout: Layout, rows: np.ndarray) -> "Columns":
        unbroken = rows[-1] - rows[0] + 1 == len(rows)
        pick = itemgetter(slice(rows[0], rows[-1] + 1)) if unbroken else itemgetter(*rows.tolist())
        cells = {k: pick(line) for k, line in enumerate(layout.lines) if k not in layout.dated}
        kinds = {k: _kind(each) for k, each in cells.items()}
        if layout.across:  # titles and footnotes lie where series would
            kinds = {
                k: kind
                for k, kind in kinds.items()
                if kind in ("numbers", "marks") and not _is_remark(layout, k, cells[k])
            }
        if "numbers" not in kinds.values():
            raise NoTableError("There are dates, but no numbers beside them.")
        titles = {k: layout.title(k) for k in kinds}
        kinds = {k: kind for k, kind in kinds.items() if kind != "blank" or titles[k]}
        return cls(cells, kinds, titles)

    def codes(self, line: int) -> np.ndarray:
        """Each cell's number among the different ones."""
        if line not in self._codes:
            self._codes[line] = numbered(self.cells[line])[0]
        return self._codes[line]

    def of_kind(self, *kinds: str) -> list[int]:
        return [k for k, kind in self.kinds.items() if kind in kinds]

    def named(self, lines: list[int]) -> str:
        return quoted(self.titles[k] or f"column {k + 1}" for k in lines)


def series_among(
    columns: Columns, layout: Layout, rows: np.ndarray, separator: str
) -> tuple[list[int], list[str]]:
    """The lines of numbers but for row numbers and scratch work, and notes on those."""
    lines = [
        k
        for k in columns.of_kind("numbers", "marks", "blank")
        if columns.kinds[k] == "numbers" or not _FLAGS.search(columns.titles[k])
    ]
    if separator == "," and not layout.across:
        _refuse_spills(columns, layout, lines, rows)
    scratch = _scratch(columns, layout, lines)
    chores = [k for k in lines if not layout.across and _is_bookkeeping(columns, layout, k)]
    left_out = {*scratch, *chores}
    series = [k for k in lines if k not in left_out]
    if not any(columns.kinds[k] == "numbers" for k in series):
        return lines, []
    notes = []
    for k in scratch[:3]:
        row = next(row for row, cell in zip(rows, columns.cells[k], strict=True) if cell != "")
        line = "row" if layout.across else "column"
        notes.append(f"{layout.where(row, k)} has no heading, so its {line} is left out.")
    notes += [f"So are {len(scratch) - 3:,} more with no heading."] * (len(scratch) > 3)
    return series, notes


def _kind(cells: tuple[Any, ...]) -> str:
    """By the different cells, so that a remark on every other row does not make numbers words."""
    distinct = list(dict.fromkeys(cells[:: len(cells) // (5 * _SAMPLED) + 1]))
    if len(distinct) < _SAMPLED:
        distinct = list(dict.fromkeys(cells))
    sample = [cell for cell in distinct[:: len(distinct) // _SAMPLED + 1] if not is_missing(cell)]
    if not sample:
        return "marks" if distinct != [""] else "blank"
    if 2 * sum(map(is_number, sample)) >= len(sample):
        return "numbers"
    return "dates" if 2 * sum(map(bool, map(parse_date, sample))) > len(sample) else "words"


def _is_remark(layout: Layout, k: int, cells: tuple[Any, ...]) -> bool:
    """A sentence that a separator has cut, as in 'Source: our own, 2024'."""
    if len(cells) <= 4 or any(cell != "" for cell in cells[2:]):
        return False
    words = " ".join(map(str, layout.lines[k][: layout.rows[0]]))
    return k < layout.dated[0] or not any(layout.lines[k - 1]) or ": " in words


def _is_bookkeeping(columns: Columns, layout: Layout, k: int) -> bool:
    """Row numbers, identifiers, a setting such as decimals, or a part of the date again."""
    cells, title = columns.cells[k], columns.titles[k]
    named = _SETTING.fullmatch(title) or (
        len(layout.dated) > 1 and (period_named(title) or _YEAR_OR_DAY.fullmatch(title))
    )
    if named and all(as_text(x).isdecimal() for x in set(cells) - {""}):
        return True
    if k != 0 or not _ROW_NUMBER.fullmatch(title):
        return False
    texts = [as_text(cell).rstrip(".") for cell in cells]
    return any(texts == list(map(str, range(start, start + len(texts)))) for start in (0, 1))


def _scratch(columns: Columns, layout: Layout, lines: list[int]) -> list[int]:
    """Lines with no heading, where others have one, that stand apart or are half empty."""
    if not any(columns.titles[k] for k in lines):
        return []
    known = {*columns.kinds, *layout.dated}
    return [
        k
        for k in lines
        if not columns.titles[k]
        and (
            (k > 0 and k - 1 not in known and not layout.across)
            or 2 * columns.cells[k].count("") >= len(columns.cells[k])
        )
    ]


def _refuse_spills(columns: Columns, layout: Layout, lines: list[int], rows: np.ndarray) -> None:
    """A cell just past the last heading may mean that a comma in a number has shifted its row."""
    past = max((k for k in columns.kinds if columns.titles[k]), default=-2) + 1
    if past not in lines:
        return
    for row, cell in zip(rows, columns.cells[past], strict=True):
        pairs = ((layout.lines[k - 1][row], layout.lines[k][row]) for k in lines if k <= past)
        if cell != "" and any(b != "" and is_number(a) and is_number(f"{a},{b}") for a, b in pairs):
            raise DataError(
                f"{layout.where(row, past)} has no heading. If numbers hold commas, save the "
                "file with semicolons. If not, name the column."
            )
