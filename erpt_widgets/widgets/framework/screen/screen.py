"""An explorer on screen: its layout, and showing results, progress and errors."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from html import escape
from typing import Any

import ipywidgets as widgets

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.live import LiveChart
from erpt_widgets.charts.trail import Shown, Trail
from erpt_widgets.widgets.framework.plan import Answer, Plan, Settings

from .download import Downloader
from .parts import button, card, message, styled, unfolding

_PAUSE = 0.6  # seconds between two changes of a control, beyond which they are two moves
DOWNLOADS = {
    "CSV": "Download the numbers in this view",
    "PNG": "Download this chart",
    "HTML": "Download a report of every view, which works offline",
}


class Screen:
    """Knows nothing of models. `actions` has 'Reset', 'code' and each download."""

    def __init__(
        self,
        plan: Plan,
        on_change: Callable[[str, Any], None],
        actions: Mapping[str, Callable[[], None]],
    ) -> None:
        self._plan = plan
        self.controls = {
            name: control.build(lambda value, name=name: on_change(name, value))  # type: ignore[misc]
            for name, control in plan.controls.items()
        }
        self.chart, self.downloader = LiveChart(), Downloader()
        self.messages, self.reading, self.details, self.warnings, self.code, self.status = (
            styled(widgets.HTML(), name)
            for name in ("messages", "reading", "details", "warnings", "code", "status")
        )
        self.copy = styled(widgets.Label(), "copy")
        self._trails: defaultdict[str, Trail] = defaultdict(Trail)
        self._view, self._moved = "", 0.0
        self._view_controls = styled(widgets.GridBox(), "grid")
        folded = self._grid(plan.at("folded"), "folded")
        self.code_button = unfolding("Show code", "A script that gives this result", self.code)
        self.code_button.observe(lambda _: actions["code"](), "value")
        self.pin = button(
            "Pin",
            "Keep this result in the chart, to compare others with",
            self._pin,
            icon="thumb-tack",
        )
        toolbar = [
            styled(widgets.HTML(escape(plan.title)), "title"),
            *[unfolding("More settings", "Less common settings", folded)][: len(folded.children)],
            self.pin,
            button("Reset", "Go back to the opening settings", actions["Reset"]),
            self.code_button,
            *(button(kind, tip, actions[kind], icon="download") for kind, tip in DOWNLOADS.items()),
        ]
        self.caution = styled(unfolding("", "Read the warnings in full", self.warnings), "caution")
        table = unfolding("Table and notes", "The numbers, and how they were made", self.details)
        self.body = styled(widgets.VBox([self.reading, self.chart.widget]), "body")
        # The stage has a greatest height. What unfolds lies outside it, and takes none of its room.
        stage = [self._grid(plan.at("main"), "main"), self.controls["view"].widget]
        stage += [self._view_controls, self.status, self.messages, self.body]
        self.widget = card(
            [
                styled(widgets.HBox(toolbar), "toolbar"),
                folded,
                self.code,
                styled(widgets.VBox(stage), "stage"),
                styled(widgets.HBox([styled(table, "fold"), self.caution, self.copy]), "footer"),
                self.warnings,
                self.details,
                self.downloader,
            ]
        )
        self._show_warnings(())

    def show_settings(self, settings: Settings) -> None:
        for name, built in self.controls.items():
            built.show(settings[name])
        names = self._plan.on(settings["view"])
        self._view_controls.children = [self.controls[name].widget for name in names]
        if self._view not in ("", settings["view"]):
            self.body.add_class("erpt-waiting")

    def moving(self, *, dragged: bool) -> None:
        """A move begins, unless it carries on a drag: the faint line stays where that began."""
        now = time.monotonic()
        if not dragged or now - self._moved > _PAUSE:
            self._trails[self._view].before_a_move()
        self._moved = now

    def forget(self) -> None:
        """Let go of the axes, the faint lines and the pins."""
        self._trails.clear()

    def show_answer(self, answer: Answer, *, preview: bool = False) -> None:
        summary, self._view = answer.summary, answer.settings["view"]
        trail = self._trails[self._view]
        # A preview has fewer draws than its settings will, which is no move of the user's.
        described = dict(self._plan.described(answer.settings, skip=["draws"]))
        self._draw(trail.follow(Shown(answer.chart, described), preview=preview))
        for built in self.controls.values():
            if built.follow:
                built.follow(answer)
        self.reading.value = escape(summary.reading)
        self.details.value = summary._details_html()
        self.messages.value = ""
        self._show_warnings(summary.warnings)
        self.body.remove_class("erpt-stale").remove_class("erpt-waiting")

    def show_error(self, text: str, *, stale: bool) -> None:
        note = " <b>The chart below is stale: it shows the last settings that worked.</b>"
        self.messages.value = message("error", text, note * stale)
        if stale:
            self.body.add_class("erpt-stale")

    def show_progress(self, what: str = "", done: int = 0, total: int = 0) -> None:
        """With no total the bar just shows activity, and with no words it goes away."""
        amount = f' value="{done}" max="{total}"' if total else ""
        words = f"{done:,} of {total:,} {what}" if total else what
        self.status.value = f"<progress{amount}></progress> {escape(words)}" if what else ""

    def show_code(self, text: str) -> None:
        self.code.value = f"<pre>{escape(text)}</pre>"

    def take_place_of(self, old: "Screen") -> None:
        """Move into another screen's frame, so as to appear wherever that is shown."""
        self.widget, old.widget = old.widget, self.widget
        self.widget.children, old.widget.children = old.widget.children, self.widget.children
        old.close()

    def close(self) -> None:
        roots = [self.widget, *(built.widget for built in self.controls.values())]
        for widget in list(_reachable([*roots, *self.chart.spares()], set())):
            widget.close()

    def _draw(self, chart: Chart) -> None:
        self.drawn = chart
        self.chart.show(chart)
        self.pin.description = "Unpin" if self._trails[self._view].pinned else "Pin"

    def _pin(self) -> None:
        trail = self._trails[self._view]
        if trail.current:
            trail.pinned = None if trail.pinned else trail.current
            self._draw(trail.follow(trail.current))

    def _show_warnings(self, warnings: tuple[str, ...]) -> None:
        self.warnings.value = "".join(message("warning", text) for text in warnings)
        self.caution.layout.display = None if warnings else "none"
        if warnings:
            count = "Warning" if len(warnings) == 1 else f"{len(warnings)} warnings"
            self.caution.description = f"{count}: {warnings[0]}"

    def _grid(self, names: list[str], kind: str) -> widgets.Widget:
        grid = widgets.GridBox([self.controls[name].widget for name in names])
        return styled(styled(grid, "grid"), kind)


def _reachable(value: Any, seen: set[int]) -> Iterator[widgets.Widget]:
    if isinstance(value, widgets.Widget) and id(value) not in seen:
        seen.add(id(value))
        yield value
        yield from _reachable([getattr(value, key) for key in value.keys], seen)
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _reachable(item, seen)
