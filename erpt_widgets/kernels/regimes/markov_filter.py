"""Hamilton's filter and Kim's smoother for a Markov-switching VAR.

z[d, T] holds the k regressors and then the n outcomes. There are M regimes. When the mean switches,
the density depends on the last p regimes too, so the filter runs over S = M^(p + 1) states: digit l
of a state in base M is the regime l periods ago. Otherwise a state is a regime.
"""

import math
from typing import NamedTuple

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import assign, cholesky, combine, dot

_LOG_TWO = math.log(2)
_LEAST_LOG = -690.0  # near the least that a float can hold
_TAYLOR = tuple(1 / math.factorial(power) for power in range(12, -1, -1))


class Layout(NamedTuple):
    """What switches. The first `switching` regressors do; the lags begin at `first_lag`."""

    switching: int
    first_lag: int
    lags: int
    means: int  # 0 in the intercept form; 1 for a common mean; M if it switches
    covariance: bool
    independent: bool
    free_start: bool


class Parameters(NamedTuple):
    coefficients: np.ndarray  # [M, n, k]
    covariance: np.ndarray  # [M, n, n]
    mean: np.ndarray  # [M, n], zero in the intercept form
    transition: np.ndarray  # [from, to]
    initial: np.ndarray  # [M], of the earliest regime in the first state


class Probabilities(NamedTuple):
    predicted: np.ndarray  # [S, T]
    filtered: np.ndarray
    smoothed: np.ndarray
    moves: np.ndarray  # [from, to], expected counts
    first: np.ndarray  # [M], the smoothed `initial`


@kernel
def whitening(theta: Parameters, w: np.ndarray) -> bool:
    """Fill w[M, n, d] = L⁻¹[−B, I], which turns z into standardised residuals."""
    M, n, k = theta.coefficients.shape
    root = np.empty((n, n))
    for m in range(M):
        assign(root, theta.covariance[m])
        if not cholesky(root):
            return False
        for i in range(n):
            for c in range(k + n):
                total = -theta.coefficients[m, i, c] if c < k else 1.0 * (c - k == i)
                for j in range(i):
                    total -= root[i, j] * w[m, j, c]
                w[m, i, c] = total / root[i, i]
    return True


@kernel
def offsets(theta: Parameters, layout: Layout, S: int) -> np.ndarray:
    """[S, d]: the means that each state takes off the lags and the outcomes (equation 53)."""
    M, n, k = theta.coefficients.shape
    out = np.zeros((S, k + n))
    for state in range(S if layout.means else 0):
        digits = state
        for lag in range(layout.lags + 1):
            start = layout.first_lag + (lag - 1) * n if lag else k
            for i in range(n):
                out[state, start + i] = theta.mean[digits % M, i]
            digits //= M
    return out


@kernel
def _log_densities(z: np.ndarray, theta: Parameters, layout: Layout, out: np.ndarray) -> bool:
    M, n, k = theta.coefficients.shape
    S, T = out.shape
    w, u = np.empty((M, n, k + n)), np.empty(T)
    if not whitening(theta, w):
        return False
    means = offsets(theta, layout, S)
    for m in range(M):
        for i in range(n):
            combine(w[m, i], z, k + i + 1, u)
            constant = np.log(w[m, i, k + i]) - 0.5 * np.log(2 * np.pi)
            for state in range(m, S, M):
                shift, row = 0.0, out[state]
                for c in range(k + n):
                    shift += w[m, i, c] * means[state, c]
                for t in range(T):
                    row[t] = (row[t] if i else 0.0) + constant - 0.5 * (u[t] - shift) ** 2
    return True


@kernel
def _exponentiate(values: np.ndarray) -> float:
    """Turn log densities[S, T] into densities over each period's largest, whose logs it sums.

    So one outlier cannot make them all zero. The library's exp would not vectorise: this one is
    2ᵏ times a Taylor series in what is left, with the power of two set in the exponent's bits.
    """
    S, T = values.shape
    largest, total = np.full(T, -np.inf), 0.0
    for state in range(S):
        for t in range(T):
            largest[t] = values[state, t] if values[state, t] > largest[t] else largest[t]
    for state in range(S):
        row = values[state]
        for t in range(T):
            x = row[t] - largest[t]
            x = _LEAST_LOG if x < _LEAST_LOG else x
            k = np.floor(x * (1 / _LOG_TWO) + 0.5)
            left, series = x - k * _LOG_TWO, 0.0
            for term in _TAYLOR:
                series = series * left + term
            bits = np.float64(k + (2.0**52 + 1023)).view(np.int64) << 52
            row[t] = series * np.int64(bits).view(np.float64)
    for t in range(T):
        total += largest[t]
    return total


