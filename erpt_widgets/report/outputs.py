"""A code cell's outputs as HTML, with each explorer replaced by its frames."""

import base64
import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from nbconvert.filters.ansi import strip_ansi
from nbformat import NotebookNode

from erpt_widgets.charts.snapshot import MIME_TYPE, Snapshot
from erpt_widgets.charts.web.figure import snapshot_html
from erpt_widgets.errors import DataError

from .prose import markdown_html

_WIDGET = "application/vnd.jupyter.widget-view+json"
_CHART = re.compile(
    r'<img (alt="[^"]*") src="data:image/png[^"]*" '
    r'srcset=("data:image/svg[^"]*") (width="\d+")[^>]*>'
)


def outputs_html(outputs: Sequence[Any], name: str, folder: str) -> Iterator[str]:
    """`name` is unique to the cell, and `folder` is where the notebook's images are."""
    outputs = _with_streams_joined(outputs)
    frozen = [k for k, output in enumerate(outputs) if MIME_TYPE in output.get("data", {})]
    for k, output in enumerate(outputs):
        if output.get("metadata", {}).get("erpt") and any(later > k for later in frozen):
            continue  # the live widget of a snapshot that follows
        if k in frozen:
            yield _snapshot(output.data[MIME_TYPE], f"{name}-{k}")
        elif html := _output(output, folder):
            yield f'<div class="erpt-output">{html}</div>'


def _with_streams_joined(outputs: Sequence[Any]) -> list[Any]:
    """Text comes in pieces, and a progress bar can only be cleared from the whole."""
    joined: list[Any] = []
    for output in outputs:
        if output.output_type == "stream" and joined and joined[-1].get("name") == output.name:
            joined[-1] = NotebookNode(output | {"text": joined[-1].text + output.text})
        else:
            joined.append(output)
    return joined


def _snapshot(stored: Any, name: str) -> str:
    try:
        return snapshot_html(Snapshot.from_json(stored), name)
    except DataError as error:
        return f'<p class="erpt-error">{escape(str(error))}</p>'


def _output(output: Any, folder: str) -> str:
    if output.output_type == "stream":
        return _stream(output.text, output.name)
    if output.output_type == "error":
        traceback = strip_ansi("\n".join(output.traceback))
        return f'<pre class="erpt-error">{escape(traceback)}</pre>'
    data = output.data
    if "text/html" in data:
        # Our charts come with a PNG too, which a page has no need of.
        return _CHART.sub(r'<div class="erpt-picture"><img \1 src=\2 \3></div>', data["text/html"])
    for kind in "text/markdown", "text/latex":
        if kind in data:
            return markdown_html(data[kind], folder)
    for kind in "image/svg+xml", "image/png", "image/jpeg", "image/gif":
        if kind in data:
            encoded = (
                base64.b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
            )
            width = output.metadata.get(kind, {}).get("width")
            size = f' width="{escape(str(width))}"' if width else ""
            ground = ' class="erpt-on-dark"' * (output.metadata.get("needs_background") == "dark")
            return f'<img alt="Figure" src="data:{kind};base64,{escape(encoded)}"{size}{ground}>'
    if _WIDGET in data:
        return '<p class="erpt-absent">This part is interactive, and needs the notebook.</p>'
    return f"<pre>{escape(strip_ansi(data.get('text/plain', '')))}</pre>"


def _stream(text: str, name: str) -> str:
    # A carriage return overwrites its line, which is how a progress bar clears itself.
    text = re.sub(r"[^\n]*\r(?!\n)", "", strip_ansi(text))
    # A warning starts with the path of a temporary file, which means nothing to a reader.
    text = re.sub(r"^\S.*?\.py:\d+: (\w*Warning: .*)\n(?:  .*\n)?", r"\1\n", text, flags=re.M)
    kind = "erpt-stream" + " erpt-warning" * (name == "stderr")
    return f'<pre class="{kind}">{escape(text)}</pre>' if text.strip() else ""
