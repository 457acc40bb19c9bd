"""What has changed since an earlier report: the data, the settings and the estimates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import listing
from erpt_widgets.inference.results import Summarised
from erpt_widgets.study.analysis import Analysis
from erpt_widgets.study.outlook.contribution import inflation
from erpt_widgets.study.outlook.wording import Figures, fixed, rounded, spoken
from erpt_widgets.study.settings import setting_text

from .record import Record, Series

_ESTIMATES = {
    "year": "pass-through after a year",
    "two years": "pass-through after two years",
    "explained": "the exchange rate's part in inflation, points",
    "to come": "still to come, percent",
}
_ONLY_WORDS = ("title", "author", "labels")
_MOST_LISTED = 12  # revisions in a table


class Change(NamedTuple):
    change: str
    name: str
    period: str = ""
    then: float = np.nan
    now: float = np.nan
    note: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class StudyChanges(Summarised):
    """What is new since an earlier report. `Study.changes_since` gives one."""

    _rows: tuple[Change, ...]
    _summary: Summary
    _figures: Figures

    def to_frame(self) -> pd.DataFrame:
        """Columns change, name, period, then, now and note.

        A change to a column's data is 'new', 'revised', 'removed', or 'rebased' if all its values
        were multiplied by the number in `now`. A 'setting' that differs has a note. The other rows
        are estimates, and 'forecast' is the earlier forecast beside the inflation that came.
        """
        frame = pd.DataFrame(self._rows, columns=Change._fields)
        frame.attrs = Glossary(notice=self._summary.notice).attrs()
        return frame

    def summary(self) -> Summary:
        return self._summary


def changes(then: Record, now: Record, study: Analysis) -> StudyChanges:
    amounts = dict.fromkeys(study.settings.columns("intervention"), "intervention")
    glossary, lead = study.glossary.merged(Glossary(amounts)), now.lead
    if lead not in then.data and then.lead not in now.data:  # its heading has changed
        then = then.renamed(then.lead, lead)
    rows, forms = list[Change](), study.data.forms
    for name in (name for name in now.data if name in then.data):
        is_index = name not in study.settings.columns("interest_rate", "intervention")
        is_index &= forms.get(name, "level") == "level"
        rows += _in_a_column(name, then.data[name], now.data[name], is_index=is_index)
    before, after = then.settings.to_dict(), now.settings.to_dict()
    rows += [
        Change("setting", k, note=f"from {_shown(before[k])} to {_shown(after[k])}")
        for k in after
        if after[k] != before[k] and k not in _ONLY_WORDS
    ]
    estimates = [
        Change(words, price, "", then.estimates[kind][price], value)
        for kind, words in _ESTIMATES.items()
        for price, value in now.estimates.get(kind, {}).items()
        if price in then.estimates.get(kind, {})
    ]
    recent, year = study.data.recent, study.data.year
    actual = inflation(recent.values[:, 1], year)
    periods = recent.calendar.labels(np.arange(len(recent)) >= year - 1)
    outturns = [
        Change("forecast", lead, period, then.forecast[period], value)
        for period, value in zip(periods, actual.tolist(), strict=True)
        if period in then.forecast and then.lead == lead
    ]

    figures: Figures = {}
    added = len(periods) - 1 - periods.index(then.last) if then.last in periods else 0
    said = [
        _about_periods(added, rows, then, now, glossary, figures),
        _about_revisions(rows, glossary, figures),
        _about_the_answer(estimates, lead, glossary, figures),
    ]
    findings = []
    for x in outturns[-1:]:
        figures[f"Last forecast for {spoken(x.period)}, percent"] = x.then
        figures["Inflation then, percent"] = x.now
        assumed = " that assumed a given path" * bool(then.settings.conditions)
        findings.append(
            f"Inflation in {spoken(x.period)} was {rounded(x.now)}%, against a forecast of "
            f"{rounded(x.then)}%{assumed}."
        )
    if settings := [x.name.replace("_", " ") for x in rows if x.change == "setting"]:
        findings.append(f"The settings differ too, in {listing(settings, most=5)}.")
    summary = Summary(
        f"Since the report on data to {spoken(then.last)}",
        " ".join(said),
        _tables(rows, estimates + outturns[-1:], glossary),
        notice=glossary.notice,
        findings=tuple(findings),
    )
    return StudyChanges((*rows, *estimates, *outturns), summary.folded(), figures)


def _shown(setting: object) -> str:
    text = setting_text(setting)
    return "none" if text in (None, "") else str(text)


def _in_a_column(name: str, then: Series, now: Series, *, is_index: bool) -> Iterator[Change]:
    """On a new base, a value is revised only if it is off by more than rounding could explain."""
    common = [period for period in now if period in then]
    old, new = (np.array([series[period] for period in common]) for series in (then, now))
    moved = ~np.isclose(old, new, rtol=1e-12, atol=0)
    if is_index and len(common) > 2 and moved.mean() > 0.9 and old.min() > 0 and new.min() > 0:
        factor = float(np.median(new / old))
        off = np.abs(new - factor * old) > factor * _rounding(old) + _rounding(new)
        if off.mean() < 0.25 and abs(factor - 1) > 1e-3:
            moved = off
            yield Change("rebased", name, "", 1.0, factor)
    for k in np.flatnonzero(moved):
        yield Change("revised", name, common[k], old[k], new[k])
    yield from (Change("new", name, k, now=x) for k, x in now.items() if k not in then)
    yield from (Change("removed", name, k, then=x) for k, x in then.items() if k not in now)


def _rounding(values: np.ndarray) -> float:
    """One unit in the last decimal place that most of them use."""
    places = (k for k in range(7) if np.isclose(values, values.round(k), 1e-13, 0).mean() > 0.75)
    return max(10.0 ** -next(places, 9), 1e-6 * float(values.max()))


def _about_periods(
    added: int, rows: list[Change], then: Record, now: Record, glossary: Glossary, figures: Figures
) -> str:
    if added:
        figures[f"New {glossary.period}s"] = added
        count = (
            f"are {added:,} new {glossary.period}s" if added > 1 else f"is a new {glossary.period}"
        )
        return f"There {count} of data, to {spoken(now.last)}."
    if then.last != now.last:
        return f"The data ended in {spoken(then.last)}, and now end in {spoken(now.last)}."
    some = _names(rows, "new", glossary)
    return f"There are new values only for {some}." if some else "There are no new data."


def _about_revisions(rows: list[Change], glossary: Glossary, figures: Figures) -> str:
    said = []
    for kind in "revised", "removed":
        if count := sum(x.change == kind for x in rows):
            figures[f"Earlier values {kind}"] = count
            values = (
                f"Of the earlier values, {count:,} were" if count > 1 else "One earlier value was"
            )
            said.append(f"{values} {kind}, in {_names(rows, kind, glossary)}.")
    if rebased := _names(rows, "rebased", glossary):
        said.append(f"There is a new base for {rebased}, which changes no estimate.")
    return " ".join(said) or "Nothing was revised."


def _about_the_answer(
    estimates: list[Change], lead: str, glossary: Glossary, figures: Figures
) -> str:
    for x in estimates:
        if (x.change, x.name) == (_ESTIMATES["year"], lead):
            figures["Share that reaches prices in a year, then, percent"] = 100 * x.then
            figures["The same, now"] = 100 * x.now
            if min(x.then, x.now) < 0:
                times = ("last time", "this time", "both times")[(x.now < 0) * (1 + (x.then < 0))]
                return f"The estimate of pass-through came out with the wrong sign {times}."
            then, now = (f"{fixed(100 * value)}%" for value in (x.then, x.now))
            move = f"stays at {now}" if then == now else f"has gone from {then} to {now}"
            price = glossary.phrase(lead)
            return f"The share of a depreciation that reaches {price} within a year {move}."
    return f"The last report had no estimate for {glossary.phrase(lead)}."


def _names(rows: list[Change], kind: str, glossary: Glossary) -> str:
    return listing(dict.fromkeys(glossary.phrase(x.name) for x in rows if x.change == kind), most=4)


def _tables(data: list[Change], estimates: list[Change], glossary: Glossary) -> tuple[Table, ...]:
    def cells(x: Change, what: str, spec: str) -> tuple[str, ...]:
        return f"{glossary.label(x.name)}: {what}", number(x.then, spec), number(x.now, spec)

    rows = tuple(
        cells(
            x, f"forecast of inflation in {x.period}, and outturn" if x.period else x.change, ".3f"
        )
        for x in estimates
    )
    revised = [x for x in data if x.change == "revised"]
    revised.sort(key=lambda x: -abs(x.now - x.then) / (abs(x.now) + abs(x.then)))
    title = "Revised data" if len(revised) <= _MOST_LISTED else "The largest revisions"
    listed = tuple(cells(x, x.period, ".7g") for x in revised[:_MOST_LISTED])
    named = ("Estimates", rows), (title, listed)
    tables = [Table(name, ("", "Then", "Now"), each) for name, each in named if each]
    settings = tuple((x.name, x.note) for x in data if x.change == "setting")
    return (*tables, *[Table("Settings", ("", "Changed"), settings)] * bool(settings))
