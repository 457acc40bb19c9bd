"""A VAR's forecast, and the fan chart."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Band, Chart, Line, Mark, Panel
from erpt_widgets.charts.summary import Summary, counted, spec_for
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import listing
from erpt_widgets.inference.intervals import Interval, band_name
from erpt_widgets.inference.results import HorizonResult
from erpt_widgets.inference.sentences import with_bands

INNER = 0.5  # the coverage of a fan's darker band
_PALE = 5  # the palette's sky blue


@dataclass(frozen=True, eq=False, repr=False)
class VARForecast(HorizonResult):
    """Forecasts of every variable, with forecast intervals. `plot()` draws them as fan charts.

    `VARResult.forecast` gives one. Horizon 1 is the period after the sample.
    """

    _inner: Interval
    _errors: np.ndarray
    _past: Sample
    _summed: np.ndarray
    _fixed: np.ndarray

    @property
    def se(self) -> pd.DataFrame:
        """The forecast errors' standard deviations: a row a horizon, and a column a variable."""
        index = pd.Index(self._horizons, name="horizon")
        return pd.DataFrame(self._errors.copy(), index, list(self._past.names))

    def to_frame(self) -> pd.DataFrame:
        """Columns variable, horizon, estimate, lower and upper."""
        axes = {"horizon": self._horizons, "variable": self._past.names}
        return self._values.to_frame(axes, self._about.glossary.notice)

    def summary(self) -> Summary:
        glossary, names = self._about.glossary, self._past.names
        rows = [(glossary.label(name), self._values[:, k]) for k, name in enumerate(names)]
        at = min(glossary.year, len(self._horizons))
        last = int(np.flatnonzero(~self._fixed | self._fixed.all())[-1])
        value = self._values[at - 1, last]
        what = glossary.phrase(names[last]) + ", summed over time," * int(self._summed[last])
        reading = (
            f"{counted(at, glossary.period)} ahead, the forecast of {what} is "
            f"{with_bands([self._quote(value, spec=spec_for(value.stacked()))])} {self._given}"
        )
        notes = ["Every shock may move to meet the conditions, so this is no causal effect."]
        table = self._table("", rows, None)
        return self._summarised("Forecast", reading.strip(), [table], *notes * bool(self._given))

    @property
    def _given(self) -> str:
        names = (name for name, fixed in zip(self._past.names, self._fixed, strict=True) if fixed)
        paths = listing(map(self._about.glossary.phrase, names))
        return f"It is conditional on the path of {paths}." * bool(paths)

    def _chart(self) -> Chart:
        glossary, horizon = self._about.glossary, len(self._horizons)
        past, ahead = self._past[-max(2 * horizon, 12) :], self._past.calendar.following(horizon)
        sums = past.values.cumsum(axis=0)
        history = np.where(self._summed, sums - sums[-1], past.values)
        panels = tuple(
            Panel(
                glossary.label(name),
                "",
                glossary.unit(name, accumulated=bool(self._summed[k])),
                fan(
                    Line(past.calendar.axis, history[:, k], "Actual", NEUTRAL),
                    ahead.axis,
                    self._values[:, k],
                    self._inner[:, k],
                    self._about.band_label,
                ),
            )
            for k, name in enumerate(past.names)
        )
        return self._charted("Forecast", self._given, panels)


def fan(
    history: Line, x: np.ndarray, outer: Interval, inner: Interval, label: str
) -> tuple[Mark, ...]:
    """A line, and the forecast that opens from its last point."""

    def opened(values: np.ndarray) -> np.ndarray:
        return np.append(history.y[-1], values)

    x = np.append(history.x[-1:], x)
    return (
        history,
        Line(x, opened(outer.estimate), "Forecast"),
        Band(x, opened(inner.lower), opened(inner.upper), band_name(INNER)),
        Band(x, opened(outer.lower), opened(outer.upper), label, _PALE),
    )
