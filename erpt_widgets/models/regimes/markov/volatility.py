"""The null of the linearity test: one VAR, in which only the sizes of the shocks switch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from erpt_widgets.models.regimes.system import System

from .dynamics import MarkovDynamics
from .estimation import LOST, Estimator

# The data and every bootstrap sample get the same few steps, so the test needs no convergence.
_STEPS = 6
_LEAST_VARIANCE = 1e-4  # of a shock in a regime, beside its variance over the whole sample


@dataclass(frozen=True, eq=False)
class VolatilityModel:
    """u[t] = impact shocks[t], where `impact` is recursive and the same in every regime."""

    fit: MarkovDynamics
    order: Sequence[int]
    coefficients: np.ndarray
    impact: np.ndarray
    shocks: np.ndarray
    llf: float

    @classmethod
    def beside(
        cls, fit: MarkovDynamics, values: np.ndarray, order: Sequence[int]
    ) -> "VolatilityModel":
        """Run EM from the regimes of `fit`. If its covariance is common, this is the linear VAR."""
        design, regimes, n = fit.estimator.design, fit.estimator.regimes, len(order)
        columns, k = design.columns(values), len(design.regressor_names)
        layout = fit.estimator.layout._replace(switching=0, means=0)
        estimator = Estimator(design, regimes, layout, np.arange(k), 0)
        z, store = estimator.stacked(values), estimator.blank_store()
        theta, chances = estimator.parameters(store), fit.by_regime(fit.expected.smoothed)
        theta.transition[:], theta.initial[:] = fit.theta.transition, fit.theta.initial
        if not layout.covariance:
            chances = np.ones_like(chances)
        basis, root = np.linalg.qr(columns[:, [*range(k), *(k + i for i in order)]])
        relations, shocks = np.eye(k + n)[:, k:], basis[:, k:].copy()
        for _ in range(_STEPS if layout.covariance else 1):
            weights = chances @ (1 / _variances(shocks, chances))
            for i, j in enumerate(range(k, k + n)):
                moments = basis[:, :j].T * weights[:, i] @ basis[:, : j + 1]
                relations[:j, i] = -np.linalg.solve(moments[:, :j], moments[:, j])
            shocks = basis @ relations
            structural = np.linalg.solve(root, relations)  # shocks = columns @ structural
            inverse = np.linalg.inv(structural[k:])[:, np.argsort(order)]
            coefficients, impact = -structural[:k] @ inverse, inverse.T
            theta.coefficients[:] = coefficients.T
            theta.covariance[:] = impact * _variances(shocks, chances)[:, None] @ impact.T
            llf, expected = estimator.expect(z, store)
            chances = expected.smoothed.T
            moves = chances.sum(axis=0) if layout.independent else expected.moves
            theta.transition[:] = (moves + 1e-9) / (moves + 1e-9).sum(axis=-1, keepdims=True)
        return cls(fit, order, coefficients, impact, shocks, llf)

    def null_statistics(self, starts: int, count: int, rng: np.random.Generator) -> np.ndarray:
        """The likelihood ratio against this model, on samples whose shocks get random signs."""
        estimator, design = self.fit.estimator, self.fit.estimator.design
        system = System(design, self.coefficients[None], np.empty(0), np.empty(0))
        shocks = self.shocks * rng.choice([-1.0, 1.0], (count, *self.shocks.shape))
        history, ratios = self.fit.past[: design.lags], []
        for values in system.simulate(history, shocks, 0, impact=self.impact[None]):
            best = estimator.search(values, starts, int(rng.integers(2**32)))[0]
            if best.llfs[-1] > LOST:
                fit = MarkovDynamics(estimator, estimator.stacked(values), best.store)
                ratios.append(2 * (best.llfs[-1] - self.beside(fit, values, self.order).llf))
            else:
                ratios.append(np.nan)
        return np.array(ratios)


def _variances(shocks: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """[regime, shock]."""
    squares = shocks**2
    within = chances.T @ squares / chances.sum(axis=0).clip(1e-300)[:, None]
    return np.maximum(within, _LEAST_VARIANCE * squares.mean(axis=0))
