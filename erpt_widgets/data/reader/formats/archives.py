"""Compressed files, as publishers serve their bulk downloads and as R saves."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from erpt_widgets.data.reader.limits import MOST_UNPACKED, check_unpacked
from erpt_widgets.errors import DataError, LimitError, quoted

from .extent import check_workbook

_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}
_NOT_DATA = re.compile(r"meta.?data|readme|licen[cs]e|^__MACOSX|\.(pdf|docx?|json|png)$|/$", re.I)


def unpacked(content: bytes) -> tuple[bytes, list[str]]:
    """The file inside, and a note on it; or the same bytes, if they are no archive."""
    for mark, opener in _OPENERS.items():
        if content.startswith(mark):
            with _damage_named(), opener(io.BytesIO(content)) as file:
                inside = file.read(MOST_UNPACKED + 1)
            check_unpacked(len(inside))
            return inside, []
    if not is_zip(content):
        return content, []
    with _zip(content) as archive:
        if not _OF_A_WORKBOOK.isdisjoint(archive.namelist()):
            return content, []
        files = [x for x in archive.infolist() if not _NOT_DATA.search(x.filename)]
        if not files:
            raise DataError("It is an archive with no table in it.")
        first, *others = sorted(files, key=lambda x: -x.file_size)
        note = f"The file {first.filename!r} of the archive."
        rest = f"To read {quoted((x.filename for x in others), most=4, last='or')}, unpack it."
        return archive.read(first), [note, *[rest] * bool(others)]


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def check_zipped_workbook(content: bytes) -> None:
    with _zip(content) as book:
        check_workbook(book)


@contextmanager
def _zip(content: bytes) -> Iterator[zipfile.ZipFile]:
    with _damage_named(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        yield archive


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except (DataError, LimitError):
        raise
    except (
        *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
        *(OSError, EOFError, RuntimeError, ValueError, OverflowError, MemoryError),
    ):
        raise DataError(
            "It is a damaged or locked workbook or archive. Open it, and save it again."
        ) from None
