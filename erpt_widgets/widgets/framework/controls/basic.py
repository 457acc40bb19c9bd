"""The kinds of control. Each checks its values, describes them, and builds its widget."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, ClassVar, NamedTuple

import ipywidgets as widgets
import numpy as np

from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import OptionError

from .notches import move_to, spread
from .typed import TypedBox, typed_number


class ControlWidget(NamedTuple):
    """A control on screen, a function to show a value in it, and one to adapt it to an answer."""

    widget: widgets.Widget
    show: Callable[[Any], None]
    follow: Callable[[Any], None] | None = None


@dataclass(frozen=True)
class Control(ABC):
    """`name` is the explorer's trait. `help` appears when the pointer rests on the control."""

    name: str
    label: str
    default: Any
    help: str

    slides: ClassVar[bool] = True  # in a report, where it is otherwise a menu

    @abstractmethod
    def check(self, value: Any) -> Any:
        """Return the value in its plain form, or raise an OptionError."""

    def text(self, value: Any) -> str:
        return str(value)

    def stops(self, value: Any, scope: Mapping[str, Any], count: int) -> Sequence[Any]:
        """About `count` values for a report to offer, the current one among them."""
        return [value]

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        widget = self._widget()
        widget.description, widget.tooltip = self.label, self.help
        widget.add_class("erpt-control")
        widget.add_class(f"erpt-{self.name}")
        widget.observe(lambda change: on_change(change.new), "value")
        return ControlWidget(widget, lambda value: setattr(widget, "value", value))

    def _typed_too(self, built: ControlWidget, on_change: Callable[[Any], None]) -> ControlWidget:
        """A slider over labels, with a box in place of its readout."""
        box = TypedBox(built.widget, lambda text: on_change(self._parsed(text)))

        def show(value: Any) -> None:
            built.show(value)
            box.show(self.text(value))

        return ControlWidget(box.widget, show)

    def _parsed(self, text: str) -> Any:
        """What was typed, for `check` to judge."""
        return typed_number(text)

    def _widget(self) -> widgets.Widget:
        """The one widget whose value is the control's, unless `build` is overridden."""
        raise NotImplementedError


@dataclass(frozen=True)
class Slider(Control):
    """A whole number in a range."""

    least: int
    most: int

    def check(self, value: Any) -> int:
        return options.whole(self.name, value, self.least, self.most)

    def stops(self, value: int, scope: Mapping[str, Any], count: int) -> Sequence[int]:
        """Closer together at the low end, where one more lag or period changes most."""
        every = range(self.least, self.most + 1)
        spaced = self.least + np.linspace(0, 1, count) ** 1.7 * (self.most - self.least)
        return every if len(every) <= count else sorted({*map(round, spaced), value})

    def _widget(self) -> widgets.Widget:
        return widgets.IntSlider(self.default, min=self.least, max=self.most)


@dataclass(frozen=True)
class NumberBox(Slider):
    """A whole number that is typed."""

    step: int = 1

    def _widget(self) -> widgets.Widget:
        return widgets.BoundedIntText(self.default, min=self.least, max=self.most, step=self.step)


@dataclass(frozen=True)
class _Notched(Control):
    """A slider over labelled numbers, which gains a notch for any other that it must show.

    The browser sends the notch's position. From a FloatSlider it would send 0.39999999999999997 as
    soon as it drew 0.4, and that message or its answer would undo changes made meanwhile.
    """

    @abstractmethod
    def _notches(self, value: Any) -> Mapping[float, str]:
        """The usual ones, and this value's."""

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        slider = super().build(on_change).widget

        def show(value: Any) -> None:
            if _number(value) != slider.value:
                move_to(slider, _number(value), self._options(value))

        return self._typed_too(ControlWidget(slider, show), on_change)

    def _options(self, value: Any) -> tuple[tuple[str, float], ...]:
        return tuple((label, x) for x, label in sorted(self._notches(value).items()))

    def _widget(self) -> widgets.Widget:
        opening = self.default
        return widgets.SelectionSlider(options=self._options(opening), value=_number(opening))


