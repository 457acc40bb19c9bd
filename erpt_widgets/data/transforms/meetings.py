"""Daily data, consolidated to the dates of policy meetings."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import DataError, OptionError

_NOT_DATES = "meetings must be a list of dates, such as '2004-03-12'."


def by_meeting(
    daily: pd.DataFrame,
    meetings: Iterable[Any],
    *,
    sums: str | Sequence[str] = (),
    last: str | Sequence[str] = (),
) -> pd.DataFrame:
    """Make one row of the days after each policy meeting, up to and including the next.

    Columns are averaged, as in Appendix C of Ordoñez-Callamand and others (2017), except those in
    `sums` and `last`. Missing days are passed over.

    Parameters
    ----------
    daily
        A table indexed by date.
    meetings
        The meetings' dates, such as '2004-03-12'. At least two must fall within the data.
    sums
        Columns to be summed, such as intervention.
    last
        Columns whose last value counts, such as the policy rate.

    Returns
    -------
    DataFrame
        Meetings are not evenly spaced, so the rows are numbered. `attrs['meetings']` has the date
        on which each ends.

    Examples
    --------
    With purchases of 10 on every weekday, and meetings two and then three weeks apart:

    >>> daily = pd.DataFrame({"purchases": 10.0}, pd.bdate_range("2004-03-01", "2004-04-30"))
    >>> meetings = ["2004-03-12", "2004-03-26", "2004-04-16"]
    >>> ew.transforms.by_meeting(daily, meetings, sums="purchases")["purchases"].tolist()
    [100.0, 150.0]

    References
    ----------
    Ordoñez-Callamand, D., Hernandez-Leal, J. D. and Villamizar-Villegas, M. (2017). When multiple
    objectives meet multiple instruments: identifying simultaneous monetary shocks. Borradores de
    Economía 997.
    """
    sample = Sample.of(daily)
    if not sample.calendar.frequency:
        raise DataError("daily must be indexed by date.")
    meetings = options.several(meetings, "meetings")
    if any(isinstance(meeting, range) for meeting in meetings):  # pandas would spell it out
        raise OptionError(_NOT_DATES)
    try:
        dates = (
            pd.DatetimeIndex(pd.to_datetime(meetings, format="ISO8601"))
            .tz_localize(None)
            .normalize()
            .unique()
            .sort_values()
        )
    except (TypeError, ValueError):
        raise OptionError(_NOT_DATES) from None
    days = sample.calendar.index.normalize()
    # A period counts only if the data cover all of it, a weekend aside.
    dates = dates[(dates >= days[0] - pd.offsets.BDay()) & (dates <= days[-1])]
    if len(dates) < 2:
        raise DataError(f"Fewer than two meetings fall within the data, {sample.calendar.span}.")
    rules = dict.fromkeys(sample.names, "mean")
    for option, rule, names in ("sums", "sum", sums), ("last", "last", last):
        given, free = options.several(names, option), [k for k in rules if rules[k] == "mean"]
        chosen = options.names(option, given, free) if given else ()
        rules |= dict.fromkeys(chosen, rule)
    groups = sample.to_frame().groupby(dates.searchsorted(days))
    table = (
        groups.agg(rules)
        .where(groups.count() > 0)
        .reindex(pd.RangeIndex(1, len(dates), name="meeting"))
    )
    table.attrs = sample.glossary.attrs() | {"meetings": dates[1:].strftime("%Y-%m-%d").tolist()}
    return table
