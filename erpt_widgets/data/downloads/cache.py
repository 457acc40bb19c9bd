"""Downloaded series on disk: one JSON file each, with its source and date."""

import datetime
import hashlib
import json
import os
from pathlib import Path
from typing import Any

import pandas as pd
import platformdirs

from erpt_widgets.core.files import save
from erpt_widgets.errors import DownloadError, ErptError, warn

VERSION = 1


def folder() -> Path:
    usual = platformdirs.user_cache_dir("erpt-widgets", appauthor=False)
    return Path(os.environ.get("ERPT_CACHE_DIR") or usual, "downloads").expanduser()


def path_of(publisher: str, key: str) -> Path:
    return folder() / f"{publisher}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"


def kept(path: Path, what: str) -> pd.DataFrame | None:
    """The table at a path of the cache, if it is there and whole."""
    if not path.is_file():
        return None
    try:
        return _opened(json.loads(path.read_text(encoding="utf-8")), path)
    except DownloadError:
        raise
    except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError):
        warn(f"The cached copy of {what} is damaged, so it is downloaded again.")
        return None


def keep(path: Path, frame: pd.DataFrame, what: str, url: str) -> pd.DataFrame:
    """Save a table, and give it back as `kept` will."""
    record = {
        "format": VERSION,
        "source": what,
        "url": url,
        "retrieved": datetime.date.today().isoformat(),
        "dates": frame.index.strftime("%Y-%m-%d").tolist(),
        "series": {
            name: [None if pd.isna(x) else x for x in values] for name, values in frame.items()
        },
    }
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        save(path, json.dumps(record))
    except (OSError, ErptError):
        warn(f"{what} could not be kept in {path.parent}. Set ERPT_CACHE_DIR to a folder of yours.")
    return _opened(record, path)


def _opened(record: dict[str, Any], path: Path) -> pd.DataFrame:
    if record["format"] > VERSION:
        raise DownloadError(f"{path} is from a later erpt-widgets. Upgrade, or pass refresh=True.")
    frame = pd.DataFrame(
        record["series"], pd.DatetimeIndex(record["dates"], name="date"), dtype=float
    )
    if not frame.notna().any(axis=None):
        raise ValueError("It has no values.")
    day = datetime.date.fromisoformat(record["retrieved"]).isoformat()
    source = f"{record['source']}, retrieved {day}."
    frame.attrs = {"source": source, "retrieved": day, "url": record["url"]}
    return frame
