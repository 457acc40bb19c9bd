"""What an explorer declares: its controls, where they go, and its views."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary
from erpt_widgets.inference.results import Result

from .controls.basic import Control, Tabs

Settings = Mapping[str, Any]


def pick(settings: Settings, *names: str) -> dict[str, Any]:
    """Settings that are passed on under their own names."""
    return {name: settings[name] for name in names}


@dataclass(frozen=True)
class View:
    """One tab.

    `controls` names the controls that show on this tab only. `slider` names the control that
    stays live in a report. A view that `shows_data` is never saved into a notebook file. One
    that is `slow` goes into a report only while it is the current view.
    """

    label: str
    controls: tuple[str, ...] = ()
    slider: str | None = None
    shows_data: bool = False
    slow: bool = False


@dataclass(frozen=True)
class Plan:
    """`main` controls are always in view, `folded` ones behind a button, `by_view` on tabs.

    While slow draws are made, the result of `preview_draws` is shown. An estimate that is itself
    the draws' median needs some.
    """

    title: str
    views: Mapping[str, View]
    main: Sequence[Control]
    by_view: Sequence[Control] = ()
    folded: Sequence[Control] = ()
    preview_draws: int = 0

    @cached_property
    def controls(self) -> dict[str, Control]:
        labels = {name: view.label for name, view in self.views.items()}
        tabs = Tabs("view", "", next(iter(labels)), "", labels)
        return {each.name: each for each in (tabs, *self.main, *self.by_view, *self.folded)}

    def described(self, settings: Settings, *, skip: str | None = None) -> list[tuple[str, str]]:
        """The label and value, in words, of each control that bears on the view."""
        own = [each for each in self.by_view if each.name in self.views[settings["view"]].controls]
        shown = [each for each in (*self.main, *own, *self.folded) if each.name != skip]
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
