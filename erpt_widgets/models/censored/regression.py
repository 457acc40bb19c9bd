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
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.time_order import as_dates, looks_like_dates
from erpt_widgets.errors import DataError, message_of, quoted, remedy

from . import limits
from .by_row import Alignment, beside
from .inputs import joined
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
        source, alignment = joined(y, exog, bool(lags or exog_lags), trend not in ("n", "c"))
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
        x = terms.build(source.values, source.calendar.counts)
        incomplete = np.isnan(x @ np.ones(x.shape[1]) + outcome)
        rows = _usable(source, extras, terms, incomplete, missing)
        x = x if len(rows) == len(x) else x[rows]
        by_row = {"left": left, "right": right, "weights": weights}
        flags += alignment.warn_of_absent_rows(by_row, ~incomplete)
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

    def trend_of_new_rows(self, index: pd.Index) -> np.ndarray:
        """The trend at these dates, which may repeat and come in any order."""
        calendar = self.source.calendar
        dates = as_dates(index) if calendar.frequency and looks_like_dates(index) else index
        if not (calendar.frequency and isinstance(dates, pd.DatetimeIndex)):
            raise DataError(
                "The model has a trend, so exog needs a column 'trend', or dates if the sample has "
                f"them. The trend is {self.calendar.counts[-1] - self.terms.origin} at "
                f"{self.calendar.label(-1)}, the sample's last period."
            )
        return calendar.counts_at(dates) - self.terms.origin

    def without(self, names: Sequence[str]) -> "Regression":
        """The same observations, with some regressors left out."""
        keep = [k for k, name in enumerate(self.names) if name not in names]
        return replace(self, terms=self.terms.only(keep), x=self.x[:, keep])


def _require_enough(rows: int, terms: Terms, usable: str) -> None:
    if rows < len(terms.names) + 2:
        raise DataError(
            f"Too few rows: {quoted(terms.names)} need {len(terms.names) + 2}, and {rows} "
            f"{usable}. Use fewer regressors or lags, or more data."
        )


def _usable(
    source: Sample, extras: list[Sample], terms: Terms, incomplete: np.ndarray, missing: Missing
) -> np.ndarray:
    """The rows that have every term, limit and weight."""
    absent = incomplete.copy()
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
            raise DataError(
                message_of(error) + remedy("Or pass missing='drop' to leave such rows out.")
            ) from None
    return rows
