"""Impulse responses and variance decompositions, as results."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.axes import sharing_y
from erpt_widgets.charts.chart import Band, Chart, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import HorizonResult
from erpt_widgets.inference.sentences import Quote, with_bands


@dataclass(frozen=True, eq=False, repr=False)
class ImpulseResponses(HorizonResult):
    """Responses to shocks of one standard deviation, from `irf()`. Horizon 0 is the impact."""

    _responses: tuple[str, ...]
    _shocks: tuple[str, ...]
    _accumulated: np.ndarray

    def to_frame(self) -> pd.DataFrame:
        """Columns shock, response, horizon, estimate, lower and upper."""
        axes = {"horizon": self._horizons, "response": self._responses, "shock": self._shocks}
        return self._values.to_frame(axes, self._about.glossary.notice)

    def summary(self) -> Summary:
        label = self._about.glossary.label
        tables = [
            self._table(
                f"Shock: {label(shock)}",
                [(label(name), self._values[:, i, s]) for i, name in enumerate(self._responses)],
                None,
            )
            for s, shock in enumerate(self._shocks)
        ]
        note = f"Shocks are {self._about.shock_size}. Horizon 0 is the impact."
        return self._summarised(self._title, self._reading(), tables, note)

    @property
    def _title(self) -> str:
        return "Accumulated responses" if self._accumulated.any() else "Impulse responses"

    def _headline(self) -> tuple[str, Quote]:
        """The first shock's impact: on its namesake, or else on the first series that it moves."""
        glossary, impacts = self._about.glossary, self._values.estimate[0, :, 0]
        shock = glossary.phrase(self._shocks[0])
        phrases = [glossary.phrase(name) for name in self._responses]
        own = phrases.index(shock) if shock in phrases else int(np.argmax(np.abs(impacts) > 1e-9))
        name = self._responses[own]
        unit = glossary.unit(name, accumulated=self._accumulated[own])
        start = (
            f"On impact, the {shock} shock moves the series “{glossary.label(name)}” ({unit}) by"
        )
        return start, self._quote(self._values[0, own, 0], spec=None)

    def _reading(self) -> str:
        if len(self._shocks) > 1:
            return self._largest_response()
        peaks = np.abs(self._values.estimate[..., 0]).argmax(axis=0)
        when = (
            f"horizons {peaks.min()} to {peaks.max()}" if np.ptp(peaks) else f"horizon {peaks[0]}"
        )
        start, impact = self._headline()
        together = 2 * int(np.ptp(peaks)) < len(self._values.estimate)  # or the range says nothing
        return (
            f"{start} {with_bands([impact])}" + f" The responses are largest at {when}." * together
        )

    def _largest_response(self) -> str:
        """Of the first series, to the shock that moves it most, apart from its own."""
        glossary, name = self._about.glossary, self._responses[0]
        sizes = np.abs(self._values.estimate[:, 0])
        sizes = np.where([shock == name for shock in self._shocks], -1, sizes)
        at, s = np.unravel_index(sizes.argmax(), sizes.shape)
        horizon, unit = (
            int(self._horizons[at]),
            glossary.unit(name, accumulated=self._accumulated[0]),
        )
        when = f"after {counted(horizon, glossary.period)}" if horizon else "on impact"
        size = with_bands([self._quote(self._values[at, 0, s], spec=None)])
        return (
            f"The {glossary.phrase(self._shocks[s])} shock moves the series "
            f"“{glossary.label(name)}” ({unit}) most {when}, by {size}"
        )

    def _chart(self) -> Chart:
        glossary, one_shock = self._about.glossary, len(self._shocks) == 1
        panels = tuple(
            Panel(
                glossary.label(name) + ("" if one_shock else f" ← {glossary.label(shock)}"),
                f"{glossary.period}s after the shock",
                glossary.unit(name, accumulated=self._accumulated[i]),
                (*self._values[:, i, s].marks(self._horizons, self._about.band_label), Rule(0)),
            )
            for i, name in enumerate(self._responses)
            for s, shock in enumerate(self._shocks)
        )
        if one_shock:
            title = f"{self._title} to the {glossary.phrase(self._shocks[0])} shock"
            return self._charted(title, f"The shock is {self._about.shock_size}.", panels)
        subtitle = f"Response ← shock of {self._about.shock_size}."
        return self._charted(self._title, subtitle, panels, len(self._shocks))


