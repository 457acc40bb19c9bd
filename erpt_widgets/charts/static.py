"""The matplotlib renderer: `.plot()`, image files, notebook previews and reports."""

import base64
import io
import re
import threading
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from html import escape
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError, warn

from . import axes, fonts, scales, svg, theme
from .chart import (
    Band,
    Bars,
    Chart,
    JudgedPanel,
    Line,
    Mark,
    NumberedBars,
    Panel,
    RankedPanel,
    Rule,
    Spans,
)
from .lettering import length, shortened, start, wrapped
from .scales import TEXT
from .summary import number

_WIDTH = 9.0  # inches, at 100 pixels an inch
_POINTS_PER_PIXEL = 0.72
_ROW_HEIGHT = 0.22  # inches, of each row of a ranked panel
_VERDICT_HEIGHT = 0.26  # inches, between a panel and its title
_LARGEST_SVG = 1_000_000  # bytes. A larger one slows the browser, and the PNG is shown alone
Size = tuple[float, float]
_saving = threading.Lock()  # saving sets matplotlib's global options


class ChartFigure(Figure):
    """A figure that shows itself in a notebook, and that pyplot does not keep alive."""

    chart: Chart | None = None  # what it shows, until anything in it is changed

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return _save(self, "png", dpi=150), {"width": int(100 * self.get_figwidth())}

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # As image/svg+xml, the SVG would make a notebook's export to PDF need Inkscape.
        png, size = self._repr_png_()
        bundle = {"image/png": base64.b64encode(png).decode(), "text/html": _img_tag(self, png)}
        return bundle, {"image/png": size}

    def draw(self, renderer: RendererBase) -> None:
        # `plot` has said so once, and a browser has its own fonts. The filter is for this module
        # alone, and stays: putting the old ones back would undo what another thread has set.
        missing = "Glyph .* missing from|Matplotlib currently does not"
        warnings.filterwarnings("ignore", missing, module=re.escape(__name__))
        super().draw(renderer)

    def show(self, warn: bool = True) -> None:
        """Open the figure in a window."""
        from matplotlib import pyplot

        manager = pyplot.figure(figsize=self.get_size_inches()).canvas.manager
        assert manager is not None
        manager.canvas.figure = self
        self.set_canvas(manager.canvas)
        pyplot.show()


def draw(chart: Chart) -> Figure:
    """The chart in a figure of its own, for a user to add to and save."""
    figure = _laid_out(chart, scales.adjustable)
    _warn_of_boxes(_find_fonts(figure.axes, figure))
    figure.chart, figure.stale_callback = chart, _forget_chart
    return figure


def _forget_chart(figure: Any, is_stale: bool) -> None:
    figure.chart = None


def _drawn(
    chart: Chart, scale: scales.Scale = scales.adjustable, inches: Size | None = None
) -> Figure:
    """For previews and pages, where a warning about fonts would be noise."""
    figure = _laid_out(chart, scale, inches)
    _find_fonts(figure.axes, figure)
    return figure


def _find_fonts(panels: list[Axes], figure: Figure | None = None) -> str:
    """Returns the characters that no installed font has."""
    owners: list[Artist] = [*figure.texts, *figure.legends] if figure else []
    for ax in panels:
        owners += [x for x in ax.get_children() if isinstance(x, Text | Legend)]
        if ax.axison:
            owners += [*ax.get_xticklabels(), ax.xaxis.label, ax.yaxis.label]
    return fonts.cover(text for owner in owners for text in owner.findobj(Text))


def _warn_of_boxes(letters: str) -> None:
    if letters:
        warn(
            f"No installed font has the characters {shortened(letters, 20)!r}, so PNG and PDF "
            "files show boxes for them. Install a font for that script, such as one of the Noto "
            "Sans family, and restart Python."
        )


