"""The controls that give a series a path."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from erpt_widgets.study.outlook.paths import Path, checked_path, path_text

from .basic import Control, ControlWidget, Real


@dataclass(frozen=True)
class Change(Real):
    """A change, which is already in percent."""

    def text(self, value: float) -> str:
        return f"{value:g}%"


@dataclass(frozen=True)
class PathBox(Control):
    """The total change so far, in each period. It is read on Enter or on leaving the box."""

    def check(self, value: Any) -> Path:
        return checked_path("The path", value)

    def text(self, value: Path) -> str:
        return path_text(value)

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        box = super().build(on_change).widget
        return ControlWidget(box, lambda value: setattr(box, "value", self.text(value)))

    def _widget(self) -> widgets.Widget:
        example = "the total depreciation so far, in percent, such as 3, 7, 10"
        return widgets.Text(self.text(self.default), placeholder=example, continuous_update=False)
