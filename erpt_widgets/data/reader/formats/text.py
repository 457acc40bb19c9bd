"""Delimited text as a grid of cells."""

import csv
import io
import re
from itertools import islice
from typing import Any

from erpt_widgets.data.reader.dates.spelling import parse_date, part_of_year
from erpt_widgets.data.reader.limits import check_cells
from erpt_widgets.data.reader.numbers import is_number
from erpt_widgets.errors import DataError, OptionError

from .book import Sheet

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}


def delimited(text: str, separator: str | None) -> Sheet:
    """By default the separator is the one that leaves the most dates and numbers."""
    if hint := re.match(r'"?sep=(.)"?[\r\n]', text):
        text, separator = text[hint.end() - 1 :], separator or hint[1]
    if separator is None:
        # The end serves if a long preamble fills the start.
        for part in text[:300_000], text[-10_000:].partition("\n")[2]:
            scores = {mark: _score(part, mark) for mark in "\t;|,"}
            if any(scores.values()):
                break
        separator = max(scores, key=scores.__getitem__) if any(scores.values()) else " "
    elif not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n':
        raise OptionError(f"separator must be one character, such as ';', not {separator!r}.")
    check_cells(
        text.count(separator) * (separator != " ") + max(text.count("\n"), text.count("\r"))
    )
    reader = _reader(text, separator)
    try:
        sheet = Sheet.of_rows(reader, separator)
    except csv.Error:
        raise DataError(
            f"A quotation mark before line {reader.line_num} is never closed."
        ) from None
    for column in sheet.columns:
        for number, cell in enumerate(column if reader.line_num > len(column) else (), 1):
            if cell.count("\n") > 1 and _score(cell, separator) > 3:
                raise DataError(f"A quotation mark in row {number} is never closed.")
    return sheet


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _score(text: str, separator: str) -> int:
    if separator not in text:
        return 0
    try:
        rows = [row for row in islice(_reader(text, separator), 300) if len(row) > 1]
    except csv.Error:
        return 0
    found = [cell.strip() for k, row in enumerate(rows) for cell in row[: 200 if k < 20 else 20]]
    dates = sum(parse_date(cell) is not None for cell in found)
    # A year may stand alone on its row, above its months.
    labels = [row[0] for row in rows if not is_number(row[0]) and not parse_date(row[0])]
    dates += sum(map(bool, map(part_of_year, labels))) if len(set(labels)) > 3 else 0
    return dates and 2 * dates + sum(map(is_number, found))
