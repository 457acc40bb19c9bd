"""Draws from a VAR's Normal-Wishart posterior under a flat prior."""

import numpy as np

from erpt_widgets.models.var.structural_form import StructuralForm, cholesky

from .bayesian import BayesianEstimates, inverse_wishart_roots
from .estimates import Estimates


class Posterior:
    """Σ ~ inverse Wishart(U'U, T − regressors), and vec B ~ N(least squares, Σ ⊗ (X'X)⁻¹)."""

    def __init__(self, estimates: Estimates) -> None:
        k, terms = len(estimates.coefficients), len(estimates.design.term_names)
        self._slopes = estimates.coefficients[terms:]
        # The terms come first in the triangular factor, so its lower block belongs to the lags.
        self._spread = np.linalg.inv(estimates.factor[terms:k, terms:k])
        self._root = estimates.factor[k:, k:]
        self._df, self._estimates = estimates.df_resid, estimates

    def draw(self, count: int, rng: np.random.Generator) -> StructuralForm:
        """A form whose impact is the Cholesky factor of each draw's covariance."""
        if isinstance(self._estimates, BayesianEstimates):
            return self._estimates.draw(count, rng)
        root = self.roots(count, rng)
        covariance = (root.mT @ root).transpose(1, 2, 0)
        return StructuralForm(self.lag_matrices(root, rng), cholesky(covariance), covariance)

    def roots(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """root[draw], with Σ = root′ root."""
        return inverse_wishart_roots(self._root, self._df, count, rng)

    def lag_matrices(self, root: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """[lag, equation, variable, draw], given each draw's covariance."""
        count, (size, n) = len(root), self._slopes.shape
        if not size:  # a VAR without lags has one matrix of zeros
            return np.zeros((1, n, n, count))
        slopes = self._slopes + self._spread @ rng.standard_normal((count, size, n)) @ root
        return slopes.reshape(count, -1, n, n).transpose(1, 3, 2, 0)
