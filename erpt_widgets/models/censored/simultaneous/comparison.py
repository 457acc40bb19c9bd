"""The slopes across estimators, and the effects across samples."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import TabulatedResult
from erpt_widgets.models.censored.likelihood import fit_tobit

from .equations import Equations
from .evidence import Evidence, MarketEquation
from .profile import SLOPES

_WIDER = 20  # times the Tobit's interval


class SlopeComparison(TabulatedResult):
    """What a simultaneous Tobit's `compare_estimators` gives: each slope, jointly and alone.

    `to_frame()` has columns parameter ('reaction' or 'effect'), estimator ('FIML', 'Tobit', 'OLS'
    or 'IV'), estimate, and the 95% lower and upper. IV's can be infinite.
    """


class InstrumentedEffect(TabulatedResult):
    """What a simultaneous Tobit's `instrumental_variables` gives: β₂ without normal errors.

    `to_frame()` has one row, 'effect'. Columns estimate and se (White's); pvalue (of no effect),
    lower and upper, which are Anderson and Rubin's; and first_stage_f. `plot()` draws their test.
    """


class TreatmentEffectComparison(TabulatedResult):
    """What a simultaneous Tobit's `compare_samples` gives: intervention's effects in two samples.

    `to_frame()` has columns statistic ('effect', 'ate_treated' or 'vte_treated'), sample ('first'
    or 'second'), estimate, and the 95% lower and upper.
    """


@dataclass(frozen=True, eq=False)
class FittedSample:
    """What `samples` shows of a fit."""

    data: Equations
    market: MarketEquation
    effects: pd.DataFrame
    warnings: tuple[str, ...]


def instrumented_effect(evidence: Evidence, level: float) -> InstrumentedEffect:
    from scipy.special import chdtri

    iv, data = evidence.require_instrument(), evidence.fit.data
    ends, glossary = np.array(iv.interval(level)), data.sample.glossary
    columns = ["estimate", "se", "pvalue", "lower", "upper", "first_stage_f"]
    row = [iv.effect, iv.error, iv.pvalue, *ends, iv.first_stage_f]
    frame = pd.DataFrame([row], ["effect"], columns)
    frame.attrs = glossary.notice_attrs()

    if np.isinf(ends).any():
        ends = np.array([-3, 3]) * data.y[1].std() / data.y[0].std()
    shown = np.array([*ends, evidence.fit.effect])
    grid = shown.min() + np.ptp(shown) * np.linspace(-0.25, 1.25, 201)
    critical, curve = float(chdtri(1, 1 - level)), iv.statistic(grid)
    marks = (
        Line(grid, curve, "Anderson-Rubin statistic"),
        Rule(critical, "y", f"{100 * level:g}% critical value", style="dashed"),
        Rule(evidence.fit.effect, "x", "FIML's estimate", 1),
    )
    panel = Panel(SLOPES["effect"], "β₂", "statistic", marks, None, (0, 2.5 * critical))
    title, reading = "Instrumental variables", evidence.instrumented_reading(level)
    subtitle = f"Values under the line fit the data. {data.description}."
    tables, flags = (evidence.table(level),), evidence.warn_if_weak()
    return InstrumentedEffect(
        frame,
        Summary(title, reading, tables, instrument_notes(evidence), flags, glossary.notice),
        Chart(title, subtitle, (panel,), 1, glossary.notice),
    )


def instrument_notes(evidence: Evidence) -> tuple[str, ...]:
    if (iv := evidence.instrumented) is None:
        return ()
    data = evidence.fit.data
    return (
        f"IV instruments {data.sample.glossary.phrase(data.censored)} by its mean given the "
        f"regressors, with a first-stage F of {iv.first_stage_f:.1f}. Its interval and p-value are "
        "Anderson and Rubin's, which allow for a weak instrument and for changing variance.",
    )


def estimators(evidence: Evidence, effects: Table, warnings: tuple[str, ...]) -> SlopeComparison:
    fit, iv = evidence.fit, evidence.instrumented
    data, places = fit.data, [0, fit.split]
    ols, ols_error = data.least_squares_effect()
    tobit = fit_tobit(data.x[0], data.y[0], 0, np.inf)
    alone = (tobit.params[0], np.sqrt(tobit.covariance[0, 0])) if tobit else (np.nan, np.nan)
    values = Interval.normal(
        np.array([fit.theta[places], [alone[0], ols]]),
        np.array([np.sqrt(np.diag(evidence.covariance))[places], [alone[1], ols_error]]),
    )
    glossary, fiml = data.sample.glossary, evidence.market("fiml").label
    frame = values.to_frame({"estimator": range(2), "parameter": list(SLOPES)}, glossary.notice)
    frame["estimator"] = ["FIML", "Tobit", "FIML", "OLS"]
    effect, names = values[:, 1], [fiml, "OLS"]
    cells = [[values[e, k].text(None) for e in (0, 1)] + [""] for k in (0, 1)]
    if iv:
        third = np.array([iv.effect, *iv.interval(0.95)])
        frame.loc[len(frame)] = ["effect", "IV", *third]
        bounded = np.isfinite(third).all()
        cells[1][2] = Interval(*third).text(None) if bounded else "unbounded"
        if not bounded:  # a whisker past both the others, and no point
            span = np.append(effect.stacked(), 0)
            third = np.array([np.nan, *(np.nanmin(span) + np.ptp(span) * np.array([-0.3, 1.3]))])
        effect = Interval.joined([effect, Interval(*third[:, None])])
        names.append("IV" if bounded else "IV, unbounded")
    unit = glossary.unit(data.censored)
    panels = (
        effect.intervals(SLOPES["effect"], "β₂" if "units" in unit else f"β₂, per {unit}", names),
        _reactions(values[:, 0], fiml),
    )
    rows = tuple((label, *row) for label, row in zip(SLOPES.values(), cells, strict=True))
    tables = (Table("Slopes", ("", fiml, "OLS or Tobit alone", "IV"), rows[::-1]), effects)
    title = "Both equations together, and each alone"
    reading = evidence.reading + f" Least squares says {number(ols)}." * evidence.normal
    subtitle = f"Estimates with 95% intervals, {data.description}."
    return SlopeComparison(
        frame,
        Summary(title, reading, tables, instrument_notes(evidence), warnings, glossary.notice),
        Chart(title, subtitle, panels, 2, glossary.notice),
    )


def _reactions(values: Interval, fiml: str) -> Panel:
    """FIML's interval runs off the panel if it would shrink the Tobit's to a dot."""
    joint, alone = values.upper - values.lower
    if not joint > _WIDER * alone:
        return values.intervals(SLOPES["reaction"], "β₁", (fiml, "Tobit"))
    low, high = min(float(values.lower[1]), 0), max(float(values.upper[1]), 0)
    panel = values.intervals(SLOPES["reaction"], "β₁", (f"{fiml}, off scale", "Tobit"))
    return replace(panel, y_range=(2 * low - high, 2 * high - low))


def samples(
    first: FittedSample, second: FittedSample, test: ChiSquareTest
) -> TreatmentEffectComparison:
    """`test` is of all FIML's parameters. Where IV stands in, the effects alone are tested."""
    names = {
        "effect": SLOPES["effect"],
        "ate_treated": "Effect on the mean, ATE₁",
        "vte_treated": "Effect on the variance, VTE₁",
    }
    fits, a, b = {"First": first, "Second": second}, first.market, second.market
    cells = [
        [[fit.market.effect, fit.market.error], *fit.effects.loc[list(names)[1:]].to_numpy()[:, :2]]
        for fit in fits.values()
    ]
    values = Interval.normal(*np.moveaxis(np.array(cells), -1, 0))
    spans = [fit.data.description for fit in fits.values()]
    notice = first.data.sample.glossary.merged(second.data.sample.glossary).notice
    rows = tuple(
        (label, *(values[e, k].text(None) for e in (0, 1)))
        for k, label in enumerate(names.values())
    )
    rows += (("Estimator", a.label, b.label),)
    panels = tuple(
        values[:, k].intervals(label, label.split()[-1], tuple(fits))
        for k, label in enumerate(names.values())
    )
    if a.instrumented or b.instrumented:
        statistic = (a.effect - b.effect) ** 2 / (a.error**2 + b.error**2)
        test = ChiSquareTest("Change of effect", "Both samples have the same effect", statistic, 1)
    reading = test.summary().reading
    if not (a.reliable and b.reliable):
        doubtful = " or the ".join(
            name.lower() for name, x in fits.items() if not x.market.reliable
        )
        reading = f"The estimates in the {doubtful} sample cannot be trusted to show a change."
    flags = tuple(
        f"{name} sample: " + text
        for name, fit in fits.items()
        for text in (*fit.warnings, *fit.market.warnings)
    )
    title = "Two samples"
    subtitle = f"With 95% intervals. First, {spans[0]} ({a.label}); second, {spans[1]} ({b.label})."
    return TreatmentEffectComparison(
        values.to_frame({"sample": ("first", "second"), "statistic": list(names)}, notice),
        Summary(title, reading, (Table("", ("", *spans), rows),), (), flags, notice),
        Chart(title, subtitle, panels, 3, notice),
    )
