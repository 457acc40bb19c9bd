"""Every price and component side by side."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Mark, RankedPanel, Rule
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import ErptError, warn
from erpt_widgets.inference.intervals import Interval, band_name
from erpt_widgets.inference.results import Result
from erpt_widgets.study.data import StudyData, prepare
from erpt_widgets.study.doubts import sign_and_size
from erpt_widgets.study.headline.estimates import Headline
from erpt_widgets.study.sources import Source

from .wording import ends, rounded


@dataclass(frozen=True, eq=False)
class Entry:
    """A price's pass-through after one year and two. Without them, `remarks` says why."""

    price: str
    values: Interval | None
    sample: str = ""
    remarks: tuple[str, ...] = ()


def entries(headline: Headline, tables: list[pd.DataFrame]) -> tuple[Entry, ...]:
    """The largest first. A component has its own sample, so a short one costs the rest nothing."""
    data = headline.data
    found = [_entry(headline, price, ()) for price in data.settings.prices]
    for name in dict.fromkeys(data.settings.components):
        if name not in data.settings.prices:
            try:
                own = Headline(_alone(data, name, tables))
                checks = (*own.data.checks, *sign_and_size(own, name))
                told = (x.message for x in checks if x.column == name and x.severity == "warning")
                found.append(_entry(own, name, tuple(told)))
            except ErptError as error:
                found.append(Entry(name, None, remarks=(f"{name!r} is left out. {error}",)))
    return tuple(sorted(found, key=lambda x: -x.values.estimate[0] if x.values else np.inf))


def _entry(headline: Headline, price: str, remarks: tuple[str, ...]) -> Entry:
    year = headline.data.year
    values = headline.along(np.eye(1, 2 * year)[0], prices=[price])[[year - 1, -1], 0]
    return Entry(price, values, headline.data.changes.calendar.span, remarks)


def _alone(data: StudyData, name: str, tables: list[pd.DataFrame]) -> StudyData:
    """The study's data with this component as the only price."""
    settings = data.settings
    used = {name, data.rate, *settings.foreign}
    if any(x.check == "high inflation" for x in data.checks):  # whose years were left out
        settings = settings.changed(sample=(data.table.calendar.label(0), settings.sample[1]))
    others = dict.fromkeys(["output", "interest_rate", "intervention", "components"])
    currencies = {**settings.currencies, **data.currencies}
    own = settings.changed(prices=name, currencies=currencies, **others).within(used)
    parts = (table[[x for x in table if x in used]] for table in tables)
    return prepare([Source("", part) for part in parts if len(part.columns)], own, {})


@dataclass(frozen=True, eq=False, repr=False)
class StudyRanking(Result):
    """The effect of a lasting depreciation on each price and component, the largest first.

    `Study.ranking` gives one. The order is that of the estimates after a year. Where bands overlap,
    it could well be another.
    """

    _entries: tuple[Entry, ...]
    _size: float
    _cause: str
    _lead: str
    _level: float
    _glossary: Glossary
    warnings: tuple[str, ...]

    @classmethod
    def _of(
        cls, found: tuple[Entry, ...], size: float, cause: str, data: StudyData, *flags: str
    ) -> "StudyRanking":
        flags += tuple(warn(text) for entry in found for text in entry.remarks)
        return cls(found, size, cause, data.lead, data.settings.level, data.glossary, flags)

    def to_frame(self) -> pd.DataFrame:
        """Columns years, rank, price, estimate (in percent), lower, upper and sample."""
        rows = [
            (k + 1, rank, x.price, *values[k].stacked(), x.sample)
            for k in range(2)
            for rank, (x, values) in enumerate(self._ranked, 1)
        ]
        columns = ["years", "rank", "price", "estimate", "lower", "upper", "sample"]
        frame = pd.DataFrame(rows, columns=columns)
        frame.attrs = self._glossary.notice_attrs()
        return frame

    def summary(self) -> Summary:
        glossary, ranked = self._glossary, self._ranked
        rows = tuple(
            (glossary.label(x.price), values[0].text(".1f"), values[1].text(".1f"), x.sample)
            for x, values in ranked
        )
        table = Table("Effect, in percent", ("", "After a year", "After two", "Sample"), rows)
        (top, most), (bottom, least) = ranked[0], ranked[-1]
        reading = (
            f"A year after {self._cause}, the effect is {rounded(most.estimate[0])}% for "
            f"{glossary.phrase(top.price)} ({self._band} {ends(most[0])})."
        )
        if len(ranked) > 1:
            reading += (
                f" At the other end, it is {rounded(least.estimate[0])}% for "
                f"{glossary.phrase(bottom.price)} ({ends(least[0])})."
            )
        note = (
            f"In brackets: the {self._band}. Each has the headline's regression, on its sample. "
            "Of many estimates, the highest and the lowest are partly luck."
        )
        return Summary("Ranking", reading, (table,), (note,), self.warnings, glossary.notice)

    @property
    def _band(self) -> str:
        return band_name(self._level)

    @property
    def _ranked(self) -> list[tuple[Entry, Interval]]:
        ends = [0, 1, 2] if self._size >= 0 else [0, 2, 1]
        return [
            (x, Interval(*(self._size * x.values.stacked())[ends]))
            for x in self._entries
            if x.values
        ]

    def _chart(self, most: int | None = None) -> Chart:
        """With `most`, only the leading price and those at either end."""
        every = ranked = self._ranked
        if most and len(every) > most:
            others = [x for x, _ in every if x.price != self._lead]
            hidden = others[most // 2 : len(others) - (most - 1) // 2]
            ranked = [pair for pair in every if pair[0] not in hidden]
        marks: list[Mark] = [Rule(0, "x")]
        for row, (entry, values) in enumerate(reversed(ranked)):
            colour, (point, *band) = int(entry.price == self._lead), values[0].stacked()
            marks.append(Line(np.array(band), np.full(2, float(row)), colour=colour))
            marks.append(Line(np.array([point]), np.full(1, float(row)), "", colour, "points"))
        names = tuple(self._glossary.label(x.price) for x, _ in reversed(ranked))
        panel = RankedPanel("", "percent", "", tuple(marks), rows=names)
        subtitle = f"A year after {self._cause}, with {self._band}s."
        subtitle += " The highest and lowest are shown." * (len(ranked) < len(every))
        return Chart(self._finding, subtitle, (panel,), 1, self._glossary.notice)

    @property
    def _finding(self) -> str:
        """It names the first only if that is clearly above zero, and above some other."""
        (top, most), *others = ((x.price, x.values[0]) for x in self._entries if x.values)
        margin = most.upper - most.estimate
        apart = (
            most.estimate - x.estimate > np.hypot(margin, x.upper - x.estimate) for _, x in others
        )
        if most.lower > 0 and any(apart):
            return f"The effect is largest for {self._glossary.phrase(top)}"
        return "No price clearly responds more than the others"
