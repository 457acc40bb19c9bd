"""Maximum likelihood for the latent VAR, by Monte Carlo EM with a Gibbs step.

Each step is lengthened by Louis' (1982) observed information, which also gives the standard errors.
That information is the complete data's, less the variance of their score. Spells of censoring that
share no row are independent, so the variance is summed by spell, which removes most of its noise.
"""

from dataclasses import dataclass, replace

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.kernels.censored.tobit_var import gibbs
from erpt_widgets.kernels.jit import plain

from .iterated import CensoredSample, TobitVAREstimates

_BATCH = 100
_MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class _Chain:
    problem: CensoredSample
    y: np.ndarray
    prior: np.ndarray
    spell: np.ndarray
    rng: np.random.Generator

    def run(self, a: np.ndarray, sigma: np.ndarray, sweeps: int) -> tuple[np.ndarray, ...]:
        """Expected cross-products, the score's variance, and the latent mean."""
        problem, (_, k, n) = self.problem, self.problem.shape
        p, size, spells = problem.lags, k * n + n * (n + 1) // 2, self.spell.max() + 1
        data = plain(problem.terms), np.flatnonzero(problem.censored), problem.threshold
        fixed = self.y, *data, plain(a), plain(np.linalg.inv(np.linalg.cholesky(sigma)))
        batches, start = -(-sweeps // _BATCH), self.y[:, 0].copy()
        first, second = np.zeros((spells, size)), np.zeros((size, size))
        level, moments = np.zeros(len(start)), np.zeros((p + 1, p + 1))
        shifts = [slice(p - lag, len(start) - lag) for lag in (*range(1, p + 1), 0)]

        for _ in range(batches):
            latent, scores = np.empty((_BATCH, len(start))), np.zeros((_BATCH, spells, size))
            gibbs(*fixed, self.prior, self.spell, self.rng, latent, scores)
            latent -= start
            level += latent.sum(axis=0)
            moments += [
                [np.einsum("ij,ij", latent[:, i], latent[:, j]) for i in shifts] for j in shifts
            ]
            first += scores.sum(axis=0)
            flat = scores.reshape(-1, size)
            second += flat.T @ flat
        count = batches * _BATCH
        level /= count
        columns, lagged = problem.columns(start + level), np.array([level[i] for i in shifts])
        products, own = columns.T @ columns, np.arange(k - p * n, k + 1, n)
        products[np.ix_(own, own)] += moments / count - lagged @ lagged.T
        return products, (second - first.T @ first / count) / count, start + level


def maximise(
    problem: CensoredSample, start: TobitVAREstimates, sweeps: int, rng: np.random.Generator
) -> TobitVAREstimates:
    """From `start`, take short steps until they are noise, and then one with `sweeps` sweeps."""
    (nobs, k, n), hidden = problem.shape, problem.censored
    touched = np.convolve(hidden, np.ones(problem.lags + 1))[: len(hidden)] > 0
    # A new spell starts at a row none of whose lags is censored.
    linked = np.convolve(hidden, np.append(0, np.ones(problem.lags)))[: len(hidden)] > 0
    spell = np.where(touched, np.cumsum(touched & ~linked) - 1, -1)
    spell[: problem.lags] = -1
    size, lower = k * n + n * (n + 1) // 2, np.tril_indices(n)
    options.within_limit(sweeps=_BATCH, spells=int(spell.max()) + 1, parameters=size)
    options.within_limit(sweeps=_BATCH, rows=len(hidden))
    # Shifting the data to mean zero spares the cross-products' digits.
    level = problem.y.mean(axis=0)
    drift = np.append(0, problem.terms[problem.lags :, 1:].mean(axis=0))
    centred = CensoredSample(
        problem.y - level, problem.terms - drift, problem.lags, problem.threshold - level[0]
    )
    uncentre = np.eye(k)
    uncentre[0] -= np.concatenate([drift, *[level] * problem.lags])
    y = np.column_stack([start.latent - level[0], centred.y[:, 1:]])
    prior = np.array([y[:, 0].mean(), 1 / (y[:, 0].var() + start.covariance[0, 0])])
    chain = _Chain(centred, plain(y), prior, spell, rng)

    shift = np.outer(np.eye(k)[0], level)
    a, sigma = np.linalg.solve(uncentre, start.coefficients - shift), start.covariance
    chain.run(a, sigma, _BATCH)
    history, settled, last_steps = list(start.history), 0, [max(sweeps // 5, _BATCH), sweeps]
    for number in range(_MOST_STEPS + 2):
        finishing = settled >= 2 or number >= _MOST_STEPS
        products, missing, latent = chain.run(a, sigma, last_steps.pop(0) if finishing else _BATCH)
        target = np.linalg.solve(products[:k, :k], products[:k, k:])
        spread = (products[k:, k:] - products[k:, :k] @ target) / nobs
        root = np.linalg.cholesky(_complete_information(products[:k, :k], sigma, nobs))
        inverse = np.linalg.inv(root)
        shares, directions = np.linalg.eigh(inverse @ missing @ inverse.T)  # of information lost
        em = (
            directions.T
            @ root.T
            @ np.concatenate([(target - a).T.ravel(), (spread - sigma)[lower]])
        )
        kept = 1 - shares.clip(0, 0.98 if finishing else 0.9)
        step = inverse.T @ directions @ (em / kept)
        while not np.linalg.eigvalsh(sigma / 2 + (more := _symmetric(step[k * n :], n)))[0] > 0:
            step /= 2
        a, sigma = a + step[: k * n].reshape(n, k).T, sigma + more
        history.append((uncentre @ a + shift, latent + level[0]))
        if not last_steps:
            break
        if (
            not finishing
        ):  # the squared step in standard errors, against what the draws' noise makes
            noise = (shares.clip(0) / kept).sum() * 10 / _BATCH
            settled = settled + 1 if (em**2 / kept).sum() < 0.5 + noise else 0

    correction = nobs / (nobs - k)
    half = inverse.T @ directions / np.sqrt((1 - shares).clip(1e-3))
    half[: k * n] = np.kron(np.eye(n), uncentre) @ half[: k * n]
    half[k * n :] *= correction
    errors = np.sqrt(correction) * np.linalg.norm(half, axis=1)
    return replace(
        start,
        coefficients=history[-1][0],
        covariance=sigma * correction,
        errors=errors[: k * n].reshape(n, k).T,
        covariance_errors=_symmetric(errors[k * n :], n),
        latent=history[-1][1],
        history=tuple(history),
        converged=bool(settled >= 2 and shares[-1] < 0.999),
        parameter_covariance=correction * half @ half.T,
        covariance_parts=(),
    )


def _symmetric(lower: np.ndarray, n: int) -> np.ndarray:
    out, (rows, columns) = np.empty((n, n)), np.tril_indices(n)
    out[rows, columns] = out[columns, rows] = lower
    return out


def _complete_information(products: np.ndarray, sigma: np.ndarray, nobs: int) -> np.ndarray:
    """For the coefficients by equation, and then the covariance's lower triangle."""
    precision, (i, j) = np.linalg.inv(sigma), np.tril_indices(len(sigma))
    first, weight = np.kron(precision, products), np.where(i == j, 0.5, 1)
    pairs = (
        precision[np.ix_(i, i)] * precision[np.ix_(j, j)]
        + precision[np.ix_(i, j)] * precision[np.ix_(j, i)]
    )
    between = np.zeros((len(first), len(i)))
    return np.block([[first, between], [between.T, nobs * np.outer(weight, weight) * pairs]])
