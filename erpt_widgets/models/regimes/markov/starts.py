"""Guessed paths of regimes, from which EM sets out."""

from dataclasses import dataclass

import numpy as np

_KINDS = 6
_WINDOWS = (1, 3, 7, 15, 31)


@dataclass(frozen=True, eq=False)
class Guesses:
    """white[period, n] are the linear VAR's standardised residuals."""

    white: np.ndarray
    outcomes: np.ndarray
    regimes: int
    volatile: bool  # whether the covariance switches

    def path(self, start: int, rng: np.random.Generator) -> np.ndarray:
        """Rank the periods by a smoothed signal, and cut the ranks into regimes.

        The signals take turns, the likeliest first. The first round is the same for every seed.
        """
        (rows, n), regimes = self.white.shape, self.regimes
        if start < _KINDS:
            mix, shares = np.eye(n)[0], np.full(regimes, 1 / regimes)
            width = 5 if start or self.volatile else 1
        else:
            mix, shares = rng.standard_normal(n), rng.dirichlet(np.full(regimes, 5.0))
            width = _WINDOWS[rng.integers(len(_WINDOWS))]
        ranks = self._signal(start, mix, rng).argsort(kind="stable").argsort()
        window = np.ones(min(width, rows))
        smooth = np.convolve(ranks, window, "same") / np.convolve(np.ones(rows), window, "same")
        return (shares.cumsum()[:-1] * rows).searchsorted(smooth.argsort(kind="stable").argsort())

    def _signal(self, start: int, mix: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        rows, n = self.white.shape
        match start % _KINDS, self.volatile:
            case (0, True) | (1, False):
                return self.white**2 @ (np.ones(n) if start < _KINDS else mix**4)
            case (0, False) | (1, True):
                return self.outcomes @ (mix / self.outcomes.std(axis=0))
            case 2, _:
                return np.arange(rows)
            case 3, _:
                return self.white @ mix
            case 4, _:
                return self.white[:, start // _KINDS % n] ** 2
        return np.asarray(rng.standard_normal(rows))
