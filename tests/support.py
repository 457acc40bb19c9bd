"""Peers' answers, and a small economy whose truth is known without the package."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
PEERS = ROOT / "tests" / "peers"
NAMES = ["e", "ppi", "cpi"]
LAG = np.array([[0.3, 0.0, 0.1], [0.2, 0.4, 0.0], [0.05, 0.2, 0.5]])
IMPACT = np.array([[2.0, 0.0, 0.0], [0.4, 0.8, 0.0], [0.1, 0.2, 0.4]])
HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", "$\\oops{$ \"a\" 'b' 50% &_#"]
US_ROLES = {
    "foreign": "oil_price",
    "output": "industrial_production",
    "exchange_rate": "dollar_index",
    "up_is": "appreciation",
    "prices": ["import_prices", "producer_prices", "consumer_prices"],
    "interest_rate": "fed_funds_rate",
}
TEACHING_EXPLORERS = re.findall(
    r"from \.teaching\S+ import (\w+)",
    (ROOT / "erpt_widgets/widgets/explorers/__init__.pyi").read_text("utf-8"),
)


def absent(reason):
    """Skip for want of something outside, or fail if ERPT_REQUIRE_ALL=1 asks for everything."""
    (pytest.fail if os.environ.get("ERPT_REQUIRE_ALL") == "1" else pytest.skip)(reason)


def folder(variable):
    path = os.environ.get(variable)
    if not path or not Path(path).is_dir():
        absent(f"{variable} does not name a folder")
    return Path(path)


def reference(name):
    """A peer's stored answer, and the data that it was given.

    'peers/var/estimates' is tests/peers/answers/var/estimates.json, on simulated data. A name that
    does not start with 'peers/' is a file in ERPT_REFERENCE_DIR.
    """
    if name.startswith("peers/"):
        root, name = PEERS, name.replace("peers/", "answers/", 1)
    else:
        root = folder("ERPT_REFERENCE_DIR")
    case = json.loads((root / f"{name}.json").read_text())
    root = root / "methods" if name.startswith("methods/") else root  # which has its own data
    return case, pd.read_csv(root / case["data"]) if case.get("data") else None


def simulate(rows, seed, lag=LAG, impact=IMPACT):
    shocks = np.random.default_rng(seed).standard_normal((rows + 100, len(lag)))
    y = shocks @ impact.T + 0.1
    for t in range(1, len(y)):
        y[t] += lag @ y[t - 1]
    dates = pd.date_range("2000-01", periods=rows, freq="MS", unit="us")
    return pd.DataFrame(y[100:], index=dates, columns=NAMES[: len(lag)])


def levels(rows=160, seed=1, names=NAMES):
    return (100 * np.exp(simulate(rows, seed).cumsum() / 100)).set_axis(names, axis=1)


def true_responses(horizon, lag=LAG, impact=IMPACT):
    """[horizon, response, shock]."""
    return np.array([np.linalg.matrix_power(lag, h) @ impact for h in range(horizon + 1)])


def true_pass_through(horizon, lag=LAG, impact=IMPACT):
    total = true_responses(horizon - 1, lag, impact).sum(axis=0)[:, 0]
    return total[1:] / total[0]


def cube(result, column="estimate"):
    """A result's column as [horizon, response, shock], read from its labels' first appearance."""
    table = result.to_frame()
    shape = [table[key].nunique() for key in ("shock", "response", "horizon")]
    return table[column].to_numpy().reshape(shape).T
