"""The posterior of the policy block's matrix under the flat prior of Sims and Zha (1999).

With shocks of unit variance, W u = ε, and its density is |det W|ᵀ exp(−T tr(W S W′) / 2). Each
draw is the end of a chain of its own, started at the estimate.
"""

import numpy as np

from .estimation import Solution
from .pattern import Pattern


def draw_matrices(
    pattern: Pattern,
    solution: Solution,
    s: np.ndarray,
    rows: int,
    count: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """W[draw, shock, variable], each row signed to keep it near the estimate's."""
    estimate = pattern.matrix(solution.g) / solution.scales[:, None]
    touched = pattern.places.any(axis=2)
    if (touched.sum(axis=1) > 1).any():
        w = _metropolis(pattern, solution, s, rows, count, rng)
    else:
        w = _gibbs(pattern, np.tile(estimate, (count, 1, 1)), s, rows, rng)
    return w * np.sign(np.einsum("ij,dji->di", estimate, np.linalg.inv(w)))[..., None]


def _gibbs(
    pattern: Pattern, w: np.ndarray, s: np.ndarray, rows: int, rng: np.random.Generator
) -> np.ndarray:
    """Waggoner and Zha (2003): each row in turn, exactly, given the others."""
    bases = []
    for i, fixed in enumerate(pattern.fixed):
        spans = np.vstack([fixed, pattern.places[pattern.places[:, i].any(axis=1), i]])
        bases.append(np.linalg.solve(np.linalg.cholesky(rows * spans @ s @ spans.T), spans))
    for _ in range(60):
        for i, basis in enumerate(bases):
            across = np.linalg.inv(w)[..., i] @ basis.T  # the one direction that moves det W
            across /= np.linalg.norm(across, axis=1, keepdims=True)
            z = rng.standard_normal(across.shape)
            length = np.sqrt(rng.chisquare(rows + 1, len(w))) * rng.choice([-1, 1], len(w))
            w[:, i] = (z + (length - (z * across).sum(axis=1))[:, None] * across) @ basis
    return w


def _metropolis(
    pattern: Pattern,
    solution: Solution,
    s: np.ndarray,
    rows: int,
    count: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """For ties across equations: a random walk in the coefficients, then the scales given them."""
    size = len(solution.g)
    spread = np.linalg.inv(rows * pattern.information(solution.g, solution.scales))[:size, :size]
    root = np.linalg.cholesky(spread) * 2.4 / np.sqrt(size)
    powers = rows + 1 + pattern.places.any(axis=2).sum(axis=0)

    def density(g: np.ndarray) -> np.ndarray:
        a = pattern.matrix(g)
        return rows * np.linalg.slogdet(a)[1] - np.log((a @ s * a).sum(axis=-1)) @ powers / 2

    g = np.tile(solution.g, (count, 1))
    now = density(g)
    for _ in range(100 + 20 * size):
        proposed = density(trial := g + rng.standard_normal(g.shape) @ root.T)
        moved = proposed - now > -rng.standard_exponential(count)
        g[moved], now[moved] = trial[moved], proposed[moved]
    a = pattern.matrix(g)
    return (
        a
        * np.sqrt(rng.chisquare(powers, (count, len(s))) / (rows * (a @ s * a).sum(axis=-1)))[
            ..., None
        ]
    )
