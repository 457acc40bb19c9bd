"""The restrictions of Forbes, Hjortsoe and Nenova (2018), "The shocks matter"."""

from typing import Any

__all__ = ["scheme"]


def scheme(
    *,
    exchange_rate: str,
    prices: str,
    output: str,
    interest_rate: str,
    foreign: str,
    global_shocks: int = 2,
) -> dict[str, Any]:
    """The keywords `shocks` and `long_run` of `fit.zeros_and_signs`, for your columns.

    `prices` is consumer prices, `foreign` foreign prices, and `output` must be a growth rate. A
    rise in the exchange rate is a depreciation, so its signs are the opposite of the paper's. With
    five variables, take one of the `global_shocks`, and make `foreign` an exogenous block.
    """
    e, p, y, i = exchange_rate, prices, output, interest_rate
    home: dict[str, dict[str, Any]] = {
        "supply": {y: "+", p: "-"},
        "demand": {y: "+", p: "+", i: "+", e: "-"},
        "monetary policy": {y: "-", p: "-", i: "+", e: "-"},
        "exchange rate": {p: "+", i: "+", e: "+"},
    }
    abroad = ["persistent global", "transitory global"] if global_shocks > 1 else ["global"]
    long_run = {name: [foreign, y][: 1 + (name != "supply")] for name in home}
    return {
        "shocks": {name: cells | {foreign: 0} for name, cells in home.items()}
        | {name: {foreign: "+"} for name in abroad},
        "long_run": long_run | {name: [y] for name in abroad[1:]},
    }
