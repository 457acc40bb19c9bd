"""An explorer on its data: its views, its controls and where they go, and its answers."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary
from erpt_widgets.inference.results import Result

from .controls.basic import Control

Settings = Mapping[str, Any]
Sliders = Mapping[str, int | tuple[Any, ...]]
"""Controls by name, each with its values in a report, or about how many it should have."""
Place = Literal["main", "folded"] | tuple[str, ...]
"""Always in view, under *More settings*, or on the views that it names."""


def pick(settings: Settings, *names: str) -> dict[str, Any]:
    """Settings that are passed on under their own names."""
    return {name: settings[name] for name in names}


def resolved(value: Any, data: Any) -> Any:
    """Something declared either outright or as a function of the explorer's data."""
    return value(data) if callable(value) else value


@dataclass(frozen=True)
class View:
    """One tab, which the explorer has `when` its data allow.

    `sliders` are the controls that work in a report, in every combination. If a view
    `shows_data`, and they are a user's own, a notebook file never keeps it. One that is `slow` goes
    into a report only while it is the current view.
    """

    name: str
    label: str
    sliders: Sliders = field(default_factory=dict)
    shows_data: bool = False
    slow: bool = False
    when: Callable[[Any], object] | bool = True


@dataclass(frozen=True)
class Plan:
    """The views and controls that an explorer's data allow. Only 'view', the tabs, has no place."""

    title: str
    views: Mapping[str, View]
    controls: Mapping[str, Control]
    places: Mapping[str, Place]

    def at(self, place: Literal["main", "folded"]) -> list[str]:
        return [name for name, where in self.places.items() if where == place]

    def on(self, view: str) -> list[str]:
        """The controls that show on this view, and not on all."""
        return [k for k, where in self.places.items() if isinstance(where, tuple) and view in where]

    def described(self, settings: Settings, *, skip: Container[str] = ()) -> list[tuple[str, str]]:
        """The label and value, in words, of each control that bears on the view."""
        names = [*self.at("main"), *self.on(settings["view"]), *self.at("folded")]
        shown = [self.controls[name] for name in names if name not in skip]
        return [(each.label, each.text(settings[each.name])) for each in shown]


@dataclass(frozen=True)
class Answer:
    """A result, ready to be shown, and the settings that gave it."""

    settings: Settings
    scope: Mapping[str, Any]
    chart: Chart
    summary: Summary

    @property
    def result(self) -> Result:
        return self.scope["result"]
