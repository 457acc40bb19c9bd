"""Conditional-moment tests of a Tobit's errors, in a time that is linear in the size of x.

m₁ to m₄ are the means of the Hermite polynomials He₁(ε) to He₄(ε), given what was seen. The full
tests take out of each moment all that the estimates' scores explain. These take out the part that
the constant, the index and σ explain, which is most of it, and so err a little on the safe side.
"""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import assign, dot, sweep

REACH, STEPS = 8, 32
"""The table of covariances runs over limits of ±REACH standard deviations, with STEPS in each."""

# With z the index, the moments are m₁, m₁z and m₂, which the fit sets to zero, and m₂z, m₃ and m₄.
_ORDERS, _POWERS = (0, 0, 1, 1, 2, 3), (0, 1, 0, 1, 0, 0)


@kernel
def _place(limit: float) -> int:
    return int((min(max(limit, -REACH), REACH) + REACH) * STEPS + 0.5)


@kernel
def _covariance(
    table: np.ndarray, places: np.ndarray, z: np.ndarray, w: np.ndarray, out: np.ndarray
) -> None:
    """out[6, 6] = Σ w Var(moments). Rows whose limits are alike are summed first."""
    sums, totals = np.zeros((2, 3, table.shape[3])), np.empty((3, 4, 4))
    for side in range(len(places)):
        for t in range(len(z)):
            place = places[side, t]
            sums[side, 0, place] += w[t]
            sums[side, 1, place] += w[t] * z[t]
            sums[side, 2, place] += w[t] * z[t] * z[t]
    for power in range(3):
        for i in range(4):
            for j in range(i + 1):
                total = dot(sums[0, power], table[0, i, j])
                if len(places) > 1:
                    total += dot(sums[1, power], table[1, i, j])
                totals[power, i, j] = totals[power, j, i] = total
    for i in range(6):
        for j in range(6):
            out[i, j] = totals[_POWERS[i] + _POWERS[j], _ORDERS[i], _ORDERS[j]]


@kernel
def _net_covariance(slopes: np.ndarray, spread: np.ndarray, out: np.ndarray) -> bool:
    """Add to out[3, 3] the covariance of the last three moments, net of the first three."""
    if not sweep(slopes, 3):
        return False
    for i in range(3):  # each of the last three columns becomes the recipe of a net moment
        for j in range(3):
            slopes[3 + i, 3 + j] = -1.0 * (i == j)
    for a in range(3):
        for b in range(3):
            for i in range(6):
                for j in range(6):
                    out[a, b] += slopes[i, 3 + a] * spread[i, j] * slopes[j, 3 + b]
    return True


@kernel
def _by_regressor(
    x: np.ndarray,
    residuals: np.ndarray,
    second: np.ndarray,
    share: float,
    table: np.ndarray,
    places: np.ndarray,
    weights: np.ndarray,
    out: np.ndarray,
) -> None:
    """The moment is a centred regressor times m₂ − share m₁, which the estimates hardly move."""
    T, k = x.shape
    sides, w, squares = len(places), weights[0], weights[-1]
    net = np.empty((2, table.shape[3]))
    for side in range(sides):
        for place in range(table.shape[3]):
            first, cross = table[side, 0, 0, place], table[side, 1, 0, place]
            net[side, place] = table[side, 1, 1, place] - 2 * share * cross + share**2 * first
    moments, variances, total, level = np.empty(T), np.empty(T), 0.0, 0.0
    for t in range(T):
        moments[t] = w[t] * (second[t] - share * residuals[t])
        variances[t] = net[0, places[0, t]] + (net[1, places[1, t]] if sides > 1 else 0.0)
        variances[t] *= squares[t]
    for t in range(T):
        total += variances[t]
        level += moments[t]
    sums = np.zeros((3, k))
    for start in range(0, T, 128):  # a block of rows stays in the cache for all its columns
        for j in range(k):
            score = mean = square = 0.0
            for t in range(np.uint64(start), np.uint64(min(start + 128, T))):
                value = x[t, j] - x[0, j]
                score += moments[t] * value
                mean += variances[t] * value
                square += variances[t] * value * value
            sums[0, j] += score
            sums[1, j] += mean
            sums[2, j] += square
    for j in range(k):
        mean = sums[1, j] / total
        variance = sums[2, j] - mean * sums[1, j]
        out[j] = (sums[0, j] - mean * level) ** 2 / variance if variance > 0 else 0.0


@kernel
def moment_statistics(
    x: np.ndarray,
    y: np.ndarray,
    index: np.ndarray,
    sigma: float,
    residuals: np.ndarray,
    limits: np.ndarray,
    weights: np.ndarray,
    table: np.ndarray,
    out: np.ndarray,
) -> float:
    """Return the χ²(2) for normality, and fill out[k + 1] with χ²(1)s for a constant variance.

    Those are against each column of x, and last against the index. limits[side, row] has one
    column if all rows share them. weights[0] are the rows' weights, which average 1, and
    weights[−1] multiply their variances. Var(m) is the sum over the two sides of
    table[side, :, :, that limit's place].
    """
    T, k = x.shape
    by_row, sides, w, squares = limits.shape[1] > 1, 1, weights[0], weights[-1]
    for t in range(limits.shape[1]):
        sides = 2 if limits[1, t] < np.inf else sides
    places, z, second = np.empty((sides, T), np.int64), np.empty(T), np.empty(T)
    centre, scale = dot(index, w) / T, 1 / sigma
    for t in range(T):
        z[t] = (index[t] - centre) * scale
    tilt = skew = tails = 0.0
    for t in range(T):
        left, right = limits[0, t * by_row], limits[1, t * by_row]
        e, r, inside = (y[t] - index[t]) * scale, residuals[t], (y[t] > left) & (y[t] < right)
        second[t] = r * e - inside
        places[0, t] = _place((left - index[t]) * scale)
        if sides > 1:
            places[1, t] = _place((right - index[t]) * scale)
    for t in range(T):
        e, r = (y[t] - index[t]) * scale, residuals[t]
        inside = r * e - second[t]
        tilt += w[t] * second[t] * z[t]
        skew += w[t] * (r * (e * e - 1) - 2 * inside * e)
        tails += w[t] * (r * e * (e * e - 3) - 3 * inside * (e * e - 1))

    slopes, spread, left_over = np.empty((6, 6)), np.empty((6, 6)), np.zeros((3, 3))
    _covariance(table, places, z, w, slopes)
    if len(weights) > 1:
        _covariance(table, places, z, squares, spread)
    else:
        assign(spread, slopes)
    share = slopes[0, 2] / slopes[0, 0]
    flat = not slopes[1, 1] > 1e-10 * slopes[0, 0]  # a model with only a constant
    slopes[1, 1] += flat
    if not _net_covariance(slopes, spread, left_over):
        return np.nan
    out[k] = 0.0 if flat else tilt * tilt / left_over[0, 0]

    _by_regressor(x, residuals, second, share, table, places, weights, out)
    third, cross, fourth = left_over[1, 1], left_over[1, 2], left_over[2, 2]
    quadratic = skew * skew * fourth - 2 * skew * tails * cross + tails * tails * third
    return quadratic / (third * fourth - cross * cross)
