"""Equation 12 and Table 24 of Ordoñez-Callamand et al. (2017), with calibrated regressors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.simulation import recurse

from .estimation import censor, rebuilt, solve
from .iterated import CensoredSample

Errors = Literal["normal", "t5", "t30"]
ERRORS: dict[Errors, str] = {"normal": "normal", "t5": "t(5)", "t30": "t(30)"}

# Rows are const, z1 to z3, and the lags of fxi and of the rate. Columns are the two equations.
_TABLE_24 = np.array(
    [[0.1, 0.1], [0.3, -0.1], [-0.21, 0.2], [-0.35, 0.34], [0.5, -0.2], [-0.1, 0.5]]
)
_BURN_IN = 100


@dataclass(frozen=True)
class Regressors:
    """Three AR(1) series. The correlations are their innovations', for the pairs 12, 13 and 23."""

    persistence: tuple[float, float, float] = (0.35, 0.35, 0.35)
    standard_deviations: tuple[float, float, float] = (1.6, 2.1, 2.2)
    correlations: tuple[float, float, float] = (0, 0, 0)

    def draw(self, rows: int, count: int, rng: np.random.Generator) -> np.ndarray:
        """[row, series] for the first `count` of them."""
        persistence, correlation = np.array(self.persistence[:count]), np.eye(3)
        correlation[np.tril_indices(3, -1)] = correlation[np.triu_indices(3, 1)] = self.correlations
        news = (
            rng.standard_normal((rows, count)) @ np.linalg.cholesky(correlation)[:count, :count].T
        )
        news = news * self.standard_deviations[:count] * np.sqrt(1 - persistence**2)
        z = plain(news.T[..., None])
        recurse(plain(np.diag(persistence)[None]), z)
        return z[..., 0].T


@dataclass(frozen=True)
class Process:
    covariance: float
    errors: Errors = "normal"
    threshold: float = 1.75
    regressors: int = 3
    exog: Regressors = Regressors()

    @property
    def coefficients(self) -> np.ndarray:
        return _TABLE_24[[*range(self.regressors + 1), 4, 5]]

    @property
    def sigma(self) -> np.ndarray:
        return np.array([[1, self.covariance], [self.covariance, 1]])

    @property
    def names(self) -> list[str]:
        """Of the parameters: the regressor, and then the equation's number."""
        rows = ["const", *(f"z{k + 1}" for k in range(self.regressors)), "lag_fxi", "lag_rate"]
        return [*(f"{row}_{k}" for row in rows for k in (1, 2)), "sigma_11", "sigma_12", "sigma_22"]

    @property
    def truth(self) -> np.ndarray:
        return flat(self.coefficients, self.sigma)

    def draw(self, nobs: int, rng: np.random.Generator) -> tuple[CensoredSample, np.ndarray]:
        """What is observed, and the latent series."""
        rows = nobs + 1 + _BURN_IN
        z = self.exog.draw(rows, self.regressors, rng)
        shocks = rng.standard_normal((rows - 1, 2)) @ np.linalg.cholesky(self.sigma).T
        if self.errors != "normal":  # scaled to unit variance
            df = int(self.errors[1:])
            shocks /= np.sqrt(rng.chisquare(df, (rows - 1, 1)) / (df - 2))
        terms = np.column_stack([np.ones(rows), z])
        y = rebuilt(
            CensoredSample(shocks, terms, 1, self.threshold),
            self.coefficients,
            np.zeros((1, 2)),
            shocks,
        )[_BURN_IN:]
        return censor(CensoredSample(y, terms[_BURN_IN:], 1, self.threshold), y), y[:, 0]

    def estimates(
        self, nobs: int, methods: Sequence[str], rng: np.random.Generator, sweeps: int = 500
    ) -> np.ndarray:
        """[method, parameter] on one sample. NaN where a method fails or does not settle."""
        problem, out = self.draw(nobs, rng)[0], np.full((len(methods), len(self.names)), np.nan)
        if (~problem.censored[1:]).sum() > sum(problem.shape[1:]):
            for k, method in enumerate(methods):
                if (solution := solve(problem, method, rng, sweeps)) and solution.converged:
                    out[k] = flat(solution.coefficients, solution.covariance)
        return out


def flat(coefficients: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    return np.append(coefficients, covariance[np.tril_indices(2)])
