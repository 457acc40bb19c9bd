"""One series, with all that its publisher says of it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are on `calendar`, and NaN where missing."""

    name: str
    values: np.ndarray
    calendar: Calendar
    label: str = ""
    unit: str = ""

    @classmethod
    def all_of(cls, table: pd.DataFrame) -> dict[str, "Column"]:
        calendar, about = Calendar.of(table.index), Glossary.of(table)
        return {
            name: cls(name, values, calendar, about.labels.get(name, ""), about.units.get(name, ""))
            for name, values in zip(table.columns, table.to_numpy(float).T, strict=True)
        }

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """The units, the label and the name, in lower case. The most telling comes first."""
        spaced = (
            re.sub(r"[_\s]+", " ", text).strip() for text in (self.unit, self.label, self.name)
        )
        return tuple(text.lower() for text in spaced if text)

    @property
    def known(self) -> np.ndarray:
        return self.values[~np.isnan(self.values)]

    def says(self, pattern: str) -> bool:
        return any(re.search(pattern, text) for text in self.texts)

    def with_values(self, values: np.ndarray) -> "Column":
        return replace(self, values=values)

    def on_every_period(self) -> "Column":
        """With NaN for the months, quarters or years that have no row."""
        calendar = self.calendar
        if not calendar.per_year or calendar.counts[-1] - calendar.counts[0] < len(calendar):
            return self
        values = np.full(calendar.counts[-1] - calendar.counts[0] + 1, np.nan)
        values[calendar.counts - calendar.counts[0]] = self.values
        return self.from_period(calendar.counts[0], calendar.per_year, values)

    def from_period(self, count: int, per_year: int, values: np.ndarray) -> "Column":
        """Other values, for the periods from the one that `Calendar` counts as `count`."""
        counts = count + np.arange(len(values))
        months = (counts * (12 // per_year) - 1970 * 12).astype("datetime64[M]")
        index = pd.DatetimeIndex(months.astype("datetime64[us]"))
        frequency = {12: "M", 4: "Q", 1: "Y"}[per_year]
        return replace(self, values=values, calendar=Calendar(index, frequency, counts))

    def to_series(self) -> pd.Series:
        return pd.Series(self.values, self.calendar.index, name=self.name)
