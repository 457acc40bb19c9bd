"""Least squares for a VAR, on arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.errors import DataError
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.models.var.structural_form import root_moduli

from .design import Design, lag_matrices_of


@dataclass(frozen=True, eq=False)
class Estimates:
    """coefficients[regressor, equation], and R from the QR of [regressors, outcomes]."""

    design: Design
    coefficients: np.ndarray
    factor: np.ndarray

    @classmethod
    def of(cls, design: Design) -> "Estimates":
        # With the outcomes in the same QR, one check finds collinear regressors and exact fits.
        try:
            fit = least_squares(
                design.regressors(), design.outcomes, design.regressor_names + design.names
            )
        except DataError:  # where it can, the error should name 'ppi' rather than 'L1.ppi'
            alone = np.hstack([design.terms[design.lags :], design.outcomes])
            triangular_factor(alone, design.term_names + design.names)
            raise
        return cls(design, fit.params, fit.factor)

    @property
    def df_resid(self) -> int:
        return self.design.nobs - len(self.coefficients)

    @property
    def lag_matrices(self) -> np.ndarray:
        """[lag, equation, variable]."""
        return lag_matrices_of(self.coefficients, self.design.lags)

    @cached_property
    def residuals(self) -> np.ndarray:
        return self.design.outcomes - self.design.regressors() @ self.coefficients

    @property
    def covariance(self) -> np.ndarray:
        """U'U / (observations − regressors)."""
        return self._residual_factor.T @ self._residual_factor / self.df_resid

    @property
    def log_determinant(self) -> float:
        """Of U'U / observations, the covariance that maximises the likelihood."""
        return float(np.log(np.diag(self._residual_factor) ** 2 / self.design.nobs).sum())

    @property
    def llf(self) -> float:
        n = len(self.design.names)
        return -self.design.nobs / 2 * (n * (1 + float(np.log(2 * np.pi))) + self.log_determinant)

    @property
    def standard_errors(self) -> np.ndarray:
        k = len(self.coefficients)
        spread = np.linalg.norm(np.linalg.inv(self.factor[:k, :k]), axis=1)
        return np.outer(spread, np.sqrt(np.diag(self.covariance)))

    @cached_property
    def root_moduli(self) -> np.ndarray:
        return root_moduli(self.lag_matrices[..., None])[0]

    @property
    def _residual_factor(self) -> np.ndarray:
        k = len(self.coefficients)
        return self.factor[k:, k:]
