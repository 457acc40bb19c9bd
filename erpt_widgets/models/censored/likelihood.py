"""Tobit maximum likelihood on arrays."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.kernels.censored.tobit import maximise
from erpt_widgets.kernels.jit import plain


@dataclass(frozen=True, eq=False)
class TobitEstimates:
    """Derivatives are with respect to (β, σ)."""

    params: np.ndarray
    sigma: float
    llf: float
    covariance: np.ndarray
    residuals: np.ndarray  # E[ε/σ | what was seen], the generalised residuals
    well_posed: bool  # whether the uncensored rows alone clearly determine β

    def scores(self, x: np.ndarray, y: np.ndarray, inside: np.ndarray) -> np.ndarray:
        """[row, parameter]."""
        spread = self.residuals * (y - x @ self.params) / self.sigma - inside
        return np.column_stack([self.residuals[:, None] * x, spread]) / self.sigma


def fit_tobit(x: np.ndarray, y: np.ndarray, left: float, right: float) -> TobitEstimates | None:
    """None if the likelihood has no maximum. y must lie within the limits."""
    rows, k = x.shape
    theta, covariance, residuals = np.empty(k + 1), np.empty((k + 1, k + 1)), np.empty(rows)
    llf, room = maximise(
        plain(x), plain(y), float(left), float(right), False, theta, covariance, residuals
    )
    if not np.isfinite(llf):
        return None
    return TobitEstimates(theta[:k], float(theta[k]), llf, covariance, residuals, room > 1e-9)
