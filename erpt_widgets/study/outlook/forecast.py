"""The study's forecast of inflation, from a small VAR about a trend that drifts.

A VAR with a fixed mean sends inflation back to its old average, and its bands are too narrow from a
year on. So the price enters as inflation less a slowly moving average of its own past, which moves
on along every simulated path.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.transforms.events import during, event_dummies
from erpt_widgets.errors import OptionError, collect_warnings, listing, warn
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import HorizonResult, Provenance
from erpt_widgets.models.var.forecast.paths import Future
from erpt_widgets.models.var.forecast.result import INNER, fan
from erpt_widgets.models.var.model import VAR
from erpt_widgets.models.var.reduced_form.minnesota import Minnesota
from erpt_widgets.study.data import StudyData

from .contribution import inflation
from .paths import Path
from .wording import Figures, rounded, spoken, with_ends

YEARS = 15  # the most that a forecast learns from
_MEMORY = 0.98  # of the trend, a month
_PRIOR = Minnesota(tightness=0.4, decay=0.5)  # loose, as a tight one hides inflation's persistence
_LEAST_DRAWS, _SHOWN = 1000, 4


@dataclass(frozen=True)
class Assumption:
    """A condition as it was given, and the period in which it starts."""

    name: str
    path: Path
    is_percent: bool
    start: str

    @property
    def end(self) -> float:
        return float(np.ravel(self.path)[-1])

    @property
    def words(self) -> str:
        """Such as 'a fall of 50% in the oil price from January 2015'."""
        size = f"{abs(self.end):.10g}{'%' if self.is_percent else ' points'}"
        move = f"a {'rise' if self.end > 0 else 'fall'} of {size}" if self.end else "no change"
        if not isinstance(self.path, tuple):
            return f"{move} in {self.name} from {spoken(self.start)}"
        return f"a path from {spoken(self.start)} that ends with {move} in {self.name}"


def forecast(data: StudyData, conditions: Mapping[str, Path], horizon: int) -> "StudyForecast":
    settings, year, recent = data.settings, data.year, data.recent
    known = _variables(data, conditions)
    past, now = known.complete(), recent.calendar.counts[-1]
    past = past[: int(now - past.calendar.counts[0]) + 1]
    first, late = past.calendar.counts[0], int(now - past.calendar.counts[-1])
    changes, assumed = _extended(data, known, first, horizon, conditions)

    gain = 1 - _MEMORY ** (12 / year)
    events = np.pad(during(past.calendar, data.events), (0, late + horizon))
    trend = _trend(changes[:, -1], gain, events, year)
    window = slice(max(len(past) - (YEARS + 1) * year, 0), len(past))
    centred = changes - changes[window].mean(axis=0)
    centred[:, -1] = changes[:, -1] - trend
    frame = pd.DataFrame(centred[window], past.calendar.index[window], list(known.names))
    lags = max(min(year, len(frame) // 5), 1)
    seasonal = year > 1 and (settings.seasonal != "none" or data.forms[data.lead] == "yoy")
    dummies = event_dummies(frame, data.events) if data.events else None
    with collect_warnings():  # outliers stay in the shocks, and instability is judged below
        var = VAR(frame, lags=lags, trend="n", seasonal=seasonal, exog=dummies, prior=_PRIOR)
        estimates = var.fit()._estimates
    design = estimates.design
    future = Future(estimates, design.terms_from(len(frame), late + horizon), centred[len(past) :])
    done = future.draw(max(settings.draws, _LEAST_DRAWS), settings.seed)

    gaps = np.column_stack([future.mean[:, -1], done.arrays[0][:, -1]])
    ahead = (gaps + trend[len(past)] + gain * (gaps.cumsum(axis=0) - gaps))[late:]
    before = np.repeat(recent.values[-year:, 1:], gaps.shape[1], axis=1)
    with np.errstate(over="ignore"):
        yearly = inflation(np.vstack([before, ahead]), year)[1:].clip(None, 1e300)
    outer, inner = (Interval.of(yearly[:, 0], yearly[:, 1:], x) for x in (settings.level, INNER))

    glossary, flags = data.glossary, done.warnings
    if explosive := bool(estimates.root_moduli[0] >= 1):
        text = (
            f"The change in {data.lead!r} is running away in this sample, and so is its forecast."
        )
        flags += (warn(text),)
    model = f"VAR, {design.calendar.span}"
    note = (
        f"The VAR has {listing(map(glossary.phrase, known.names))}, with "
        f"{counted(design.lags, 'lag')} and a Minnesota prior. Trend inflation drifts. The "
        "forecast knows nothing of the central bank's target or plans."
    )
    method, draws = "coefficients and of resampled shocks", gaps.shape[1] - 1 + done.failed
    about = Provenance(model, glossary, method, draws, settings.level, settings.seed, done.failed)
    actual = inflation(recent.values[:, 1], year)[-_SHOWN * year - 1 :]
    return StudyForecast(
        outer,
        np.arange(1, horizon + 1),
        replace(about, warnings=flags, notes=(note,)),
        inner,
        data.lead,
        actual,
        recent.calendar[-len(actual) :],
        assumed,
        explosive,
    )


def _variables(data: StudyData, conditions: Mapping[str, Path]) -> Sample:
    """The price comes last. A foreign price that is out of date would hold the sample back."""
    growth, year = data.growth, data.year
    now = int(data.recent.calendar.counts[-1] - growth.calendar.counts[0])
    fresh = ~np.isnan(growth.values[now - max(year // 4, 1)])
    names = [x for x in data.settings.foreign if fresh[growth.names.index(x)]]
    for name in conditions:
        if not fresh[growth.names.index(options.choice("conditions", name, growth.names))]:
            raise OptionError(
                f"{name!r} is over a quarter out of date, so a path for it has no start. Bring its "
                "latest values, or leave its condition out."
            )
        names.append(name)
    return growth.select(
        (*dict.fromkeys(x for x in [*names, data.rate] if x != data.lead), data.lead)
    )


def _extended(
    data: StudyData, known: Sample, first: int, horizon: int, conditions: Mapping[str, Path]
) -> tuple[np.ndarray, tuple[Assumption, ...]]:
    """changes[period, variable] from the count `first` to the horizon. NaN is left to the VAR.

    A series that runs past the price keeps its newest values, and its path follows them.
    """
    start, now = int(first - known.calendar.counts[0]), int(data.recent.calendar.counts[-1] - first)
    changes = np.pad(known.values[start:], ((0, horizon), (0, 0)), constant_values=np.nan)
    changes = changes[: now + 1 + horizon]
    changes[now + 1 :, -1] = np.nan
    assumed = []
    for name, path in conditions.items():
        column = changes[:, known.names.index(name)]
        last = int(np.flatnonzero(~np.isnan(column))[-1])
        free = column[max(now, last) + 1 :]
        totals = np.array(path if isinstance(path, tuple) else [path] * len(free))
        if not 0 < len(totals) <= len(free):
            raise OptionError(
                f"The forecast has room for {counted(len(free), known.calendar.noun)} after the "
                f"last value of {name!r}, and its path needs more. Give a longer horizon."
            )
        is_percent = not data.is_plain(name)
        if name == data.rate:  # in logarithms, as in a scenario
            totals = data.settings.sign * totals
        elif is_percent:
            totals = 100 * np.log1p(totals / 100)
        free[: len(totals)] = np.diff(totals, prepend=0)
        begins = data.recent.calendar.following(horizon).label(horizon - len(free))
        assumed.append(Assumption(data.glossary.phrase(name), path, is_percent, begins))
    return changes, tuple(assumed)


def _trend(changes: np.ndarray, gain: float, events: np.ndarray, year: int) -> np.ndarray:
    """Each period's, from the periods before it. Events do not move it."""
    trend = np.empty(len(changes))
    trend[0] = np.nanmean(changes[: 2 * year])
    for t in range(len(changes) - 1):
        trend[t + 1] = trend[t] + (0 if events[t] else gain * (changes[t] - trend[t]))
    return trend


