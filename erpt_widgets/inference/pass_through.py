"""Pass-through by horizon, as a result. Every method gives one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.axes import sharing_y
from erpt_widgets.charts.chart import Chart, Panel, Rule
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.errors import Message, WeakIdentificationWarning, listing, warn

from .intervals import Interval
from .results import HorizonResult
from .sentences import Quote, with_bands

RATIO_UNIT = "% per 1% depreciation"
_MOST_QUOTED = 4  # prices in a sentence. Of more, it gives the least and the greatest.


def weak_denominator(rate: str, where: str, horizons: np.ndarray) -> str:
    """Warn, and return the warning for a result to keep."""
    runs = horizon_runs(horizons)
    message = (
        Message("The response", f"Pass-through says little at {runs}. There, the response")
        + f" of {rate!r}"
        + where
        + " may be zero, or has changed sign"
        + Message(f", at {runs}. A ratio to it says little there.", ".")
    )
    return warn(message, WeakIdentificationWarning)


def is_pegged(changes: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Whether the rate keeps one pace in nine tenths of each set of rows[..., row].

    The yardstick is the sample's larger moves, which one crisis cannot inflate.
    """
    larger = np.quantile(np.abs(changes - np.median(changes)), 0.9)
    gaps = np.abs(changes[rows] - np.median(changes[rows], axis=-1, keepdims=True))
    return np.asarray(np.mean(gaps <= max(0.01 * larger, 1e-8 * changes.std()), axis=-1) >= 0.9)


def horizon_runs(horizons: np.ndarray) -> str:
    """'horizon 3', or 'horizons 3 and 7 to 12'."""
    runs = np.split(horizons, np.flatnonzero(np.diff(horizons) > 1) + 1)
    texts = (f"{run[0]} to {run[-1]}" if len(run) > 1 else run[0] for run in runs)
    return f"horizon{'s' * (len(horizons) > 1)} {listing(texts, most=4)}"


@dataclass(frozen=True, eq=False, repr=False)
class PassThrough(HorizonResult):
    """The rise in each price, in percent, for each 1% that the exchange rate has risen.

    Every model's `pass_through` gives one. 0 is no pass-through and 1 is complete. Horizon 1 is the
    period of the shock.
    """

    _prices: tuple[str, ...]
    _accumulated: bool
    _title: str

    def to_frame(self) -> pd.DataFrame:
        """Columns price, horizon, estimate, lower and upper."""
        axes = {"horizon": self._horizons, "price": self._prices}
        return self._values.to_frame(axes, self._about.glossary.notice)

    def summary(self) -> Summary:
        glossary = self._about.glossary
        rows = [(glossary.label(name), self._values[:, k]) for k, name in enumerate(self._prices)]
        note = f"{glossary.period.capitalize()} 1 is that of the shock."
        return self._summarised(self._title, self._reading(), [self._table("", rows, ".2f")], note)

    def _after_a_year(self) -> tuple[str, Interval]:
        """The nearest horizon to a year, in words, and the ratios there."""
        period = self._about.glossary.period
        at = int(np.abs(self._horizons - self._about.glossary.year).argmin())
        return f"After {counted(int(self._horizons[at]), period)}", self._values[at]

    def _headline(self) -> tuple[str, Quote]:
        after, ratios = self._after_a_year()
        price = self._about.glossary.phrase(self._prices[-1])
        return f"{after}, pass-through to {price} is", self._quote(ratios[-1])

    def _reading(self) -> str:
        after, ratios = self._after_a_year()
        names, lead = list(map(self._about.glossary.phrase, self._prices)), ""
        shown = list(range(len(names)))
        if len(names) > _MOST_QUOTED:
            order = np.argsort(ratios.estimate).tolist()
            shown, lead = [order[0], order[-1]], "between "
        effects = with_bands(self._quote(ratios[k], f"% for {names[k]}") for k in shown)
        return f"{after}, a 1% depreciation means a price change of {lead}{effects}"

    @property
    def _subtitle(self) -> str:
        return f"Ratio of {'summed ' * self._accumulated}responses; 1 is complete."

    def _chart(self) -> Chart:
        glossary = self._about.glossary
        panels = [
            Panel(
                glossary.label(name),
                f"{glossary.period}s since the shock",
                RATIO_UNIT,
                (*self._values[:, k].marks(self._horizons, self._about.band_label), Rule(0)),
            )
            for k, name in enumerate(self._prices)
        ]
        # A ratio whose denominator nears zero shoots off, and would flatten the part that matters.
        reach = max(2.0, 2 * float(np.median(np.abs(self._values.estimate[:12]), axis=0).max()))
        return self._charted(self._title, self._subtitle, sharing_y(panels, (-reach, 1.5 * reach)))


@dataclass(frozen=True, eq=False, repr=False)
class PassThroughDifference(PassThrough):
    """Pass-through in one regime or state less that in another, from `pass_through_difference`.

    Its table has the columns of `PassThrough`. The band is that of the difference itself, which a
    VAR with regimes takes draw by draw.
    """

    @property
    def _subtitle(self) -> str:
        return "Where the band leaves out zero, the regimes differ."

    def _headline(self) -> tuple[str, Quote]:
        after, gaps = self._after_a_year()
        price = self._about.glossary.phrase(self._prices[-1])
        return f"{after}, the difference in pass-through to {price} is", self._quote(gaps[-1])

    def _reading(self) -> str:
        after, gaps = self._after_a_year()
        names = [self._about.glossary.phrase(name) for name in self._prices]
        sizes = with_bands(self._quote(gaps[k], f" for {name}") for k, name in enumerate(names))
        clear = [name for k, name in enumerate(names) if gaps.lower[k] > 0 or gaps.upper[k] < 0]
        which = "each" if clear[1:] and clear == names else listing(clear)
        verdict = (
            f" The band leaves out zero for {which}."
            if clear
            else " Zero is within the band, so the regimes may be alike."
        )
        return f"{after}, the difference is {sizes}{verdict * gaps.has_band}"
