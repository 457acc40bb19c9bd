"""The headline: inflation on two years of depreciation, its own past and foreign prices.

Each period of the first year has its own coefficient, so nothing is assumed of the first year's
path. Later lags, and those of the controls, share coefficients in blocks. Lags from before the
sample are set to their seasonal means, so that they cost no more than the first year.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from erpt_widgets.charts.summary import counted
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.collinearity import upper_factor
from erpt_widgets.errors import DataError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.least_squares import LeastSquares, least_squares

Blocks = tuple[range, ...]
"""Runs of lags, each of which shares one coefficient."""


def _blocks(*edges: int) -> Blocks:
    return tuple(map(range, edges, edges[1:]))


@dataclass(frozen=True)
class Specification:
    rate: Blocks
    own: Blocks
    foreign: Blocks
    seasons: int
    trends: int = 0  # the degree of a polynomial in time

    def size(self, foreign: int) -> int:
        return (
            len(self.rate)
            + len(self.own)
            + foreign * len(self.foreign)
            + self.seasons
            + self.trends
        )


COARSE = {12: _blocks(0, 1, 3, 6, 12), 4: _blocks(0, 1, 2, 4), 1: _blocks(0, 1)}
"""The first year in few blocks, by the number of periods in it."""

_FULL = {
    12: Specification(
        _blocks(*range(13), 18, 24), _blocks(1, 2, 3, 13), _blocks(0, 1, 2, 3, 6, 9, 12), 12
    ),
    4: Specification(_blocks(0, 1, 2, 3, 4, 6, 8), _blocks(1, 2, 5), _blocks(0, 1, 2, 4), 4),
    1: Specification(_blocks(0, 1, 2), _blocks(1, 2), _blocks(0, 1, 2), 1),
}
_LEAST_SPARE_ROWS, _MOST_TRENDS = 8, 3
# The last block of own lags follows a drifting trend. In fewer years its bias narrows the band.
_YEARS_FOR_A_TREND = 15


def specification(year: int, periods: int, foreign: int, seasonal: bool | None) -> Specification:
    """The fullest that leaves two rows a coefficient, or failing that the smallest.

    With `seasonal` None, the dummies are the last thing to go.
    """
    full = _FULL[year] if seasonal is not False else replace(_FULL[year], seasons=1)
    shorter = replace(full, rate=full.rate[:year], own=full.own[:-1] or full.own)
    coarse = replace(shorter, rate=COARSE[year], own=full.own[:1], foreign=COARSE[year])
    least = replace(coarse, seasons=coarse.seasons if seasonal else 1)
    rows = periods - max(year - 1, 1)
    if periods < _YEARS_FOR_A_TREND * year:
        full = replace(full, own=shorter.own)
    chosen = next((x for x in (full, shorter, coarse) if rows >= 2 * x.size(foreign)), least)
    if (short := chosen.size(foreign) + _LEAST_SPARE_ROWS - rows) > 0:
        noun = {12: "month", 4: "quarter", 1: "year"}[year]
        raise DataError(
            f"Too few rows: pass-through over a year needs {counted(periods + 1 + short, noun)}, "
            f"and the sample has {periods + 1}."
        )
    return chosen


def is_full(chosen: Specification, year: int) -> bool:
    return chosen.rate == _FULL[year].rate


@dataclass(frozen=True, eq=False)
class Equation:
    """changes[period, series] has the depreciation, the price, and any foreign prices.

    The periods `left_out` are as good as dummied, and as lags they count as usual periods.
    """

    changes: np.ndarray
    names: tuple[str, ...]
    calendar: Calendar
    form: Specification
    left_out: np.ndarray

    @property
    def year(self) -> int:
        return self.calendar.per_year or 12

    @cached_property
    def rows(self) -> np.ndarray:
        """The periods that are explained."""
        first = max(self.year - 1, 1)
        return first + np.flatnonzero(~self.left_out[first:])

    def lagged(self, series: np.ndarray, blocks: Blocks) -> np.ndarray:
        """[row, block]: sums of lags, with zeros before the sample."""
        sums = np.concatenate([[0], series.cumsum()])
        ends = np.array([(block.start, block.stop) for block in blocks]).T
        newest, oldest = np.maximum(self.rows[:, None] + 1 - ends[:, None], 0)
        return np.asarray(sums[newest] - sums[oldest])

    def best_fit(self) -> "Fit":
        """With a trend, if Schwarz's criterion asks for one.

        In a disinflation the rate and prices slow down together, which is not pass-through. A
        trend chosen by its fit also hides the errors' persistence, so it may not narrow the band.
        """
        fit, rows = self.fit(), len(self.rows)
        most = min(_MOST_TRENDS, fit.df // 8)
        if not most:
            return fit
        estimates, trends = fit.estimates, self._trends(most)
        trends -= estimates.x @ (estimates.weights.T @ trends)
        last = upper_factor(np.column_stack([trends, estimates.resid]))[:, -1]
        squares = (last[::-1] ** 2).cumsum()[::-1]
        degree = int((fit.df * np.log(squares) + np.log(rows) * np.arange(most + 1)).argmin())
        if not degree:
            return fit
        chosen = replace(self, form=replace(self.form, trends=degree)).fit()
        before, after = (x.after_a_year(0.9) for x in (fit, chosen))
        ratio = float((before.upper - before.lower) / (after.upper - after.lower))
        return replace(chosen, widening=max(ratio, 1))

    def _trends(self, degree: int) -> np.ndarray:
        return legvander(2 * self.rows / len(self.calendar) - 1, degree)[:, 1:]

    def fit(self) -> "Fit":
        form, kept = self.form, ~self.left_out
        seasons = self.calendar.counts[:, None] % form.seasons == np.arange(form.seasons)
        if (
            len(self.rows) < form.size(len(self.names) - 2) + 3
            or not seasons[self.rows].any(0).all()
        ):
            raise DataError("The events leave too few periods. Give fewer, or a longer sample.")
        centred = self.changes - seasons @ np.linalg.lstsq(seasons[kept], self.changes[kept])[0]
        centred[self.left_out, 1] = 0
        blocks = [form.rate, form.own, *[form.foreign] * (len(self.names) - 2)]
        x = np.column_stack(
            [
                np.ones(len(self.rows)),
                *map(self.lagged, centred.T, blocks),
                seasons[self.rows, 1:],
                self._trends(form.trends),
            ]
        )
        names = [name for name, each in zip(self.names, blocks, strict=True) for _ in each]
        names = ["const", *names, *["a season"] * (form.seasons - 1), *["a trend"] * form.trends]
        fit = least_squares(x, self.changes[self.rows, 1], [*names, self.names[1]])
        return Fit(self, fit, tuple(names))


@dataclass(frozen=True, eq=False)
class Fit:
    """The constant is first, and then come the blocks of the rate and of the price's own lags."""

    equation: Equation
    estimates: LeastSquares
    names: tuple[str, ...]
    widening: float = 1  # of every standard error

    @cached_property
    def leverage(self) -> np.ndarray:
        return np.asarray((self.estimates.x * self.estimates.weights).sum(axis=1))

    @cached_property
    def room(self) -> np.ndarray:
        """The share of each error's variance that its residual keeps, held away from zero."""
        return np.asarray((1 - self.leverage).clip(0.05))

    @property
    def df(self) -> int:
        return int(np.subtract(*self.estimates.x.shape))

    @cached_property
    def variances(self) -> np.ndarray:
        """Of each period's error, by HC3 (MacKinnon and White, 1985).

        A period that alone decides a coefficient has no residual, and gets at least the mean.
        """
        resid = self.estimates.resid
        each = (resid / self.room) ** 2
        return np.maximum(each, (self.leverage > 0.9) * (resid @ resid) / self.df)

    @property
    def own_lags(self) -> np.ndarray:
        """The coefficient on each of the price's own lags. That of lag 0 is 0."""
        return np.asarray(self._own @ self.estimates.params)

    @property
    def rate_lags(self) -> np.ndarray:
        """The coefficient on each lag of the depreciation, from lag 0."""
        return np.asarray(self._spread(self.equation.form.rate, 1) @ self.estimates.params)

    @property
    def own_columns(self) -> np.ndarray:
        form = self.equation.form
        return 1 + len(form.rate) + np.arange(len(form.own))

    def plus(self, columns: np.ndarray) -> "Fit":
        """With more regressors, whose coefficients come last."""
        names = (*self.names, *[self.equation.names[0]] * columns.shape[1])
        x = np.column_stack([self.estimates.x, columns])
        return replace(self, estimates=least_squares(x, self.estimates.y, names), names=names)

    def foreign_effects(self) -> list[np.ndarray]:
        """What each foreign price adds to the fitted values."""
        x, params, names = self.estimates.x, self.estimates.params, np.array(self.names)
        return [x[:, names == name] @ params[names == name] for name in self.equation.names[2:]]

    def effect(self, path: np.ndarray, extra: Blocks = ()) -> tuple[np.ndarray, np.ndarray]:
        """The price level along a path of the rate's level, and its gradient[period, coefficient].

        `extra` are the lags of the rate to which the last coefficients are added.
        """
        params = self.estimates.params
        rate = self._spread(self.equation.form.rate, 1)
        rate += self._spread(extra, len(params) - len(extra))
        pushes = _convolved(path, rate)
        gradient = self.carried(pushes)
        level = gradient @ params
        return level, gradient + self.carried(_convolved(level, self._own))

    def carried(self, pushes: np.ndarray) -> np.ndarray:
        """pushes[period, ...], with what the price's own lags add to them."""
        lags = self.equation.form.own[-1].stop - 1
        own = self.own_lags[lags:0:-1].astype(pushes.dtype)
        out = np.concatenate([np.zeros((lags, *pushes.shape[1:]), pushes.dtype), pushes])
        for t in range(len(pushes)):
            out[lags + t] += own @ out[t : lags + t]
        return out[lags:]

    def interval(
        self, estimate: np.ndarray, gradient: np.ndarray, level: float, bias: np.ndarray | float = 0
    ) -> Interval:
        """By the delta method. A possible `bias` counts as one more standard error."""
        errors = np.sqrt((gradient @ self.estimates.weights.T) ** 2 @ self.variances)
        return Interval.normal(estimate, np.hypot(self.widening * errors, bias), level)

    def doubt_of_trend(self, path: np.ndarray, effect: np.ndarray) -> np.ndarray:
        """How far a linear trend, if there is none, would move the `effect` of a path.

        A trend too faint for Schwarz's criterion still passes for a second year of pass-through.
        The first year's band holds without this, so it comes in over the second.
        """
        equation = self.equation
        share = (np.arange(1, len(path) + 1) / equation.year - 1).clip(0, 1)
        if equation.form.trends or self.df < 8 or not share.any():
            return np.zeros(len(path))
        trending = replace(equation, form=replace(equation.form, trends=1)).fit()
        return np.asarray(share * (trending.effect(path)[0] - effect))

    def doubt_of_tail(self, effect: np.ndarray) -> np.ndarray:
        """What a lasting move's `effect` would gain if a third year brought half the second's.

        The regression has no lags that far back, and slow pass-through is not over by then.
        """
        year = self.equation.year
        if len(effect) <= 2 * year:
            return np.zeros(len(effect))
        share = (np.arange(1, len(effect) + 1) / year - 2).clip(0, 1)
        return np.asarray(share * (effect[2 * year - 1] - effect[year - 1]) / 2)

    @cached_property
    def first_year(self) -> tuple[np.ndarray, np.ndarray]:
        """The `effect` of a 1% depreciation that lasts."""
        return self.effect(np.ones(self.equation.year))

    def after_a_year(self, level: float) -> Interval:
        return self.interval(*self.first_year, level)[-1]

    @cached_property
    def _own(self) -> np.ndarray:
        return self._spread(self.equation.form.own, 1 + len(self.equation.form.rate))

    def _spread(self, blocks: Blocks, first: int) -> np.ndarray:
        """[lag, coefficient]: 1 where the coefficient is that lag's."""
        out = np.zeros((2 * self.equation.year + 1, len(self.names)))
        for k, block in enumerate(blocks):
            out[block, first + k] = 1
        return out


def _convolved(series: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ series[t − j] weights[j, ...], for each t of the series."""
    gaps = np.arange(len(series))[:, None] - np.arange(len(weights))
    return np.asarray(np.where(gaps >= 0, series[gaps.clip(0)], 0) @ weights)
