"""Equal-weighted cosine (EWC) errors, as in Lazarus, Lewis, Stock and Watson (2018)."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.inference.least_squares import LeastSquares


@dataclass(frozen=True, eq=False)
class CosineErrors:
    """The covariance from the slowest cycles of the scores, which are those of HC3."""

    cycles: int
    _weights: np.ndarray  # [row, estimate]: what a residual adds to each score
    _basis: np.ndarray  # of the regressors, orthonormal

    @classmethod
    def of(cls, fit: LeastSquares, weights: np.ndarray) -> "CosineErrors":
        """For the estimates that are weights[row, estimate]′ y."""
        cycles = max(int(0.4 * len(fit.x) ** (2 / 3)), 2)
        return cls(cycles, weights / fit.room[:, None], fit.basis)

    def scores(self, residuals: np.ndarray) -> np.ndarray:
        """[cycle, estimate], whose square is the covariance, from residuals[row, 1 or each]."""
        rows = len(residuals)
        return (
            np.sqrt(rows / self.cycles) * _cosines(self.cycles, rows) @ (self._weights * residuals)
        )

    def degrees(self, contrasts: np.ndarray) -> np.ndarray:
        """Student's degrees of freedom for each of contrasts[any, estimate].

        Lazarus and others take the number of cycles. There are fewer where a sum of coefficients
        rests on a few spells, so this is Satterthwaite's count, as in Bell and McCaffrey (2002).
        """
        cosines, degrees = _cosines(self.cycles, len(self._basis)), []
        for weights in contrasts @ self._weights.T:
            form = cosines * weights
            form -= form @ self._basis @ self._basis.T
            square = form @ form.T
            degrees.append(np.trace(square) ** 2 / max((square**2).sum(), 1e-300))
        return np.clip(degrees, 1, self.cycles)


def _cosines(cycles: int, rows: int) -> np.ndarray:
    """[cycle, row], orthonormal."""
    angles = np.outer(np.arange(1, cycles + 1), np.arange(rows) + 0.5) * np.pi / rows
    return np.sqrt(2 / rows) * np.cos(angles)
