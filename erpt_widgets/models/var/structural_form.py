"""The structural form that every identified model ends in, as arrays over draws.

Equation numbers are those of Cozmâncă and Manea (2009).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import EstimationError, InstabilityWarning, remedy, warn
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.responses import factor, propagate

Summed = bool | np.ndarray
"""Whether responses are accumulated: for all variables, or for each."""


@dataclass(frozen=True, eq=False)
class StructuralForm:
    """y[t] = Σₗ Aₗ y[t − l] + impact ε[t], where the shocks ε have unit variance.

    lag_matrices[lag, equation, variable, draw], impact[variable, shock, draw] and the residuals'
    covariance[variable, variable, draw]. There may be fewer shocks than variables, and the
    covariance may then be unknown. A point estimate is a form with one draw. A VAR without lags
    has one lag matrix, of zeros.
    """

    lag_matrices: np.ndarray
    impact: np.ndarray
    covariance: np.ndarray | None
    failed: int = 0
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def draws(self) -> int:
        return self.impact.shape[-1]

    def nearest_to_medians(self, horizon: int, accumulate: Summed) -> "StructuralForm":
        """The draw whose standardised responses are nearest the medians (Fry and Pagan, 2011)."""
        paths = self.responses(horizon, range(self.impact.shape[1]), accumulate=accumulate)
        spread = paths.std(axis=-1, keepdims=True)
        floor = 1e-8 * spread.max(axis=(0, 2), keepdims=True)  # a zero's spread is only rounding
        gaps = (paths - np.median(paths, axis=-1, keepdims=True)) / np.maximum(spread, floor)
        number = [int((gaps**2).sum(axis=(0, 1, 2)).argmin())]
        covariance = None if self.covariance is None else self.covariance[..., number]
        return StructuralForm(self.lag_matrices[..., number], self.impact[..., number], covariance)

    def responses(self, horizon: int, shocks: Sequence[int], *, accumulate: Summed) -> np.ndarray:
        """[0..horizon, variable, shock, draw] (equation 38)."""
        return self._propagated(self.impact[:, list(shocks)], horizon, 1, accumulate)

    def variance_shares(self, horizon: int, shocks: Sequence[int]) -> np.ndarray:
        """[1..horizon, variable, shock, draw]: each shock's share of the forecast-error variance.

        The total comes from the covariance, so it is right when only some shocks are identified.
        """
        if self.covariance is None:
            raise EstimationError(
                "Variance shares need the residuals' covariance, and this model has only some "
                "shocks' impact. Give sigma_u too."
            )
        root = cholesky(self.covariance)
        total = self._propagated(root, horizon - 1, 2, True).sum(axis=2, keepdims=True)
        shares = self._propagated(self.impact[:, list(shocks)], horizon - 1, 2, True)
        shares /= total
        return shares

    def _propagated(
        self, impact: np.ndarray, horizon: int, power: int, accumulate: Summed
    ) -> np.ndarray:
        n, shocks, draws = impact.shape
        options.within_limit(draws=draws, horizons=horizon + 1, variables=n, shocks=shocks)
        out = np.empty((horizon + 1, n, shocks, draws))
        propagate(plain(self.lag_matrices), plain(impact), out)
        with np.errstate(over="ignore", invalid="ignore"):
            if power == 2:
                out *= out
            rows = slice(None) if np.all(accumulate) else np.flatnonzero(accumulate)
            for h in range(horizon * bool(np.any(accumulate))):  # quicker than cumsum along axis 0
                out[h + 1, rows] += out[h, rows]
        # Whatever overflows on the way stays infinite or NaN to the end.
        if not (np.abs(out[-1]) < 1e290).all():
            raise EstimationError(
                f"The VAR is so explosive that its responses overflow within {horizon} periods. "
                "Use a shorter horizon, or differences in place of levels."
            )
        return out


def cholesky(covariance: np.ndarray) -> np.ndarray:
    """The lower factor of covariance[variable, variable, draw]. Its diagonal is positive."""
    root = np.zeros(covariance.shape)
    factor(plain(covariance), root)
    return root


def recursive_impact(covariance: np.ndarray, order: tuple[int, ...]) -> np.ndarray:
    """impact[variable, shock, draw] from covariance[variable, variable, draw] (equation 42)."""
    impact = np.empty_like(covariance)
    impact[np.ix_(order, order)] = cholesky(covariance[np.ix_(order, order)])
    return impact


def root_moduli(lag_matrices: np.ndarray) -> np.ndarray:
    """[draw, root]: the moduli of the companion matrix's eigenvalues, largest first (eq. 18)."""
    return -np.sort(-np.abs(np.linalg.eigvals(_companion(lag_matrices))))


def surely_stable(lag_matrices: np.ndarray) -> bool:
    """Whether every draw's companion matrix has a power with a norm below 1, which is enough.

    It takes a fraction of the roots' time. False leaves the question open.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        power = np.linalg.matrix_power(_companion(lag_matrices), 64)
        return bool(np.abs(power).sum(axis=-1).max() < 1)


def _companion(lag_matrices: np.ndarray) -> np.ndarray:
    lags, n, _, draws = lag_matrices.shape
    companion = np.zeros((draws, lags * n, lags * n))
    companion[:, :n] = lag_matrices.transpose(3, 1, 0, 2).reshape(draws, n, lags * n)
    companion[:, n:, :-n] = np.eye((lags - 1) * n)
    return companion


def stability_warnings(largest_root: float, subject: str = "The VAR") -> tuple[str, ...]:
    """Warn of an explosive VAR, and return the warning for a result to keep."""
    if largest_root < 1:
        return ()
    message = (
        subject + f" is not stable: its largest root has modulus {largest_root:.4f}, and should be "
        "below 1. Responses do not die out and bands are unreliable."
        + remedy(
            "Difference the series that trend, or use fewer lags or a longer sample.",
            "set {form:differences}",
            "lower {lags}",
            "widen {sample}",
        )
    )
    return (warn(message, InstabilityWarning),)
