"""Simulating a fitted Tobit forward: forecasts, responses and bootstrap samples."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Result, landmarks
from erpt_widgets.models.censored.regression import Regression


def run_forward(
    data: Regression, factors: np.ndarray, params: np.ndarray, shocks: np.ndarray
) -> np.ndarray:
    """y[path, period], from factors[path, period, factor] and shocks[path, period].

    The outcome's lags in `factors` are overwritten as the periods that they refer to come to pass.
    """
    own = [(k, lag) for k, (series, lag) in enumerate(data.terms.factors) if series == 0]
    if not own:
        return (data.terms.products(factors) @ params + shocks).clip(data.left, data.right)
    y = np.empty_like(shocks)
    for t in range(shocks.shape[1]):
        for k, lag in own:
            if lag <= t:
                factors[:, t, k] = y[:, t - lag]
        y[:, t] = (data.terms.products(factors[:, t]) @ params + shocks[:, t]).clip(
            data.left, data.right
        )
    return y


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedTobitPath(Result):
    """What a Tobit's `forecast` and `irf` give: the observed outcome's mean path, with a band."""

    _values: Interval
    _horizons: np.ndarray
    _title: str
    _band: str
    _note: str
    _data: Regression
    _censored: np.ndarray | None = None

    def to_frame(self) -> pd.DataFrame:
        """Columns horizon, estimate, lower and upper; for a forecast, also the chance censored."""
        frame = self._values.to_frame({"horizon": self._horizons}, self._data.glossary.notice)
        return frame if self._censored is None else frame.assign(censored=self._censored)

    def summary(self) -> Summary:
        places, glossary = landmarks(self._horizons), self._data.glossary
        header = (f"{glossary.period.capitalize()}s", *map(str, self._horizons[places]))
        row = (glossary.label(self._data.name), *(self._values[k].text(None) for k in places))
        first, last = (number(float(self._values.estimate[k])) for k in (0, -1))
        start, end = self._horizons[[0, -1]]
        reading = f"The mean goes from {first} at horizon {start} to {last} at {end}."
        return Summary(
            self._title,
            reading,
            (Table("", header, (row,)),),
            (self._note,),
            notice=glossary.notice,
        )

    def _chart(self) -> Chart:
        data, glossary = self._data, self._data.glossary
        marks: list[Mark] = [*self._values.marks(self._horizons, self._band, label="Mean"), Rule(0)]
        if self._censored is not None:
            recent = data.y[-3 * len(self._horizons) :]
            marks.append(Line(np.arange(1 - len(recent), 1), recent, "Observed", NEUTRAL))
        panel = Panel(
            glossary.label(data.name),
            f"{glossary.period}s ahead",
            glossary.unit(data.name),
            tuple(marks),
        )
        return Chart(self._title, self._note, (panel,), notice=glossary.notice)
