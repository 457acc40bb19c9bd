"""What a slider slides over."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np


def spread(values: Sequence[Any], count: int) -> list[Any]:
    """This many of them, evenly from the first to the last."""
    return [values[round(k)] for k in np.linspace(0, len(values) - 1, count)]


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
