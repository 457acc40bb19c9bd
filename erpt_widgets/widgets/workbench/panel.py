"""The workbench on screen."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from html import escape
from typing import Any

import anywidget
import ipywidgets as widgets

from erpt_widgets.core.runner import monitored
from erpt_widgets.data import datasets
from erpt_widgets.data.reader.limits import check_bytes
from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.study.columns.overview import overview
from erpt_widgets.study.documents.edition import Edition
from erpt_widgets.study.documents.record import Record
from erpt_widgets.study.intervention.amounts import Amounts
from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.screen.download import Downloader
from erpt_widgets.widgets.framework.screen.parts import button, card, message, styled, unfolding

from .answer import changes_html, study_html
from .fields import Detected, Fields
from .transient import TransientHTML, Uploader
from .workspace import Workspace, menu

_NO_RATE = "There is no exchange rate yet. Add its file, or say which column it is."
_NO_PRICES = (
    "There are no prices, and so no pass-through. To see what intervention did to the exchange "
    "rate, open the explorer below."
)
_DOCUMENTS: dict[str, tuple[str, str, Callable[[Edition], bytes]]] = {
    "Download brief": ("Two pages, as HTML", "brief.html", lambda x: x.html(brief=True).encode()),
    "Download report": ("The brief and its annex", "report.html", lambda x: x.html().encode()),
    "Word": ("The brief, to edit", "brief.docx", Edition.word),
    "Excel": ("Every result, with the data and the settings", "results.xlsx", Edition.excel),
}


class _Usher(anywidget.AnyWidget):
    """On a message, brings what is under the workbench into view, as its parts arrive."""

    _esm = """
    export default {
      render({ model, el }) {
        model.on("msg:custom", () => {
          const place = el.closest(".erpt-workbench")?.nextElementSibling;
          if (!place) return;
          const watch = new ResizeObserver(() => place.scrollIntoView({ block: "nearest" }));
          watch.observe(place);
          for (const kind of ["wheel", "pointerdown", "keydown"]) {
            addEventListener(kind, () => watch.disconnect(), { capture: true, once: true });
          }
        });
      },
    };
    """


class Panel:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._downloader = workspace, Downloader()
        self.fields = Fields(lambda **settings: self._try(lambda: workspace.update(**settings)))
        self.understood = TransientHTML()
        self.trouble = TransientHTML()
        self.status = TransientHTML()
        self.amounts = TransientHTML()
        self.answer = TransientHTML()
        self.news = TransientHTML()
        self._forget = self._button(
            "Last report ✕", "Stop comparing with it", partial(workspace.compare_with, None)
        )
        self.files = styled(widgets.HBox(), "files")
        self.place, self._usher = widgets.Box(), _Usher()
        path = widgets.Text(placeholder="or type a path, and press Enter", continuous_update=False)
        self.sets = widgets.Dropdown(
            options=[("or pick a data set", ""), *((x, x) for x in datasets.available().index)]
        )
        for each in path, self.sets:
            each.observe(self._named, "value")
        self._kinds = widgets.Dropdown(options=[(x.label, name) for name, x in menu().items()])
        self._more = unfolding("Reading options", "If a file is misread", self.fields.reading)
        upload = Uploader("Upload files", partial(self._try, self._uploaded), several=True)
        self._later = widgets.VBox(
            [
                widgets.HTML("<h4>2. Check which column is which</h4>"),
                self.fields.roles,
                styled(self.amounts, "amounts"),
                widgets.HTML("<h4>3. Read the answer</h4>"),
                styled(self.answer, "result"),
                styled(self.news, "since"),
                styled(widgets.HBox(self._about_the_brief()), "row"),
                self.fields.brief,
                widgets.HTML("<h4>4. Download it, or explore</h4>"),
                styled(widgets.HBox(self._downloads()), "row"),
                styled(widgets.HBox(self._actions()), "row"),
            ]
        )
        box = card(
            [
                styled(widgets.HTML("Pass-through workbench"), "title"),
                widgets.HTML("<h4>1. Bring an exchange rate, and prices or intervention</h4>"),
                styled(widgets.HBox([upload, path, self.sets, self._more]), "row"),
                styled(self.files, "row"),
                self.fields.reading,
                self.trouble,
                styled(self.understood, "details"),
                self._later,
                self.status,
                self._downloader,
                self._usher,
            ]
        )
        self.widget = widgets.VBox([styled(box, "workbench"), self.place])
        workspace.on_change = self.refresh
        self.refresh()

    def refresh(self) -> None:
        workspace, settings = self._workspace, self._workspace.settings
        self._later.layout.display = None if workspace.sources else "none"
        self.place.children = [workspace.explorer.widget] if workspace.explorer else []
        self._show_files()
        columns = []
        converted = list(dict.fromkeys([*settings.columns(), *settings.rules]))
        hint = "<p>CSV, Excel, Stata, R or Parquet, as it was saved. Several files are joined.</p>"
        try:
            table = workspace.table() if workspace.sources else None
        except ErptError as error:
            table = None
            self.trouble.show(message("error", str(error)))
            self.understood.show("")
            self._more.value = True
        else:
            self.trouble.show("")
            read = hint if table is None else overview(table, settings.columns()).as_html()
            self.understood.show(read)
            columns, rules = ([], {}) if table is None else (list(table), table.attrs["rules"])
            converted = [name for name in converted if rules.get(name, "as given") != "as given"]
        found = Detected(workspace.understood().up_is, {}, {}, {})
        with suppress(ErptError):
            data = workspace.study()._analysis.data
            found = Detected(found.up_is, data.forms, data.currencies, data.glossary.labels)
        amounts, said = (None, "") if table is None else self._amounts()
        self.fields.show(settings, columns, converted, found._replace(amounts=amounts))
        self.amounts.show(said)
        self._show_news()
        if amounts and not settings.prices:
            self.answer.show(f"<p>{_NO_PRICES if settings.exchange_rate else _NO_RATE}</p>")
            if not self._kinds.index:  # the first needs prices
                self._kinds.value = "InterventionExplorer"
        else:
            self.answer.show("" if table is None else self._answer())

    def _amounts(self) -> tuple[Amounts | None, str]:
        """How the intervention is read, and the HTML that says so."""
        try:
            amounts = self._workspace.amounts()
        except ErptError as error:
            return None, message("error", str(error))
        if amounts is None:
            return None, ""
        doubts = "".join(message("warning", text) for text in amounts.doubts)
        return amounts, f"<p>{escape(amounts.reading(brief=True))}</p>{doubts}"

    def _answer(self) -> str:
        try:
            return study_html(self._workspace.study())
        except ErptError as error:
            return message("error", str(error))

    def _show_news(self) -> None:
        workspace, news = self._workspace, ""
        self._forget.layout.display = None if workspace.last else "none"
        with suppress(ErptError), collect_warnings():  # the answer says what is wrong
            if workspace.last and (changes := workspace.edition().changes):
                news = changes_html(changes)
        self.news.show(news)

    def _show_files(self) -> None:
        workspace, old = self._workspace, self.files.children
        self.files.children = [
            button(f"{x.name} ✕", "Remove this", partial(self._try, workspace.remove, x))
            for x in workspace.sources
        ]
        for chip in old:
            chip.close()

    def _named(self, change: Any) -> None:
        """The box is emptied, so that only the list of files names what is loaded."""
        if name := change.new.strip(" \"'"):
            self._try(self._take, name)
            if change.owner is self.sets or any(x.name in name for x in self._workspace.sources):
                change.owner.value = ""

    def _take(self, name: str) -> None:
        workspace = self._workspace
        if name in datasets.available().index:
            workspace.close()  # the last data's chart must not outlast a failure
        source = Source.of(name)
        (workspace.load if source.is_data_set else workspace.add)([source])

    def _uploaded(self, files: list[tuple[str, int, bytes]]) -> None:
        for _, size, _ in files:
            check_bytes(size)
        self._workspace.add([Source(name, content) for name, _, content in files])

    def _button(
        self, text: str, tip: str, action: Callable[[], Any], **looks: str
    ) -> widgets.Widget:
        return button(text, tip, partial(self._try, action), **looks)

    def _about_the_brief(self) -> list[widgets.Widget]:
        def load(files: list[tuple[str, int, bytes]]) -> None:
            check_bytes(files[0][1])
            self._workspace.compare_with(Record.load(files[0][2]))

        tip = "The brief's depreciation, title and author, and the forecast's conditions"
        return [
            styled(unfolding("Scenario and title", tip, self.fields.brief), "unfolds"),
            Uploader("Load last report", partial(self._try, load), several=False),
            self._forget,
        ]

    def _downloads(self) -> list[widgets.Widget]:
        def download(name: str, make: Callable[[Edition], bytes]) -> None:
            self._downloader.deliver(name, make(self._workspace.edition()))

        buttons = [
            self._button(text, tip, partial(download, name, make), icon="download")
            for text, (tip, name, make) in _DOCUMENTS.items()
        ]
        buttons[0].button_style = "primary"
        return buttons

    def _actions(self) -> list[widgets.Widget]:
        workspace = self._workspace

        def save() -> None:
            self._downloader.deliver("settings.json", workspace.understood().to_json().encode())

        def load(files: list[tuple[str, int, bytes]]) -> None:
            workspace.adopt(Settings.load(files[0][2]))

        def explore() -> None:
            workspace.open(self._kinds.value)
            self._usher.send({})

        return [
            self._kinds,
            self._button("Open explorer", "", explore),
            self._button("Save settings", "", save),
            Uploader("Load settings", partial(self._try, load), several=False),
        ]

    def _try(self, action: Callable[..., Any], *arguments: Any) -> None:
        def progress(what: str, done: int, total: int) -> None:
            self.status.show(f'<progress value="{done}" max="{total}"></progress> {escape(what)}')

        self.status.show("<progress></progress> Working…")
        try:
            with monitored(progress), collect_warnings() as messages:
                action(*arguments)
        except Exception as error:  # in a browser, a traceback would go unseen
            text = (
                str(error)
                if isinstance(error, ErptError)
                else f"Something unexpected failed: {error!r}"
            )
            self.status.show("" if escape(text) in self.trouble.html else message("error", text))
        else:
            self.status.show("".join(message("warning", text) for text in messages))
