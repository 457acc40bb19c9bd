"""Estimating a threshold VAR on arrays, for the data and for every bootstrap sample alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.regimes import threshold as kernels
from erpt_widgets.models.regimes.system import System, standardised
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .split import Split

Criterion = Literal["logdet", "ssr", "likelihood"]

CRITERIA: dict[Criterion, int] = {
    "logdet": kernels.LOGDET,
    "ssr": kernels.SSR,
    "likelihood": kernels.LIKELIHOOD,
}


@dataclass(frozen=True, eq=False)
class Samples:
    """columns[sample, row], the regressors with the outcomes; and the threshold variable.

    Samples are estimated a batch at a time, which leaves the interpreter free for other threads.
    """

    columns: np.ndarray
    values: np.ndarray

    def regimes(self, thresholds: np.ndarray) -> np.ndarray:
        """[sample, row], given thresholds[threshold] or [sample, threshold]."""
        return (self.values[:, None] > thresholds[..., None]).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Search:
    """costs[sample, threshold, cut], infinite where a cut is not allowed; and the linear cost."""

    candidates: np.ndarray
    costs: np.ndarray
    linear: np.ndarray

    @property
    def best(self) -> np.ndarray:
        """[sample, threshold]."""
        return np.take_along_axis(self.candidates, self.costs.argmin(axis=-1), axis=-1)


@dataclass(frozen=True, eq=False)
class Estimator:
    """`given` holds the thresholds, unless they are to be searched for.

    A dummy for one period would be all zero in every regime but one. So the split's design has
    none, and only the `kept` observations are fitted. `linear` is the design with those dummies.
    """

    split: Split
    regimes: int
    given: np.ndarray | None
    trim: float
    criterion: Criterion
    own_covariance: bool
    kept: np.ndarray
    linear: Design

    @property
    def rows(self) -> int:
        """How many observations are fitted."""
        return int(self.kept.sum())

    @property
    def needed(self) -> int:
        """The fewest rows on which a regime can be estimated."""
        design = self.split.design
        own = self.own_covariance or self.criterion == "likelihood"
        return len(design.regressor_names) + (len(design.names) if own else 1)

    @property
    def batch(self) -> int:
        """Samples at a time: fewer if they are large."""
        design = self.split.design
        cells = design.nobs * (len(design.regressor_names) + len(design.names))
        return max(1, min(25, 2_000_000 // cells))

    @property
    def least_in_search(self) -> int:
        """A regime's own covariance, if barely estimable, would make its likelihood look huge."""
        design = self.split.design
        margin = (len(design.names) + 2) * (self.criterion == "likelihood")
        return max(self.needed + margin, int(np.ceil(self.trim * self.rows - 1e-9)))

    @property
    def restrictions(self) -> int:
        """How many parameters the criterion lets the regimes add to the linear VAR's."""
        design, n = self.split.design, len(self.split.design.names)
        covariances = (self.criterion == "likelihood") * n * (n + 1) // 2
        return (len(design.regressor_names) * n + covariances) * (self.regimes - 1)

    @cached_property
    def observed(self) -> Samples:
        """The data, as a batch of one."""
        return self.samples(self.split.past[None])

    def samples(self, pasts: np.ndarray) -> Samples:
        """From values laid out like the split's `past`."""
        design = self.split.design
        columns = design.columns(pasts[:, -len(design.sample) :])
        kept = slice(None) if self.kept.all() else self.kept
        return Samples(plain(columns[:, kept]), self.split.values_in(pasts)[:, kept])

    def search(self, samples: Samples, at: np.ndarray | None = None) -> Search:
        """Try every split that leaves each regime its share, or only the thresholds `at`."""
        (count, rows), order = samples.values.shape, np.argsort(samples.values, kind="stable")
        ranked = np.take_along_axis(samples.values, order, axis=1)
        cuts = np.zeros((count, rows + 1), dtype=bool)
        if at is None:
            cuts[:, 1:-1], least = np.diff(ranked) > 0, self.least_in_search
        else:
            np.put_along_axis(cuts, (ranked[:, None] <= at[:, None]).sum(axis=-1), True, axis=1)
            least = self.needed
        costs, linear = np.full((count, self.regimes - 1, rows + 1), np.inf), np.empty(count)
        n, criterion = len(self.split.design.names), CRITERIA[self.criterion]
        order = np.ascontiguousarray(order)
        kernels.search(samples.columns, order, n, cuts, least, criterion, costs, linear)
        return Search(ranked, costs[..., 1:], linear)

    def thresholds(self) -> np.ndarray | None:
        """Those given, or the best for the data. None if no candidate can be estimated."""
        if self.given is not None:
            return self.given
        found = self.search(self.observed)
        return found.best[0] if np.isfinite(found.costs).any() else None

    def ratios(self, found: Search) -> np.ndarray:
        """Each candidate's likelihood ratio against its sample's best."""
        costs = found.costs
        if self.criterion == "ssr":  # the likelihood, if the errors were alike and unrelated
            costs = self.rows * len(self.split.design.names) * np.log(costs)
        least = costs.min(axis=(1, 2), keepdims=True)
        return costs - np.where(np.isfinite(least), least, 0)

    def spread(self, found: Search, weights: np.ndarray, count: int = 10) -> list[np.ndarray]:
        """For each threshold, `count` quantiles of its candidates under weights[threshold, cut].

        Of two thresholds, the other stays at its best.
        """
        best, candidates, spread = found.best[0], found.candidates[0], []
        for which, totals in enumerate(weights.cumsum(axis=1)):
            for cut in totals.searchsorted((np.arange(count) + 0.5) / count * totals[-1]):
                moved = np.sort(np.where(np.arange(len(best)) == which, candidates[cut], best))
                sizes = np.diff([0, *candidates.searchsorted(moved, "right"), len(candidates)])
                spread.append(moved if sizes.min() >= self.least_in_search else best)
        return spread

    def statistics(self, samples: Samples) -> np.ndarray:
        """The likelihood ratio against the linear VAR; for the 'ssr' criterion, Hansen's F."""
        found = self.search(samples, self.given)
        best = found.costs.min(axis=(1, 2))
        best[best == np.inf] = np.nan
        if self.criterion == "ssr":
            return self.rows * len(self.split.design.names) * (found.linear / best - 1)
        return found.linear - best

    def fit(self, samples: Samples, regimes: np.ndarray) -> tuple[np.ndarray, ...]:
        """Coefficients, covariances and triangular factors [sample, regime]. NaN if it has none."""
        (count, _, d), n = samples.columns.shape, len(self.split.design.names)
        k, r = d - n, np.zeros((count, self.regimes, d + 2, d))
        kernels.factor_by_regime(samples.columns, np.ascontiguousarray(regimes), r)
        rows = (regimes[:, None] == np.arange(self.regimes)[:, None]).sum(axis=-1)
        checked = d if self.own_covariance else k
        pivots = np.diagonal(r, axis1=2, axis2=3)[..., :checked]
        sound = (pivots > 1e-10 * np.sqrt(r[:, :, d, :checked])).all(axis=(1, 2))
        failed = ~sound | (rows.min(axis=1) < self.needed)
        r[failed, :, :d] = np.eye(d)
        squares, df = r[..., k:d, k:].mT @ r[..., k:d, k:], (rows - k).clip(1)[..., None, None]
        covariance = squares / df
        if not self.own_covariance:
            covariance[:] = squares.sum(axis=1, keepdims=True) / df.sum(axis=1, keepdims=True)
        coefficients = np.linalg.solve(r[..., :k, :k], r[..., :k, k:])
        coefficients[failed] = np.nan
        return coefficients, covariance, r[..., :d, :]

    def null_statistics(
        self, linear: Estimates, count: int, rng: np.random.Generator
    ) -> np.ndarray:
        """The statistic on samples rebuilt from the linear VAR and its resampled residuals."""
        pool = standardised(linear.residuals[self.kept], linear.covariance)
        shocks = pool[rng.integers(len(pool), size=(count, len(self.kept)))]
        pasts = System.linear(linear).simulate(self.split.past[: -len(self.kept)], shocks, 0)
        return self.statistics(self.samples(pasts))
