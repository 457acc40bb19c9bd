"""How each pinned file is read: as data, with nothing unpickled or run.

The layouts are known, so none is left to the guesses of `read_table`, which may change.
"""

import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from .pins import Pin
from .publishers import json_stat


def read(content: bytes, pin: Pin) -> pd.DataFrame:
    """The pin's columns under our names, by date."""
    table = _LAYOUTS[pin.layout](io.BytesIO(content), pin)
    series = {ours: pd.to_numeric(table[theirs]) for ours, theirs in pin.columns.items()}
    return pin.scale * pd.DataFrame(series, dtype=float).dropna(how="all").sort_index()


def _rows(table: pd.DataFrame, pin: Pin) -> pd.DataFrame:
    for column, value in pin.where.items():
        table = table[table[column] == value]
    return table


def _csv(file: io.BytesIO, pin: Pin, **dialect: Any) -> pd.DataFrame:
    column, spelling = pin.dates
    wanted = [column, *pin.where, *pin.columns.values()]
    table = _rows(pd.read_csv(file, usecols=wanted, na_values=".", **dialect), pin)
    return table.set_index(pd.to_datetime(table[column], format=spelling))


def _months_across(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    """The BIS's bulk files."""
    row = _rows(pd.read_csv(file, dtype=str), pin).iloc[0].filter(regex=r"^\d{4}-\d\d$")
    return pd.DataFrame({"value": row.to_numpy()}, pd.to_datetime(row.index, format="%Y-%m"))


def _sheet(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    """Names in the first row, and months such as 1971M1 in the first column."""
    table = pd.read_excel(file, pin.sheet, index_col=0, engine="calamine")
    table = table[list(pin.columns.values())].apply(pd.to_numeric, errors="coerce")  # '.' is blank
    months = pd.to_datetime(table.index.astype(str), format="%YM%m", errors="coerce")
    return table.set_axis(months)[months.notna()]


def _r_table(file: io.BytesIO) -> pd.DataFrame:
    import rdata

    with warnings.catch_warnings(action="ignore"):  # of R's classes, which we do not need
        return rdata.conversion.convert(rdata.parser.parse_data(file.read(), extension=".rds"))


def _rds(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    table = _rows(_r_table(file), pin)
    return table.set_index(pd.to_datetime(table["date"], unit="D"))


def _reserves(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    table = _r_table(file)
    table = table[table["code"].isin(pin.columns.values())]
    table = table.assign(date=pd.to_datetime(table[["year", "month"]].assign(day=1)))
    return table.pivot_table("fx", "date", "code")


def _json_stat(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    return json_stat(file.read()).set_axis(["value"], axis=1)


def _reference_rates(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    """Monthly means of the ECB's daily rates. The new leu of 2005 is 10,000 old ones."""
    daily = pd.read_csv(file, compression="zip", index_col="Date", parse_dates=True)
    leu = daily["RON"].fillna(daily["ROL"] / 10_000)
    return pd.DataFrame({"per_euro": leu, "per_dollar": leu / daily["USD"]}).resample("MS").mean()


def _repos(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    """Repos by collateral, and the totals of repos and of reverse repos."""
    table = pd.read_csv(file, header=[0, 1], index_col=0, parse_dates=True)
    return table["RP"].assign(**{kind: table[kind].sum(axis=1) for kind in ("RP", "RRP")})


def _operations(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    """Yen sold, in 100 millions. An operation between two other currencies counts as none."""
    table = pd.read_csv(file)
    direction = table["direction"].astype(str)
    sign = 1 * direction.str.startswith("sell_JPY") - 1 * direction.str.endswith("buy_JPY")
    sold = (10 * sign * table["amount_yen_billions"]).round(6)
    amounts = {"for_dollars": sold * (table["currency_pair"] == "USD/JPY"), "total": sold}
    disclosed = pd.DataFrame(amounts)[sign != 0]
    return disclosed.groupby(pd.to_datetime(table["date"][sign != 0], format="ISO8601")).sum()


def _mechanisms(file: io.BytesIO, pin: Pin) -> pd.DataFrame:
    """Banco de la República's operations by month. A mechanism only buys, or only sells."""
    table = pd.read_excel(file, header=7, index_col=0, engine="calamine").dropna(subset="Mecanismo")
    amounts = table[["Compras", "Ventas"]].apply(pd.to_numeric, errors="coerce").sum(axis=1)
    kinds = {x: amounts * table["Mecanismo"].str.startswith(x) for x in pin.columns.values()}
    return pd.DataFrame(kinds).set_axis(pd.to_datetime(table.index)).resample("MS").sum()


_LAYOUTS: dict[str, Callable[[io.BytesIO, Pin], pd.DataFrame]] = {
    "csv": _csv,
    "csv_with_semicolons": partial(_csv, sep=";", decimal=","),
    "months_across": _months_across,
    "sheet": _sheet,
    "rds": _rds,
    "reserves": _reserves,
    "json_stat": _json_stat,
    "reference_rates": _reference_rates,
    "repos": _repos,
    "operations": _operations,
    "mechanisms": _mechanisms,
}
