"""A censored regression's checked data: the outcome, its limits, and the regressors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.core.options import Trend
from erpt_widgets.data.calendar import Calendar, in_time_order, looks_like_dates
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import DataError, OptionError, quoted

from . import limits
from .by_row import Alignment, beside
from .limits import Limit, on_rows
from .terms import Terms

Missing = Literal["raise", "drop"]


@dataclass(frozen=True, eq=False)
class Regression:
    """`source` holds the outcome and then the raw regressors; `rows` picks the observations.

    A limit is a number, or an array with one for each observation. `limit_names` are those of the
    Series that such arrays came from. A row whose weight is 0 is no observation.
    """

    source: Sample
    rows: np.ndarray
    terms: Terms
    y: np.ndarray
    x: np.ndarray
    left: Limit
    right: Limit
    weights: np.ndarray | None
    alignment: Alignment
    limit_names: tuple[Any, Any]
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        y: Any,
        exog: Any,
        *,
        lags: int,
        left: Any,
        right: Any,
        weights: Any,
        exog_lags: Mapping[str, int | Sequence[int]] | None,
        interactions: Sequence[Sequence[str]],
        trend: Trend,
        missing: Missing,
    ) -> "Regression":
        lags = options.whole("lags", lags, 0, 1000)
        trend = options.choice("trend", trend, get_args(Trend))
        source, alignment = _joined(y, exog, bool(lags or exog_lags), trend not in ("n", "c"))
        ones = "const" in source.names[1:] and (source.select(("const",)).values == 1).all()
        if ones:  # as statsmodels' add_constant leaves it
            source = source.select(tuple(name for name in source.names if name != "const"))
            trend = "c" if trend == "n" else trend
        outcome = source.values[:, 0]
        origin = int(source.calendar.counts[np.isnan(outcome).argmin()]) - 1
        terms = Terms.of(source.names, lags, exog_lags, interactions, trend, origin)
        read = (
            limits.read_limit("left", left, alignment),
            limits.read_limit("right", right, alignment),
        )
        low, high = (each.values[:, 0] if isinstance(each, Sample) else each for each in read)
        limits.require_ordered(low, high, source.calendar)
        limits.snap(outcome, (low, high), (left, right))
        flags = limits.hold_within(outcome, low, high, source.names[0])
        extras = [each for each in read if isinstance(each, Sample)]
        extras += [] if weights is None else [alignment.weights(weights)]
        missing = options.choice("missing", missing, get_args(Missing))
        rows, x = _usable(source, extras, terms, missing)
        if weights is not None:
            weights = extras[-1].values[rows, 0]
            rows, x, weights = (each[weights > 0] for each in (rows, x, weights))
            _require_enough(len(rows), terms, "have a positive weight")
        low, high = on_rows(low, rows), on_rows(high, rows)
        names = getattr(left, "name", None), getattr(right, "name", None)
        return cls(
            source, rows, terms, outcome[rows], x, low, high, weights, alignment, names, flags
        )

    @property
    def timed(self) -> bool:
        """Whether the rows are periods, not a cross-section."""
        return self.alignment.timed

    @property
    def limits_vary(self) -> bool:
        return isinstance(self.left, np.ndarray) or isinstance(self.right, np.ndarray)

    @property
    def total_weight(self) -> float:
        return len(self.y) if self.weights is None else float(self.weights.sum())

    @property
    def could_be_counts(self) -> bool:
        """Whether each weight is a whole number, and so could say how often its row was seen."""
        return self.weights is None or not (self.weights % 1).any()

    @property
    def size(self) -> int:
        """The number of observations in an information criterion."""
        return round(self.total_weight) if self.could_be_counts else len(self.y)

    @property
    def inside(self) -> np.ndarray:
        """Which observations are uncensored."""
        return (self.y > self.left) & (self.y < self.right)

    @property
    def factors(self) -> np.ndarray:
        """[observation, factor]."""
        return self.terms.lagged(self.source.values, self.source.calendar.counts)[self.rows]

    @property
    def names(self) -> tuple[str, ...]:
        return self.terms.names

    @property
    def name(self) -> str:
        return self.source.names[0]

    @property
    def glossary(self) -> Glossary:
        return self.source.glossary

    @property
    def calendar(self) -> Calendar:
        return self.source.calendar[self.rows]

    @cached_property
    def counts(self) -> tuple[int, int]:
        """How many observations are censored on the left, and on the right."""
        return int(np.count_nonzero(self.y <= self.left)), int(
            np.count_nonzero(self.y >= self.right)
        )

    @property
    def description(self) -> str:
        calendar, lags = self.calendar, self.terms.lags
        extent = calendar.span if calendar.frequency else counted(len(self.y), "observation")
        own = f" with {counted(lags, 'lag')}" if lags else ""
        return f"{self.glossary.phrase(self.name)}{own}, {extent}"

    def limits_at(self, frame: pd.DataFrame) -> tuple[Limit, Limit]:
        """The limits of new rows."""
        sides = zip(limits.ABSENT, (self.left, self.right), self.limit_names, strict=True)
        left, right = (
            limits.limit_of_new_rows(side, name, frame) if isinstance(own, np.ndarray) else own
            for side, own, name in sides
        )
        limits.require_ordered(left, right, Calendar(frame.index, None, np.arange(len(frame))))
        return left, right

    def trend_at(self, index: pd.Index) -> np.ndarray:
        """The trend at these dates, which may repeat and come in any order."""
        calendar, distinct = self.source.calendar, index.unique()
        if not (calendar.frequency and looks_like_dates(distinct)):
            raise DataError(
                "The model has a trend, so exog needs a column 'trend', or dates if the sample has "
                f"them. The trend is {self.calendar.counts[-1] - self.terms.origin} at "
                f"{self.calendar.label(-1)}, the sample's last period."
            )
        places = in_time_order(pd.DataFrame({"place": range(len(distinct))}, distinct))
        dates = places.index[places["place"].to_numpy().argsort()][distinct.get_indexer(index)]
        if calendar.frequency == "B":  # pandas is giving up its periods of a business day
            later = np.busday_count(calendar.axis[0], dates.to_numpy().astype("datetime64[D]"))
        else:
            first = calendar.index[0].to_period(calendar.frequency)
            later = dates.to_period(calendar.frequency).asi8 - first.ordinal
        return calendar.counts[0] + later - self.terms.origin

    def without(self, names: Sequence[str]) -> "Regression":
        """The same observations, with some regressors left out."""
        keep = [k for k, name in enumerate(self.names) if name not in names]
        return replace(self, terms=self.terms.only(keep), x=self.x[:, keep])


def _joined(y: Any, exog: Any, lagged: bool, trending: bool) -> tuple[Sample, Alignment]:
    """The outcome and the regressors on the same rows, and how to put more on them."""
    if getattr(exog, "ndim", 0) == 2 and not exog.shape[1]:
        exog = None
    labelled = isinstance(exog, pd.Series | pd.DataFrame)
    indexed = labelled or isinstance(y, pd.Series | pd.DataFrame)
    if isinstance(y, np.ndarray | list) and np.ndim(y) == 1:
        y = pd.Series(y, index=exog.index if labelled and len(exog) == len(y) else None)
    if not isinstance(y, pd.Series):
        y = as_frame(y, option="y")
        if y.shape[1] > 1:
            raise DataError(f"y must be one column, not {y.shape[1]}.")
        y = y.iloc[:, 0]
    y = y.rename("y") if y.name is None else y
    if exog is not None and not labelled:
        exog = as_frame(exog, option="exog", prefix="x")
        if len(exog) != len(y):
            raise DataError(f"exog has {len(exog)} rows and y {len(y)}. Make them equal.")
        exog = exog.set_axis(y.index)
    dated = isinstance(y.index, pd.DatetimeIndex | pd.PeriodIndex)
    if trending and not (lagged or dated):
        if not looks_like_dates(y.index):
            raise OptionError(
                "A trend needs periods, and rows without dates or lags are a cross-section. Index "
                "them by date, or use trend='c' and put time in exog."
            )
        dated = True
    if lagged or dated:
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
    return source, Alignment(y.index, source.calendar, lagged or dated, indexed)


def _require_enough(rows: int, terms: Terms, usable: str) -> None:
    if rows < len(terms.names) + 2:
        raise DataError(
            f"Too few rows: {quoted(terms.names)} need {len(terms.names) + 2}, and {rows} "
            f"{usable}. Use fewer regressors or lags, or more data."
        )


def _usable(
    source: Sample, extras: list[Sample], terms: Terms, missing: Missing
) -> tuple[np.ndarray, np.ndarray]:
    """The rows that have every term, limit and weight, and the regressors on them."""
    x = terms.build(source.values, source.calendar.counts)
    absent = np.isnan(x @ np.ones(x.shape[1]) + source.values[:, 0])
    for each in extras:
        absent |= np.isnan(each.values[:, 0])
    rows, source = np.flatnonzero(~absent), beside(source, extras) if extras else source
    if len(rows) < len(terms.names) + 2:
        source.common_rows()  # names an empty column, if that is the cause
        _require_enough(len(rows), terms, "are complete")
    counts = source.calendar.counts
    if missing == "raise" and counts[rows[-1]] - counts[rows[0]] >= len(rows):
        try:
            source[rows[0] : rows[-1] + 1].require_complete()
        except DataError as error:
            raise DataError(f"{error} Or pass missing='drop' to leave such rows out.") from None
    return rows, x if len(rows) == len(x) else x[rows]
