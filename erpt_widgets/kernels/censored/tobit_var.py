"""A VAR whose first variable is censored from below.

y[p + T, n] holds the latent values, and terms[p + T, m] the other regressors. Coefficients are
a[m + pn, n]: the terms, then every variable at lag 1, lag 2, ...
"""

import math

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import combine, dots, sweep

from .tobit import maximise, normal_tail


@kernel
def _regressors(y: np.ndarray, terms: np.ndarray, t: int, p: int, x: np.ndarray) -> None:
    m, n = terms.shape[1], y.shape[1]
    for i in range(m):
        x[i] = terms[t, i]
    for lag in range(p):
        for j in range(n):
            x[m + lag * n + j] = y[t - 1 - lag, j]


@kernel
def two_step(
    y: np.ndarray,
    terms: np.ndarray,
    observed: np.ndarray,
    threshold: float,
    joint: bool,
    s: np.ndarray,
    theta: np.ndarray,
    covariance: np.ndarray,
) -> bool:
    """Least squares for the uncensored variables, then a Tobit on their residuals if `joint`.

    s[k + n − 1, k + n − 1] receives the swept cross-products, and theta and covariance the Tobit.
    It starts from theta, unless that is zero.
    """
    T, n, d = len(observed), y.shape[1], s.shape[0]
    p, k = len(y) - T, d - n + 1
    z, x, residuals = np.empty((d, T)), np.empty((T, len(theta) - 1)), np.empty(T)
    m = terms.shape[1]
    for t in range(T):
        for i in range(m):
            z[i, t] = terms[t + p, i]
    for i in range(m, d):
        lag, j = divmod(i - m, n) if i < k else (-1, i - k + 1)
        for t in range(T):
            z[i, t] = y[np.uint64(t + p - 1 - lag), j]
    for i in range(d):
        dots(z[i], z, d, s[i])
    if not sweep(s, k):
        return False
    for i in range(x.shape[1]):
        # Sweeping leaves the coefficients, negated, in the rows of the outcomes.
        combine(s[i], z, k * (i >= k), residuals)
        for t in range(T):
            x[t, i] = z[i, t] + residuals[t]
    warm = theta[-1] > 0
    llf, _ = maximise(x, observed, threshold, np.inf, warm, theta, covariance, residuals)
    return np.isfinite(llf)


@kernel
def fill(
    y: np.ndarray,
    terms: np.ndarray,
    observed: np.ndarray,
    threshold: float,
    s: np.ndarray,
    theta: np.ndarray,
    share: float,
) -> float:
    """Steps 2 to 4: move each censored value by `share` of the way to its mean.

    Returns the largest distance. Going backward in time, each mean uses the last iteration's lags.
    """
    n, d = y.shape[1], len(theta) - 1
    p, k, sigma = len(y) - len(observed), s.shape[0] - n + 1, theta[d]
    x, change = np.empty(k), 0.0
    for t in range(len(y) - 1, p - 1, -1):
        if observed[t - p] <= threshold:
            _regressors(y, terms, t, p, x)
            mean = 0.0
            for i in range(k):
                mean += theta[i] * x[i]
            for j in range(k, d):
                residual = y[t, j - k + 1]
                for i in range(k):
                    residual -= x[i] * s[i, j]
                mean += theta[j] * residual
            mean -= sigma * normal_tail((threshold - mean) / sigma)[1]
            change = max(change, abs(mean - y[t, 0]) / sigma)
            y[t, 0] += share * (mean - y[t, 0])
    return change


@kernel
def censored_lags(y: np.ndarray, terms: np.ndarray, a: np.ndarray, threshold: float) -> None:
    """Turn the shocks in y[p:] into the path of a VAR whose lags are of the observed variable."""
    n, k = y.shape[1], len(a)
    p, x = (k - terms.shape[1]) // n, np.empty(k)
    for t in range(p, len(y)):
        _regressors(y, terms, t, p, x)
        for j in range(n):
            for i in range(k):
                y[t, j] += x[i] * a[i, j]
        y[t, 0] = max(y[t, 0], threshold)


@kernel
def _truncated_normal(bound: float, rng: np.random.Generator) -> float:
    """A standard normal draw below `bound`. In the tail, by Robert's (1995) exponential sampler."""
    z, rate = np.inf, (math.sqrt(bound * bound + 4) - bound) / 2
    while z > bound:
        if bound > 0:
            z = rng.standard_normal()
        else:
            z = bound - rng.standard_exponential() / rate
            if 2 * rng.standard_exponential() < (z + rate) ** 2:
                z = np.inf
    return z


@kernel
def gibbs(
    y: np.ndarray,
    terms: np.ndarray,
    hidden: np.ndarray,
    threshold: float,
    a: np.ndarray,
    whiten: np.ndarray,
    prior: np.ndarray,
    spell: np.ndarray,
    rng: np.random.Generator,
    latent: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Redraw y[hidden, 0] given all else, once for each row of latent[sweep, p + T].

    whiten[n, n] makes the residuals standard normal, and the first p values have the normal `prior`
    (mean, precision). scores[sweep, spell, parameter] sums, over each spell[t], the part that
    varies of the derivatives in `a` by equation, and in the covariance's lower triangle.
    """
    (rows, n), m, k = y.shape, terms.shape[1], a.shape[0]
    p = (k - m) // n
    x, u, v = np.empty(k), np.empty(n), np.empty(n)
    e, push = np.zeros((rows, n)), np.zeros((p + 1, n))  # how a value moves e now, and later
    for i in range(n):
        push[0, i] = whiten[i, 0]
        for lag in range(p):
            for j in range(n):
                push[lag + 1, i] -= whiten[i, j] * a[m + lag * n, j]
    for t in range(p, rows):
        _regressors(y, terms, t, p, x)
        for j in range(n):
            u[j] = y[t, j]
            for i in range(k):
                u[j] -= x[i] * a[i, j]
            for i in range(n):
                e[t, i] += whiten[i, j] * u[j]
    for draw in range(len(latent)):
        for t in hidden:
            precision = prior[1] * (t < p)
            pull = precision * (y[t, 0] - prior[0])
            for later in range(max(t, p), min(t + p + 1, rows)):
                for i in range(n):
                    precision += push[later - t, i] ** 2
                    pull += push[later - t, i] * e[later, i]
            mean, root = y[t, 0] - pull / precision, math.sqrt(precision)
            move = mean + _truncated_normal((threshold - mean) * root, rng) / root - y[t, 0]
            y[t, 0] += move
            for later in range(max(t, p), min(t + p + 1, rows)):
                for i in range(n):
                    e[later, i] += move * push[later - t, i]
        for t in range(rows):
            latent[draw, t] = y[t, 0]
            if spell[t] < 0:
                continue
            _regressors(y, terms, t, p, x)
            out, place = scores[draw, spell[t]], n * k
            for j in range(n):
                v[j] = 0.0
                for i in range(n):
                    v[j] += whiten[i, j] * e[t, i]
                for i in range(k):
                    out[j * k + i] += v[j] * x[i]
                for i in range(j + 1):
                    out[place] += v[i] * v[j] * (0.5 if i == j else 1.0)
                    place += 1
