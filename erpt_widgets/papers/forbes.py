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
    """Give the restrictions of Forbes, Hjortsoe and Nenova (2018), for your columns.

    The domestic shocks are to supply, demand, monetary policy and the exchange rate. None moves
    foreign prices on impact or in the long run, and of the four only supply moves output in the
    long run. We also sign the global shocks. The signs agree with a later replication's code, and
    we have not seen the paper's own table.

    The signs bind on impact, as in `ShockExplorer`. To hold the levels to them for longer, give
    `zeros_and_signs` its `horizon` and `accumulate` too. Fit the VAR with `foreign` as its
    `exogenous_block`: without that, a few draws carry most of the weight.

    Parameters
    ----------
    exchange_rate
        A rise is a depreciation, so its signs are the opposite of the authors'.
    prices, foreign
        Consumer prices, and foreign prices.
    output
        It must be a growth rate.
    interest_rate
        The policy rate.
    global_shocks
        2 gives a persistent and a transitory one. With five variables, take 1.

    Returns
    -------
    dict
        The keywords `shocks` and `long_run` of `fit.zeros_and_signs`.

    Examples
    --------
    >>> roles = {"exchange_rate": "e", "prices": "cpi", "output": "gdp", "interest_rate": "i"}
    >>> ew.papers.forbes.scheme(**roles, foreign="oil")["shocks"]["monetary policy"]
    {'gdp': '-', 'cpi': '-', 'i': '+', 'e': '-', 'oil': 0}

    References
    ----------
    Forbes, K., Hjortsoe, I. and Nenova, T. (2018). The shocks matter: improving our estimates of
    exchange rate pass-through. Journal of International Economics 114.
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
