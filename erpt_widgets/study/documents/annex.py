"""The brief's annex: each answer in full, and then the evidence for it."""

import platform
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from html import escape
from importlib.metadata import version
from typing import Any

from erpt_widgets.charts import axes
from erpt_widgets.charts.chart import RankedPanel
from erpt_widgets.charts.snapshot import Frame, PageControl, Snapshot, Tab
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.charts.web.figure import snapshot_html
from erpt_widgets.charts.web.outline import with_contents
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import ErptError, collect_warnings, message_of
from erpt_widgets.study.analysis import Analysis
from erpt_widgets.study.columns.overview import overview
from erpt_widgets.study.headline.scenario import StudyScenario
from erpt_widgets.study.outlook.contribution import StudyContribution
from erpt_widgets.study.sources import joined

from . import findings
from .changes import StudyChanges
from .sections import Section, Sections

_SIZES = (-10.0, -5.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0)  # the slider's stops, in percent

Words = Callable[[str], str]
"""From a result's own sentences to those that open its section."""


def annex_html(sections: Sections, changes: StudyChanges | None) -> str:
    parts = [_summary(sections)]
    if changes:
        summary = changes.summary()
        parts.append(f"<h2>What has changed?</h2>{replace(summary, title='').as_html()}")
    parts.append(f"<h2>What does a depreciation do?</h2>{snapshot_html(_slider(sections), 's')}")
    for place, (title, section, words) in enumerate(_contents(sections)):
        parts.append(f"<h2>{escape(title)}</h2>{_figure(sections, section, words, f's{place}')}")
    notes = notes_html(_about_columns(sections, sections.study.checks.notes))
    parts += [f"<h2>How was the file read?</h2>{notes}", _ending(sections.study)]
    body = with_contents("\n".join(["<h1>Annex</h1>", *parts]))
    return f'<section class="erpt-annex">{body}</section>'


def answer_html(points: list[tuple[str, str]], warnings: tuple[str, ...]) -> str:
    """Each point has a lead and a text. The first is the headline, with the warnings under it."""
    flags = "".join(f'<p class="erpt-warning"><mark>{escape(x)}</mark></p>' for x in warnings)
    items = (
        f"<li>{f'<b>{escape(lead)}</b> ' * bool(lead)}{escape(text)}{flags * (not k)}</li>"
        for k, (lead, text) in enumerate(points)
    )
    return f'<ul class="erpt-answer">{"".join(items)}</ul>'


def notes_html(notes: tuple[str, ...]) -> str:
    return f'<ul class="erpt-notes">{"".join(f"<li>{escape(text)}</li>" for text in notes)}</ul>'


def _contents(sections: Sections) -> Iterator[tuple[str, Section[Any], Words]]:
    study, scenario = sections.study, sections.scenario

    def guided(guide: str) -> Words:
        return lambda reading: f"{guide} {reading}"

    if scenario._path.moving > 1 or scenario._path.since:
        yield "What does the brief's path do?", Section(lambda: scenario), str
    if study.data.year == 12:
        yield "And by quarter?", sections.quarters, lambda _: f"The effect of {scenario._cause}."
    yield "How much of inflation is the exchange rate?", sections.contribution, str
    yield "Where is inflation heading?", sections.forecast, str
    if sections.has_ranking:
        yield "Which prices respond most?", sections.ranking, str
    yield "Does the exchange rate improve forecasts?", sections.backtest, str
    if sections.has_intervention:
        yield "Did intervention work?", sections.intervention, str
    guide = (
        "Pass-through is the share of a depreciation that reaches a price, where 1 is all of it."
    )
    yield (
        "How fast is pass-through?",
        Section(lambda: sections.headline),
        lambda _: f"{guide} {findings.speed(study)}",
    )
    answers = " ".join(answer for _, answer in findings.verdicts(study))
    yield "Does it differ by direction, or over time?", sections.verdicts, lambda _: answers
    yield (
        "What does a VAR say?",
        sections.var,
        lambda _: f"{_order(study)} {findings.second_opinion(study)}",
    )
    yield "Do other methods agree?", sections.methods, str
    yield (
        "Is it the same in every window?",
        sections.rolling,
        guided("The VAR is refitted on a moving window, with as many lags as that allows."),
    )
    yield (
        "What do the data look like?",
        sections.series,
        guided("Prices and the exchange rate are percent changes. Output is a gap from trend."),
    )
    yield "Does the VAR pass its tests?", sections.diagnostics, str


def _about_columns(sections: Sections, messages: tuple[str, ...]) -> tuple[str, ...]:
    """One that says how a column was read must name it as the file does."""
    as_read = {x.message for x in sections.study.data.checks}
    return tuple((sections.plain if x in as_read else sections.named)(x) for x in messages)


