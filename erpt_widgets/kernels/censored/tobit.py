"""The Tobit likelihood, and the dynamic censored process.

In Olsen's (1978) parameters a = (β/σ, 1/σ) the log-likelihood is concave. With z = (−x, y), an
uncensored row adds log a[−1] − (a·z)²/2, and a censored one log Φ(±a·z): + on the left. A row's
weight multiplies its term.
"""

import math

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import assign, solve, sweep

_LOG_ROOT_TWO_PI = 0.9189385332046727


@kernel
def normal_tail(u: float) -> tuple[float, float, float]:
    """log Φ(u), its slope λ = φ/Φ, and its curvature λ(λ + u), accurate however far out."""
    if u > -6.0:
        probability = 0.5 * math.erfc(-u / math.sqrt(2.0))
        slope = math.exp(-0.5 * u * u - _LOG_ROOT_TWO_PI) / probability
        return math.log(probability), slope, slope * (slope + u)
    # Laplace's continued fraction gives λ + u itself, which a subtraction would lose.
    excess = 0.0
    for k in range(30, 0, -1):
        excess = k / (excess - u)
    slope = excess - u
    return -0.5 * u * u - _LOG_ROOT_TWO_PI - math.log(slope), slope, slope * excess


@kernel
def _evaluate(
    s: np.ndarray,
    rows: float,
    c: np.ndarray,
    w: np.ndarray,
    a: np.ndarray,
    slopes: np.ndarray,
    curvatures: np.ndarray,
) -> float:
    d, censored = c.shape
    llf = rows * (math.log(a[d - 1]) - _LOG_ROOT_TWO_PI)
    for t in range(censored):
        slopes[t] = 0.0
    for i in range(d):
        weight = a[i]
        for j in range(d):
            llf -= 0.5 * weight * s[i, j] * a[j]
        for t in range(censored):
            slopes[t] += weight * c[i, t]
    for t in range(censored):
        value, slope, curvature = normal_tail(slopes[t])
        slopes[t], curvatures[t] = w[t] * slope, w[t] * curvature
        llf += w[t] * value
    return llf


@kernel
def _newton(
    s: np.ndarray,
    rows: float,
    c: np.ndarray,
    w: np.ndarray,
    a: np.ndarray,
    information: np.ndarray,
    slopes: np.ndarray,
) -> float:
    """Ascend from `a`, in place. Returns the log-likelihood, or NaN if it has no maximum.

    s[d, d] sums zz′ over the uncensored `rows`, and c[d, censored] holds the others' z, signed.
    Their weights are w. Fills information[d, d], the negative Hessian, and their wλ in `slopes`.
    """
    d, censored = c.shape
    curvatures, weighted = np.empty(censored), np.empty(censored)
    gradient, step, trial, work = np.empty(d), np.empty(d), np.empty(d), np.empty((d, d))
    llf, finished = _evaluate(s, rows, c, w, a, slopes, curvatures), False
    for _ in range(200):
        for i in range(d):
            total = 0.0
            for t in range(censored):
                total += slopes[t] * c[i, t]
            # A loop that stores is vectorised only if its arrays lie far enough apart. With the
            # sum in it, the last digit would depend on where they happened to be allocated.
            for t in range(censored):
                weighted[t] = curvatures[t] * c[i, t]
            for j in range(d):
                total -= s[i, j] * a[j]
            gradient[i] = step[i] = total + (rows / a[i] if i == d - 1 else 0.0)
            for j in range(i + 1):
                total = s[i, j]
                for t in range(censored):
                    total += weighted[t] * c[j, t]
                information[i, j] = information[j, i] = total
        information[d - 1, d - 1] += rows / a[d - 1] ** 2
        if finished:
            return llf
        assign(work, information)
        if not solve(work, step):
            break
        promised, length = 0.0, 1.0
        for i in range(d):
            promised += gradient[i] * step[i]
        finished = promised < 1e-9  # convergence is quadratic, so this last step is exact
        for _ in range(60):
            for i in range(d):
                trial[i] = a[i] + length * step[i]
            if trial[d - 1] > 0:
                reached = _evaluate(s, rows, c, w, trial, slopes, curvatures)
                if promised < 1e-3 or reached >= llf + 0.1 * length * promised:
                    llf = reached
                    break
            length /= 2
        for i in range(d):
            a[i] = trial[i]
    return np.nan


@kernel
def maximise(
    x: np.ndarray,
    y: np.ndarray,
    left: float,
    right: float,
    warm: bool,
    theta: np.ndarray,
    covariance: np.ndarray,
    residuals: np.ndarray,
) -> tuple[float, float]:
    """`maximise_weighted` for rows that have equal weights and the same limits."""
    sides, weights = np.empty(len(y)), np.empty(len(y))
    for t in range(len(y)):
        sides[t], weights[t] = 1.0 * (y[t] <= left) - 1.0 * (y[t] >= right), 1.0
    return maximise_weighted(x, y, sides, weights, warm, theta, covariance, residuals)


