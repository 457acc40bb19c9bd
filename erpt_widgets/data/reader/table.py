"""`read_table`."""

import os
from pathlib import Path
from typing import IO, Any, Literal, get_args

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError, DataNotFoundError, LimitError, OptionError, quoted

from . import text, workbooks
from .layout import NoTableError
from .limits import MOST_BYTES, check_bytes
from .series import extract

DecimalMark = Literal[".", ","]


def read_table(
    source: str | os.PathLike[str] | bytes | IO[bytes],
    *,
    sheet: str | int | None = None,
    day_first: bool | None = None,
    decimal: DecimalMark | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read dated series from a CSV, TSV, xlsx, xls, ods or Stata file, as it was saved.

    What could be read two ways is an error that names the option to give.

    Parameters
    ----------
    source
        A path, a file's bytes, or a file open for reading.
    sheet
        A name, or a number from 0. By default the first sheet with dated numbers.
    day_first
        Whether 01/02/2005 is in February.
    decimal, separator, encoding
        '.' or ','; one character; and a name such as 'cp1250'. By default each is worked out.

    Returns
    -------
    DataFrame
        Ascending dates, at the start of each period, and a float column a series. `attrs['notes']`
        says what was understood.

    Examples
    --------
    >>> lines = ["month;cpi", "Mar 2005;101,9", "Feb 2005;101,2", "Jan 2005;100,4"]
    >>> ew.read_table("\\n".join(lines).encode())["cpi"].tolist()
    [100.4, 101.2, 101.9]
    """
    day_first = None if day_first is None else options.flag("day_first", day_first)
    decimal = options.choice("decimal", decimal, (None, *get_args(DecimalMark)))
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    name = Path(path).name if isinstance(path, str | os.PathLike) else "the file"
    try:
        frame = _parse(content_of(source), sheet, day_first, decimal, separator, encoding)
    except (DataError, LimitError) as error:
        kind = LimitError if isinstance(error, LimitError) else DataError
        raise kind(f"Cannot read {name}. {error}") from None
    frame.attrs["source"] = name
    return frame


def content_of(source: Any) -> bytes:
    """The bytes, unless there are too many."""
    if isinstance(source, str | os.PathLike):
        if "://" in str(source):
            raise OptionError(
                "Give a file on this computer. For a publisher's series, use datasets.fetch."
            )
        try:
            check_bytes(Path(source).expanduser().stat().st_size)
            with Path(source).expanduser().open("rb") as file:
                source = file.read(MOST_BYTES + 1)
        except OSError as error:
            raise DataNotFoundError(f"Cannot open {str(source)[:200]}: {error.strerror}.") from None
    elif hasattr(source, "read"):
        source = source.read(MOST_BYTES + 1)
        source = source.encode() if isinstance(source, str) else source
    if not isinstance(source, bytes | bytearray | memoryview):
        raise OptionError(
            f"source must be a path, bytes or an open file, not {type(source).__name__}."
        )
    check_bytes(len(source))
    return bytes(source)


def _parse(
    content: bytes,
    sheet: str | int | None,
    day_first: bool | None,
    decimal: str | None,
    separator: str | None,
    encoding: str | None,
) -> pd.DataFrame:
    if not content.strip():
        raise DataError("It is empty.")
    if workbooks.is_workbook(content):
        passed = []
        for name, grid in workbooks.sheets(content, sheet):
            try:
                frame = extract(grid, day_first, decimal, "")
            except NoTableError as error:
                passed.append(name)
                reason = error
                continue
            frame.attrs["notes"].insert(0, f"Sheet {name!r} of the workbook.")
            return frame
        raise DataError(f"There is no table in {quoted(passed)}. {reason if passed else ''}")
    if sheet is not None:
        raise OptionError("sheet is for workbooks, and this file is not one.")
    if workbooks.is_stata(content):
        grid, labels = workbooks.stata(content)
        frame = extract(grid, day_first, decimal, "")
        frame.attrs |= {"labels": labels} if labels else {}
        return frame
    decoded, encoding = text.decode(content, encoding)
    rows, separator = text.cells(decoded, separator)
    frame = extract(rows, day_first, decimal, separator)
    apart = text.SEPARATORS.get(separator, repr(separator))
    frame.attrs["notes"].insert(
        0, f"Text in {encoding.removesuffix('-sig')}, separated by {apart}."
    )
    return frame
