"""Files whose columns have types: Stata, Parquet and Arrow's own."""

import datetime
import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.reader.limits import check_cells, check_unpacked
from erpt_widgets.errors import DataError, ErptError

from .book import Book, Sheet


def stata(content: bytes) -> Book:
    with read_by_a_library("Stata"), pd.read_stata(io.BytesIO(content), iterator=True) as reader:
        return Book.of_one(sheet_of(reader.read(), reader.variable_labels()), "")


def parquet(content: bytes) -> Book:
    require("pyarrow", "a Parquet")
    import pyarrow.parquet

    with read_by_a_library("Parquet"):
        about = pyarrow.parquet.read_metadata(pyarrow.BufferReader(content))
        groups = [about.row_group(k) for k in range(about.num_row_groups)]
        check_cells(sum(group.num_rows for group in groups) * about.num_columns)
        check_unpacked(sum(group.total_byte_size for group in groups))
        # Each different text is kept once, however many rows repeat it.
        texts = [x.path for x in about.schema if x.physical_type == "BYTE_ARRAY"]
        frame = pd.read_parquet(io.BytesIO(content), engine="pyarrow", read_dictionary=texts)
        return Book.of_one(sheet_of(frame), "")


def feather(content: bytes) -> Book:
    require("pyarrow", "an Arrow")
    import pyarrow.ipc

    with read_by_a_library("Arrow"):
        table = pyarrow.ipc.open_file(content).read_all()
        table.validate(full=True)
        return Book.of_one(sheet_of(table.to_pandas()), "")


def require(package: str, kind: str) -> None:
    if find_spec(package) is None:
        raise DataError(
            f"It is {kind} file, which needs {package}. Install it with: "
            'pip install "erpt-widgets[files]"'
        )


@contextmanager
def read_by_a_library(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except ErptError:
        raise
    except Exception as error:  # a damaged file fails in many ways
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise DataError(f"It is a damaged {kind} file ({reason}).") from None


def sheet_of(frame: pd.DataFrame, labels: Mapping[str, str] | None = None) -> Sheet:
    """Each column under its heading, after an index that is more than a count."""
    check_cells(frame.size)
    columns = [(name, frame.iloc[:, k]) for k, name in enumerate(frame.columns)]
    if not isinstance(frame.index, pd.RangeIndex):
        levels = map(frame.index.get_level_values, range(frame.index.nlevels))
        columns[:0] = [
            (level.name, level.to_series()) for level in levels if not _is_a_position(level)
        ]
    lines = [[_heading(name), *_cells(column)] for name, column in columns]
    known = {name: label for name, label in (labels or {}).items() if label}
    return Sheet(lines, labels=known)


def _is_a_position(level: pd.Index) -> bool:
    """The row numbers that are left after some rows were dropped."""
    return level.name is None and level.dtype.kind in "iu" and level.min() < 1500


def _heading(name: Any) -> Any:
    if isinstance(name, tuple):
        return " | ".join(filter(None, map(str, name)))
    return "" if name is None else name if isinstance(name, datetime.date) else str(name)


def _cells(column: pd.Series) -> list[Any]:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if column.dtype == np.float32:  # 1.1, and not 1.10000002
        column = column.astype(str).astype(float)
    cells = column.astype(object).where(column.notna(), "").tolist()
    if column.dtype.kind in "fiubM":
        return cells
    plain = str | int | float | datetime.date
    return [
        x if isinstance(x, plain) else float(x) if isinstance(x, Decimal) else "other"
        for x in cells
    ]
