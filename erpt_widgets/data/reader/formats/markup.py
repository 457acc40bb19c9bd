"""Tables in HTML, and in Excel 2003's XML. Web sites often serve both with the name of an xls."""

import email
import email.policy
import re
from collections.abc import Iterator
from typing import Any

from erpt_widgets.data.reader.limits import check_cells
from erpt_widgets.errors import DataError

from .book import Book, Sheet

_START = re.compile(
    r"\s*<(!doctype|!--|\?xml|html|head|body|meta|style|table|div|form|p\b|br)", re.I
)
_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
# A cell's value, its column if it says, and the columns and rows that it covers.
Cell = tuple[Any, int | None, int, int]


def is_markup(text: str) -> bool:
    return bool(_START.match(text[:2000]))


def is_web_archive(content: bytes) -> bool:
    return content[:13].lower() == b"mime-version:"


def pages_of(archive: bytes) -> bytes:
    """The HTML in a web page that was saved as one file."""
    parts = email.message_from_bytes(archive, policy=email.policy.compat32).walk()
    pages = [x.get_payload(decode=True) for x in parts if x.get_content_type() == "text/html"]
    return b"".join(re.sub(rb"(?i)</(body|html)>", b"", x) for x in pages if isinstance(x, bytes))


def tables(text: str) -> Book:
    from lxml import etree

    excel = _EXCEL[1:-1] in text[:3000] and "<html" not in text[:3000].lower()
    kind = etree.XMLParser if excel else etree.HTMLParser
    how = {"resolve_entities": False} if excel else {}
    parser = kind(encoding="utf-8", recover=True, no_network=True, remove_comments=True, **how)
    try:
        root = etree.fromstring(text.strip().encode(errors="replace"), parser)
    except etree.LxmlError:
        root = None
    if root is not None and excel:
        sheets = {x.get(f"{_EXCEL}Name", ""): x for x in root.iter(f"{_EXCEL}Worksheet")}
        if sheets:
            note = "Sheet {} of the workbook."
            return Book(list(sheets), lambda x: _sheet(_excel_rows(sheets[x])), note)
    found = [] if root is None else [x for x in root.iter("table") if x.find(".//table") is None]
    if not found:
        raise DataError("It is a web page or XML, with no table. Save it as CSV or xlsx.")
    # The largest comes first: the others lay out the page.
    named = {f"table {k}": table for k, table in enumerate(found, 1)}
    names = sorted(named, key=lambda name: -len(named[name].findall(".//td")))
    return Book(names, lambda x: _sheet(_html_rows(named[x])), "The web page's {}.")


def _html_rows(table: Any) -> Iterator[list[Cell]]:
    for mark in table.iter("sup", "script", "style"):  # a footnote's number is no digit
        mark.clear(keep_tail=True)
    for gap in table.iter("br", "p", "div"):
        gap.tail = f" {gap.tail or ''}"
    for row in table.iter("tr"):
        yield [
            ("".join(x.itertext()), None, _columns_under(x), _count(x.get("rowspan"), 1))
            for x in row.iterchildren("td", "th")
        ]


def _columns_under(cell: Any) -> int:
    return min(_count(cell.get("colspan"), 1), 1000)  # as in a browser


def _excel_rows(sheet: Any) -> Iterator[list[Cell]]:
    done = 0
    for row in sheet.iter(f"{_EXCEL}Row"):
        place = max(_count(row.get(f"{_EXCEL}Index"), 0), done + 1)
        check_cells(place)
        yield from [[]] * (place - done - 1)
        done = place
        yield list(map(_excel_cell, row.iterchildren(f"{_EXCEL}Cell")))


def _excel_cell(cell: Any) -> Cell:
    data = cell.find(f"{_EXCEL}Data")
    value: Any = "" if data is None else "".join(data.itertext())
    if re.fullmatch(r"-?\d+\.\d+", value) and data.get(f"{_EXCEL}Type") == "Number":
        value = float(value)
    index = _count(cell.get(f"{_EXCEL}Index"), 0)
    return value, index - 1 if index else None, 1 + _count(cell.get(f"{_EXCEL}MergeAcross"), 0), 1


def _count(text: str | None, least: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", text or "")
    return max(int(digits[1]) if digits else 0, least)


def _sheet(rows: Iterator[list[Cell]]) -> Sheet:
    """As a spreadsheet has merged cells: the value in the first, and blanks in the rest."""
    grid, size = [], 0
    covered: dict[int, int] = {}  # until which row, by column
    for number, cells in enumerate(rows):
        row: list[Any] = []
        for value, column, width, height in cells:
            while covered.get(len(row), 0) > number:
                row.append("")
            start = max(column or 0, len(row))
            check_cells(size + start + width)
            row += [""] * (start - len(row)) + [value] + [""] * (width - 1)
            if height > 1:
                covered |= dict.fromkeys(range(start, len(row)), number + height)
        size += len(row)
        grid.append(row)
    return Sheet.of_rows(grid)
