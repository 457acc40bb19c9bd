"""The stationarity condition of de Jong and Herrera (2009), Theorem 1."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, number
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Summarised
from erpt_widgets.models.var.structural_form import root_moduli


def inverse_root(rho: np.ndarray) -> np.ndarray:
    """One over the smallest root of 1 − Σ max(0, ρᵢ) zⁱ, for rho[draw, lag]. 0 if it has none."""
    return root_moduli(np.maximum(rho, 0).T[:, None, None])[:, 0]


def smallest_root(rho: np.ndarray) -> float:
    return _reciprocal(inverse_root(np.atleast_2d(rho))[0])


@dataclass(frozen=True, repr=False)
class SmallestRoot(Summarised):
    """What `smallest_root` gives. A root above 1 is sufficient for stationarity, not necessary.

    A root is infinite when no lag coefficient is positive. `lower` and `upper` bound an interval of
    coverage `level`, and are NaN without draws. `failed` counts the draws that were left out.
    `warnings` are the fit's.
    """

    estimate: float
    lower: float
    upper: float
    level: float
    failed: int
    _notice: str
    warnings: tuple[str, ...] = ()

    @classmethod
    def _of(
        cls,
        rho: np.ndarray,
        draws: np.ndarray | None,
        level: float,
        failed: int,
        notice: str,
        warnings: tuple[str, ...],
    ) -> "SmallestRoot":
        """`draws[draw, lag]` are bootstrap estimates, already centred on `rho`."""
        band = Interval.of(np.zeros(()), None if draws is None else inverse_root(draws), level)
        lower, upper = _reciprocal(band.upper), _reciprocal(band.lower)
        return cls(smallest_root(rho), lower, upper, level, failed, notice, warnings)

    def to_frame(self) -> pd.DataFrame:
        """One row: estimate, lower and upper."""
        return pd.DataFrame([{"estimate": self.estimate, "lower": self.lower, "upper": self.upper}])

    def summary(self) -> Summary:
        reading = f"The smallest root is {number(self.estimate)}."
        if not np.isnan(self.lower):
            verdict = "lies above 1" if self.lower > 1 else "does not lie above 1"
            reading += (
                f" Its {100 * self.level:g}% interval, {number(self.lower)} to "
                f"{number(self.upper)}, {verdict}."
            )
        note = "A root above 1 is sufficient for stationarity, but not necessary."
        return Summary("Stationarity", reading, (), (note,), self.warnings, self._notice)


def _reciprocal(value: np.ndarray) -> float:
    return np.inf if value == 0 else float(1 / value)
