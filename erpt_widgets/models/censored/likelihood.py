"""Tobit maximum likelihood on arrays."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.kernels.censored.tobit import maximise, maximise_weighted
from erpt_widgets.kernels.jit import plain

from .limits import Limit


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
        """[row, parameter], before any weights."""
        spread = self.residuals * (y - x @ self.params) / self.sigma - inside
        return np.column_stack([self.residuals[:, None] * x, spread]) / self.sigma


def fit_tobit(
    x: np.ndarray, y: np.ndarray, left: Limit, right: Limit, weights: np.ndarray | None = None
) -> TobitEstimates | None:
    """None if the likelihood has no maximum. y must lie within the limits, and weights above 0."""
    rows, k = x.shape
    theta, covariance, residuals = out = np.empty(k + 1), np.empty((k + 1, k + 1)), np.empty(rows)
    if weights is None and not (isinstance(left, np.ndarray) or isinstance(right, np.ndarray)):
        llf, room = maximise(plain(x), plain(y), float(left), float(right), False, *out)
    else:
        weights = np.ones(rows) if weights is None else weights
        sides, scale = 1.0 * (y <= left) - (y >= right), float(weights.mean())
        llf, room = maximise_weighted(plain(x), plain(y), sides, weights / scale, False, *out)
        llf *= scale
        with np.errstate(all="ignore"):  # it is unfilled if there is no maximum
            covariance /= scale
    if not np.isfinite(llf):
        return None
    return TobitEstimates(theta[:k], float(theta[k]), llf, covariance, residuals, room > 1e-9)
