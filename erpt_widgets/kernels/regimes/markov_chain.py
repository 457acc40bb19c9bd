"""The EM step for the transition matrix."""

import numpy as np

from erpt_widgets.kernels.jit import kernel
from erpt_widgets.kernels.linalg import assign, sweep

from .markov_filter import Layout, Parameters, Probabilities

# No probability reaches zero, so the filter can always move to the one regime that fits an outlier.
FLOOR = 1e-10


@kernel
def ergodic(P: np.ndarray, pi: np.ndarray, inverse: np.ndarray) -> None:
    """Fill the long-run distribution π′ = 1′G, and G = (I − P + 11′)⁻¹. Then dπ′ = π′ dP G."""
    M = len(P)
    for i in range(M):
        for j in range(M):
            inverse[i, j] = (i == j) - P[i, j] + 1.0
    sweep(inverse, M)
    for j in range(M):
        total = 0.0
        for i in range(M):
            total += inverse[i, j]
        pi[j] = max(total, FLOOR**2)


@kernel
def _normalise(row: np.ndarray) -> None:
    for floor in FLOOR**2, FLOOR:
        total = 0.0
        for j in range(len(row)):
            row[j] = max(row[j], floor)
            total += row[j]
        for j in range(len(row)):
            row[j] /= total


@kernel
def _expected_llf(P: np.ndarray, pi: np.ndarray, expected: Probabilities) -> float:
    total = 0.0
    for i in range(len(P)):
        total += expected.first[i] * np.log(pi[i])
        for j in range(len(P)):
            total += expected.moves[i, j] * np.log(P[i, j])
    return total


@kernel
def update_chain(theta: Parameters, layout: Layout, expected: Probabilities) -> None:
    P, pi, M = theta.transition, theta.initial, len(theta.transition)
    if layout.independent or layout.free_start:
        for j in range(M):
            pi[j] = expected.first[j]
            for i in range(M if layout.independent else 0):
                pi[j] += expected.moves[i, j]
        _normalise(pi)
        for i in range(M):
            for j in range(M):
                P[i, j] = pi[j] if layout.independent else expected.moves[i, j]
            _normalise(P[i])
        return

    # The chain starts from its long-run distribution, which depends on P. Counting moves would
    # miss that, so each count gains its share of the gradient, and a step that loses is halved.
    inverse, trial, pull = np.empty((M, M)), np.empty((M, M)), np.zeros(M)
    ergodic(P, pi, inverse)
    before, weakest = _expected_llf(P, pi, expected), np.inf
    for j in range(M):
        for m in range(M):
            pull[j] += inverse[j, m] * expected.first[m] / pi[m]
        weakest = min(weakest, pull[j])
    for i in range(M):
        for j in range(M):
            trial[i, j] = expected.moves[i, j] + P[i, j] * pi[i] * (pull[j] - weakest)
        _normalise(trial[i])
    for _ in range(20):
        ergodic(trial, pi, inverse)
        if _expected_llf(trial, pi, expected) >= before:
            assign(P, trial)
            return
        for i in range(M):
            for j in range(M):
                trial[i, j] = (trial[i, j] + P[i, j]) / 2
    ergodic(P, pi, inverse)


@kernel
def normalise_chain(theta: Parameters, layout: Layout) -> None:
    """Make probabilities of extrapolated numbers. A negative one is mirrored: zero would stick."""
    P, pi, M = theta.transition, theta.initial, len(theta.transition)
    for i in range(M + 1):
        row = P[i] if i < M else pi
        for j in range(M):
            row[j] = abs(row[j])
        _normalise(row)
    if not (layout.independent or layout.free_start):
        ergodic(P, pi, np.empty((M, M)))


@kernel
def sample_states(
    filtered: np.ndarray, P: np.ndarray, chances: np.ndarray, states: np.ndarray
) -> None:
    """Fill states[path, T] backward from their last column, given uniform chances[T, path]."""
    (S, T), M = filtered.shape, len(P)
    totals = np.empty(M)
    for path in range(len(states)):
        for t in range(T - 2, -1, -1):
            recent, regime = divmod(states[path, t + 1], M)
            total = 0.0
            for oldest in range(M):
                state = recent + oldest * (S // M)
                totals[oldest] = total = total + filtered[state, t] * P[state % M, regime]
            states[path, t] = recent
            for oldest in range(M - 1):
                states[path, t] += S // M * (totals[oldest] < chances[t, path] * total)
