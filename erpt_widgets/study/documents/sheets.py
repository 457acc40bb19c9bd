"""What each sheet of the workbook holds, as plain data."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.inference.pass_through import RATIO_UNIT
from erpt_widgets.inference.results import Result, Summarised
from erpt_widgets.study.settings import setting_text

from .brief import Brief
from .changes import StudyChanges
from .sections import Section, Sections

BANDED = ("estimate", "lower", "upper")
_HOLDING_NAMES = ("price", "name", "column", "variable")


@dataclass(frozen=True, eq=False)
class Plot:
    """Some columns against `x`, over the unbroken run of `rows`."""

    title: str
    unit: str
    x: str
    rows: np.ndarray
    columns: tuple[str, ...] = BANDED
    kind: Literal["line", "bar"] = "line"


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    title: str
    lines: tuple[str, ...]
    table: pd.DataFrame
    plots: tuple[Plot, ...] = ()
    rounded: bool = True  # as shown. A cell keeps all its digits


def sheets(sections: Sections, brief: Brief, changes: StudyChanges | None) -> Iterator[Sheet]:
    study = sections.study
    figures = pd.DataFrame(brief.figures.items(), columns=["figure in the brief", "value"])
    yield Sheet("Brief", brief.title, (brief.byline, *brief.answer), figures)
    if changes:
        yield _sheet("Changes", changes, changes.to_frame(), sections, rounded=False)
    yield from _answers(sections)
    if sections.has_intervention:
        yield from _intervention(sections)
    yield from _evidence(sections)
    checks = study.checks.to_frame()
    others = [x.otherwise.stacked() if x.otherwise else [np.nan] * 3 for x in study.checks._checks]
    checks[["pass-through otherwise", "lower", "upper"]] = np.array(others).reshape(-1, 3)
    yield Sheet("Checks", "What was understood, and what to distrust", (), checks)
    for k, table in enumerate(study.tables, 1):
        periods = Calendar.of(table.index).labels()
        dated = table.reset_index(drop=True)
        dated.insert(0, "date", periods, allow_duplicates=True)
        name = "Data" if k == 1 else f"Data {k}"
        yield Sheet(name, "The data, as they were read", (), dated, rounded=False)
    rows = [(name, setting_text(value)) for name, value in study.settings.to_dict().items()]
    rows += [(f"name of {column}", x) for column, x in study.glossary.labels.items()]
    rows += [("source", source.description) for source in study.sources]
    yield Sheet(
        "Settings", "Settings", (), pd.DataFrame(rows, columns=["setting", "value"]), (), False
    )


def _answers(sections: Sections) -> Iterator[Sheet]:
    data, label = sections.study.data, sections.study.glossary.label(sections.study.data.lead)
    scenarios = {"Scenario": sections.scenario}
    if data.year == 12 and sections.quarters.result:
        scenarios["Scenario by quarter"] = sections.quarters.result
    for name, scenario in scenarios.items():
        table = _lead_first(scenario.to_frame(), data.lead)
        table["depreciation"] = scenario._path.in_percent[table["horizon"] - 1]
        x, lead = "period" if "period" in table else "horizon", table["price"] == data.lead
        plots = (
            Plot(f"{label}: effect on {what}", unit, x, _rows(lead & (table["measure"] == measure)))
            for measure, what, unit in (
                ("yoy", "annual inflation", "points"),
                ("level", "the level", "percent"),
            )
        )
        yield _sheet(name, scenario, table, sections, *plots)
    for result, table in _found(sections.contribution):
        rows = _rows(table["measure"] == "yoy")[-7 * data.year :]
        title, columns = "Inflation, and the exchange rate's part", ("inflation", *BANDED)
        plot = Plot(title, "percent", "period", rows, columns)
        yield _sheet("Contribution", result, table, sections, plot)
    for result, table in _found(sections.forecast):
        plot = Plot(f"{label}: annual inflation", "percent", "period", np.arange(len(table)))
        yield _sheet("Forecast", result, table, sections, plot)
    for result, table in _found(sections.ranking) if sections.has_ranking else ():
        rows = _rows(table["years"] == 1)
        plot = Plot("Effect after a year", "percent", "price", rows, BANDED[:1], "bar")
        yield _sheet("Ranking", result, table, sections, plot)
    for result, table in _found(sections.backtest):
        rows = _rows(table["horizon"] == data.year)
        plot = Plot("Typical error a year ahead", "percent", "model", rows, ("rmse",), "bar")
        yield _sheet("Back-test", result, table, sections, plot)


def _intervention(sections: Sections) -> Iterator[Sheet]:
    if result := sections.intervention.result:
        yield _sheet("Intervention", result, result.to_frame(), sections)
        for name, table in result._tables().items():
            table = _flat(table)
            path = Plot("Move beyond that expected", "percent", "period", np.arange(len(table)))
            yield Sheet(name, name, (), table, (path,) * name.endswith("path"))


def _evidence(sections: Sections) -> Iterator[Sheet]:
    study = sections.study
    lead, title = study.data.lead, study.glossary.label(study.data.lead)
    paths: dict[str, tuple[Section[Any], str]] = {
        "Pass-through": (Section(lambda: sections.headline), "horizon"),
        "VAR": (sections.var, "horizon"),
        "Windows": (sections.rolling, "end"),
    }
    for name, (section, x) in paths.items():
        for result, table in _found(section):
            table = _lead_first(table, lead)
            plot = Plot(title, RATIO_UNIT, x, _rows(table["price"] == lead))
            yield _sheet(name, result, table, sections, plot)
    for result, table in _found(sections.methods):
        table = table.sort_values("horizon", kind="stable")
        rows = _rows(table["horizon"] == min(study.data.year, study.horizon))
        plot = Plot(f"{title}, after a year", RATIO_UNIT, "method", rows, BANDED[:1], "bar")
        yield _sheet("Methods", result, table, sections, plot)
    verdicts = study.verdicts
    table = verdicts.to_frame().merge(verdicts.estimates(), how="left")
    yield _sheet("Verdicts", verdicts, table, sections)
    for result, table in _found(sections.diagnostics):
        yield _sheet("VAR tests", result, table, sections)


def _found(section: Section[Any]) -> list[tuple[Result, pd.DataFrame]]:
    """Nothing, if it could not be computed."""
    return [(section.result, _flat(section.result.to_frame()))] if section.result else []


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    return table if isinstance(table.index, pd.RangeIndex) else table.reset_index()


def _lead_first(table: pd.DataFrame, lead: str) -> pd.DataFrame:
    return table.sort_values("price", key=lambda x: x != lead, kind="stable", ignore_index=True)


def _rows(chosen: pd.Series) -> np.ndarray:
    return np.flatnonzero(chosen)


def _sheet(
    name: str,
    result: Summarised,
    table: pd.DataFrame,
    sections: Sections,
    *plots: Plot,
    rounded: bool = True,
) -> Sheet:
    summary, glossary = result.summary(), sections.study.glossary
    shown = {
        column: table[column].map(lambda x: glossary.label(x) if isinstance(x, str) else x)
        for column in _HOLDING_NAMES
        if column in table
    }
    lines = (summary.reading, *summary.findings)
    return Sheet(name, summary.title, lines, table.assign(**shown), plots, rounded)
