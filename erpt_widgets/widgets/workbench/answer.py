"""What the workbench says under "Read the answer", as HTML."""

from copy import copy
from html import escape

from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.study.documents import brief
from erpt_widgets.study.documents.annex import answer_html, notes_html
from erpt_widgets.study.documents.changes import StudyChanges
from erpt_widgets.study.documents.sections import Sections
from erpt_widgets.study.study import Study
from erpt_widgets.widgets.framework.screen.parts import message


def study_html(study: Study) -> str:
    """The brief's answer, the warnings, and then the technical reading and the verdicts."""
    with collect_warnings():
        result = study.pass_through().summary()
    points, trouble = [("Pass-through.", result.reading), *study.verdicts()._answers()], ""
    try:
        points.insert(0, ("", f"{result.notice} {_in_three_sentences(study)}".strip()))
    except ErptError as error:  # a scenario from a date outside the data spoils nothing else
        trouble = message("error", f"{result.notice} The brief has no scenario: {error}".strip())
    notes = notes_html((*study.checks.notes, *result.notes))
    return (
        f"{trouble}{answer_html(points, result.warnings)}<details><summary>The path, and what was "
        f"understood</summary>{result.tables[0].as_html()}{notes}</details>"
    )


def changes_html(changes: StudyChanges) -> str:
    summary = changes.summary()
    said = escape(" ".join([summary.reading, *summary.findings]))
    tables = "".join(table.as_html() for table in summary.tables)
    more = f"<details><summary>Then and now</summary>{tables}</details>" * bool(tables)
    return f'<div class="erpt-news"><b>{escape(summary.title)}.</b> {said}{more}</div>'


def _in_three_sentences(study: Study) -> str:
    analysis = copy(study._analysis)
    analysis.entries = ()  # the answer needs no ranking, which costs a regression a component
    sections = Sections(analysis)
    first = brief._answer(sections.scenario, sections.measured, {})
    return " ".join([*first, brief._recent(sections, sections.measured, {})])
