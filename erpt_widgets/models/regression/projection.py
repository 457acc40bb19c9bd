"""The regressions of a local projection, one horizon at a time."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.errors import DataError
from erpt_widgets.inference.coefficients import critical_value
from erpt_widgets.inference.hac import long_run, newey_west_lags
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.least_squares import LeastSquares, least_squares
from erpt_widgets.inference.pass_through import is_pegged
from erpt_widgets.models.var.reduced_form.design import Design

from .anderson_rubin import difference, ratio_interval
from .cosine import CosineErrors
from .covariance import HacLags, chosen_hac_lags
from .regressors import require_enough_rows


@dataclass(frozen=True, eq=False)
class Projection:
    """`states` marks the rows of each state, and `rate` is the exchange rate's column."""

    design: Design
    rate: int
    prices: tuple[str, ...]
    states: dict[str, np.ndarray]
    exog: np.ndarray
    relative: bool
    newey_west: bool
    hac_lags: HacLags

    def at(self, horizon: int, contrast: np.ndarray, level: float) -> tuple[np.ndarray, bool]:
        """[estimate or end, price], and whether a denominator may be zero.

        `contrast` picks one state, or is (−1, 1) for their difference.
        """
        fits, used = list(self._fits(horizon)), np.flatnonzero(contrast)
        first, slopes = fits[0], self._slopes
        weights = first.basis @ np.linalg.inv(first.factor[: len(first.params), :-1]).T[:, slopes]
        errors, rates = CosineErrors.of(first, weights), first.x[:, slopes]
        denominators = (weights * rates).sum(axis=0)
        scores = errors.scores(rates - first.basis @ (first.basis.T @ rates))
        critical = critical_value(level, errors.degrees(np.eye(len(slopes))))
        margins = np.maximum(critical, 1.96) * np.linalg.norm(scores, axis=0)
        ends = []
        for fit in fits:
            if self.newey_west:
                ends.append(self._newey_west(fit, horizon, contrast, level))
                continue
            both = np.stack([errors.scores(fit.resid[:, None]), scores], axis=-1)
            ratios = fit.params[slopes]
            parts = [
                ratio_interval(ratios[k], denominators[k], both[:, k], critical[k]) for k in used
            ]
            ends.append(difference(*parts[::-1]) if len(parts) > 1 else parts[0])
        weak = (np.abs(denominators) <= margins)[used].any()
        return np.stack([each.stacked() for each in ends], axis=-1), bool(weak)

    def reach(self, most: int) -> int:
        """The longest horizon, up to `most`, that the sample allows. With none, an error."""
        try:
            list(self._fits(1))
        except DataError:
            self._name_a_peg()
            raise
        if not self._is_too_long(most):
            return most
        return bisect_left(range(1, most), True, lo=1, key=self._is_too_long)

    def _is_too_long(self, horizon: int) -> bool:
        try:
            return horizon >= self.design.nobs or not list(self._fits(horizon))
        except DataError:
            return True

    def _name_a_peg(self) -> None:
        for state, rows in self.states.items():
            if state and is_pegged(self.design.outcomes[:, self.rate], rows):
                raise DataError(
                    f"{self.design.names[self.rate]!r} is constant, or nearly so, where {state}, "
                    "so that state has no pass-through. Fit the periods in which it moves."
                ) from None

    def _newey_west(
        self, fit: LeastSquares, horizon: int, contrast: np.ndarray, level: float
    ) -> Interval:
        usual = horizon - 1 + newey_west_lags(len(fit.x))
        lags = chosen_hac_lags(self.hac_lags, usual, fit, self._names * len(self.states))
        scores = (fit.weights[:, self._slopes] @ contrast) * fit.resid
        error = np.sqrt(abs(long_run(scores[:, None], lags + 1).item()))
        return Interval.normal(contrast @ fit.params[self._slopes], error, level)

    def _fits(self, horizon: int) -> Iterator[LeastSquares]:
        """A regression for each price."""
        design = self.design
        sums = np.vstack([np.zeros(len(design.names)), design.outcomes.cumsum(axis=0)])
        change = sums[horizon:] - sums[:-horizon]
        require_enough_rows(z := self._instruments[: len(change)])
        require_enough_rows(z := np.hstack([z, _summed(self.exog, horizon, z)]))
        x, states = z.copy(), np.array([*self.states.values()]).T[: len(z)]
        if self.relative:
            x[:, self._slopes] = states * change[:, [self.rate]]
        names = [f"{name} {state}".strip() for state in self.states for name in self._names]
        for price in map(design.names.index, self.prices):
            yield least_squares(x, change[:, price], names, instruments=z)

    @cached_property
    def _instruments(self) -> np.ndarray:
        """Each state's own constant, controls and depreciation, in that order."""
        own = np.hstack([self.design.regressors(), self.design.outcomes[:, : self.rate + 1]])
        return np.hstack([own * rows[:, None] for rows in self.states.values()])

    @property
    def _names(self) -> tuple[str, ...]:
        return (*self.design.regressor_names, *self.design.names[: self.rate + 1])

    @property
    def _slopes(self) -> np.ndarray:
        return len(self._names) * np.arange(1, len(self.states) + 1) - 1


def _summed(exog: np.ndarray, horizon: int, others: np.ndarray) -> np.ndarray:
    """Each column's sums over the horizon, less any that the other regressors already span.

    Seasonal dummies, for one, sum to a constant over a year. A dummy for one period also enters as
    it is, or that period's depreciation would stay in the instrument with its effect taken out.
    """
    sums = np.lib.stride_tricks.sliding_window_view(exog, horizon, axis=0).sum(axis=-1)
    if not sums.size:
        return sums
    one_off = exog[:, np.count_nonzero(exog, axis=0) == 1]
    sums, exog = np.hstack([sums, one_off[: len(sums)]]), np.hstack([exog, one_off])
    kept, basis = [], np.linalg.qr(others)[0]
    for column, size in zip(sums.T, np.linalg.norm(exog, axis=0), strict=True):
        rest = column - basis @ (basis.T @ column)
        kept.append((length := np.linalg.norm(rest)) > 1e-6 * size)
        if kept[-1]:
            basis = np.column_stack([basis, rest / length])
    return sums[:, kept]
