"""The study's speed, its band's width, and its answers on real economies."""

import os
import subprocess
import sys
import tempfile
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


def fans() -> None:
    """How often the forecast's band held what came, in each economy of the panel, every 11 months.

    The forecast's settings were chosen on every other economy, so the rest are shown apart.
    """
    warnings.simplefilter("ignore", ew.ErptWarning)
    panel = pd.read_csv(Path(os.environ["ERPT_DATA_DIR"], "world", "panel_monthly.csv"))
    found = []
    for place, (_, rows) in enumerate(panel.groupby("country")):
        levels = rows.set_index("date")[["neer", "cpi"]].dropna()
        whole = ew.Study(levels, skip_crises=False).levels  # which may be quarterly
        year = 12 if len(whole) == len(levels) else 4
        outcome = 100 * whole["cpi"].pct_change(year)
        for stop in range(8 * year, len(whole) - 2 * year + 1, year - 1):
            table = ew.Study(whole[:stop]).forecast().to_frame()
            for steps in year // 4, year, 2 * year:
                row, came = table.iloc[steps - 1], outcome.iloc[stop + steps - 1]
                when = "from 2021" if whole.index[stop + steps - 1].year > 2020 else "to 2020"
                held = row["lower"] <= came <= row["upper"]
                found.append((steps * 12 // year, place % 2 == 1, when, held))
    table = pd.DataFrame(found, columns=["months", "apart", "when", "held"])
    for months, part in table.groupby("months"):
        share = 100 * part.query("apart")["held"].mean()
        eras = (f"{when} {100 * x['held'].mean():.1f}" for when, x in part.groupby("when"))
        text = f"{months} months ahead, {len(part):,} forecasts: {100 * part['held'].mean():.1f}%"
        judge(f"{text} ({', '.join(eras)}); set apart {share:.1f}%", "85 to 95", 85 <= share <= 95)


def documents() -> None:
    """From a CSV file of the US chain and its components."""
    warnings.simplefilter("ignore", ew.ErptWarning)
    with tempfile.TemporaryDirectory() as folder:
        data, out = Path(folder, "us.csv"), Path(folder, "out")
        ew.datasets.load("us_pricing_chain").join(ew.datasets.load("us_price_measures")).to_csv(
            data
        )
        command = [sys.executable, "-m", "erpt_widgets.cli", "report", data, "--brief", "-o", out]
        brief, whole, word, excel, process = seconds(
            lambda: ew.Study(data).to_html(out, brief=True),
            lambda: ew.Study(data).to_html(out),
            lambda: ew.Study(data).to_word(out),
            lambda: ew.Study(data).to_excel(out),
            lambda: subprocess.run(command, check=True, capture_output=True),
            repeats=5,
        )
    within("File to brief", brief, 3)
    within("The same, as a new process of erpt report", process, 3)
    print(f"With the annex {whole:.1f} s; Word {word:.1f} s; Excel {excel:.1f} s")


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
    run({"width": width, "world": world, "fans": fans})
