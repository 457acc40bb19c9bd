"""The control in which one-off events are typed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from erpt_widgets.data.transforms.events import Event, checked_events, events_text

from .basic import Control, ControlWidget


@dataclass(frozen=True)
class EventsBox(Control):
    """Periods and spans. The text is read on Enter or on leaving the box, not at every key."""

    def check(self, value: Any) -> tuple[Event, ...]:
        return checked_events(value)

    def text(self, value: tuple[Event, ...]) -> str:
        return events_text(value) or "none"

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        box = super().build(on_change).widget
        return ControlWidget(box, lambda value: setattr(box, "value", events_text(value)))

    def _widget(self) -> widgets.Widget:
        example = "such as 2014-04, 2020-03 to 2020-06"
        return widgets.Text(events_text(self.default), placeholder=example, continuous_update=False)