@dataclass(frozen=True, eq=False, repr=False)
class StudyForecast(HorizonResult):
    """Inflation on the year, in percent, with a fan chart. `Study.forecast` gives one.

    Horizon 1 is the period after the last that has both the price and the exchange rate.
    """

    _inner: Interval
    _price: str
    _actual: np.ndarray
    _past: Calendar
    _assumed: tuple[Assumption, ...]
    _explosive: bool

    def to_frame(self) -> pd.DataFrame:
        """Columns horizon, period, estimate, lower and upper."""
        frame = self._values.to_frame({"horizon": self._horizons}, self._about.glossary.notice)
        frame.insert(1, "period", self._periods)
        return frame

    def summary(self) -> Summary:
        year, value = self._about.glossary.year, self._in_a_year
        reading = (
            f"Annual inflation in {self._about.glossary.phrase(self._price)} was "
            f"{rounded(self._actual[-1])}% in {spoken(self._past.label(-1))}. {self._finding}, "
            f"with a {100 * self._about.level:g}% chance of between {rounded(value.lower)}% and "
            f"{rounded(value.upper)}%. {self._given}"
        )
        rows = sorted({-(-year * k // 4) - 1 for k in (1, 2, 4, 6, 8)})
        cells = ("Annual inflation, percent", *(self._values[k].text(".1f") for k in rows))
        table = Table("", ("", *(self._periods[k] for k in rows)), (cells,))
        notes = ["Every shock may move to meet a path, so the difference is not its effect."]
        return self._summarised("Forecast", reading.strip(), [table], *notes * bool(self._given))

    @property
    def _periods(self) -> list[str]:
        return self._past.following(len(self._horizons)).labels()

    @property
    def _in_a_year(self) -> Interval:
        return self._values[self._about.glossary.year - 1]

    @property
    def _finding(self) -> str:
        when = spoken(self._periods[self._about.glossary.year - 1])
        basis = "The assumed paths put" if self._assumed else "Past patterns put"
        return f"{basis} it at {rounded(self._in_a_year.estimate)}% in {when}"

    @property
    def _given(self) -> str:
        return f"It assumes {listing(x.words for x in self._assumed)}." * bool(self._assumed)

    def _figures(self) -> Figures:
        figures = with_ends("Forecast of annual inflation in a year, percent", self._in_a_year)
        return figures | {f"Assumed change in {x.name}": x.end for x in self._assumed}

    def _chart(self) -> Chart:
        history = Line(self._past.axis, self._actual, "Inflation", NEUTRAL)
        x, glossary = self._past.following(len(self._horizons)).axis, self._about.glossary
        marks = fan(history, x, self._values, self._inner, self._about.band_label)
        panel = Panel("", "", "percent on the year", marks)
        title = self._finding.replace(" it ", " inflation ")
        subtitle = f"{glossary.label(self._price)}. {self._given}".strip()
        return Chart(title, subtitle, (panel,), 1, glossary.notice)
