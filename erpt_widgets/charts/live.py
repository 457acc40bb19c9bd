"""The bqplot renderer. Figures and marks are made once, kept, and updated in place."""

import json
import warnings
from collections import defaultdict
from itertools import zip_longest
from typing import Any

import anywidget
import ipywidgets as widgets
import numpy as np
import traitlets

from . import axes, markup, theme
from .chart import Band, Bars, Chart, Line, Mark, Panel, Rule, Spans
from .web.scene import layer, scene

with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    import bqplot


class Hover(anywidget.AnyWidget):
    """Reads values off the chart that it is in. It has the numbers, so it asks no kernel."""

    _esm = (
        markup.web_file("hover.js")
        + """
    export default {
      render({ model, el }) {
        const gone = new AbortController();
        let panels;
        const read = () => (panels ??= JSON.parse(model.get("panels")).map(unpacked));
        const clear = hover(() => el.closest(".erpt-chart"), read, gone.signal);
        model.on("change:panels", () => { panels = null; clear(); });
        return () => gone.abort();
      },
    };
    """
    )
    panels = traitlets.Unicode("[]").tag(sync=True)


class LiveChart:
    """A widget that shows one chart after another. It shrinks to the height that it is given."""

    def __init__(self) -> None:
        self.panels: list[LivePanel] = []
        self._heading, self._hover = widgets.HTML(), Hover()
        self._grid = widgets.GridBox().add_class("erpt-panels")
        self.widget = widgets.VBox([self._heading, self._grid, self._hover])
        self.widget.add_class("erpt-chart")

    def show(self, chart: Chart) -> None:
        rows, columns = _shape(chart)
        self.panels += [LivePanel() for _ in chart.panels[len(self.panels) :]]
        scenes, units = [], [panel.x_label for panel in chart.panels]
        for k, (live, panel) in enumerate(zip(self.panels, chart.panels, strict=False)):
            x, y = axes.x_axis(panel, columns), axes.y_axis(panel, 6 if rows == 1 else 7 - rows)
            row = k - k % columns
            repeated = row + columns < len(units) and len({*units[row:]}) == 1
            live.show(panel, x, y, repeated=repeated)
            scenes.append(scene(panel, x, y))
        self._heading.value = markup.heading(chart)
        _update(
            self._grid.layout,
            grid_template_columns=f"repeat({columns}, minmax(0, 1fr))",
            height=f"{rows * theme.panel_height(rows)}px",
        )
        self._grid.children = [live.widget for live in self.panels[: len(chart.panels)]]
        self._hover.panels = json.dumps(scenes)

    def spares(self) -> list[widgets.Widget]:
        """Every panel, in view or not."""
        return [live.widget for live in self.panels]


class LivePanel:
    """One figure. Every kind of mark is drawn as lines or polygons, from a pool for each layer.

    One that is not needed is emptied and stays, since the browser is slow to add or restyle it.
    """

    def __init__(self) -> None:
        self._scales = {name: bqplot.LinearScale(allow_padding=False) for name in "xy"}
        self._x = bqplot.Axis(scale=self._scales["x"], grid_lines="none")
        self._y = bqplot.Axis(scale=self._scales["y"], side="left")
        self._pools: defaultdict[int, list[bqplot.Lines]] = defaultdict(list)
        self._labels = widgets.HTML()
        self.figure = bqplot.Figure(
            axes=[self._x, self._y],
            fig_margin={"top": 6, "bottom": 21, "left": 42, "right": 14},
            padding_y=0,
            display_toolbar=False,
            layout={"width": "auto", "height": "auto", "min_width": "0", "min_height": "0"},
        )
        self.widget = widgets.Box([self._labels, self.figure]).add_class("erpt-panel")

    def show(self, panel: Panel, x: axes.Axis, y: axes.Axis, *, repeated: bool) -> None:
        self._labels.value = markup.labels(panel, repeated=repeated)
        for live, axis in (self._x, x), (self._y, y):
            _update(live.scale, min=axis.low, max=axis.high)
            labels = dict(zip(map(_as_javascript, axis.ticks), axis.labels, strict=True))
            _update(live, tick_values=np.array(axis.ticks), tick_labels=labels)
        for depth in sorted({*self._pools, *map(layer, panel.marks)}):
            pool, marks = self._pools[depth], [m for m in panel.marks if layer(m) == depth]
            pool += [bqplot.Lines(scales=self._scales) for _ in marks[len(pool) :]]
            for lines, mark in zip_longest(pool, marks):
                xs, ys = _outline(mark, x, y) if mark else (np.empty(0), np.empty(0))
                _update(lines, x=xs, y=ys, **(_style(mark) if mark else {}))
        self.figure.marks = [lines for _, pool in sorted(self._pools.items()) for lines in pool]


