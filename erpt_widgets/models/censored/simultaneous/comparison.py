"""The slopes across estimators, and the effects across samples."""

from typing import TYPE_CHECKING

import numpy as np

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import TabulatedResult
from erpt_widgets.models.censored.likelihood import fit_tobit

from .profile import SLOPES

if TYPE_CHECKING:
    from .result import SimultaneousTobitResult

_ESTIMATORS = ("FIML", "One equation")


def estimators(result: "SimultaneousTobitResult") -> TabulatedResult:
    data, places = result._fit.data, [0, result._fit.split]
    ols, ols_error = data.least_squares_effect()
    tobit = fit_tobit(data.x[0], data.y[0], 0, np.inf)
    alone = (tobit.params[0], np.sqrt(tobit.covariance[0, 0])) if tobit else (np.nan, np.nan)
    values = Interval.normal(
        np.array([result._fit.theta[places], [alone[0], ols]]),
        np.array([result.bse.iloc[places], [alone[1], ols_error]]),
    )
    glossary = data.sample.glossary
    frame = values.to_frame({"estimator": _ESTIMATORS, "parameter": list(SLOPES)}, glossary.notice)
    frame["estimator"] = ["FIML", "Tobit", "FIML", "OLS"]
    panels = (
        values[:, 1].intervals(SLOPES["effect"], "β₂", ("FIML", "OLS")),
        values[:, 0].intervals(SLOPES["reaction"], "β₁", ("FIML", "Tobit")),
    )
    rows = tuple(
        (label, *(values[e, k].text(None) for e in (0, 1)))
        for k, label in enumerate(SLOPES.values())
    )
    table = Table("Slopes", ("", "FIML", "OLS or Tobit alone"), rows[::-1])
    title = "Both equations together, and each alone"
    reading = f"{result._reading} Least squares says {number(ols)}."
    subtitle = f"Estimates with 95% intervals, {data.description}."
    return TabulatedResult(
        frame,
        Summary(title, reading, (table,), (), result.warnings, glossary.notice),
        Chart(title, subtitle, panels, 2, glossary.notice),
    )


def samples(
    first: "SimultaneousTobitResult", second: "SimultaneousTobitResult", test: ChiSquareTest
) -> TabulatedResult:
    names = {"effect": SLOPES["effect"], "ate_treated": "ATE₁", "vte_treated": "VTE₁"}
    cells = [
        [
            fit.to_frame().iloc[fit._fit.split, :2],
            *fit.treatment_effects().loc[list(names)[1:]].iloc[:, :2].to_numpy(),
        ]
        for fit in (first, second)
    ]
    values = Interval.normal(*np.moveaxis(np.array(cells), -1, 0))
    spans = [fit._fit.data.description for fit in (first, second)]
    notice = first._fit.data.sample.glossary.merged(second._fit.data.sample.glossary).notice
    rows = tuple(
        (label, *(values[e, k].text(None) for e in (0, 1)))
        for k, label in enumerate(names.values())
    )
    panels = tuple(
        values[:, k].intervals(label, label.split()[-1], ("First", "Second"))
        for k, label in enumerate(names.values())
    )
    title, fits = "Two samples", {"First": first, "Second": second}
    flags = tuple(f"{name} sample: {text}" for name, fit in fits.items() for text in fit.warnings)
    return TabulatedResult(
        values.to_frame({"sample": ("first", "second"), "statistic": list(names)}, notice),
        Summary(title, test.summary().reading, (Table("", ("", *spans), rows),), (), flags, notice),
        Chart(
            title, f"With 95% intervals. First, {spans[0]}; second, {spans[1]}.", panels, 3, notice
        ),
    )
