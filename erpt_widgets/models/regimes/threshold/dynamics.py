"""A threshold VAR at its estimates: its residuals and its bootstrap."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import EstimationError, remedy
from erpt_widgets.models.regimes.system import GIVEN, System, resampled, standardised

from .estimation import Estimator, Samples, Search
from .split import NO_DELAY

_NO_ROOM = 1e-8
_HANSEN = 7.35  # the 95% point of the profile at a clear jump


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

    @cached_property
    def rivals(self) -> tuple["ThresholdDynamics", ...]:
        """Fits at thresholds spread by their likelihood, or this one if its threshold was given.

        The likelihood is tempered, since the more coefficients switch, the more of a profile's
        height is noise. The square root is a compromise found by simulation: without it bands are
        too wide in short samples.
        """
        from scipy.special import chdtri

        estimator = self.estimator
        if estimator.given is not None:
            return (self,)
        temper = np.sqrt(max(chdtri(estimator.restrictions, 0.05) / _HANSEN, 1))
        likelihood = np.exp(-estimator.ratios(self.search)[0] / (2 * temper))
        return tuple(
            self.at(estimator, x) or self for x in estimator.spread(self.search, likelihood)
        )

    def draw(self, draws: int, seed: int) -> Replications:
        """Rebuild the sample, regimes included, and estimate it again. Each rival has its share.

        Searching again would not do: samples from one fit have its jump, which gives its threshold
        away even where the data leave it in doubt.
        """
        estimator, rivals = self.estimator, self.rivals
        options.within_limit(draws=draws, coefficients=self.system.coefficients.size)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            shares = Counter(k * len(rivals) // draws for k in numbers)
            parts = [rivals[which]._refitted(count, rng) for which, count in shares.items()]
            return tuple(np.moveaxis(np.concatenate(x), 0, -1) for x in zip(*parts, strict=True))

        return repeat(task, draws, chunk=estimator.batch, seed=seed, what="bootstrap draws")

    def _refitted(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        samples, exploded = self._samples(self.shocks, count, rng)
        thresholds = np.tile(self.system.switch, (count, 1))
        coefficients, covariance, _ = self.estimator.fit(samples, samples.regimes(thresholds))
        coefficients[exploded] = np.nan
        return coefficients, covariance, thresholds

    @cached_property
    def weights(self) -> np.ndarray:
        """[regime, fitted row, regressor], such that a regime's coefficients are weights′ y."""
        k, regimes = len(self.system.design.regressor_names), self.regimes[self.estimator.kept]
        x, roots = self.estimator.observed.columns[0, :, :k], np.linalg.inv(self.factors[:, :k, :k])
        return (regimes == np.arange(len(roots))[:, None])[..., None] * (x @ roots @ roots.mT)

    @cached_property
    def left_out(self) -> np.ndarray:
        """[fitted row, n]: each period's error if it is left out of the fit, as in HC3."""
        # A period that some regressor fits exactly has no such error. It gets a typical one.
        kept, variances = self.estimator.kept, np.diagonal(self.system.covariance, 0, 1, 2)
        typical = np.sqrt(variances[self.regimes[kept]])
        return np.where(self._room > _NO_ROOM, self.residuals[kept] / self._room, typical)

    @cached_property
    def shocks(self) -> np.ndarray:
        """[fitted row, n], standardised, with what least squares took from each restored."""
        kept = self.estimator.kept
        restored = self.residuals[kept] / np.sqrt(self._room)
        return standardised(restored, self.system.covariance[self.regimes[kept]])

    @cached_property
    def _room(self) -> np.ndarray:
        """[fitted row, 1]: one less the leverage."""
        x = self.estimator.observed.columns[0, :, : self.weights.shape[-1]]
        return (1 - (self.weights * x).sum(axis=(0, 2))).clip(_NO_ROOM)[:, None]

    def _samples(
        self, pool: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[Samples, np.ndarray]:
        """Bootstrap samples, and which of them exploded: the data stand in for those.

        A variable outside the VAR keeps its values. So does one with no delay, since a regime
        that depends on this period's outcome cannot also be what produces it.
        """
        split, kept = self.estimator.split, self.estimator.kept
        rule = (split.column, split.delay, split.absolute) if split.delay else GIVEN
        shocks = resampled(pool, count, len(kept), rng)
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
                NO_DELAY + " the regime depends on the outcome that it produces, so the model "
                "cannot be simulated forward."
                + remedy("Use a delay of 1 or more.", "set {delay:1} or more")
            )
        return 0, (split.column, split.delay, split.absolute)
