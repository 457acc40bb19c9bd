"""The controls that choose among regimes. On screen they take the names of the answer's."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from erpt_widgets.widgets.framework.controls.basic import Choice, ControlWidget
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.plan import Answer

UNNAMED: dict[Any, str] = {0: "First regime", 1: "Second regime", 2: "Third regime"}
"""What they are called until there is a fit."""


def _names(answer: Answer | None) -> dict[Any, str]:
    """Every model has two regimes at least."""
    if answer is None:
        return dict(list(UNNAMED.items())[:2])
    return {regime: name.label for regime, name in enumerate(answer.scope["fit"]._names)}


@dataclass(frozen=True)
class Regimes(Several):
    """A toggle for each regime that the answer has."""

    def text(self, value: tuple[Any, ...]) -> str:
        return "Every regime" if len(value) == len(self.choices) else super().text(value)

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        built = super().build(on_change)
        toggles = [x for x in built.widget.children if isinstance(x, widgets.ToggleButton)]

        def follow(answer: Answer | None) -> None:
            names = _names(answer)
            for regime, toggle in enumerate(toggles):
                toggle.description = names.get(regime, "")
                toggle.layout.display = None if regime in names else "none"

        follow(None)
        return built._replace(follow=follow)


@dataclass(frozen=True)
class StartingRegime(Choice):
    """'any', or a regime. One that the answer lacks shows as 'any', which is how it is read."""

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        showing: set[int] = set()  # threads that are setting the menu themselves
        state = {"value": self.default, "names": _names(None)}
        built = super().build(lambda x: None if threading.get_ident() in showing else on_change(x))
        menu = built.widget

        def show(value: Any) -> None:
            state["value"], choices = value, {"any": self.choices["any"], **state["names"]}
            showing.add(threading.get_ident())
            try:
                with menu.hold_sync():
                    menu.options = tuple((label, key) for key, label in choices.items())
                    menu.value = value if value in choices else "any"
            finally:
                showing.discard(threading.get_ident())

        def follow(answer: Answer) -> None:
            if (names := _names(answer)) != state["names"]:
                state["names"] = names
                show(state["value"])

        return ControlWidget(menu, show, follow)
