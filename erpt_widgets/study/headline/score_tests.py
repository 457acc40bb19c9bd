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

    def best_of(self, added: np.ndarray, *beside: np.ndarray) -> tuple[float, np.ndarray]:
        """Does the best column of added[row, candidate] belong in the equation?

        Each comes with its columns of `beside`, which are allowed for and not tested. Returns the
        p-value, and the fall in the sum of squares that each candidate brings.
        """
        *others, new = map(self._unexplained, (*beside, added))
        samples, gains = self._samples, np.zeros(new.shape[1])
        for k, other in enumerate(others):
            other /= np.linalg.norm(other, axis=0).clip(1e-9)
            gains += (samples[:, 0] @ other) ** 2
            for later in *others[k + 1 :], new:
                later -= other * (other * later).sum(axis=0)
        scores = new.T @ samples
        variances = (new.T**2 / self._room) @ samples**2
        largest = (scores**2 / variances.clip(1e-300)).max(axis=0)
        gains += scores[:, 0] ** 2 / (new**2).sum(axis=0).clip(1e-300)
        return float(np.mean(largest >= largest[0])), gains

    def autocorrelation(self, lags: int) -> float:
        """The p-value of the residuals' first lags together, as in Wooldridge (1991)."""
        from scipy.special import chdtrc

        resid = self.fit.estimates.resid
        past = np.column_stack([np.r_[np.zeros(k), resid[:-k]] for k in range(1, lags + 1)])
        new = self._unexplained(past)
        terms = new * (resid / np.sqrt(self._room))[:, None]
        score = resid @ new
        return float(chdtrc(lags, score @ np.linalg.lstsq(terms.T @ terms, score)[0]))

    @cached_property
    def _room(self) -> np.ndarray:
        return np.asarray((1 - self.fit.leverage).clip(0.05))

    @cached_property
    def _samples(self) -> np.ndarray:
        """[row, sample]: the residuals, and then those of each bootstrap sample's own fit."""
        fit, equation = self.fit, self.fit.equation
        x, resid = fit.estimates.x, fit.estimates.resid
        signs = np.random.default_rng(self.seed).integers(2, size=(len(resid), DRAWS), dtype=bool)
        errors = np.where(signs, 1.0, -1.0) * (resid / np.sqrt(self._room))[:, None]
        pushes = np.zeros((len(equation.changes), DRAWS))
        pushes[equation.rows] = errors - resid[:, None]
        own = equation.lagged(fit.carried(pushes), equation.form.own) + x[:, fit.own_columns, None]
        # The other regressors are the same in every sample, so they are taken out once.
        basis = np.linalg.qr(np.delete(x, fit.own_columns, axis=1))[0]
        flat = own.reshape(len(resid), -1)
        own = (flat - basis @ (basis.T @ flat)).reshape(own.shape)
        errors -= basis @ (basis.T @ errors)
        for k in range(own.shape[1]):  # and then the own lags, one by one
            column = own[:, k] / np.linalg.norm(own[:, k], axis=0)
            for later in errors, *own.swapaxes(0, 1)[k + 1 :]:
                later -= column * np.einsum("ts,ts->s", column, later)
        return np.column_stack([resid, errors])

    def _unexplained(self, columns: np.ndarray) -> np.ndarray:
        estimates = self.fit.estimates
        return np.asarray(columns - estimates.x @ (estimates.weights.T @ columns))
