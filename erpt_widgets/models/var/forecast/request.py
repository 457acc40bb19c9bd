"""From the options of `VARResult.forecast` to its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import blas, options
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import DataError, LimitError, OptionError, quoted, remedy, warn
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Provenance
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .paths import Future, accumulated
from .result import INNER, VARForecast

Conditions = Mapping[str, float | Sequence[float | None]]
MOST_CONDITIONS = 1000


@blas.one_thread()
def forecast(
    estimates: Estimates,
    warnings: tuple[str, ...],
    *,
    horizon: int,
    conditions: Any,
    exog: Any,
    accumulate: Any,
    draws: int,
    level: float,
    seed: int | None,
) -> VARForecast:
    design = estimates.design
    horizon = options.whole("horizon", horizon, 1, options.MOST_HORIZON)
    draws, level = options.whole("draws", draws), options.between("level", level, 0, 1)
    summed, seed = options.subset("accumulate", accumulate, design.names), options.seed(seed)
    terms, flags = _terms(design, exog, horizon)
    future = Future(estimates, terms, _conditions(conditions, design.names, horizon))
    mean, glossary = accumulated(future.mean, summed), design.sample.glossary
    about = Provenance(design.description, glossary, "", 0, level, seed, 0, warnings + flags)
    if draws:
        done = future.draw(draws, seed)
        paths = np.moveaxis(accumulated(np.moveaxis(done.arrays[0], -1, 0), summed), 0, -1)
        outer, inner = (Interval.of(mean, paths, x) for x in (level, INNER))
        errors = (paths - mean[..., None]).std(axis=-1)
        method = "coefficients and of resampled shocks"
        about = replace(
            about.warned(*done.warnings), method=method, draws=draws, failed=done.failed
        )
    else:
        errors = future.errors(summed)
        outer, inner = (Interval.normal(mean, errors, x) for x in (level, INNER))
        note = f"In brackets: the normal {about.band_label}, as if the coefficients were known."
        about = replace(about, notes=(note,))
    fixed = ~np.isnan(future.conditions).all(axis=0)
    steps = np.arange(1, horizon + 1)
    return VARForecast(outer, steps, about, inner, errors, design.sample, summed, fixed)


def _conditions(given: Any, names: tuple[str, ...], horizon: int) -> np.ndarray:
    """[period, variable], NaN where free."""
    values = np.full((horizon, len(names)), np.nan)
    given = given.to_dict("list") if hasattr(given, "columns") else given
    for name, path in options.mapping("conditions", given, "{'rate': [2, 2, 0]}").items():
        option = f"conditions[{name!r}]"
        column = names.index(options.choice("conditions", str(name), names))
        steps = [path] * horizon if np.isscalar(path) else options.several(path, option)
        if len(steps) > horizon:
            raise OptionError(
                f"{option} has {len(steps)} values, and the horizon is {horizon}. Give fewer, or a "
                "longer horizon."
            )
        for row, value in enumerate(steps):
            if value is not None and not (isinstance(value, float) and np.isnan(value)):
                values[row, column] = options.finite(option, value)
    if (count := int((~np.isnan(values)).sum())) > MOST_CONDITIONS:
        raise LimitError(
            f"conditions has {count:,} values, and the limit is {MOST_CONDITIONS:,}. Give fewer."
        )
    options.within_limit(conditions=max(count, len(names)), horizons=horizon, variables=len(names))
    return values


def _terms(design: Design, exog: Any, horizon: int) -> tuple[np.ndarray, tuple[str, ...]]:
    """[period, term], and a warning if exogenous variables had to be held."""
    terms, outside = design.terms_from(len(design.sample), horizon), design.exog_names
    if exog is None:
        text = f"No future is given for {quoted(outside)}, so the last value is kept."
        return terms, (warn(text + remedy("Give exog.")),) if outside else ()
    if not outside:
        raise OptionError("exog is given, but the VAR has no exogenous variables. Leave it out.")
    frame = as_frame(exog, option="exog", prefix="x")
    if absent := [name for name in outside if name not in frame]:
        raise DataError(f"exog lacks {quoted(absent)}. Give a column for each.")
    given, ahead = (
        Sample.of(frame[list(outside)], option="exog"),
        design.calendar.following(horizon),
    )
    if given.calendar.frequency and ahead.frequency and len(given) > 1:
        given = given.aligned_to(ahead, option="exog")
    elif len(given) != horizon:
        raise DataError(f"exog has {counted(len(given), 'row')}. Give one a period: {horizon}.")
    given.refuse(np.isnan(given.values), "has no value for", "Give one a period of the forecast.")
    terms[:, [design.term_names.index(name) for name in outside]] = given.values
    return terms, ()
