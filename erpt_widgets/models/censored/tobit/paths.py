"""Simulating a fitted Tobit forward: forecasts and responses."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core.runner import repeat
from erpt_widgets.errors import DataError
from erpt_widgets.inference.coefficients import normal_errors
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Result, landmarks
from erpt_widgets.models.censored.likelihood import TobitEstimates
from erpt_widgets.models.censored.limits import Limit, on_rows
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.terms import Terms


def run_forward(
    terms: Terms,
    factors: np.ndarray,
    params: np.ndarray,
    shocks: np.ndarray,
    left: Limit,
    right: Limit,
) -> np.ndarray:
    """y[path, period], from factors[path, period, factor] and shocks[path, period].

    The outcome's lags in `factors` are overwritten as the periods that they refer to come to pass.
    A limit is a number, or an array whose last axis is the period.
    """
    own = [(k, lag) for k, (series, lag) in enumerate(terms.factors) if series == 0]
    if not own:
        return (terms.products(factors) @ params + shocks).clip(left, right)
    y = np.empty_like(shocks)
    for t in range(shocks.shape[1]):
        for k, lag in own:
            if lag <= t:
                factors[:, t, k] = y[:, t - lag]
        latent = terms.products(factors[:, t]) @ params + shocks[:, t]
        y[:, t] = latent.clip(on_rows(left, (..., t)), on_rows(right, (..., t)))
    return y


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedTobitPath(Result):
    """What a Tobit's `forecast` and `irf` give: the observed outcome's mean path, with a band.

    `warnings` include the fit's.
    """

    _values: Interval
    _horizons: np.ndarray
    _title: str
    _band: str
    _note: str
    _data: Regression
    _censored: np.ndarray | None = None
    warnings: tuple[str, ...] = ()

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
            self.warnings,
            glossary.notice,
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


def forecast(
    data: Regression,
    fit: TobitEstimates,
    future: np.ndarray,
    limits: tuple[Limit, Limit],
    draws: int,
    level: float,
    seed: int,
) -> SimulatedTobitPath:
    """future[period, series] carries the source on, with anything for the outcome."""
    past, horizon = data.source[: data.rows[-1] + 1], len(future)
    counts = np.append(past.calendar.counts, past.calendar.counts[-1] + np.arange(1, horizon + 1))
    factors = data.terms.lagged(np.vstack([past.values, future]), counts)[-horizon:]
    if np.isnan(factors).any():
        raise DataError("A lag that the forecast needs is missing at the end of the sample.")

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        shocks = fit.sigma * rng.standard_normal((len(numbers), horizon))
        tiled = np.tile(factors, (len(numbers), 1, 1))
        return (run_forward(data.terms, tiled, fit.params, shocks, *limits).T,)

    (y,) = repeat(task, draws, chunk=2500, seed=seed, what="paths").arrays
    censored = ((limits[0] >= y.T) | (limits[1] <= y.T)).mean(axis=0)
    values, band = Interval.of(y.mean(axis=1), y, level), f"{100 * level:g}% of outcomes"
    note = f"From {draws:,} simulated paths. The band holds {band}."
    horizons = np.arange(1, horizon + 1)
    return SimulatedTobitPath(values, horizons, "Forecast", band, note, data, censored)


def impulse_response(
    data: Regression,
    fit: TobitEstimates,
    covariance: np.ndarray,
    shock: str | None,
    size: float,
    horizon: int,
    paths: int,
    draws: int,
    level: float,
    seed: int,
) -> SimulatedTobitPath:
    """Each future starts at one of the sample's rows, and counts by that row's weight."""
    terms, rng, nobs = data.terms, np.random.default_rng([seed, 1]), len(data.y)
    place = terms.series.index(shock) if shock else None
    starts = np.resize(rng.permutation(nobs), paths)
    rows = np.minimum(starts[:, None] + range(horizon + 1), nobs - 1)
    weights = np.ones(paths) if data.weights is None else data.weights[starts]
    shares, calm = weights / weights.sum(), data.factors[rows]
    limits = on_rows(data.left, rows), on_rows(data.right, rows)
    pushed, noise, kick = calm.copy(), rng.standard_normal(rows.shape), np.zeros(horizon + 1)
    kick[0] = 0 if place else size
    for k, (series, lag) in enumerate(terms.factors):
        if series == place and lag <= horizon:
            pushed[:, lag, k] += size

    def responses(theta: np.ndarray) -> np.ndarray:
        params, shocks = theta[:-1], abs(theta[-1]) * noise
        after = run_forward(terms, pushed.copy(), params, shocks + kick, *limits)
        return after - run_forward(terms, calm.copy(), params, shocks, *limits)

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        tries = theta + normal_errors(covariance, len(numbers), rng).T
        # The futures are resampled too, so that the band allows for their being only so many.
        picks = rng.integers(paths, size=(len(numbers), paths))
        means = (
            np.average(responses(each)[pick], 0, weights[pick])
            for each, pick in zip(tries, picks, strict=True)
        )
        return (np.column_stack(list(means)),)

    theta = np.append(fit.params, fit.sigma)
    spread = repeat(task, draws, chunk=20, seed=seed, what="draws").arrays[0] if draws else None
    cause = data.glossary.phrase(shock) if shock else "the error"
    note = f"A change of {size:+.3g} in {cause}, for one period. Mean over {paths:,} futures."
    values, band = Interval.of(shares @ responses(theta), spread, level), f"{100 * level:g}% band"
    horizons = np.arange(horizon + 1)
    return SimulatedTobitPath(values, horizons, f"Response to {cause}", band, note, data)
