"""What surrounds the plots of a chart, as HTML. A live chart and a page's chart share it."""

from html import escape
from pathlib import Path

from . import theme
from .chart import Chart, EarlierLine, Line, Mark, Panel, Rule


def web_file(name: str) -> str:
    return (Path(__file__).with_name("web") / name).read_text(encoding="utf-8")


def heading(chart: Chart) -> str:
    notice = f' <span class="erpt-notice">{escape(chart.notice)}</span>' if chart.notice else ""
    marks = sorted(chart.legend, key=lambda mark: isinstance(mark, EarlierLine))
    keys = "".join(f"<span>{_swatch(mark)}{escape(mark.label)}</span>" for mark in marks)
    return (
        f'<div><span class="erpt-chart-title">{escape(chart.title)}</span>{notice}</div>'
        f'<div class="erpt-subtitle">{escape(chart.subtitle)}</div>'
        f'<div class="erpt-legend">{keys}</div>'
    )


def labels(panel: Panel, *, repeated: bool = False) -> str:
    """A panel's title and units, and a place for the keyboard to read it from.

    The horizontal unit is `repeated` if the rows below give it too.
    """
    title, x, y = map(escape, (panel.title, panel.x_label, panel.y_label))
    return (
        f'<div class="erpt-panel-title" title="{title}">{title}</div>'
        f'<div class="erpt-y" title="{y}">{y}</div>'
        f'<div class="erpt-x{" erpt-repeated" * repeated}">{x}</div>'
        f'<div class="erpt-focus" tabindex="0" role="img" '
        f'aria-label="{title}, {y}. The arrow keys read its values."></div>'
    )


def _swatch(mark: Mark) -> str:
    colour = theme.colour(mark)
    if not isinstance(mark, Line | Rule):
        css = f"height:10px;background:{colour}"
    elif mark.style == "points":
        css = f"width:7px;height:7px;border-radius:50%;background:{colour}"
    else:
        css = f"border-top:2px {mark.style} {colour}"
    return f'<i style="{css};opacity:{max(theme.opacity(mark), 0.3)}"></i>'
