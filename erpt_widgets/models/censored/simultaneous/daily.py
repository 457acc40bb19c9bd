"""The regressors of equations 5.33 and 5.35, from daily levels."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.core.options import UpIs
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import CHANGE, Glossary
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.data.trading_days import EVERY_DAY, LONGEST_HOLIDAY
from erpt_widgets.errors import OptionError, warn

Side = Literal["sell", "buy"]
REGRESSORS = Glossary(
    {"I": "intervention", "dp": "appreciation", "dr": "interest differential"}
    | {f"dp{near}:{far}": f"trend of days {near} to {far}" for near, far in ((3, 7), (8, 30))}
)


def daily_model(
    data: Any,
    *,
    intervention: str,
    exchange_rate: str,
    up_is: UpIs,
    side: Side,
    foreign_rate: str | None,
    home_rate: str | None,
    lags: int,
    long_lags: Sequence[int],
    trends: Sequence[Sequence[int]],
    sample: Sequence[Any] | None,
) -> tuple[pd.DataFrame, list[str], list[str], tuple[str, ...]]:
    """The table, each equation's regressors, and any warning."""
    frame = as_frame(data)
    roles = {"intervention": intervention, "exchange_rate": exchange_rate}
    rates = {"foreign_rate": foreign_rate, "home_rate": home_rate}
    roles |= {role: name for role, name in rates.items() if name is not None}
    names = [options.choice(role, str(name), frame.columns) for role, name in roles.items()]
    source = Sample.of(frame[list(options.names("the roles", names, names))]).without_holidays()
    price = source.select((names[1],))
    price.refuse(price.values <= 0, "is zero or less at", "Give the exchange rate's level.")
    levels = source.to_frame().set_axis(list(roles), axis=1)
    if (week := source.calendar.week) != EVERY_DAY:  # a weekday with no row is a holiday
        levels.index = levels.index.normalize()
        days = pd.date_range(levels.index[0], levels.index[-1], name=levels.index.name)
        days = days[np.is_busday(days.to_numpy("datetime64[D]"), week) | days.isin(levels.index)]
        levels = levels.reindex(days).assign(
            intervention=levels["intervention"].reindex(days, fill_value=0)
        )
    sold = 1 if options.choice("side", side, get_args(Side)) == "sell" else -1
    amounts = levels.pop("intervention") * sold
    levels = levels.ffill(limit=LONGEST_HOLIDAY, limit_area="inside")
    sign = 1 if options.choice("up_is", up_is, get_args(UpIs)) == "appreciation" else -1
    level = 100 * sign * np.log(levels["exchange_rate"])

    columns = {"I": np.maximum(amounts, 0) + 0.0, "dp": level.diff()}
    lags = options.whole("lags", lags, 0, 100)
    shared = {
        f"L{k}.{name}": columns[name].shift(k) for name in ("dp", "I") for k in range(1, lags + 1)
    }
    first = {
        f"dp{near}:{far}": level.shift(near) - level.shift(far)
        for near, far in map(_window, options.several(trends or (), "trends"))
    }
    longer = [
        options.whole("long_lags", k, 1, 1000)
        for k in options.several(() if long_lags is None else long_lags, "long_lags")
    ]
    second = {f"L{k}.I": columns["I"].shift(k) for k in longer if k > lags}
    gap = (
        {"dr": (levels.get("foreign_rate", 0) - levels.get("home_rate", 0)).diff()}
        if len(roles) > 2
        else {}
    )
    table = pd.DataFrame(columns | shared | first | gap | second)
    rows = slice(None)
    if sample is not None:
        ends = options.several(sample, "sample")
        same = table.index.equals(source.calendar.index)
        calendar = source.calendar if same else Calendar.of(table.index)
        rows = calendar.between(*ends) if len(ends) == 2 else slice(0)
        table = table.iloc[rows]
        if table.empty:
            raise OptionError(
                f"sample must be a first and a last day within {source.calendar.span}, not "
                f"{sample!r}."
            )
    glossary, flags = source.glossary, tuple[str, ...]()
    if opposite := int((amounts.to_numpy()[rows] < 0).sum()):
        flags = (
            warn(f"{counted(opposite, 'day')} of intervention on the other side count as none."),
        )
    units = {"dp": CHANGE, "I": glossary.unit(names[0])}
    labels = {name: label for name, label in REGRESSORS.labels.items() if name in table}
    table.attrs = Glossary(labels, units, glossary.notice).attrs()
    return table, [*shared, *first], [*gap, *shared, *second], flags


def _window(pair: Any) -> tuple[int, int]:
    ends = options.several(pair, "trends")
    if len(ends) != 2:
        raise OptionError(f"trends must be pairs of days, such as [(3, 7)], not {pair!r}.")
    near = options.whole("The near end of a trend", ends[0], 1, 999)
    return near, options.whole("The far end of a trend", ends[1], near + 1, 1000)