@dataclass(frozen=True)
class Real(_Notched):
    """A number in a range."""

    least: float
    most: float
    step: float = 0.01

    def check(self, value: Any) -> float:
        number = round(options.finite(self.name, value), 10)
        if not self.least <= number <= self.most:
            raise OptionError(
                f"{self.name} must be from {self.least} to {self.most}, not {value!r}."
            )
        return number

    def text(self, value: float) -> str:
        return f"{value:g}"

    def stops(self, value: float, scope: Mapping[str, Any], count: int) -> Sequence[float]:
        return sorted({*spread(sorted(self._notches(self.least)), count), value})

    def _notches(self, value: float) -> Mapping[float, str]:
        usual = np.arange(self.least, self.most + self.step / 2, self.step).round(10) + 0.0  # no -0
        return {x: self.text(x) for x in [*usual.tolist(), value]}


@dataclass(frozen=True)
class Percent(Real):
    """A share in a range, shown as a percentage."""

    def text(self, value: float) -> str:
        return f"{100 * value:g}%"

    def _parsed(self, text: str) -> Any:
        """With no % sign, a number that is in range as a share is taken for one."""
        number = typed_number(text)
        if isinstance(number, str) or ("%" not in text and self.least <= number <= self.most):
            return number
        return number / 100


@dataclass(frozen=True)
class Steps(_Notched):
    """A number of zero or more, or None. The slider stops at `choices`, which have labels."""

    choices: Mapping[Any, str]

    def check(self, value: Any) -> float | None:
        if value is None or value == np.inf:
            return None
        return 0.0 if value == 0 else round(options.between(self.name, value, 0), 12)

    def text(self, value: Any) -> str:
        return self.choices.get(value, f"±{value}")

    def stops(self, value: Any, scope: Mapping[str, Any], count: int) -> Sequence[Any]:
        return sorted({*spread(list(self.choices), count), None, value}, key=_number)

    def _parsed(self, text: str) -> Any:
        named = {label.casefold(): value for value, label in self.choices.items()}
        return named.get(text.strip().casefold(), typed_number(text))

    def _notches(self, value: Any) -> Mapping[float, str]:
        return {_number(x): self.text(x) for x in [*self.choices, value]}


@dataclass(frozen=True)
class Switch(Control):
    slides = False

    def stops(self, value: bool, scope: Mapping[str, Any], count: int) -> Sequence[bool]:
        return False, True

    def check(self, value: Any) -> bool:
        return options.flag(self.name, value)

    def text(self, value: bool) -> str:
        return "yes" if value else "no"

    def _widget(self) -> widgets.Widget:
        return widgets.Checkbox(self.default, indent=False)


@dataclass(frozen=True)
class Choice(Control):
    """One of `choices`, which maps values to their labels."""

    choices: Mapping[Any, str]

    slides = False

    def check(self, value: Any) -> Any:
        return options.choice(self.name, value, self.choices)

    def stops(self, value: Any, scope: Mapping[str, Any], count: int) -> Sequence[Any]:
        return [each for k, each in enumerate(self.choices) if k < count or each == value]

    def text(self, value: Any) -> str:
        return self.choices[value]

    def _widget(self) -> widgets.Widget:
        alone = len(self.choices) == 1
        return widgets.Dropdown(options=_pairs(self.choices), value=self.default, disabled=alone)


@dataclass(frozen=True)
class Tabs(Choice):
    """A choice with every option in view."""

    def _widget(self) -> widgets.Widget:
        return widgets.ToggleButtons(options=_pairs(self.choices), value=self.default)


