"""CLAD on a sample x[T, k] and y[T]: its scaling, and descents from one start after another."""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import combine, dot
from erpt_widgets.kernels.quantiles import select

from .clad import descend

_JITTER = 1e-9  # of the outcome's spread: far above rounding error, and far below any real gap


@kernel
def _orthonormalise(x: np.ndarray) -> bool:
    """Make the rows of x[k, T] orthogonal, with a mean square of 1. False if they are collinear."""
    k, T = x.shape
    for i in range(k):
        before = dot(x[i], x[i])
        for j in range(2 * i):  # the second pass removes the first one's rounding
            along = dot(x[i], x[j % i]) / T
            for t in range(T):
                x[i, t] -= along * x[j % i, t]
        left = dot(x[i], x[i])
        if not left > 1e-27 * before:
            return False
        scale = np.sqrt(T / left)
        for t in range(T):
            x[i, t] *= scale
    return True


@kernel
def prepare(x: np.ndarray, y: np.ndarray, left: float, right: float, white: np.ndarray) -> float:
    """Fill white[k, T] with orthonormal regressors, and return the uncensored outcomes' spread.

    It is NaN if there are none, or the regressors are collinear.
    """
    (T, k), inside, count = x.shape, np.empty(len(y)), 0
    for t in range(T):
        for i in range(k):
            white[i, t] = x[t, i]
        inside[count] = y[t]
        count += (y[t] > left) & (y[t] < right)
    if not (count and _orthonormalise(white)):
        return np.nan
    select(inside, count, count // 2)
    median, own, whole = inside[count // 2], 0.0, 0.0
    for t in range(count):
        own += abs(inside[t] - median)
    for t in range(T):
        whole += abs(y[t] - median)
    return own / count if own else whole / T if whole else 1.0


@kernel
def search(
    x: np.ndarray,
    y: np.ndarray,
    left: float,
    right: float,
    first: np.ndarray,
    jitter: np.ndarray,
    shakes: np.ndarray,
    stretches: np.ndarray,
    fewest: int,
    bases: np.ndarray,
    objectives: np.ndarray,
) -> int:
    """Descend once for each row of `shakes`, and count the ends put in `bases` and `objectives`.

    Each start is the best index so far, from x · `first` on, shaken along the orthonormal
    regressors and stretched about the limit. The search ends early once it has the `fewest`
    vertices, and the best has come that often or is over half of them. jitter[T] is uniform noise.
    """
    T, k = x.shape
    white, kinks, index, v = np.empty((k, T)), np.empty((3, T)), np.zeros(T), np.empty(T)
    spread = prepare(x, y, left, right, white)
    if np.isnan(spread):
        return 0
    for t in range(T):
        kinks[0, t] = left / spread + _JITTER * jitter[t]
        kinks[1, t] = y[t] / spread + _JITTER * jitter[t]
        kinks[2, t] = right / spread + _JITTER * jitter[t]
        for i in range(k):
            index[t] += x[t, i] * first[i] / spread
    pivot = (left if left > -np.inf else right if right < np.inf else 0.0) / spread
    ends, best = 0, np.inf
    for start in range(len(shakes)):
        combine(shakes[start], white, k, v)
        for t in range(T):
            v[t] = pivot + (index[t] + v[t] - pivot) * stretches[start]
        if not descend(white, kinks, v, 0.5 / np.sqrt(T), bases[ends]):
            continue
        total, ties = 0.0, 0
        for t in range(T):
            total += abs(kinks[1, t] - min(max(v[t], kinks[0, t]), kinks[2, t]))
        for t in range(T * (total < best)):
            index[t] = v[t]
        objectives[ends], best, ends = total, min(best, total), ends + 1
        for end in range(ends):
            ties += objectives[end] <= best + 1e-9 * T
        if ends >= fewest and (2 * ties > ends or ties >= fewest):
            break
    return ends


@kernel
def search_each(
    x: np.ndarray,
    y: np.ndarray,
    left: float,
    right: float,
    first: np.ndarray,
    jitter: np.ndarray,
    shakes: np.ndarray,
    stretches: np.ndarray,
    bases: np.ndarray,
    objectives: np.ndarray,
) -> None:
    """`search` with all its starts, on the samples along each array's first axis."""
    for s in range(len(x)):
        search(
            x[s],
            y[s],
            left,
            right,
            first[s],
            jitter[s],
            shakes[s],
            stretches[s],
            shakes.shape[1],
            bases[s],
            objectives[s],
        )


@kernel
def objective(x: np.ndarray, y: np.ndarray, left: float, right: float, params: np.ndarray) -> float:
    """Powell's objective, given x[T, k]."""
    total = 0.0
    for t in range(len(y)):
        index = 0.0
        for i in range(len(params)):
            index += x[t, i] * params[i]
        total += abs(y[t] - min(max(index, left), right))
    return total
