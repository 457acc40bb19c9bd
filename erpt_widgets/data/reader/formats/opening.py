"""What kind of file some bytes are. Its name is not asked, as it is often wrong."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from erpt_widgets.errors import DataError, ErptError

from . import markup, r, text, typed
from .archives import check_zipped_workbook, is_zip, unpacked
from .book import Book
from .encodings import decode
from .workbooks import workbook

_R_OBJECTS = rb"RD[AXB][23]\n"
_READERS: dict[bytes, Callable[[bytes], Book]] = {
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01": typed.stata,
    rb"PAR1[\x00-\x1f]": typed.parquet,
    rb"ARROW1\0": typed.feather,
    _R_OBJECTS + rb"|X\n\0\0\0[\x02\x03]|A\n[23]\n\d{6}\n": r.objects,
}
_EXPORTS = {
    rb"New MicroTSP Workfile|EViews File|\s*\{[^{]{0,400}(?i:eviews|\"_pages\")": (
        "an EViews workfile. In EViews, run wfsave(type=excelxml) data.xlsx, and read that file"
    ),
    rb"MATLAB \d\.\d MAT-file|# Created by Octave|Octave-1-": (
        "a MATLAB file. In MATLAB, put the series in a timetable T, run "
        "writetimetable(T, 'data.csv'), and read that file"
    ),
    rb"\$FL[23]@": "an SPSS file. Save it from SPSS as CSV or xlsx",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "a SAS file. Write it as CSV, with PROC EXPORT",
    rb"%PDF-": "a PDF. Look for the same table as CSV or xlsx, or paste it into a spreadsheet",
    rb"\x89HDF\r\n": "an HDF5 file. Write the table as CSV or Parquet",
    rb"\x80[\x02-\x05][\x95c]": "a pickle, which could run code. Write the table as CSV or Parquet",
    rb"CHARSET=\"|AXIS-VERSION=": "a PC-Axis file. Download the same table as CSV or xlsx",
    rb"(\xef\xbb\xbf)?\s*[{\[]\s*[\"{\[]": "JSON, and not a table. Save it as CSV or xlsx",
}


def has_sheets(content: bytes) -> bool:
    """Whether a `sheet` that is given for several files is meant for this one."""
    with suppress(ErptError):
        content, _ = unpacked(content)
    return _is_workbook(content) or bool(re.match(_R_OBJECTS, content))


@contextmanager
def opened(content: bytes, separator: str | None, encoding: str | None) -> Iterator[Book]:
    if not content.strip():
        raise DataError("It is empty.")
    for mark, advice in _EXPORTS.items():
        if re.match(mark, content[:1000]):
            raise DataError(f"It is {advice}.")
    if _is_workbook(content):
        if is_zip(content):
            check_zipped_workbook(content)
        with workbook(content) as book:
            yield book
    elif read := next((x for mark, x in _READERS.items() if re.match(mark, content)), None):
        yield read(content)
    else:
        yield _of_text(content, separator, encoding)


def _is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith(b"\xd0\xcf\x11\xe0")


def _of_text(content: bytes, separator: str | None, encoding: str | None) -> Book:
    archived = markup.is_web_archive(content)
    decoded, encoding = decode(markup.pages_of(content) if archived else content, encoding)
    if archived or markup.is_markup(decoded):
        return markup.tables(decoded)
    sheet = text.delimited(decoded, separator)
    apart = text.SEPARATORS.get(sheet.separator, repr(sheet.separator))
    return Book.of_one(sheet, f"Text in {encoding.removesuffix('-sig')}, separated by {apart}.")
