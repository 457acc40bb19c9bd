"""What a depreciation does to the price level and to inflation on the year."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import HorizonResult, Provenance
from erpt_widgets.study.data import StudyData
from erpt_widgets.study.outlook.paths import Depreciation
from erpt_widgets.study.outlook.wording import ends, percent, points, rounded, spoken

from .estimates import Headline

MEASURES = {"level": ("price level", "percent"), "yoy": ("inflation on the year", "points")}


@dataclass(frozen=True, eq=False)
class RatePath:
    """The total depreciation in each period. One that really happened has a `calendar`.

    Its first `moving` periods were given, and then it stays where it is.
    """

    totals: np.ndarray
    moving: int
    calendar: Calendar | None = None
    since: str = ""

    @classmethod
    def of(cls, given: Depreciation, data: StudyData, horizon: int) -> "RatePath":
        """It runs for two years after the last move, and for at least the horizon."""
        if not isinstance(given, str):
            totals = np.atleast_1d(given)
            totals = totals[: 1 + np.flatnonzero(np.diff(totals, prepend=np.nan))[-1]]
            return cls(_held(totals, max(horizon, len(totals) - 1 + 2 * data.year)), len(totals))
        rate = data.depreciations
        period, calendar = given.removeprefix("since "), rate.calendar
        base = calendar.between(period, period)
        if not base.start < base.stop < len(rate):
            raise OptionError(
                f"since must be from {calendar.label(0)} to {calendar.label(-2)}, where the "
                f"exchange rate has moves that follow, and not {period}."
            )
        totals = rate.values[base.stop :, 0].cumsum()
        periods = max(horizon, len(totals) + 2 * data.year)
        ahead = calendar[: base.stop].following(periods)
        return cls(_held(totals, periods), len(totals), ahead, calendar.label(base.stop - 1))

    @property
    def size(self) -> float:
        return float(self.totals[-1])

    @property
    def peak(self) -> float:
        return float(self.totals[np.abs(self.totals).argmax()])

    @property
    def in_percent(self) -> np.ndarray:
        """The totals as they were given, or for a real path as ordinary percentages."""
        return 100 * np.expm1(self.totals / 100) if self.since else self.totals

    @property
    def change_in_value(self) -> float:
        """Of the home currency, as an ordinary percent."""
        return float(100 * np.expm1(-self.size / 100))

    @property
    def move(self) -> str:
        """Such as 'an 8% depreciation'."""
        size = f"{abs(self.size):.4g}"
        article = "an" if size[0] == "8" or size.partition(".")[0] in ("11", "18") else "a"
        return f"{article} {size}% {'de' if self.size >= 0 else 'ap'}preciation"

    def cause(self, period: str) -> str:
        """Such as 'a lasting 10% depreciation'."""
        if self.since:
            return f"the exchange rate's path since {spoken(self.since)}"
        if self.moving == 1:
            return f"a lasting {self.move.partition(' ')[2]}"
        steps = np.diff(self.totals, prepend=0)
        if (steps >= 0).all() or (steps <= 0).all():
            return f"{self.move} over {counted(self.moving, period)}"
        peak = f"{abs(self.peak):.4g}% {'de' if self.peak >= 0 else 'ap'}preciation"
        return f"a path that peaks at {peak} and ends at {self.size:.4g}%".replace("-", "−")


def _held(totals: np.ndarray, periods: int) -> np.ndarray:
    return np.pad(totals.astype(float), (0, periods - len(totals)), "edge")


def _price_ratios(data: StudyData, counts: np.ndarray) -> np.ndarray:
    """[period, price]: to a year before. Where one is not known, the nearest stands for it."""
    growth = data.growth.select(data.settings.prices)
    sums = pd.DataFrame(growth.values).rolling(data.year).sum().ffill().bfill().to_numpy()
    return np.asarray(
        np.exp(sums[(counts - growth.calendar.counts[0]).clip(0, len(sums) - 1)] / 100)
    )


def scenario(
    headline: Headline, path: RatePath, about: Provenance, *, quarterly: bool
) -> "StudyScenario":
    data, totals, calendar = headline.data, path.totals, path.calendar
    if quarterly and data.year == 1:
        raise OptionError("The data are annual, so there are no quarters. Leave quarterly out.")
    size = data.year // 4 if quarterly else 1
    early = int(calendar.counts[0] % size) if calendar else 0  # real quarters start in January
    totals = _held(np.pad(totals, (early, 0)), -(-(len(totals) + early) // size) * size)

    def means(values: np.ndarray) -> np.ndarray:
        return values.reshape(-1, size, *values.shape[1:]).mean(axis=1)

    def both(levels: np.ndarray) -> np.ndarray:
        return np.concatenate([means(levels), means(headline.on_the_year(levels))])

    level, yearly = np.split(headline.along(np.diff(totals, prepend=0), both).stacked(), 2, axis=1)
    if calendar:  # what happened may be far too large for logarithms to pass for percentages
        counts = calendar.counts[0] - early + np.arange(len(totals))
        base = means(_price_ratios(data, counts))
        level, yearly = 100 * np.expm1(level / 100), -100 * base * np.expm1(-yearly / 100)
    values = Interval(*np.stack([level, yearly], axis=2))
    if size > 1:
        note = "Each quarter is the mean of its months."
        glossary = replace(about.glossary, period="quarter")
        about = replace(about, glossary=glossary, notes=(note, *about.notes))
        if calendar:
            first = calendar.index[0].to_period("Q").start_time
            calendar = Calendar.of(pd.date_range(first, periods=len(totals) // 3, freq="QS"))
        moving = -(-(path.moving + early) // size)
        shown = RatePath(means(totals), moving, calendar, path.since)
    else:
        shown = path
    steps, cause = np.arange(1, len(shown.totals) + 1), path.cause(data.table.calendar.noun)
    prices = data.settings.prices
    return StudyScenario(values, steps, about, prices, prices.index(data.lead), shown, cause)


@dataclass(frozen=True, eq=False, repr=False)
class StudyScenario(HorizonResult):
    """Prices after a depreciation, against what they would otherwise have been.

    `Study.scenario` gives one. Horizon 1 is the period in which the exchange rate starts to move.
    """

    _prices: tuple[str, ...]
    _lead: int
    _path: RatePath
    _cause: str

    def to_frame(self) -> pd.DataFrame:
        """Columns price, measure, horizon, estimate, lower and upper.

        The measure 'level' is in percent, and 'yoy' is in points of inflation on the year. For what
        happened since a date, a last column has the period.
        """
        axes = {"horizon": self._horizons, "measure": list(MEASURES), "price": self._prices}
        frame = self._values.to_frame(axes, self._about.glossary.notice)
        if self._path.since:
            frame["period"] = np.array(self._periods)[frame["horizon"] - 1]
        return frame

    def summary(self) -> Summary:
        glossary, places = self._about.glossary, self._landmarks
        header = (f"{glossary.period.capitalize()}s", *(self._periods[k] for k in places))
        tables = [
            Table(
                f"Effect on {'the ' * (not m)}{words}, in {unit}",
                header,
                tuple(
                    (glossary.label(name), *(self._values[h, m, k].text(".1f") for h in places))
                    for k, name in enumerate(self._prices)
                ),
            )
            for m, (words, unit) in enumerate(MEASURES.values())
        ]
        guide = f"{glossary.period.capitalize()} 1 is that of the first move."
        if self._path.since:
            last = spoken(self._periods[self._path.moving - 1])
            guide = f"After {last}, the exchange rate is taken to stay where it is."
        return self._summarised("Scenario", self._reading(), tables, guide)

    def _brief(self) -> Summary:
        """Of what happened, the last sentence is left to the chart."""
        summary = self.summary()
        if not self._path.since:
            return summary
        return replace(summary, reading=summary.reading.rpartition("). ")[0] + ").")

    @property
    def _periods(self) -> list[str]:
        calendar = self._path.calendar
        return [calendar.label(k - 1) if calendar else str(k) for k in self._horizons]

    @property
    def _anchors(self) -> tuple[int, int]:
        """The rows that sentences quote: after one year and two, or now and two years on."""
        year, now = self._about.glossary.year, self._path.moving - 1
        return (now, now + 2 * year) if self._path.since else (year - 1, 2 * year - 1)

    @property
    def _landmarks(self) -> list[int]:
        """The rows that a table shows."""
        year, last = self._about.glossary.year, len(self._horizons) - 1
        start = self._path.moving - 1 if self._path.since else -1
        steps = {0, -(-year // 4), -(-year // 2), year, 3 * year // 2, 2 * year}
        rows = {start + step for step in steps} | ({last} if start < 0 else set())
        return sorted(row for row in rows if 0 <= row <= last)

    def _reading(self) -> str:
        price, band = self._about.glossary.phrase(self._prices[self._lead]), self._about.band_label
        first, second = (self._values[row, :, self._lead] for row in self._anchors)
        level, total, yearly = first[0], second[0], first[1]
        verb, done = ("raises", "raised") if level.estimate >= 0 else ("lowers", "lowered")
        inflation = (
            f"{points(yearly.estimate)} {'higher' if yearly.estimate >= 0 else 'lower'} "
            f"({ends(yearly)})"
        )
        if not self._path.since:
            cause = f"{self._path.move} that lasts" if "lasting" in self._cause else self._cause
            return (
                f"{cause.capitalize()} {verb} {price} by {percent(level.estimate)} within a "
                f"year ({band} {ends(level)}). After two years the total is "
                f"{rounded(total.estimate)}% ({ends(total)}). The effect on annual inflation is "
                f"{rounded(yearly.estimate)} points after a year, and "
                f"{rounded(second[1].estimate)} after two."
            )
        change = self._path.change_in_value
        return (
            f"Since {spoken(self._path.since)} the currency has "
            f"{'lost' if change < 0 else 'gained'} {percent(change)} in value. Its path has "
            f"{done} {price} by {percent(level.estimate)} as of "
            f"{spoken(self._periods[self._anchors[0]])} ({band} {ends(level)}), and leaves annual "
            f"inflation {inflation}. If it stays where it is, "
            f"the total in two years is {rounded(total.estimate)}% ({ends(total)})."
        )

    def _panel(self, price: int, measure: int, title: str) -> Panel:
        marks = self._values[:, measure, price].marks(self._x, self._about.band_label)
        return Panel(title, self._x_label, [*MEASURES.values()][measure][1], (*marks, Rule(0)))

    @property
    def _x(self) -> np.ndarray:
        return self._path.calendar.axis if self._path.calendar else self._horizons

    @property
    def _x_label(self) -> str:
        return f"{self._about.glossary.period}s since the move" * (not self._path.since)

    def _chart(self) -> Chart:
        if self._path.moving > 1 or self._path.since:
            return self._with_path()
        panels = tuple(
            self._panel(k, m, f"{self._about.glossary.label(name)}: {words}")
            for k, name in enumerate(self._prices)
            for m, (words, _) in enumerate(MEASURES.values())
        )
        subtitle = "Against what would otherwise have been."
        return self._charted(f"After {self._cause}", subtitle, panels, 2)

    def _with_path(self) -> Chart:
        """The exchange rate, and then the leading price alone."""
        path = Line(self._x, self._path.in_percent, colour=NEUTRAL)
        panels = (
            Panel("Depreciation so far", self._x_label, "percent", (path, Rule(0))),
            self._panel(self._lead, 0, "Effect on the price level"),
            self._panel(self._lead, 1, "Effect on annual inflation"),
        )
        price = self._about.glossary.label(self._prices[self._lead])
        subtitle = "Against what would otherwise have been."
        return self._charted(f"{price} after {self._cause}", subtitle, panels, 3)
