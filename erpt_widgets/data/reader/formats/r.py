"""R's `.rds` and `.RData` files. They are parsed as data: no R code in them is run."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.reader.layout import NoTableError
from erpt_widgets.errors import DataError

from .book import Book, Sheet
from .typed import read_by_a_library, sheet_of

Attributes = Mapping[str, Any]


def objects(content: bytes) -> Book:
    """Each data frame, `ts`, `zoo` or `xts`, by its name in the file or in a list."""
    import rdata

    named, found = content.startswith(b"RD"), dict[str, pd.DataFrame]()
    with read_by_a_library("R"):
        root = rdata.parser.parse_data(content, extension=".rda" if named else ".rds").object
        for name, node in _pairs(root) if named else [("", root)]:
            zoo = partial(_zoo, zone=_zone_of_index(node))
            classes = {**rdata.conversion.DEFAULT_CLASS_MAP, **_CLASSES, "zoo": zoo}
            # A workspace also holds functions and fitted models, which need not convert.
            with suppress(*[Exception] * named):
                value = rdata.conversion.convert(node, classes, default_encoding="utf8")
                found.update(_tables(value, name))
    if not found:
        raise DataError(
            "It holds no data frame or time series. Save one with saveRDS or write.csv."
        )

    def load(name: str) -> Sheet:
        if fault := found[name].attrs.get("fault"):
            raise NoTableError(fault)
        with read_by_a_library("R"):
            return sheet_of(found[name])

    return Book(list(found), load, "The R object {}." * any(found))


def _pairs(node: Any) -> Iterator[tuple[str, Any]]:
    """The names and values in one of R's linked lists, such as an object's attributes."""
    while node is not None and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        yield symbol.value.value.decode(errors="replace"), node.value[0]
        node = node.value[1]


def _zone_of_index(node: Any) -> list[str]:
    """An `xts` keeps it where conversion does not look."""
    index = dict(_pairs(node.attributes)).get("index")
    zone = index and dict(_pairs(index.attributes)).get("tzone")
    return [zone.value[0].value.decode() if zone else ""]


def _tables(value: Any, name: str) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(value, pd.Series):
        yield name, value.to_frame(name.rpartition("$")[2] or "value")
    elif isinstance(value, pd.DataFrame):
        yield name, value
    elif isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value, 1)
        for key, item in items:
            yield from _tables(item, f"{name}${key}".lstrip("$"))
    elif getattr(value, "ndim", 0) == 2 and hasattr(value, "to_pandas"):  # a matrix with names
        yield name, value.to_pandas().rename_axis(index=None, columns=None)


def _numbers(value: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(getattr(value, "values", value), float), np.nan)


def _days(value: Any, _: Attributes) -> Any:
    return pd.to_datetime(np.floor(_numbers(value)), unit="D")


def _times(value: Any, attributes: Attributes) -> Any:
    """On the clock of their own zone, where midnight is often still yesterday in UTC."""
    times = pd.to_datetime(_numbers(value).round(), unit="s", utc=True)
    zone = str(np.ravel(attributes.get("tzone", [""]))[0])
    # With no zone, R used that of the machine that wrote the file. The nearest midnight is its.
    local = times.tz_convert(zone) if zone else times.round("D")
    return local.tz_localize(None)


def _months(value: Any, _: Attributes) -> Any:
    """Years with fractions, as 2005.25 for April or the second quarter."""
    return pd.DatetimeIndex((12 * (_numbers(value) - 1970)).round().astype("M8[M]").astype("M8[s]"))


def _ts(value: Any, attributes: Attributes) -> Any:
    start, _, frequency = attributes["tsp"]
    months = 12 / frequency
    if abs(months - round(months)) < 1e-6 and months > 0.5 and 1500 < start < 2200:
        return _series(value, attributes, _months(start + np.arange(len(value)) / frequency, {}))
    undated = _series(value, attributes, pd.RangeIndex(len(value)))
    undated.attrs["fault"] = (
        f"Its ts starts at {start:g} and has {frequency:g} values a year, so its dates are not "
        "known. Save a data frame with a column of dates."
    )
    return undated


def _data_frame(value: Any, attributes: Attributes) -> pd.DataFrame:
    """A column that is a `ts` must not be aligned by its dates."""
    import rdata

    columns = {name: x.to_numpy() if isinstance(x, pd.Series) else x for name, x in value.items()}
    frame = rdata.conversion.dataframe_constructor(columns, attributes)
    dated = [x.index for x in value.values() if isinstance(x, pd.Series) and not x.attrs]
    return frame.set_axis(dated[0]) if dated else frame


def _zoo(value: Any, attributes: Attributes, zone: list[str]) -> Any:
    index = attributes["index"]
    if isinstance(index, pd.DatetimeIndex):
        return _series(value, attributes, index)
    if "xts" not in attributes["class"]:
        return _series(value, attributes, _months(index, {}))
    return _series(value, attributes, _times(index, {"tzone": zone}))  # xts keeps seconds


def _series(value: Any, attributes: Attributes, dates: pd.Index) -> pd.Series | pd.DataFrame:
    values, names = _numbers(value), attributes.get("dimnames") or [None, None]
    columns = list(names.values() if isinstance(names, dict) else names)[-1]
    if values.ndim == 1 or (columns is None and values.shape[1] == 1):
        return pd.Series(values.ravel(), dates.rename("date"))
    columns = [f"series {k + 1}" for k in range(values.shape[1])] if columns is None else columns
    return pd.DataFrame(values, dates.rename("date"), columns)


_CLASSES: dict[str | bytes, Callable[[Any, Attributes], Any]] = {
    "Date": _days,
    "POSIXct": _times,
    "yearmon": _months,
    "yearqtr": _months,
    "ts": _ts,
    "data.frame": _data_frame,
}
