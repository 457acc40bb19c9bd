"""The paper's policy block and its experiment."""

import pandas as pd

from erpt_widgets.models.target_zone.model import TargetZone
from erpt_widgets.models.var.model import VAR

from .countries import levels, variables


def pattern(
    *,
    exchange_rate: str = "exchange_rate",
    reserves: str = "reserves",
    money: str = "money",
    rate: str = "rate",
    foreign_rate: str = "foreign_rate",
) -> dict[str, dict[str, str]]:
    """Equations 2.1 to 2.5, for `fit.short_run`. The keywords name your columns."""
    return {
        exchange_rate: {reserves: "g12", money: "g13", rate: "g14", foreign_rate: "-g14"},
        reserves: {exchange_rate: "g21"},
        money: {exchange_rate: "g31", rate: "g34", foreign_rate: "-g34"},
        rate: {exchange_rate: "g41", reserves: "g42", money: "g43", foreign_rate: "g45"},
        foreign_rate: {},
    }


def target_zone(country: str | pd.DataFrame = "brazil", *, lags: int = 6) -> TargetZone:
    """The whole specification, for a country or for your own table like `levels`."""
    shocks = VAR(variables(country), lags=lags).fit().short_run(pattern())
    table = levels(country) if isinstance(country, str) else country
    roles = {"target": "exchange_rate", "instrument": "reserves", "interest_rate": "rate"}
    return TargetZone(shocks, **roles, levels=table)
