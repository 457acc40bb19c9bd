"""Simulating a VAR."""

import numpy as np

from erpt_widgets.kernels.jit import kernel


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
