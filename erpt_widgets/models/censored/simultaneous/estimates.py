"""The estimates as arrays, with each row's influence on them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from erpt_widgets.errors import EstimationError, remedy
from erpt_widgets.inference.hypothesis_tests import wald
from erpt_widgets.models.censored.normal import Censored

from .equations import Equations
from .likelihood import Likelihood, LocalMaximum


@dataclass(frozen=True, eq=False)
class Estimates:
    """theta = (β₁, γ₁, β₂, γ₂, σ₁, σ₂, σ₁₂). To first order, its error is influence.sum(axis=0)."""

    data: Equations
    peak: LocalMaximum
    triangular: bool
    theta: np.ndarray
    inverse_information: np.ndarray
    influence: np.ndarray

    @classmethod
    def of(cls, data: Equations, triangular: bool, starts: int | None) -> "Estimates":
        likelihood, reaction = data.likelihood, 0.0 if triangular else None
        if (peak := likelihood.maximise(starts, reaction)) is None:
            raise EstimationError(
                f"The likelihood has no maximum: the regressors fit {data.censored!r} exactly. "
                "Use fewer of them."
            )
        scores, information = likelihood.derivatives(peak.working)
        theta, slopes = likelihood.natural(peak.working)
        basis = likelihood.basis(reaction)
        if peak.unbounded:  # the errors are then those of a model with h fixed
            basis = basis[:, 1:]
        root, concave = _inverse_root(basis.T @ information @ basis)
        root = basis @ root
        spread, peak = slopes @ root, replace(peak, converged=peak.converged and concave)
        return cls(data, peak, triangular, theta, spread @ spread.T, scores @ root @ spread.T)

    @property
    def split(self) -> int:
        """The place of β₂."""
        return len(self.data.first)

    @property
    def free(self) -> np.ndarray:
        """The places of the parameters that are estimated."""
        return np.arange(self.triangular, len(self.theta))

    @property
    def reaction(self) -> float:
        return float(self.theta[0])

    @property
    def effect(self) -> float:
        return float(self.theta[self.split])

    @property
    def coherence(self) -> float:
        return 1 - self.reaction * self.effect

    @property
    def at_edge(self) -> bool:
        """Whether feedback multiplies a shock more than tenfold. At 1 − β₁β₂ = 0 it is endless."""
        return self.coherence < 0.1

    def pooled_llf(self, other: "Estimates") -> float:
        """The highest log-likelihood of both samples under one set of parameters."""
        a, b = self.data.likelihood, other.data.likelihood
        pooled = Likelihood(np.vstack([a.first, b.first]), np.vstack([a.second, b.second]))
        basis = pooled.basis(0.0 if self.triangular else None)
        return max(pooled.newton(each.peak.working, basis).llf for each in (self, other))

    def exclusion_statistic(self, covariance: np.ndarray) -> float:
        """Wald's, for the regressors that the reaction leaves out, in the market's equation."""
        places = [self.split + self.data.second.index(name) for name in self.data.excluded]
        return wald(self.theta[places], covariance[np.ix_(places, places)])

    @cached_property
    def indices(self) -> np.ndarray:
        """[2, row]: γ₁′z₁ and γ₂′z₂."""
        (x1, x2), k = self.data.x, self.split
        return np.array([x1[:, 1:] @ self.theta[1:k], x2[:, 1:] @ self.theta[k + 1 : -3]])

    @cached_property
    def residuals(self) -> np.ndarray:
        """[2, row]. The first is zero where y₁ is."""
        y1, y2 = self.data.y
        u1 = (y1 - self.reaction * y2 - self.indices[0]) * (y1 > 0)
        return np.array([u1, y2 - self.effect * y1 - self.indices[1]])

    @property
    def sigma(self) -> np.ndarray:
        first, second, both = self.theta[-3:]
        return np.array([[first**2, both], [both, second**2]])

    @property
    def inverse_b(self) -> np.ndarray:
        """Equation 4.17."""
        return np.array([[1, self.reaction], [self.effect, 1]]) / self.coherence

    @cached_property
    def fitted(self) -> np.ndarray:
        """[2, row]: the means given the regressors, equations A.25 and A.26."""
        weights = self.inverse_b[0]
        omega = float(np.sqrt(weights @ self.sigma @ weights))
        y1 = Censored(weights @ self.indices, omega, 0.0, np.inf).value("censored_mean")
        return np.array([y1, self.effect * y1 + self.indices[1]])


def _inverse_root(information: np.ndarray) -> tuple[np.ndarray, bool]:
    """A root of the inverse, and whether this is a maximum.

    Away from one, curvature of the wrong sign counts by its size, so that no variance is negative.
    """
    scale = np.sqrt(np.abs(np.diag(information)))
    if not (np.isfinite(information).all() and scale.all()):
        raise EstimationError(
            "The likelihood is flat at its peak."
            + remedy(
                "Use fewer regressors, or triangular=True.",
                "turn off some {regressors}",
                "turn on {triangular}",
            )
        )
    values, vectors = np.linalg.eigh(information / scale / scale[:, None])
    return vectors / np.sqrt(np.abs(values).clip(1e-16)) / scale[:, None], bool(values[0] > 0)
