"""Tests of adding a regressor to the headline's equation, robust to heteroskedasticity.

Each is a score test, whose variance comes from the residuals without the new regressor. Its
p-value is from a wild bootstrap that rebuilds the price's own lags (Gonçalves and Kilian, 2004),
and that repeats any search over dates.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .regression import Fit

DRAWS = 499


@dataclass(frozen=True, eq=False)
class ScoreTests:
    fit: Fit
    seed: int

    def pvalue(self, added: np.ndarray, *beside: np.ndarray) -> float:
        """Does the best column of added[row, candidate] belong in the equation?

        Each comes with its columns of `beside`, which are allowed for and not tested. The weights
        must be the same in every bootstrap sample, so the price's own lags have no part in them.
        """
        basis = self._basis
        new = _orthonormal([x - basis @ (basis.T @ x) for x in (*beside, added)])[-1]
        weights = new.T.astype(np.float32)
        variances = (weights**2 / _single(self.fit.room).T) @ self._samples**2
        largest = ((weights @ self._samples) ** 2 / variances.clip(1e-30)).max(axis=0)
        return float(np.mean(largest >= largest[0]))

    def gains(self, *added: np.ndarray) -> np.ndarray:
        """The fall in the sum of squares, for each candidate's columns together."""
        columns = _orthonormal([self._unexplained(x) for x in added])
        return np.asarray(sum((self.fit.estimates.resid @ x) ** 2 for x in columns))

    def autocorrelation(self, lags: int) -> float:
        """The p-value of the residuals' first lags together, as in Wooldridge (1991)."""
        from scipy.special import chdtrc

        resid = self.fit.estimates.resid
        past = np.column_stack([np.r_[np.zeros(k), resid[:-k]] for k in range(1, lags + 1)])
        new = self._unexplained(past)
        terms = new * (resid / np.sqrt(self.fit.room))[:, None]
        score = resid @ new
        return float(chdtrc(lags, score @ np.linalg.lstsq(terms.T @ terms, score)[0]))

    @cached_property
    def _basis(self) -> np.ndarray:
        """Of the regressors other than the price's own lags."""
        return np.linalg.qr(np.delete(self.fit.estimates.x, self.fit.own_columns, axis=1))[0]

    @cached_property
    def _samples(self) -> np.ndarray:
        """[row, sample]: the residuals, and then those of each bootstrap sample's own fit.

        Single precision is ample for a p-value, and halves the time.
        """
        fit, equation = self.fit, self.fit.equation
        x, resid = fit.estimates.x, fit.estimates.resid
        scale = np.linalg.norm(resid)
        signs = np.random.default_rng(self.seed).integers(2, size=(len(resid), DRAWS), dtype=bool)
        errors = (signs - np.float32(0.5)) * _single(2 * resid / scale / np.sqrt(self.fit.room))
        before = equation.form.own[-1].stop
        rows = before + equation.rows
        pushes = np.zeros((before + len(equation.changes), DRAWS), np.float32)
        pushes[rows] = errors - _single(resid / scale)
        shifts = fit.carried(pushes)  # of each sample's inflation from the actual one
        own = []
        for block, k in zip(equation.form.own, fit.own_columns, strict=True):
            total = np.zeros_like(shifts[before:])
            for lag in block:
                total += shifts[before - lag : -lag]
            own.append(total[equation.rows] + _single(x[:, k] / scale))
        # The other regressors are the same in every sample. They go first, and then each own lag.
        basis = self._basis.astype(np.float32)
        for column in *own, errors:
            column -= basis @ (basis.T @ column)
        for k, column in enumerate(own):
            squares = np.einsum("ts,ts->s", column, column)
            for later in *own[k + 1 :], errors:
                later -= column * (np.einsum("ts,ts->s", column, later) / squares)
        return np.hstack([_single(resid / scale), errors])

    def _unexplained(self, columns: np.ndarray) -> np.ndarray:
        estimates = self.fit.estimates
        return np.asarray(columns - estimates.x @ (estimates.weights.T @ columns))


def _orthonormal(columns: list[np.ndarray]) -> list[np.ndarray]:
    """Gram-Schmidt, in place, for each candidate at once."""
    for k, column in enumerate(columns):
        column /= np.linalg.norm(column, axis=0).clip(1e-9)
        for later in columns[k + 1 :]:
            later -= column * (column * later).sum(axis=0)
    return columns


def _single(values: np.ndarray) -> np.ndarray:
    """As a column, in single precision."""
    return values.astype(np.float32)[:, None]
