"""Impulse responses over many draws at once."""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.lanes import LANES, add_products


@kernel
def propagate(a: np.ndarray, impact: np.ndarray, out: np.ndarray) -> None:
    """Fill out[h] = Σₗ Aₗ out[h − l], from out[0] = impact.

    a[lag, n, n, draw], impact[n, shock, draw] and out[horizon, n, shock, draw].
    """
    p, n, _, draws = a.shape
    width = p * n
    # With the oldest lag first, an equation's slopes meet one unbroken run of the path.
    slopes, path = np.zeros((n * width, LANES)), np.empty((width + len(out) * n, LANES))
    for start in range(0, draws, LANES):
        first, used = np.uint64(start), np.uint64(min(LANES, draws - start))
        for lag in range(p):
            for i in range(n):
                for j in range(n):
                    for d in range(used):
                        slopes[i * width + (p - 1 - lag) * n + j, d] = a[lag, i, j, first + d]
        for s in range(out.shape[2]):
            path.fill(0.0)
            for i in range(n):
                for d in range(used):
                    path[width + i, d] = impact[i, s, first + d]
            for h in range(len(out)):
                for i in range(n):
                    row = width + h * n + i
                    add_products(path, row, 1.0, slopes, i * width, 1, path, h * n, 1, width)
                    for d in range(used):
                        out[h, i, s, first + d] = path[row, d]


@kernel
def factor(covariance: np.ndarray, root: np.ndarray) -> None:
    """Fill root[n, n, draw], given zeros, with each covariance's lower Cholesky factor."""
    n, _, draws = covariance.shape
    for i in range(n):
        for j in range(i + 1):
            for d in range(draws):
                root[i, j, d] = covariance[i, j, d]
            for k in range(j):
                for d in range(draws):
                    root[i, j, d] -= root[i, k, d] * root[j, k, d]
            for d in range(draws):
                root[i, j, d] = root[i, j, d] / root[j, j, d] if j < i else np.sqrt(root[i, i, d])
