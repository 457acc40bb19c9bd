"""One run's documents, which share their results and so cannot disagree."""

from functools import cached_property

from erpt_widgets.charts.web.page import page
from erpt_widgets.study.analysis import Analysis

from .annex import annex_html
from .brief import Brief, compose
from .changes import changes
from .page import CSS, brief_html
from .record import Record
from .sections import Sections
from .sheets import sheets
from .word import word_file
from .workbook import excel_file


class Edition:
    """With the record of the `last` one, each document says what has changed."""

    def __init__(self, study: Analysis, last: Record | None = None) -> None:
        self._study, self._sections = study, Sections(study)
        self._record = Record.of(self._sections)
        self.changes = changes(last, self._record, study) if last else None

    def html(self, *, brief: bool = False) -> str:
        annex = "" if brief else annex_html(self._sections, self.changes)
        body = brief_html(self._brief) + annex + self._record.as_html()
        return page(self._brief.title, body, css=CSS.read_text(encoding="utf-8"), contents=False)

    def word(self) -> bytes:
        return word_file(self._brief, self._study.settings.author or "")

    def excel(self) -> bytes:
        every = sheets(self._sections, self._brief, self.changes)
        return excel_file(every, self._record, self._brief.notice)

    @cached_property
    def _brief(self) -> Brief:
        return compose(self._sections, self.changes)