@dataclass(frozen=True)
class SampleRange(Control):
    """The first and last period of a sample."""

    calendar: Calendar

    slides = False

    def check(self, value: Any) -> tuple[Any, Any]:
        ends = options.several(value, self.name)
        chosen = _labels(self.calendar[self.calendar.between(*ends)]) if len(ends) == 2 else []
        if not chosen:
            raise OptionError(
                f"{self.name} must be a first and a last period within "
                f"{self.text(self.default)}, not {' to '.join(map(str, ends))!r}."
            )
        return chosen[0], chosen[-1]

    def text(self, value: tuple[Any, Any]) -> str:
        return f"{value[0]} to {value[1]}"

    def stops(self, value: Any, scope: Mapping[str, Any], count: int) -> Sequence[Any]:
        """The sample, and its two halves."""
        labels = _labels(self.calendar[self.calendar.between(*value)])
        if not (half := len(labels) // 2):
            return [value]
        return [value, (labels[0], labels[half - 1]), (labels[half], labels[-1])]

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        return self._typed_too(super().build(on_change), on_change)

    def _parsed(self, text: str) -> Any:
        ends = re.split(r"\s+(?:to|-)\s+|[–,]|-(?=\d{4})", text)
        return [_period(end, self.calendar) for end in ends]

    def _widget(self) -> widgets.Widget:
        return widgets.SelectionRangeSlider(options=_labels(self.calendar), value=self.default)


@dataclass(frozen=True)
class DateSlider(Control):
    """One period. A day that is not in the calendar stands for the last before it."""

    calendar: Calendar

    def check(self, value: Any) -> Any:
        labels = _labels(self.calendar)
        chosen = labels[self.calendar.between(labels[0], value)]
        if not chosen:
            raise OptionError(f"{self.name} must be within {self.calendar.span}, not {value!r}.")
        return chosen[-1]

    def stops(self, value: Any, scope: Mapping[str, Any], count: int) -> Sequence[Any]:
        """The latest periods that are whole years from this one."""
        labels, year = _labels(self.calendar), self.calendar.per_year or 12
        row = labels.index(value)
        return [labels[k] for k in sorted({*range(row % year, len(labels), year)[-count:], row})]

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        return self._typed_too(super().build(on_change), on_change)

    def _parsed(self, text: str) -> Any:
        return _period(text, self.calendar)

    def _widget(self) -> widgets.Widget:
        return widgets.SelectionSlider(options=_labels(self.calendar), value=self.default)


@dataclass(frozen=True)
class Order(Control):
    """All of `choices` in an order: pick one, then move it earlier or later."""

    choices: Mapping[str, str]

    def check(self, value: Any) -> tuple[str, ...]:
        return options.ordering(self.name, value, list(self.choices))

    def text(self, value: tuple[str, ...]) -> str:
        return " → ".join(self.choices[name] for name in value)

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        chips = self._widget()

        def move(by: int) -> None:
            order = [name for _, name in chips.options]
            order.insert(max(chips.index + by, 0), order.pop(chips.index))
            show(tuple(order))
            on_change(tuple(order))

        def show(order: tuple[str, ...]) -> None:
            if order != tuple(name for _, name in chips.options):
                picked = chips.value
                with chips.hold_sync():
                    chips.options = [(self.choices[name], name) for name in order]
                    chips.value = picked

        buttons = [widgets.Button(description=text) for text in ("← Earlier", "Later →")]
        for button, by in zip(buttons, (-1, 1), strict=True):
            button.on_click(lambda _, by=by: move(by))
        hint = widgets.HTML(f"<b>{escape(self.label)}.</b> {escape(self.help)}")
        box = widgets.VBox([widgets.HBox([hint, *buttons]), chips])
        return ControlWidget(box.add_class("erpt-order"), show)

    def _widget(self) -> widgets.Widget:
        return widgets.ToggleButtons(options=[(self.choices[name], name) for name in self.default])


def first_and_last(calendar: Calendar) -> tuple[Any, Any]:
    """The value of a `SampleRange` that spans the whole calendar."""
    labels = _labels(calendar)
    return labels[0], labels[-1]


def _number(value: float | None) -> float:
    """A selection widget takes None to mean that nothing is selected."""
    return np.inf if value is None else value


def _pairs(choices: Mapping[Any, str]) -> list[tuple[str, Any]]:
    return [(label, value) for value, label in choices.items()]


def _period(text: str, calendar: Calendar) -> Any:
    """Rows without dates go by their numbers."""
    text = text.strip()
    return int(text) if calendar.frequency is None and text.isdecimal() else text


def _labels(calendar: Calendar) -> list[Any]:
    if calendar.frequency is None:
        return calendar.index.tolist()
    return [calendar.label(row) for row in range(len(calendar))]
