"""The methods, and their pass-through side by side."""

from dataclasses import dataclass, replace
from typing import Any, Literal, cast

import numpy as np

from erpt_widgets.charts.chart import NEUTRAL, Band, Chart, Line
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.errors import listing
from erpt_widgets.inference.comparison import Comparison
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import landmarks
from erpt_widgets.inference.sentences import with_bands

Method = Literal[
    "recursive",
    "orderings",
    "minnesota",
    "signs",
    "distributed_lag",
    "local_projections",
    "threshold",
    "markov",
]

METHODS: dict[Method, str] = {
    "recursive": "Recursive VAR",
    "orderings": "All orderings",
    "minnesota": "Minnesota prior",
    "signs": "Sign restrictions",
    "distributed_lag": "Distributed lag",
    "local_projections": "Local projections",
    "threshold": "Threshold VAR",
    "markov": "Markov switching",
}
USUAL = tuple(METHODS)[:6]
_ASSUMPTIONS = {
    "signs": "Sign restrictions are kept out of the range of estimates. They assume which way "
    "prices move, and so find pass-through even from an exchange rate that is unrelated to them.",
    "prior": "The Minnesota prior is kept out of the range of estimates. It pulls the VAR's lagged "
    "effects toward zero, whatever the data say.",
}


@dataclass(frozen=True, eq=False, repr=False)
class MethodComparison(Comparison):
    """Pass-through to one price by several methods, from `compare_methods`.

    Its table has columns method, price, horizon, estimate, lower and upper. For 'All orderings',
    lower and upper are the least and the greatest estimate.
    """

    _flags: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._flags

    def summary(self) -> Summary:
        estimated, assumed = self._group(assumed=False), self._group(assumed=True)
        first, titles = cast(PassThrough, self._parts[0]), ("", "Shaped by an assumption")
        tables = tuple(
            self._table(title, group)
            for title, group in zip(titles, (estimated, assumed), strict=True)
            if group
        )
        regimes = (x._about for x in estimated.values() if x._about.where)
        notes = (
            f"{first._about.glossary.period.capitalize()} 1 is that of the shock. In brackets: "
            f"each method's pointwise {first._about.band_label}, or for all orderings, the range.",
            *dict.fromkeys(_ASSUMPTIONS[x._about.assumption] for x in assumed.values()),
            *self._doubts_of_the_prior(),
            *(
                f"{label}: The sample allows no horizon past {part._horizons[-1]}."
                for label, part in estimated.items()
                if len(part._horizons) < len(self._horizons)
            ),
            *dict.fromkeys(note for about in regimes for note in about.notes),
        )
        reading = (
            _range(estimated)
            if estimated
            else f"{self._reading(first.summary())} That rests on assumptions as well as the data."
        )
        return Summary(
            "Pass-through by method", reading, tables, notes, self.warnings, self._notice
        )

    def _brief(self) -> Summary:
        """Over a chart with the notes folded, the sentence must account for every line."""
        summary, assumed = self.summary(), self._group(assumed=True)
        if not assumed or len(assumed) == len(self._parts):
            return summary
        quotes = [
            f"{label} {number(float(part._after_a_year()[1][0].estimate), '.2f')}"
            for label, part in assumed.items()
        ]
        left_out = f"Left out, as shaped by an assumption: {listing(quotes)}."
        return replace(summary, reading=f"{summary.reading} {left_out}")

    @property
    def _horizons(self) -> np.ndarray:
        return max((part._horizons for part in self._parts), key=len)

    def _table(self, title: str, group: dict[str, PassThrough]) -> Table:
        """A method that stops early has empty cells."""
        places, period = landmarks(self._horizons), self._parts[0]._about.glossary.period
        rows = tuple(
            (label, *(x._values[k, 0].text() if k < len(x._horizons) else "" for k in places))
            for label, x in group.items()
        )
        return Table(title, (f"{period.capitalize()}s", *map(str, self._horizons[places])), rows)

    def _doubts_of_the_prior(self) -> list[str]:
        part = self._group(assumed=True).get(label := METHODS["minnesota"])
        said = " ".join(self._flags)
        return [f"{label}: " + x for x in (part.warnings if part else ()) if x not in said]

    def _group(self, *, assumed: bool) -> dict[str, PassThrough]:
        """The results that signs or a prior shape, or the rest."""
        pairs = zip(self._labels, cast(tuple[PassThrough, ...], self._parts), strict=True)
        return {label: part for label, part in pairs if bool(part._about.assumption) == assumed}

    def _chart(self) -> Chart:
        chart, marks = super()._chart(), list[Any]()
        for label, part in zip(self._labels, self._parts, strict=True):
            values, x = part._values[:, 0], part._horizons
            if label == METHODS["orderings"]:
                marks.append(Band(x, values.lower, values.upper, "Range over orderings", NEUTRAL))
            else:
                usual = [METHODS[name] for name in USUAL if name != "orderings"]
                extra = [x for x in self._labels if x not in (*usual, METHODS["orderings"])]
                line = Line(x, values.estimate, label, [*usual, *extra].index(label))
                marks.append(replace(line, style="dashed") if part._about.assumption else line)
        (panel,) = chart.panels
        rules = [mark for mark in panel.marks if not isinstance(mark, Line | Band)][:1]
        panel = replace(panel, marks=(*marks, *rules), y_range=self._y_range())
        dashed = " Dashed: shaped by an assumption, and may lie off the chart."
        return replace(
            chart,
            title="Pass-through by method",
            subtitle="Estimates. The table has each one's band."
            + dashed * bool(self._group(assumed=True)),
            panels=(panel,),
        )

    def _y_range(self) -> tuple[float, float] | None:
        """Neither an assumption nor a ratio that shoots off may flatten the other lines."""
        parts = self._group(assumed=False) or self._group(assumed=True)
        lines = [
            x._values.stacked()[..., 0] if label == METHODS["orderings"] else x._values.estimate.T
            for label, x in parts.items()
        ]
        reach = 3 * max(np.abs(x[:, : self._parts[0]._about.glossary.year]).max() for x in lines)
        drawn = np.concatenate(lines, axis=None)
        low, high = np.clip([min(drawn.min(), 0), max(drawn.max(), 0)], -reach, reach).tolist()
        margin = (high - low) / 10
        return (max(low - margin, -1.0), min(high + margin, 2.0)) if margin else None


def _range(parts: dict[str, PassThrough]) -> str:
    """The range of the estimates, and that of their bands. The orderings' range is not a band."""
    start, quote = next(iter(parts.values()))._headline()
    values = {label: part._after_a_year()[1][0] for label, part in parts.items()}
    banded = {k: x for k, x in values.items() if x.has_band and k != METHODS["orderings"]}
    if len(parts) == 1:
        return f"{start} {with_bands([quote if banded else quote._replace(ends='')])}"
    estimates = [float(value.estimate) for value in values.values()]
    span = " to ".join(dict.fromkeys(number(f(estimates), ".2f") for f in (min, max)))
    if not banded:
        return f"{start} {span}, by method, with no band."
    low, high = (
        min(float(x.lower) for x in banded.values()),
        max(float(x.upper) for x in banded.values()),
    )
    levels = listing(sorted({f"{100 * parts[label]._about.level:g}%" for label in banded}))
    rest = " Some have no band." * bool(set(parts) - {*banded, METHODS["orderings"]})
    return (
        f"{start} {span}, by method. Their {levels} bands reach from {number(low, '.2f')} to "
        f"{number(high, '.2f')}.{rest}"
    )
