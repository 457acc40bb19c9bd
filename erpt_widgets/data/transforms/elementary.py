"""Logs, differences, rebasing, baskets and quote direction."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import CHANGE
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import DataError, OptionError

Data: TypeAlias = pd.Series | pd.DataFrame


def log(data: Data) -> Data:
    """The natural logarithm. Missing values stay missing."""
    sample = positive(Sample.of(data))
    return like(data, sample, np.log(sample.values), "log")


def difference(data: Data, *, periods: int = 1) -> Data:
    """The change over `periods` periods. The first `periods` values are missing."""
    sample = Sample.of(data)
    return like(data, sample, _changes(sample, periods), "change")


def log_difference(data: Data, *, periods: int = 1) -> Data:
    """100 × the change in the logarithm over `periods` periods: about the percent change."""
    sample = positive(Sample.of(data))
    changes = _changes(replace(sample, values=100 * np.log(sample.values)), periods)
    unit = CHANGE if periods == 1 else f"{CHANGE} over {periods} {sample.calendar.noun}s"
    return like(data, sample, changes, unit)


def rebase(data: Data, *, base: Any, value: float = 100.0) -> Data:
    """Scale each series to average `value` in the base.

    `base` is a year or period, such as 2000 or '2005-03', or a pair (first, last).
    """
    value = options.between("value", value, 0)
    sample = Sample.of(data)
    rows = _base(sample, base)
    rows.refuse(np.isnan(rows.values), "has no value for", "Choose another base.")
    rows.refuse(rows.values <= 0, "is not positive at", "Choose another base.")
    unit = f"index, {rows.calendar.span} = {value:g}"
    return like(data, sample, value * sample.values / rows.values.mean(axis=0), unit)


def invert_quote(rate: Data) -> Data:
    """Turn foreign currency a unit of home currency into home a unit of foreign, or back.

    Pass-through needs a rate that rises when the home currency depreciates.
    """
    sample = positive(Sample.of(rate, option="rate"))
    return like(rate, sample, 1 / sample.values, "inverted quote")


def basket(
    rates: pd.DataFrame, *, weights: Mapping[str, float], mean: str = "geometric"
) -> pd.Series:
    """A weighted mean of exchange rates, all quoted the same way. Weights are scaled to sum to 1.

    The geometric mean's percent change is the weighted mean of the rates' changes, whatever their
    units. The arithmetic mean is the price of a fixed bundle of currencies.
    """
    options.choice("mean", mean, ("geometric", "arithmetic"))
    if not isinstance(weights, Mapping | pd.Series):
        raise OptionError("weights must map columns to weights, as in {'eur': 0.7, 'usd': 0.3}.")
    frame = as_frame(rates, option="rates")
    names = options.names("weights", weights.keys(), list(frame.columns))
    shares = np.array([options.between(f"weights[{k!r}]", w, 0) for k, w in weights.items()])
    shares /= shares.sum()
    sample = positive(Sample.of(frame[list(names)]))
    level = (
        np.exp(np.log(sample.values) @ shares) if mean == "geometric" else sample.values @ shares
    )
    series = pd.Series(level, index=sample.calendar.index, name="basket")
    series.attrs = replace(sample.glossary, labels={}, units={}).attrs()
    return series


def positive(sample: Sample) -> Sample:
    """Refuse values that have no logarithm."""
    remedy = "Levels above zero are needed here, not changes or gaps."
    sample.refuse(sample.values <= 0, "is zero or negative at", remedy)
    return sample


def by_column(
    sample: Sample, transform: Callable[[np.ndarray], np.ndarray], *, least: int
) -> np.ndarray:
    """Apply `transform` to each column over its own span, which must have no hole."""
    out = np.full_like(sample.values, np.nan)
    for k, name in enumerate(sample.names):
        column = sample.select((name,))
        rows = column.common_rows()
        column = column[rows]
        column.require_complete()
        if len(column) < least:
            raise DataError(f"{name!r} has {len(column)} values, and at least {least} are needed.")
        out[rows, k] = transform(column.values[:, 0])
    return out


def like(data: Any, sample: Sample, values: np.ndarray, unit: str | None) -> Data:
    """Return new values as a Series or a DataFrame, as `data` was, with their new unit."""
    glossary = sample.glossary.with_unit(sample.names, unit) if unit else sample.glossary
    frame = replace(sample, values=values, glossary=glossary).to_frame()
    if isinstance(data, pd.Series | pd.DataFrame):
        if isinstance(data.index, pd.PeriodIndex):
            frame.index = data.index.sort_values()
        if isinstance(data, pd.Series):
            return frame.iloc[:, 0].rename(data.name)
        return frame.set_axis(data.columns, axis=1)
    return frame.iloc[:, 0] if np.ndim(data) == 1 else frame


def _changes(sample: Sample, periods: int) -> np.ndarray:
    periods = options.whole("periods", periods, 1)

    def change(x: np.ndarray) -> np.ndarray:
        return np.concatenate([np.full(periods, np.nan), x[periods:] - x[:-periods]])

    return by_column(sample, change, least=periods + 1)


def _base(sample: Sample, base: Any) -> Sample:
    ends = options.several(base)
    rows = sample[sample.calendar.between(ends[0], ends[-1]) if ends else slice(0)]
    if not len(rows):
        raise OptionError(f"base {base!r} is not in the data, {sample.calendar.span}.")
    return rows
