"""The bootstrap's critical value for the threshold's confidence set.

A fit always shows a jump at its threshold, even where the regimes meet in a kink, and a jump makes
a threshold easy to find. Samples drawn from the fit would therefore give too small a value. These
are drawn at the thresholds under test, from regimes that meet there, with only as much of the
fitted jump as noise cannot explain.
"""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.models.regimes.system import standardised

from .estimation import Estimator, Samples, Search


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """What generates the outcomes if these are the thresholds: mean and errors [row, n].

    `roots[row]` are the Cholesky factors of the covariances, if the search goes by those too.
    """

    thresholds: np.ndarray
    mean: np.ndarray
    errors: np.ndarray
    roots: np.ndarray | None

    @classmethod
    def at(cls, estimator: Estimator, thresholds: np.ndarray) -> "Hypothesis":
        split, columns = estimator.split, estimator.observed.columns[0]
        x, y = np.hsplit(columns, [len(split.design.regressor_names)])
        values, regimes = estimator.observed.values[0], estimator.observed.regimes(thresholds)[0]
        inside = regimes == np.arange(estimator.regimes)[:, None]
        kinks = np.maximum(values[:, None] - thresholds, 0)[:, : len(thresholds) * split.can_kink]
        joined, leverage = _fit(np.hstack([x, kinks]), y)
        apart, added = np.empty_like(y), -leverage
        for rows in inside:
            apart[rows], within = _fit(x[rows], y[rows])
            added[rows] += within
        by_covariance, common = estimator.criterion == "likelihood", _spread(joined)
        own = np.array([_spread(apart[rows] if by_covariance else apart) for rows in inside])
        gain = inside.sum(axis=1) @ (np.linalg.slogdet(common)[1] - np.linalg.slogdet(own)[1])
        # Noise gains more where the large errors fall on the rows that the split fits closely.
        sizes = (joined * np.linalg.solve(common, joined.T).T).mean(axis=1)
        inflation = max(added @ sizes / added.sum(), 1) if added.sum() > 0.5 else 1
        noise = inflation * _noise(estimator)
        jump = np.sqrt(1 - noise / max(gain, noise))
        errors = joined + jump * (apart - joined)
        if not by_covariance:
            restored = errors / np.sqrt((1 - leverage).clip(1e-12))[:, None]
            return cls(thresholds, y - errors, restored, None)
        roots = np.linalg.cholesky(common + jump * (own - common))[regimes]
        return cls(thresholds, y - errors, standardised(apart, own[regimes]), roots)

    def outcomes(self, rng: np.random.Generator) -> np.ndarray:
        """Errors keep their dates and sizes, unless their sizes are evidence of the threshold."""
        rows = len(self.mean)
        if self.roots is None:
            return self.mean + rng.choice([-1.0, 1.0], (rows, 1)) * self.errors
        return (
            self.mean + (self.roots @ self.errors[rng.integers(rows, size=rows), :, None])[..., 0]
        )


def true_ratios(estimator: Estimator, search: Search, draws: int, seed: int) -> Replications:
    """In each bootstrap sample, the profile's height at the thresholds that generated it."""
    plausible = estimator.ratios(search)[0] <= _noise(estimator)
    hypotheses = [Hypothesis.at(estimator, each) for each in estimator.spread(search, plausible)]
    observed, n = estimator.observed, len(estimator.split.design.names)
    candidates, which = search.candidates[0], np.arange(estimator.regimes - 1)

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        chosen = [hypotheses[k % len(hypotheses)] for k in numbers]
        samples = Samples(*(x.repeat(len(chosen), 0) for x in (observed.columns, observed.values)))
        samples.columns[..., -n:] = [each.outcomes(rng) for each in chosen]
        cuts = candidates.searchsorted([each.thresholds for each in chosen], "right") - 1
        ratios = estimator.ratios(estimator.search(samples))
        return (ratios[np.arange(len(chosen))[:, None], which, cuts].T,)

    return repeat(task, draws, chunk=estimator.batch, seed=seed, what="bootstrap profiles")


def _noise(estimator: Estimator) -> float:
    """The most that noise adds to a likelihood ratio: far in the tail, as the best of many."""
    from scipy.special import chdtri

    return float(chdtri(estimator.restrictions, 1e-4))


def _fit(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The residuals, and each row's leverage."""
    basis = np.linalg.qr(x)[0]
    return y - basis @ (basis.T @ y), (basis**2).sum(axis=1)


def _spread(residuals: np.ndarray) -> np.ndarray:
    return residuals.T @ residuals / len(residuals)
