"""The periods of a table: how often they come, what they are called, and whether any is missing."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataError, listing

from .trading_days import EVERY_DAY, MONDAY, blank_holidays, count_days

_NOUNS = {"Y": "year", "Q": "quarter", "M": "month", "W": "week", "B": "day", "D": "day"}
_PER_YEAR = {"Y": 1, "Q": 4, "M": 12}


@dataclass(frozen=True, eq=False)
class Calendar:
    """An ascending index, with a count that rises by one from each period to the next.

    `frequency` is 'Y', 'Q', 'M', 'W', 'B' (weekdays) or 'D', or None for rows without dates. In
    daily data `week` has the days that usually have a row, and holidays are not counted. So the
    counts of two daily calendars need not agree, and they are matched by date.
    """

    index: pd.Index
    frequency: str | None
    counts: np.ndarray
    step: float = 1
    week: str = EVERY_DAY

    @classmethod
    def of(cls, index: pd.Index) -> "Calendar":
        """Read the calendar of an index that `in_time_order` has passed."""
        if isinstance(index, pd.DatetimeIndex):
            frequency, counts, week = _count_dates(index)
            return cls(index, frequency, counts, week=week)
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
    def is_daily(self) -> bool:
        return self.frequency in ("B", "D")

    @property
    def positions(self) -> np.ndarray:
        """The counts with holidays put back, so that a cycle of them keeps to the week."""
        return np.busday_count(MONDAY, self.axis, self.week) if self.is_daily else self.counts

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

    def labels(self, chosen: np.ndarray | None = None) -> list[str]:
        """The names of the periods at which `chosen` is true, or of all."""
        rows = range(len(self)) if chosen is None else np.flatnonzero(chosen).tolist()
        return [self.label(row) for row in rows]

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

    def counts_at(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """The count at any dates, in any order. A day off has that of the next trading day.

        Holidays outside the calendar are not known, and count as trading days.
        """
        if not self.is_daily:
            first = self.index[0].to_period(self.frequency)
            return self.counts[0] + dates.to_period(self.frequency).asi8 - first.ordinal
        own, days = self.axis, dates.to_numpy().astype("datetime64[D]")
        before = (own.searchsorted(days, "right") - 1).clip(0)
        counts = self.counts[before] + np.busday_count(own[before], days, self.week)
        following = np.append(self.counts[1:], np.iinfo(np.int64).max)[before]
        return np.minimum(counts, following)

    def rows_for(self, other: "Calendar", delay: int = 0) -> np.ndarray:
        """The row `delay` periods before each of another calendar's, or −1 if there is none."""
        if not self.frequency:
            return self.index.get_indexer(other.index)
        if self.is_daily and not delay:
            return pd.Index(self.axis).get_indexer(pd.Index(other.axis))
        counts = self.counts_at(other.index) if self.is_daily else other.counts
        return pd.Index(self.counts).get_indexer(counts - delay)

    def following(self, count: int) -> "Calendar":
        """The periods after the last. Holidays to come are not known, and count as trading days."""
        steps = np.arange(1, count + 1)
        counts, last = self.counts[-1] + steps, self.axis[-1]
        if not self.frequency:
            return replace(self, index=pd.Index(last + self.step * steps), counts=counts)
        if self.per_year:
            dates = (counts * (12 // self.per_year) - 1970 * 12).astype("datetime64[M]")
        elif self.is_daily:
            dates = np.busday_offset(last, steps, "backward", self.week)
        else:
            dates = last + 7 * steps
        return replace(self, index=pd.DatetimeIndex(dates.astype("datetime64[us]")), counts=counts)

    def without_holidays(self, blank: np.ndarray) -> tuple["Calendar", np.ndarray]:
        """The calendar less those `blank` rows that are days off, and which rows it keeps."""
        found = blank_holidays(self.axis, blank) if self.is_daily and blank.any() else None
        if found is None:
            return self, np.ones(len(self), bool)
        week, off = found
        return replace(self, counts=self.counts - off.cumsum(), week=week)[~off], ~off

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
        day = np.datetime64(self.index[row].date())
        if self.is_daily and later:
            return str(np.busday_offset(day, later, "backward", self.week))
        return str(day + 7 * int(later))


def loc_bounds(first: Any, last: Any) -> tuple[Any, Any]:
    """Two labels as `.loc` wants them on dates: a quarter becomes its first or last month."""

    def month(label: Any, offset: int) -> Any:
        quarter = re.fullmatch(r"(\d{4})-?Q([1-4])", str(label))
        return f"{quarter[1]}-{3 * int(quarter[2]) - offset:02d}" if quarter else label

    return month(first, 2), month(last, 0)


def _count_dates(index: pd.DatetimeIndex) -> tuple[str, np.ndarray, str]:
    """The frequency, the counts and the week."""
    days = index.to_numpy().astype("datetime64[D]")
    if not np.diff(days).all():
        raise DataError(
            f"The data have several rows on {listing(np.unique(days[1:][days[1:] == days[:-1]]))}. "
            "Keep one row a day, or number the rows with data.reset_index(drop=True)."
        )
    months = days.astype("datetime64[M]").astype(np.int64) + 1970 * 12
    if len(days) < 2:
        return "M", months, EVERY_DAY
    apart = np.diff(days).astype(np.int64)
    if np.median(apart) >= 25:
        if not np.diff(months).all():
            twice = listing(np.unique(days[1:][np.diff(months) == 0].astype("datetime64[M]")))
            raise DataError(f"The data repeat {twice}. Keep one row a period.")
        step = np.gcd.reduce(np.diff(months))
        frequency, length = ("Y", 12) if step % 12 == 0 else ("Q", 3) if step % 3 == 0 else ("M", 1)
        return frequency, months // length, EVERY_DAY
    since_monday = (days - MONDAY).astype(np.int64)
    if np.median(apart) >= 6 and np.diff(since_monday // 7).all():
        return "W", since_monday // 7, EVERY_DAY
    week, counts = count_days(days)
    return "B" if np.is_busday(days).all() else "D", counts, week