@kernel
def maximise_weighted(
    x: np.ndarray,
    y: np.ndarray,
    sides: np.ndarray,
    weights: np.ndarray,
    warm: bool,
    theta: np.ndarray,
    covariance: np.ndarray,
    residuals: np.ndarray,
) -> tuple[float, float]:
    """Fill theta = (β, σ), its covariance and the generalised residuals, given x[T, k].

    A row's side is 1 if y is at its left limit, −1 at its right, and 0 between. The weights are
    positive and average 1. If `warm`, it starts from theta.

    Returns the log-likelihood, NaN if it has no maximum; and the least share of any regressor
    that the others leave unexplained on the uncensored rows.
    """
    T, k = x.shape
    d, censored, has_constant = k + 1, 0, True
    centre, place = np.zeros(d), np.empty(T, np.int64)
    for t in range(T):
        censored += sides[t] != 0
        has_constant &= x[t, 0] == 1
        for i in range(k):
            centre[i] -= x[t, i] / T
        centre[k] += y[t] / T
    # Newton's steps ignore scale, but a large mean would cost digits in the cross-products.
    for i in range(1 if has_constant else d):
        centre[i] = 0.0
    seen, c, out = np.empty((d, T - censored)), np.empty((d, censored)), 0
    w, rows = np.empty(censored), 0.0
    for t in range(T):
        if sides[t]:
            place[t], w[out] = out, weights[t]
            for i in range(k):
                c[i, out] = sides[t] * (-x[t, i] - centre[i])
            c[k, out] = sides[t] * (y[t] - centre[k])
            out += 1
        else:
            place[t], root = t - out, math.sqrt(weights[t])
            for i in range(k):
                seen[i, t - out] = root * (-x[t, i] - centre[i])
            seen[k, t - out] = root * (y[t] - centre[k])
            rows += weights[t]
    s, work, a, slopes = np.empty((d, d)), np.empty((d, d)), np.empty(d), np.empty(censored)
    for i in range(d):
        for j in range(i + 1):
            inside = outside = 0.0
            for t in range(T - censored):
                inside += seen[i, t] * seen[j, t]
            for t in range(censored):
                outside += w[t] * c[i, t] * c[j, t]
            s[i, j] = s[j, i] = covariance[i, j] = covariance[j, i] = inside
            work[i, j] = work[j, i] = inside + outside
    room = 1.0 * sweep(covariance, k)
    for i in range(k if room else 0):
        room = min(room, 1 / (covariance[i, i] * s[i, i]))
    total = work[k, k]
    if not (sweep(work, k) and work[k, k] > 1e-14 * total):
        return np.nan, room
    a[k] = math.sqrt(T / work[k, k])  # least squares on all rows is the start
    for i in range(k):
        a[i] = -work[i, k] * a[k]
    if warm:
        a[k] = 1 / theta[k]
        for i in range(k):
            a[i] = theta[i] * a[k]
        for i in range(1, d):
            a[0] -= centre[i] * a[i]

    llf = _newton(s, rows, c, w, a, work, slopes)
    if not (np.isfinite(llf) and sweep(work, d)):
        return np.nan, room
    sigma, jacobian = 1 / a[k], np.zeros((d, d))
    for i in range(d):
        theta[i] = a[i] * sigma if i < k else sigma
        jacobian[i, i] = sigma
        jacobian[i, k] = -sigma * theta[i]
    theta[0] += centre[k]
    for i in range(1, k):
        theta[0] += centre[i] * theta[i]
        for j in range(d):
            jacobian[0, j] += centre[i] * jacobian[i, j]
    for i in range(d):
        for j in range(d):
            s[i, j] = 0.0
            for m in range(d):
                s[i, j] += jacobian[i, m] * work[j, m]
    for i in range(d):
        for j in range(d):
            covariance[i, j] = 0.0
            for m in range(d):
                covariance[i, j] += s[i, m] * jacobian[j, m]
    plain = np.zeros(T - censored)
    for i in range(d):
        weight = a[i]
        for t in range(T - censored):
            plain[t] += weight * seen[i, t]
    for t in range(T):
        if sides[t]:
            residuals[t] = -sides[t] * slopes[place[t]] / weights[t]
        else:
            residuals[t] = plain[place[t]] / math.sqrt(weights[t])
    return llf, room


@kernel
def censored_path(
    rho: np.ndarray, left: float, right: float, latent: np.ndarray, y: np.ndarray
) -> None:
    """Equation 1: add Σ ρᵢ y[t − i] to latent[t] and clip it into y[t], after p initial values."""
    for t in range(len(rho), len(y)):
        for i in range(len(rho)):
            latent[t] += rho[i] * y[t - 1 - i]
        y[t] = min(max(latent[t], left), right)
