"""An explorer's frames in a page."""

import re
from html import escape

from erpt_widgets.charts.axes import on_common_axes
from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.snapshot import Frame, Snapshot

_FONTS = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"


def snapshot_html(snapshot: Snapshot, name: str) -> str:
    """Inline SVG frames on common axes, switched by a slider. `name` is unique on the page."""
    drawn = [frame.chart for frame in snapshot.frames if frame.chart]
    start = snapshot.frames[snapshot.start].chart
    charts = iter(on_common_axes(drawn, start or drawn[0]) if drawn else [])
    frames = "".join(
        f'<div class="erpt-frame" data-label="{escape(frame.label)}"'
        f"{' hidden' * (k != snapshot.start)}>"
        f"{_frame_html(frame, next(charts) if frame.chart else None, f'{name}-{k}')}</div>"
        for k, frame in enumerate(snapshot.frames)
    )
    slider = ""
    if len(snapshot.frames) > 1:
        slider = (
            f'<label class="erpt-slider">{escape(snapshot.control)} <input type="range" min="0" '
            f'max="{len(snapshot.frames) - 1}" value="{snapshot.start:d}" autocomplete="off"> '
            f"<output>{escape(snapshot.frames[snapshot.start].label)}</output></label>"
        )
    folded = f"<details><summary>Other settings</summary>{escape(snapshot.caption)}</details>"
    caption = f"<figcaption>{folded}</figcaption>" if snapshot.caption else ""
    return f'<figure class="erpt-snapshot">{slider}{frames}{caption}</figure>'


def _frame_html(frame: Frame, chart: Chart | None, salt: str) -> str:
    if chart is None or frame.summary is None:
        return f'<p class="erpt-error">{escape(frame.error)}</p>'
    summary = frame.summary
    flags = "".join(f'<p class="erpt-warning">{escape(text)}</p>' for text in summary.warnings)
    reading = f'<p class="erpt-reading">{escape(summary.reading)}</p>'
    return f"{reading}{_svg(chart, salt)}{flags}{summary._details_html()}"


def _svg(chart: Chart, salt: str) -> str:
    from erpt_widgets.charts.static import image

    svg = image(chart, "svg", salt=salt).decode()
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    body = re.sub(r'<g id="[^"]*"', "<g", body)  # these would repeat from frame to frame
    body = re.sub(r"<style.*?</style>|(?<=>)\s+(?=<)", "", body, flags=re.S)
    # Numbers in attributes keep two decimals of a point. Text between tags is left alone.
    body = re.sub(r"<[^>]*>", lambda tag: _compact(tag[0]), body)
    label = escape(f"{chart.title}. {chart.subtitle}")
    return f'<svg {box} role="img" aria-label="{label}" font-family="{_FONTS}">{body}'


def _compact(tag: str) -> str:
    tag = re.sub(r"font-family: [^;\"]*;? ?", "", tag)
    return re.sub(r"\s*\n\s*", " ", re.sub(r"(\.\d\d)\d+", r"\1", tag))
