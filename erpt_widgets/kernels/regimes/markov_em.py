"""The EM algorithm for a Markov-switching VAR. See `markov_filter` for the arrays.

Coefficients, covariances and means are maximised in turn, each given the others. Every turn raises
the expected log-likelihood, so the likelihood never falls. Every second step is followed by an
extrapolation, which is kept only if it gains.
"""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import assign, dots, solve, sweep

from .markov_chain import normalise_chain, update_chain
from .markov_filter import Layout, Parameters, Probabilities, expect, offsets, whitening

CONVERGED, UNFINISHED, COLLAPSED = 0, 1, 2


@kernel
def _moments(
    z: np.ndarray, means: np.ndarray, weights: np.ndarray, s: np.ndarray, sums: np.ndarray
) -> None:
    """Fill s[M, d, d] with weighted cross-products about the means, and sums[S, d + 1] with each
    state's weighted sums of z and of 1."""
    (d, T), S, M = z.shape, len(weights), len(s)
    total, weighted, products = np.empty(T), np.empty(T), np.empty(d)
    for m in range(M):
        for t in range(T):
            total[t] = 0.0
        for state in range(m, S, M):
            dots(weights[state], z, d, sums[state])
            rows = 0.0
            for t in range(T):
                total[t] += weights[state, t]
                rows += weights[state, t]
            sums[state, d] = rows
        for a in range(d):
            for t in range(T):
                weighted[t] = total[t] * z[a, t]
            dots(weighted, z, a + 1, products)
            for b in range(a + 1):
                value = products[b]
                for state in range(m, S, M):
                    value += means[state, a] * (sums[state, d] * means[state, b] - sums[state, b])
                    value -= sums[state, a] * means[state, b]
                s[m, a, b] = s[m, b, a] = value


@kernel
def _common_coefficients(s: np.ndarray, theta: Parameters, layout: Layout) -> bool:
    """Generalised least squares across regimes, once the switching regressors are swept out."""
    M, n, k = theta.coefficients.shape
    own = layout.switching
    shared = k - own
    # With one covariance the equations do not interact, and each is solved alone.
    block = n if layout.covariance else 1
    precision = np.ones((M, n, n))
    for m in range(M if layout.covariance else 0):
        assign(precision[m], theta.covariance[m])
        if not sweep(precision[m], n):
            return False
    for start in range(0, n, block):
        gram, right = np.zeros((block * shared, block * shared)), np.zeros(block * shared)
        for m in range(M):
            for i in range(block):
                for j in range(block):
                    weight = precision[m, i, j]
                    for a in range(shared):
                        right[i * shared + a] += weight * s[m, own + a, k + start + j]
                        for b in range(shared if j <= i else 0):
                            gram[i * shared + a, j * shared + b] += weight * s[m, own + a, own + b]
        if not solve(gram, right):
            return False
        for m in range(M):
            for i in range(block):
                for a in range(shared):
                    theta.coefficients[m, start + i, own + a] = right[i * shared + a]
    return True


@kernel
def _update_means(theta: Parameters, layout: Layout, sums: np.ndarray) -> bool:
    M, n, k = theta.coefficients.shape
    size = layout.means * n
    w, gram, right = np.empty((M, n, k + n)), np.zeros((size, size)), np.zeros(size)
    if not whitening(theta, w):
        return False
    loading = np.empty(size)
    for state in range(len(sums)):
        own = w[state % M]
        for i in range(n):
            digits, level = state, 0.0
            for a in range(size):
                loading[a] = 0.0
            for lag in range(layout.lags + 1):
                start = layout.first_lag + (lag - 1) * n if lag else k
                digits, regime = divmod(digits, M)
                for j in range(n):
                    loading[regime * (layout.means > 1) * n + j] += own[i, start + j]
            for c in range(k + n):
                level += own[i, c] * sums[state, c]
            for a in range(size):
                right[a] += loading[a] * level
                for b in range(a + 1):
                    gram[a, b] += sums[state, k + n] * loading[a] * loading[b]
    if not solve(gram, right):
        return False
    for m in range(M):
        for i in range(n):
            theta.mean[m, i] = right[m % layout.means * n + i]
    return True


