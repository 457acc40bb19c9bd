"""A workbook is measured before anything unpacks it into cells."""

import re
from collections import Counter
from zipfile import ZipFile

from erpt_widgets.data.reader.limits import MOST_CHARACTERS, check_cells, check_characters

_CELL = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_SHARED = re.compile(rb'\bt="s"[^<>]*>\s*<(?:\w+:)?v>(\d{1,9})<')
_ODS_TAG = re.compile(rb"<table:(table-row|(?:covered-)?table-cell|table)(?=[ >/])([^<>]*)")


def check_workbook(book: ZipFile) -> None:
    names, cells, characters = book.namelist(), 0, 0
    shared = b"".join(book.read(name) for name in names if name.endswith("sharedStrings.xml"))
    lengths = [len(text) for text in re.split(rb"<(?:\w+:)?si[ >/]", shared)[1:]]
    for name in names:
        if "worksheets/" in name or name == "content.xml":
            xml = book.read(name)  # which also refuses a part that is larger than it says
            extent = _ods_extent(xml) if name == "content.xml" else _xlsx_extent(xml, lengths)
            cells, characters = cells + extent[0], characters + extent[1]
            check_cells(cells)
            check_characters(characters)


def _xlsx_extent(xml: bytes, lengths: list[int]) -> tuple[int, int]:
    """The cells that a sheet spans, and the characters of the shared texts that it shows."""
    filled = xml.count(b"</c>")
    check_cells(filled)
    places = _CELL.findall(xml)
    letters = max({column for column, _ in places}, key=lambda x: (len(x), x), default=b"")
    width = sum(26**k * (x - 64) for k, x in enumerate(letters[::-1]))
    cells = max(width * max(map(int, {row for _, row in places}), default=0), filled)
    if max(lengths, default=0) * xml.count(b't="s"') <= MOST_CHARACTERS / 10:
        return cells, 0
    uses = Counter(map(int, _SHARED.findall(xml)))
    return cells, sum(count * lengths[k] for k, count in uses.items() if k < len(lengths))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    total = rows = columns = height = width = characters = times = start = 0
    copies = 1  # of the row
    for tag in _ODS_TAG.finditer(xml):
        characters += times * (tag.start() - start)
        repeated = re.search(rb'-repeated="(\d{1,12})"', tag[2])
        count, times, start = int(repeated[1]) if repeated else 1, 0, tag.end()
        if tag[1] == b"table":
            total, rows, height, width = total + height * width, 0, 0, 0
        elif tag[1] == b"table-row":
            rows, columns, copies = rows + count, 0, count
        else:
            columns += count
            if b"value-type" in tag[2]:
                height, width, times = rows, max(width, columns), copies * count
    return total + height * width, characters + times * (len(xml) - start)
