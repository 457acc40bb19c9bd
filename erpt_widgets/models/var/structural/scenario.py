"""Prices after a given path of the exchange rate."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core import options
from erpt_widgets.errors import EstimationError, OptionError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.sentences import Quote, with_bands
from erpt_widgets.models.var.structural_form import StructuralForm

from .ratio import Ratio
from .responses import ImpulseResponses


def path_of(path: Any, horizon: int) -> np.ndarray:
    """The level from the impact on. Its last value lasts."""
    values = [options.between("path", value, -1e6, 1e6) for value in options.several(path, "path")]
    if not 0 < len(values) <= horizon + 1:
        raise OptionError(
            f"path must have from 1 to {horizon + 1} values, one more than the horizon."
        )
    return np.array(values + values[-1:] * (horizon + 1 - len(values)))


def follow(form: StructuralForm, ratio: Ratio, path: np.ndarray) -> np.ndarray:
    """[horizon, the rate and the prices, 1, draw], under the run of shocks that gives the path."""
    paths = form.responses(len(path) - 1, [ratio.shock], accumulate=ratio.accumulate)
    paths = paths[:, [ratio.exchange_rate, *ratio.prices]]
    if not paths[0, 0].all():
        raise EstimationError(
            "The shock does not move the exchange rate on impact. Choose another."
        )
    out = np.zeros_like(paths)
    with np.errstate(over="ignore", invalid="ignore"):
        for t, goal in enumerate(path):
            out[t:] += (goal - out[t, 0]) / paths[0, 0] * paths[: len(path) - t]
            out[t, 0] = goal
    if not np.isfinite(out).all():
        raise EstimationError("Holding that path takes ever larger shocks. Use a shorter horizon.")
    return out


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(ImpulseResponses):
    """The exchange rate and the prices along a given path of the rate, from `scenario()`.

    They are levels in percent, against what would otherwise have been. In `to_frame()` the
    first period is horizon 0. The summary and the chart count it as period 1, as pass-through does.
    """

    def summary(self) -> Summary:
        label = self._about.glossary.label
        table = self._from_one._table(
            "",
            [(label(name), self._values[:, k, 0]) for k, name in enumerate(self._responses)][1:],
            ".2f",
        )
        note = (
            f"The path is brought about by a run of {self._about.glossary.phrase(self._shocks[0])} "
            "shocks alone, each a surprise."
        )
        period = self._about.glossary.period.capitalize()
        count = f"{period} 1 is the first of the path. The exported numbers call it horizon 0."
        return self._summarised("Scenario", self._reading(), [table], count, note)

    @property
    def _from_one(self) -> "Scenario":
        return replace(self, _horizons=self._horizons + 1)

    @property
    def _quoted(self) -> tuple[str, Interval]:
        """When a sentence reads the paths, and their values then."""
        glossary, rate = self._about.glossary, self._values.estimate[:, 0, 0]
        at = min(glossary.year, len(self._horizons))
        cause = (
            f"a {abs(rate[0]):g}% {'de' if rate[0] >= 0 else 'ap'}preciation that lasts"
            if not np.ptp(rate)
            else "this path begins"
        )
        return f"{counted(at, glossary.period)} after {cause}", self._values[at - 1, :, 0]

    def _headline(self) -> tuple[str, Quote]:
        (when, values), price = self._quoted, self._about.glossary.phrase(self._responses[-1])
        return f"{when}, the change in {price} is", self._quote(values[-1], "%", ".1f")

    def _reading(self) -> str:
        when, values = self._quoted
        effects = with_bands(
            self._quote(values[k], f"% for {self._about.glossary.phrase(name)}", ".1f")
            for k, name in enumerate(self._responses)
            if k
        )
        return f"{when}, the price change is {effects}"

    def _chart(self) -> Chart:
        chart = ImpulseResponses._chart(self._from_one)
        panels = tuple(
            replace(panel, x_label=f"{self._about.glossary.period}s, counting the first as 1")
            for panel in chart.panels
        )
        return self._charted("Scenario", "Levels, against what would otherwise have been.", panels)
