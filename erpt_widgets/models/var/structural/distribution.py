"""A structural form's estimate and draws, from which any statistic gets its band."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from erpt_widgets.core.runner import each
from erpt_widgets.inference.intervals import Interval, percentiles
from erpt_widgets.inference.sn_scale import sn_scale
from erpt_widgets.models.var.structural_form import StructuralForm

Statistic = Callable[[StructuralForm], np.ndarray]


@dataclass(frozen=True, eq=False)
class SamplingDistribution:
    """A point estimate, draws, or both. Without a point, the estimate is the draws' median."""

    point: StructuralForm | None
    draws: StructuralForm | None
    level: float | None
    robust: bool = False  # normal bands from the draws' Sn scale, in place of their percentiles

    def interval(self, statistic: Statistic) -> Interval:
        """Summarise a statistic whose last axis is the draw."""
        return self.summarised(*(form and statistic(form) for form in (self.point, self.draws)))

    def each(self, statistics: Sequence[Statistic]) -> list[Interval]:
        """Summarise several, on threads if there are draws to make that worth while."""
        return (
            each(self.interval, statistics) if self.draws else list(map(self.interval, statistics))
        )

    def summarised(self, point: Any, draws: Any) -> Interval:
        """Summarise values already computed at the point and over the draws."""
        estimate = percentiles(draws, 0.5)[0] if point is None else point[..., 0]
        if self.robust and self.level and draws is not None:
            return Interval.normal(estimate, sn_scale(draws), self.level)
        return Interval.of(estimate, draws if self.level else None, self.level or 0)
