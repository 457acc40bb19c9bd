"""Each publisher's request, and how its reply is read."""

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
from erpt_widgets.errors import OptionError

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


def request(publisher: Publisher, key: str) -> tuple[str, Callable[[bytes], pd.DataFrame]]:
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
            return f"{_EUROSTAT}/statistics/1.0/data/{key}", _json_stat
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


def _json_stat(content: bytes) -> pd.DataFrame:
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
