"""A data set as a CSV file in a folder, with a record beside it of where it came from."""

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from erpt_widgets.core.files import make_folder, save
from erpt_widgets.errors import DataError, OptionError, quoted

from .sample import Sample

VERSION = 1

_KEPT = {"source": str, "labels": dict, "units": dict, "incomplete": list}


def read(path: Path, columns: list[str], may_lack: Collection[str]) -> pd.DataFrame:
    try:
        frame = pd.read_csv(path).set_index("date")
        frame.index = pd.to_datetime(frame.index, format="ISO8601")
    except (OSError, KeyError, ValueError) as error:
        raise DataError(
            f"{path} must be a UTF-8 CSV file with a 'date' column of dates like 2005-01-31: "
            f"{error}"
        ) from error
    if absent := [name for name in columns if name not in frame and name not in may_lack]:
        raise DataError(f"{path} has no column {quoted(absent)}. Add it, blank if need be.")
    frame = Sample.of(frame.reindex(columns=columns), option=str(path)).to_frame()
    record = _record(path)
    frame.attrs = {key: record[key] for key, kind in _KEPT.items() if type(record.get(key)) is kind}
    return frame


def write(path: Path, frame: pd.DataFrame) -> None:
    """It replaces only a file of its own that is unedited, and no more complete."""
    content = frame.to_csv(index_label="date", lineterminator="\n").encode()
    if path.exists():
        earlier = _record(path)
        if not earlier and not _holds(path, content):
            raise OptionError(
                f"{path} is a file of yours, or has been edited. Move it, or choose another folder."
            )
        if set(frame.attrs.get("incomplete", [])) - set(earlier.get("incomplete", [])):
            raise OptionError(f"{path} is more complete, and is left as it was.")
    make_folder(path.parent)
    record = {"format": VERSION, "sha256": _hash(content), **frame.attrs}
    save(path, content)
    save(path.with_suffix(".json"), json.dumps(record, indent=2, ensure_ascii=False) + "\n")


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _record(path: Path) -> dict[str, Any]:
    """Empty unless it is a record of this very file."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        record = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
        if record["sha256"] == _hash(path.read_bytes()) and isinstance(record["source"], str):
            return record
    return {}


def _hash(content: bytes) -> str:
    """Git may change a text file's line ends on its way to Windows."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
