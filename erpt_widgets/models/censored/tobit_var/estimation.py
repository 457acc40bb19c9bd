"""Any method's solution, and draws of it."""

from dataclasses import replace
from typing import Literal

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.inference.coefficients import normal_errors
from erpt_widgets.kernels.censored.tobit_var import censored_lags
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.simulation import recurse
from erpt_widgets.models.var.reduced_form.design import lag_matrices_of

from .exact import maximise
from .iterated import CensoredSample, TobitVAREstimates, iterate

Method = Literal["naive", "step1", "iitv", "exact"]
METHODS: dict[Method, str] = {"naive": "Naive", "step1": "Step 1", "iitv": "IITV", "exact": "Exact"}
SWEEPS = 4000
_OBSERVED_LAGS = ("naive", "step1")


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
    lagged = problem.y[:, 0] if method in _OBSERVED_LAGS else solution.latent
    return problem.columns(lagged)[:, : problem.shape[1]]


def residuals(problem: CensoredSample, solution: TobitVAREstimates, method: str) -> np.ndarray:
    """Of the recovered latent series: the pseudo-residuals of Ordoñez-Callamand et al. (2017)."""
    outcomes = problem.columns(solution.latent)[:, problem.shape[1] :]
    return outcomes - regressors(problem, solution, method) @ solution.coefficients


def draw(
    problem: CensoredSample, solution: TobitVAREstimates, method: str, draws: int, seed: int
) -> Replications:
    """Arrays coefficients[regressor, equation, draw] and covariance[n, n, draw]."""
    nobs, k, n = problem.shape
    options.within_limit(draws=draws, coefficients=(k + n) * n)
    shocks, (i, j) = residuals(problem, solution, method), np.tril_indices(n)
    shocks -= shocks.mean(axis=0)
    first = np.column_stack([solution.latent, problem.y[:, 1:]])[: problem.lags]

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        a, sigma = np.full((k, n, len(numbers)), np.nan), np.full((n, n, len(numbers)), np.nan)
        if (spread := solution.parameter_covariance) is not None:
            z = normal_errors(spread, len(numbers), rng)
            a = solution.coefficients[..., None] + z[: k * n].reshape(n, k, -1).swapaxes(0, 1)
            sigma[i, j] = sigma[j, i] = solution.covariance[i, j, None] + z[k * n :]
            sigma[..., np.linalg.eigvalsh(sigma.T)[:, 0] <= 0] = np.nan
            return a, sigma
        for place in range(len(numbers)):
            drawn = shocks[rng.integers(nobs, size=nobs)]
            if method in _OBSERVED_LAGS:
                latent = np.vstack([problem.y[: problem.lags], drawn])
                censored_lags(
                    latent, plain(problem.terms), plain(solution.coefficients), problem.threshold
                )
            else:
                latent = rebuilt(problem, solution.coefficients, first, drawn)
            if (refit := iterate(censor(problem, latent), method)) and refit.converged:
                a[..., place], sigma[..., place] = refit.coefficients, refit.covariance
        return a, sigma

    return repeat(task, draws, chunk=500 if method == "exact" else 25, seed=seed, what="draws")
