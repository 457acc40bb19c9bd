"""The periods of a table: how often they come, what they are called, and whether any is missing."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataError, listing

_NOUNS = {"Y": "year", "Q": "quarter", "M": "month", "W": "week", "B": "day", "D": "day"}
_PER_YEAR = {"Y": 1, "Q": 4, "M": 12}
_MONDAY = np.datetime64("1970-01-05")


@dataclass(frozen=True, eq=False)
class Calendar:
    """An ascending index, with a count that rises by one from each period to the next.

    `frequency` is 'Y', 'Q', 'M', 'W', 'B' (weekdays) or 'D', or None for rows without dates.
    """

    index: pd.Index
    frequency: str | None
    counts: np.ndarray
    step: float = 1

    @classmethod
    def of(cls, index: pd.Index) -> "Calendar":
        """Read the calendar of an index that `in_time_order` has passed."""
        if isinstance(index, pd.DatetimeIndex):
            return cls(index, *_count_dates(index))
        if isinstance(index, pd.RangeIndex):
            return cls(index, None, np.arange(len(index)), index.step)
        if pd.api.types.is_numeric_dtype(index) and len(index) > 1:
            gaps = np.diff(index.to_numpy())
            step = np.gcd.reduce(gaps) if gaps.dtype.kind in "iu" else np.quantile(gaps, 0.25)
            counts = np.append(0, np.maximum(np.round(gaps / step), 1).cumsum()).astype(np.int64)
            return cls(index, None, counts, step.item())
        return cls(index, None, np.arange(len(index)))

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, rows: slice | np.ndarray) -> "Calendar":
        return replace(self, index=self.index[rows], counts=self.counts[rows])

    @property
    def noun(self) -> str:
        """'month', 'quarter' and so on, or 'period'."""
        return _NOUNS.get(self.frequency or "", "period")

    @property
    def per_year(self) -> int | None:
        """Periods in a year, for annual, quarterly and monthly data."""
        return _PER_YEAR.get(self.frequency or "")

    @property
    def axis(self) -> np.ndarray:
        """Positions along a chart: dates, or numbers."""
        if self.frequency:
            return self.index.to_numpy().astype("datetime64[D]")
        if pd.api.types.is_numeric_dtype(self.index):
            return self.index.to_numpy(dtype=float)
        return self.counts + 1.0

    @property
    def span(self) -> str:
        """The first and last period, in words."""
        return f"{self.label(0)} to {self.label(-1)}"

    def label(self, row: int) -> str:
        """The name of one period, such as '2005-03', '2005Q1' or 'row 17'."""
        if self.frequency is None:
            return f"row {self.index[row]}"
        return self._label_at(row, 0)

    def labels(self, chosen: np.ndarray) -> list[str]:
        """The names of the periods at which `chosen` is true."""
        return [self.label(row) for row in np.flatnonzero(chosen).tolist()]

    def runs(self, chosen: np.ndarray) -> list["Calendar"]:
        """The unbroken stretches in which `chosen` is true."""
        edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
        return [self[start:stop] for start, stop in edges.tolist()]

    def between(self, first: Any, last: Any) -> slice:
        """The rows from one period or year to another, inclusive. Empty if there are none."""
        try:
            if self.per_year:  # any day stands for its whole month, quarter or year
                ends = pd.Period(str(first)).start_time, pd.Period(str(last)).end_time
                low, high = ((12 * x.year + x.month - 1) * self.per_year // 12 for x in ends)
                return slice(*np.searchsorted(self.counts, [low, high + 1]).tolist())
            ends = (str(first), str(last)) if self.frequency else (first, last)
            return slice(*self.index.slice_indexer(*loc_bounds(*ends)).indices(len(self))[:2])
        except (LookupError, TypeError, ValueError, AttributeError):  # the last is for 'NaT'
            return slice(0, 0)

    def require_consecutive(self) -> None:
        """Refuse skipped periods, since a lag must never reach across one."""
        jumps = np.diff(self.counts)
        before = np.flatnonzero(jumps > 1).tolist()
        if not before:
            return
        gaps = [
            self._label_at(row, 1)
            + (f" to {self._label_at(row, jumps[row] - 1)}" if jumps[row] > 2 else "")
            for row in before
        ]
        remedy = f"Add the missing rows, or start the sample at {self.label(before[-1] + 1)}."
        if self.per_year is None:
            remedy += " If the rows do follow one another, use data.reset_index(drop=True)."
        raise DataError(f"The data skip {listing(gaps)}, inside the sample. {remedy}")

    def _label_at(self, row: int, later: int) -> str:
        if self.frequency is None:
            return f"row {round(self.index[row] + later * self.step, 3)}"
        count = int(self.counts[row] + later)
        match self.frequency:
            case "Y":
                return str(count)
            case "Q":
                return f"{count // 4}Q{count % 4 + 1}"
            case "M":
                return f"{count // 12}-{count % 12 + 1:02d}"
            case "B":
                return str(np.busday_offset(_MONDAY, count))
        days = int(later) * (7 if self.frequency == "W" else 1)
        return str((self.index[row] + pd.Timedelta(days=days)).date())


def loc_bounds(first: Any, last: Any) -> tuple[Any, Any]:
    """Two labels as `.loc` wants them on dates: a quarter becomes its first or last month."""

    def month(label: Any, offset: int) -> Any:
        quarter = re.fullmatch(r"(\d{4})-?Q([1-4])", str(label))
        return f"{quarter[1]}-{3 * int(quarter[2]) - offset:02d}" if quarter else label

    return month(first, 2), month(last, 0)


def in_time_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the rows oldest first, with dates of any type as a DatetimeIndex without a zone."""
    index = _as_dates(frame.index)
    if isinstance(index, pd.MultiIndex):
        raise DataError("The rows have several index levels. Index them by date alone.")
    if index.hasnans:
        rows = listing(np.flatnonzero(index.isna()) + 1)
        raise DataError(f"The date is missing in row {rows}. Fill it in, or drop the row.")
    if index.has_duplicates:
        repeated = listing(index[index.duplicated()].unique().astype(str))
        raise DataError(
            f"The data repeat {repeated}. Keep one row a period, or if they are not a time series, "
            "number the rows with data.reset_index(drop=True)."
        )
    frame = frame if index is frame.index else frame.set_axis(index)
    if index.is_monotonic_increasing:
        return frame
    if isinstance(index, pd.DatetimeIndex):
        return frame.sort_index()
    if pd.api.types.is_numeric_dtype(index):
        raise DataError(
            "The rows are numbered out of order. Use data.sort_index() if the numbers give the "
            "order in time, or data.reset_index(drop=True) if the rows are oldest first."
        )
    return frame


