"""An index as dates, however they are held or spelled, and the rows in the order that they give."""

import datetime
import re
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataError, listing

from .reader.dates.spelling import ParsedDate, parse_date, part_of_year
from .reader.dates.timeline import resolve

PART_OF_YEAR = re.compile(r"month|mon|mm?|mes|mês|mese|mois|monat|quarter|qtr|q|trimestre|quartal")
"""What a column or level is called that numbers the months or quarters of a year."""

_YEAR = r"(?:1[89]|20)\d\d"
_DATE_SHAPE = re.compile(
    rf".*(?<!\d){_YEAR}(?:\d\d){{0,2}}(?!\d).*|\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}.*"
    r"|\d{4} ?[-/:MQ] ?[MQ]?\d\d?|\d\d[-:]?[MQmq]\d\d?"
    rf"|(?:0[1-9]|1[0-2]){_YEAR}"
    r"|\d\d[-/](?:0\d|1[0-2])|(?:0\d|1[0-2])[-/]\d\d"
)
_NO_CLEAR_YEAR = re.compile(r"\d\d?[-/.] ?\d\d?[-/.] ?\d\d?(?!\d)")
_ZONE = re.compile(r"([T ]\d\d[\d:.]*) ?(?:Z|[-+]\d\d:?\d*)$")
_MOST_EXAMINED = 200


