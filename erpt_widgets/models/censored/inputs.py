"""A censored regression's outcome and regressors, from whatever holds them, on the same rows."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.sample import Sample, are_names, as_table, has_labels
from erpt_widgets.data.tables import date_columns, dated, is_foreign, to_pandas
from erpt_widgets.data.time_order import looks_like_dates
from erpt_widgets.errors import DataError, OptionError

from .by_row import Alignment


def joined(y: Any, exog: Any, lagged: bool, trending: bool) -> tuple[Sample, Alignment]:
    """The outcome and the regressors on the same rows, and how to put more on them."""
    y, exog, indexed = _labelled(y, exog, lagged or trending)
    timed = lagged or isinstance(y.index, pd.DatetimeIndex | pd.PeriodIndex)
    if trending and not (timed or looks_like_dates(y.index)):
        raise OptionError(
            "A trend needs periods, and rows without dates or lags are a cross-section. Index "
            "them by date, or use trend='c' and put time in exog."
        )
    if timed := timed or trending:
        source = Sample.of(y, option="y")
        outside = None if exog is None else Sample.of(exog, option="exog", prefix="x")
        outside = outside and outside.aligned_to(source.calendar, option="exog")
    else:  # a cross-section, whose rows may be labelled in any way
        if exog is not None and not exog.index.equals(y.index):
            if exog.index.has_duplicates or not y.index.isin(exog.index).any():
                raise DataError("y and exog have different indexes. Give both the same rows.")
            exog = exog.reindex(y.index)
        source = Sample.unordered(y, option="y")
        outside = None if exog is None else Sample.unordered(exog, option="exog", prefix="x")
    if outside is not None:
        if source.names[0] in outside.names:
            raise DataError(f"exog has {source.names[0]!r}, which is y itself. Rename or drop it.")
        values = np.empty((len(source), 1 + len(outside.names)))
        values[:, :1], values[:, 1:] = source.values, outside.values
        glossary = source.glossary.merged(outside.glossary)
        source = replace(
            source, values=values, names=source.names + outside.names, glossary=glossary
        )
    source = source.without_holidays()
    return source, Alignment(y.index, source.calendar, timed, indexed)


def _labelled(y: Any, exog: Any, timed: bool) -> tuple[pd.Series, Any, bool]:
    """Both in pandas, and whether either brought labels. One without them takes the other's."""
    if are_names(exog) and len(exog):
        raise OptionError(
            "exog must hold the regressors' values, as in data[['x']]. To name columns, use "
            "from_formula('y ~ x', data)."
        )
    if getattr(exog, "ndim", 0) == 2 and not exog.shape[1]:
        exog = None
    if isinstance(y, np.ndarray | list) and np.ndim(y) == 1:
        y, y_has_labels = pd.Series(y), False
    else:
        y, y_has_labels = _with_dates(y, "y", "y", timed)
    if isinstance(y, pd.DataFrame):
        if y.shape[1] > 1:
            raise DataError(f"y must be one column, not {y.shape[1]}.")
        y = y.iloc[:, 0]
    y = y.rename("y") if y.name is None else y
    if exog is None:
        return y, None, y_has_labels
    same_rows = isinstance(exog, pd.DataFrame) and exog.index.equals(y.index)
    exog, exog_has_labels = _with_dates(exog, "exog", "x", timed)
    if not (y_has_labels and exog_has_labels) and len(exog) != len(y):
        if not exog_has_labels or not isinstance(exog.index, pd.RangeIndex):
            raise DataError(f"exog has {len(exog)} rows and y {len(y)}. Make them equal.")
    elif not exog_has_labels:
        exog = exog.set_axis(y.index)
    elif not y_has_labels or (same_rows and not exog.index.equals(y.index)):
        y = y.set_axis(exog.index)
    return y, exog, y_has_labels or exog_has_labels


def _with_dates(data: Any, option: str, prefix: str, timed: bool) -> tuple[Any, bool]:
    """In a cross-section a column of numbers is data, even if they are years."""
    table = to_pandas(data)
    if not isinstance(table, pd.Series):
        # Most tables need no tidying, and pandas would take longer over it than a Tobit does.
        if not timed and isinstance(table, pd.DataFrame) and table.to_numpy().dtype.kind in "fiub":
            return table, has_labels(data, table)
        table = as_table(table, option=option, prefix=prefix)
        names = date_columns(table, foreign=timed and is_foreign(data))
        names = [x for x in names if timed or not pd.api.types.is_numeric_dtype(table[x])]
        table = dated(table, names, option)
    return table, has_labels(data, table)
