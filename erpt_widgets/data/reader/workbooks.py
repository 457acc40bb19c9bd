"""Workbooks and Stata files as grids of cells."""

import io
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError

from .limits import check_cells, check_workbook

Grid = list[list[Any]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def is_stata(content: bytes) -> bool:
    return bool(re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", content))


def sheets(content: bytes, sheet: str | int | None) -> Iterator[tuple[str, Grid]]:
    """The sheet asked for, by name or by number from 0, or else each in turn."""
    import python_calamine as calamine

    if content.startswith(b"PK"):
        check_workbook(content)
    try:
        book = calamine.load_workbook(io.BytesIO(content))
        names = book.sheet_names
        if isinstance(sheet, str) and sheet.isdecimal() and sheet not in names:
            sheet = int(sheet)  # as typed on the command line
        if isinstance(sheet, int):
            names = [names[options.whole("sheet", sheet, 0, len(names) - 1)]]
        elif sheet is not None:
            names = [options.choice("sheet", sheet, names)]
        for name in names:
            cells = book.get_sheet_by_name(name)
            check_cells(cells.total_height * cells.total_width)
            yield name, cells.to_python(skip_empty_area=False) if cells.height else []
    except calamine.CalamineError as error:
        raise DataError(
            f"It is not a workbook that can be opened ({error}). Save it again as xlsx."
        ) from None


def stata(content: bytes) -> tuple[Grid, dict[str, str]]:
    """The cells, and the variables' labels."""
    try:
        with pd.read_stata(io.BytesIO(content), iterator=True) as reader:
            frame, labels = reader.read(), reader.variable_labels()
    except Exception as error:  # a damaged file fails in many ways
        raise DataError(f"It is a damaged Stata file ({error}).") from None
    check_cells(frame.size)
    for name in frame.select_dtypes("float32"):  # 1.1, and not 1.10000002
        frame[name] = frame[name].astype(str).astype(float)
    rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return [list(frame.columns), *rows], {name: label for name, label in labels.items() if label}
