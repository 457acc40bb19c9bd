"""Draws of a Tobit-VAR's estimates, and the standard errors and bands that come from them."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import collect_warnings
from erpt_widgets.inference.coefficients import normal_errors
from erpt_widgets.inference.intervals import Interval, percentiles
from erpt_widgets.kernels.censored.tobit_var import censored_lags
from erpt_widgets.kernels.jit import plain
from erpt_widgets.models.var.reduced_form.design import lag_matrices_of
from erpt_widgets.models.var.structural.distribution import SamplingDistribution
from erpt_widgets.models.var.structural_form import root_moduli

from .estimation import OBSERVED_LAGS, censor, rebuilt, regressors, residuals
from .iterated import TOLERANCE, CensoredSample, TobitVAREstimates, iterate

Bootstrap = Literal["parametric", "residual"]

_PILOT = 20  # refits
_ROUGHLY = 0.01  # a refit's tolerance. What it leaves is far below the sampling error.


def draw(
    problem: CensoredSample,
    solution: TobitVAREstimates,
    method: str,
    bootstrap: Bootstrap,
    draws: int,
    seed: int,
) -> Replications:
    """Arrays coefficients[regressor, equation, draw] and covariance[n, n, draw].

    The parametric bootstrap adds both arrays' errors, each over its refit's own standard error.
    """
    _, k, n = problem.shape
    options.within_limit(draws=draws, coefficients=(k + n) * n)
    if method == "exact":
        return repeat(
            lambda numbers, rng: likelihood_draws(problem, solution, len(numbers), rng),
            draws,
            chunk=500,
            seed=seed,
            what="draws",
        )
    refits = partial(_refits, problem, method, bootstrap)
    if bootstrap == "residual":
        done = refits(solution, draws, seed)
        return replace(done, arrays=done.arrays[:2])
    # The bias depends on the parameters, so it is measured again at their corrected values.
    corrected = partial(_corrected, solution, regressors(problem, solution, method).mean(axis=0))
    with collect_warnings():
        a, sigma, *_ = refits(solution, _PILOT, seed + 1).arrays
    a, sigma = corrected(solution, a, sigma, 0)
    stable = root_moduli(lag_matrices_of(a[..., :1], problem.lags))[0, 0] < 1
    truth = (
        replace(solution, coefficients=a[..., 0], covariance=sigma[..., 0]) if stable else solution
    )
    done = refits(truth, draws, seed)
    a, sigma, errors, covariance_errors = done.arrays
    ratios = (
        (a - truth.coefficients[..., None]) / errors,
        (sigma - truth.covariance[..., None]) / covariance_errors.clip(1e-300),
    )
    return replace(done, arrays=(*corrected(truth, a, sigma, 1), *ratios))


def likelihood_draws(
    problem: CensoredSample, solution: TobitVAREstimates, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """From Student's t about the exact estimates, with the shocks' scales in logarithms.

    The uncensored rows give the degrees of freedom, as they alone show the censored shock's size.
    """
    assert solution.parameter_covariance is not None
    (k, n), root = solution.coefficients.shape, np.linalg.cholesky(solution.covariance)
    z, change = normal_errors(solution.parameter_covariance, count, rng), np.empty((count, n, n))
    df = max((~problem.censored[problem.lags :]).sum() - k - n + 1, 3)
    z *= np.sqrt(df / rng.chisquare(df, count))
    i, j = np.tril_indices(n)
    change[:, i, j] = change[:, j, i] = z[k * n :].T
    inverse = np.linalg.inv(root)
    moves = np.tril(inverse @ change @ inverse.T) * (1 - np.eye(n) / 2)
    a = solution.coefficients[..., None] + z[: k * n].reshape(n, k, -1).swapaxes(0, 1)
    return a, _moved(root, moves.clip(-5, 5))  # a flat likelihood would overflow


def with_bootstrap_errors(solution: TobitVAREstimates, done: Replications) -> TobitVAREstimates:
    """Rescale the delta method's errors by the root mean square of the refits' t ratios.

    The ratios are about the bootstrap's truth, not their own mean, so the errors count the bias.
    """
    ratios, covariance_ratios = done.arrays[2:]
    misses = (solution.errors[..., None] * ratios).swapaxes(0, 1).reshape(-1, len(done.kept))
    return replace(
        solution,
        errors=solution.errors * np.sqrt((ratios**2).mean(axis=-1)),
        covariance_errors=solution.covariance_errors * np.sqrt((covariance_ratios**2).mean(-1)),
        covariance_parts=(misses / np.sqrt(len(done.kept)),),
    )


@dataclass(frozen=True, eq=False)
class AboutTheEstimate(SamplingDistribution):
    """Bands that hold both `level` of the draws and the estimate, which bias can set apart."""

    symmetric: bool = True

    def summarised(self, point: Any, draws: Any) -> Interval:
        if draws is None or not self.level:
            return super().summarised(point, draws)
        estimate = point[..., 0]
        if self.symmetric:
            margin = percentiles(np.abs(draws - point), self.level)[0]
            # Stopping at the furthest draw keeps a share between 0 and 1.
            lower = np.maximum(estimate - margin, draws.min(axis=-1))
            upper = np.minimum(estimate + margin, draws.max(axis=-1))
        else:
            _, lower, upper = Interval.of(estimate, draws, self.level).stacked()
        return Interval(estimate, np.minimum(lower, estimate), np.maximum(upper, estimate))


def _refits(
    problem: CensoredSample,
    method: str,
    bootstrap: Bootstrap,
    solution: TobitVAREstimates,
    draws: int,
    seed: int,
) -> Replications:
    """Coefficients, covariance and the standard errors of each, on samples from the fitted VAR."""
    (nobs, k, n), root = problem.shape, np.linalg.cholesky(solution.covariance)
    shocks = residuals(problem, solution, method)
    shocks -= shocks.mean(axis=0)
    first = np.column_stack([solution.latent, problem.y[:, 1:]])[: problem.lags]

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        out = tuple(np.full((rows, n, len(numbers)), np.nan) for rows in (k, n, k, n))
        for place in range(len(numbers)):
            if bootstrap == "residual":
                drawn, tolerance = shocks[rng.integers(nobs, size=nobs)], TOLERANCE
            else:
                drawn, tolerance = rng.standard_normal((nobs, n)) @ root.T, _ROUGHLY
            if method in OBSERVED_LAGS:
                latent = np.vstack([problem.y[: problem.lags], drawn])
                censored_lags(
                    latent, plain(problem.terms), plain(solution.coefficients), problem.threshold
                )
            else:
                latent = rebuilt(problem, solution.coefficients, first, drawn)
            fit = iterate(censor(problem, latent), method, tolerance)
            if fit and fit.converged and _positive(fit.covariance):
                parts = fit.coefficients, fit.covariance, fit.errors, fit.covariance_errors
                for array, part in zip(out, parts, strict=True):
                    array[..., place] = part
        return out

    return repeat(task, draws, chunk=25, seed=seed, what="draws")


def _positive(covariance: np.ndarray) -> bool:
    """A Tobit that fits its few uncensored rows exactly leaves a singular covariance."""
    scale = np.sqrt(np.diag(covariance))
    return bool(np.linalg.eigvalsh(covariance / scale / scale[:, None])[0] > 1e-10)


def _corrected(
    estimate: TobitVAREstimates,
    centre: np.ndarray,
    truth: TobitVAREstimates,
    a: np.ndarray,
    sigma: np.ndarray,
    noise: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The estimate less the bias of the refits of `truth`, plus `noise` times their scatter."""

    def shifts(misses: np.ndarray) -> np.ndarray:
        tamed = misses.clip(*percentiles(misses, 0.02, 0.98)[..., None])
        bias = tamed.mean(axis=-1, keepdims=True)
        return noise * (misses - bias) - bias

    factors = np.linalg.solve(np.linalg.cholesky(truth.covariance), np.linalg.cholesky(sigma.T))
    scales = np.einsum("dii->di", factors)[:, None]
    moves = np.tril(factors / scales, -1) + np.log(scales) * np.eye(len(sigma))
    # The constant is tamed at the regressors' means, or it would no longer go with the slopes.
    misses = a - truth.coefficients[..., None]
    misses[0] = np.tensordot(centre, misses, 1)
    steps = shifts(misses)
    steps[0] -= np.tensordot(centre[1:], steps[1:], 1)
    return (
        estimate.coefficients[..., None] + steps,
        _moved(np.linalg.cholesky(estimate.covariance), shifts(moves.T).T),
    )


def _moved(root: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """covariance[n, n, draw], always positive definite, from its Cholesky factor's moves.

    moves[draw, n, n] has the logarithms of the shocks' scales on its diagonal, and below it how
    much of each shock the later ones take up.
    """
    scales = np.exp(np.einsum("dii->di", moves))
    factors = root @ ((np.tril(moves, -1) + np.eye(len(root))) * scales[:, None])
    return (factors @ factors.mT).T
