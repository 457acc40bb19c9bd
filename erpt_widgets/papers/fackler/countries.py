"""Each country's ten variables."""

from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data import datasets
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.data.transforms.filters import hp_gap
from erpt_widgets.errors import DataError, DataNotFoundError, quoted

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
SAMPLES = {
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


def levels(country: str = "brazil") -> pd.DataFrame:
    """The ten series before any transform, named for their roles.

    'brazil' is bundled, and is not in the paper. 'canada', 'japan', 'uk', 'germany' and 'france'
    need the `five_countries` data set. France's foreign country is Germany, as in the paper.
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


def variables(country: str | pd.DataFrame = "brazil", *, smoothing: float = 1600) -> pd.DataFrame:
    """The VAR's variables, for a country's estimation sample or from your own table like `levels`.

    Outputs and the exchange rate are Hodrick-Prescott gaps of logs. The others are changes over
    twelve months: of logs, or of interest rates as fractions.
    """
    if not isinstance(country, str):
        return transformed(country, smoothing).dropna()
    frame = levels(country)
    if late := [name for name in frame if frame[name].iloc[:1].isna().all()]:
        raise DataNotFoundError(
            f"For {country}, {quoted(late)} must start in {frame.index[0]:%Y-%m}, and the "
            "five_countries data set has less. Complete levels(country) from your own source, and "
            "pass that table."
        )
    return transformed(frame, smoothing).loc[slice(*SAMPLES[country])]


def available() -> list[str]:
    """The countries whose data are complete on this computer."""
    at_hand = datasets.available().loc["five_countries", "found"] != "not found"
    return [x for x in SAMPLES if x == "brazil" or (at_hand and levels(x).notna().all(axis=None))]


def transformed(table: Any, smoothing: float = 1600) -> pd.DataFrame:
    if absent := [name for name in LABELS if name not in as_frame(table)]:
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