@dataclass(frozen=True, eq=False, repr=False)
class VarianceDecomposition(HorizonResult):
    """Each shock's share of the forecast-error variance, from `fevd()`.

    Horizon 1 is the one-step forecast.
    """

    _responses: tuple[str, ...]
    _shocks: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Columns shock, response, horizon, estimate, lower and upper. Shares run from 0 to 1."""
        axes = {"horizon": self._horizons, "response": self._responses, "shock": self._shocks}
        return self._values.to_frame(axes, self._about.glossary.notice)

    def summary(self) -> Summary:
        glossary, percent = self._about.glossary, self._percent
        labels = [glossary.label(name) for name in self._responses]
        if len(self._shocks) == 1:
            title = f"Percent of variance due to {glossary.phrase(self._shocks[0])} shocks"
            table = self._table(title, [(x, percent[:, i, 0]) for i, x in enumerate(labels)], ".1f")
        else:
            rows = tuple(
                (
                    glossary.label(shock),
                    *(percent[-1, i, s].text(".1f") for i in range(len(labels))),
                )
                for s, shock in enumerate(self._shocks)
            )
            table = Table(f"Percent of variance, {self._ahead}", ("Shock", *labels), rows)
        return self._summarised("Variance decomposition", self._reading(), [table])

    @property
    def _ahead(self) -> str:
        return f"{counted(int(self._horizons[-1]), self._about.glossary.period)} ahead"

    @property
    def _percent(self) -> Interval:
        return Interval(*100 * self._values.stacked())

    def _headline(self) -> tuple[str, Quote]:
        phrase = self._about.glossary.phrase
        start = (
            f"Looking {self._ahead}, the share of the forecast-error variance of "
            f"{phrase(self._responses[-1])} due to {phrase(self._shocks[0])} shocks is"
        )
        return start, self._quote(self._values[-1, -1, 0], spec=".0%")

    def _reading(self) -> str:
        phrase, shares = self._about.glossary.phrase, self._values.estimate[-1]
        if len(self._shocks) > 1:
            leader = phrase(self._shocks[shares[-1].argmax()])
            most = self._quote(self._values[-1, -1, shares[-1].argmax()], spec=".0%")
            return (
                f"Looking {self._ahead}, {leader} shocks explain the most of the forecast-error "
                f"variance of {phrase(self._responses[-1])}: {with_bands([most])}"
            )
        each = with_bands(
            self._quote(self._values[-1, k, 0], f" for {phrase(name)}", ".0%")
            for k, name in enumerate(self._responses)
        )
        return (
            f"Looking {self._ahead}, the share of forecast-error variance due to "
            f"{phrase(self._shocks[0])} shocks is {each}"
        )

    def _chart(self) -> Chart:
        glossary, one_shock = self._about.glossary, len(self._shocks) == 1
        panels = tuple(
            Panel(
                glossary.label(name),
                f"{glossary.period}s ahead",
                "percent of variance",
                self._marks(self._percent[:, i]),
                y_range=(0, 100),
            )
            for i, name in enumerate(self._responses)
        )
        subtitle = "Shares of the forecast-error variance."
        if one_shock:
            title = f"Variance due to {glossary.phrase(self._shocks[0])} shocks"
            return self._charted(title, subtitle, sharing_y(panels))
        return self._charted("Variance decomposition, by shock", subtitle, panels)

    def _marks(self, shares: Interval) -> tuple[Mark, ...]:
        """One shock with its band, or several stacked."""
        if len(self._shocks) == 1:
            return (*shares[:, 0].marks(self._horizons, self._about.band_label), Rule(0))
        tops = np.cumsum(shares.estimate, axis=1)
        bottoms = tops - shares.estimate
        return tuple(
            Band(
                self._horizons, bottoms[:, s], tops[:, s], self._about.glossary.label(name), s, True
            )
            for s, name in enumerate(self._shocks)
        )
