"""How much of inflation the exchange rate explains, and how much is still to come."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Band, Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import EstimationError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Provenance, Result
from erpt_widgets.study.headline.estimates import Headline
from erpt_widgets.study.headline.high_inflation import HIGH_INFLATION

from .wording import Figures, ends, is_clear, percent, points, rounded, spoken, with_ends

_MEMORY = 3  # years: the regression's two of depreciation, and one for past inflation to carry on
_SHOWN = 5  # years
_SPIRAL = (
    "With inflation this high, the currency falls largely because prices rise. The regression puts "
    "all of that down to the currency, so its figures are ceilings."
)


def inflation(changes: np.ndarray, year: int) -> np.ndarray:
    """On the year, as an ordinary percent, from log changes[period, ...]. It starts a year in."""
    sums = np.concatenate([np.zeros_like(changes[:1]), changes]).cumsum(axis=0)
    return np.asarray(100 * np.expm1((sums[year:] - sums[:-year]) / 100))


def contribution(headline: Headline, about: Provenance) -> "StudyContribution":
    data = headline.data
    year, recent, price = data.year, data.recent, data.lead
    if headline.fits[price].own_lags.sum() >= 1:
        raise EstimationError(
            f"The change in {price!r} never settles in this sample, so the effects of past moves "
            "cannot be added up. Try a later sample."
        )
    rate = data.depreciations
    now = int(recent.calendar.counts[-1] - rate.calendar.counts[0])
    moves = np.pad(rate.values[:, 0], (0, 2 * year))[: now + 1 + 2 * year]
    actual = inflation(recent.values[:, 1], year)
    # The first years lack the moves before the data, unless that would leave too little.
    actual = actual[-max(now + 1 - _MEMORY * year, 2 * year) :]
    first = now + 1 - len(actual)

    def view(levels: np.ndarray) -> np.ndarray:
        return np.concatenate(
            [headline.on_the_year(levels)[first:], levels[now + 1 :] - levels[now]]
        )

    logs = headline.along(moves, view, prices=[price], reach=_MEMORY * year)[:, 0].stacked() / 100
    base = 100 + np.pad(actual, (0, 2 * year), "edge")
    yearly = Interval(*(-base * np.expm1(-logs[:, : len(base)])))
    to_come = Interval(*(100 * np.expm1(logs[:, len(base) :])))
    past = rate.calendar[first : now + 1]
    ahead = past.following(2 * year)
    calendar = Calendar.of(past.index.append(ahead.index))
    known = rate.calendar.label(-1) if len(rate) - 1 < now + 2 * year else ""
    spiral = bool(
        actual[-_MEMORY * year :].max() > HIGH_INFLATION and yearly.estimate[now - first] > 0
    )
    return StudyContribution(price, calendar, actual, yearly, to_come, known, spiral, about)


@dataclass(frozen=True, eq=False, repr=False)
class StudyContribution(Result):
    """The exchange rate's part in inflation: against a rate that had never moved.

    `Study.contribution` gives one. Ahead, the rate stays at its last value.
    """

    _price: str
    _calendar: Calendar  # the past, and two years more
    _actual: np.ndarray
    _yearly: Interval
    _to_come: Interval
    _last_move: str  # unless the rate is known for both years ahead
    _spiral: bool  # of prices and the rate, which the regression puts down to the rate
    _about: Provenance

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings given on the way to this result."""
        return self._about.warnings

    def to_frame(self) -> pd.DataFrame:
        """Columns measure, period, inflation, estimate, lower and upper.

        The measure 'yoy' is the exchange rate's part in inflation on the year, in points, with
        actual inflation beside it where that is known. 'to come' is the further change in the price
        level by each period ahead, in percent.
        """
        labels = self._calendar.labels()
        ahead = labels[len(self._actual) :]
        frame = pd.DataFrame(
            {
                "measure": ["yoy"] * len(labels) + ["to come"] * len(ahead),
                "period": labels + ahead,
                "inflation": np.append(self._actual, np.full(2 * len(ahead), np.nan)),
            }
        )
        frame[["estimate", "lower", "upper"]] = (
            Interval.joined([self._yearly, self._to_come]).stacked().T
        )
        frame.attrs = self._about.glossary.notice_attrs()
        return frame

    def summary(self) -> Summary:
        about, now, year = self._about, self._now, self._about.glossary.year
        value = self._yearly[now]
        size = points(value.estimate)
        part = f"added {self._bound}{size} to it" if value.estimate >= 0 else f"took {size} off it"
        reading = (
            f"Annual inflation was {rounded(self._actual[-1])}% in {self._when}. The exchange rate "
            f"{part} ({about.band_label} {ends(value)}). {self._ahead}"
        )
        rows = [row for k in range(-2, 3) if (row := now + k * year) >= 0]
        actual = (f"{self._actual[k]:z.1f}" if k <= now else "" for k in rows)
        table = Table(
            "",
            ("", *map(self._calendar.label, rows)),
            (
                ("Annual inflation, percent", *actual),
                ("The exchange rate's part, points", *(self._yearly[k].text(".1f") for k in rows)),
            ),
        )
        notes = (
            "The exchange rate's part is inflation less what it would have been had the rate never "
            "moved. Each move is followed for three years.",
            "Foreign prices are held fixed. If they fell with the currency, they took some back.",
            *[_SPIRAL] * self._spiral,
            *about.notes,
        )
        title = f"The exchange rate's part in inflation: {about.model}"
        return Summary(title, reading, (table,), notes, about.warnings, about.glossary.notice)

    def _brief(self) -> Summary:
        """The chart's subtitle has the date, and the sentence need not repeat the inflation."""
        value, rest, summary = self._yearly[self._now], self._to_come[-1], self.summary()
        reading = (
            f"The exchange rate's part in annual inflation is {self._bound}"
            f"{rounded(value.estimate)} points ({self._about.band_label} {ends(value)}). If it "
            f"stays where it is, {rounded(rest.estimate)}% is still to come in prices over "
            f"two years ({ends(rest)})."
        )
        return replace(summary, reading=reading)

    @property
    def _now(self) -> int:
        return len(self._actual) - 1

    @property
    def _when(self) -> str:
        return spoken(self._calendar.label(self._now))

    @property
    def _bound(self) -> str:
        return "as much as " * self._spiral

    @property
    def _ahead(self) -> str:
        rest, about = self._to_come[-1], self._about
        bound = self._bound if rest.estimate > 0 else ""
        cause = (
            f"If the exchange rate stays as in {spoken(self._last_move)}, its moves so far"
            if self._last_move
            else "The exchange rate's moves, with those known since,"
        )
        return (
            f"{cause} will {'raise' if rest.estimate >= 0 else 'lower'} "
            f"{about.glossary.phrase(self._price)} by {bound}{percent(rest.estimate)} in the two "
            f"years to {spoken(self._calendar.label(-1))} ({about.band_label} {ends(rest)})."
        )

    def _figures(self) -> Figures:
        return {
            f"Annual inflation in {self._when}, percent": float(self._actual[-1]),
            **with_ends("The exchange rate's part in it, points", self._yearly[self._now]),
            **with_ends("Still to come within two years, percent", self._to_come[-1]),
        }

    def _chart(self) -> Chart:
        now, x, glossary = self._now, self._calendar.axis, self._about.glossary
        start = max(now - _SHOWN * glossary.year, 0)
        past, ahead, yearly = slice(start, now + 1), slice(now, None), self._yearly
        marks = (
            Line(x[past], self._actual[past], "Inflation", NEUTRAL),
            Line(x[past], yearly.estimate[past], "Exchange rate's part"),
            Line(x[ahead], yearly.estimate[ahead], "Still to come", style="dashed"),
            Band(x[start:], yearly.lower[start:], yearly.upper[start:], self._about.band_label),
            Rule(0),
        )
        panel = Panel("", "", "percent on the year", marks)
        subtitle = f"{glossary.label(self._price)}, to {self._when}."
        return Chart(self._finding, subtitle, (panel,), 1, glossary.notice)

    @property
    def _finding(self) -> str:
        value = self._yearly[self._now]
        if not is_clear(value):
            return "The exchange rate's part in inflation now is not clearly different from zero"
        if value.estimate < 0:
            return f"The exchange rate is taking {points(value.estimate)} off inflation"
        return f"The exchange rate is adding {self._bound}{points(value.estimate)} to inflation"