@kernel
def _smooth_regimes(P: np.ndarray, out: Probabilities, totals: np.ndarray) -> None:
    """Filter and smooth, when a state is a regime. `filtered` holds the densities at first."""
    predicted, filtered, smoothed, moves, _ = out
    M, T = filtered.shape
    for t in range(T):
        total = 0.0
        for m in range(M):
            filtered[m, t] *= predicted[m, t]
            total += filtered[m, t]
        totals[t], scale = total, 1 / total
        for m in range(M * (t + 1 < T)):
            chance = 0.0
            for i in range(M):
                chance += filtered[i, t] * P[i, m]
            predicted[m, t + 1] = chance * scale
    ratios = np.empty((M, T))
    for m in range(M):
        for t in range(T):
            smoothed[m, t] = filtered[m, t] = filtered[m, t] / totals[t]
            ratios[m, t] = 1 / predicted[m, t]
    for t in range(T - 1, 0, -1):
        for m in range(M):
            ratios[m, t] *= smoothed[m, t]
        for i in range(M):
            total = 0.0
            for m in range(M):
                total += P[i, m] * ratios[m, t]
            smoothed[i, t - 1] *= total
    for i in range(M):
        for m in range(M):
            moves[i, m] = P[i, m] * dot(filtered[i, :-1], ratios[m, 1:])


@kernel
def _smooth_histories(P: np.ndarray, out: Probabilities, totals: np.ndarray) -> None:
    """The same when a state is a history of regimes, whose oldest is forgotten at each step."""
    predicted, filtered, smoothed, moves, _ = out
    (S, T), M = filtered.shape, len(P)
    R = S // M
    steps, recent = np.empty((R, M)), np.zeros((T, R))  # recent[t]: the history less its oldest
    for j in range(R):
        for m in range(M):
            steps[j, m] = P[j % M, m]
    for t in range(T):
        total = 0.0
        for oldest in range(M):
            for j in range(R):
                place = np.uint64(oldest * R + j)
                filtered[place, t] = joint = filtered[place, t] * predicted[place, t]
                recent[t, j] += joint
                total += joint
        totals[t], scale = total, 1 / total
        for m in range(M * (t + 1 < T)):
            for j in range(R):
                predicted[np.uint64(j * M + m), t + 1] = recent[t, j] * scale * steps[j, m]
    for t in range(T):
        for j in range(R):
            recent[t, j] = totals[t] / (recent[t, j] + 1e-305)
    for state in range(S):
        for t in range(T):
            smoothed[state, t] = filtered[state, t] = filtered[state, t] / totals[t]
    for t in range(T - 1, 0, -1):
        now, before = np.uint64(t), np.uint64(t - 1)
        for j in range(R):
            total = 0.0
            for m in range(M):
                total += smoothed[np.uint64(j * M + m), now]
            total *= recent[before, j]
            for oldest in range(M):
                smoothed[np.uint64(oldest * R + j), before] *= total
    for i in range(M):
        for m in range(M):
            total = 0.0
            for state in range(i * M + m, S, M * M):
                for t in range(1, T):
                    total += smoothed[state, np.uint64(t)]
            moves[i, m] = total


@kernel
def expect(z: np.ndarray, theta: Parameters, layout: Layout, out: Probabilities) -> float:
    """Fill `out` and return the log-likelihood, or NaN if a covariance is singular."""
    predicted, filtered, smoothed, moves, first = out
    P, M = theta.transition, len(theta.transition)
    S, T = filtered.shape
    if not _log_densities(z, theta, layout, filtered):
        return np.nan
    llf, totals = _exponentiate(filtered), np.empty(T)
    for state in range(S):
        digits, span, chance = state, S, 1.0
        while span > M:
            chance *= P[digits // M % M, digits % M]
            digits, span = digits // M, span // M
        predicted[state, 0] = chance * theta.initial[digits]
    if S == M:
        _smooth_regimes(P, out, totals)
    else:
        _smooth_histories(P, out, totals)
    product = 1.0  # logarithms are slow, so one serves as many periods as it safely can
    for t in range(T):
        if product < 1e-100 or totals[t] < 1e-200:
            llf, product = llf + np.log(product), 1.0
        product *= totals[t]
    for m in range(M):
        first[m] = 0.0
    for state in range(S):  # the first state holds earlier moves too
        digits, span = state, S
        while span > M:
            moves[digits // M % M, digits % M] += smoothed[state, 0]
            digits, span = digits // M, span // M
        first[digits] += smoothed[state, 0]
    return llf + np.log(product)
