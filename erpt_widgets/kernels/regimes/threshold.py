"""Exhaustive search for thresholds.

z[T, d] holds the regressors and then the n outcomes, sorted by the threshold variable. A regime is
then a run of rows, and one pass of Givens rotations fits every run that starts at the same row.
A cut c puts the first c rows below the threshold.
"""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import cholesky

SSR, LOGDET, LIKELIHOOD = 0, 1, 2
_SINGULAR = 1e-20  # of a squared pivot, beside its column's sum of squares


@kernel
def _add_row(r: np.ndarray, z: np.ndarray, t: int) -> None:
    """Rotate row t into R = r[:d]. r[d] keeps each column's sum of squares; r[d + 1] is work."""
    d = z.shape[1]
    for j in range(d):
        r[d + 1, j] = z[t, j]
        r[d, j] += z[t, j] * z[t, j]
    for j in range(d):
        a, b = r[j, j], r[d + 1, j]
        if b != 0:
            r[j, j] = length = np.sqrt(a * a + b * b)
            cosine, sine = a / length, b / length
            for k in range(np.uint64(j + 1), np.uint64(d)):
                above, below = r[j, k], r[d + 1, k]
                r[j, k], r[d + 1, k] = cosine * above + sine * below, cosine * below - sine * above


@kernel
def _regime_cost(r: np.ndarray, rows: int, criterion: int, squares: np.ndarray) -> float:
    """The part of the criterion that adds over regimes. LOGDET's part is U'U, put in `squares`."""
    d, n = r.shape[1], squares.shape[0]
    k, cost = d - n, 0.0
    for j in range(d if criterion == LIKELIHOOD else k):
        if not r[j, j] ** 2 > _SINGULAR * r[d, j]:
            return np.inf
    for i in range(n):
        if criterion == LIKELIHOOD:
            cost += rows * np.log(r[k + i, k + i] ** 2 / rows)
            continue
        for j in range(i + 1):
            total = 0.0
            for m in range(j + 1):
                total += r[k + m, k + i] * r[k + m, k + j]
            squares[i, j] = total
        if criterion == SSR:
            cost += squares[i, i]
    return cost


@kernel
def _pooled_cost(squares: np.ndarray, T: int) -> float:
    if not cholesky(squares):
        return np.inf
    cost = 0.0
    for i in range(len(squares)):
        cost += T * np.log(squares[i, i] ** 2 / T)
    return cost


@kernel
def _search(
    z: np.ndarray, n: int, cuts: np.ndarray, least: int, criterion: int, out: np.ndarray
) -> float:
    """Fill out[k, c] with the least cost when threshold k is at cut c. Returns the linear cost.

    cuts[T + 1] marks the cuts allowed, and every regime has at least `least` rows. The cost is
    the sum of squared residuals, T log det(ΣU'U / T), or Σ Tᵣ log det(Uᵣ'Uᵣ / Tᵣ).
    """
    T, d = z.shape
    costs, squares = np.zeros((2, T + 1)), np.zeros((2, T + 1, n, n))
    for side in range(2):  # the rows before each cut, then the rows after it
        r = np.zeros((d + 2, d))
        for rows in range(1, T + 1 - side * least):
            _add_row(r, z, T - rows if side else rows - 1)
            c = T - rows if side else rows
            if cuts[c] or c == T:
                costs[side, c] = _regime_cost(r, rows, criterion, squares[side, c])
    middle, pooled = np.zeros((n, n)), np.zeros((n, n))
    three = len(out) == 2
    for first in range(least, T - least * len(out) + 1):
        if not cuts[first]:
            continue
        r = np.zeros((d + 2, d))
        for last in range(first, T - least + 1 if three else first + 1):
            if last > first:
                _add_row(r, z, last - 1)
            if not cuts[last] or (three and last - first < least):
                continue
            cost = costs[0, first] + costs[1, last]
            if three:
                cost += _regime_cost(r, last - first, criterion, middle)
            if criterion == LOGDET and cost < np.inf:
                for i in range(n):
                    for j in range(i + 1):
                        pooled[i, j] = (
                            squares[0, first, i, j] + middle[i, j] + squares[1, last, i, j]
                        )
                cost = _pooled_cost(pooled, T)
            out[0, first] = min(out[0, first], cost)
            out[-1, last] = min(out[-1, last], cost)
    return _pooled_cost(squares[0, T], T) if criterion == LOGDET else costs[0, T]


@kernel
def search(
    z: np.ndarray,
    order: np.ndarray,
    n: int,
    cuts: np.ndarray,
    least: int,
    criterion: int,
    out: np.ndarray,
    linear: np.ndarray,
) -> None:
    """`_search` for each sample, along the first axis of every array. `order` sorts its rows."""
    _, T, d = z.shape
    ranked = np.empty((T, d))
    for sample in range(len(z)):
        for t in range(T):
            for j in range(d):
                ranked[t, j] = z[sample, order[sample, t], j]
        linear[sample] = _search(ranked, n, cuts[sample], least, criterion, out[sample])


@kernel
def factor_by_regime(z: np.ndarray, regime: np.ndarray, r: np.ndarray) -> None:
    """Fill r[sample, regime, d + 2, d], given zeros, with each regime's triangular factor."""
    for sample in range(len(z)):
        rows = z[sample]
        for t in range(len(rows)):
            _add_row(r[sample, regime[sample, t]], rows, t)
