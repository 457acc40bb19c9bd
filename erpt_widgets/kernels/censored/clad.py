"""Descent from vertex to vertex on Powell's objective, Σ |y − clip(x′β, left, right)|.

As a function of its index v = x′β, a row's term is flat below the left limit, falls to y, rises to
the right limit, and is flat beyond. So the objective is piecewise linear, and has a minimum at a
vertex where k rows are fitted exactly. An edge frees one of those rows. This is the idea of
Fitzenberger's BRCENS, after Barrodale and Roberts.

kinks[3, T] holds each row's left limit, y and right limit. The caller shifts each row's by its own
tiny amount, so that no two kinks coincide, whatever the ties in the data.
"""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import assign

_FLAT = 1e-9  # a slope or a pivot below this is rounding error; x has orthonormal columns × √T


@kernel
def _sift(times: np.ndarray, events: np.ndarray, k: int, size: int) -> None:
    """Restore the heap below place k. A search reads few kinks, so sorting all would be waste."""
    time, event = times[k], events[k]
    while 2 * k + 1 < size:
        child = 2 * k + 1
        child += child + 1 < size and times[child + 1] < times[child]
        if times[child] >= time:
            break
        times[k], events[k], k = times[child], events[child], child
    times[k], events[k] = time, event


@kernel
def _line_search(
    w: np.ndarray,
    sign: float,
    v: np.ndarray,
    kinks: np.ndarray,
    near: np.ndarray,
    slope: float,
    patience: float,
    reach: float,
    times: np.ndarray,
    events: np.ndarray,
) -> tuple[int, float, float]:
    """Follow v + step · sign · w past its kinks. Returns the best row to fit, its step and gain.

    The walk goes on over a ridge until it stands `patience` above the best point so far. Kinks
    beyond `reach` are not gathered; if it runs out of kinks the row returned is −2. `near` is
    each row's distance to its nearest kink, which rules out most rows at a glance.
    """
    size = 0
    for t in range(len(v)):
        speed = sign * w[t]
        if near[t] < reach * abs(speed) and abs(speed) > _FLAT:
            for kind in range(3):
                gap = kinks[kind, t] - v[t]
                if gap * speed > 0 and abs(gap) < reach * abs(speed):
                    times[size], events[size] = gap / speed, 3 * t + kind
                    size += 1
    for k in range(size // 2 - 1, -1, -1):
        _sift(times, events, k, size)
    best, best_step, lowest, height, at = -1, 0.0, np.inf, 0.0, 0.0
    while size:
        time, t, kind = times[0], events[0] // 3, events[0] % 3
        size -= 1
        times[0], events[0] = times[size], events[size]
        _sift(times, events, 0, size)
        height, at = height + slope * (time - at), time
        if height > min(lowest, 0.0) + patience and best >= 0:
            return best, best_step, -lowest
        slope += abs(w[t]) * (2.0 if kind == 1 else -1.0)
        if kind == 1 and height < lowest:
            best, best_step, lowest = t, time, height
    return best if reach == np.inf else -2, best_step, -lowest


@kernel
def _slopes(
    w: np.ndarray,
    v: np.ndarray,
    kinks: np.ndarray,
    basis: np.ndarray,
    pull: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill out[j, side] with the objective's slope along edge j, forward and backward."""
    for t in range(len(v)):
        inside = (v[t] > kinks[0, t]) & (v[t] < kinks[2, t])
        pull[t] = inside * (1.0 * (v[t] > kinks[1, t]) - 1.0 * (v[t] < kinks[1, t]))
    for j in range(len(w)):
        total, row = 0.0, basis[j]
        for t in range(len(v)):
            total += pull[t] * w[j, t]
        # The freed row starts to cost 1 a unit, unless it leaves by a limit at which it sits.
        out[j, 0] = total + (row >= 0 and kinks[1, row] < kinks[2, row])
        out[j, 1] = -total + (row >= 0 and kinks[1, row] > kinks[0, row])


@kernel
def _pivot(
    w: np.ndarray,
    v: np.ndarray,
    kinks: np.ndarray,
    basis: np.ndarray,
    j: int,
    row: int,
    step: float,
) -> None:
    basis[j], scale, edge = row, 1 / w[j, row], w[j]
    for t in range(len(v)):
        v[t] += step * edge[t]
        edge[t] *= scale
    for i in range(len(w)):
        if i != j:
            factor, other = w[i, row], w[i]
            for t in range(len(v)):
                other[t] -= factor * edge[t]
        if basis[i] >= 0:
            v[basis[i]] = kinks[1, basis[i]]


@kernel
def descend(
    x: np.ndarray, kinks: np.ndarray, v: np.ndarray, patience: float, basis: np.ndarray
) -> bool:
    """Descend from the index v to a vertex that no edge improves, and put its rows in `basis`.

    x[k, T]. An edge that starts uphill is followed too, until it has climbed by `patience`.
    """
    k, T = x.shape
    w, pull, near, slopes = np.empty((k, T)), np.empty(T), np.empty(T), np.empty((k, 2))
    times, events = np.empty(3 * T), np.empty(3 * T, np.int64)
    assign(w, x)  # w[j] is how each index moves along edge j
    for j in range(k):
        basis[j] = -1  # until k rows are fitted, the coordinates of β stand in for them
    reach = patience
    for pivots in range(50 * T + 1000):
        _slopes(w, v, kinks, basis, pull, slopes)
        for t in range(T):
            near[t] = min(abs(kinks[0, t] - v[t]), abs(kinks[1, t] - v[t]), abs(kinks[2, t] - v[t]))
        for j in range(k if pivots < k else 0):
            if basis[j] >= 0:
                slopes[j, 0] = slopes[j, 1] = np.inf
        moved = False
        for _ in range(2 * k):  # the steepest edge first
            j, side = 0, 0
            for i in range(2 * k):
                if slopes[i // 2, i % 2] < slopes[j, side]:
                    j, side = i // 2, i % 2
            slope, slopes[j, side], sign = slopes[j, side], np.inf, 1.0 - 2 * side
            if slope == np.inf:
                break
            tolerance = 0.0 if slope < -_FLAT or pivots < k else patience
            row, step, gain, far = -2, 0.0, 0.0, reach
            for attempt in range(3):
                if row == -2:
                    far = np.inf if attempt == 2 else far * 8
                    row, step, gain = _line_search(
                        w[j], sign, v, kinks, near, slope, tolerance, far, times, events
                    )
            if row >= 0 and (pivots < k or gain > _FLAT * step + 1e-14):
                _pivot(w, v, kinks, basis, j, row, sign * step)
                moved, reach = True, 0.7 * reach + 0.3 * step
                break
        if not moved:
            return pivots >= k
    return False
