"""From what a user hands over to a checked block of numbers."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataError, listing, quoted

from .calendar import Calendar, in_time_order, looks_like_dates
from .glossary import Glossary


@dataclass(frozen=True, eq=False)
class Sample:
    """A private copy of a table: values[period, column], oldest first, NaN where missing."""

    values: np.ndarray
    names: tuple[str, ...]
    calendar: Calendar
    glossary: Glossary

    @classmethod
    def of(cls, data: Any, *, option: str = "data", prefix: str = "y") -> "Sample":
        """Check and copy a DataFrame, Series or array. Unnamed columns become y1, y2, ..."""
        frame = in_time_order(as_frame(data, option=option, prefix=prefix))
        return cls._checked(frame, _plain(frame), Calendar.of(frame.index))

    @classmethod
    def unordered(cls, data: Any, *, option: str = "data", prefix: str = "y") -> "Sample":
        """A cross-section, whose index only labels the rows."""
        values = _plain(data) if isinstance(data, pd.Series | pd.DataFrame) else None
        # Most tables need no tidying, and pandas would take longer over it than a Tobit does.
        if values is None or len(
            {x for x in _names(data) if isinstance(x, str)}
        ) < values.size / len(data):
            data = as_frame(data, option=option, prefix=prefix)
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

    def companion(self, data: Any, *, option: str, prefix: str) -> "Sample":
        """Other series that go with these. An array, having no index, must have the same rows."""
        if not isinstance(data, pd.Series | pd.DataFrame):
            data = as_frame(data, option=option, prefix=prefix)
            if len(data) != len(self):
                raise DataError(
                    f"{option} has {len(data)} rows and the data {len(self)}. Make them equal."
                )
            data = data.set_axis(self.calendar.index)
        return Sample.of(data, option=option, prefix=prefix)

    def aligned_to(self, calendar: Calendar, *, option: str) -> "Sample":
        """The same columns on another calendar, matched by period. Absent periods are NaN."""
        own = self.calendar
        if own.frequency and own.frequency == calendar.frequency:
            rows = pd.Index(own.counts).get_indexer(calendar.counts)
        elif own.frequency == calendar.frequency:
            rows = own.index.get_indexer(calendar.index)
        else:
            raise DataError(
                f"{option} has one row a {own.noun} and the data one a {calendar.noun}. "
                "Give both the same index."
            )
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

    def complete(self) -> "Sample":
        """Trim missing values at either end, and refuse any that remain."""
        trimmed = self[self.common_rows()]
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
        raise DataError(" ".join([*sentences[:5], remedy]))

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(
            self.values.copy(), index=self.calendar.index, columns=list(self.names)
        )
        frame.attrs = self.glossary.attrs()
        return frame


def as_frame(data: Any, *, option: str = "data", prefix: str = "y") -> pd.DataFrame:
    """Return a DataFrame with distinct column names, all text."""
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
    if _plain(frame) is None and not looks_like_dates(frame.index):
        # The order of the rows, and any hole, would go unseen.
        for name in filter(lambda name: looks_like_dates(frame[name]), names):
            raise DataError(f"{name!r} holds dates. Use {option}.set_index({name!r}).")
    return frame


def _shape(data: np.ndarray | list[Any]) -> tuple[int, ...]:
    return data.shape if isinstance(data, np.ndarray) else np.array(data, dtype=object).shape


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
