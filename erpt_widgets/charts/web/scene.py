"""A panel as plain numbers and text, for the scripts that draw it and read values off it."""

from typing import Any

import numpy as np

from erpt_widgets.charts import axes, theme
from erpt_widgets.charts.chart import Band, Bars, EarlierLine, Line, Mark, Panel, Rule, Spans
from erpt_widgets.charts.trail import estimates


def layer(mark: Mark) -> int:
    """From the back: areas, rules, earlier lines, and then lines."""
    kinds = Rule, EarlierLine, Line
    return next((k for k, kind in enumerate(kinds) if isinstance(mark, kind)), -1)


def scene(panel: Panel, x: axes.Axis, y: axes.Axis) -> dict[str, Any]:
    """Arrays are text, with a space between numbers, since that is the shortest form."""
    remembered = estimates(panel)
    return {
        "title": panel.title,
        "x": _axis(x, panel.x_label),
        "y": _axis(y, panel.y_label),
        "dates": axes.has_dates(panel),
        "categories": list(panel.categories),
        "marks": [_mark(mark, mark in remembered) for mark in sorted(panel.marks, key=layer)],
    }


def _axis(axis: axes.Axis, unit: str) -> dict[str, Any]:
    ticks = {"ticks": _text(np.array(axis.ticks), 12), "labels": list(axis.labels)}
    return {"low": axis.low, "high": axis.high, "unit": unit, **ticks}


def _mark(mark: Mark, remembered: bool) -> dict[str, Any]:
    looks: dict[str, Any] = {"label": mark.label, "colour": theme.colour(mark)}
    looks["opacity"] = theme.opacity(mark)
    numbers: dict[str, np.ndarray]
    if isinstance(mark, Line | Rule):
        looks |= {"style": mark.style, "width": theme.width(mark)}
    match mark:
        case Line():
            looks |= {"kind": "line", "remembered": remembered}
            looks["earlier"] = isinstance(mark, EarlierLine)
            numbers = {"x": mark.x, "y": mark.y}
        case Band():
            looks |= {"kind": "band", "solid": mark.solid}
            numbers = {"x": mark.x, "lower": mark.lower, "upper": mark.upper}
        case Bars():
            looks |= {"kind": "bars", "width": axes.bar_width(mark)}
            numbers = {"x": mark.x, "y": mark.y}
        case Spans():
            looks["kind"], numbers = "spans", {"starts": mark.starts, "stops": mark.stops}
        case Rule():
            looks["kind"], numbers = "rule", {mark.axis: np.array([mark.value])}
    return {"looks": looks, **{name: _text(values) for name, values in numbers.items()}}


def _text(values: np.ndarray, digits: int = 6) -> str:
    return " ".join(map(f"%.{digits}g".__mod__, axes.numeric(values).tolist()))
