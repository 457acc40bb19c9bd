"""The study's VAR: its variables, terms and lags."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.collinearity import upper_factor
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.transforms.chain import pricing_chain
from erpt_widgets.data.transforms.events import event_dummies
from erpt_widgets.errors import collect_warnings
from erpt_widgets.models.var.model import VAR
from erpt_widgets.models.var.result import VARResult

from .data import StudyData

_ROWS_A_REGRESSOR = 2.5


@dataclass(frozen=True, eq=False)
class SecondOpinion:
    data: StudyData

    @cached_property
    def levels(self) -> pd.DataFrame:
        return self.data.levels().to_frame()

    @cached_property
    def frame(self) -> pd.DataFrame:
        levels = self.levels.copy()
        levels.attrs = self.data.glossary.attrs()
        with collect_warnings():  # the study has its own word on jumps and pegs
            return pricing_chain(levels, **self.data.settings.roles)

    @cached_property
    def seasonal(self) -> bool:
        data = self.data
        if data.year == 1 or data.settings.seasonal:
            return data.year > 1 and data.settings.seasonal == "dummies"
        return "yoy" in data.forms.values() or bool(self.seasonal_columns)

    @cached_property
    def seasonal_columns(self) -> list[str]:
        return _seasonal_columns(self.data.changes, self.data.rate)

    @cached_property
    def lags(self) -> int:
        """Unless given, a year's, or as many as the sample allows."""
        levels, year = self.data.levels(), self.data.year
        most = most_lags(len(levels) - 1, len(levels.names), year if self.seasonal else 1)
        return self.data.settings.lags or max(min(most, max(year, 2)), 1)

    @property
    def terms(self) -> dict[str, Any]:
        """The keywords that the explorers and `compare_methods` share."""
        return {"lags": self.lags, "seasonal": self.seasonal, "events": self.data.events}

    def model(self, lags: int | None = None) -> VAR:
        dummies = event_dummies(self.frame, self.data.events) if self.data.events else None
        return VAR(self.frame, lags=lags or self.lags, seasonal=self.seasonal, exog=dummies)

    @cached_property
    def fit(self) -> VARResult:
        with collect_warnings():  # which the result keeps
            return self.model().fit()

    def after_a_year(self, fit: VARResult) -> np.ndarray:
        """The pass-through to each price."""
        settings = self.data.settings
        with collect_warnings():
            found = fit.recursive().pass_through(
                exchange_rate=self.data.rate,
                prices=settings.prices,
                horizons=self.data.year,
                draws=0,
            )
        return np.asarray(found._values.estimate[0])


def most_lags(rows: int, variables: int, terms: int) -> int:
    return int((rows - _ROWS_A_REGRESSOR * terms) / (1 + _ROWS_A_REGRESSOR * variables))


def usual_window(rows: int, variables: int, year: int) -> int:
    """Of a rolling VAR: ten years, within three quarters of the sample."""
    return min(max(10 * year, 8 * variables), 3 * rows // 4)


def _seasonal_columns(changes: Sample, rate: str) -> list[str]:
    """Those whose mean change differs by season, by an F test at 1% given the last change."""
    from scipy.special import fdtrc

    year, found = changes.calendar.per_year or 1, []
    if year == 1 or len(changes) < 2 * year + 4:
        return []
    seasons = changes.calendar.counts[1:, None] % year == np.arange(1, year)
    for name, series in zip(changes.names, changes.values.T, strict=True):
        series = series.clip(*np.quantile(series, [0.02, 0.98]))
        if name == rate or np.ptp(series) < 1e-9:
            continue
        x = np.column_stack([np.ones(len(seasons)), series[:-1], seasons])
        squares = upper_factor(np.column_stack([x, series[1:]]))[:, -1] ** 2
        df = len(x) - x.shape[1]
        if fdtrc(year - 1, df, squares[2:-1].mean() / max(squares[-1] / df, 1e-300)) < 0.01:
            found.append(name)
    return found
