"""From what a user hands over to a checked block of numbers."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError, Message, OptionError, listing, quoted

from .calendar import Calendar
from .glossary import Glossary
from .tables import date_columns, dated, is_foreign, to_pandas
from .time_order import as_dates, in_time_order
from .trading_days import EVERY_DAY


@dataclass(frozen=True, eq=False)
class Sample:
    """A private copy of a table: values[period, column], oldest first, NaN where missing.

    `given` is the index in the order in which the rows came, before any was trimmed.
    """

    values: np.ndarray
    names: tuple[str, ...]
    calendar: Calendar
    glossary: Glossary
    given: pd.Index | None = None

    @classmethod
    def of(cls, data: Any, *, option: str = "data", prefix: str = "y") -> "Sample":
        """Check and copy a table, a column or an array. Unnamed columns become y1, y2, ..."""
        frame = as_frame(data, option=option, prefix=prefix)
        given = as_dates(frame.index)
        frame = in_time_order(frame if given is frame.index else frame.set_axis(given))
        return replace(cls._checked(frame, _plain(frame), Calendar.of(frame.index)), given=given)

    @classmethod
    def unordered(cls, data: Any, *, option: str = "data", prefix: str = "y") -> "Sample":
        """A cross-section, whose index only labels the rows."""
        values = _plain(data) if isinstance(data, pd.Series | pd.DataFrame) else None
        # Most tables need no tidying, and pandas would take longer over it than a Tobit does.
        if values is None or len(
            {x for x in _names(data) if isinstance(x, str)}
        ) < values.size / len(data):
            data = as_table(data, option=option, prefix=prefix)
        return cls._checked(data, values, Calendar(data.index, None, np.arange(len(data))))

    @classmethod
    def _checked(
        cls, data: pd.DataFrame | pd.Series, values: np.ndarray | None, calendar: Calendar
    ) -> "Sample":
        values = _numbers(data, calendar) if values is None else np.array(values, float, order="C")
        sample = cls(
            values.reshape(len(data), -1), _names(data), calendar, Glossary.of(data, calendar.noun)
        )
        sample.refuse(np.isinf(sample.values), "is infinite at", "Correct or remove it.")
        return sample

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice) -> "Sample":
        if rows.indices(len(self)) == (0, len(self), 1):
            return self
        return replace(self, values=self.values[rows], calendar=self.calendar[rows])

    def select(self, names: tuple[str, ...]) -> "Sample":
        columns = [self.names.index(name) for name in names]
        return replace(self, values=self.values[:, columns], names=names)

    def apart(self, exog: Any) -> tuple["Sample", Any]:
        """If `exog` names columns: the other columns, and those as a table. Otherwise no change."""
        if not are_names(exog):
            return self, exog
        if not options.several(exog):
            return self, None
        names = options.names("exog", exog, self.names)
        if len(names) == len(self.names):
            raise OptionError("exog names every column of the data. Leave some to be explained.")
        others = tuple(name for name in self.names if name not in names)
        return self.select(others), self.select(names).to_frame()

    def companion(self, data: Any, *, option: str, prefix: str) -> "Sample":
        """Other series that go with these. Without an index or dates, they go row by row."""
        frame = as_frame(data, option=option, prefix=prefix)
        if not has_labels(data, frame):
            index = self.calendar.index if self.given is None else self.given
            if len(frame) == len(self) != len(index) and index.is_monotonic_increasing:
                index = self.calendar.index
            if len(frame) != len(index):
                raise DataError(
                    f"{option} has {len(frame)} rows and the data {len(index)}. Make them equal."
                )
            frame = frame.set_axis(index)
        return Sample.of(frame, option=option, prefix=prefix)

    def aligned_to(self, calendar: Calendar, *, option: str, delay: int = 0) -> "Sample":
        """The same columns on another calendar, matched by period. Absent periods are NaN.

        Dated series can be delayed by some of their own periods.
        """
        if delay and len(trading := self.without_holidays()) < len(self):
            return trading.aligned_to(calendar, option=option, delay=delay)
        own = self.calendar
        if own.noun != calendar.noun:
            raise DataError(
                f"{option} has one row a {own.noun} and the data one a {calendar.noun}. "
                "Give both the same index."
            )
        rows = own.rows_for(calendar, delay)
        if (rows < 0).all():
            raise DataError(f"{option} covers {own.span}, and the data {calendar.span}.")
        values = np.where(rows[:, None] >= 0, self.values[rows], np.nan)
        return replace(self, values=values, calendar=calendar)

    def common_rows(self) -> slice:
        """From the first period in which every column has begun, to the first end of one."""
        present = ~np.isnan(self.values)
        if empty := [
            name for name, seen in zip(self.names, present.T, strict=True) if not seen.any()
        ]:
            raise DataError(f"There are no values in {quoted(empty)}. Leave it out.")
        starts, stops = present.argmax(axis=0), len(self) - present[::-1].argmax(axis=0)
        if starts.max() >= stops.min():
            early, late = self.names[stops.argmin()], self.names[starts.argmax()]
            raise DataError(f"{early!r} ends before {late!r} begins. Leave one of them out.")
        return slice(int(starts.max()), int(stops.min()))

    def without_holidays(self) -> "Sample":
        """Daily data less the rows that mark a day off by having no value in any column."""
        if not self.calendar.is_daily:
            return self
        calendar, kept = self.calendar.without_holidays(np.isnan(self.values).all(axis=1))
        return replace(self, values=self.values[kept], calendar=calendar)

    def complete(self) -> "Sample":
        """Pass over holidays, trim missing values at either end, and refuse any that remain."""
        trading = self.without_holidays()
        trimmed = trading[trading.common_rows()]
        trimmed.require_complete()
        return trimmed

    def require_complete(self) -> None:
        self.calendar.require_consecutive()
        missing = np.isnan(self.values)
        if missing.any():
            after = np.flatnonzero(missing.any(axis=1))[-1] + 1
            restart = (
                f"start the sample at {self.calendar.label(after)}" if after < len(self) else ""
            )
            remedy = f"Fill them, or {restart or 'shorten the sample'}."
            if self.calendar.is_daily and self.calendar.week != EVERY_DAY:
                remedy += " If they are holidays, drop those rows from the levels" + Message(
                    " with dropna().", "."
                )
            self.refuse(missing, "has no value for", remedy, where=", inside the sample")

    def refuse(self, faults: np.ndarray, problem: str, remedy: str, *, where: str = "") -> None:
        """Raise an error that names the column and period of each fault, if there is one."""
        if not faults.any():
            return
        sentences = [
            f"{name!r} {problem} {listing(self.calendar.labels(column))}{where}."
            for name, column in zip(self.names, faults.T, strict=True)
            if column.any()
        ]
        raise DataError(" ".join(sentences[:5]) + " " + remedy)

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(
            self.values.copy(), index=self.calendar.index, columns=list(self.names)
        )
        frame.attrs = self.glossary.attrs()
        return frame


def as_frame(data: Any, *, option: str = "data", prefix: str = "y") -> pd.DataFrame:
    """Return what `as_table` does, with a column of dates as the index."""
    frame = as_table(data, option=option, prefix=prefix)
    frame = dated(frame, names := date_columns(frame, foreign=is_foreign(data)), option)
    if names and frame.index.has_duplicates:
        repeated = listing(frame.index[frame.index.duplicated()].unique().astype(str))
        raise DataError(
            f"The dates in {quoted(names)} repeat {repeated}. Keep one row a period, or if the "
            "rows are not a time series, leave the dates out."
        )
    return frame


def as_table(data: Any, *, option: str = "data", prefix: str = "y") -> pd.DataFrame:
    """Return a DataFrame with distinct column names, all text."""
    data = to_pandas(data)
    if isinstance(data, pd.Series):
        frame = data.to_frame(f"{prefix}1" if data.name is None else data.name)
    elif isinstance(data, pd.DataFrame):
        frame = data
    elif isinstance(data, np.ndarray | list) and (shape := _shape(data))[:1] and len(shape) < 3:
        frame = pd.DataFrame(data, columns=[f"{prefix}{k + 1}" for k in range((*shape, 1)[1])])
    else:
        raise DataError(
            f"{option} must be a DataFrame with a row a period, not {type(data).__name__}."
        )
    if frame.empty:
        raise DataError(f"{option} is empty: {len(frame)} rows and {frame.shape[1]} columns.")
    names = [str(name) for name in frame.columns.tolist()]
    if len(set(names)) < len(names):
        repeated = quoted(name for name, count in Counter(names).items() if count > 1)
        raise DataError(f"{option} has more than one column named {repeated}. Rename them.")
    if names != frame.columns.tolist():
        frame = frame.set_axis(names, axis=1)
    return frame


def has_labels(data: Any, frame: pd.DataFrame | pd.Series) -> bool:
    """Whether the index of `frame` came with the `data` that it was made from."""
    return isinstance(data, pd.Series | pd.DataFrame) or not isinstance(frame.index, pd.RangeIndex)


def are_names(value: Any) -> bool:
    """Whether this names columns, and does not hold their values. An empty list names none."""
    if not isinstance(value, str | list | tuple | pd.Index):
        return False
    first = (x[0] if isinstance(x, tuple) and x else x for x in options.several(value))
    return all(isinstance(each, str) for each in first)


def _shape(data: np.ndarray | list[Any]) -> tuple[int, ...]:
    if isinstance(data, np.ndarray):
        return data.shape
    rows = [options.several(x, "A row of data") if isinstance(x, range) else x for x in data]
    return np.array(rows, dtype=object).shape


def _names(data: pd.DataFrame | pd.Series) -> tuple[str, ...]:
    return (data.name,) if isinstance(data, pd.Series) else tuple(data.columns.tolist())


def _plain(data: pd.DataFrame | pd.Series) -> np.ndarray | None:
    """The values, if they are ordinary numbers. Asking pandas for each column's type is slow."""
    values = data.to_numpy()
    return values if values.dtype.kind in "fiub" and values.size else None


def _numbers(frame: pd.DataFrame, calendar: Calendar) -> np.ndarray:
    values, problems = np.empty(frame.shape), []
    for k, (name, column) in enumerate(frame.items()):
        if column.dtype.kind in "mM":
            problems.append(f"{name!r} holds dates or durations. Leave it out.")
            continue
        if column.dtype.kind == "c":
            problems.append(f"{name!r} holds complex numbers. Take their real part.")
            continue
        numeric = column.dtype.kind in "fiub"
        numbers = column if numeric else pd.to_numeric(column.astype(object), errors="coerce")
        values[:, k] = numbers.to_numpy(dtype=float, na_value=np.nan)
        if len(text := np.flatnonzero(numbers.isna() & column.notna())):
            example = f"{column.iloc[text[0]]!r} at {calendar.label(text[0])}"
            problems.append(f"{name!r} holds text, such as {example}. Convert it or leave it out.")
    if problems:
        raise DataError(" ".join(problems))
    return values
