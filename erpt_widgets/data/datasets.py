"""Real data sets, each with its units, source and terms."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, reduce
from html import escape
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError, DataNotFoundError, DownloadError, quoted

from .downloads import recipes
from .downloads.cache import fetch
from .glossary import Glossary
from .sample import Sample, as_frame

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


def load(name: DataSetName, *more: DataSetName, refresh: bool = False) -> pd.DataFrame:
    """Read a data set from the package, the folder ERPT_DATA_DIR, the cache, or its publishers.

    Those places are tried in that order. 'us_pricing_chain', 'us_price_measures' and 'brazil' come
    with the package.

    Parameters
    ----------
    name
        One of the data sets that `available` lists.
    *more
        Further data sets, which are joined on their dates.
    refresh
        Download again what would come from the cache.

    Returns
    -------
    DataFrame
        The values as published, on ascending dates. `attrs` holds the `labels` and `units` by
        column, the `source` and the `terms`.

    Examples
    --------
    >>> brazil = ew.datasets.load("brazil")
    >>> brazil.loc["2015-01":"2015-03", "brl_per_usd"].round(2).tolist()
    [2.63, 2.82, 3.14]
    """
    frames = [_load(each, options.flag("refresh", refresh)) for each in (name, *more)]
    joined = as_frame(pd.concat(frames, axis=1, sort=True), option="The joined table")
    joined.attrs = reduce(Glossary.merged, map(Glossary.of, frames)).attrs()
    for key in "source", "terms":
        joined.attrs[key] = " ".join(dict.fromkeys(frame.attrs[key] for frame in frames))
    return joined


def _load(name: DataSetName, refresh: bool) -> pd.DataFrame:
    about, path = describe(name), _locate(name)[1]
    columns = list(about.columns.index)
    frame = _read(path, columns) if path else _download(name, columns, refresh)
    glossary = Glossary(about.columns["label"].to_dict(), about.columns["units"].to_dict())
    source = frame.attrs.get("source", about.source)
    frame.attrs = glossary.attrs() | {"source": source, "terms": about.terms}
    return frame


def _download(name: str, columns: list[str], refresh: bool) -> pd.DataFrame:
    cause = "It cannot be downloaded."
    if recipes.recipe(name):
        try:
            return recipes.assemble(name, columns, refresh)
        except DownloadError as error:
            cause = str(error)
    folder = os.environ.get("ERPT_DATA_DIR")
    where = f"ERPT_DATA_DIR is {folder!r}" if folder else "ERPT_DATA_DIR is not set"
    raise DataNotFoundError(
        f"The data set {name!r} does not come with erpt-widgets, and {where}. {cause} Get the "
        f"series that ew.datasets.describe({name!r}) lists from their publishers, save them with a "
        f"'date' column as {_entry(name)['file']} inside a folder, and set ERPT_DATA_DIR to it."
    )


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8"))


def _entry(name: str) -> Mapping[str, Any]:
    catalogue = _catalogue()
    return catalogue[options.choice("name", name, catalogue)]


def _locate(name: str) -> tuple[str, Path | None]:
    entry = _entry(name)
    for place, folder in ("bundled", _BUNDLED), ("ERPT_DATA_DIR", os.environ.get("ERPT_DATA_DIR")):
        if folder and (path := Path(folder, entry["file"]).expanduser()).is_file():
            return place, path
    return "cache" if recipes.is_cached(name) else "not found", None


def _read(path: Path, columns: list[str]) -> pd.DataFrame:
    try:
        frame = pd.read_csv(path).set_index("date")
        frame.index = pd.to_datetime(frame.index, format="ISO8601")
    except (OSError, KeyError, ValueError) as error:
        raise DataError(
            f"{path} must be a UTF-8 CSV file with a 'date' column of dates like 2005-01-31: "
            f"{error}"
        ) from error
    if absent := [name for name in columns if name not in frame]:
        raise DataError(f"{path} has no column {quoted(absent)}. Add it, blank if need be.")
    return Sample.of(frame[columns], option=str(path)).to_frame()