def _laid_out(chart: Chart, scale: scales.Scale, inches: Size | None = None) -> ChartFigure:
    """Lay the chart out in inches. Fixed margins keep a slider's frames still, and are quick.

    A figure of a given size is for a document, which sets the headings in its own type.
    """
    rows, columns = chart.shape
    width = inches[0] if inches else max(_WIDTH, 2.0 * columns)
    headings = [
        (line, size, colour, weight)
        for text, size, colour, weight in (
            (chart.title, 11.5, theme.INK, "bold"),
            (chart.subtitle, 8.5, theme.MUTED, "normal"),
            (chart.notice, 8.5, theme.NOTICE, "bold"),
        )
        if not inches
        for line in wrapped(text, int(width * (105 if weight == "bold" else 130) / size))
    ]
    legend = chart.legend
    lengths = [8 + length(mark.label) for mark in legend] or [1]  # in characters, with the swatch
    per_line = len(lengths) if sum(lengths) < width * 15 else max(1, int(width * 15 / max(lengths)))
    per_line = min(len(lengths), 2) if inches else per_line
    header = (
        0.08 + sum(size / 50 for _, size, _, _ in headings) + 0.22 * -(-len(legend) // per_line)
    )
    verdict = _VERDICT_HEIGHT * any(isinstance(panel, JudgedPanel) for panel in chart.panels)
    cell_width, cell_height = width / columns, theme.panel_height(rows) / 100 + 1.5 * verdict
    ranks = max((len(x.rows) for x in chart.panels if isinstance(x, RankedPanel)), default=0)
    cell_height = max(cell_height, 0.8 + _ROW_HEIGHT * ranks)
    cell_height = (inches[1] - header) / rows if inches else cell_height
    height = header + rows * cell_height
    figure = ChartFigure(figsize=(width, height), dpi=100, facecolor="white")
    figure.set_layout_engine("none")
    figure.set_label(". ".join(filter(None, [chart.title, chart.subtitle])))

    top = height - 0.06
    for line, size, colour, weight in headings:
        style = {"size": size, "color": colour, "weight": weight, **TEXT}
        figure.text(0.06 / width, top / height, line, va="top", **style)
        top -= size / 50
    handles: dict[str, Artist] = {}
    for k, panel in enumerate(chart.panels):
        left, bottom = k % columns * cell_width, (rows - 1 - k // columns) * cell_height
        side, under, over = 0.66, 0.48, 0.32 + verdict
        if isinstance(panel, RankedPanel):
            names = tuple(shortened(name, int(7 * cell_width)) for name in panel.rows)
            panel, side = replace(panel, rows=names), 0.15 + max(map(length, names)) / 14.5
        if inches:
            under, over = under if panel.x_label else 0.26, over if panel.title else 0.06
        box = (left + side, bottom + under, cell_width - side - 0.14, cell_height - under - over)
        ax = figure.add_axes((box[0] / width, box[1] / height, box[2] / width, box[3] / height))
        _frame(ax, panel, max(columns, round(_WIDTH / cell_width)), box[2], box[3], scale)
        two_lines = any("\n" in label for label in _category_labels(panel, box[2]))
        ax.xaxis.set_label_coords(0.5, -(0.35 if two_lines else 0.25) / box[3])
        ax.yaxis.set_label_coords(-(0.08 if isinstance(panel, JudgedPanel) else 0.46) / box[2], 0.5)
        for mark in panel.marks:
            handles.setdefault(mark.label, _mark(ax, mark))
    if legend:
        _legend(
            figure,
            {mark.label: handles[mark.label] for mark in legend},
            loc="upper left",
            bbox_to_anchor=(0, top / height),
            ncols=min(per_line, len(legend)),
            borderaxespad=0.1,
            frameon=False,
        )
    return figure


def draw_on(chart: Chart, given: Axes | Iterable[Axes]) -> Figure:
    """Draw a panel on each of a user's axes. A label goes on the first panel that has it."""
    targets = _targets(given, chart)
    figure = targets[0].figure.figure  # the outermost, if these axes are in a subfigure
    unexplained = [mark.label for mark in chart.legend]
    for ax, panel in zip(targets, chart.panels, strict=False):
        width, height = ax.bbox.width / figure.dpi, ax.bbox.height / figure.dpi
        columns = max(1, round(_WIDTH / (width + 0.8)))
        _frame(ax, panel, columns, width, height, scales.adjustable)
        drawn = {mark.label: _mark(ax, mark) for mark in panel.marks}
        if handles := {label: drawn[label] for label in unexplained if label in drawn}:
            _legend(ax, handles, loc="best", edgecolor="none", framealpha=0.7)
        unexplained = [label for label in unexplained if label not in drawn]
    if chart.notice:
        room = int(15 * targets[0].bbox.width / figure.dpi)
        style = {"size": 7.5, "color": theme.NOTICE, "weight": "bold", **TEXT}
        targets[0].annotate(
            "\n".join(wrapped(chart.notice, max(room, 20))),
            (0, 1),
            (0, 19),  # points, which clears the panel's title
            xycoords="axes fraction",
            textcoords="offset points",
            **style,
        )
    _warn_of_boxes(_find_fonts(targets[: len(chart.panels)]))
    return figure


def _targets(given: Axes | Iterable[Axes], chart: Chart) -> list[Axes]:
    given = given.values() if isinstance(given, Mapping) else given  # as from subplot_mosaic
    given = given.flat if isinstance(given, np.ndarray) else given
    targets = options.several(given, "ax")
    if wrong := [type(ax).__name__ for ax in targets if not isinstance(ax, Axes)]:
        raise OptionError(f"ax must be a matplotlib Axes, or several of them, not a {wrong[0]}.")
    if len(targets) < len(chart.panels):
        rows, columns = chart.shape
        raise OptionError(
            f"This chart has {len(chart.panels)} panels, and ax gives room for {len(targets)}. "
            f"Pass the axes of plt.subplots({rows}, {columns})."
        )
    return targets


def image(
    chart: Chart, kind: str, *, dpi: int = 200, salt: str = "erpt", inches: Size | None = None
) -> bytes:
    """The chart as a 'png', 'svg' or 'pdf' file. SVGs on one page need different salts."""
    return _save(_drawn(chart, inches=inches), kind, dpi=dpi, salt=salt)


def themed_svg(chart: Chart, *, salt: str = "erpt", inches: Size | None = None) -> str:
    """A compact SVG that is dark on a dark screen, as an image or inline in a page.

    Those on one page need different salts.
    """
    figure = _drawn(chart, scales.fixed, inches)
    return svg.themed(_save(figure, "svg", dpi=100, salt=salt), str(figure.get_label()))


def sketch(panel: Panel, *, salt: str) -> str:
    """The panel's marks alone, as a small SVG with no paper."""
    figure = Figure(figsize=(2.4, 2.4), facecolor="none")
    ax = figure.add_axes((0.05, 0.05, 0.9, 0.9))
    x, y = axes.x_axis(panel, 1), axes.y_axis(panel)
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
    ax.set_axis_off()
    for mark in panel.marks:
        _mark(ax, mark)
    return svg.themed(_save(figure, "svg", dpi=100, salt=salt), panel.title)


def img_tag(chart: Chart) -> str:
    """The chart as HTML that an untrusted notebook shows too, which inline SVG is not."""
    figure = _drawn(chart, scales.fixed)
    return _img_tag(figure, _save(figure, "png", dpi=150))


def _img_tag(figure: Figure, png: bytes) -> str:
    """A browser prefers the SVG, which follows the theme. A sanitiser leaves only the PNG."""
    label, drawing = str(figure.get_label()), _save(figure, "svg", dpi=100)
    sources = f'src="data:image/png;base64,{base64.b64encode(png).decode()}"'
    # The colours of a bitmap cannot follow the theme, and so neither may the text over it.
    if len(drawing) < _LARGEST_SVG and b"<image " not in drawing:
        themed = base64.b64encode(svg.themed(drawing, label).encode()).decode()
        sources += f' srcset="data:image/svg+xml;base64,{themed}"'
    width = int(100 * figure.get_figwidth())
    return f'<img alt="{escape(label)}" {sources} width="{width}" style="max-width:100%">'


def _save(figure: Figure, kind: str, *, dpi: int, salt: str = "erpt") -> bytes:
    out = io.BytesIO()
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": salt, "savefig.bbox": "standard"}
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
    with _saving:
        # `rc_context` would put back every option, and undo what a cell has set meanwhile.
        before: Any = {name: mpl.rcParams[name] for name in settings}
        mpl.rcParams.update(settings)
        try:
            figure.savefig(out, format=kind, dpi=dpi, metadata=metadata)
        finally:
            mpl.rcParams.update(before)
    return out.getvalue()


def _frame(
    ax: Axes, panel: Panel, columns: int, width: float, height: float, scale: scales.Scale
) -> None:
    x, y = axes.x_axis(panel, columns), axes.y_axis(panel)
    room = int(17 * (height + 0.5))
    y_label = shortened(panel.y_label, room)
    if isinstance(panel, JudgedPanel):
        y = replace(y, ticks=(), labels=())  # grid lines would strike through the bars' numbers
        y_label = "\n".join(wrapped(panel.y_label, max(room - 8, 4), max_lines=3, placeholder="…"))
    if panel.categories:
        x = replace(x, labels=_category_labels(panel, width))
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
    _title(ax, panel.title, width, _verdict(ax, panel) if isinstance(panel, JudgedPanel) else 0)
    style = {"size": 8, "color": theme.MUTED, **TEXT}
    ax.set_xlabel(panel.x_label, **style)
    ax.set_ylabel(y_label, **style)
    scale(ax, x, y)


def _category_labels(panel: Panel, width: float) -> tuple[str, ...]:
    """Each on one line, or on two if it would run into its neighbours."""

    def fitted(label: str) -> str:
        room = max(int(16 * width / len(panel.categories)), 4)
        if length(label) <= room:
            return label
        fits = len(start(label, room))
        cut = max((x.end() for x in re.finditer("[ _.-]", label[: fits + 1])), default=fits)
        if 1 < (comma := label.find(", ") + 2) <= cut and length(label[comma:]) <= room:
            cut = comma
        return f"{label[:cut].rstrip()}\n{shortened(label[cut:], room)}"

    return tuple(map(fitted, panel.categories))


def _verdict(ax: Axes, panel: JudgedPanel) -> float:
    """Write it on a tinted label, and give the points by which the title must make way."""
    tint = {"boxstyle": "round,pad=0.3", "fc": theme.shade(panel.colour), "alpha": 0.25, "lw": 0}
    style = {"size": 8, "weight": "bold", "color": theme.INK, "bbox": tint, **TEXT}
    above: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    ax.annotate(panel.verdict, (0, 1), (3, 9), **above, **style)
    ax.annotate(panel.remark, (1, 1), (0, 9), ha="right", size=7.5, c=theme.MUTED, **above, **TEXT)
    return 72 * _VERDICT_HEIGHT


def _title(ax: Axes, text: str, width: float, lift: float) -> None:
    """A long one starts over the axis's label, then shrinks, and only then is cut."""
    room = width + 0.1
    overhang = min(max(length(text) / 13 - room, 0), 0.5)
    size = min(max(9 * 13 * (room + overhang) / max(length(text), 1), 7), 9)
    text = shortened(text, round(9 * 13 * (room + overhang) / size))
    style = {"size": size, "weight": "bold", "color": theme.INK, **TEXT}
    pad = mpl.rcParams["axes.titlepad"] + lift
    ax.set_title(text, loc="left", x=-overhang / width, y=1, pad=pad, **style)


def _mark(ax: Axes, mark: Mark) -> Artist:
    style: dict[str, Any] = {"color": theme.colour(mark), "alpha": theme.opacity(mark)}
    if isinstance(mark, Line | Rule):
        style["linewidth"] = theme.width(mark) * _POINTS_PER_PIXEL
        style["linestyle"] = {"solid": "-", "dashed": (0, (4, 3)), "points": "none"}[mark.style]
    match mark:
        case Line():
            marker = "o" if mark.style == "points" or len(mark.x) == 1 else ""
            return ax.plot(axes.numeric(mark.x), mark.y, marker=marker, markersize=4.5, **style)[0]
        case Band():
            return ax.fill_between(axes.numeric(mark.x), mark.lower, mark.upper, lw=0, **style)
        case Bars():
            bars = ax.bar(axes.numeric(mark.x), mark.y, axes.bar_width(mark), **style)
            if isinstance(mark, NumberedBars):
                _number(ax, mark)
            return bars[0]
        case Spans():
            starts, stops = axes.numeric(mark.starts), axes.numeric(mark.stops)
            spans: Any = np.column_stack([starts, stops - starts])
            return ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), lw=0, **style)
    return (ax.axhline if mark.axis == "y" else ax.axvline)(mark.value, zorder=1.5, **style)


