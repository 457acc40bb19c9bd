"""Quantiles over draws.

NumPy's partition is about as quick with AVX2, but takes six times as long with AMD's AVX-512.
"""

import numpy as np

from .jit import kernel


@kernel
def select(x: np.ndarray, size: int, k: int) -> None:
    """Reorder x[:size] so that x[k] is in its sorted place, with nothing larger before it.

    Every value is swapped, wanted or not, since a branch on random data is mispredicted.
    """
    start, end, place = np.uint64(0), np.uint64(size), np.uint64(k)
    one, salt = np.uint64(1), np.uint64(size)
    while end - start > one:
        # A scrambled choice of pivot, so that no ordinary pattern in the data takes size² steps.
        salt = salt * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        pivot, below = x[start + ((salt >> np.uint64(32)) * (end - start) >> np.uint64(32))], start
        for i in range(start, end):
            value = x[i]
            x[i], x[below] = x[below], value
            below += np.uint64(value < pivot)
        if place < below:
            end = below
        elif below > start:
            start = below
        else:  # the pivot is the least, so pass over all that equal it
            for i in range(start, end):
                value = x[i]
                x[i], x[start] = x[start], value
                start += np.uint64(value <= pivot)
            if place < start:
                return


@kernel
def _order_statistics(x: np.ndarray, sign: float, k: int, kept: np.ndarray) -> tuple[float, float]:
    """The values of rank k − 1 and k in sign · x, counting from 0. x holds no NaN.

    Split x into groups. Rank k among the groups' minima is a little above rank k in x, so only
    the values up to it need to be searched.
    """
    groups, bound = 2 * k + 2, np.inf
    if 2 * groups <= len(x):
        for j in range(groups):
            kept[j] = np.inf
        for first in range(0, len(x) - groups + 1, groups):
            for j in range(np.uint64(groups)):
                value = sign * x[np.uint64(first) + j]
                kept[j] = value if value < kept[j] else kept[j]
        select(kept, groups, k)
        bound = kept[k]
    size = np.uint64(0)
    for i in range(len(x)):
        kept[size] = value = sign * x[i]
        size += np.uint64(value <= bound)
    select(kept, int(np.int64(size)), k)
    before = kept[0]
    for j in range(k):
        before = max(before, kept[j])
    return sign * before, sign * kept[k]


@kernel
def quantiles(values: np.ndarray, shares: np.ndarray, out: np.ndarray) -> None:
    """Fill out[share, row] from values[row, draw], interpolating as np.quantile does."""
    last, kept = values.shape[1] - 1, np.empty(values.shape[1])
    for row in range(len(values)):
        x, missing = values[row], 0
        for i in range(len(x)):
            missing += x[i] != x[i]
        for s in range(len(shares)):
            k = int(shares[s] * last)
            weight = shares[s] * last - k
            if missing:
                low = high = np.nan
            elif 2 * k < last:
                low, high = _order_statistics(x, 1.0, k + 1, kept)
            else:
                high, low = _order_statistics(x, -1.0, last - k, kept)
            out[s, row] = low + weight * (high - low) if weight and low != high else low