def _as_dates(index: pd.Index) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None) if index.tz else index
    if index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex(index)
    if index.inferred_type == "string":
        text = index.str.strip().str.replace(r"^(\d{4})-?M(\d\d?)$", r"\1-\2", regex=True)
        if text.str.fullmatch(r"\d{4}-?Q[1-4]").all():
            return pd.PeriodIndex(text, freq="Q").to_timestamp()
        for spelling in "ISO8601", "%b %Y", "%B %Y", "%Y:%m":
            with suppress(ValueError):
                return _as_dates(pd.to_datetime(text, format=spelling))
        if looks_like_dates(text):
            raise DataError(
                f"The index holds dates such as {index[0]!r} that cannot be read safely. Convert "
                "them, as in data.index = pd.to_datetime(data.index, format='%d/%m/%Y')."
            )
    return index


def looks_like_dates(values: pd.Index | pd.Series) -> bool:
    """Whether these are dates, or text that mostly has the shape of dates."""
    index = pd.Index(values).dropna()
    if index.inferred_type == "string":
        shape = (
            r"\d{1,4}([-/.])\d\d?\1\d{1,4}.*|\d{4} ?[-/:MQ] ?[MQ]?\d\d?"
            r"|(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)\D*[\d, ]+"
        )
        return len(index) > 0 and index.str.strip().str.fullmatch(shape).mean() > 0.5
    return index.inferred_type in ("datetime64", "datetime", "date", "period")


def _count_dates(index: pd.DatetimeIndex) -> tuple[str | None, np.ndarray]:
    days = index.to_numpy().astype("datetime64[D]")
    if not np.diff(days).all():
        raise DataError(
            f"The data have several rows on {listing(np.unique(days[1:][days[1:] == days[:-1]]))}. "
            "Keep one row a day, or number the rows with data.reset_index(drop=True)."
        )
    months = days.astype("datetime64[M]").astype(np.int64) + 1970 * 12
    if len(days) < 2:
        return "M", months
    apart = np.diff(days).astype(np.int64)
    if np.median(apart) >= 25:
        if not np.diff(months).all():
            twice = listing(np.unique(days[1:][np.diff(months) == 0].astype("datetime64[M]")))
            raise DataError(f"The data repeat {twice}. Keep one row a period.")
        step = np.gcd.reduce(np.diff(months))
        frequency, length = ("Y", 12) if step % 12 == 0 else ("Q", 3) if step % 3 == 0 else ("M", 1)
        return frequency, months // length
    since_monday = (days - _MONDAY).astype(np.int64)
    if np.median(apart) >= 6 and np.diff(since_monday // 7).all():
        return "W", since_monday // 7
    if np.is_busday(days).all():
        return "B", np.busday_count(_MONDAY, days)
    return "D", since_monday
