"""One-off events, such as a tax rise, as dates and as dummies."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import Message, OptionError, remedy

Event: TypeAlias = str | tuple[str, str]
Events: TypeAlias = str | Sequence[Event]

_PERIOD = re.compile(r"\d{4}(-?Q[1-4]|-\d\d?(-\d\d?)?)?")


def event_dummies(data: pd.DataFrame, events: Events) -> pd.DataFrame:
    """Make a dummy for each period of some one-off events, to pass to a model as `exog`.

    Each takes its period's change out of the estimates, whatever the size of that change.

    Parameters
    ----------
    data
        The table of changes that the model will be given, indexed by date.
    events
        Periods such as '2014-04' or '2014Q2', and spans such as ('2020-03', '2020-06'). Periods
        outside the data get no dummy.

    Returns
    -------
    DataFrame
        A column a period, which is 1 in that period and 0 in the others.

    Examples
    --------
    >>> changes = ew.transforms.log_difference(ew.datasets.load("brazil")).dropna()
    >>> dummies = ew.transforms.event_dummies(changes, ["2018-06", ("2022-07", "2022-08")])
    >>> dummies.sum().to_dict()
    {'event 2018-06': 1.0, 'event 2022-07': 1.0, 'event 2022-08': 1.0}
    """
    calendar = Sample.of(data).calendar
    rows = np.flatnonzero(during(calendar, checked_events(events))).tolist()
    columns = {f"event {calendar.label(k)}": 1.0 * (np.arange(len(calendar)) == k) for k in rows}
    return pd.DataFrame(columns, calendar.index)


def checked_events(events: Any) -> tuple[Event, ...]:
    """Periods and spans as text. One text may hold several: '2014-04, 2020-03 to 2020-06'."""
    checked: list[Event] = []
    for event in options.several(() if events is None else events, "events"):
        if isinstance(event, str):
            items = filter(None, map(str.strip, re.split("[,;]", event)))
            checked += [_event(re.split(r"\s+to\s+|:", item)) for item in items]
        else:
            checked.append(_event(options.several(event, "An event")))
    return tuple(dict.fromkeys(checked))


def events_text(events: Sequence[Event]) -> str:
    """What `checked_events` reads back."""
    return ", ".join(" to ".join(options.several(event)) for event in events)


def during(calendar: Calendar, events: Sequence[Event]) -> np.ndarray:
    """Which periods are those of an event."""
    if events and not calendar.frequency:
        raise OptionError(
            Message("events", "Events")
            + " are dates, and the data have none."
            + remedy("Index the table by date.", "empty {events}")
        )
    chosen = np.zeros(len(calendar), bool)
    for ends in map(options.several, events):
        chosen[calendar.between(ends[0], ends[-1])] = True
    return chosen


def _event(ends: list[Any]) -> Event:
    ends = [options.shown(x) if isinstance(x, list | dict) else x for x in ends]
    texts = [f"{x:%Y-%m-%d}" if isinstance(x, date) else str(x).strip().upper() for x in ends]
    try:
        periods = [pd.Period(text) for text in texts if _PERIOD.fullmatch(text)]
    except ValueError:
        periods = []
    if len(periods) != len(ends) or len(ends) not in (1, 2):
        raise OptionError(
            f"events cannot hold {' to '.join(map(str, ends))!r}. Give periods such as 2014-04 or "
            "2014Q2, and spans such as 2020-03 to 2020-06."
        )
    if periods[0].start_time > periods[-1].end_time:
        raise OptionError(f"The event {' to '.join(texts)} ends before it begins.")
    return texts[0] if len(texts) == 1 else (texts[0], texts[1])