@kernel
def maximise(z: np.ndarray, theta: Parameters, layout: Layout, weights: np.ndarray) -> bool:
    """Update all but the chain, given each state's weight in each period. False if singular."""
    B, covariance = theta.coefficients, theta.covariance
    M, n, k = B.shape
    S, d, own = len(weights), k + n, layout.switching
    s, sums, left = np.empty((M, d, d)), np.empty((S, d + 1)), np.empty(d)
    _moments(z, offsets(theta, layout, S), weights, s, sums)
    for m in range(M):
        if not sweep(s[m], own):
            return False
    if own < k and not _common_coefficients(s, theta, layout):
        return False
    pooled = np.zeros((n, n))
    for m in range(M):
        rows = 0.0
        for state in range(m, S, M):
            rows += sums[state, d]
        for i in range(n):
            for a in range(d):  # column i of what the common coefficients leave
                left[a] = s[m, a, k + i]
                for c in range(own, k):
                    left[a] -= s[m, a, c] * B[m, i, c]
                if a < own:
                    B[m, i, a] = left[a]
            for j in range(i + 1):
                square = left[k + j]
                for c in range(own, k):
                    square -= B[m, j, c] * left[c]
                covariance[m, i, j] = covariance[m, j, i] = square / rows
                pooled[i, j] = pooled[j, i] = pooled[i, j] + square / z.shape[1]
    for m in range(0 if layout.covariance else M):
        assign(covariance[m], pooled)
    return layout.means == 0 or _update_means(theta, layout, sums)


@kernel
def _has_collapsed(theta: Parameters, expected: Probabilities, guard: np.ndarray) -> bool:
    """guard holds the least s.d. of each Cholesky shock, and then a regime's least rows."""
    M, n, k = theta.coefficients.shape
    w = np.empty((M, n, k + n))
    if not whitening(theta, w):
        return True
    for m in range(M):
        rows = 0.0
        for state in range(m, len(expected.smoothed), M):
            for t in range(expected.smoothed.shape[1]):
                rows += expected.smoothed[state, t]
        for i in range(n):
            if w[m, i, k + i] * guard[i] > 1 or rows < guard[n]:
                return True
    return False


@kernel
def _extrapolate(older: np.ndarray, earlier: np.ndarray, store: np.ndarray, length: float) -> None:
    """Extrapolate two steps, as SQUAREM does (Varadhan and Roland, 2008).

    `earlier` receives the point that was left, in case the extrapolation loses.
    """
    for k in range(store.shape[1]):
        step, bend = earlier[0, k] - older[0, k], store[0, k] - 2 * earlier[0, k] + older[0, k]
        earlier[0, k], store[0, k] = store[0, k], older[0, k] + length * (2 * step + length * bend)


@kernel
def run_em(
    z: np.ndarray,
    theta: Parameters,
    store: np.ndarray,
    layout: Layout,
    expected: Probabilities,
    guard: np.ndarray,
    tolerance: float,
    llfs: np.ndarray,
) -> tuple[int, int]:
    """Run EM for at most len(llfs) steps. Returns the steps taken, and why they ended.

    store[1, :] is the memory of all of theta's arrays. After a collapse, theta is the last sound
    step's. Either way, `expected` and the last of `llfs` belong to theta.
    """
    older, earlier, longest = np.empty_like(store), np.empty_like(store), 2.0
    llfs[0] = expect(z, theta, layout, expected)
    for step in range(1, len(llfs)):
        assign(older, earlier)
        assign(earlier, store)
        update_chain(theta, layout, expected)
        sound = maximise(z, theta, layout, expected.smoothed)
        llfs[step] = expect(z, theta, layout, expected) if sound else np.nan
        if not np.isfinite(llfs[step]) or _has_collapsed(theta, expected, guard):
            assign(store, earlier)
            expect(z, theta, layout, expected)
            return step, COLLAPSED
        gain = llfs[step] - llfs[step - 1]
        if gain < tolerance:
            return step + 1, CONVERGED
        if step % 2:
            continue
        # Gains shrink by the square of EM's rate, so their ratio says how far is left to go.
        rate = np.sqrt(min(gain / (llfs[step - 1] - llfs[step - 2]), 0.9999))
        length = min(1 / (1 - rate), longest)
        if length > 1.4:
            _extrapolate(older, earlier, store, length)
            normalise_chain(theta, layout)
            reached = expect(z, theta, layout, expected)
            if reached > llfs[step] and not _has_collapsed(theta, expected, guard):
                llfs[step], longest = reached, max(longest, 2 * length)
            else:
                assign(store, earlier)
                expect(z, theta, layout, expected)
                longest = max(2.0, length / 2)
    return len(llfs), UNFINISHED
