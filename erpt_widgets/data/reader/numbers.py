"""Numbers as they are typed: decimal marks, grouping, flags, and marks for a missing value."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from erpt_widgets.errors import DataError

_MISSING = re.compile(
    r"[-–—−.…:_*?]*(?: [a-z]{1,3})?|#?n[./ ]?[adc]\.?|"
    r"nan|null|none|missing|x|s[./]d\.?|\(na\)|#[a-z/0]+[!?]",
    re.I,
)
_NUMBER = re.compile(
    r"""(?P<open>\()?(?P<sign>[-+−–]?)\s?[$€£¥]?\s?(?P<late>-?)
    (?P<body>\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?P<power>[eE][-+]?\d+)?
    (?P<after>-?)\s?[%€$£]?(?(open)\))
    (?:\s?(?!bn)(?:[bcdefnprsuvz]{1,3}|[PRE]|[*†]+|[(\[][a-zA-Z]{1,2}[)\]]))?""",
    re.X,
)
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?")
_SHAPE = str.maketrans("23456789", "11111111")
_GROUPED = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d\d)*(?:,\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?"),
}


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and (not cell or _MISSING.fullmatch(cell) is not None)


def split(cell: Any) -> tuple[str, str, str] | None:
    """A typed number's sign, digits with their marks, and exponent. None for anything else."""
    if not isinstance(cell, str):
        return ("", "", "") if isinstance(cell, int | float) else None
    if _PLAIN.fullmatch(cell):
        return "-" * (cell[0] == "-"), cell.lstrip("-"), ""
    if not (found := _NUMBER.fullmatch(cell)):
        return None
    body = re.sub("[ '’]", "", found["body"])
    negative = found["open"] or found["late"] or found["after"] or found["sign"] not in "+"
    return ("-" * bool(negative), body, found["power"] or "") if _marks(body) else None


def _marks(body: str) -> str:
    """The decimal marks under which these digits are a number."""
    return "".join(mark for mark, shape in _GROUPED.items() if shape.fullmatch(body))


def convert(
    columns: Sequence[Sequence[Any]],
    decimal: str | None,
    separator: str,
    where: Callable[[int, int], str],
) -> tuple[np.ndarray, set[str]]:
    """values[row, column], and the decimal marks used. `where(row, column)` names a cell.

    A column's own numbers decide its mark. If they read both ways, the other columns do.
    """
    # Cells that differ only in their digits are read alike, so one of each shape is looked at.
    parts = [
        {row: split(column[row]) for row in _first_of_each_shape(column)} for column in columns
    ]
    shown: list[dict[str, int]] = []  # for each column, the first row that allows just these marks
    for k, column in enumerate(parts):
        shown.append({})
        for row, part in column.items():
            if part is None and not is_missing(columns[k][row]):
                raise DataError(f"{where(row, k)} is not a number. Correct it, or leave it blank.")
            if part and part[1]:
                shown[k].setdefault("whole" if part[1].isdigit() else _marks(part[1]), row)
    sure = {mark for marks in shown for mark in marks if len(mark) == 1}
    values, used = np.full((len(columns[0]), len(columns)), np.nan), set()
    for k, marks in enumerate(shown):
        own = [mark for mark in marks if len(mark) == 1]
        mark = decimal or (own[0] if own else next(iter(sure)) if len(sure) == 1 else None)
        if wrong := [other for other in own if other != mark]:
            raise DataError(
                f"{where(marks[wrong[0]], k)} does not have the decimal mark {mark!r}, as "
                f"{'you gave' if decimal else 'others above it do'}."
            )
        if mark is None and ".," in marks:
            doubts = [row for row, part in parts[k].items() if part and "," in part[1]]
            if doubts or separator == ";" or ("whole" in marks and separator != ","):
                raise DataError(
                    f"{where((doubts or [marks['.,']])[0], k)} could have a decimal mark or a mark "
                    "for thousands. Say which is the decimal mark, with decimal='.' or decimal=','."
                )
        used |= {mark or "."} if set(marks) - {"whole"} else set()
        values[:, k] = _values(columns[k], mark == ",")
    return values, used


def _first_of_each_shape(column: Sequence[Any]) -> list[int]:
    first: dict[Any, int] = {}
    for row, cell in enumerate(column):
        first.setdefault(cell.translate(_SHAPE) if isinstance(cell, str) else type(cell), row)
    return list(first.values())


def _values(column: Sequence[Any], decimal_comma: bool) -> list[float]:
    table = str.maketrans({".": "", ",": "."} if decimal_comma else {",": ""})

    def value(cell: Any) -> float:
        if not decimal_comma and isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return float(cell)
        if not (part := split(cell)):
            return np.nan
        return float(part[0] + part[1].translate(table) + part[2]) if part[1] else cell

    return list(map(value, column))
