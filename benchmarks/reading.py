"""The file reader, beside pandas, which is told the layout that the reader must find."""

import io
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import erpt_widgets as ew

from .harness import judge, seconds


def _table(rows: int, frequency: str) -> pd.DataFrame:
    values = np.random.default_rng(0).normal(100, 9, (rows, 500_000 // rows)).round(2)
    dates = pd.date_range("1880", periods=rows, freq=frequency, name="date")
    return pd.DataFrame(values, dates).add_prefix("x")


def _by_pandas(content: bytes, how: dict[str, Any]) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(content), index_col=0, parse_dates=True, **how)
    return table.pivot(columns="series", values="value") if "series" in table else table


def main() -> None:
    """Each file holds 500,000 numbers."""
    days, months = _table(50_000, "D"), _table(500, "MS")
    long = months.stack().rename_axis(["date", "series"]).to_frame("value")
    german: dict[str, Any] = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y"}
    for name, table, how in (
        ("50,000 days of 10 series", days, {}),
        ("The same, with decimal commas and the day first", days, german),
        ("500 months of 1,000 series", months, {}),
        ("The same, with a row for each number", long, {}),
    ):
        content = table.to_csv(**how).encode()
        ours, theirs = partial(ew.read_table, content), partial(_by_pandas, content, how)
        found = ours()
        np.testing.assert_allclose(found, theirs()[found.columns], rtol=1e-14)
        time, peer = seconds(ours, theirs, repeats=5)
        judge(f"{name}: {time:.2f} s, {time / peer:.1f} times pandas' time", "1 s", time < 1)