def _number(ax: Axes, bars: NumberedBars) -> None:
    """Each value at the end of its bar, in type small enough to clear the next."""
    texts = [number(y, bars.spec).replace("-", "−") for y in bars.y]
    room = 72 * ax.bbox.width / ax.figure.dpi * bars.width / np.ptp(ax.get_xlim())
    ems = max(sum({".": 0.32, "−": 0.84}.get(letter, 0.64) for letter in text) for text in texts)
    size = min(max(0.9 * room / ems, 5), 7.5)
    for x, y, text in zip(bars.x, bars.y, texts, strict=True):
        offset, side = (-2, "top") if y < 0 else (1, "bottom")
        style = {"ha": "center", "va": side, "size": size, "color": theme.INK, **TEXT}
        ax.annotate(text, (x, y), (0, offset), textcoords="offset points", **style)


def _legend(owner: Figure | Axes, handles: dict[str, Artist], **place: Any) -> None:
    # Labels are set afterwards: matplotlib would drop one that starts with an underscore.
    legend = owner.legend(
        list(handles.values()),
        [" "] * len(handles),
        columnspacing=1.4,
        handlelength=1.6,
        fontsize=8,
        labelcolor=theme.INK,
        **place,
    )
    for text, label in zip(legend.get_texts(), handles, strict=True):
        text.set(text=label, **TEXT)
