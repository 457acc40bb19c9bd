"""Does `Study` give right answers with no options? On simulated economies, and on real ones."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import erpt_widgets as ew

from .economies import ALTERNATIVES, ECONOMIES, Economy
from .harness import judge, seconds, within

SAMPLES = int(os.environ.get("SAMPLES", "1000"))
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


def trials(economy: Economy, year: int, years: int, seed: int) -> pd.DataFrame:
    """A row a sample. The study is given the table and nothing else."""
    rng, rows = np.random.default_rng([seed, year, years]), []
    for k in range(SAMPLES):
        levels = economy.levels(years, year, rng)
        study = ew.Study(levels, seed=k)
        bands = study.pass_through(horizons=[year, 2 * year]).to_frame()
        truths = [economy.truth(12), economy.truth(24)]
        first, second = (bands["lower"] <= truths) & (bands["upper"] >= truths)
        verdicts = study.verdicts()
        asymmetry, change = verdicts.to_frame()["verdict"] == "yes"
        ends = [pd.Period(x).start_time for x in verdicts._verdicts[1].between]
        rows.append(
            {
                "first": first,
                "second": second,
                "margin": bands["upper"][0] - bands["estimate"][0],
                "plain": plain_margin(levels, year),
                "asymmetry": asymmetry,
                "change": change,
                "dated": ends[0] <= levels.index[len(levels) // 2] <= ends[1] if ends else np.nan,
            }
        )
    return pd.DataFrame(rows, dtype=float)


def accuracy(sizes: tuple[tuple[int, int], ...] = SIZES) -> None:
    warnings.simplefilter("ignore", ew.ErptWarning)
    for year, years in sizes:
        print(f"{years} years of {'months' if year == 12 else 'quarters'}, {SAMPLES:,} samples")
        for seed, (name, economy) in enumerate(ECONOMIES.items()):
            x = trials(economy, year, years, seed).mean()
            width, rates = x["margin"] / x["plain"], x[["asymmetry", "change"]]
            judge(
                f"  {name}: covers {x['first']:.1%} ({x['second']:.1%} after two years), "
                f"{width:.2f} as wide, rejects {x['asymmetry']:.1%} and {x['change']:.1%}",
                "85 to 96%, 1.2, 2 to 8%",
                0.85 <= x["first"] <= 0.96 and width <= 1.2 and rates.between(0.02, 0.08).all(),
            )
        for seed, (question, economy) in enumerate(ALTERNATIVES.items(), len(ECONOMIES)):
            x = trials(economy, year, years, seed).mean()
            other = x["change" if question == "asymmetry" else "asymmetry"]
            finding = f"  True {question}: found in {x[question]:.1%}, the other in {other:.1%}"
            finding += f", the date within its range in {x['dated']:.1%}" * (question == "change")
            judge(finding, "80% on 25 years", years < 25 or x[question] >= 0.8)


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
