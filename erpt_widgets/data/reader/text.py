"""Text files as grids of cells: their encoding and separator."""

import codecs
import csv
import io
import re
from itertools import islice
from typing import Any

from erpt_widgets.errors import DataError, OptionError

from .dates import parse_date
from .limits import check_cells
from .numbers import split

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the encoding that gave it."""
    encoding = encoding or _encoding(content)
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
    except LookupError:
        raise OptionError(f"There is no encoding {encoding!r}. Try 'cp1252' or 'cp932'.") from None
    except UnicodeError:
        raise DataError(
            f"It is not {encoding} text. Name its encoding, as in encoding='cp1250'."
        ) from None
    if "\0" in text:
        raise DataError("It is not a table. Save it as CSV, xlsx, xls, ods or Stata.")
    if re.match(r"\s*(<(!doctype|html|\?xml|table|head|body)|[{\[]\s*[\"{])", text[:200], re.I):
        raise DataError("It is a web page, XML or JSON, and not a table. Save it as CSV or xlsx.")
    return text, encoding


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:2000]
    if 3 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decodes(content, "utf-8"):
        return "utf-8"
    # Kana and common kanji begin with a byte that is rare in Western text, and not within a word.
    pairs = re.findall(
        rb"([A-Za-z]?)(?:([\x81-\x9f]).|[\xe0-\xfc].|[\xa0-\xdf])", content[:100_000], re.S
    )
    japanese = sum(bool(lead) and not letter for letter, lead in pairs)
    if 2 * japanese > len(pairs) and _decodes(content, "cp932"):
        return "cp932"
    if b"\0" not in content and re.search(rb"[\xa1-\xff]{4}", content):
        raise DataError(
            "Its text is not Unicode, Western European or Japanese. Name its encoding, as in "
            "encoding='cp1251', 'gbk' or 'cp949'."
        )
    return "cp1252" if b"\0" not in content else "latin-1"


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def cells(text: str, separator: str | None) -> tuple[list[list[str]], str]:
    """The rows, and the separator: the one that leaves the most dates and numbers."""
    if hint := re.match(r'"?sep=(.)"?[\r\n]', text):
        text, separator = text[hint.end() - 1 :], separator or hint[1]
    if separator is None:
        scores = {mark: _score(text[:300_000], mark) for mark in "\t;|,"}
        separator = max(scores, key=scores.__getitem__) if any(scores.values()) else " "
    elif not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n':
        raise OptionError(f"separator must be one character, such as ';', not {separator!r}.")
    check_cells(
        text.count(separator) * (separator != " ") + max(text.count("\n"), text.count("\r"))
    )
    reader = _reader(text, separator)
    try:
        rows = list(reader)
    except csv.Error:
        raise DataError(
            f"A quotation mark before line {reader.line_num} is never closed."
        ) from None
    for number, row in enumerate(rows, 1):
        if any(
            cell.count("\n") > 1 and _score(cell, separator) > 3 for cell in row if "\n" in cell
        ):
            raise DataError(f"A quotation mark in row {number} is never closed.")
    return rows, separator


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _score(text: str, separator: str) -> int:
    try:
        rows = [row for row in islice(_reader(text, separator), 300) if len(row) > 1]
    except csv.Error:
        return 0
    found = [cell.strip() for row in rows for cell in row[:200]]
    dates = sum(parse_date(cell) is not None for cell in found)
    return dates and 2 * dates + sum(split(cell) is not None for cell in found)
