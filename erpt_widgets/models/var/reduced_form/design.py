"""A VAR's checked data and deterministic terms, as arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import DataError, LimitError, Message, OptionError, listing, quoted, remedy

from .minnesota import Minnesota

MOST_REGRESSORS = 1000


@dataclass(frozen=True, eq=False)
class Design:
    """The sample, whose first `lags` rows serve only as lags, and terms[row, term].

    The terms are the constant, trends, seasonal dummies and exogenous variables, in that order.
    """

    sample: Sample
    lags: int
    terms: np.ndarray
    term_names: tuple[str, ...]
    prior: Minnesota | None = None
    block: tuple[int, ...] = ()  # the variables that only their own lags move

    @classmethod
    def of(
        cls,
        data: Any,
        lags: int,
        trend: str,
        seasonal: bool | int,
        exog: Any,
        *,
        least_lags: int = 1,
        prior: Minnesota | None = None,
    ) -> "Design":
        lags = options.whole("lags", lags, least_lags)
        trends = options.TRENDS[options.choice("trend", trend, options.TRENDS)]
        sample, outside = with_exog(*Sample.of(data).apart(exog), lags)

        time = np.arange(1.0, len(sample) + 1)
        columns = {name: time**power for power, name in enumerate(trends)}
        columns |= _seasonal_dummies(sample.calendar, seasonal)
        if outside:
            lagged = _lag_names(sample.names, min(lags, MOST_REGRESSORS))
            if taken := [name for name in outside if name in (*columns, *sample.names, *lagged)]:
                raise DataError(f"exog has {quoted(taken)}, and so has the VAR. Rename or drop it.")
            columns |= outside
        terms = np.column_stack([np.empty((len(sample), 0)), *columns.values()])
        design = cls(sample, lags, terms, tuple(columns), prior)
        design.require_enough_rows()
        return design

    @property
    def names(self) -> tuple[str, ...]:
        return self.sample.names

    @property
    def nobs(self) -> int:
        return len(self.sample) - self.lags

    @property
    def calendar(self) -> Calendar:
        """The periods that are explained."""
        return self.sample.calendar[self.lags :]

    @property
    def has_constant(self) -> bool:
        return bool(self.term_names) and bool((self.terms[self.lags :, 0] == 1).all())

    @property
    def regressor_names(self) -> tuple[str, ...]:
        return (*self.term_names, *_lag_names(self.names, self.lags))

    @property
    def exog_names(self) -> tuple[str, ...]:
        """The terms whose future is not known."""
        known = options.TRENDS["ctt"]
        return tuple(
            x for x in self.term_names if x not in known and not x.startswith(("season.", "event "))
        )

    @property
    def description(self) -> str:
        features = [
            counted(self.lags, "lag"),
            *["a Minnesota prior"] * bool(self.prior),
            *["an exogenous block"] * bool(self.block),
        ]
        return f"VAR with {listing(features)}, {self.calendar.span}"

    @property
    def outcomes(self) -> np.ndarray:
        return self.sample.values[self.lags :]

    def regressors(self) -> np.ndarray:
        """[observation, regressor]: the terms, then every variable at lag 1, lag 2, ..."""
        return self.columns(self.sample.values)[:, : -len(self.names)]

    def columns(self, y: np.ndarray) -> np.ndarray:
        """The regressors and then the outcomes, for these or for simulated values."""
        return stacked(self.terms, y, self.lags)

    def without_events(self) -> tuple["Design", np.ndarray]:
        """The design less its dummies for one period, and the observations that had none."""
        marked = self.terms[self.lags :] != 0
        one_off = marked.sum(axis=0) == 1
        names = tuple(name for name, gone in zip(self.term_names, one_off, strict=True) if not gone)
        rest = replace(self, terms=self.terms[:, ~one_off], term_names=names)
        return rest if one_off.any() else self, ~marked[:, one_off].any(axis=1)

    def terms_from(self, row: int, count: int) -> np.ndarray:
        """The terms from a row on. Past the sample, exogenous variables keep their last values."""
        rows, last = np.arange(row, row + count), len(self.terms) - 1
        out = self.terms[rows.clip(None, last)]
        seasons = 1 + sum(name.startswith("season.") for name in self.term_names)
        for k, name in enumerate(self.term_names):
            if name.startswith("season."):
                out[:, k] = self.terms[last - (last - rows) % seasons, k]
            elif name.startswith("event "):
                out[rows > last, k] = 0
            elif name in options.TRENDS["ctt"][1:]:
                power = options.TRENDS["ctt"].index(name)
                out[:, k] = (self.terms[last, k] ** (1 / power) + rows - last) ** power
        return out

    def rows(self, start: int, stop: int | None = None) -> "Design":
        """The design on some of the rows, less any dummy that is now zero or a second constant."""
        terms = self.terms[start:stop]
        used = terms[self.lags :]
        keep = np.abs(used - used[0] * self.has_constant).max(axis=0) > 0
        keep[:1] |= self.has_constant
        names = tuple(name for name, kept in zip(self.term_names, keep, strict=True) if kept)
        return replace(self, sample=self.sample[start:stop], terms=terms[:, keep], term_names=names)

    def with_lags(self, lags: int) -> "Design":
        """The same rows with another lag length. Exogenous values must cover the rows used."""
        design = replace(self, lags=lags)
        unknown = np.flatnonzero(np.isnan(self.terms).any(axis=1))
        return design.rows(max(0, unknown[-1] + 1 - lags)) if len(unknown) else design

    def require_enough_rows(self) -> None:
        n, regressors = len(self.names), len(self.term_names) + self.lags * len(self.names)
        if self.nobs < (len(self.term_names) + n + 2 if self.prior else regressors + n):
            most = (len(self.sample) - len(self.term_names) - n) // (n + 1)
            fewer = f"at most {counted(most, 'lag')}, " if most > 0 else ""
            raise DataError(
                Message("Too few rows: ", "Too few rows for these lags. ")
                + f"{counted(self.lags, 'lag')} of {quoted(self.names)} need "
                f"{self.lags + regressors + n:,}, and the sample ({self.sample.calendar.span}) has "
                f"{len(self.sample):,}."
                + remedy(
                    f"Use {fewer}fewer variables or a longer sample.",
                    *[f"lower {{lags:{most}}}"] * (most > 0),
                    "widen {sample}",
                )
            )
        if regressors > MOST_REGRESSORS:
            raise LimitError(
                f"Each equation would have {regressors:,} regressors, and the limit is "
                f"{MOST_REGRESSORS:,}. Use fewer lags or variables."
            )
        options.within_limit(rows=self.nobs, regressors=regressors)


def stacked(terms: np.ndarray, y: np.ndarray, lags: int) -> np.ndarray:
    """From row `lags` on: the terms, every variable at lag 1, lag 2, ..., and then y itself.

    y[..., row, variable] may hold several samples.
    """
    rows = y.shape[-2] - lags
    common = np.broadcast_to(terms[lags:], (*y.shape[:-2], rows, terms.shape[1]))
    shifted = (y[..., lags - k : lags - k + rows, :] for k in (*range(1, lags + 1), 0))
    return np.concatenate([common, *shifted], axis=-1)


def lag_matrices_of(coefficients: np.ndarray, lags: int) -> np.ndarray:
    """[lag, equation, variable, ...] from the coefficients[regressor, equation, ...] of `stacked`.

    A model without lags gets one matrix of zeros.
    """
    shape = coefficients.shape[1], *coefficients.shape[1:]
    if not lags:
        return np.zeros((1, *shape))
    return coefficients[-lags * shape[0] :].reshape(lags, *shape).swapaxes(1, 2)


def _lag_names(names: tuple[str, ...], lags: int) -> list[str]:
    return [f"L{lag}.{name}" for lag in range(1, lags + 1) for name in names]


def with_exog(sample: Sample, exog: Any, lags: int) -> tuple[Sample, dict[str, np.ndarray]]:
    """The complete sample, and the columns of `exog` on its rows.

    Exogenous values are not needed in the rows that serve only as lags. A dummy for one period is
    dropped unless that period is explained, so that one table of events suits any sample and lags.
    """
    if exog is None or (isinstance(exog, pd.DataFrame) and exog.columns.empty):
        return sample.complete(), {}
    given = sample.companion(exog, option="exog", prefix="x")
    one_off = np.count_nonzero(np.nan_to_num(given.values), axis=0) == 1
    sample = sample.without_holidays()
    sample = sample[sample.common_rows()]
    outside = given.aligned_to(sample.calendar, option="exog")
    covered = outside.common_rows()
    rows = slice(max(covered.start - lags, 0), covered.stop)
    outside[rows][lags:].require_complete()
    sample[rows].require_complete()
    values = outside.values[rows]
    needed = np.flatnonzero(~one_off | values[lags:].any(axis=0))
    return sample[rows], {given.names[k]: values[:, k] for k in needed}


def _seasonal_dummies(calendar: Calendar, seasonal: bool | int) -> dict[str, np.ndarray]:
    """Centred dummies, which sum to zero over a cycle and so leave the constant its meaning."""
    if seasonal is False or seasonal is None:
        return {}
    if seasonal is True and (calendar.per_year or 1) == 1:
        raise OptionError(
            Message("seasonal=True needs", "Seasonal dummies need")
            + " monthly or quarterly dates."
            + remedy("Give the number of seasons instead.", "turn off {seasonal}")
        )
    seasons = calendar.per_year if seasonal is True else seasonal
    seasons = options.whole("seasonal", seasons, 2, MOST_REGRESSORS)
    season = (calendar.positions - (0 if calendar.frequency else calendar.counts[0])) % seasons
    return {f"season.{k + 1}": (season == k) - 1 / seasons for k in range(1, seasons)}
