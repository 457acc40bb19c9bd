"""Tables of different frequencies, joined into one."""

from collections.abc import Mapping
from functools import reduce
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import DataError, OptionError, quoted

Frequency = Literal["monthly", "quarterly", "annual"]
Rule = Literal["mean", "last", "first", "sum", "repeat", "interpolate"]

RULES: tuple[Rule, ...] = get_args(Rule)
_FREQUENCIES: dict[Frequency, str] = {"monthly": "M", "quarterly": "Q", "annual": "Y"}
_RANK = {"D": 0, "B": 0, "W": 0, "M": 1, "Q": 2, "Y": 3}
_MONTHS = {"M": 1, "Q": 3, "Y": 12}


def join(
    *tables: pd.DataFrame | pd.Series,
    frequency: Frequency | None = None,
    rules: Mapping[str, Rule] | None = None,
) -> pd.DataFrame:
    """Put dated tables side by side at one frequency.

    A period that a series covers only in part is left missing. Holidays are passed over, up to
    half of a period's usual number of days.

    Parameters
    ----------
    *tables
        Series or DataFrames indexed by date. No two may have a column of the same name.
    frequency
        'monthly', 'quarterly' or 'annual'. By default the lowest among the tables.
    rules
        By column. Toward a lower frequency: 'mean', the default, 'last', 'first' or 'sum'. Toward a
        higher one there is no default: 'repeat', or 'interpolate' between the periods' middles.

    Returns
    -------
    DataFrame
        Every column, dated at the start of each period. `attrs['rules']` states each series' rule.

    Examples
    --------
    >>> brazil = ew.datasets.load("brazil")
    >>> tables = brazil["brl_per_usd"], brazil["selic_rate"]
    >>> joined = ew.transforms.join(*tables, frequency="annual", rules={"selic_rate": "last"})
    >>> joined.loc["2015-01-01"].round(2).to_dict()
    {'brl_per_usd': 3.33, 'selic_rate': 14.15}
    """
    samples = [Sample.of(table, option="Each table") for table in tables]
    if not samples or not all(each.calendar.frequency for each in samples):
        raise DataError("Give one or more tables, each indexed by date.")
    names = [name for each in samples for name in each.names]
    if twice := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise DataError(f"More than one table has {quoted(twice)}. Rename or drop one.")
    given = {
        options.choice("rules", str(k), names): options.choice("A rule", x, RULES)
        for k, x in options.mapping("rules", rules, "{'reserves': 'last'}").items()
    }
    lowest = max((str(each.calendar.frequency) for each in samples), key=_RANK.__getitem__)
    target = (
        lowest
        if frequency is None
        else _FREQUENCIES[options.choice("frequency", frequency, _FREQUENCIES)]
    )
    columns, stated = {}, {}
    for sample in samples:
        own = str(sample.calendar.frequency)
        for name, series in sample.to_frame().items():
            rule = given.get(name, "mean")
            if _RANK[own] == _RANK[target]:
                stated[name] = "as given"
                columns[name] = (
                    series.set_axis(series.index.to_period(own).to_timestamp())
                    if _RANK[own]
                    else series
                )
                continue
            if (rule in RULES[4:]) != (spread := _RANK[own] > _RANK[target]):
                allowed = quoted(RULES[4:] if spread else RULES[:4], last="or")
                raise OptionError(
                    f"{name!r} has one value a {sample.calendar.noun}. Give it a rule: {allowed}."
                )
            columns[name] = (_spread if spread else _gathered)(series, own, target, rule)
            stated[name] = (
                f"{rule} of {sample.calendar.noun}s"
                if not spread
                else f"{rule} from {sample.calendar.noun}s"
            )
    joined = pd.concat(columns, axis=1, sort=True).rename_axis("date")
    joined.attrs = reduce(Glossary.merged, (each.glossary for each in samples)).attrs() | {
        "rules": stated
    }
    if sources := [x.attrs["source"] for x in tables if "source" in getattr(x, "attrs", ())]:
        joined.attrs["source"] = "; ".join(dict.fromkeys(map(str, sources)))
    return joined


def _gathered(series: pd.Series, own: str, target: str, rule: str) -> pd.Series:
    groups = series.groupby(series.index.to_period(target))
    out, counts = groups.agg(rule), groups.count()
    if own in _MONTHS:
        whole = counts == _MONTHS[target] // _MONTHS[own]
    else:  # holidays are passed over, but the series must reach both ends of the period
        known, slack = series.dropna().index, pd.Timedelta(days=7 if own == "W" else 4)
        # A series to be summed may list only the days on which something happened.
        least = 1 if rule == "sum" else counts[counts > 0].median() / 2
        whole = (
            (counts >= least)
            & (out.index.start_time + slack >= known.min())
            & (out.index.end_time - slack <= known.max())
        )
    return out.where(whole).to_timestamp()


def _spread(series: pd.Series, own: str, target: str, rule: str) -> pd.Series:
    series = series.set_axis(series.index.to_period(own))
    coarse = pd.period_range(series.index[0], series.index[-1])
    fine = pd.period_range(coarse[0].start_time, coarse[-1].end_time, freq=target)
    values, each = series.reindex(coarse).to_numpy(), _MONTHS[own] // _MONTHS[target]
    middles = each * np.arange(len(coarse)) + (each - 1) / 2
    spread = (
        values.repeat(each)
        if rule == "repeat"
        else np.interp(range(len(fine)), middles, values, np.nan, np.nan)
    )
    return pd.Series(spread, fine.to_timestamp())
