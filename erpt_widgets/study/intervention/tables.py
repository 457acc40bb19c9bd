"""A user's files, as the variables of the models of intervention and of a currency band."""

from dataclasses import replace

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.trading_days import LONGEST_HOLIDAY
from erpt_widgets.data.transforms.filters import hp_gap
from erpt_widgets.errors import DataError, OptionError, quoted
from erpt_widgets.study.columns.operations import SIGNS, amounts_among, is_reserves
from erpt_widgets.study.settings import Operations, Settings
from erpt_widgets.study.sources import Source, columns_of, in_sample, joined, tables_of

from .amounts import Amounts, net_purchases


def daily_levels(sources: list[Source], settings: Settings) -> tuple[pd.DataFrame, Operations]:
    """Net purchases of foreign currency, the exchange rate and any interest rate; and the side.

    A file of months does not cost daily amounts and rates their days.
    """
    needed, columns = (
        settings.columns("intervention", "exchange_rate"),
        columns_of(sources, settings),
    )
    if not all(name in columns and not columns[name].calendar.per_year for name in needed):
        needed = []
    elif (policy := columns.get(settings.interest_rate or "")) and policy.calendar.per_year:
        settings = replace(settings, interest_rate=None)
    only = [*needed, *settings.columns("interest_rate")] if needed else []
    frame, amounts = _with_net_purchases(joined(sources, settings, only=only), sources, settings)
    return _named(frame, amounts, 1, "net purchases"), amounts.operations


def changes(sources: list[Source], settings: Settings) -> pd.DataFrame:
    """Purchases or sales, the percent depreciation, and the change in the interest rate."""
    frame, amounts = _with_net_purchases(joined(sources, settings), sources, settings)
    sign = 1 if amounts.operations == "purchases" else -1
    frame = _named(frame, amounts, sign, amounts.operations)
    glossary, (acts, rate, *policy) = Glossary.of(frame), frame.columns
    frame[acts], frame[rate] = frame[acts].clip(0) + 0.0, 100 * _log_rate(frame, settings).diff()
    if not Calendar.of(frame.index).per_year:
        frame[policy] = frame[policy].ffill(limit=LONGEST_HOLIDAY, limit_area="inside")
    frame[policy] = frame[policy].diff()
    frame.attrs |= glossary.with_unit([rate], "percent change").with_unit(policy, "change").attrs()
    return frame


def band_levels(sources: list[Source], settings: Settings) -> pd.DataFrame:
    """Reserves, the exchange rate, and the interest rate if there is one.

    Where the role has gone to amounts of intervention, reserves are found by their heading.
    """
    columns, names = columns_of(sources, settings), settings.columns("intervention")
    if amounts_among({name: columns[name] for name in names if name in columns}):
        names = [k for k, x in columns.items() if x.says("reserv") and is_reserves(x)] or names
    settings = settings.changed(intervention=names[:1])
    settings = settings.changed(rules=dict.fromkeys(names[:1], "mean") | dict(settings.rules))
    return _in_roles(joined(sources, settings, as_levels=True), settings)


def band_variables(levels: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """From `band_levels`: the growth of reserves, the rate's gap from trend, and the rest."""
    frame, (reserves, rate, *_) = levels.copy(), levels.columns
    if (frame[reserves] <= 0).any():
        raise OptionError(f"For a band, {reserves!r} must be the level of reserves, above zero.")
    frame[rate] = hp_gap(_log_rate(frame, settings), smoothing=1600)
    frame[reserves] = np.log(frame[reserves]).diff()
    glossary = Glossary.of(levels).with_unit([rate], "log points from trend")
    frame.attrs = glossary.with_unit([reserves], "log points, change").attrs()
    return frame


def _in_roles(every: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    every = every.iloc[in_sample(Calendar.of(every.index), settings)]
    if not (settings.intervention and settings.exchange_rate):
        raise OptionError(
            "This explorer needs an exchange rate, and a column of intervention or reserves."
        )
    acts = options.names("intervention", settings.intervention, list(every))
    others = [name for name in every if name not in acts]
    rate = options.choice("exchange_rate", settings.exchange_rate, others)
    policy = [options.choice("interest_rate", x, others) for x in settings.columns("interest_rate")]
    return every[[*acts, rate, *policy]]


def _with_net_purchases(
    every: pd.DataFrame, sources: list[Source], settings: Settings
) -> tuple[pd.DataFrame, Amounts]:
    """The columns of intervention give way to one, which comes first."""
    frame, names = _in_roles(every, settings), settings.columns("intervention")
    amounts = Amounts.of(tables_of(sources, settings), settings)
    if amounts is None:
        raise OptionError(
            f"{quoted(names)} is the level of reserves, and this explorer needs amounts bought or "
            "sold. Bring a file of intervention."
        )
    columns = columns_of(sources, settings)
    weekly = [name for name in names if columns[name].calendar.frequency == "W"]
    if weekly and Calendar.of(frame.index).is_daily:
        raise DataError(
            f"{quoted(weekly)} has one value a week, and the other series one a day. Bring the "
            "exchange rate for the same dates, or set the frequency to monthly."
        )
    net, attrs = net_purchases(frame, amounts.ways), dict(frame.attrs)
    frame = frame.drop(columns=names[1:]).assign(**{names[0]: net})
    if Calendar.of(frame.index).is_daily and settings.blanks != "missing":
        frame = _on_trading_days(frame)
    known = frame.iloc[:, :2].notna().all(axis=1)
    if not known.any():
        raise DataError(
            f"{quoted(names)} and {settings.exchange_rate!r} have no period in common within the "
            "sample. Bring the exchange rate for the dates of the operations."
        )
    if settings.blanks != "missing":  # an explorer's dates should all have data
        frame = frame.loc[known.idxmax() : known[::-1].idxmax()]
    frame.attrs = attrs | {"understood": ((amounts.reading(brief=True),), amounts.doubts)}
    return frame, amounts


def _on_trading_days(frame: pd.DataFrame) -> pd.DataFrame:
    """An operation dated when the market was shut for the weekend counts on the next day."""
    net, quoted_days = frame.iloc[:, 0], frame.iloc[:, 1].notna()
    net = net.fillna(0).where(net.ffill().notna() & net.bfill().notna())
    open_days = quoted_days.groupby(frame.index.day_of_week).transform("any")
    opens = frame.index.to_series().where(open_days).bfill()
    return frame[open_days].assign(**{str(net.name): net.groupby(opens).sum(min_count=1)})


def _named(frame: pd.DataFrame, amounts: Amounts, sign: int, words: str) -> pd.DataFrame:
    """With the first column times `sign`. It keeps its name only if it is the user's, unchanged."""
    old, glossary = frame.columns[0], Glossary.of(frame)
    named = frame.assign(**{old: sign * frame[old] + 0.0})
    if [SIGNS[way] for way in amounts.ways.values()] == [sign]:
        return named
    new = f"{words} of foreign currency"
    while new in frame.columns[1:]:
        new += "_"
    named = named.rename(columns={old: new})
    named.attrs |= glossary.with_unit([new], glossary.units.get(old, "the file's units")).attrs()
    return named


def _log_rate(frame: pd.DataFrame, settings: Settings) -> pd.Series:
    """It rises with a depreciation, and stands still over holidays."""
    rate = frame[settings.exchange_rate]
    if (rate <= 0).any():
        raise OptionError(f"The exchange rate {rate.name!r} must be a level above zero.")
    return settings.sign * np.log(rate.ffill(limit=LONGEST_HOLIDAY, limit_area="inside"))
