"""An explorer frozen into frames over a grid of its settings, and its form inside a notebook file.

The JSON form is stored with users' notebooks. A change to these classes or to the chart's must
keep every earlier version readable.
"""

import base64
import json
import math
import re
import zlib
from dataclasses import dataclass, fields, is_dataclass
from types import UnionType
from typing import Any, Literal, get_args, get_origin

import numpy as np

from erpt_widgets.errors import DataError

from .chart import Band, Bars, Chart, Line, Panel, Spans
from .summary import Summary, Table

MIME_TYPE = "application/vnd.erpt.snapshot+json"
VERSION = 2
_DTYPES = {"dates": "datetime64[D]", "floats": "float64", "integers": "int64"}
_MOST_BYTES = 100_000_000  # unpacked, so that a small file cannot fill the memory
_LARGEST = 1e300  # leaves room to work out an axis without overflow


@dataclass(frozen=True)
class Frame:
    """What is shown at one point of the grid: a chart with its summary, or an error."""

    chart: Chart | None
    summary: Summary | None
    error: str = ""


@dataclass(frozen=True)
class PageControl:
    """A control that works in a page: a slider over its stops, or else a menu of them."""

    label: str
    stops: tuple[str, ...]
    start: int
    slides: bool = True


@dataclass(frozen=True)
class Tab:
    """A view. Its frames run through every combination of stops, the last control's fastest.

    `fixed` has the label and value of each control that needs the notebook. A view that was not
    computed has one empty frame, and says why in `absent`.
    """

    label: str
    controls: tuple[PageControl, ...]
    frames: tuple[Frame, ...]
    fixed: tuple[tuple[str, str], ...] = ()
    absent: str = ""

    @property
    def opening(self) -> Frame:
        place = 0
        for control in self.controls:
            place = place * len(control.stops) + control.start
        return self.frames[place]


@dataclass(frozen=True)
class Snapshot:
    """An explorer's views, of which number `start` was showing."""

    tabs: tuple[Tab, ...]
    start: int = 0
    remark: str = ""

    @classmethod
    def of(cls, frame: Frame) -> "Snapshot":
        return cls((Tab("", (), (frame,)),))

    def to_json(self) -> dict[str, Any]:
        """The frames repeat one another, so they are packed: JSON, then zlib, then Base64."""
        return {"version": VERSION, "snapshot": packed(_encode(self))}

    @staticmethod
    def from_json(stored: Any) -> "Snapshot":
        """Only what can be drawn is given back. Anything else is a `DataError`."""
        version = stored.get("version") if isinstance(stored, dict) else None
        if type(version) is int and version > VERSION:
            raise DataError(
                f"An explorer's output was saved in format {version}, and this version reads "
                f"format {VERSION}. Upgrade erpt-widgets, or run its cell again."
            )
        try:
            _require(version in (1, 2))
            content = stored["snapshot"]
            content = unpacked(content) if isinstance(content, str) else content
            return _decode(_from_format_1(content) if version == 1 else content, Snapshot)
        except (
            LookupError,
            TypeError,
            ValueError,
            OverflowError,
            RecursionError,
            zlib.error,
        ) as error:
            raise DataError(
                "This explorer's stored frames are damaged. Run its cell again, and save."
            ) from error


def packed(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode())).decode()


def unpacked(text: str) -> Any:
    return json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES))


def _from_format_1(old: Any) -> dict[str, Any]:
    """It had one view, one control, and the other settings as a caption."""
    stops = [frame["label"] for frame in old["frames"]]
    control = {
        "kind": "PageControl",
        "label": old["control"],
        "stops": stops,
        "start": old["start"],
    }
    frames = [{k: v for k, v in frame.items() if k != "label"} for frame in old["frames"]]
    tab = {"kind": "Tab", "label": "", "controls": [control], "frames": frames}
    tab["fixed"] = [["Other settings", old["caption"]]] if old.get("caption") else []
    return {"kind": old["kind"], "tabs": [tab]}


def _encode(value: Any) -> Any:
    if is_dataclass(value):
        names = (field.name for field in fields(value) if field.name != "fold")  # a page decides it
        entries = {name: _encode(getattr(value, name)) for name in names}
        return {"kind": type(value).__name__, **entries}
    if isinstance(value, np.ndarray):
        # One string, because a notebook file gives each item of a list a line of its own.
        kind = {"M": "dates", "f": "floats"}.get(value.dtype.kind, "integers")
        values = value.astype(_DTYPES[kind]) if kind == "dates" else value  # with no time of day
        items = map("%.6g".__mod__ if kind == "floats" else str, values.tolist())
        return {"kind": kind, "values": " ".join(items)}
    if isinstance(value, tuple):
        return [_encode(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decode(value: Any, kind: Any) -> Any:
    """Rebuild a value as the annotation `kind` describes it."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:
        if value is None and type(None) in parts:
            return None
        named = {part.__name__: part for part in parts}
        return _decode(value, named[value["kind"]] if isinstance(value, dict) else parts[0])
    if origin is tuple:
        _require(isinstance(value, list))
        kinds = parts[:1] * len(value) if parts[-1] is ... else parts
        return tuple(_decode(*pair) for pair in zip(value, kinds, strict=True))
    if origin is Literal:
        _require(value in parts)
    elif kind is np.ndarray:
        return _array(value)
    elif isinstance(kind, type) and is_dataclass(kind):
        _require(value["kind"] == kind.__name__)
        known = {field.name: field.type for field in fields(kind)}
        made = kind(**{k: _decode(v, known[k]) for k, v in value.items() if k != "kind"})
        _require(_holds_together(made))
        return made
    elif kind is float:
        _require(type(value) in (int, float))
        return float(_within_reach(np.float64(value)))
    else:
        _require(type(value) is kind)
        if kind is str:
            value.encode()  # JSON can hold half of a surrogate pair, which no page can
    return value


def _array(stored: Any) -> np.ndarray:
    _require(isinstance(stored["values"], str))
    _require(not re.search(r"\dT", stored["values"]))  # NumPy would warn of a time's zone
    return _within_reach(np.array(stored["values"].split(), _DTYPES[stored["kind"]]))


def _within_reach(values: Any) -> Any:
    """Floats at the very ends of their range, as from an explosive model, have no axis."""
    if values.dtype.kind != "f":
        return values
    size = np.abs(values)
    return np.where(size > _LARGEST, np.nan, np.where(size < 1 / _LARGEST, 0.0, values))


def _holds_together(part: Any) -> bool:
    """What drawing relies on, beyond the types."""
    match part:
        case Snapshot():
            return 0 <= part.start < len(part.tabs)
        case Tab():
            return len(part.frames) == math.prod(len(each.stops) for each in part.controls)
        case PageControl():
            return 0 <= part.start < len(part.stops)
        case Table():
            return bool(part.header) and all(len(row) == len(part.header) for row in part.rows)
        case Chart():
            return bool(part.panels) and part.columns > 0
        case Panel():
            ranges = filter(None, [part.x_range, part.y_range])
            return all(high - low > 1e-13 * max(abs(low), abs(high)) for low, high in ranges)
        case Line() | Bars():
            return _heights(part.x, part.y) and (isinstance(part, Line) or len(part.x) > 0)
        case Band():
            return _heights(part.x, part.lower, part.upper)
        case Spans():
            return len(part.starts) == len(part.stops)
    return True


def _heights(x: np.ndarray, *ys: np.ndarray) -> bool:
    return all(len(y) == len(x) and y.dtype.kind != "M" for y in ys)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("a stored value does not fit its place")
