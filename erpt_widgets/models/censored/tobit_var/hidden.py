"""Draws of the censored values given the data: the latent series' band, and a normality check."""

from statistics import NormalDist

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import Message, quoted, remedy, warn
from erpt_widgets.kernels.censored.tobit_var import gibbs
from erpt_widgets.kernels.jit import plain

from .draws import likelihood_draws
from .estimation import OBSERVED_LAGS, regressors, residuals
from .iterated import CensoredSample, TobitVAREstimates

_MODELS, _BURN_IN, _KEPT = 100, 5, 10
_FALSE_ALARMS = 0.05  # at most, over all of the check's statistics
_MEMORY = 5  # the lags over which the sizes of shocks are compared


def latent_draws(problem: CensoredSample, solution: TobitVAREstimates, seed: int) -> np.ndarray:
    """[period, draw], over draws of the estimates as well as of the shocks."""
    options.within_limit(draws=_MODELS * _KEPT, rows=len(problem.y))
    rng, y = np.random.default_rng([seed, 1]), _filled(problem, solution)
    a, sigma = likelihood_draws(problem, solution, _MODELS, rng)
    parts = [_sweeps(problem, solution, y, a[..., k], sigma[..., k], rng) for k in range(_MODELS)]
    return np.vstack(parts).T


def normality_warnings(
    problem: CensoredSample, solution: TobitVAREstimates, method: str, names: list[str]
) -> tuple[str, ...]:
    """Warn if the shocks are fat-tailed, skewed, or come in calm and wild spells.

    Expected values in place of the censored ones would leave residuals that are not normal even
    when the shocks are. Draws of them leave normal ones.
    """
    z = _completed_residuals(problem, solution, method)
    (_, n, nobs), z = z.shape, z - z.mean(axis=-1, keepdims=True)
    z /= z.std(axis=-1, keepdims=True)
    squares, sizes = z * z, np.abs(z) - np.abs(z).mean(axis=-1, keepdims=True)
    products = sum(
        (sizes[..., lag:] * sizes[..., :-lag]).sum(axis=-1) for lag in range(1, _MEMORY + 1)
    )
    kurtosis = (squares * squares).mean(axis=(0, 2))
    skewness = (squares * z).mean(axis=(0, 2))
    memory = (products / (sizes * sizes).sum(axis=-1)).mean(axis=0) / _MEMORY
    critical = NormalDist().inv_cdf(1 - _FALSE_ALARMS / (4 * n))
    # The sample kurtosis is itself skewed, which Cornish and Fisher's term allows for. The floors
    # spare a long sample whose departure is too slight to matter.
    excess = (critical + (critical**2 - 1) * np.sqrt(6 / nobs)) * np.sqrt(24 / nobs)
    slight = np.where(np.arange(n), 0.5, 0.25)  # least squares minds skewness less than a Tobit
    faults = {
        "fat tails": kurtosis - 3 > max(excess, 0.5),
        "skewness": np.abs(skewness) > np.maximum(critical * np.sqrt(6 / nobs), slight),
        "calm and wild spells": memory > max(critical / np.sqrt(_MEMORY * nobs), 0.05),
    }
    found = [
        f"{fault} in {quoted(np.array(names)[flags].tolist())}"
        for fault, flags in faults.items()
        if flags.any()
    ]
    if not found:
        return ()
    positive = (faults["skewness"] & (problem.y.min(axis=0) >= 0)).any()  # a change has no root
    advice = "Take the root or logarithm of a skewed variable, or fit" if positive else "Fit"
    message = (
        "The shocks are not normal with a steady variance, as a Tobit-VAR needs"
        + Message(": there", ". There")
        + " are signs "
        f"of {'; '.join(found)}. Estimates may be biased, and bands too narrow."
    ) + remedy(
        f"{advice} calm and wild years apart. If this warning stays, read the results as rough.",
        "read the results as rough",
    )
    return (warn(message),)


def _completed_residuals(
    problem: CensoredSample, solution: TobitVAREstimates, method: str
) -> np.ndarray:
    """[draw, variable, period]."""
    (nobs, k, n), p, a = problem.shape, problem.lags, solution.coefficients
    y, model = _filled(problem, solution), problem
    if method in OBSERVED_LAGS:  # whose lags are known, as the other regressors are
        x = regressors(problem, solution, method)
        y, model = y[p:], CensoredSample(problem.y[p:], x, 0, problem.threshold)
    latent = _sweeps(model, solution, y, a, solution.covariance, np.random.default_rng(0))
    moves = latent - solution.latent[p - model.lags :]
    out = np.tile(residuals(problem, solution, method).T, (_KEPT, 1, 1))
    out[:, 0] += moves[:, -nobs:]
    for lag in range(1, model.lags + 1):
        out -= moves[:, None, p - lag : -lag] * a[k - (p - lag + 1) * n, :, None]
    return out


def _filled(problem: CensoredSample, solution: TobitVAREstimates) -> np.ndarray:
    latent = np.where(problem.censored, solution.latent, problem.y[:, 0])
    return plain(np.column_stack([latent, problem.y[:, 1:]]))


def _sweeps(
    problem: CensoredSample,
    solution: TobitVAREstimates,
    y: np.ndarray,
    a: np.ndarray,
    sigma: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """[draw, period], by Gibbs sweeps from y, which is left at the last of them."""
    latent, start = np.empty((_BURN_IN + _KEPT, len(y))), solution.latent
    prior = np.array([start.mean(), 1 / (start.var() + solution.covariance[0, 0])])
    data = plain(problem.terms), np.flatnonzero(problem.censored), problem.threshold
    model = plain(a), plain(np.linalg.inv(np.linalg.cholesky(sigma)))
    gibbs(y, *data, *model, prior, np.full(len(y), -1), rng, latent, np.empty((0, 0, 0)))
    return latent[_BURN_IN:]
