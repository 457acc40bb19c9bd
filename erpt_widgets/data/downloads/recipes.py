"""Data sets assembled from their publishers' series, as recipes.toml lays down."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, cast

import pandas as pd

from erpt_widgets.data.transforms.joining import join
from erpt_widgets.errors import quoted, warn

from .cache import fetch, path_of
from .client import RefusedError, is_offline
from .publishers import Publisher


def recipe(name: str) -> dict[str, Any]:
    """Empty if the data set cannot be downloaded."""
    return _recipes().get(name, {})


@cache
def _recipes() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("recipes.toml").read_text(encoding="utf-8"))


def is_cached(name: str) -> bool:
    needed = [each for each in recipe(name).get("columns", {}).values() if not each.get("optional")]
    return bool(needed) and all(
        path_of(*key.split(" ")).is_file() for each in needed for key in _keys(each)
    )


def assemble(name: str, columns: list[str], refresh: bool) -> pd.DataFrame:
    """Columns that no publisher gives are blank. `attrs['source']` names every series used."""
    plan, found, fetched = recipe(name), {}, dict[str, pd.DataFrame]()
    for column, step in plan["columns"].items():
        try:
            for key in _keys(step):
                if step.get("optional") and is_offline() and not path_of(*key.split(" ")).is_file():
                    raise RefusedError
                if key not in fetched:
                    publisher, code = key.split(" ")
                    fetched[key] = fetch(cast(Publisher, publisher), code, refresh=refresh)
        except RefusedError:
            if not step.get("optional"):
                raise
            continue
        series = fetched[step["from"]].iloc[:, step.get("column", 0)]
        found[column] = series / fetched[step["over"]].iloc[:, 0] if "over" in step else series
        if step.get("monthly_mean"):
            means = join(series, frequency="monthly").iloc[:, 0]
            found[column] = means.reindex(
                pd.date_range(means.index[0], series.index[-1]), method="ffill"
            )
    last = min(plan["last"], max(str(each.index[-1].date()) for each in found.values()))
    dates = pd.date_range(plan["first"], last, freq=plan["frequency"], name="date")
    frame = pd.DataFrame(
        {column: series.reindex(dates) for column, series in found.items()}
    ).reindex(columns=columns)
    zeros = [column for column, step in plan["columns"].items() if step.get("zero_if_absent")]
    frame[zeros] = frame[zeros].fillna(0)
    if holidays := plan.get("federal_holidays"):
        from pandas.tseries.holiday import USFederalHolidayCalendar

        frame[holidays] = dates.isin(
            USFederalHolidayCalendar().holidays(dates[0], dates[-1])
        ).astype(float)
    if lost := [column for column in plan["columns"] if column not in found]:
        warn(f"The publishers did not give {quoted(lost)} of {name!r}, which are left blank.")
    used = " ".join(each.attrs["source"] for each in fetched.values())
    frame.attrs["source"] = " ".join(f"Downloaded. {plan.get('notes', '')} {used}".split())
    return frame


def _keys(step: dict[str, Any]) -> list[str]:
    return [step[role] for role in ("from", "over") if role in step]
