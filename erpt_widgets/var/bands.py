"""An estimate with its percentile band, and how it is tabulated and drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from ..charts.chart import Band, Line, Mark, Panel, Rule
from ..charts.summary import number
from ..data.glossary import Glossary
from ..kernels.jit import plain
from ..kernels.quantiles import quantiles
from ..runner import each
from .form import Form
from .scale import sn_scale

ONE_SD = "one standard deviation"


@dataclass(frozen=True, eq=False)
class Banded:
    """Arrays of one shape. Without draws, the bounds are NaN."""

    estimate: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, estimate: np.ndarray, draws: np.ndarray | None, level: float) -> "Banded":
        """Take equal-tailed percentiles over the last axis of `draws`."""
        if draws is None:
            return cls(estimate, np.full_like(estimate, np.nan), np.full_like(estimate, np.nan))
        return cls(estimate, *_quantiles(draws, (1 - level) / 2, (1 + level) / 2))

    @classmethod
    def normal(cls, estimate: np.ndarray, errors: np.ndarray, level: float = 0.95) -> "Banded":
        """The interval from standard errors."""
        margin = NormalDist().inv_cdf((1 + level) / 2) * errors
        return cls(estimate, estimate - margin, estimate + margin)

    @classmethod
    def joined(cls, parts: Sequence["Banded"]) -> "Banded":
        """Join along the last axis."""
        return cls(*np.concatenate([part.stacked() for part in parts], axis=-1))

    @property
    def has_band(self) -> bool:
        return not np.isnan(self.lower).all()

    def __getitem__(self, key: Any) -> "Banded":
        return Banded(self.estimate[key], self.lower[key], self.upper[key])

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
        return line, Band(x, self.lower, self.upper, band_label, colour)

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


@dataclass(frozen=True, eq=False)
class Evidence:
    """A point estimate, draws, or both. Without a point, the estimate is the draws' median."""

    point: Form | None
    draws: Form | None
    level: float | None
    robust: bool = False  # normal bands from the draws' Sn scale, in place of their percentiles

    def banded(self, statistic: Callable[[Form], np.ndarray]) -> Banded:
        """Summarise a statistic whose last axis is the draw."""
        return self.summarised(*(form and statistic(form) for form in (self.point, self.draws)))

    def each(self, statistics: Sequence[Callable[[Form], np.ndarray]]) -> list[Banded]:
        """Summarise several, on threads if there are draws to make that worth while."""
        return each(self.banded, statistics) if self.draws else list(map(self.banded, statistics))

    def summarised(self, point: Any, draws: Any) -> Banded:
        """Summarise values already computed at the point and over the draws."""
        estimate = _quantiles(draws, 0.5)[0] if point is None else point[..., 0]
        if self.robust and self.level and draws is not None:
            return Banded.normal(estimate, sn_scale(draws), self.level)
        return Banded.of(estimate, draws if self.level else None, self.level or 0)


@dataclass(frozen=True)
class Provenance:
    """How a result came about: the model, and the draws behind its bands."""

    model: str
    glossary: Glossary
    method: str
    draws: int
    level: float
    seed: int
    failed: int = 0
    warnings: tuple[str, ...] = ()
    shock_size: str = ONE_SD
    where: str = ""  # such as ' in regime 1'
    notes: tuple[str, ...] = ()

    @property
    def band_label(self) -> str:
        return f"{100 * self.level:g}% band"

    @property
    def band_notes(self) -> tuple[str, ...]:
        if not self.draws:
            return ()
        return (
            f"In brackets: the pointwise {self.band_label}, from {self.draws:,} draws of the "
            f"{self.method} with seed {self.seed}.",
        )


def landmarks(horizons: np.ndarray) -> list[int]:
    """The places of the few horizons that a table shows."""
    if len(horizons) <= 6:
        return list(range(len(horizons)))
    marked = np.flatnonzero(np.isin(horizons, (3, 6, 12, 24))).tolist()
    return sorted({0, *marked, len(horizons) - 1})


def _quantiles(draws: np.ndarray, *shares: float) -> np.ndarray:
    """[share, ...], over the last axis."""
    rows = plain(draws).reshape(-1, draws.shape[-1])
    out = np.empty((len(shares), len(rows)))
    quantiles(rows, np.array(shares), out)
    return out.reshape(len(shares), *draws.shape[:-1])
