"""The study's speed, its band's width, and its answers on real economies."""

import os
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import erpt_widgets as ew

from .economies import ECONOMIES
from .harness import judge, run, seconds, within

SIZES = ((12, 10), (12, 25), (4, 10), (4, 25))  # periods a year, and years


def plain_margin(levels: pd.DataFrame, year: int) -> float:
    """Half the 90% band of the regression that the headline must match.

    That has a year of depreciation and of foreign prices, two own lags and seasonal dummies.
    """
    changes = 100 * np.diff(np.log(levels.to_numpy()), axis=0)
    rows = np.arange(year - 1, len(changes))
    lags = [(0, j) for j in range(year)] + [(1, 1), (1, 2)]
    lags += [(2, j) for j in range(year)] * (changes.shape[1] > 2)
    seasons = rows[:, None] % year == np.arange(year)
    x = np.column_stack([*(changes[rows - j, k] for k, j in lags), seasons])
    weights = np.linalg.pinv(x)
    params = weights @ changes[rows, 1]
    hc3 = (changes[rows, 1] - x @ params) / (1 - (x * weights.T).sum(axis=1))

    def after_a_year(b: np.ndarray) -> float:
        return lfilter(b[:year], [1, -b[year], -b[year + 1]], np.ones(year))[-1]

    steps = 1e-6 * np.eye(len(params))[: year + 2]
    gradient = np.array([after_a_year(params + x) - after_a_year(params) for x in steps]) / 1e-6
    return 1.645 * np.linalg.norm(gradient @ weights[: year + 2] * hc3)


def width(samples: int = 200) -> None:
    """The band at a year, beside the plain regression's. Its coverage is in `accuracy/`."""
    warnings.simplefilter("ignore", ew.ErptWarning)
    rng = np.random.default_rng(0)
    for (year, years), (name, economy) in product(SIZES, ECONOMIES.items()):
        margins = np.zeros(2)
        for levels in (economy.levels(years, year, rng) for _ in range(samples)):
            row = ew.Study(levels).pass_through(horizons=year).to_frame().iloc[0]
            margins += row["upper"] - row["estimate"], plain_margin(levels, year)
        case, ratio = f"{name}, {years} years of {year} periods", margins[0] / margins[1]
        judge(f"{case}: {ratio:.2f} times as wide", "1.2", ratio <= 1.2)


def world() -> None:
    """Print the answer for each economy of the panel, from its rate and its CPI alone."""
    warnings.simplefilter("ignore", ew.ErptWarning)
    panel = pd.read_csv(Path(os.environ["ERPT_DATA_DIR"], "world", "panel_monthly.csv"))
    for rate in "neer", "lcu_per_usd":
        for country, rows in panel.groupby("country"):
            study = ew.Study(rows.set_index("date")[[rate, "cpi"]])
            summary = study.summary()
            print(f"{country}, {rate}. {summary.reading}", *summary.warnings, sep="\n    ")


def speed() -> None:
    levels = ew.datasets.load("us_pricing_chain")[-300:]

    def whole(**roles: object) -> None:
        study = ew.Study(levels, **roles)
        study.checks.to_frame(), study.pass_through().to_frame(), study.verdicts().to_frame()

    warnings.simplefilter("ignore", ew.ErptWarning)
    roles = {"exchange_rate": "dollar_index", "foreign": "oil_price"}
    one, two, seven = seconds(
        lambda: whole(**roles, prices="consumer_prices"),
        lambda: whole(**roles, prices=["import_prices", "consumer_prices"]),
        whole,
    )
    within("A study of 300 months with its checks and verdicts, one price", one, 0.1)
    within("Two prices", two, 0.1)
    within("Three prices, with output and an interest rate", seven, 0.1)


if __name__ == "__main__":
    run({"width": width, "world": world})
