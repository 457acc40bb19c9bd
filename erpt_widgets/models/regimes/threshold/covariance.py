"""The covariance of a threshold VAR's coefficients."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from .dynamics import ThresholdDynamics

CovType = Literal["robust", "nonrobust"]


@dataclass(frozen=True, eq=False)
class CoefficientCovariance:
    """'robust' is HC3, plus the spread of the coefficients over the thresholds that fit well."""

    fit: ThresholdDynamics
    kind: CovType

    @property
    def note(self) -> str:
        searched = self.fit.estimator.given is None
        if self.kind == "nonrobust":
            known = ", and the threshold as known" * searched
            return f"Standard errors, in parentheses, take a regime's variance as constant{known}."
        search = ", and allow for the search for the threshold" * searched
        return f"Standard errors, in parentheses, are robust to heteroskedasticity (HC3){search}."

    @property
    def advice(self) -> str:
        """To use the robust errors, if their variances are on average a fifth larger."""
        if self.kind == "robust":
            return ""
        excess = np.mean((CoefficientCovariance(self.fit, "robust").errors / self.errors) ** 2)
        # HC3 is too large by about the regressors' share of the rows, even when all is well.
        room = 1 - self.errors[..., 0].size / self.fit.estimator.rows
        return (
            "These standard errors are too small, because the variance changes within a regime or "
            "the threshold is in doubt. Use fit(cov_type='robust')."
        ) * bool(excess * room > 1.2)

    @cached_property
    def errors(self) -> np.ndarray:
        """[regime, regressor, equation]."""
        fit = self.fit
        if self.kind == "nonrobust":
            variances = np.diagonal(fit.system.covariance, axis1=1, axis2=2)
            return np.sqrt((fit.weights**2).sum(axis=1)[..., None] * variances[:, None])
        return np.sqrt(fit.weights.mT**2 @ fit.left_out**2 + (self._shifts**2).sum(axis=0))

    def matrix(self) -> np.ndarray:
        from scipy.linalg import block_diag

        fit, weights = self.fit, self.fit.weights
        if self.kind == "nonrobust":
            return block_diag(*map(np.kron, weights.mT @ weights, fit.system.covariance))
        terms = ((x[..., None] * fit.left_out[:, None]).reshape(len(x), -1) for x in weights)
        shifts = self._shifts.reshape(-1, fit.system.coefficients.size)
        return block_diag(*(x.T @ x for x in terms)) + shifts.T @ shifts

    @cached_property
    def _shifts(self) -> np.ndarray:
        """How other thresholds move the coefficients, scaled so that squares sum to a variance."""
        fit = self.fit
        shifts = np.array([x.system.coefficients for x in fit.rivals]) - fit.system.coefficients
        return shifts * np.sqrt((fit.estimator.regimes - 1) / len(shifts))
