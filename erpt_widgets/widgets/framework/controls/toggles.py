"""Controls that hold several answers at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from types import MappingProxyType
from typing import Any

import ipywidgets as widgets

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError, listing

from .basic import Control, ControlWidget, Real

_SIGNS = {"+": "+", "-": "−", None: "free"}


@dataclass(frozen=True)
class Signs(Control):
    """'+', '-' or free for each of `choices`. The value leaves out those that are free."""

    choices: Mapping[str, str]

    def check(self, value: Any) -> Mapping[str, str]:
        if not isinstance(value, Mapping):
            raise OptionError(f"{self.name} must map variables to '+' or '-', not {value!r}.")
        given = {
            options.choice(self.name, str(name), self.choices): options.choice(
                self.name, sign, _SIGNS
            )
            for name, sign in value.items()
        }
        return MappingProxyType({name: sign for name in self.choices if (sign := given.get(name))})

    def text(self, value: Mapping[str, str]) -> str:
        return ", ".join(f"{self.choices[name]} {_SIGNS[sign]}" for name, sign in value.items())

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        # A value of None would leave no button pressed, so the buttons are read by position.
        signs, labels = list(_SIGNS), list(_SIGNS.values())
        buttons = {
            name: widgets.ToggleButtons(options=labels, tooltips=[self.help] * 3)
            for name in self.choices
        }

        def show(value: Mapping[str, str]) -> None:
            for name, each in buttons.items():
                each.index = signs.index(value.get(name))

        for each in buttons.values():
            each.observe(
                lambda _: on_change({name: signs[x.index] for name, x in buttons.items()}), "index"
            )
        cells = [
            widgets.VBox([widgets.HTML(escape(self.choices[name])), each])
            for name, each in buttons.items()
        ]
        return ControlWidget(widgets.HBox(cells).add_class("erpt-signs"), show)


@dataclass(frozen=True)
class Several(Control):
    """Any of `choices`, each with a toggle."""

    choices: Mapping[Any, str]

    def check(self, value: Any) -> tuple[Any, ...]:
        chosen = [
            options.choice(self.name, each, self.choices)
            for each in options.several(value, self.name)
        ]
        return tuple(each for each in self.choices if each in chosen)

    def text(self, value: tuple[Any, ...]) -> str:
        return listing(self.choices[each] for each in value) or "none"

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        buttons = {
            value: widgets.ToggleButton(description=label, tooltip=self.help)
            for value, label in self.choices.items()
        }

        def show(chosen: tuple[Any, ...]) -> None:
            for value, button in buttons.items():
                button.value = value in chosen

        for button in buttons.values():
            button.observe(lambda _: on_change([k for k, x in buttons.items() if x.value]), "value")
        box = widgets.HBox([widgets.Label(self.label), *buttons.values()])
        return ControlWidget(box.add_class("erpt-control").add_class(f"erpt-{self.name}"), show)


@dataclass(frozen=True)
class Weights(Control):
    """A weight from 0 to 1 for each of `choices`. One that is not given is 0."""

    choices: Mapping[str, str]

    def check(self, value: Any) -> Mapping[str, float]:
        if not isinstance(value, Mapping):
            raise OptionError(f"{self.name} must map variables to numbers, not {value!r}.")
        weights = dict.fromkeys(self.choices, 0.0)
        for name, weight in value.items():
            known = options.choice(self.name, str(name), self.choices)
            weights[known] = self._slider(known).check(weight)
        return MappingProxyType(weights)

    def text(self, value: Mapping[str, float]) -> str:
        return ", ".join(f"{self.choices[name]} {x:g}" for name, x in value.items() if x)

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        def changed(name: str, weight: Any) -> None:
            on_change({**now, name: weight})

        def show(value: Mapping[str, float]) -> None:
            now.update(value)
            for name, each in sliders.items():
                each.show(value[name])

        now: dict[str, float] = {}
        sliders = {name: self._slider(name).build(partial(changed, name)) for name in self.choices}
        box = widgets.Box([widgets.Label(self.label), *(each.widget for each in sliders.values())])
        return ControlWidget(box.add_class("erpt-weights"), show)

    def _slider(self, name: str) -> Real:
        return Real("weight", self.choices[name], 0.0, self.help, 0, 1, 0.05)
