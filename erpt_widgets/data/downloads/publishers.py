"""Series from their publishers: each one's request, and how its reply is read."""

import csv
import io
import json
import re
from collections.abc import Callable
from itertools import product
from typing import Literal, get_args
from urllib.parse import quote

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.reader.table import read_table
from erpt_widgets.errors import DownloadError, ErptError, OptionError

from . import cache, client

Publisher = Literal["fred", "ecb", "eurostat", "boj", "mof"]

NAMES: dict[Publisher, str] = {
    "fred": "FRED",
    "ecb": "the ECB",
    "eurostat": "Eurostat",
    "boj": "the Bank of Japan",
    "mof": "Japan's Ministry of Finance",
}
_IDS: dict[Publisher, tuple[str, str]] = {
    "fred": (r"\w+", "DEXJPUS"),
    "ecb": (r"\w+[./][\w.+]+", "EXR.M.RON.EUR.SP00.A"),
    "eurostat": (r"\w+(/[\w.+-]*\w[\w.+-]*|\?[\w=&.-]+)", "irt_st_m?geo=RO&int_rt=IRT_M3"),
    "boj": (r"\w+/[\w@]+", "FM01/STRDCLUCON"),
    "mof": ("intervention", "intervention"),
}
_EUROSTAT = "https://ec.europa.eu/eurostat/api/dissemination"


def fetch(publisher: Publisher, id: str, *, refresh: bool = False) -> pd.DataFrame:
    """Get a publisher's series from the cache, or else download it and keep it there.

    Parameters
    ----------
    publisher, id
        'fred' and 'DEXJPUS'; 'ecb' and 'EXR.M.RON.EUR.SP00.A'; 'eurostat' and either
        'irt_st_m?geo=RO&int_rt=IRT_M3' or 'irt_st_m/M.IRT_M3.RO'; 'boj' and 'FM01/STRDCLUCON'; or
        'mof' and 'intervention'.
    refresh
        Download the series again, even if it is in the cache or its host was silent before.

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
    _request(publisher, id)  # which checks both
    if options.flag("refresh", refresh):
        client.forget_failures()
    elif (frame := kept(publisher, id)) is not None:
        return frame
    return download(publisher, id)


def kept(publisher: Publisher, key: str) -> pd.DataFrame | None:
    return cache.kept(cache.path_of(publisher, key), _name(publisher, key))


def download(publisher: Publisher, key: str) -> pd.DataFrame:
    (url, read), what = _request(publisher, key), _name(publisher, key)
    content = client.get([url], what)
    try:
        frame = read(content)
    except (ErptError, ValueError, LookupError, TypeError, AttributeError):
        frame = pd.DataFrame()
    if not frame.notna().any(axis=None):
        raise DownloadError(f"The reply for {what} is {_instead(content)}")
    return cache.keep(cache.path_of(publisher, key), frame, what, url)


def _name(publisher: Publisher, key: str) -> str:
    return f"{key!r} from {NAMES[publisher]}"


def _instead(content: bytes) -> str:
    if re.search(rb'"value"\s*:\s*(\{\s*}|\[\s*])', content):
        return "an empty table, which is Eurostat's answer to an unknown code. Check the codes."
    kinds = {b"": "empty", b"<": "a web page"}
    kind = kinds.get(content.lstrip()[:1], "not a table of numbers")
    return f"{kind}. Check the id, or try again later."


def _request(publisher: Publisher, key: str) -> tuple[str, Callable[[bytes], pd.DataFrame]]:
    shape, example = _IDS[options.choice("publisher", publisher, get_args(Publisher))]
    if not isinstance(key, str) or not re.fullmatch(shape, key, re.ASCII):
        raise OptionError(
            f"{key!r} is not an id of {NAMES[publisher]}. They look like {example!r}."
        )
    match publisher:
        case "fred":
            return f"https://fred.stlouisfed.org/graph/fredgraph.csv?id={key}", _table
        case "ecb":
            path = "/".join(re.split("[./]", key, maxsplit=1))
            return f"https://data-api.ecb.europa.eu/service/data/{path}?format=csvdata", _table
        case "eurostat" if "?" in key:
            return f"{_EUROSTAT}/statistics/1.0/data/{key}", json_stat
        case "eurostat":
            return f"{_EUROSTAT}/sdmx/2.1/data/{key}?format=SDMX-CSV", _table
        case "boj":
            query = "db={}&code={}&format=json".format(*map(quote, key.split("/")))
            return f"https://www.stat-search.boj.or.jp/api/v1/getDataCode?{query}", _bank_of_japan
    page = "english/policy/international_policy/reference/feio"
    return f"https://www.mof.go.jp/{page}/foreign_exchange_intervention_operations.csv", _ministry


def _table(content: bytes) -> pd.DataFrame:
    return read_table(content, separator=",", decimal=".")


def _from_rows(rows: list[list[object]]) -> pd.DataFrame:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return _table(text.getvalue().encode())


def json_stat(content: bytes) -> pd.DataFrame:
    cube = json.loads(content)
    indexes = [cube["dimension"][name]["category"]["index"] for name in cube["id"]]
    axes = [
        sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        for index in indexes
    ]
    values = (
        cube["value"]
        if isinstance(cube["value"], dict)
        else {str(k): x for k, x in enumerate(cube["value"])}
    )
    time = cube["id"].index("time")
    rows: list[list[object]] = [["time", "series", "value"]]
    for place, codes in enumerate(product(*axes)):
        name = ".".join(code for k, code in enumerate(codes) if k != time)
        rows.append([codes[time], name, values.get(str(place))])
    return _from_rows(rows)


def _bank_of_japan(content: bytes) -> pd.DataFrame:
    (series,) = json.loads(content)["RESULTSET"]
    pairs = zip(series["VALUES"]["SURVEY_DATES"], series["VALUES"]["VALUES"], strict=True)
    return _from_rows([["date", series.get("SERIES_CODE", "value")], *map(list, pairs)])


def _ministry(content: bytes) -> pd.DataFrame:
    """Yen sold, in 100 millions, on the days with an operation."""
    year, month, operations = "", "", []
    for row in csv.reader(io.StringIO(content.decode("cp932"))):
        if len(row) < 9 or "期計" in "".join(row):
            continue
        year, month, day, amount = (
            row[3].strip() or year,
            row[4].strip() or month,
            *map(str.strip, row[5:7]),
        )
        if day.isdecimal():
            yen = re.search(r"yen\s*\((bought|sold)\)", row[8], re.I)
            sold = float(amount.replace(",", "")) * (
                0 if not yen else 1 if yen[1].lower() == "sold" else -1
            )
            date = pd.to_datetime(f"{year} {month[:3]} {day}", format="%Y %b %d")
            operations.append((date, sold * ("dollar" in row[8].lower()), sold))
    return pd.DataFrame(operations, columns=["date", "for_dollars", "total"]).groupby("date").sum()
