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

from . import client, publishers

VERSION = 1


def path_of(publisher: str, key: str) -> Path:
    folder = os.environ.get("ERPT_CACHE_DIR") or platformdirs.user_cache_dir(
        "erpt-widgets", appauthor=False
    )
    return Path(
        folder, "downloads", f"{publisher}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"
    ).expanduser()


def fetch(publisher: publishers.Publisher, id: str, *, refresh: bool = False) -> pd.DataFrame:
    """Get a publisher's series from the cache, or else download it and keep it there.

    Parameters
    ----------
    publisher, id
        'fred' and 'DEXJPUS'; 'ecb' and 'EXR.M.RON.EUR.SP00.A'; 'eurostat' and either
        'irt_st_m?geo=RO&int_rt=IRT_M3' or 'irt_st_m/M.IRT_M3.RO'; 'boj' and 'FM01/STRDCLUCON'; or
        'mof' and 'intervention'.
    refresh
        Download the series again, even if it is in the cache.

    Returns
    -------
    DataFrame
        A column a series, indexed by date. `attrs` has its `source`, its `url`, and the day on
        which it was `retrieved`.

    Examples
    --------
    >>> ew.datasets.describe("japan_intervention").columns.loc["jpy_per_usd", "source"]
    'Federal Reserve Board, FRED DEXJPUS'
    >>> yen = ew.datasets.fetch("fred", "DEXJPUS")  # doctest: +SKIP
    """
    url, read = publishers.request(publisher, id)
    path, what = path_of(publisher, id), f"{id!r} from {publishers.NAMES[publisher]}"
    if not refresh and path.is_file():
        try:
            return _opened(json.loads(path.read_text(encoding="utf-8")), path)
        except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError):
            warn(f"The cached copy of {what} is damaged, so it is downloaded again.")
    content = client.get(url, what)
    try:
        frame = read(content)
    except (ErptError, ValueError, LookupError, TypeError, AttributeError):
        frame = pd.DataFrame()
    if not frame.notna().any(axis=None):
        kind = (
            "empty"
            if not content.strip()
            else "a web page"
            if content.lstrip()[:1] == b"<"
            else "not a table of numbers"
        )
        raise DownloadError(f"The reply for {what} is {kind}. Check the id, or try again later.")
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
    source = f"{record['source']}, retrieved {record['retrieved']}."
    frame.attrs = {"source": source, "retrieved": record["retrieved"], "url": record["url"]}
    return frame
