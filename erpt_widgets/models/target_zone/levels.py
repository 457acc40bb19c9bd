"""From a VAR's transformed variable back to its level."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.errors import DataError


@dataclass(frozen=True, eq=False)
class Level:
    """variable[t] = scale × (past[t] − past[t − lag]), where `past` is the level or its log.

    With a lag of 0 nothing is subtracted. `past` has a value for each row of the VAR's sample.
    """

    past: np.ndarray
    logged: bool
    lag: int
    scale: float

    @classmethod
    def of(cls, name: str, variable: np.ndarray, level: np.ndarray) -> "Level":
        """Find the transform that gives the variable exactly."""
        for logged in (False, True) if (level > 0).all() else (False,):
            past = np.log(level) if logged else level
            for lag in range(min(53, len(level) // 2)):
                made = past[lag:] - past[:-lag] if lag else past
                scale = made @ variable[lag:] / (made @ made or 1)
                if scale and np.abs(variable[lag:] - scale * made).max() < 1e-6 * np.ptp(variable):
                    return cls(past, logged, lag, float(scale))
        raise DataError(
            f"The VAR's {name!r} is not that column of levels, nor a difference of it or of its "
            "log. Give the series that it was made from, on all the sample's dates."
        )

    def rebuilt(self, paths: np.ndarray, rows: int) -> np.ndarray:
        """Levels[trial, period], for paths that follow the first `rows` of the sample."""
        if rows < self.lag:
            raise DataError(f"The levels need {self.lag} periods before the start. Start later.")
        out = np.hstack(
            [np.tile(self.past[rows - self.lag : rows], (len(paths), 1)), paths / self.scale]
        )
        for t in range(self.lag, out.shape[1] * bool(self.lag)):
            out[:, t] += out[:, t - self.lag]
        return np.exp(out[:, self.lag :].clip(None, 700)) if self.logged else out[:, self.lag :]

    def at(self, row: int) -> float:
        return float(np.exp(self.past[row]) if self.logged else self.past[row])
