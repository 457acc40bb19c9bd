"""A threshold VAR at its estimates: its residuals and its bootstrap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import EstimationError
from erpt_widgets.models.regimes.system import GIVEN, System, standardised

from .estimation import Estimator, Samples, Search


@dataclass(frozen=True, eq=False)
class ThresholdDynamics:
    estimator: Estimator
    system: System
    regimes: np.ndarray
    factors: np.ndarray
    residuals: np.ndarray

    @classmethod
    def at(cls, estimator: Estimator, thresholds: np.ndarray) -> "ThresholdDynamics | None":
        """The fit at these thresholds, or None if a regime cannot be estimated."""
        samples = estimator.observed
        regimes = samples.regimes(thresholds)
        coefficients, covariance, factors = (x[0] for x in estimator.fit(samples, regimes))
        if np.isnan(coefficients).any():
            return None
        design, every = estimator.split.design, np.searchsorted(thresholds, estimator.split.values)
        fitted = design.regressors() @ coefficients
        errors = design.outcomes - fitted[every, np.arange(design.nobs)]
        events = np.where(estimator.kept[:, None], 0, errors)
        system = System(design, coefficients, covariance, thresholds, events)
        return cls(estimator, system, every, factors, errors - events)

    @property
    def past(self) -> np.ndarray:
        return self.estimator.split.past

    @cached_property
    def search(self) -> Search:
        return self.estimator.search(self.estimator.observed)

    def draw(self, draws: int, seed: int) -> Replications:
        """Rebuild the sample, regimes included, and estimate it again, threshold included."""
        estimator, pool = self.estimator, self._pool
        options.within_limit(draws=draws, coefficients=self.system.coefficients.size)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            samples, exploded = self._samples(pool, len(numbers), rng)
            if estimator.given is None:
                thresholds = estimator.search(samples).best
            else:
                thresholds = np.tile(estimator.given, (len(numbers), 1))
            coefficients, covariance, _ = estimator.fit(samples, samples.regimes(thresholds))
            coefficients[exploded] = np.nan
            return tuple(np.moveaxis(x, 0, -1) for x in (coefficients, covariance, thresholds))

        return repeat(task, draws, chunk=estimator.batch, seed=seed, what="bootstrap draws")

    def true_ratios(self, draws: int, seed: int) -> Replications:
        """In each bootstrap sample, the profile's height at the threshold that generated it."""
        estimator, thresholds, pool = self.estimator, self.system.switch, self._pool

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            samples, exploded = self._samples(pool, len(numbers), rng)
            found, out = estimator.search(samples), np.full((len(thresholds), len(numbers)), np.nan)
            profiles = estimator.ratios(found)
            for k in np.flatnonzero(~exploded):
                for which, ratios in enumerate(profiles[k]):
                    # A sample can leave the true threshold just outside the trimmed range.
                    if len(tried := np.flatnonzero(np.isfinite(ratios))):
                        below = found.candidates[k, tried].searchsorted(thresholds[which], "right")
                        out[which, k] = ratios[tried[max(below - 1, 0)]]
            return (out,)

        return repeat(task, draws, chunk=estimator.batch, seed=seed, what="bootstrap profiles")

    @property
    def _pool(self) -> np.ndarray:
        kept = self.estimator.kept
        return standardised(self.residuals[kept], self.system.covariance[self.regimes[kept]])

    def _samples(
        self, pool: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[Samples, np.ndarray]:
        """Bootstrap samples, and which of them exploded: the data stand in for those.

        A variable outside the VAR keeps its values. So does one with no delay, since a regime
        that depends on this period's outcome cannot also be what produces it.
        """
        split, kept = self.estimator.split, self.estimator.kept
        rule = (split.column, split.delay, split.absolute) if split.delay else GIVEN
        shocks = pool[rng.integers(len(pool), size=(count, len(kept)))]
        pasts = self.system.simulate(self.past[: -len(kept)], shocks, self.regimes, rule=rule)
        exploded = ~(np.abs(pasts) < 1e100).all(axis=(1, 2))
        pasts[exploded] = self.past
        samples = self.estimator.samples(pasts)
        if not split.delay:
            samples = Samples(
                samples.columns, np.broadcast_to(split.values[kept], samples.values.shape)
            )
        return samples, exploded

    @property
    def endogenous(self) -> bool:
        return self.estimator.split.column >= 0

    def course(
        self, system: System, starts: np.ndarray, chances: np.ndarray
    ) -> tuple[np.ndarray | int, tuple[int, int, bool]]:
        split = self.estimator.split
        if split.column < 0:  # the outside variable runs on as it did, and then stays put
            rows = np.minimum(starts[:, None] + np.arange(chances.shape[1]), len(split.values) - 1)
            return np.searchsorted(system.switch, split.values[rows]), GIVEN
        if not split.delay:
            raise EstimationError(
                "With delay=0 the regime depends on the outcome that it produces, so the model "
                "cannot be simulated forward. Use a delay of 1 or more."
            )
        return 0, (split.column, split.delay, split.absolute)
