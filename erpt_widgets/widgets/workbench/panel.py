"""The workbench on screen."""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from ...charts.summary import NO_MATH
from ...data import datasets
from ...data.reader.limits import check_bytes
from ...errors import ErptError, collect_warnings
from ...runner import monitored
from ...study import guesses
from ...study.sources import Source
from ..download import Downloader
from .fields import Fields
from .openers import EXPLORERS
from .transient import Passing, Uploader

if TYPE_CHECKING:
    from .bench import Workbench


class Panel:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._downloader = bench, Downloader()
        self.fields = Fields(lambda **settings: self._try(lambda: bench.update(**settings)))
        self.understood = Passing()
        self.trouble = Passing()
        self.status = Passing()
        self.place = widgets.Box()
        path = widgets.Text(placeholder="or type a path, and press Enter", continuous_update=False)
        sets = widgets.Dropdown(
            options=[("or pick a data set", ""), *((x, x) for x in datasets.available().index)]
        )
        for each in path, sets:
            each.observe(lambda change: self._named(change.new.strip(" \"'")), "value")
        more = widgets.ToggleButton(description="Reading options")
        widgets.dlink(
            (more, "value"),
            (self.fields.reading.layout, "display"),
            lambda on: None if on else "none",
        )
        self._more = more
        kinds = widgets.Dropdown(options=[(label, name) for name, label in EXPLORERS.items()])
        actions = [
            self._button(
                "Download report",
                lambda: self._downloader.deliver("report.html", str(bench.report()).encode()),
                "primary",
            ),
            kinds,
            self._button("Open explorer", lambda: bench.open(kinds.value)),
            self._button(
                "Save settings",
                lambda: self._downloader.deliver(
                    "settings.json", bench._settings.to_json().encode()
                ),
            ),
            Uploader(
                "Load settings",
                lambda files: self._try(lambda: bench.load_settings(files[0][2])),
                False,
            ),
        ]
        css = (Path(__file__).parents[1] / "explorer.css").read_text(encoding="utf-8")
        upload = Uploader(
            "Upload files", lambda files: self._try(lambda: self._uploaded(files)), True
        )
        self._later = widgets.VBox(
            [
                widgets.HTML("<h4>2. Say which column is which</h4>"),
                self.fields.roles,
                widgets.HTML("<h4>3. Get the result</h4>"),
                widgets.HBox(actions).add_class("erpt-row"),
            ]
        )
        box = widgets.VBox(
            [
                widgets.HTML(f"<style>{css}</style>").add_class("erpt-style"),
                widgets.HTML("Pass-through workbench").add_class("erpt-title"),
                widgets.HTML("<h4>1. Bring levels of an exchange rate and of prices</h4>"),
                widgets.HBox([upload, path, sets, more]).add_class("erpt-row"),
                self.fields.reading,
                self.trouble,
                self.understood.add_class("erpt-details"),
                self._later,
                self.status,
                self._downloader,
            ]
        )
        for name in "erpt-explorer", "erpt-workbench", *NO_MATH.split():
            box.add_class(name)
        self.widget = widgets.VBox([box, self.place])
        self.refresh()

    def refresh(self) -> None:
        bench, settings = self._bench, self._bench._settings
        self._later.layout.display = None if bench._sources else "none"
        self.place.children = [bench.explorer.widget] if bench.explorer else []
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
        converted = list(dict.fromkeys([*filter(None, used), *settings.rules]))
        hint = (
            "<p>CSV, Excel, ods or Stata, as it was saved. Choose several files to join them.</p>"
        )
        try:
            table = bench.table if bench._sources else None
        except ErptError as error:
            self.trouble.show(_message("error", str(error)))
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
            self._try(lambda: self._bench.load(name))

    def _uploaded(self, files: list[tuple[str, int, bytes]]) -> None:
        for _, size, _ in files:
            check_bytes(size)
        self._bench._use([Source(name, content) for name, _, content in files])

    def _button(self, label: str, action: Callable[[], Any], style: str = "") -> widgets.Widget:
        button = widgets.Button(description=label, button_style=style)
        button.on_click(lambda _: self._try(action))
        return button

    def _try(self, action: Callable[[], Any]) -> None:
        def progress(what: str, done: int, total: int) -> None:
            self.status.show(f'<progress value="{done}" max="{total}"></progress> {escape(what)}')

        self.status.show("<progress></progress> Working…")
        try:
            with monitored(progress), collect_warnings() as messages:
                action()
        except Exception as error:  # in a browser, a traceback would go unseen
            text = (
                str(error)
                if isinstance(error, ErptError)
                else f"Something unexpected failed: {error!r}"
            )
            self.status.show("" if escape(text) in self.trouble.html else _message("error", text))
        else:
            self.status.show("".join(_message("warning", text) for text in messages))


def _message(kind: str, text: str) -> str:
    return f'<div class="erpt-{kind}" role="alert">{escape(text)}</div>'
