"""The box beside a slider, which shows its value and in which another can be typed."""

from collections.abc import Callable

import ipywidgets as widgets


class TypedBox:
    """Takes the place of the readout, which cannot be edited on a slider over labels.

    `widget` holds both, and takes over the slider's classes.
    """

    def __init__(self, slider: widgets.Widget, on_typed: Callable[[str], None]) -> None:
        self._box = widgets.Text(continuous_update=False).add_class("erpt-typed")
        self._box.observe(lambda change: self._typed(change.new), "value")
        self._on_typed, self._shown = on_typed, ""
        self.widget = widgets.HBox([slider, self._box], _dom_classes=slider._dom_classes)
        slider.readout, slider._dom_classes = False, ()

    def show(self, text: str) -> None:
        self._shown = self._box.value = text
        if len(text) > 6:
            self._box.layout.width = f"{len(text) + 2}ch"

    def _typed(self, text: str) -> None:
        if text != self._shown:
            self._on_typed(text)
            self._box.value = self._shown  # which undoes what was refused


def typed_number(text: str) -> float | str:
    """The number, with a decimal comma or a unit's sign if it has one. Other text stays text."""
    try:
        return float(text.strip("±% ").replace("−", "-").replace(",", "."))
    except ValueError:
        return text.strip()
