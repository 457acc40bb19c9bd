"""`read_table`."""

import os
from pathlib import Path
from typing import IO, Any, Literal, get_args

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.files import checked_path
from erpt_widgets.errors import DataError, DataNotFoundError, LimitError, OptionError

from .formats.archives import unpacked
from .formats.opening import opened
from .limits import MOST_BYTES, check_bytes
from .sheets import table_in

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
    """Read dated series from a file, as it was published or saved.

    It may be CSV or other text, a workbook, a web page, or a Stata, Parquet or R file, and it may
    be zipped. A cell that is not a number is missing, with a note. What could be read two ways is
    an error that names the option to give.

    Parameters
    ----------
    source
        A path, a file's bytes, or a file open for reading.
    sheet
        A workbook's sheet or an R file's object: a name, or a number from 0. By default the first
        that holds series.
    day_first
        Whether 01/02/2005 is in February.
    decimal, separator, encoding
        '.' or ','; one character; and a name such as 'cp1250'. By default each is worked out.

    Returns
    -------
    DataFrame
        Ascending dates, at the start of each period, and a float column a series. `attrs['notes']`
        says what was understood; `attrs['labels']` and `attrs['units']` are the file's own.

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
        content, notes = unpacked(content_of(source))
        with opened(content, separator, encoding) as book:
            frame = table_in(book, sheet, day_first, decimal)
    except (DataError, LimitError) as error:
        kind = LimitError if isinstance(error, LimitError) else DataError
        raise kind(f"Cannot read {name}. {error}") from None
    frame.attrs |= {"notes": notes + frame.attrs["notes"], "source": name}
    return frame


def content_of(source: Any) -> bytes:
    """The bytes, unless there are too many."""
    if isinstance(source, str | os.PathLike):
        if "://" in str(source):
            raise OptionError(
                "Give a file on this computer. For a publisher's series, use datasets.fetch."
            )
        try:
            check_bytes((path := checked_path(source)).stat().st_size)
            with path.open("rb") as file:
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
