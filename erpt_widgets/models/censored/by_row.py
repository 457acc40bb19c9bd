"""Options that have a value for each row: limits, weights and clusters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.tables import is_foreign, to_pandas
from erpt_widgets.errors import DataError, OptionError, listing, warn

ByRow = pd.Series | pd.Index | np.ndarray | Sequence[Any] | str
"""A Series is matched to y by index, and an array by position. Text names a formula's column."""


def is_by_row(value: Any) -> bool:
    if isinstance(value, float | None):
        return False
    return isinstance(value, Sequence) or is_foreign(value) or getattr(value, "ndim", 0) > 0


def column_or_value(option: str, value: Any, table: pd.DataFrame | None) -> Any:
    """Look a name up among the columns of a formula's data."""
    if not isinstance(value, str):
        return value
    if table is None:
        raise OptionError(
            f"{option} can name a column only in a model made by from_formula. Give the values "
            f"themselves, as in {option}=data[{value!r}]."
        )
    if value not in table:
        raise OptionError(f"{option} names {value!r}, and the data have no such column.")
    return table[value]


@dataclass(frozen=True, eq=False)
class Alignment:
    """y's index as it was given, and the calendar that its rows were put on."""

    index: pd.Index
    calendar: Calendar
    timed: bool
    indexed: bool = True  # or else y and exog were arrays, and even a Series goes by position

    def places(self, index: pd.Index, option: str) -> np.ndarray:
        """Where each of the calendar's rows stands in `index`, or −1 if it is not there."""
        if self.timed:
            numbered = Sample.of(pd.Series(np.arange(len(index)), index), option=option)
            found = numbered.aligned_to(self.calendar, option=option).values[:, 0]
            return np.nan_to_num(found, nan=-1).astype(int)
        if index.equals(self.index):
            return np.arange(len(index))
        if index.has_duplicates or not self.index.isin(index).any():
            raise DataError(f"y and {option} have different indexes. Give both the same rows.")
        return index.get_indexer(self.index)

    def series(self, option: str, value: Any) -> pd.Series:
        """One value for each row of y, in the calendar's order, and missing where there is none."""
        by_label = self.indexed and not is_foreign(value)
        value = to_pandas(column_or_value(option, value, None))
        if isinstance(value, range):
            shape: tuple[int, ...] = (len(value),)
        else:
            shape = value.shape if hasattr(value, "shape") else np.array(value, dtype=object).shape
        if shape[1:] == (1,):
            value = value.iloc[:, 0] if isinstance(value, pd.DataFrame) else np.ravel(value)
        elif len(shape) != 1:
            raise OptionError(f"{option} must be one column, with a value for each row of y.")
        if not (isinstance(value, pd.Series) and by_label):
            if len(value) != len(self.index):
                raise DataError(
                    f"{option} has {len(value)} rows and y {len(self.index)}. Make them equal, "
                    "counting any rows that lags or missing values will remove."
                )
            value = pd.Series(value).set_axis(self.index)
        if value.empty:
            raise DataError(f"{option} is empty. Give a value for each row of y.")
        return value.reset_index(drop=True).reindex(self.places(value.index, option))

    def warn_of_absent_rows(self, given: Mapping[str, Any], usable: np.ndarray) -> tuple[str, ...]:
        """Warn of each Series that costs `usable` rows by not having them in its index."""
        flags = tuple[str, ...]()
        for option, value in given.items():
            if not (self.indexed and isinstance(value, pd.Series | pd.DataFrame)):
                continue
            if (lost := usable & (self.places(value.index, option) < 0)).any():
                message = (
                    f"The index of {option} lacks {counted(int(lost.sum()), 'row')} of y, which "
                    f"the fit leaves out: {listing(self.calendar.labels(lost))}. Give {option} a "
                    "value for every row, or shorten y."
                )
                flags += (warn(message),)
        return flags

    def numbers(self, option: str, value: Any) -> Sample:
        """As a column named for the option. Infinite values are left for the caller to judge."""
        values = self.series(option, value).reset_index(drop=True)
        if values.dtype.kind in "mMc":
            raise DataError(f"{option} must hold real numbers, not {values.dtype}.")
        numbers = pd.to_numeric(
            values if values.dtype.kind in "fiub" else values.astype(object), "coerce"
        )
        column = numbers.to_numpy(dtype=float, na_value=np.nan, copy=True)[:, None]
        sample = Sample(column, (option,), self.calendar, Glossary())
        text = np.isnan(column) & values.notna().to_numpy()[:, None]
        sample.refuse(text, "holds text at", "Convert it to numbers.")
        return sample

    def weights(self, value: Any) -> Sample:
        sample = self.numbers("weights", value)
        faults = np.isinf(sample.values) | (sample.values < 0)
        sample.refuse(faults, "is negative or infinite at", "A weight of 0 leaves a row out.")
        if not (sample.values > 0).any():
            raise DataError("No row has a positive weight. Check weights.")
        return sample

    def clusters(self, groups: Any, rows: np.ndarray) -> np.ndarray:
        """The cluster of each of these rows, numbered from 0."""
        try:
            codes = pd.factorize(self.series("groups", groups).iloc[rows])[0]
        except TypeError:
            raise DataError("groups must hold labels, such as numbers, text or dates.") from None
        if (codes < 0).any():
            where = listing(self.calendar[rows].labels(codes < 0))
            raise DataError(f"groups has no value for {where}. Fill it in, or drop those rows.")
        return codes


def beside(source: Sample, others: Sequence[Sample]) -> Sample:
    """The same rows with more columns, so that a missing value in any is treated alike."""
    values = np.hstack([each.values for each in (source, *others)])
    return replace(source, values=values, names=source.names + tuple(x.names[0] for x in others))
