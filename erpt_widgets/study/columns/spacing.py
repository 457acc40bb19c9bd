"""Quarterly and annual series that stand in a sheet of shorter periods."""

import numpy as np

from .column import Column


def at_own_frequency(column: Column, *, may_be_repeated: bool) -> Column:
    """A value a quarter or a year, if that is all there is. Otherwise the column itself.

    The other rows may be blank, or repeat the value. An exchange rate or a policy rate can stand
    still for good reasons, so for those only blanks count.
    """
    column = column.on_every_period()
    own = column.calendar.per_year
    seen = ~np.isnan(column.values)
    if own is None:
        return _months_among_days(column, seen)
    counts, values = column.calendar.counts[seen], column.values[seen]
    for per_year in 1, 4:
        if (step := own // per_year) < 2 or len(values) < 4:
            continue
        blank = len(set(counts % step)) == 1
        moves = counts[1:][np.diff(values) != 0]
        repeated = (
            may_be_repeated
            and len(moves) > max(4, 0.6 * len(values) / step)
            and np.bincount(moves % step).max() >= 0.95 * len(moves)
        )
        if blank or repeated:
            return _last_of_each(column, counts // step, values, per_year)
    return column


def _months_among_days(column: Column, seen: np.ndarray) -> Column:
    dates = column.calendar.index[seen]
    months = (12 * dates.year + dates.month - 1).to_numpy(np.int64)
    if len(months) < 4 or not np.diff(months).all():
        return column
    monthly = _last_of_each(column, months, column.values[seen], 12)
    return at_own_frequency(monthly, may_be_repeated=False)


def _last_of_each(column: Column, periods: np.ndarray, values: np.ndarray, per_year: int) -> Column:
    last = np.append(np.diff(periods) > 0, True)
    out = np.full(periods[-1] - periods[0] + 1, np.nan)
    out[periods[last] - periods[0]] = values[last]
    return column.from_period(periods[0], per_year, out)
