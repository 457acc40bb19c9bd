"""Least squares, ordinary or with instruments, for one equation or for several alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.data.collinearity import triangular_factor

from .hac import long_run


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """params[regressor], or params[regressor, equation] if y has a column an equation.

    `factor` is R from the QR decomposition of [instruments, y]. Without instruments of their own,
    the regressors stand for them.
    """

    x: np.ndarray
    y: np.ndarray
    params: np.ndarray
    factor: np.ndarray
    instruments: np.ndarray
    moments: np.ndarray  # Q′x, where Q is the instruments' orthonormal basis

    @cached_property
    def resid(self) -> np.ndarray:
        return self.y - self.x @ self.params

    @cached_property
    def basis(self) -> np.ndarray:
        """The instruments, made orthonormal in their order."""
        k = len(self.params)
        return self.instruments @ np.linalg.inv(self.factor[:k, :k])

    @cached_property
    def weights(self) -> np.ndarray:
        """[row, regressor], such that params = weights′ y."""
        return self.basis @ np.linalg.inv(self.moments).T

    @cached_property
    def room(self) -> np.ndarray:
        """One less each row's leverage, by which HC3 divides its residual."""
        return room_left((self.basis**2).sum(axis=1))

    def robust_covariance(self, hac_lags: float = 0) -> np.ndarray:
        """White's for one equation, or with lags Newey and West's. Neither has a df correction."""
        return long_run(self.weights * self.resid[:, None], hac_lags + 1)

    def robust_errors(self) -> np.ndarray:
        """White's standard errors."""
        return np.sqrt(np.diag(self.robust_covariance()))


def room_left(leverage: np.ndarray) -> np.ndarray:
    """1 − leverage. A row with a dummy of its own has no residual to enlarge, and gets 1."""
    return np.where(leverage < 1 - 1e-8, 1 - leverage, 1.0)


def least_squares(
    x: np.ndarray, y: np.ndarray, names: Sequence[str], *, instruments: np.ndarray | None = None
) -> LeastSquares:
    """Regress y on x[row, regressor], or raise an error that names the collinear columns.

    `names` are those of the regressors, or of their instruments, which must be as many. With the
    outcomes' names after them, an exact fit is refused too.
    """
    z, k = x if instruments is None else instruments, x.shape[1]
    factor = triangular_factor(np.column_stack([z, y]), names)
    root = factor[:k, :k]
    moments = root if instruments is None else (z @ np.linalg.inv(root)).T @ x
    params = np.linalg.solve(moments, factor[:k, k:]).reshape(k, *y.shape[1:])
    return LeastSquares(x, y, params, factor, z, moments)
