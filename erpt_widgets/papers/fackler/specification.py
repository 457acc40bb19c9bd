"""The policy block and the experiment of Fackler, Filer and Kim (2003)."""

import pandas as pd

from erpt_widgets.data.transforms.events import Events, event_dummies
from erpt_widgets.errors import Message, WeakIdentificationWarning, warn
from erpt_widgets.models.target_zone.model import TargetZone
from erpt_widgets.models.var.identification.short_run.model import ShortRunVAR
from erpt_widgets.models.var.model import VAR

from .countries import Country, estimation_sample, series, variables


def pattern(
    *,
    exchange_rate: str = "exchange_rate",
    reserves: str = "reserves",
    money: str = "money",
    rate: str = "rate",
    foreign_rate: str = "foreign_rate",
) -> dict[str, dict[str, str]]:
    """Give the policy block of Fackler, Filer and Kim (2003), their equations 2.1 to 2.5.

    Parameters
    ----------
    exchange_rate, reserves, money, rate, foreign_rate
        Your columns for the exchange rate, foreign reserves, the money stock, and the home and
        foreign interest rates.

    Returns
    -------
    dict
        The `equations` of `fit.short_run`: for each variable, those that move it within the
        period, with the names of their coefficients.

    Examples
    --------
    The exchange rate responds to the interest differential, so both rates share a coefficient.

    >>> ew.papers.fackler.pattern()["exchange_rate"]
    {'reserves': 'g12', 'money': 'g13', 'rate': 'g14', 'foreign_rate': '-g14'}

    References
    ----------
    Fackler, J., Filer, L. and Kim, Y. (2003). Exchange rate targeting and economic stabilization:
    an empirical exploration. Working paper.
    """
    return {
        exchange_rate: {reserves: "g12", money: "g13", rate: "g14", foreign_rate: "-g14"},
        reserves: {exchange_rate: "g21"},
        money: {exchange_rate: "g31", rate: "g34", foreign_rate: "-g34"},
        rate: {exchange_rate: "g41", reserves: "g42", money: "g43", foreign_rate: "g45"},
        foreign_rate: {},
    }


def target_zone(
    country: Country | pd.DataFrame = "brazil", *, lags: int = 6, events: Events = ()
) -> TargetZone:
    """Set up the experiment of Fackler, Filer and Kim (2003): a band that reserves defend.

    It fits a VAR to `variables(country)`, and identifies its policy block by `pattern()`. It
    warns if buying reserves is estimated to strengthen the currency, as it is for France.

    Parameters
    ----------
    country
        A country, or your own table with the columns of `levels`.
    lags
        The VAR's lags, in months. The authors do not state theirs.
    events
        Periods and spans that each get a dummy, as for `transforms.event_dummies`.

    Returns
    -------
    TargetZone
        Ready for `simulate` and `compare_widths`.

    Examples
    --------
    A band of ±10% for the real takes fewer than three interventions in three years, on average.

    >>> zone = ew.papers.fackler.target_zone("brazil")
    >>> statistics = zone.simulate(half_width=0.1, horizon=36, trials=200).statistics()
    >>> print(statistics["mean_interventions"].round(1))
    2.6

    References
    ----------
    Fackler, J., Filer, L. and Kim, Y. (2003). Exchange rate targeting and economic stabilization:
    an empirical exploration. Working paper.
    """
    if not isinstance(country, str):
        return defended(identified(variables(country), lags, events), country)
    given = series(country)
    return defended(identified(estimation_sample(given), lags, events), given.table)


def identified(data: pd.DataFrame, lags: int, events: Events = ()) -> ShortRunVAR:
    return VAR(data, lags=lags, exog=event_dummies(data, events)).fit().short_run(pattern())


def defended(shocks: ShortRunVAR, levels: pd.DataFrame) -> TargetZone:
    roles = {"target": "exchange_rate", "instrument": "reserves", "interest_rate": "rate"}
    zone = TargetZone(shocks, **roles, levels=levels)
    impact = shocks.irf(horizon=1, shocks="reserves", responses="exchange_rate", draws=0)
    if impact.to_frame()["estimate"].iloc[0] < 0:
        warn(
            "Buying reserves is estimated to strengthen the currency, which is the wrong sign: the "
            "simulated bank buys when a real one would sell. Do not rely on the size of its "
            "shocks or on the path of reserves"
            + Message(", and try other lags.", ".", ("try other {lags}",)),
            WeakIdentificationWarning,
        )
    return zone