def _summary(sections: Sections) -> str:
    study = sections.study
    points = [("", sections.headline.summary().reading), *findings.verdicts(study)]
    tests = sections.diagnostics.result
    failed = tests and tests.to_frame().loc["edgerton_shukur", "pvalue"] < 0.05
    for title, result in (
        ("Do other methods agree?", sections.methods.result),
        ("Does the VAR pass its tests?", tests if failed else None),
    ):
        if result:
            summary = _worded(sections, result._brief())
            caution = " See the warning in its section." * bool(summary.warnings)
            points.append((title, summary.reading + caution))
    warnings = _about_columns(sections, study.checks.warnings)
    changes = study.data.changes
    notice = f"<mark>{escape(changes.glossary.notice)}</mark> " * bool(changes.glossary.notice)
    span = f"{counted(len(changes), changes.calendar.noun)} of changes, {changes.calendar.span}."
    return f"<h2>Summary</h2><p>{notice}{span}</p>{answer_html(points, warnings)}"


def _order(study: Analysis) -> str:
    frame = study.opinion.frame
    order = " → ".join(map(Glossary.of(frame).phrase, frame))
    return (
        "A vector autoregression (VAR) lets every series move the others. Within a "
        f"{study.data.table.calendar.noun}, shocks pass one way: {order}."
    )


def _worded(sections: Sections, summary: Summary) -> Summary:
    """With display names, and without the warnings that the annex's summary gives."""
    said, label = set(sections.study.checks.warnings), sections.study.glossary.label
    tables = (
        replace(table, rows=tuple((label(first), *rest) for first, *rest in table.rows))
        for table in summary.tables
    )
    return replace(
        summary,
        reading=sections.named(summary.reading),
        tables=tuple(tables),
        notes=tuple(map(sections.named, (*summary.findings, *summary.notes))),
        warnings=tuple(sections.named(text) for text in summary.warnings if text not in said),
    )


def _figure(sections: Sections, section: Section[Any], words: Words, name: str) -> str:
    from erpt_widgets.charts.static import themed_svg

    result, reason = section.result, section.reason
    try:
        if result:
            shortened = isinstance(result, StudyScenario | StudyContribution)  # for an explorer
            whole = result.summary() if shortened else result._brief()
            summary = _worded(sections, whole)
            if section is sections.verdicts:  # whose own sentences have the tests
                summary = replace(summary, notes=(summary.reading, *summary.notes))
            summary = replace(summary, reading=words(summary.reading))
            chart = None if section is sections.quarters else result._chart()
            if not (chart and isinstance(chart.panels[0], RankedPanel)):
                return snapshot_html(Snapshot.of(Frame(chart, summary)), name)
            rest = snapshot_html(Snapshot.of(Frame(None, replace(summary, reading=""))), name)
            picture = f'<div class="erpt-still">{themed_svg(chart, salt=name)}</div>'
            return f"<p>{escape(summary.reading)}</p>{picture}{rest}"
    except ErptError as error:
        reason = message_of(error)
    frame = Frame(None, None, f"This could not be computed. {sections.named(reason)}")
    return snapshot_html(Snapshot.of(frame), name)


def _slider(sections: Sections) -> Snapshot:
    """Every size is drawn on the same axes, so that the lines move and the scale does not."""
    sizes = sorted({*_SIZES, sections.size})
    with collect_warnings():
        results = [sections.study.scenario(size) for size in sizes]
    charts = [result._with_path() for result in results]
    charts = [replace(chart, panels=chart.panels[1:], columns=2) for chart in charts]
    every = (axes.ranges(panel)[1] for chart in charts for panel in chart.panels)
    common = axes.hull(list(every))
    frames = tuple(
        Frame(
            replace(chart, panels=tuple(replace(x, y_range=common) for x in chart.panels)),
            _worded(sections, result.summary()),
        )
        for chart, result in zip(charts, results, strict=True)
    )
    stops = tuple(f"{size:g}%".replace("-", "−") for size in sizes)
    control = PageControl("Depreciation", stops, sizes.index(sections.size))
    return Snapshot((Tab("", (control,), frames),))


def _ending(study: Analysis) -> str:
    settings, sources, read = study.settings, study.sources, ""
    packages = ("erpt-widgets", "numpy", "pandas", "scipy", "numba", "statsmodels")
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    with suppress(ErptError):  # a column that has no role may not fit the frequency
        table = joined(sources, settings)  # which may lack a column that only explorers use
        read = overview(
            table[[x for x in dict.fromkeys(settings.columns()) if x in table]], []
        ).as_html()
    return (
        f"<h2>How can this be updated?</h2>{read}<p>With newer data, run <code>erpt report FILE "
        "--since report.html</code> on this file. It takes the same settings, and says what has "
        "changed. These were the data:</p>"
        f"<ul>{''.join(f'<li>{escape(each.description)}</li>' for each in sources)}</ul>"
        "<details><summary>The settings, to save for <code>--settings</code></summary>"
        f'<pre class="erpt-code" id="settings">{escape(settings.to_json())}</pre></details>'
        f"<p><small>Python {platform.python_version()}, {versions}.</small></p>"
    )
