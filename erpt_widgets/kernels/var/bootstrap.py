"""Rebuilding and re-estimating a VAR, with one bootstrap sample in each lane.

There are n variables, p lags and T observations after the p initial ones. Row t n + i of y is
variable i in period t. Z = [basis, y(−p), ..., y(−1), y] has d columns, and row r d + c of s is
the entry (r, c) of Z′Z, and later of its Cholesky factor.
"""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.lanes import LANES, add_products
from erpt_widgets.kernels.linalg import SINGULAR

_PERIODS = 24  # whose products are summed at a time, so that they stay in the processor's cache


@kernel
def _cross_products(y: np.ndarray, basis: np.ndarray, n: int, p: int, s: np.ndarray) -> None:
    """Fill the lower triangle of s, given the orthonormal basis[m T].

    Shifting two series by the same lag changes their product only at its ends, so all but the
    first block column cost one step an entry.
    """
    T = len(y) // n - p
    m = len(basis) // T
    d = m + (p + 1) * n
    s.fill(0.0)
    for k in range(m):
        for lane in range(LANES):
            s[k * d + k, lane] = 1.0
    for t in range(0, T, _PERIODS):
        count = min(_PERIODS, T - t)
        for r in range(d - m):
            for k in range(m):
                add_products(s, (m + r) * d + k, 1.0, y, t * n + r, n, basis, k * T + t, 1, count)
            for c in range(min(r + 1, n)):
                add_products(s, (m + r) * d + m + c, 1.0, y, t * n + r, n, y, t * n + c, n, count)
    for r in range(n, d - m):
        for c in range(n, r + 1):
            entry = (m + r) * d + m + c
            for lane in range(LANES):
                s[entry, lane] = s[entry - n * d - n, lane]
            add_products(s, entry, 1.0, y, (T - 1) * n + r, 1, y, (T - 1) * n + c, 1, 1)
            add_products(s, entry, -1.0, y, r - n, 1, y, c - n, 1, 1)


@kernel
def _solve(s: np.ndarray, m: int, k: int, d: int) -> None:
    """Factor s. Its last rows then get the slopes on columns m to k, beside a factor of U′U.

    A singular lane becomes NaN.
    """
    inverse = np.empty((d, LANES))
    for r in range(d):
        for lane in range(LANES):
            inverse[r, lane] = SINGULAR * s[r * d + r, lane]
        for c in range(r + 1):
            entry = r * d + c
            add_products(s, entry, -1.0, s, r * d, 1, s, c * d, 1, c)
            if c == r:
                for lane in range(LANES):
                    pivot = s[entry, lane]
                    inverse[r, lane] = 1 / np.sqrt(pivot) if pivot > inverse[r, lane] else np.nan
            for lane in range(LANES):
                s[entry, lane] *= inverse[c, lane]
    for r in range(k, d):
        for c in range(k - 1, m - 1, -1):
            entry = r * d + c
            add_products(s, entry, -1.0, s, entry + 1, 1, s, (c + 1) * d + c, d, k - 1 - c)
            for lane in range(LANES):
                s[entry, lane] *= inverse[c, lane]


@kernel
def bootstrap(
    lag_matrices: np.ndarray,
    inputs: np.ndarray,
    residuals: np.ndarray,
    blocks: np.ndarray,
    length: int,
    terms: np.ndarray,
    lag_draws: np.ndarray,
    square_draws: np.ndarray,
) -> None:
    """Fill lag_draws[p, n, n, draw], and the residuals' U′U in square_draws[n, n, draw].

    inputs[p + T, n] holds the initial values and then the deterministic part. To it are added runs
    of `length` residuals[T, n], which start at blocks[draw]. terms[m, T] spans the deterministic
    regressors orthonormally.
    """
    (p, n, _), (m, T), draws = lag_matrices.shape, terms.shape, len(blocks)
    width = p * n
    k = m + width
    d = k + n
    slopes, basis = np.empty((n * width, LANES)), np.empty((m * T, LANES))
    y, s, square = np.empty(((p + T) * n, LANES)), np.empty((d * d, LANES)), np.empty((1, LANES))
    for lane in range(LANES):
        for row in range(n * width):  # the oldest lag first, as in y
            slopes[row, lane] = lag_matrices[p - 1 - row % width // n, row // width, row % n]
        for row in range(width):
            y[row, lane] = inputs[row // n, row % n]
    for c in range(m):
        for t in range(T):
            for lane in range(LANES):
                basis[c * T + t, lane] = terms[c, t]
    for start in range(0, draws, LANES):
        for t in range(T):
            block, later = divmod(t, length)
            first = np.uint64((p + t) * n)
            for lane in range(LANES):
                pick = np.uint64(blocks[min(start + lane, draws - 1), block] + later)
                for i in range(np.uint64(n)):
                    y[first + i, lane] = inputs[p + t, i] + residuals[pick, i]
            for i in range(n):
                add_products(y, (p + t) * n + i, 1.0, slopes, i * width, 1, y, t * n, 1, width)
        _cross_products(y, basis, n, p, s)
        _solve(s, m, k, d)
        used = min(LANES, draws - start)
        for i in range(n):
            row = (k + i) * d
            for lag in range(p):
                for j in range(n):
                    for lane in range(used):
                        lag_draws[lag, i, j, start + lane] = s[row + k - (lag + 1) * n + j, lane]
            for j in range(i + 1):
                square.fill(0.0)
                add_products(square, 0, 1.0, s, row + k, 1, s, (k + j) * d + k, 1, j + 1)
                for lane in range(used):
                    square_draws[i, j, start + lane] = square[0, lane]
                    square_draws[j, i, start + lane] = square[0, lane]
