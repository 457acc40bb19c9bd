"""A VAR with regimes, as arrays: what both kinds of model estimate, and how it is simulated."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from erpt_widgets.core.runner import Replications
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.regimes import switching
from erpt_widgets.models.var.reduced_form.design import Design, lag_matrices_of
from erpt_widgets.models.var.reduced_form.estimates import Estimates

GIVEN = (-1, 0, False)
"""The rule of `switching.simulate` under which regimes are an input."""


@dataclass(frozen=True, eq=False)
class System:
    """coefficients[regime, regressor, equation] and covariance[regime, n, n].

    `switch` decides the regime: the thresholds, or the transition matrix. `events[observation, n]`
    is what one-off events add in any regime, where the design has no dummies for them.
    """

    design: Design
    coefficients: np.ndarray
    covariance: np.ndarray
    switch: np.ndarray
    events: np.ndarray | float = 0.0

    @classmethod
    def linear(cls, estimates: Estimates) -> "System":
        coefficients, covariance = estimates.coefficients[None], estimates.covariance[None]
        return cls(estimates.design, coefficients, covariance, np.empty(0))

    @property
    def lag_matrices(self) -> np.ndarray:
        """[regime, lag, equation, variable]."""
        return np.array([lag_matrices_of(each, self.design.lags) for each in self.coefficients])

    def simulate(
        self,
        history: np.ndarray,
        shocks: np.ndarray,
        regimes: np.ndarray | int,
        *,
        rule: tuple[int, int, bool] = GIVEN,
        starts: np.ndarray | int = 0,
        impact: np.ndarray | None = None,
    ) -> np.ndarray:
        """[path, history + H, n], from history[rows, n] and standardised shocks[path, H, n]."""
        design, (paths, periods, n) = self.design, shocks.shape
        y = np.empty((paths, history.shape[-2] + periods, n))
        y[:, :-periods] = history
        drift = design.terms[design.lags :] @ self.coefficients[:, : len(design.term_names)]
        drift += self.events
        impact = np.linalg.cholesky(self.covariance) if impact is None else impact
        a, drift, impact, thresholds = map(
            plain, (self.lag_matrices, drift, impact, self.switch.ravel())
        )
        starts = np.full(paths, starts, np.int64)
        regimes = np.full((paths, periods), regimes, np.int64)
        switching.simulate(a, drift, impact, thresholds, rule, starts, plain(shocks), regimes, y)
        return y


class Dynamics(Protocol):
    """What a fitted model adds to its system: draws of it, and the course of its regimes."""

    @property
    def system(self) -> System: ...

    @property
    def regimes(self) -> np.ndarray:
        """The regime of each observation."""

    @property
    def residuals(self) -> np.ndarray:
        """[observation, n]."""

    @property
    def past(self) -> np.ndarray:
        """The sample, with every row before it that the model looks back to."""

    @property
    def endogenous(self) -> bool:
        """Whether a shock can change the regime."""

    def draw(self, draws: int, seed: int) -> Replications:
        """The three arrays of a system, over bootstrap draws."""

    def course(
        self, system: System, starts: np.ndarray, chances: np.ndarray
    ) -> tuple[np.ndarray | int, tuple[int, int, bool]]:
        """The regimes and rule for paths from these rows, given uniform chances[path, H]."""


def standardised(residuals: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Centred shocks of unit variance, from residuals and each one's covariance[observation]."""
    shocks = np.linalg.solve(np.linalg.cholesky(covariance), residuals[..., None])[..., 0]
    shocks = shocks - shocks.mean(axis=0)
    return shocks / shocks.std(axis=0)


def resampled(pool: np.ndarray, count: int, rows: int, rng: np.random.Generator) -> np.ndarray:
    """[sample, row, n]: runs of the pool's shocks, each period's with a random sign.

    The runs keep calm and volatile spells, and the signs undo any other dependence within them.
    """
    length = int(np.ceil(len(pool) ** 0.4))
    starts = rng.integers(len(pool), size=(count, -(-rows // length), 1))
    picks = (starts + np.arange(length)).reshape(count, -1)[:, :rows] % len(pool)
    return pool[picks] * rng.choice([-1.0, 1.0], (count, rows, 1))


def fat_tailed(shocks: np.ndarray) -> bool:
    """Whether standardised shocks' multivariate kurtosis is clearly above the normal's.

    Volatility that changes raises it too.
    """
    rows, n = shocks.shape
    kurtosis = np.mean((shocks**2).sum(axis=1) ** 2)
    return bool(kurtosis > n * (n + 2) + 2.5 * np.sqrt(8 * n * (n + 2) / rows))
