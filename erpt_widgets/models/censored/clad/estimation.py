"""Powell's estimator on arrays: the starts, and whether the solution is unique."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from erpt_widgets.kernels.censored import clad_search as kernels
from erpt_widgets.kernels.jit import plain


@dataclass(frozen=True, eq=False)
class Vertex:
    params: np.ndarray
    objective: float
    basis: np.ndarray  # the rows that are fitted exactly


class Objective:
    """Σ |y − clip(x′β, left, right)|, and descents on it."""

    def __init__(self, x: np.ndarray, y: np.ndarray, left: Any, right: Any) -> None:
        self.x, self.y, self.left, self.right = plain(x), plain(y), float(left), float(right)
        self._white = np.empty(x.shape[::-1])
        self._spread = kernels.prepare(self.x, self.y, self.left, self.right, self._white)

    def search(
        self, starts: int | None, rng: np.random.Generator, first: np.ndarray
    ) -> list[Vertex]:
        """The end of each descent, best first. With `starts` None, go on until the best recurs."""
        x, y, left, right = self.x, self.y, self.left, self.right
        count = starts or max(400 // len(first), 30)
        # When most rows are censored, the objective is rugged and far minima can be the lowest.
        fewest = starts or (60 if ((y <= left) | (y >= right)).mean() > 0.6 else 8)
        bases, reached = np.empty((count, len(first)), dtype=np.int64), np.empty(count)
        jitter, shakes, stretches = (part[0] for part in _noise(1, count, len(y), len(first), rng))
        found = kernels.search(
            x, y, left, right, plain(first), jitter, shakes, stretches, fewest, bases, reached
        )
        ends = filter(None, map(self._vertex, bases[reached[:found].argsort()]))
        return sorted(ends, key=lambda end: end.objective)

    def _vertex(self, basis: np.ndarray) -> Vertex | None:
        """The exact solution, without the jitter."""
        try:
            params = np.linalg.solve(self.x[basis], self.y[basis])
        except np.linalg.LinAlgError:
            return None
        objective = kernels.objective(self.x, self.y, self.left, self.right, params)
        return Vertex(params, objective, basis)

    def ties(self, ends: list[Vertex]) -> list[Vertex]:
        """Those of the ends, best first, that equal the best."""
        return [
            end
            for end in ends
            if end.objective <= ends[0].objective + 1e-10 * self._spread * len(self.y)
        ]

    def is_unique(self, ends: list[Vertex]) -> bool:
        """False if another end ties with the best, or one of the best's edges is flat."""
        best, step = ends[0], 1e-5 * self._spread
        index = self.x @ best.params
        if any(np.abs(self.x @ end.params - index).max() > step for end in self.ties(ends)):
            return False
        edges = np.linalg.solve(self._white[:, best.basis], self._white)
        edges *= step / np.abs(edges).max(axis=1, keepdims=True)
        here = np.abs(self.y - index.clip(self.left, self.right))
        for sign in 1, -1:
            rises = (
                np.abs(self.y - (index + sign * edges).clip(self.left, self.right)) - here
            ).sum(axis=1)
            if (rises < 1e-6 * step).any():
                return False
        return True


def fit_each(
    x: np.ndarray,
    y: np.ndarray,
    left: Any,
    right: Any,
    first: np.ndarray,
    starts: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """The best coefficients[sample, k] on x[sample, T, k] and y[sample, T]; NaN if there are none.

    All are searched in one call, since threads that come back to Python often wait for each other.
    """
    samples, rows, k = x.shape
    first = plain(np.broadcast_to(first, (samples, k)))
    bases, reached = np.zeros((samples, starts, k), np.int64), np.full((samples, starts), np.inf)
    noise = _noise(samples, starts, rows, k, rng)
    kernels.search_each(
        plain(x), plain(y), float(left), float(right), first, *noise, bases, reached
    )
    each = np.flatnonzero(reached[:, 0] < np.inf)
    exact = each[:, None], bases[each, reached[each].argmin(axis=1)]
    a, b, params = x[exact], y[exact], np.full((samples, k), np.nan)
    regular = np.linalg.slogdet(a)[0] != 0
    params[each[regular]] = np.linalg.solve(a[regular], b[regular, :, None])[..., 0]
    return params


def _noise(
    samples: int, starts: int, rows: int, k: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's jitter, and how each start moves from the best so far: a shake, and a stretch.

    The first does not move. Two in three of the others are shaken by about a standard error. The
    rest go far, since local minima differ most in how steeply they cross the limit.
    """
    jitter, shape = rng.random((samples, rows)), (samples, starts)
    far, picks = np.arange(starts) % 3 == 0, rng.integers(4, size=shape)
    sizes = np.where(far, rng.random(shape), 2.0**picks / np.sqrt(rows)) / np.sqrt(k)
    stretches = np.where(far, np.array([0.5, 1, 2, 5])[picks], 1.0)
    sizes[:, 0], stretches[:, 0] = 0, 1
    return jitter, sizes[..., None] * rng.standard_normal((*shape, k)), stretches
