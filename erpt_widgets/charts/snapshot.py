"""An explorer frozen into frames over its main control, and its form inside a notebook file.

The JSON form is stored with users' notebooks. A change to these classes or to the chart's must
keep every earlier version readable.
"""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from erpt_widgets.errors import DataError

from .chart import Band, Bars, Chart, Line, Panel, Rule, Spans
from .summary import Summary, Table

MIME_TYPE = "application/vnd.erpt.snapshot+json"
VERSION = 1


@dataclass(frozen=True)
class Frame:
    """What is shown at one value of the control: a chart with its summary, or an error."""

    label: str
    chart: Chart | None
    summary: Summary | None
    error: str = ""


@dataclass(frozen=True)
class Snapshot:
    """Frames over one control, of which number `start` was showing."""

    control: str
    frames: tuple[Frame, ...]
    start: int
    caption: str = ""

    def to_json(self) -> dict[str, Any]:
        return {"version": VERSION, "snapshot": _encode(self)}

    @staticmethod
    def from_json(stored: Any) -> "Snapshot":
        try:
            version = stored["version"]
            snapshot = _decode(stored["snapshot"]) if version == VERSION else None
        except (LookupError, TypeError, ValueError) as error:
            raise DataError("An explorer's saved output is damaged. Run its cell again.") from error
        if not isinstance(snapshot, Snapshot):
            raise DataError(
                f"An explorer's output was saved in format {version!r}, and this version reads "
                f"format {VERSION}. Upgrade erpt-widgets, or run its cell again."
            )
        return snapshot


_KINDS = {
    kind.__name__: kind
    for kind in (Snapshot, Frame, Summary, Table, Chart, Panel, Line, Band, Bars, Spans, Rule)
}


def _encode(value: Any) -> Any:
    if is_dataclass(value):
        entries = {field.name: _encode(getattr(value, field.name)) for field in fields(value)}
        return {"kind": type(value).__name__, **entries}
    if isinstance(value, np.ndarray):
        # One string, because a notebook file gives each item of a list a line of its own.
        kind = {"M": "dates", "f": "floats"}.get(value.dtype.kind, "integers")
        items = (f"{item:.6g}" if kind == "floats" else str(item) for item in value.tolist())
        return {"kind": kind, "values": " ".join(items)}
    if isinstance(value, tuple):
        return [_encode(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decode, value))
    if not isinstance(value, dict):
        return value
    dtypes = {"dates": "datetime64[D]", "floats": "float64", "integers": "int64"}
    if value["kind"] in dtypes:
        return np.array(value["values"].split(), dtype=dtypes[value["kind"]])
    return _KINDS[value["kind"]](**{k: _decode(v) for k, v in value.items() if k != "kind"})
