"""Powell's estimator on arrays: the starts, and whether the solution is unique."""

from dataclasses import dataclass

import numpy as np

from ..kernels import clad as kernels
from ..kernels.jit import plain

_JITTER = 1e-9  # of the outcome's spread: far above rounding error, and far below any real gap


@dataclass(frozen=True, eq=False)
class Vertex:
    params: np.ndarray
    objective: float
    basis: np.ndarray  # the rows that are fitted exactly


class Objective:
    """Σ |y − clip(x′β, left, right)|, and descents on it."""

    def __init__(self, x: np.ndarray, y: np.ndarray, left: float, right: float) -> None:
        self.x, self.y, self.left, self.right = plain(x), plain(y), float(left), float(right)
        self._white = np.array(x.T, order="C")
        self._full_rank = kernels.orthonormalise(self._white)
        inside = y[(y > left) & (y < right)]
        inside.sort()
        self._censored = 1 - len(inside) / len(y)
        deviation = np.abs(inside - inside[len(inside) // 2]).mean() if len(inside) else 0
        self._spread = float(deviation) or float(y.std()) or 1.0

    def search(
        self, starts: int | None, rng: np.random.Generator, first: np.ndarray
    ) -> list[Vertex]:
        """The end of each descent, best first. With `starts` None, go on until the best recurs."""
        ends = filter(None, map(self._vertex, self._bases(starts, rng, first)))
        return sorted(ends, key=lambda end: end.objective)

    def best(self, starts: int, rng: np.random.Generator, first: np.ndarray) -> np.ndarray:
        """The coefficients at the best end alone. NaN if there is none."""
        end = next(filter(None, map(self._vertex, self._bases(starts, rng, first))), None)
        return end.params if end else np.full(len(first), np.nan)

    def _bases(self, starts: int | None, rng: np.random.Generator, first: np.ndarray) -> np.ndarray:
        (rows, k), limits = self.x.shape, (self.left, self.right)
        if not self._full_rank or self._censored == 1:
            return np.empty((0, k), dtype=np.int64)
        count = starts or max(400 // k, 30)
        # When most rows are censored, the objective is rugged and far minima can be the lowest.
        fewest = starts or (60 if self._censored > 0.6 else 8)
        kinks, bases = np.empty((3, rows)), np.empty((count, k), dtype=np.int64)
        kinks[0], kinks[1], kinks[2] = self.left, self.y, self.right
        kinks = kinks / self._spread + _JITTER * rng.random(rows)
        pivot = next((limit for limit in limits if np.isfinite(limit)), 0.0) / self._spread
        index = self.x @ (first / self._spread)
        shakes, stretches = _starts(count, rows, k, rng)
        reached = np.empty(count)
        ends = kernels.search(
            self._white, kinks, index, pivot, shakes, stretches, fewest, bases, reached
        )
        return bases[reached[:ends].argsort()]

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


def _starts(
    count: int, rows: int, k: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """How each start moves from the best so far: a shake, and a stretch about the limit.

    The first does not move. Two in three of the others are shaken by about a standard error. The
    rest go far, since local minima differ most in how steeply they cross the limit.
    """
    far, picks = np.arange(count) % 3 == 0, rng.integers(4, size=count)
    sizes = np.where(far, rng.random(count), 2.0**picks / np.sqrt(rows)) / np.sqrt(k)
    stretches = np.where(far, np.array([0.5, 1, 2, 5])[picks], 1.0)
    sizes[0], stretches[0] = 0, 1
    return sizes[:, None] * rng.standard_normal((count, k)), stretches
