"""Least squares, Tobit and CLAD on the same data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Panel, grid_columns
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import collect_warnings, listing, warn
from erpt_widgets.inference.hac import long_run, regression_bandwidth
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.inference.results import Result
from erpt_widgets.models.censored.clad.model import CLAD
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.result import stationarity_warnings

from .error_check import error_warnings
from .result import estimate

ESTIMATORS = ("OLS", "Tobit", "CLAD")


def _straight_line(data: Regression) -> tuple[np.ndarray, np.ndarray]:
    """Least squares with HC3 errors, which are HAC for a time series.

    A line misses the bend at the limit most in rows of high leverage, and alike in nearby periods.
    """
    fit = least_squares(data.x, data.y, data.names)
    width = regression_bandwidth("andrews" if data.timed else 1, data.x, fit.resid, data.names)
    left_out = fit.resid / (1 - (fit.weights * data.x).sum(axis=1)).clip(1e-4)
    return fit.params, np.sqrt(np.diag(long_run(fit.weights * left_out[:, None], width)))


@dataclass(frozen=True, eq=False, repr=False)
class EstimatorComparison(Result):
    """Least squares, Tobit and CLAD side by side, with the truth if it is known.

    `compare_estimators` gives it for one sample, and a simulation's `monte_carlo` for many.
    """

    _values: Interval  # [estimator, regressor]
    _names: tuple[str, ...]
    _truth: np.ndarray | None
    _subtitle: str
    _glossary: Glossary
    warnings: tuple[str, ...] = ()

    @classmethod
    def _of(
        cls,
        data: Regression,
        regressors: str | Sequence[str] | None,
        seed: int | None,
        truth: np.ndarray | None = None,
    ) -> "EstimatorComparison":
        names = (
            data.names
            if regressors is None
            else options.names("regressors", regressors, data.names)
        )
        with collect_warnings() as messages:
            clad = CLAD._on(data).fit(seed=seed)
            (ols, ols_errors), tobit = _straight_line(data), estimate(data)
            errors = np.array([ols_errors, np.sqrt(np.diag(tobit.covariance))[:-1], clad.bse])
            flags = ["CLAD: " + message for message in messages]
            own = error_warnings(data, tobit, True) + stationarity_warnings(data, tobit.params)
            flags += ["Tobit: " + message for message in own]
        estimates = np.array([ols, tobit.params, clad.params])
        places = list(map(data.names.index, names))
        values = Interval.normal(estimates, errors)[:, places]
        subtitle = f"Estimates with 95% intervals, for {data.description}."
        known = None if truth is None else truth[places]
        return cls(values, names, known, subtitle, data.glossary, tuple(map(warn, flags)))

    def to_frame(self) -> pd.DataFrame:
        """Columns regressor, estimator, estimate, lower and upper, and truth if it is known."""
        frame = self._values.to_frame(
            {"estimator": ESTIMATORS, "regressor": self._names}, self._glossary.notice
        )
        return frame if self._truth is None else frame.assign(truth=np.repeat(self._truth, 3))

    def summary(self) -> Summary:
        truth = () if self._truth is None else ("Truth",)
        rows = tuple(
            (
                name,
                *([] if self._truth is None else [number(self._truth[k])]),
                *(self._values[e, k].text(None) for e in range(3)),
            )
            for k, name in enumerate(self._names)
        )
        table = Table("", ("", *truth, *ESTIMATORS), rows)
        title, notice = "Three estimators", self._glossary.notice
        note = "OLS ignores the limits, so it estimates a flatter line than the latent equation."
        return Summary(
            title, self._reading(), (table,), (self._subtitle, note), self.warnings, notice
        )

    def _reading(self) -> str:
        values = self._values
        if self._truth is None:
            apart = (values.lower[1] > values.upper[2]) | (values.upper[1] < values.lower[2])
            names = listing(
                repr(name) for name, flag in zip(self._names, apart, strict=True) if flag
            )
            verdict = f"are apart for {names}" if names else "overlap throughout"
            return f"The Tobit and CLAD intervals {verdict}."
        hits = ((values.lower <= self._truth) & (self._truth <= values.upper)).sum(axis=1)
        each = listing(f"{count} for {name}" for name, count in zip(ESTIMATORS, hits, strict=True))
        return f"How many of the {len(self._names)} intervals hold the truth? {each}."

    def _panels(self, most: int = 12) -> tuple[Panel, ...]:
        truth = [None] * len(self._names) if self._truth is None else self._truth
        return tuple(
            self._values[:, k].intervals(name, "coefficient", ESTIMATORS, truth[k])
            for k, name in enumerate(self._names[:most])
        )

    def _chart(self) -> Chart:
        panels = self._panels()
        subtitle = self._subtitle + " The first 12 are drawn." * (len(self._names) > 12)
        return Chart(
            "Least squares, Tobit and CLAD",
            subtitle,
            panels,
            grid_columns(len(panels)),
            self._glossary.notice,
        )
