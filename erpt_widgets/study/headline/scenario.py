"""What a depreciation does to the price level and to inflation on the year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Panel, Rule
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import HorizonResult

_MEASURES = {"level": ("price level", "percent"), "yoy": ("inflation on the year", "points")}


@dataclass(frozen=True, eq=False, repr=False)
class StudyScenario(HorizonResult):
    """Prices after a depreciation that lasts, against what they would otherwise have been.

    `Study.scenario` gives one. Horizon 1 is the period of the depreciation.
    """

    _prices: tuple[str, ...]
    _size: float

    def to_frame(self) -> pd.DataFrame:
        """Columns price, measure, horizon, estimate, lower and upper.

        The measure 'level' is in percent, and 'yoy' is in points of inflation on the year.
        """
        axes = {"horizon": self._horizons, "measure": list(_MEASURES), "price": self._prices}
        return self._values.to_frame(axes, self._about.glossary.notice)

    def summary(self) -> Summary:
        glossary = self._about.glossary
        tables = [
            self._table(
                f"Effect on {'the ' * (not m)}{words}, in {unit}",
                [(glossary.label(x), self._values[:, m, k]) for k, x in enumerate(self._prices)],
                ".1f",
            )
            for m, (words, unit) in enumerate(_MEASURES.values())
        ]
        value = self._values[glossary.year - 1, 0, -1]
        guide = (
            f"To read the first table: {counted(glossary.year, glossary.period)} after "
            f"{self._cause} that lasts, the change in percent is {value.text('.1f')} for "
            f"{glossary.phrase(self._prices[-1])}. {glossary.period.capitalize()} 1 is that of "
            "the move."
        )
        return self._summarised("Scenario", self._reading(), tables, guide)

    @property
    def _cause(self) -> str:
        return f"a {abs(self._size):g}% {'de' if self._size >= 0 else 'ap'}preciation"

    def _reading(self) -> str:
        glossary = self._about.glossary
        first, second = (self._values[k * glossary.year - 1, 0, -1] for k in (1, 2))
        band = f"{self._about.band_label} "
        return (
            f"{self._cause.capitalize()} that lasts moves {glossary.phrase(self._prices[-1])} by "
            f"{_percent(first, band)} within a year. After two years the total is "
            f"{_percent(second)}."
        )

    def _chart(self) -> Chart:
        glossary = self._about.glossary
        panels = tuple(
            Panel(
                f"{glossary.label(name)}: {words}",
                f"{glossary.period}s since the move",
                unit,
                (*self._values[:, m, k].marks(self._horizons, self._about.band_label), Rule(0)),
            )
            for k, name in enumerate(self._prices)
            for m, (words, unit) in enumerate(_MEASURES.values())
        )
        title = f"After {self._cause} that lasts"
        return self._charted(title, "Against what would otherwise have been.", panels, 2)


def stacked(level: Interval, yearly: Interval) -> Interval:
    """[period, measure, price]."""
    return Interval(*np.stack([level.stacked(), yearly.stacked()], axis=2))


def _percent(value: Interval, band: str = "") -> str:
    return f"{value.estimate:z.1f}% ({band}{value.ends('.1f')})"
