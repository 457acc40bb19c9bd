"""Simulating a VAR whose regime changes."""

import numpy as np

from erpt_widgets.kernels.jit import kernel


@kernel
def simulate(
    a: np.ndarray,
    drift: np.ndarray,
    impact: np.ndarray,
    thresholds: np.ndarray,
    rule: tuple[int, int, bool],
    starts: np.ndarray,
    shocks: np.ndarray,
    regimes: np.ndarray,
    y: np.ndarray,
) -> None:
    """Continue each y[path, history + H, n] by y[t] = drift + Σₗ Aₗ y[t − l] + impact ε[t].

    a[regime, lag, n, n], impact[regime, n, n] and shocks[path, H, n]. A path begins at row
    starts[path] of drift[regime, T, n], and keeps its last row from there on.

    `rule` is (variable, delay, absolute). With a variable of −1, regimes[path, H] are given.
    Otherwise they are filled in: the number of thresholds below that variable, `delay` back.
    """
    variable, delay, absolute = rule
    _, p, n, _ = a.shape
    paths, H, _ = shocks.shape
    history = y.shape[1] - H
    for path in range(paths):
        for h in range(H):
            t = history + h
            if variable >= 0:
                level = y[path, t - delay, variable]
                level = abs(level) if absolute else level
                regimes[path, h] = 0
                for threshold in thresholds:
                    regimes[path, h] += level > threshold
            m, row = regimes[path, h], min(starts[path] + h, drift.shape[1] - 1)
            for i in range(n):
                total = drift[m, row, i]
                for j in range(n):
                    total += impact[m, i, j] * shocks[path, h, j]
                for lag in range(p):
                    before = np.uint64(t - 1 - lag)
                    for j in range(n):
                        total += a[m, lag, i, j] * y[path, before, j]
                y[path, t, i] = total
