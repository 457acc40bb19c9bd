"""Simulating and re-estimating a VAR.

Series are stored as y[variable, time], so that sums over time vectorise. There are n variables,
p lags and T observations after the p initial ones.
"""

import numpy as np

from .jit import kernel
from .linalg import cholesky, dot


@kernel
def recurse(a: np.ndarray, y: np.ndarray) -> None:
    """Add Σₗ Aₗ y[t − l] to y[t] in place, where y holds p initial values and then the inputs.

    a[lag, n, n] and y[n, p + T, path]. Each step waits for the last, so only paths vectorise.
    """
    p, n, _ = a.shape
    for t in range(p, y.shape[1]):
        for i in range(n):
            for lag in range(p):
                for j in range(n):
                    weight = a[lag, i, j]
                    for path in range(y.shape[2]):
                        y[i, t, path] += weight * y[j, t - 1 - lag, path]


@kernel
def _cross_products(y: np.ndarray, basis: np.ndarray, s: np.ndarray) -> None:
    """Fill the lower triangle of s = Z'Z, for Z = [basis, y(−p), ..., y(−1), y].

    Shifting two series by the same lag changes their product only at its ends, so all but the
    first block column cost one step an entry.
    """
    n = y.shape[0]
    m, T = basis.shape
    p = y.shape[1] - T
    for row in range(m):
        for k in range(row + 1):
            s[row, k] = 1.0 if k == row else 0.0
    for a in range(p + 1):
        for i in range(n):
            row = m + a * n + i
            for k in range(m):
                s[row, k] = dot(y[i, a : a + T], basis[k])
            for j in range(n if a else i + 1):
                s[row, m + j] = dot(y[i, a : a + T], y[j, 0:T])
    for a in range(1, p + 1):
        for i in range(n):
            row = m + a * n + i
            for b in range(1, a + 1):
                for j in range(n if b < a else i + 1):
                    column = m + b * n + j
                    gained = y[i, a + T - 1] * y[j, b + T - 1]
                    s[row, column] = s[row - n, column - n] + gained - y[i, a - 1] * y[j, b - 1]


@kernel
def bootstrap(
    lag_matrices: np.ndarray,
    inputs: np.ndarray,
    residuals: np.ndarray,
    picks: np.ndarray,
    centre: np.ndarray,
    basis: np.ndarray,
    lag_draws: np.ndarray,
    square_draws: np.ndarray,
) -> None:
    """Rebuild the sample from resampled residuals and re-estimate it, once a column of `picks`.

    inputs[n, p + T] holds the initial values and then the deterministic part; basis[m, T] spans
    the deterministic regressors orthonormally; centre[n] is taken off each series before sums of
    squares are formed. Fills lag_draws[p, n, n, draw] and the residuals' U'U,
    square_draws[n, n, draw]. A singular draw is left as it was.
    """
    p, n, _ = lag_matrices.shape
    m, T = basis.shape
    k = m + p * n
    s = np.empty((k + n, k + n))
    y = np.empty((n, p + T))
    draws = picks.shape[1]
    paths = np.empty((n, p + T, draws))
    for i in range(n):
        for t in range(p + T):
            for draw in range(draws):
                shock = residuals[i, picks[t - p, draw]] if t >= p else 0.0
                paths[i, t, draw] = inputs[i, t] + shock
    recurse(lag_matrices, paths)
    for draw in range(draws):
        for i in range(n):
            for t in range(p + T):
                y[i, t] = paths[i, t, draw] - centre[i]
        _cross_products(y, basis, s)
        if not cholesky(s):
            continue
        # With Z'Z = LL', the last n rows of L hold the fit and a factor of U'U.
        for lag in range(p):
            for j in range(n - 1, -1, -1):
                c = k - (lag + 1) * n + j
                for i in range(n):
                    slope = s[k + i, c] / s[c, c]
                    lag_draws[lag, i, j, draw] = slope
                    for earlier in range(c):
                        s[k + i, earlier] -= slope * s[c, earlier]
        for i in range(n):
            for j in range(i + 1):
                square = dot(s[k + i, k : k + j + 1], s[k + j, k : k + j + 1])
                square_draws[i, j, draw] = square
                square_draws[j, i, draw] = square
