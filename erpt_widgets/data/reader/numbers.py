"""Numbers as they are typed: decimal marks, grouping, flags, and marks for a missing value."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.errors import DataError, quoted

from .distinct import numbered

Where = Callable[[int, int], str]
"""Names the cell of a row and a column."""

Span = tuple[int, int] | None

_DASH = re.compile(r"[-–—−－]{1,3}")
_MISSING = re.compile(
    r"[-–—−－.…:_*?/×·・]*(?: [a-z]{1,3})?|#?n[./ ]?[adcev]\.?|"
    r"nan|null|none|missing|x|s[./]d\.?|\((?:na|x|\.+)\)|#[a-z/0]+[!?]",
    re.I,
)
_NUMBER = re.compile(
    r"""(?P<open>\()?(?P<sign>[-+−–△▲]?)\s?(?:[A-Z]{0,2}\$|[€£¥₹₩]|Rp\.?)?\s?(?P<late>-?)
    (?P<body>\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)
    (?:(?P<power>[eE][-+]?\d+)|\s?(?P<scale>[KkMB]|[mb]n))?
    (?P<after>-?)\s?[%€$£]?(?(open)\))
    (?:\s?(?:[bcdefnprsuvz]{1,3}\)?|[PRE]|[*†¹²³]+|[(\[][a-zA-Z]{1,2}[)\]])|\s[\dp]/)?""",
    re.X,
)
_SCALES = {"k": "e3", "m": "e6", "b": "e9"}
_GROUPED = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d\d)*(?:,\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?"),
}
_WHOLE, _POINT, _COMMA, _EITHER, _NO_NUMBER = range(5)
_MARKS = {"": _WHOLE, ".": _POINT, ",": _COMMA, ".,": _EITHER}
_COMMA_NOTE = "The decimal mark is a comma."
_LONGEST = 100  # characters of a number
# Cells that differ only in their digits are read alike. A leading zero matters: 0,123 is no 123.
_LEADING_ZERO, _ZERO, _STORED = re.compile(r"0(?<!\d0)"), "\x01", "\x02"
_SHAPE = str.maketrans(f"023456789{_ZERO}", "1111111110")


class Numeral(NamedTuple):
    """How to read the cells of one shape."""

    sign: int
    digits: Span  # where they are, if the cell holds more than them and a sign
    scale: str  # an exponent
    marks: str  # the decimal marks under which it is a number, or none if it is whole


class _Context(NamedTuple):
    """What the rest of the file, and the user, say of some columns."""

    decimal: str | None
    marks: set[str]
    separator: str
    where: Where


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and (not cell or _MISSING.fullmatch(cell) is not None)


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        plain = cell.replace(".", "", 1).isdecimal()
        return len(cell) <= _LONGEST and (plain or _numeral(cell) is not None)
    return isinstance(cell, int | float)


@lru_cache(maxsize=2**12)
def _numeral(text: str) -> Numeral | None:
    if len(text) > _LONGEST or not (found := _NUMBER.fullmatch(text)):
        return None
    body = re.sub("[ '’]", "", found["body"])
    marks = "".join(mark for mark, shape in _GROUPED.items() if shape.fullmatch(body))
    negative = found["open"] or found["late"] or found["after"] or found["sign"] not in "+"
    start, stop = found.start("body"), max(found.end("body"), found.end("power"))
    scale = _SCALES[found["scale"][0].lower()] if found["scale"] else ""
    if not marks:
        return None
    marks = "" if body.isdigit() else marks
    if text[:start] in ("", "-", "+") and stop == len(text):
        return Numeral(1, None, "", marks)
    return Numeral(-1 if negative else 1, (start, stop), scale, marks)


def convert(
    columns: Sequence[Sequence[Any]], decimal: str | None, separator: str, where: Where
) -> tuple[np.ndarray, list[str]]:
    """values[row, column], with NaN for what is no number, and notes on what was understood."""
    values, marks, rest = np.empty((len(columns[0]), len(columns))), set[str](), list[int]()
    for k, column in enumerate(columns):
        if found := _plain_column(column, decimal):
            values[:, k] = found[0]
            marks |= set(found[1])
        else:
            rest.append(k)
    notes = [_COMMA_NOTE] * ("," in marks)
    if rest:
        others = [columns[k] for k in rest]
        context = _Context(decimal, marks, separator, lambda row, k: where(row, rest[k]))
        values[:, rest], more = _by_shape(others, context)
        notes = list(dict.fromkeys(notes + more))
    return values, notes


def _plain_column(column: Sequence[Any], decimal: str | None) -> tuple[np.ndarray, str] | None:
    """The values and any decimal mark, if there is nothing but digits and a mark beyond doubt."""
    with suppress(TypeError, ValueError):
        joined = "\n".join(column)
        mark = "," if "," in joined else "." * ("." in joined)
        sure = not mark or (
            (decimal or mark) == mark and re.search(rf"[{mark}](?!\d{{3}}\b)", joined)
        )
        if sure and re.fullmatch(f"[-0-9\n{mark}]*", joined):
            texts = joined.replace(",", ".").split("\n") if mark == "," else column
            texts = [text or "nan" for text in texts] if "" in texts else texts
            values = np.fromiter(map(float, texts), float, len(texts))
            return None if np.isinf(values).any() else (values, mark)
    return None


def _by_shape(columns: list[Sequence[Any]], context: _Context) -> tuple[np.ndarray, list[str]]:
    where = context.where
    cells = np.fromiter(chain.from_iterable(columns), object).reshape(len(columns), -1)
    codes, shapes = _shapes(cells)
    numerals = [_numeral(shape) for shape in shapes]
    shown = np.array([_MARKS[x.marks] if x else _NO_NUMBER for x in numerals], np.int8)[codes]
    marks = np.array([[_MARKS[x]] for x in _decimal_marks(shown, cells, context)])
    # A cell that can be read only one way is, even against its column.
    comma = (shown == _COMMA) | ((shown == _EITHER) & (marks == _COMMA))
    # Shapes that are read in the same way, as most are, are read together.
    ways, spelled = numbered(
        x[:3] if x else shape == _STORED for x, shape in zip(numerals, shapes, strict=True)
    )
    groups = (2 * ways[codes] + comma).ravel().astype(np.min_scalar_type(2 * len(spelled)))
    values, order = np.full(cells.size, np.nan), np.argsort(groups, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        way, with_comma = divmod(int(groups[places[0]]), 2)
        if how := spelled[way]:
            some = cells.ravel()[places]
            values[places] = some if how is True else _values(some.tolist(), *how, bool(with_comma))
    values = np.where(np.isfinite(values), values, np.nan).reshape(cells.shape)
    notes = [_COMMA_NOTE] * bool((comma & (marks == _COMMA)).any())
    if (other := shown == np.where(marks == _COMMA, _POINT, _COMMA)).any():
        notes.append(f"{_some(other, where)} has the other decimal mark, and is read with it.")
    if (scaled := np.array([bool(x and x.scale) for x in numerals])[codes]).any():
        notes.append(
            f"K, M and B are thousands, millions and billions, as {_some(scaled, where)} is."
        )
    blank = np.array([not shape for shape in shapes])[codes]
    return values.T, notes + _on_missing(cells, np.isnan(values) & ~blank, where)


def _shapes(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each cell's place in a list of shapes."""
    texts = cells.ravel().tolist()
    try:
        joined = "\n".join(texts)
    except TypeError:  # a workbook's cells are not all text
        joined = "\n".join([_STORED if isinstance(x, int | float) else str(x) for x in texts])
    every = _LEADING_ZERO.sub(_ZERO, joined).translate(_SHAPE).split("\n")
    codes, shapes = numbered(every)
    return codes.reshape(cells.shape), shapes


