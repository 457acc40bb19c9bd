"""A VAR's future paths, as arrays.

Conditions are met by the smallest change to the future shocks, measured in their standard
deviations (Waggoner and Zha, 1999). All shocks may move, so the variables' order plays no part.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import EstimationError
from erpt_widgets.models.var.reduced_form.bayesian import inverse_wishart_roots
from erpt_widgets.models.var.reduced_form.estimates import Estimates

_CHUNK = 250


@dataclass(frozen=True, eq=False)
class Future:
    """terms[period, term] and conditions[period, variable], which are NaN where free."""

    estimates: Estimates
    terms: np.ndarray
    conditions: np.ndarray

    @cached_property
    def mean(self) -> np.ndarray:
        """[period, variable], at the estimates."""
        coefficients, root = self.estimates.coefficients[None], self._root[None]
        with np.errstate(over="ignore", invalid="ignore"):
            mean = self._paths(coefficients, root, np.zeros((1, *self.conditions.shape)))[0]
        if not (np.abs(mean) < 1e100).all():
            raise EstimationError(
                f"The VAR is so explosive that its forecasts overflow within {len(mean)} periods. "
                "Use a shorter horizon, or differences in place of levels."
            )
        return mean

    def errors(self, summed: np.ndarray) -> np.ndarray:
        """[period, variable]: standard errors from future shocks alone, of sums where asked."""
        coefficients, root = self.estimates.coefficients[None], self._root[None]
        responses = self._responses(coefficients, root)
        variances = (accumulated(responses[0], summed) ** 2).sum(axis=0).cumsum(axis=0)
        if self._fixed.any():
            basis = np.linalg.qr(self._loadings(responses)[0].T)[0].T
            pinned = self._run(coefficients, basis.reshape(1, -1, *self._fixed.shape) @ root)[0]
            total, variances = variances, variances - (accumulated(pinned, summed) ** 2).sum(axis=0)
            variances[variances < 1e-12 * total] = 0  # what is left of a condition is rounding
        return np.sqrt(variances)

    def draw(self, draws: int, seed: int) -> Replications:
        """paths[period, variable, draw], with coefficients, covariance and shocks all drawn.

        Shocks are resampled from the residuals, and so keep their tails.
        """
        estimates, (periods, n) = self.estimates, self.conditions.shape
        options.within_limit(draws=draws, horizons=periods, variables=n)
        width = max(int(self._fixed.sum()), 1)
        each = max(width * periods * n, estimates.coefficients.size)
        chunk = int(np.clip(2_000_000 // each, 1, _CHUNK))
        shocks = self._residuals @ np.linalg.inv(self._root)
        df = max(estimates.df_resid, n + 1)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            count = len(numbers)
            coefficients = estimates.coefficients + sum(
                x.spread
                @ rng.standard_normal((count, x.spread.shape[1], len(x.root)))
                @ (x.root / np.sqrt(x.df))
                for x in estimates.sampling_errors
            )
            roots = inverse_wishart_roots(self._root * np.sqrt(df), df, count, rng)
            drawn = shocks[rng.integers(len(shocks), size=(count, periods))]
            with np.errstate(over="ignore", invalid="ignore"):
                return (self._paths(coefficients, roots, drawn).transpose(1, 2, 0),)

        return repeat(task, draws, chunk=chunk, seed=seed, what="forecast paths")

    @cached_property
    def _residuals(self) -> np.ndarray:
        """Less those of events, centred, and enlarged for the coefficients that were fitted."""
        estimates = self.estimates
        kept = estimates.residuals[estimates.design.without_events()[1]]
        kept = kept - kept.mean(axis=0)
        return np.asarray(kept * np.sqrt(np.diag(estimates.covariance) / (kept**2).mean(axis=0)))

    @cached_property
    def _root(self) -> np.ndarray:
        """Errors are shocks @ root."""
        return np.linalg.cholesky(self.estimates.covariance).T

    @cached_property
    def _fixed(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.conditions))

    def _paths(self, coefficients: np.ndarray, roots: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """[draw, period, variable], from these shocks as changed to meet the conditions."""
        design = self.estimates.design
        pushes = self.terms @ coefficients[:, : self.terms.shape[1]] + shocks @ roots
        past = design.sample.values[len(design.sample) - design.lags :]
        paths = self._run(coefficients, pushes[:, None], past)[:, 0]
        if not self._fixed.any():
            return paths
        loadings = self._loadings(self._responses(coefficients, roots))
        gaps = (self.conditions - paths)[:, self._fixed, None]
        try:
            change = loadings.mT @ np.linalg.solve(loadings @ loadings.mT, gaps)
        except np.linalg.LinAlgError:
            raise EstimationError(
                "The VAR is too explosive to meet conditions so far ahead. Give shorter paths."
            ) from None
        paths += self._run(coefficients, (change.reshape(shocks.shape) @ roots)[:, None])[:, 0]
        paths[:, self._fixed] = self.conditions[self._fixed]
        return paths

    def _responses(self, coefficients: np.ndarray, roots: np.ndarray) -> np.ndarray:
        """[draw, shock, period, variable]."""
        pushes = np.zeros((*roots.shape[:2], *self.conditions.shape))
        pushes[:, :, 0] = roots
        return self._run(coefficients, pushes)

    def _loadings(self, responses: np.ndarray) -> np.ndarray:
        """[draw, condition, period × shock]: what each future shock does to each fixed value."""
        periods, variables = np.nonzero(self._fixed)
        ages = periods[:, None] - np.arange(len(self._fixed))
        found = responses.transpose(0, 2, 3, 1)[:, ages.clip(0), variables[:, None]]
        return (found * (ages >= 0)[..., None]).reshape(len(responses), len(periods), -1)

    def _run(
        self, coefficients: np.ndarray, pushes: np.ndarray, past: np.ndarray | float = 0
    ) -> np.ndarray:
        """pushes[draw, any, period, variable], with what the lags add to them."""
        lags, (draws, count, periods, n) = self.estimates.design.lags, pushes.shape
        if not lags:
            return pushes
        slopes = coefficients[:, -lags * n :].reshape(draws, lags, n, n)[:, ::-1]
        slopes = slopes.reshape(draws, lags * n, n)  # the oldest lag first
        out = np.empty((draws, count, lags + periods, n))
        out[:, :, :lags], out[:, :, lags:] = past, pushes
        for t in range(periods):
            out[:, :, lags + t] += out[:, :, t : lags + t].reshape(draws, count, -1) @ slopes
        return out[:, :, lags:]


def accumulated(paths: np.ndarray, summed: np.ndarray) -> np.ndarray:
    """paths[..., period, variable], with the `summed` variables added up over time."""
    return np.where(summed, paths.cumsum(axis=-2), paths)
