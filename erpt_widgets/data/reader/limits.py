"""How large a file may be. A workbook is measured before anything unpacks it into cells."""

import io
import re
import zipfile
import zlib

from erpt_widgets.errors import DataError, LimitError

MOST_BYTES = 50_000_000
MOST_UNPACKED = 200_000_000
MOST_CELLS = 5_000_000


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise LimitError(
            f"It has over {MOST_BYTES // 10**6} MB, the limit. Save only the series that you need."
        )


def check_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise LimitError(
            f"It spans {cells:,} cells, and the limit is {MOST_CELLS:,}. Save only the series that "
            "you need, and clear any stray cell far from them."
        )


def check_workbook(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            if (size := sum(part.file_size for part in book.infolist())) > MOST_UNPACKED:
                raise LimitError(
                    f"It unpacks to {size // 10**6:,} MB, and the limit is "
                    f"{MOST_UNPACKED // 10**6}. Save only the series that you need."
                )
            extent = 0
            for name in book.namelist():
                xml = book.read(name)  # which also refuses a part that is larger than it says
                extent += (
                    _xlsx_extent(xml)
                    if "worksheets/" in name
                    else _ods_extent(xml)
                    if name == "content.xml"
                    else 0
                )
                check_cells(extent)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
        raise DataError("It is a damaged or locked workbook. Open it, and save it again.") from None


def _xlsx_extent(xml: bytes) -> int:
    letters = set(re.findall(rb'\br="([A-Z]{1,3})\d+"[^>]*(?<!/)>', xml))
    rows = set(re.findall(rb'\br="[A-Z]{1,3}(\d{1,9})"[^>]*(?<!/)>', xml))
    width = max(
        (sum(26**k * (x - 64) for k, x in enumerate(name[::-1])) for name in letters), default=0
    )
    return max(width * max(map(int, rows), default=0), xml.count(b"</c>"))


def _ods_extent(xml: bytes) -> int:
    total = rows = columns = height = width = 0
    for kind, tag in re.findall(
        rb"<table:(table-row|(?:covered-)?table-cell|table)[ >/]([^<>]*)", xml
    ):
        repeated = re.search(rb'-repeated="(\d{1,12})"', tag)
        count = int(repeated[1]) if repeated else 1
        if kind == b"table":
            total, rows, height, width = total + height * width, 0, 0, 0
        elif kind == b"table-row":
            rows, columns = rows + count, 0
        else:
            columns += count
            if b"value-type" in tag:
                height, width = rows, max(width, columns)
    return total + height * width
