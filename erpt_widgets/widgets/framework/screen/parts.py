"""The small pieces that explorers and the workbench are both built from."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets

from erpt_widgets.charts.markup import web_file
from erpt_widgets.charts.summary import NO_MATH


def _beside(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


class _Keyboard(anywidget.AnyWidget):
    _esm = _beside("keyboard.js")


def styled(widget: widgets.Widget, name: str) -> widgets.Widget:
    return widget.add_class(f"erpt-{name}")


def card(children: Sequence[widgets.Widget]) -> widgets.Widget:
    """A framed column that carries the style sheet, and in which no name is set as mathematics."""
    css = web_file("chart.css") + _beside("explorer.css")
    style = styled(widgets.HTML(f"<style>{css}</style>"), "style")
    box = widgets.VBox([style, *children, _Keyboard()])
    for name in "erpt-explorer", *NO_MATH.split():
        box.add_class(name)
    return box


def button(text: str, tip: str, action: Callable[[], Any], **looks: str) -> widgets.Widget:
    made = widgets.Button(description=text, tooltip=tip, **looks)
    made.on_click(lambda _: action())
    return made


def unfolding(text: str, tip: str, target: widgets.Widget) -> widgets.Widget:
    """A button that shows and hides `target`."""
    made = widgets.ToggleButton(description=text, tooltip=tip)
    widgets.dlink((made, "value"), (target.layout, "display"), lambda on: None if on else "none")
    return made


def message(kind: str, text: str, more: str = "") -> str:
    """A 'warning' or an 'error', as HTML. `more` is HTML already."""
    return f'<div class="erpt-{kind}" role="alert">{escape(text)}{more}</div>'
