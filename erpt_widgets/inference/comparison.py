"""Several results of one kind, side by side."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.axes import hull, scales_note, sharing_y
from erpt_widgets.charts.chart import Band, Chart, Line, Mark, Panel
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import OptionError, listing

from .results import HorizonResult, Result
from .sentences import with_bands

_EARLY = 7  # horizons, over which nothing has had time to explode


def compare(
    results: Mapping[Hashable, "HorizonResult | Comparison"], *, by: str = "model"
) -> "Comparison":
    """Overlay responses, variance shares or pass-through from several models.

    Parameters
    ----------
    results
        Maps a name to each result. All must be of one kind. A comparison among them, such as one by
        regime, adds each of its parts.
    by
        The heading of the first column of `to_frame()`, which holds the names.

    Returns
    -------
    Comparison
        One chart with a colour a model, and one table.

    Examples
    --------
    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
    >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
    >>> roles["controls"] = "oil_price"
    >>> fits = {lags: ew.DistributedLag(changes, **roles, lags=lags).fit() for lags in (3, 12)}
    >>> results = {lags: fit.pass_through(horizons=12) for lags, fit in fits.items()}
    >>> ew.compare(results, by="lags").to_frame().round(2)
       lags          price  horizon  estimate  lower  upper
    0     3  import_prices       12      0.25   0.13   0.38
    1    12  import_prices       12      0.36   0.12   0.59
    """
    flat: dict[Hashable, Any] = {}
    labels: dict[Hashable, str] = {}
    for name, result in results.items() if isinstance(results, Mapping) else ():
        if isinstance(result, Comparison):  # such as one by regime
            keys = result._numbered or result._labels
            for key, label, part in zip(keys, result._labels, result._parts, strict=True):
                flat[f"{name}: {key}"], labels[f"{name}: {key}"] = part, f"{name}: {label}"
        else:
            flat[name], labels[name] = result, str(name)
    parts = list(flat.values())
    if not parts or not all(
        isinstance(x, HorizonResult) and type(x) is type(parts[0]) for x in parts
    ):
        raise OptionError(
            "results must map names to results of one kind, such as two from pass_through()."
        )
    if str(by) in parts[0].to_frame():
        raise OptionError(f"by cannot be {by!r}, which is a column already.")
    return Comparison(str(by), tuple(flat), tuple(labels.values()), tuple(parts))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Results of one kind side by side: one chart with a colour for each, and one table.

    `compare` gives one, and so does a model with regimes, states or asymmetry.
    """

    _by: str
    _keys: tuple[Hashable, ...]
    _labels: tuple[str, ...]
    _parts: tuple[HorizonResult, ...]
    _colours: tuple[int, ...] = ()
    _numbered: tuple[str, ...] = field(default=(), kw_only=True)  # regimes, as `compare` keys them

    @property
    def warnings(self) -> tuple[str, ...]:
        """The parts' warnings."""
        return tuple(dict.fromkeys(text for part in self._parts for text in part.warnings))

    @property
    def failed(self) -> int:
        """The most draws that any part left out."""
        return max(part.failed for part in self._parts)

    def to_frame(self) -> pd.DataFrame:
        """The parts' tables one below another, after a column that names them."""
        frames = [part.to_frame() for part in self._parts]
        for key, frame in zip(self._keys, frames, strict=True):
            frame.insert(0, self._by, [key] * len(frame))
        joined = pd.concat(frames, ignore_index=True)
        joined.attrs = Glossary(notice=self._notice).attrs()
        return joined

    def summary(self) -> Summary:
        summaries = [part.summary() for part in self._parts]
        tables = tuple(
            replace(table, title=". ".join(filter(None, [label, table.title])))
            for label, summary in zip(self._labels, summaries, strict=True)
            for table in summary.tables
        )
        if len(tables) == len(summaries) and len({table.header for table in tables}) == 1:
            rows = sorted(
                (k, part, (f"{row[0]}: {label}", *row[1:]))
                for part, (label, table) in enumerate(zip(self._phrases, tables, strict=True))
                for k, row in enumerate(table.rows)
            )
            tables = (Table("", tables[0].header, tuple(row for *_, row in rows)),)
        notes = tuple(dict.fromkeys(note for summary in summaries for note in summary.notes))
        title = summaries[0].title
        if not self._model:
            title = title.removesuffix(f": {self._parts[0]._about.model}")
        return Summary(
            title, self._reading(summaries[0]), tables, notes, self.warnings, self._notice
        )

    @property
    def _phrases(self) -> tuple[str, ...]:
        """The labels inside a sentence. A name that the user gave keeps its capitals."""
        return tuple(map(str.lower, self._labels)) if self._numbered else self._labels

    @property
    def _model(self) -> str:
        """The description of the model, if all parts share it."""
        models = {part._about.model for part in self._parts}
        return models.pop() if len(models) == 1 else ""

    @property
    def _notice(self) -> str:
        return " ".join(filter(None, dict.fromkeys(x._about.glossary.notice for x in self._parts)))

    def _reading(self, first: Summary) -> str:
        headlines = [headline for part in self._parts if (headline := part._headline())]
        if len({start for start, _ in headlines}) != 1:
            return f"{self._labels[0]}. {first.reading}" if first.reading else ""
        pairs = zip(headlines, self._phrases, strict=True)
        quotes = (quote._replace(label=label) for (_, quote), label in pairs)
        return f"{headlines[0][0]} {with_bands(quotes)}"

    def _chart(self) -> Chart:
        charts = [part._chart() for part in self._parts]
        merged: dict[str, Panel] = {}
        for colour, label, chart in zip(
            self._colours or range(len(charts)), self._labels, charts, strict=True
        ):
            entry = label[:1].upper() + label[1:] if self._by == "shock" else label
            for panel in chart.panels:
                earlier = merged[panel.title].marks if panel.title in merged else ()
                marks = earlier + tuple(_as_part(mark, entry, colour) for mark in panel.marks)
                merged[panel.title] = replace(panel, marks=marks, y_range=None)
        panels = tuple(merged.values())
        levels = {part._about.band_label for part in self._parts if part._values.has_band}
        pairs = zip(charts, self._parts, strict=True)
        shared = {chart.subtitle.partition(f" {part._about.model}.")[0] for chart, part in pairs}
        subtitle = " ".join(
            [*shared] * (len(shared) == 1) + [f"{self._model}."] * bool(self._model)
        )
        subtitle += f" Shaded: the {listing(sorted(levels), last='or')}." * bool(levels)
        if ranges := [panel.y_range for chart in charts for panel in chart.panels if panel.y_range]:
            panels = sharing_y(panels, hull(ranges))
            subtitle += scales_note(panels)
        elif self._numbered:
            panels = tuple(map(_unflattened, panels))
            subtitle += " Some run off the chart." * any(panel.y_range for panel in panels)
        return replace(charts[0], subtitle=subtitle.strip(), panels=panels, notice=self._notice)


def _unflattened(panel: Panel) -> Panel:
    """An explosive regime, or explosive draws of one, would flatten the first responses of all."""
    lines = [mark.y for mark in panel.marks if isinstance(mark, Line)]
    ends = [y for mark in panel.marks if isinstance(mark, Band) for y in (mark.lower, mark.upper)]
    reach = 2 * max(float(np.abs(y[:_EARLY]).max()) for y in lines + ends)
    drawn = np.concatenate(lines + ends)
    if not 0 < 2 * reach < np.abs(drawn).max():
        return panel
    low, high = np.clip([min(drawn.min(), 0), max(drawn.max(), 0)], -reach, reach).tolist()
    return replace(panel, y_range=(low, high))


def _as_part(mark: Mark, label: str, colour: int) -> Mark:
    if isinstance(mark, Line):
        return replace(mark, label=label, colour=colour)
    if isinstance(mark, Band) and mark.solid:
        raise OptionError("Stacked variance shares cannot be overlaid. Pick one with shocks=...")
    return replace(mark, label="", colour=colour) if isinstance(mark, Band) else mark
