"""The path of the exchange rate had there been no intervention."""

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Bars, Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, number
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.errors import EstimationError, Message, listing, remedy
from erpt_widgets.inference.coefficients import normal_errors
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import TabulatedResult

from .equations import Equations
from .evidence import MarketEquation


class InterventionCounterfactual(TabulatedResult):
    """What a simultaneous Tobit's `counterfactual` gives: the path with and without intervention.

    `to_frame()` has a row a period: intervention; actual, the continuous variable summed over time;
    and estimate, lower and upper, that sum had there been no intervention.
    """


def own_lags(data: Equations) -> dict[int, tuple[int, int]]:
    """For each second-equation regressor that is a lag of y₁ (0) or y₂ (1): which, and how long.

    They are known by their values, so that any names will do.
    """
    found, rows = {0: (0, 0)}, data.y.shape[1]
    for place, column in enumerate(data.x[1].T[2:], start=2):
        for which, y in enumerate(data.y):
            near = 1e-9 * np.abs(y).max()
            for lag in np.flatnonzero(np.abs(y[-2:3:-1] - column[-1]) <= near)[:400] + 1:
                if y[:-lag].any() and np.abs(column[lag:] - y[: rows - lag]).max() <= near:
                    found.setdefault(place, (which, int(lag)))
    return found


def counterfactual(
    data: Equations,
    market: MarketEquation,
    draws: int,
    level: float,
    seed: int,
    flags: tuple[str, ...],
) -> InterventionCounterfactual:
    (y1, y2), lags = data.y, own_lags(data)
    options.within_limit(draws=draws, rows=len(y1))

    def paths(params: np.ndarray) -> np.ndarray:
        """[row, draw], from params[regressor, draw]."""
        gap = np.zeros((len(y1), params.shape[1]))
        for place, (which, lag) in lags.items():
            if which == 0:
                gap[lag:] -= np.outer(y1[: len(y1) - lag], params[place])
        echoes = [(params[place], lag) for place, (which, lag) in lags.items() if which == 1]
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(len(y1)):
                for weight, lag in echoes:
                    gap[t] += weight * gap[t - lag] if t >= lag else 0
        if not (np.abs(gap) < 1e100).all():
            raise EstimationError(
                f"The path without intervention explodes, as the lags of {data.continuous!r} are "
                "too large or too uncertain."
                + remedy("Use fewer of them, or another estimator.", "lower {lags}")
            )
        return (y2[:, None] + gap).cumsum(axis=0)

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        errors = normal_errors(market.covariance, len(numbers), rng)
        return (paths(market.params[:, None] + errors),)

    drawn = repeat(task, draws, chunk=1000, seed=seed, what="draws").arrays[0] if draws else None
    without, actual = Interval.of(paths(market.params[:, None])[:, 0], drawn, level), y2.cumsum()
    calendar, glossary = data.sample.calendar, data.sample.glossary
    columns = dict(zip(("estimate", "lower", "upper"), without.stacked(), strict=True))
    frame = pd.DataFrame({"intervention": y1, "actual": actual} | columns, calendar.index)
    frame.attrs = glossary.notice_attrs()

    unit, name = glossary.unit(data.continuous, accumulated=True), glossary.phrase(data.continuous)
    reading = f"By {calendar.label(-1)}, {name} adds up to {number(actual[-1], '.1f')} {unit}. " + (
        f"Without intervention it would have been {without[-1].text('.1f')}"
        f"{', by instrumental variables' * bool(market.instrumented)}."
        if market.reliable
        else "The estimate of what it would have been without intervention cannot be trusted."
    )
    moved = listing(data.second[place] for place in lags)
    note = (
        "Intervention in the sample is set to zero, through "
        + Message(moved, "its own value and the lags of both series")
        + ". Shocks and other regressors "
        "keep their values, so the market is taken to behave as it did under intervention."
    )
    x, band = calendar.axis, f"{100 * level:g}% band"
    lines = (
        *without.marks(x, band, label=f"Without intervention ({market.label})", colour=1),
        Line(x, actual, "Actual"),
    )
    bars = (Bars(x, y1, colour=NEUTRAL),)
    panels = (
        Panel(f"{glossary.label(data.continuous)}, summed", "", unit, (*lines, Rule(0))),
        Panel(glossary.label(data.censored), "", glossary.unit(data.censored), bars),
    )
    title = "With and without intervention"
    return InterventionCounterfactual(
        frame,
        Summary(title, reading, (), (note,), (*flags, *market.warnings), glossary.notice),
        Chart(title, f"{data.description}.", panels, 1, glossary.notice),
    )