def in_time_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the rows oldest first, with dates of any type as a DatetimeIndex without a zone."""
    index = as_dates(frame.index)
    if index.has_duplicates:
        repeated = listing(index[index.duplicated()].unique().astype(str))
        raise DataError(
            f"The data repeat {repeated}. Keep one row a period, or if they are not a time series, "
            "number the rows with data.reset_index(drop=True)."
        )
    frame = frame if index is frame.index else frame.set_axis(index)
    if index.is_monotonic_increasing:
        return frame
    if index.dtype.kind in "mM" or are_years(index):
        return frame.sort_index()
    if pd.api.types.is_numeric_dtype(index):
        raise DataError(
            "The rows are numbered out of order. Use data.sort_index() if the numbers give the "
            "order in time, or data.reset_index(drop=True) if the rows are oldest first."
        )
    return frame


def as_dates(index: pd.Index) -> pd.Index:
    """A DatetimeIndex without a zone, in the order given. Years and other labels stay as they are.

    Labels that look like dates and cannot be read are refused.
    """
    if isinstance(index, pd.RangeIndex):
        return index
    index = _unwrapped(index)
    if isinstance(index, pd.MultiIndex):
        if (joined := from_levels(index)) is None:
            raise DataError(
                "The rows have several index levels, which are not a year and its month or "
                "quarter. Index them by date alone."
            )
        return joined
    if index.hasnans:
        rows = listing(np.flatnonzero(index.isna()) + 1)
        raise DataError(f"The date is missing in row {rows}. Fill it in, or drop the row.")
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None) if index.tz else index
    dates = from_digits(index) if index.dtype.kind in "iuf" else _from_labels(index)
    return index if dates is None else dates.rename(index.name)


def looks_like_dates(values: pd.Index | pd.Series) -> bool:
    """Whether these are dates, or labels that mostly have the shape of dates. Years are numbers."""
    index = _unwrapped(pd.Index(values))
    if isinstance(index, pd.MultiIndex):
        return from_levels(index) is not None
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    index = index.dropna()
    if index.dtype.kind in "iuf":
        return from_digits(index) is not None
    cells = index[:: 1 + len(index) // _MOST_EXAMINED].tolist()
    # In 'set 10', 'set 11' and so on, the word only happens to name a month in some language.
    counter = len({re.sub(r"\d+", "0", str(cell), count=1) for cell in cells}) == 1
    return 2 * sum(_is_date(cell, by_shape_only=counter) for cell in cells) > len(cells)


def are_years(index: pd.Index) -> bool:
    """Whether these are whole numbers that could all be years."""
    return index.dtype.kind in "iuf" and bool(np.isin(index, np.arange(1700, 2201)).all())


def from_digits(index: pd.Index) -> pd.DatetimeIndex | None:
    """Numbers such as 200501 or 20050131 as dates, if all of them are."""
    if index.empty or not (170001 <= index.min() <= index.max() <= 22001231) or any(index % 1):
        return None
    return _resolved([parse_date(str(int(number))) for number in index])


def from_levels(index: pd.MultiIndex) -> pd.DatetimeIndex | None:
    """A year with its month or quarter, in either order, or a year, a month and a day."""
    levels = [_unwrapped(index.get_level_values(k)) for k in range(index.nlevels)]
    numbers = [pd.to_numeric(level, errors="coerce") for level in levels]
    if len(levels) == 2 and are_years(numbers[1]):
        levels, numbers = levels[::-1], numbers[::-1]
    if len(levels) not in (2, 3) or not are_years(numbers[0]):
        return None
    name = str(levels[1].name).lower()
    parts = [part_of_year(cell) for cell in levels[1].tolist()]
    named = PART_OF_YEAR.fullmatch(name) or levels[1].name in (None, levels[0].name)
    if not all(part and (named or part[0] != "either") for part in parts):
        return None  # numbers under another name may be those of regions or firms
    found = [
        ParsedDate(part[0], int(year), part[1])
        for year, part in zip(numbers[0], filter(None, parts), strict=True)
    ]
    if len(levels) == 3:
        if not numbers[2].isin(range(1, 32)).all() or any(x.kind == "Q" for x in found):
            return None
        found = [x._replace(kind="D", day=int(d)) for x, d in zip(found, numbers[2], strict=True)]
    return _resolved(list(found))


def _unwrapped(index: pd.Index) -> pd.Index:
    """The same labels, out of categories, Arrow, nullable types, spans and a lone level."""
    if isinstance(index, pd.MultiIndex):
        return _unwrapped(index.get_level_values(0)) if index.nlevels == 1 else index
    if isinstance(index, pd.IntervalIndex) and index.left.dtype.kind == "M":
        return index.left
    numeric = isinstance(index.dtype, np.dtype) and index.dtype.kind in "iufmM"
    if numeric or isinstance(index.dtype, pd.DatetimeTZDtype | pd.PeriodDtype | pd.StringDtype):
        return index
    cells = [None if cell is pd.NA else cell for cell in index.tolist()]
    if index.inferred_type == "bytes":
        cells = [cell.decode(errors="replace") for cell in index]
    if index.inferred_type == "mixed" and all(isinstance(cell, tuple) for cell in cells):
        dates = from_levels(pd.MultiIndex.from_tuples(cells))
        return index if dates is None else dates
    return pd.Index(cells, name=index.name, tupleize_cols=False)


def _is_date(cell: Any, *, by_shape_only: bool) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, datetime.date | pd.Period | np.datetime64)
    if _DATE_SHAPE.fullmatch(cell := cell.strip()):
        return True
    found = None if by_shape_only else parse_date(cell)
    return found is not None and not found.bare


def _from_labels(index: pd.Index) -> pd.DatetimeIndex | None:
    if index.inferred_type in ("date", "datetime"):
        with suppress(ValueError, TypeError):  # they may be in several time zones
            return pd.DatetimeIndex(index).tz_localize(None)
    text = [str(cell).strip() for cell in index.tolist()]
    if index.inferred_type == "string":
        with suppress(ValueError):
            dates = pd.to_datetime([_ZONE.sub(r"\1", x) for x in text], format="ISO8601")
            # 2005-1 to 2005-4 are quarters, which the general reading tells from months.
            if not dates.hasnans and (dates.month.max() > 4 or min(map(len, text)) != 6):
                return dates
    if looks_like_dates(index):
        # In 05/01/31 the year could stand at either end, unless the rows then run oldest first.
        found = [parse_date(cell) for cell in text]
        dates = _resolved(found)
        if dates is not None and (
            dates.is_monotonic_increasing or not _NO_CLEAR_YEAR.match(text[0])
        ):
            return dates
        if _count_forward(text):
            return None
        example = text[found.index(None) if None in found else 0]
    elif (
        all(re.fullmatch(r"\d{5}|\d{9,19}", x) for x in text)
        and text[1:]
        and text == sorted(text)[::-1]
    ):
        example = text[0]  # days or seconds since an epoch, or a year and a quarter, newest first
    else:
        return None
    raise DataError(
        f"The index holds dates that cannot be read safely, such as {example!r}. Convert them, as "
        "in data.index = pd.to_datetime(data.index, format='%d/%m/%Y'), or if the rows are oldest "
        "first and none is skipped, use data.reset_index(drop=True)."
    )


def _resolved(found: list[ParsedDate | None]) -> pd.DatetimeIndex | None:
    """None unless each is a date that exists, and all are of one frequency and have one reading."""
    if found and all(each and each.kind != "H" for each in found):  # no calendar has half-years
        with suppress(DataError):
            days, finest, _ = resolve(list(filter(None, found)), None, str)
            if finest.all() and not np.isnat(days).any():
                return pd.DatetimeIndex(days.astype("datetime64[us]"))
    return None


def _count_forward(text: list[str]) -> bool:
    """Whether labels such as 2005H1 or obs 1990 run oldest first, with none skipped."""
    found = [re.fullmatch(r"\D*(\d{3,})\D*(\d\d?)?", cell) for cell in text]
    if not all(found):
        return False
    periods = [(int(each[1]), int(each[2] or 1)) for each in filter(None, found)]
    last = min(max(part for _, part in periods), 52)  # a year has 52 weeks or 53
    return all(
        later == (year, part + 1) or (later == (year + 1, 1) and part >= last)
        for (year, part), later in pairwise(periods)
    )
