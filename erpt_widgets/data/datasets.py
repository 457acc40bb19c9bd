"""Real data sets, each with its units, source and terms."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, reduce
from html import escape
from pathlib import Path
from typing import Any, Literal, get_args

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataNotFoundError, DownloadError, warn

from . import folder
from .downloads import assembly, client
from .downloads.publishers import fetch
from .glossary import Glossary
from .sample import as_frame

__all__ = ["available", "describe", "fetch", "load"]

DataSetName = Literal[
    "us_pricing_chain",
    "us_price_measures",
    "brazil",
    "romania",
    "japan_intervention",
    "fed_operations",
    "five_countries",
    "colombia",
]
"""The tables of catalogue.toml."""

Vintage = Literal["pinned", "latest"]

_BUNDLED = Path(__file__).parent / "bundled"


@dataclass(frozen=True, eq=False)
class DataSetDescription:
    """What a data set holds and where it is from, as `ew.datasets.describe` gives it.

    Attributes
    ----------
    name, title
        The name that `load` takes, and a line that gives the subject, frequency and span.
    source, terms, notes
        Who publishes the data, the terms of their use, and what to watch for.
    columns
        A row a series, with its label, units and source.
    """

    name: str
    title: str
    source: str
    terms: str
    notes: str
    columns: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """A copy of `columns`."""
        return self.columns.copy()

    def __repr__(self) -> str:
        heading = f"{self.name}: {self.title}"
        return "\n\n".join([heading, self.columns.to_string(), *self._paragraphs()])

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in self._paragraphs())
        return f"<p><b>{escape(self.title)}</b></p>{self.columns.to_html(border=0)}{paragraphs}"

    def _paragraphs(self) -> list[str]:
        return [*filter(None, [self.notes]), f"Source: {self.source}", f"Terms: {self.terms}"]


def available() -> pd.DataFrame:
    """List every data set, and where it is found on this computer.

    Returns
    -------
    DataFrame
        A row a data set, with columns title and found. The last is 'bundled', 'ERPT_DATA_DIR',
        'cache' or 'not found'.

    Examples
    --------
    >>> sets = ew.datasets.available()
    >>> sets.index[sets["found"] == "bundled"].tolist()
    ['us_pricing_chain', 'us_price_measures', 'brazil']
    """
    rows = {name: (entry["title"], _locate(name)[0]) for name, entry in _catalogue().items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["title", "found"])


def describe(name: DataSetName) -> DataSetDescription:
    """Give the units, source and terms of a data set. Its file need not be present.

    Parameters
    ----------
    name
        One of the data sets that `available` lists.

    Returns
    -------
    DataSetDescription
        It shows itself in a notebook. Its `columns` has each series' label, units and source.

    Examples
    --------
    >>> about = ew.datasets.describe("us_pricing_chain")
    >>> about.columns.loc["dollar_index", "units"]
    '2006-01 = 100, up is an appreciation'
    """
    entry = _entry(name)
    columns = pd.DataFrame.from_dict(
        entry["columns"], orient="index", columns=["label", "units", "source"]
    )
    texts = (" ".join(entry.get(key, "").split()) for key in ("title", "source", "terms", "notes"))
    title, source, terms, notes = texts
    return DataSetDescription(name, title, source, terms, notes, columns)


def load(
    name: DataSetName, *more: DataSetName, vintage: Vintage = "pinned", refresh: bool = False
) -> pd.DataFrame:
    """Read a data set from the package, the folder ERPT_DATA_DIR or the cache, or else download it.

    'us_pricing_chain', 'us_price_measures' and 'brazil' come with the package. The others are
    downloaded once, as copies of the publishers' files that are checked by their SHA-256 hashes. A
    column whose copy is gone comes from its publisher, with a warning.

    Parameters
    ----------
    name
        One of the data sets that `available` lists.
    *more
        Further data sets, which are joined on their dates.
    vintage
        'pinned' for the data behind our replications. 'latest' asks the publishers first, at most
        once a day, and runs to their last date. A column that they do not give whole is then the
        pinned one, with a warning.
    refresh
        Download again what would come from the cache, and ask hosts that were silent before.

    Returns
    -------
    DataFrame
        The values as published, on ascending dates. `attrs` holds the `labels` and `units` by
        column, the `terms`, and the `source`, which names every substitution. If a failed download
        left columns blank or short, `incomplete` lists them.

    Examples
    --------
    >>> brazil = ew.datasets.load("brazil")
    >>> brazil.loc["2015-01":"2015-03", "brl_per_usd"].round(2).tolist()
    [2.63, 2.82, 3.14]
    """
    latest = options.choice("vintage", vintage, get_args(Vintage)) == "latest"
    frames = [_load(each, latest, options.flag("refresh", refresh)) for each in (name, *more)]
    joined = as_frame(pd.concat(frames, axis=1, sort=True), option="The joined table")
    joined.attrs = reduce(Glossary.merged, map(Glossary.of, frames)).attrs()
    for key in "source", "terms":
        joined.attrs[key] = " ".join(dict.fromkeys(frame.attrs[key] for frame in frames))
    if incomplete := [name for frame in frames for name in frame.attrs["incomplete"]]:
        joined.attrs["incomplete"] = incomplete
    return joined


def file_of(name: str) -> str:
    """A data set's path inside ERPT_DATA_DIR."""
    return _entry(name)["file"]


def _load(name: DataSetName, latest: bool, refresh: bool) -> pd.DataFrame:
    about, (place, path) = describe(name), _locate(name)
    columns = list(about.columns.index)
    frame = folder.read(path, columns, _entry(name).get("may_lack", [])) if path else None
    if latest and place == "bundled":
        warn(f"{name!r} has only the vintage that comes with erpt-widgets: {about.title}.")
    elif latest or frame is None:
        frame = _download(about, latest, refresh, frame)
    assert frame is not None
    listed = Glossary(about.columns["label"].to_dict(), about.columns["units"].to_dict())
    usual = {"source": about.source, "terms": about.terms, "incomplete": []}
    frame.attrs = usual | frame.attrs | Glossary.of(frame).merged(listed).attrs()
    return frame


def _download(
    about: DataSetDescription, latest: bool, refresh: bool, stored: pd.DataFrame | None
) -> pd.DataFrame:
    name, columns = about.name, list(about.columns.index)
    try:
        return assembly.assemble(
            name, columns, about.source, latest=latest, refresh=refresh, stored=stored
        )
    except DownloadError as error:
        cause = "ERPT_OFFLINE forbids downloads." if client.is_offline() else str(error)
    named = os.environ.get("ERPT_DATA_DIR")
    where = f" It is not in ERPT_DATA_DIR, {named!r}." if named else ""
    raise DataNotFoundError(
        f"The data set {name!r} is not on this computer.{where} {cause} On a computer with a "
        f"network, run `erpt data pack FOLDER`, which writes {file_of(name)} there. Bring the "
        "folder here, and set ERPT_DATA_DIR to it."
    )


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8"))


def _entry(name: str) -> Mapping[str, Any]:
    catalogue = _catalogue()
    return catalogue[options.choice("name", name, catalogue)]


def _locate(name: str) -> tuple[str, Path | None]:
    entry = _entry(name)
    for place, root in ("bundled", _BUNDLED), ("ERPT_DATA_DIR", os.environ.get("ERPT_DATA_DIR")):
        if root and (path := Path(root, entry["file"]).expanduser()).is_file():
            return place, path
    return "cache" if assembly.is_cached(name) else "not found", None
