"""One HTML file that needs no kernel, no network and no one else's JavaScript."""

import base64
import hashlib
import re
from html import escape
from pathlib import Path

from erpt_widgets.core.version import __version__

from .axes import on_common_axes
from .chart import Chart
from .snapshot import Frame, Snapshot

_FONTS = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"


def page(title: str, body: str, *, css: str = "") -> str:
    """Wrap HTML in the report's page. Its policy lets no other script run, and nothing load."""
    here = Path(__file__).parent
    script = (here / "slider.js").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = (
        "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
        f"script-src 'sha256-{digest}'"
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{css}
{(here / "page.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<main>
{body}
<footer>Made with erpt-widgets {__version__}.</footer>
</main>
<script>{script}</script>
</body>
</html>
"""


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
    from .static import image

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
