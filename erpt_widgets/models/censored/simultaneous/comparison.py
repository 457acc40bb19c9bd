"""The slopes across estimators, and the effects across samples."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import TabulatedResult
from erpt_widgets.models.censored.likelihood import fit_tobit

from .estimates import Estimates
from .profile import SLOPES

_ESTIMATORS = ("FIML", "One equation")


class SlopeComparison(TabulatedResult):
    """What a simultaneous Tobit's `compare_estimators` gives: each slope, jointly and alone.

    `to_frame()` has columns parameter ('reaction' or 'effect'), estimator ('FIML', 'Tobit' or
    'OLS'), estimate, and the 95% lower and upper.
    """


class TreatmentEffectComparison(TabulatedResult):
    """What a simultaneous Tobit's `compare_samples` gives: intervention's effects in two samples.

    `to_frame()` has columns statistic ('effect', 'ate_treated' or 'vte_treated'), sample ('first'
    or 'second'), estimate, and the 95% lower and upper.
    """


@dataclass(frozen=True, eq=False)
class FittedSample:
    """What the comparisons show of a fit: its standard errors and its treatment effects too."""

    estimates: Estimates
    errors: np.ndarray
    effects: pd.DataFrame
    warnings: tuple[str, ...]


def estimators(fit: FittedSample, reading: str, effects: Table) -> SlopeComparison:
    data, places = fit.estimates.data, [0, fit.estimates.split]
    ols, ols_error = data.least_squares_effect()
    tobit = fit_tobit(data.x[0], data.y[0], 0, np.inf)
    alone = (tobit.params[0], np.sqrt(tobit.covariance[0, 0])) if tobit else (np.nan, np.nan)
    values = Interval.normal(
        np.array([fit.estimates.theta[places], [alone[0], ols]]),
        np.array([fit.errors[places], [alone[1], ols_error]]),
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
    reading = f"{reading} Least squares says {number(ols)}."
    subtitle = f"Estimates with 95% intervals, {data.description}."
    return SlopeComparison(
        frame,
        Summary(title, reading, (table, effects), (), fit.warnings, glossary.notice),
        Chart(title, subtitle, panels, 2, glossary.notice),
    )


def samples(
    first: FittedSample, second: FittedSample, test: ChiSquareTest
) -> TreatmentEffectComparison:
    names = {"effect": SLOPES["effect"], "ate_treated": "ATE₁", "vte_treated": "VTE₁"}
    cells = [
        [
            [values[fit.estimates.split] for values in (fit.estimates.theta, fit.errors)],
            *fit.effects.loc[list(names)[1:]].iloc[:, :2].to_numpy(),
        ]
        for fit in (first, second)
    ]
    values = Interval.normal(*np.moveaxis(np.array(cells), -1, 0))
    spans = [fit.estimates.data.description for fit in (first, second)]
    notice = first.estimates.data.sample.glossary.merged(
        second.estimates.data.sample.glossary
    ).notice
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
    return TreatmentEffectComparison(
        values.to_frame({"sample": ("first", "second"), "statistic": list(names)}, notice),
        Summary(title, test.summary().reading, (Table("", ("", *spans), rows),), (), flags, notice),
        Chart(
            title, f"With 95% intervals. First, {spans[0]}; second, {spans[1]}.", panels, 3, notice
        ),
    )