def _shape(chart: Chart) -> tuple[int, int]:
    """A laptop's screen is wide and low, so panels go in as few rows as will take them."""
    count = len(chart.panels)
    columns = max(chart.shape[1], -(-count // (1 if count == 4 else 2 if count <= 8 else 3)))
    return -(-count // columns), columns


def _update(widget: widgets.Widget, **values: Any) -> None:
    """Set traits so that the browser gets one message, with only what changed."""
    with widget.hold_sync():
        for name, value in values.items():
            setattr(widget, name, value)


def _as_javascript(tick: float) -> str:
    """The key under which the browser looks up a tick's label."""
    if tick == 0 or 1e-6 <= abs(tick) < 1e21:
        return np.format_float_positional(tick, trim="-")
    return np.format_float_scientific(tick, trim="-", exp_digits=1)


def _outline(mark: Mark, x: axes.Axis, y: axes.Axis) -> tuple[np.ndarray, np.ndarray]:
    """The path of a mark, as new arrays: bqplot does not notice a change made in place."""
    match mark:
        case Line(style="points"):  # bqplot would draw a missing point in the corner
            known = np.isfinite(mark.y)
            return axes.numeric(mark.x)[known], axes.numeric(mark.y)[known]
        case Line():
            return axes.numeric(mark.x), axes.numeric(mark.y)
        case Band():
            # A gap is pinched to nothing, since a broken outline would fill wrongly.
            known = np.isfinite(mark.lower)
            edge = known & ~(np.append(known[1:], True) & np.insert(known[:-1], 0, True))
            rows = np.repeat(np.arange(len(known)), known.astype(int) + edge)
            twin = np.flatnonzero(np.diff(rows) == 0)
            at, lower, upper = axes.numeric(mark.x)[rows], mark.lower[rows], mark.upper[rows]
            pinched = twin + known[np.maximum(rows[twin] - 1, 0)]
            upper[pinched] = lower[pinched]
            return np.concatenate([at, at[::-1]]), np.concatenate([upper, lower[::-1]])
        case Bars():
            at, half = axes.numeric(mark.x), axes.bar_width(mark) / 2
            return _boxes(at - half, at + half, 0.0, mark.y)
        case Spans():
            return _boxes(axes.numeric(mark.starts), axes.numeric(mark.stops), y.low, y.high)
        case Rule(axis="x"):
            return np.full(2, float(mark.value)), np.array([y.low, y.high])
    return np.array([x.low, x.high]), np.full(2, float(mark.value))


def _boxes(left: np.ndarray, right: np.ndarray, base: float, top: Any) -> tuple[Any, Any]:
    """One path round rectangles that stand on a common base."""
    heights = np.full((len(left), 4), base)
    heights[:, 1] = heights[:, 2] = top
    return np.column_stack([left, left, right, right]).ravel(), heights.ravel()


def _style(mark: Mark) -> dict[str, Any]:
    is_line = isinstance(mark, Line | Rule)
    style = getattr(mark, "style", "solid")
    points = style == "points" or (isinstance(mark, Line) and len(mark.x) == 1)
    return {
        "colors": [theme.colour(mark)],
        "fill": "none" if is_line else "inside",
        "fill_colors": [theme.colour(mark)],
        "fill_opacities": [theme.opacity(mark)],
        "opacities": [theme.opacity(mark) if is_line else 1.0],
        "stroke_width": theme.width(mark) if isinstance(mark, Line | Rule) and not points else 0.0,
        "line_style": "dashed" if style == "dashed" else "solid",
        "marker": "circle" if points else None,
        "marker_size": 36,
    }
