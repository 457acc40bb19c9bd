"""Least squares for a VAR, on arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.errors import DataError
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.models.var.structural_form import root_moduli

from .design import Design, lag_matrices_of

Places = list[int] | slice


@dataclass(frozen=True, eq=False)
class SamplingError:
    """What one regression adds to the coefficients' error: spread Q′ errors.

    Q is that regression's regressors times the inverse of their triangular factor. The covariance
    of the sum's [regressor, equation] is (spread spread′) ⊗ (root′ root / df).
    """

    spread: np.ndarray  # [regressor, column of Q]
    root: np.ndarray  # [any, equation]
    df: float


@dataclass(frozen=True, eq=False)
class Estimates:
    """coefficients[regressor, equation], and R from the QR of [regressors, outcomes]."""

    design: Design
    coefficients: np.ndarray
    factor: np.ndarray
    tightness: float | None = None  # of a prior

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
        spread = np.linalg.norm(self._spread, axis=1)
        return np.outer(spread, np.sqrt(np.diag(self.covariance)))

    @property
    def free(self) -> np.ndarray:
        """[regressor, equation]: False where an exogenous block sets the coefficient to zero."""
        design = self.design
        inside = np.isin(np.arange(len(design.names)), design.block)
        outside = np.append(np.zeros(len(design.term_names), bool), np.tile(~inside, design.lags))
        return ~np.outer(outside, inside)

    @cached_property
    def sampling_errors(self) -> tuple[SamplingError, ...]:
        """The independent parts of the coefficients' error, one for each regression run."""
        return (SamplingError(self._spread, self._residual_factor, self.df_resid),)

    def regressions(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Q[observation, any] and the residuals[observation, equation] of `sampling_errors`."""
        return [(self.design.regressors() @ self._spread, self.residuals)]

    def coefficient_covariance(self, rows: Places, equations: Places) -> np.ndarray:
        """Of coefficients[rows][:, equations], read row by row."""
        parts = [(x.spread[rows], x.root[:, equations], x.df) for x in self.sampling_errors]
        return np.add.reduce([np.kron(s @ s.T, root.T @ root / df) for s, root, df in parts])

    @cached_property
    def root_moduli(self) -> np.ndarray:
        return root_moduli(self.lag_matrices[..., None])[0]

    @property
    def _spread(self) -> np.ndarray:
        """Its square is (X′X)⁻¹."""
        k = len(self.coefficients)
        return np.linalg.inv(self.factor[:k, :k])

    @property
    def _residual_factor(self) -> np.ndarray:
        k = len(self.coefficients)
        return self.factor[k:, k:]
