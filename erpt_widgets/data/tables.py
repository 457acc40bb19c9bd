"""Tables of polars and Arrow as those of pandas, and a column of dates as the index."""

import re
from typing import Any

import pandas as pd

from erpt_widgets.errors import DataError, quoted

from .reader.dates.spelling import parse_date
from .time_order import (
    PART_OF_YEAR,
    are_years,
    as_dates,
    from_digits,
    from_levels,
    looks_like_dates,
)

_YEAR = re.compile(r"year|yr|yyyy|año|ano|anno|année|annee|jahr")
_TIME = re.compile(
    rf"{_YEAR.pattern}|{PART_OF_YEAR.pattern}|day|yyyymm(dd)?|ym|year.?(month|quarter)"
    r"|(.*[_ -])?(date|time|p[eé]riod[eo]?|fecha|datum)"
)


def library_of(data: Any) -> str:
    """The package that defines an object's type, which is known without importing it."""
    return type(data).__module__.partition(".")[0]


def is_foreign(data: Any) -> bool:
    """Whether this is a table or a column of polars or Arrow."""
    return library_of(data) in ("polars", "pyarrow")


def to_pandas(data: Any) -> Any:
    """A table or column of polars or Arrow as a DataFrame or Series. Anything else is unchanged."""
    library, kind = library_of(data), type(data).__name__
    if library == "pyarrow" and hasattr(data, "to_pandas"):
        return data.to_pandas(date_as_object=False)
    if library == "polars" and kind == "Series":
        return _from_polars(data)
    if library == "polars" and kind in ("DataFrame", "LazyFrame"):
        columns = (data.collect() if kind == "LazyFrame" else data).get_columns()
        return pd.DataFrame({column.name: _from_polars(column) for column in columns})
    return data


def _from_polars(column: Any) -> pd.Series:
    """By way of NumPy, since the conversion that polars offers needs pyarrow."""
    kind = type(column.dtype).__name__
    if kind == "Datetime":
        column = column.dt.replace_time_zone(None)
    values = (column.cast(float) if kind == "Decimal" else column).to_numpy()
    if kind == "Enum":
        values = pd.Categorical(values, column.dtype.categories.to_list())
    return pd.Series(list(values) if values.ndim > 1 else values, name=column.name or None)


def date_columns(frame: pd.DataFrame, *, foreign: bool) -> list[Any]:
    """The columns that date the rows of a table whose index does not.

    Numbers such as 2005 or 200501 count only under a name that says so. In a pandas table, which
    could have had them as its index, they must also run newest first: otherwise they are data.
    """
    if frame.columns.has_duplicates:
        frame = frame.loc[:, ~frame.columns.duplicated()]
    named = [name for name in frame.columns if _TIME.fullmatch(str(name).lower())]
    others = [name for name, dtype in frame.dtypes.items() if dtype.kind not in "fiubc"]
    if not (named or others) or frame.shape[1] < 2 or looks_like_dates(frame.index):
        return []
    if found := [name for name in others if _holds_dates(frame[name])]:
        return found
    years = [name for name in named if _YEAR.fullmatch(name.lower())]
    parts = [name for name in named if PART_OF_YEAR.fullmatch(name.lower())]
    for names in *([name] for name in named), *([y, part] for y in years for part in parts):
        dates = _numbered_dates(frame[names]) if len(names) < frame.shape[1] else None
        if dates is None or dates.has_duplicates or len(dates) < 2:
            continue
        if foreign or dates.is_monotonic_decreasing:
            return names
    return []


def dated(frame: pd.DataFrame, names: list[Any], option: str) -> pd.DataFrame:
    """The table, with the `date_columns` as its index in their place. The rows keep their order."""
    if not names:
        return frame
    dates = _numbered_dates(frame[names])
    if dates is None and len(names) > 1:
        raise DataError(
            f"{option} has dates in {quoted(names)}. Keep only the column that dates the rows, or "
            "make it the index."
        )
    try:
        dates = as_dates(pd.Index(frame[names[0]])) if dates is None else dates
    except DataError as error:
        raise DataError(
            f"{names[0]!r} holds dates, and is taken as the index of {option}. {error}"
        ) from None
    return frame.drop(columns=names).set_axis(dates)


def _holds_dates(column: pd.Series) -> bool:
    if column.dtype.kind == "M":
        return True
    some = column.dropna().iloc[:200].astype(str)
    if pd.to_numeric(some, errors="coerce").notna().mean() > 0.5:  # numbers held as text
        return False
    # A label that repeats, such as 'after 2008', is a category unless it reads as a date.
    return looks_like_dates(column) and (some.is_unique or some.map(parse_date).notna().all())


def _numbered_dates(columns: pd.DataFrame) -> pd.Index | None:
    if columns.shape[1] > 1:
        return from_levels(pd.MultiIndex.from_frame(columns))
    if columns.dtypes.iloc[0].kind == "M":
        return None
    numbers = pd.Index(pd.to_numeric(columns.iloc[:, 0].astype(object), errors="coerce"))
    if are_years(numbers):
        return numbers.astype(int)
    if ((numbers > 1700) & (numbers < 2200)).all() and numbers.is_monotonic_decreasing:
        return numbers  # years with fractions, which the models then refuse as out of order
    dates = None if numbers.hasnans else from_digits(numbers)
    return None if dates is None else dates.rename(numbers.name)
