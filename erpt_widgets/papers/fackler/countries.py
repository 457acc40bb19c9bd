"""Each country's ten variables."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data import datasets
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.data.transforms.filters import hp_gap
from erpt_widgets.errors import DataError, DataNotFoundError, quoted

Country = Literal["brazil", "canada", "japan", "uk", "germany", "france"]

LABELS = {
    "foreign_output": "foreign output",
    "foreign_prices": "foreign inflation",
    "oil": "oil price",
    "output": "output",
    "prices": "inflation",
    "exchange_rate": "exchange rate",
    "reserves": "reserves",
    "money": "money",
    "rate": "interest rate",
    "foreign_rate": "foreign interest rate",
}
# The first and last month of estimation. The paper's data run three years further.
SAMPLES: dict[Country, tuple[str, str]] = {
    "brazil": ("2004-01", "2019-12"),
    "canada": ("1975-01", "1998-12"),
    "japan": ("1975-01", "1998-12"),
    "uk": ("1975-01", "1998-12"),
    "germany": ("1975-01", "1995-12"),
    "france": ("1975-01", "1995-12"),
}
_GAPS, _RATES = ["foreign_output", "output", "exchange_rate"], ["rate", "foreign_rate"]
_BRAZIL = [
    *("us_industrial_production", "us_consumer_prices", "oil_price", "industrial_production"),
    *("consumer_prices", "brl_per_usd", "reserves", "m1", "selic_rate", "fed_funds_rate"),
]


def levels(country: Country = "brazil") -> pd.DataFrame:
    """Give the ten series of Fackler, Filer and Kim (2003) for a country, before any transform.

    Parameters
    ----------
    country
        'brazil' is bundled, and is our addition. 'canada', 'japan', 'uk', 'germany' and 'france'
        need the `five_countries` data set. The foreign country is the US, except that France's is
        Germany, as the authors have it.

    Returns
    -------
    DataFrame
        Monthly columns named for their roles: foreign_output, foreign_prices, oil, output, prices,
        exchange_rate, reserves, money, rate and foreign_rate.

    Examples
    --------
    >>> levels = ew.papers.fackler.levels("brazil")
    >>> levels.loc["2015-12-01", ["exchange_rate", "rate"]].round(2).tolist()
    [3.87, 14.15]

    References
    ----------
    Fackler, J., Filer, L. and Kim, Y. (2003). Exchange rate targeting and economic stabilization:
    an empirical exploration. Working paper.
    """
    if options.choice("country", country, SAMPLES) == "brazil":
        source = datasets.load("brazil")
        frame = source.loc[: SAMPLES[country][1], _BRAZIL]
    else:
        source, abroad = datasets.load("five_countries"), "germany" if country == "france" else "us"
        rate = 1 / source["uk_usd_per_gbp"] if country == "uk" else source[f"{country}_per_usd"]
        source["quote"] = rate / (source["germany_per_usd"] if country == "france" else 1)
        own = [f"{country}_{name}" for name in ("ip", "cpi", "reserves_usd_mn", "money", "rate")]
        if country == "canada":  # M1 has a break, and the money market rate starts late
            own[3:] = "canada_m2plus", "canada_tbill_3m"
        names = [
            f"{abroad}_ip",
            f"{abroad}_cpi",
            "oil_wti_usd",
            *own[:2],
            "quote",
            *own[2:],
            f"{abroad}_rate",
        ]
        frame = source.loc["1974" : str(int(SAMPLES[country][1][:4]) + 3), names]
    frame = frame.set_axis(list(LABELS), axis=1)
    frame.attrs = {"source": source.attrs["source"]}
    return frame


def variables(
    country: Country | pd.DataFrame = "brazil", *, smoothing: float = 1600
) -> pd.DataFrame:
    """Give the variables of the VAR of Fackler, Filer and Kim (2003).

    Outputs and the exchange rate are Hodrick-Prescott gaps of logs. The others are changes over
    twelve months: of logs, or of interest rates as fractions.

    Parameters
    ----------
    country
        A country, for its estimation sample, or your own table with the columns of `levels`.
    smoothing
        The filter's λ. The authors do not state it, and 1600 gives their Table 1.

    Returns
    -------
    DataFrame
        The columns of `levels`, in fractions: 0.01 is about 1%.

    Examples
    --------
    The standard deviation of the real about its trend is 6%.

    >>> variables = ew.papers.fackler.variables("brazil")
    >>> print(variables["exchange_rate"].std().round(2))
    0.06

    References
    ----------
    Fackler, J., Filer, L. and Kim, Y. (2003). Exchange rate targeting and economic stabilization:
    an empirical exploration. Working paper.
    """
    if not isinstance(country, str):
        return transformed(country, smoothing).dropna()
    country = options.choice("country", country, SAMPLES)
    frame = levels(country)
    if late := [name for name in frame if frame[name].iloc[:1].isna().all()]:
        raise DataNotFoundError(
            f"For {country}, {quoted(late)} must start in {frame.index[0]:%Y-%m}, and the "
            "five_countries data set has less. Complete levels(country) from your own source, and "
            "pass that table."
        )
    return transformed(frame, smoothing).loc[slice(*SAMPLES[country])]


def available() -> list[Country]:
    """List the countries for which this computer has all the series of Fackler and others (2003).

    Returns
    -------
    list of str
        Names for `levels`, `variables` and `target_zone`. Brazil is bundled, and so always there.

    Examples
    --------
    >>> "brazil" in ew.papers.fackler.available()
    True
    """
    at_hand = datasets.available().loc["five_countries", "found"] != "not found"
    return [x for x in SAMPLES if x == "brazil" or (at_hand and levels(x).notna().all(axis=None))]


def transformed(table: Any, smoothing: float = 1600) -> pd.DataFrame:
    table = as_frame(table)
    if absent := [name for name in LABELS if name not in table]:
        raise DataError(f"The table lacks {quoted(absent)}. Name its columns as levels() does.")
    sample = Sample.of(table[list(LABELS)]).complete()
    if sample.calendar.frequency != "M":
        raise DataError("The paper's variables need monthly dates.")
    logged = sample.select(tuple(name for name in LABELS if name not in _RATES))
    logged.refuse(logged.values <= 0, "is zero or less at", "It must have a logarithm.")
    plain = np.log(logged.to_frame()).join(sample.to_frame()[_RATES] / 100)
    frame = plain.diff(12)
    frame[_GAPS] = hp_gap(plain[_GAPS], smoothing=smoothing)
    units = dict.fromkeys(LABELS, "log points, over a year") | dict.fromkeys(
        _GAPS, "log points from trend"
    )
    units |= dict.fromkeys(_RATES, "fraction, change over a year")
    frame.attrs = Glossary(LABELS, units, sample.glossary.notice).attrs() | {
        "source": table.attrs.get("source", "your own.")
    }
    return frame
