"""An estimate with its percentile band, and how it is tabulated and drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Band, Line, Mark, Panel, Rule
from erpt_widgets.charts.summary import number
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.quantiles import quantiles


@dataclass(frozen=True, eq=False)
class Interval:
    """Arrays of one shape. Without draws, the bounds are NaN."""

    estimate: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, estimate: np.ndarray, draws: np.ndarray | None, level: float) -> "Interval":
        """Take equal-tailed percentiles over the last axis of `draws`."""
        if draws is None:
            return cls(estimate, np.full_like(estimate, np.nan), np.full_like(estimate, np.nan))
        return cls(estimate, *percentiles(draws, (1 - level) / 2, (1 + level) / 2))

    @classmethod
    def normal(cls, estimate: np.ndarray, errors: np.ndarray, level: float = 0.95) -> "Interval":
        """The interval from standard errors."""
        margin = NormalDist().inv_cdf((1 + level) / 2) * errors
        return cls(estimate, estimate - margin, estimate + margin)

    @classmethod
    def joined(cls, parts: Sequence["Interval"]) -> "Interval":
        """Join along the last axis."""
        return cls(*np.concatenate([part.stacked() for part in parts], axis=-1))

    @property
    def has_band(self) -> bool:
        return not np.isnan(self.lower).all()

    def __getitem__(self, key: Any) -> "Interval":
        return Interval(self.estimate[key], self.lower[key], self.upper[key])

    def stacked(self) -> np.ndarray:
        return np.stack([self.estimate, self.lower, self.upper])

    def to_frame(self, axes: dict[str, Any], notice: str) -> pd.DataFrame:
        """One row a cell. `axes` names the arrays' axes in order; the first varies fastest."""
        keys = {name: pd.Index(labels) for name, labels in reversed(axes.items())}
        places = np.indices([len(labels) for labels in keys.values()]).reshape(len(keys), -1)
        columns = {name: keys[name].take(place) for name, place in zip(keys, places, strict=True)}
        for name, values in zip(("estimate", "lower", "upper"), self.stacked(), strict=True):
            columns[name] = values.T.ravel()
        frame = pd.DataFrame(columns)
        frame.attrs = Glossary(notice=notice).attrs()
        return frame

    def marks(
        self, x: np.ndarray, band_label: str, *, label: str = "", colour: int = 0
    ) -> tuple[Mark, ...]:
        if not self.has_band:
            return (Line(x, self.estimate, label, colour),)
        line = Line(x, self.estimate, label or "Estimate", colour)
        # An unbounded band leaves a gap.
        lower, upper = (np.where(np.isinf(end), np.nan, end) for end in (self.lower, self.upper))
        return line, Band(x, lower, upper, band_label, colour)

    def intervals(
        self, title: str, y_label: str, categories: Sequence[str], truth: float | None = None
    ) -> Panel:
        """A point and a whisker for each category."""
        marks: list[Mark] = [
            Rule(0) if truth is None else Rule(truth, "y", "Truth", style="dashed")
        ]
        for k, (point, lower, upper) in enumerate(self.stacked().T):
            marks.append(Line(np.full(2, k), np.array([lower, upper]), colour=k))
            marks.append(Line(np.full(1, k), np.array([point]), colour=k, style="points"))
        return Panel(title, "", y_label, tuple(marks), categories=tuple(categories))

    def text(self, spec: str | None = ".2f") -> str:
        """One cell, as '0.35 [0.27, 0.44]'."""
        estimate, lower, upper = (number(float(value), spec) for value in self.stacked())
        return f"{estimate} [{lower}, {upper}]" if self.has_band else estimate

    def ends(self, spec: str | None = ".2f") -> str:
        """One cell's band, as '0.27 to 0.44', or nothing if it has none."""
        lower, upper = (number(float(value), spec) for value in (self.lower, self.upper))
        return f"{lower} to {upper}" if self.has_band else ""


def band_name(level: float) -> str:
    """Such as '90% band'."""
    return f"{100 * level:g}% band"


def percentiles(draws: np.ndarray, *shares: float) -> np.ndarray:
    """[share, ...], over the last axis."""
    rows = plain(draws).reshape(-1, draws.shape[-1])
    out = np.empty((len(shares), len(rows)))
    quantiles(rows, np.array(shares), out)
    return out.reshape(len(shares), *draws.shape[:-1])
