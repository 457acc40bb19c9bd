"""Changing what a slider slides over, once it is on screen."""

from typing import Any

import ipywidgets as widgets


def move_to(
    slider: widgets.SelectionSlider, value: Any, notches: tuple[tuple[str, Any], ...]
) -> None:
    """Give the slider these (label, value) notches, and put its handle on `value`.

    Told of both at once, the browser keeps its old range, and reports a handle that has hit the
    end of it as a drag. So the notches change while the handle rests where both ranges reach.
    """
    position = [x for _, x in notches].index(value)
    if notches != slider.options:
        slider.index = resting = min(position, len(slider.options) - 1)
        with slider.hold_sync():
            slider.options = notches  # this sends the handle to the start
            slider.index = resting
    slider.index = position
