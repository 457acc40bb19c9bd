"""Any method's solution, its residuals, and the paths that it implies."""

from dataclasses import replace
from typing import Literal

import numpy as np

from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.simulation import recurse
from erpt_widgets.models.var.reduced_form.design import lag_matrices_of

from .exact import maximise
from .iterated import CensoredSample, TobitVAREstimates, iterate

Method = Literal["naive", "step1", "iitv", "exact"]
METHODS: dict[Method, str] = {"naive": "Naive", "step1": "Step 1", "iitv": "IITV", "exact": "Exact"}
SWEEPS = 4000
OBSERVED_LAGS = ("naive", "step1")


def solve(
    problem: CensoredSample, method: str, rng: np.random.Generator, sweeps: int = SWEEPS
) -> TobitVAREstimates | None:
    """None if the sample is too poor for the method."""
    if method != "exact":
        return iterate(problem, method)
    start = iterate(problem, "iitv")
    start = start if start and start.converged else iterate(problem, "step1")
    try:
        return start and maximise(problem, start, sweeps, rng)
    except np.linalg.LinAlgError:
        return None


def rebuilt(
    problem: CensoredSample, coefficients: np.ndarray, first: np.ndarray, shocks: np.ndarray
) -> np.ndarray:
    """The latent VAR's path from first[lags, n] and shocks[T, n]."""
    m, p = problem.terms.shape[1], problem.lags
    y = plain(np.vstack([first, problem.terms[p:] @ coefficients[:m] + shocks]).T[..., None])
    recurse(plain(lag_matrices_of(coefficients, p)), y)
    return y[..., 0].T


def censor(problem: CensoredSample, latent: np.ndarray) -> CensoredSample:
    return replace(
        problem, y=np.column_stack([latent[:, 0].clip(problem.threshold), latent[:, 1:]])
    )


def regressors(problem: CensoredSample, solution: TobitVAREstimates, method: str) -> np.ndarray:
    lagged = problem.y[:, 0] if method in OBSERVED_LAGS else solution.latent
    return problem.columns(lagged)[:, : problem.shape[1]]


def residuals(problem: CensoredSample, solution: TobitVAREstimates, method: str) -> np.ndarray:
    """Of the recovered latent series: the pseudo-residuals of Ordoñez-Callamand et al. (2017)."""
    outcomes = problem.columns(solution.latent)[:, problem.shape[1] :]
    return outcomes - regressors(problem, solution, method) @ solution.coefficients
