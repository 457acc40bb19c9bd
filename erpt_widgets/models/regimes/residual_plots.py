"""One variable's residual plots, as in Cozmâncă and Manea (2009), Figures 21 to 23."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Bars, Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.inference.results import Result


@dataclass(frozen=True, eq=False, repr=False)
class ResidualPlots(Result):
    """One equation's residuals and their diagnostic charts, from a fit's `residual_plots`.

    If the model is right, the standardised residuals are independent and standard normal.
    """

    _table: pd.DataFrame
    _name: str
    _model: str
    _calendar: Calendar
    _glossary: Glossary

    def to_frame(self) -> pd.DataFrame:
        """A row a period, with columns actual, fitted, prediction_error and standardised.

        In a Markov-switching model the fitted value weights the regimes by their smoothed
        probabilities, and the one-step prediction by their predicted ones.
        """
        return self._table.copy()

    def summary(self) -> Summary:
        shocks, correlations = self._table["standardised"], self._autocorrelations()
        outside = int((np.abs(correlations) > 1.96 / np.sqrt(len(shocks))).sum())
        moments = {
            "Mean": shocks.mean(),
            "S.d.": shocks.std(),
            "Skewness": shocks.skew(),
            "Excess kurtosis": shocks.kurt(),
        }
        frame = pd.DataFrame(moments, [self._glossary.label(self._name)])
        table = Table.of("Standardised residuals", frame, dict.fromkeys(moments, ".3f"))
        reading = (
            f"{outside} of the first {len(correlations)} autocorrelations lie outside the dashed "
            f"lines. By chance, about {0.05 * len(correlations):.1f} would."
        )
        return Summary(f"Residuals: {self._model}", reading, (table,), notice=self._glossary.notice)

    def _autocorrelations(self) -> np.ndarray:
        x = self._table["standardised"].to_numpy()
        x = x - x.mean()
        return np.array([x[k:] @ x[:-k] for k in range(1, min(24, len(x) // 4) + 1)]) / (x @ x)

    def _chart(self) -> Chart:
        from scipy.special import ndtri

        actual, fitted, errors, shocks = self._table.to_numpy().T
        dates, unit, rows = self._calendar.axis, self._glossary.unit(self._name), len(shocks)
        correlations = self._autocorrelations()
        lags, limit = np.arange(1, len(correlations) + 1), 1.96 / np.sqrt(rows)
        cycles = np.linspace(0, 0.5, 60)
        bartlett = correlations * (1 - lags / (len(lags) + 1))
        spectrum = 1 + 2 * np.cos(2 * np.pi * np.outer(cycles, lags)) @ bartlett
        density, edges = np.histogram(shocks, bins=20, density=True)
        grid, normal = np.linspace(-3.5, 3.5, 60), ndtri((np.arange(rows) + 0.5) / rows)

        def guide(x: np.ndarray, y: np.ndarray | float) -> Line:
            return Line(x, np.full(x.shape, y), "If the model is right", NEUTRAL, "dashed")

        panels = (
            Panel(
                "Actual and fitted",
                "",
                unit,
                (Line(dates, actual, "Actual", NEUTRAL), Line(dates, fitted, "Fitted", 1)),
            ),
            Panel("One-step errors", "", unit, (Line(dates, errors), Rule(0))),
            Panel(
                "Standardised residuals", "", "standard deviations", (Line(dates, shocks), Rule(0))
            ),
            Panel(
                "Correlogram",
                "lag",
                "autocorrelation",
                (Bars(lags, correlations), guide(lags, limit), guide(lags, -limit)),
            ),
            Panel(
                "Spectral density",
                f"cycles a {self._calendar.noun}",
                "white noise = 1",
                (Line(cycles, spectrum), guide(cycles, 1), Rule(0)),
            ),
            Panel(
                "Density",
                "standard deviations",
                "density",
                (
                    Bars((edges[1:] + edges[:-1]) / 2, density),
                    guide(grid, np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi)),
                ),
            ),
            Panel(
                "Q-Q plot",
                "normal quantile",
                "residual quantile",
                (Line(normal, np.sort(shocks), style="points"), guide(normal, normal)),
            ),
        )
        title = f"Residuals of {self._glossary.phrase(self._name)}"
        return Chart(title, f"{self._model}.", panels, notice=self._glossary.notice)
