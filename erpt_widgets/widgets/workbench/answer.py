"""What the workbench says under "Read the answer", as HTML."""

from html import escape

from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.study.documents.annex import answer_html, notes_html
from erpt_widgets.study.documents.brief import answer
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
        sentences = answer(Sections(study._analysis), {})
        points.insert(0, ("", " ".join([result.notice, *sentences]).strip()))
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
