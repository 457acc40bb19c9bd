"""Periods with no operation, which a file of intervention leaves blank or leaves out."""

from collections.abc import Collection
from typing import Literal

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar

from .operations import may_be_amounts, names_a_side

Blanks = Literal["zero", "missing"]

_STARTS = {12: "MS", 4: "QS", 1: "YS"}


def by_side(table: pd.DataFrame, words: list[str]) -> pd.DataFrame:
    """Without its columns of words. If one says 'Buy' or 'Sell', each side gets its own amounts."""
    rest = table.drop(columns=words)
    amounts = [name for name in rest if may_be_amounts(str(name))]
    for name in words if amounts else ():
        if all(names_a_side(str(side)) for side in table[name].dropna().unique()):
            apart = {
                f"{amount} | {side}": rest[amount].where(table[name].isin([side]))
                for amount in amounts
                for side in table[name].dropna().unique()
            }
            return rest.drop(columns=amounts).assign(**apart)
    return rest


def on_every_weekday(table: pd.DataFrame, named: Collection[str] = ()) -> pd.DataFrame:
    """A list of operations gets a row a weekday, or its scattered dates would pass for months.

    Any other table is returned as it is. Operations on one day are added.
    """
    amounts = [name for name in table if name in named or may_be_amounts(str(name))]
    if not (amounts and isinstance(table.index, pd.DatetimeIndex)) or table.index.hasnans:
        return table
    days = table.index.tz_localize(None).normalize()
    if not _are_scattered(days.unique().sort_values()):
        return table
    if not all(pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes):
        return table
    groups = table.groupby(days)
    daily = groups.mean()
    daily[amounts] = groups[amounts].sum(min_count=1)
    daily = daily.reindex(daily.index.union(pd.bdate_range(days.min(), days.max())))
    daily.attrs = dict(table.attrs)
    return daily.rename_axis(table.index.name)


def with_zeros(
    table: pd.DataFrame, names: list[str], span: tuple[pd.Timestamp, pd.Timestamp] | None = None
) -> pd.DataFrame:
    """With zeros for these columns' blanks and absent rows, within `span` or the file's own.

    A file that writes its zeros out covers only the periods from its first number to its last.
    """
    calendar, attrs = Calendar.of(table.index), dict(table.attrs)
    if not calendar.frequency or table[names].isna().all(axis=None):
        return table
    if calendar.per_year:
        table = table.set_axis(table.index.to_period(calendar.frequency).to_timestamp())
    known = table[names].dropna(how="all")
    covered = known.index if (known == 0).any(axis=None) else table.index
    first, last = span or covered[[0, -1]]
    if calendar.frequency != "W":
        grid = pd.date_range(first, last, freq=_STARTS.get(calendar.per_year or 0, "B"))
        table = table.reindex(table.index.union(grid)).rename_axis(table.index.name)
    inside, filled = (table.index >= first) & (table.index <= last), table.copy()
    filled.loc[inside, names] = table.loc[inside, names].fillna(0)
    filled.attrs = attrs
    return filled


def _are_scattered(days: pd.DatetimeIndex) -> bool:
    """Whether these are some days, and neither every trading day nor marks of longer periods."""
    if len(days) < 2 or len(days) > 0.8 * len(pd.bdate_range(days[0], days[-1])):
        return False
    at_an_end = (days.day <= 4) | (days.days_in_month - days.day <= 4)
    marks = at_an_end.mean() > 0.9 or np.bincount(days.day).max() > 0.9 * len(days)
    weekly = np.mean(np.diff(days.to_numpy()) == np.timedelta64(7, "D")) > 0.8
    steps = np.diff(12 * days.year + days.month)
    released = len(days) > 5 and any(np.mean(steps == step) > 0.9 for step in (1, 3, 12))
    return not (marks or weekly or released)