def _decimal_marks(shown: np.ndarray, cells: np.ndarray, context: _Context) -> list[str]:
    """Most of a column's own numbers decide its mark. If they read both ways, other columns do."""
    decimal, elsewhere, separator, where = context
    points, commas = ((shown == mark).sum(axis=1) for mark in (_POINT, _COMMA))
    own = ["," if c > p else "." if p else "" for p, c in zip(points, commas, strict=True)]
    sure = {*own, *elsewhere} - {""}
    usual = decimal or (sure.pop() if len(sure) == 1 else "")
    for k, mark in enumerate(own):
        if decimal and mark not in ("", decimal):
            cell = where(int((shown[k] == _MARKS[mark]).argmax()), k)
            raise DataError(f"{cell} does not have the decimal mark {decimal!r}, as you gave.")
        if not (mark or usual) and len(rows := np.flatnonzero(shown[k] == _EITHER)):
            doubts = [row for row in rows if "," in cells[k, row]]
            whole = cells[k][shown[k] == _WHOLE]
            if separator == "," and any(len(cell) > 2 for cell in whole):
                continue  # 987 and 1,012
            if doubts or separator == ";" or (len(whole) and separator != ","):
                raise DataError(
                    f"{where(int([*doubts, *rows][0]), k)} could have a decimal mark or a mark "
                    "for thousands. Say which is the decimal mark, with decimal='.' or decimal=','."
                )
    return [mark or usual or "." for mark in own]


def _values(texts: list[str], sign: int, digits: Span, scale: str, comma: bool) -> np.ndarray:
    if digits:
        texts = [text[digits[0] : digits[1]] + scale for text in texts]
    joined = typed = "\n".join(texts)
    for grouping in " '’" + ("." if comma else ","):
        joined = joined.replace(grouping, "")
    if (joined := joined.replace(",", ".")) != typed:
        texts = joined.split("\n")
    return sign * np.fromiter(map(float, texts), float, len(texts))


def _some(found: np.ndarray, where: Where) -> str:
    """The first of the cells, and how many others there are."""
    column, row = np.unravel_index(found.argmax(), found.shape)
    others = int(found.sum()) - 1
    return where(int(row), int(column)) + f" like {counted(others, 'other cell')}," * bool(others)


def _on_missing(cells: np.ndarray, lost: np.ndarray, where: Where) -> list[str]:
    """What was made of each cell that is neither a number nor blank."""
    texts = list(map(str, cells[lost]))
    counts = Counter(texts)
    kinds = {
        x: "dash" if _DASH.fullmatch(x) else "mark" if is_missing(x) else "odd" for x in counts
    }
    notes = []
    if marks := [text for text, _ in counts.most_common() if kinds[text] == "mark"]:
        notes.append(f"These are taken as missing: {quoted(marks, most=5)}.")
    for kind, what in (
        (
            "dash",
            "is taken as missing. If a dash means zero to this publisher, put 0 in its place.",
        ),
        ("odd", "is not a number, and is taken as missing."),
    ):
        if kind in kinds.values():
            found = lost.copy()
            found[lost] = [kinds[text] == kind for text in texts]
            notes.append(f"{_some(found, where)} {what}")
    return notes
