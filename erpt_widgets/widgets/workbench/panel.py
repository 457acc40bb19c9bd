"""The workbench on screen."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from erpt_widgets.core.runner import monitored
from erpt_widgets.data import datasets
from erpt_widgets.data.reader.limits import check_bytes
from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.study import guesses
from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.download import Downloader
from erpt_widgets.widgets.framework.parts import button, card, message, styled, unfolding

from .fields import Fields
from .transient import TransientHTML, Uploader
from .workspace import Workspace, menu


class Panel:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._downloader = workspace, Downloader()
        self.fields = Fields(lambda **settings: self._try(lambda: workspace.update(**settings)))
        self.understood = TransientHTML()
        self.trouble = TransientHTML()
        self.status = TransientHTML()
        self.place = widgets.Box()
        path = widgets.Text(placeholder="or type a path, and press Enter", continuous_update=False)
        sets = widgets.Dropdown(
            options=[("or pick a data set", ""), *((x, x) for x in datasets.available().index)]
        )
        for each in path, sets:
            each.observe(lambda change: self._named(change.new.strip(" \"'")), "value")
        self._more = unfolding("Reading options", "If a file is misread", self.fields.reading)
        upload = Uploader("Upload files", partial(self._try, self._uploaded), several=True)
        self._later = widgets.VBox(
            [
                widgets.HTML("<h4>2. Say which column is which</h4>"),
                self.fields.roles,
                widgets.HTML("<h4>3. Get the result</h4>"),
                styled(widgets.HBox(self._actions()), "row"),
            ]
        )
        box = card(
            [
                styled(widgets.HTML("Pass-through workbench"), "title"),
                widgets.HTML("<h4>1. Bring levels of an exchange rate and of prices</h4>"),
                styled(widgets.HBox([upload, path, sets, self._more]), "row"),
                self.fields.reading,
                self.trouble,
                styled(self.understood, "details"),
                self._later,
                self.status,
                self._downloader,
            ]
        )
        self.widget = widgets.VBox([styled(box, "workbench"), self.place])
        workspace.on_change = self.refresh
        self.refresh()

    def refresh(self) -> None:
        workspace, settings = self._workspace, self._workspace.settings
        self._later.layout.display = None if workspace.sources else "none"
        self.place.children = [workspace.explorer.widget] if workspace.explorer else []
        used = [
            settings.exchange_rate,
            *settings.prices,
            *settings.foreign,
            settings.output,
            settings.interest_rate,
            settings.intervention,
        ]
        first = list(filter(None, used))
        columns = []
        converted = list(dict.fromkeys([*first, *settings.rules]))
        hint = (
            "<p>CSV, Excel, ods or Stata, as it was saved. Choose several files to join them.</p>"
        )
        try:
            table = workspace.table() if workspace.sources else None
        except ErptError as error:
            self.trouble.show(message("error", str(error)))
            self.understood.show("")
            self._more.value = True
        else:
            self.trouble.show("")
            self.understood.show(
                hint if table is None else guesses.understood(table, first).as_html()
            )
            columns, rules = ([], {}) if table is None else (list(table), table.attrs["rules"])
            converted = [name for name in converted if rules.get(name, "as given") != "as given"]
        self.fields.show(settings, columns, converted)

    def _named(self, name: str) -> None:
        if name:
            self._try(lambda: self._workspace.load([Source.of(name)]))

    def _uploaded(self, files: list[tuple[str, int, bytes]]) -> None:
        for _, size, _ in files:
            check_bytes(size)
        self._workspace.load([Source(name, content) for name, _, content in files])

    def _actions(self) -> list[widgets.Widget]:
        workspace, deliver = self._workspace, self._downloader.deliver
        kinds = widgets.Dropdown(options=[(entry.label, name) for name, entry in menu().items()])

        def tried(text: str, action: Callable[[], Any], **looks: str) -> widgets.Widget:
            return button(text, "", partial(self._try, action), **looks)

        def report() -> None:
            deliver("report.html", workspace.report().encode())

        def save() -> None:
            deliver("settings.json", workspace.settings.to_json().encode())

        def load(files: list[tuple[str, int, bytes]]) -> None:
            workspace.adopt(Settings.load(files[0][2]))

        return [
            tried("Download report", report, button_style="primary"),
            kinds,
            tried("Open explorer", lambda: workspace.open(kinds.value)),
            tried("Save settings", save),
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
