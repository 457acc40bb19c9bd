"""Logs, differences, rebasing, baskets and quote direction."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import CHANGE
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.data.tables import to_pandas
from erpt_widgets.errors import DataError, OptionError

Data: TypeAlias = pd.Series | pd.DataFrame
Mean = Literal["geometric", "arithmetic"]


def log(data: Data) -> Data:
    """Take the natural logarithm. Missing values stay missing.

    Parameters
    ----------
    data
        One series or several. A value of zero or less is an error that names it.

    Returns
    -------
    Series or DataFrame
        The logarithms, in the shape of `data`.

    Examples
    --------
    >>> rate = ew.datasets.load("brazil")["brl_per_usd"]
    >>> ew.transforms.log(rate).head(3).round(3).tolist()
    [1.235, 1.278, 1.237]
    """
    sample = require_positive(Sample.of(data))
    return labelled_like(data, sample, np.log(sample.values), "log")


def difference(data: Data, *, periods: int = 1) -> Data:
    """Take the change over so many periods, x[t] − x[t − periods], in the series' own units.

    Parameters
    ----------
    data
        One series or several, with no value missing between a series' first and last.
    periods
        How far back to compare: 12 gives the change over a year in monthly data.

    Returns
    -------
    Series or DataFrame
        The changes, in the shape of `data`. The first `periods` values are missing.

    Examples
    --------
    >>> selic = ew.datasets.load("brazil")["selic_rate"]
    >>> ew.transforms.difference(selic).head(3).round(2).tolist()
    [nan, 0.62, 0.64]
    """
    sample = Sample.of(data)
    return labelled_like(data, sample, _changes(sample, periods), "change")


def log_difference(data: Data, *, periods: int = 1) -> Data:
    """Take 100 × (log x[t] − log x[t − periods]), which is about the percent change.

    Parameters
    ----------
    data
        One series or several, in levels above zero, with no value missing between a series' first
        and last.
    periods
        How far back to compare: 12 gives the change over a year in monthly data.

    Returns
    -------
    Series or DataFrame
        The changes, in the shape of `data`. The first `periods` values are missing.

    Examples
    --------
    >>> prices = ew.datasets.load("brazil")["consumer_prices"]
    >>> inflation = ew.transforms.log_difference(prices, periods=12)
    >>> inflation["2015-10":"2015-12"].round(2).tolist()
    [9.47, 9.96, 10.14]
    """
    sample = require_positive(Sample.of(data))
    changes = _changes(replace(sample, values=100 * np.log(sample.values)), periods)
    unit = CHANGE if periods == 1 else f"{CHANGE} over {periods} {sample.calendar.noun}s"
    return labelled_like(data, sample, changes, unit)


def rebase(data: Data, *, base: Any, value: float = 100.0) -> Data:
    """Scale each series so that it averages `value` in the base period.

    Parameters
    ----------
    data
        One series or several, each known and above zero throughout the base.
    base
        A year or period, such as 2000 or '2005-03', or a pair (first, last).
    value
        The mean that each series is to have in the base.

    Returns
    -------
    Series or DataFrame
        The indices, in the shape of `data`.

    Examples
    --------
    >>> prices = ew.datasets.load("brazil")["consumer_prices"]
    >>> ew.transforms.rebase(prices, base="2015-01")["2015-01":"2015-03"].round(2).tolist()
    [100.0, 101.22, 102.56]
    """
    value = options.between("value", value, 0)
    sample = Sample.of(data)
    rows = _base(sample, base)
    rows.refuse(np.isnan(rows.values), "has no value for", "Choose another base.")
    rows.refuse(rows.values <= 0, "is not positive at", "Choose another base.")
    unit = f"index, {rows.calendar.span} = {value:g}"
    return labelled_like(data, sample, value * sample.values / rows.values.mean(axis=0), unit)


def invert_quote(rate: Data) -> Data:
    """Turn foreign currency a unit of home currency into home a unit of foreign, or back.

    Pass-through needs a rate that rises when the home currency depreciates.

    Parameters
    ----------
    rate
        One exchange rate or several, in levels.

    Returns
    -------
    Series or DataFrame
        1 / `rate`, under the same names.

    Examples
    --------
    >>> dollars_per_euro = pd.Series([1.25, 1.0, 0.8])
    >>> ew.transforms.invert_quote(dollars_per_euro).tolist()
    [0.8, 1.0, 1.25]
    """
    sample = require_positive(Sample.of(rate, option="rate"))
    return labelled_like(rate, sample, 1 / sample.values, "inverted quote")


def basket(
    rates: pd.DataFrame, *, weights: Mapping[str, float], mean: Mean = "geometric"
) -> pd.Series:
    """Take a weighted mean of exchange rates that are all quoted the same way.

    Parameters
    ----------
    rates
        The exchange rates in levels, a column each.
    weights
        A positive weight for each column to be used. They are scaled to sum to 1.
    mean
        The percent change of the 'geometric' mean is the weighted mean of the rates' changes,
        whatever their units. The 'arithmetic' mean is the price of a fixed bundle of currencies.

    Returns
    -------
    Series
        The basket's level, named 'basket'.

    Examples
    --------
    A rise of 10% against the euro alone raises a basket that is 70% euros by about 7%.

    >>> rates = pd.DataFrame({"eur": [4.0, 4.4], "usd": [3.0, 3.0]})
    >>> basket = ew.transforms.basket(rates, weights={"eur": 0.7, "usd": 0.3})
    >>> (basket / basket.iloc[0]).round(3).tolist()
    [1.0, 1.069]
    """
    options.choice("mean", mean, get_args(Mean))
    if not isinstance(weights, Mapping | pd.Series):
        raise OptionError("weights must map columns to weights, as in {'eur': 0.7, 'usd': 0.3}.")
    frame = as_frame(rates, option="rates")
    names = options.names("weights", weights.keys(), list(frame.columns))
    shares = np.array([options.between(f"weights[{k!r}]", w, 0) for k, w in weights.items()])
    shares /= shares.sum()
    sample = require_positive(Sample.of(frame[list(names)]))
    level = (
        np.exp(np.log(sample.values) @ shares) if mean == "geometric" else sample.values @ shares
    )
    series = pd.Series(level, index=sample.calendar.index, name="basket")
    series.attrs = replace(sample.glossary, labels={}, units={}).attrs()
    return series


def require_positive(sample: Sample) -> Sample:
    """Refuse values that have no logarithm."""
    remedy = "Levels above zero are needed here, not changes or gaps."
    sample.refuse(sample.values <= 0, "is zero or negative at", remedy)
    return sample


def by_column(
    sample: Sample, transform: Callable[[np.ndarray], np.ndarray], *, least: int
) -> np.ndarray:
    """Apply `transform` to each column over its own span, which must have no hole."""
    out, trading = np.full_like(sample.values, np.nan), sample.without_holidays()
    kept = np.arange(len(sample))
    if len(trading) < len(sample):
        kept = sample.calendar.rows_for(trading.calendar)
    for k, name in enumerate(sample.names):
        column = trading.select((name,))
        rows = column.common_rows()
        column = column[rows]
        column.require_complete()
        if len(column) < least:
            raise DataError(f"{name!r} has {len(column)} values, and at least {least} are needed.")
        out[kept[rows], k] = transform(column.values[:, 0])
    return out


def labelled_like(data: Any, sample: Sample, values: np.ndarray, unit: str | None) -> Data:
    """Return new values as a Series or a DataFrame, as `data` was, with their new unit."""
    glossary = sample.glossary.with_unit(sample.names, unit) if unit else sample.glossary
    frame = replace(sample, values=values, glossary=glossary).to_frame()
    if isinstance(data := to_pandas(data), pd.Series | pd.DataFrame):
        if isinstance(data.index, pd.PeriodIndex):
            frame.index = data.index.sort_values()
        if isinstance(data, pd.Series):
            return frame.iloc[:, 0].rename(data.name)
        kept = [str(name) in sample.names for name in data.columns.tolist()]  # all but the dates
        return frame.set_axis(data.columns[kept], axis=1)
    return frame.iloc[:, 0] if np.ndim(data) == 1 else frame


def _changes(sample: Sample, periods: int) -> np.ndarray:
    periods = options.whole("periods", periods, 1)

    def change(x: np.ndarray) -> np.ndarray:
        return np.concatenate([np.full(periods, np.nan), x[periods:] - x[:-periods]])

    return by_column(sample, change, least=periods + 1)


def _base(sample: Sample, base: Any) -> Sample:
    ends = options.several(base, "base")
    rows = sample[sample.calendar.between(ends[0], ends[-1]) if ends else slice(0)]
    if not len(rows):
        raise OptionError(f"base {base!r} is not in the data, {sample.calendar.span}.")
    return rows
