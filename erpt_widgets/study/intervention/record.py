"""What the bank did and how the currency moved, period by period."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.trading_days import LONGEST_HOLIDAY
from erpt_widgets.data.transforms.breaks import LEAST_MOVEMENT
from erpt_widgets.errors import DataError, OptionError, quoted
from erpt_widgets.study.columns.column import Column
from erpt_widgets.study.columns.reading import read_all
from erpt_widgets.study.settings import Operations, Settings
from erpt_widgets.study.sources import Source, in_sample, tables_of

from .amounts import Amounts
from .tables import daily_levels


class Pace(NamedTuple):
    """For one frequency: the windows to try, longest first, and how far back to look."""

    windows: tuple[int, ...]
    memory: int
    months: float  # in a period


_CLOSING = r"\b(end|eop|eom|close|closing)\b"
_PACES = {
    "day": Pace((10, 5), 60, 1 / 21),
    "week": Pace((4, 2), 26, 12 / 52),
    "month": Pace((3, 2), 12, 1),
    "quarter": Pace((2, 1), 8, 3),
}


@dataclass(frozen=True, eq=False)
class Record:
    """Net purchases of foreign currency, and the percent depreciation, in each trading period.

    The periods before `first` precede the sample, and serve only as history. `levels` is the table
    of `daily_levels`, with its holidays. `side` is None unless the user chose one. Without
    `closes`, the rate may be each period's mean.
    """

    levels: pd.DataFrame
    calendar: Calendar
    purchases: np.ndarray
    moves: np.ndarray
    first: int
    side: Operations | None
    closes: bool = True
    reading: str = ""
    doubts: tuple[str, ...] = ()

    @classmethod
    def of(cls, sources: list[Source], settings: Settings) -> "Record":
        tables = tables_of(sources, settings)
        if (amounts := Amounts.of(tables, settings)) is None:
            raise OptionError(
                "No column holds amounts of intervention. Bring the central bank's purchases or "
                "sales of foreign currency, and if need be name their column as intervention. The "
                "level of reserves does not serve."
            )
        levels, closes = _levels(tables, amounts, settings)
        calendar = Calendar.of(levels.index)
        if calendar.noun not in _PACES:
            raise DataError(
                f"{quoted(amounts.ways)} and the exchange rate have only one value a year in "
                "common, which cannot show whether intervention worked. Bring days or months."
            )
        rows = in_sample(calendar, settings)
        levels, start = levels.iloc[: rows.stop], levels.index[rows.start]
        if calendar.is_daily:
            levels = _without_holiday_operations(levels)
        net, rate = levels.iloc[:, 0], levels.iloc[:, 1]
        moves = 100 * settings.sign * np.log(rate.where(rate > 0))
        is_open = ~_holidays(rate) if calendar.is_daily else np.ones(len(rate), bool)
        skips = np.diff(calendar.counts[: rows.stop], prepend=calendar.counts[0]) > 1
        moves = moves[is_open].diff().mask(skips[is_open])
        return cls(
            levels,
            calendar[: rows.stop][is_open],
            net[is_open].to_numpy(float),
            moves.to_numpy(float),
            int(moves.index.searchsorted(start)),
            settings.operations,
            closes or calendar.is_daily,
            replace(amounts, rest=()).reading(brief=True).strip(),
            amounts.doubts,
        )

    @property
    def pace(self) -> Pace:
        return _PACES[self.calendar.noun]

    @property
    def period(self) -> str:
        return "trading day" if self.calendar.is_daily else self.calendar.noun

    @property
    def stillness(self) -> float:
        """The volatility, in percent a period, under which a rate is pegged."""
        return float(LEAST_MOVEMENT * np.sqrt(self.pace.months))

    @cached_property
    def pegged(self) -> np.ndarray:
        """The periods within any long spell of a peg or a crawl."""
        memory = self.pace.memory
        still = pd.Series(self.moves).rolling(memory).std() < self.stillness
        return still[::-1].rolling(memory, min_periods=1).max()[::-1].to_numpy(bool)

    @property
    def floating(self) -> np.ndarray:
        """The periods in which the rate is not pegged, and both series are known."""
        return np.isfinite(self.moves + self.purchases) & ~self.pegged

    @property
    def inside(self) -> np.ndarray:
        return np.arange(len(self.moves)) >= self.first

    @property
    def obstacle(self) -> str:
        """Why nothing at all can be measured, if so."""
        operations = self.operations
        if not operations.any():
            return f"the sample has no {self.side or 'operations'}"
        if not (operations & ~self.pegged).any():
            return "the exchange rate was pegged whenever the bank intervened"
        if not (operations & self.floating).any():
            return "the exchange rate is missing whenever the bank intervened"
        return ""

    @property
    def operations(self) -> np.ndarray:
        """The sample's periods with an operation on the side that is studied, or on either."""
        sides = {"purchases": self.purchases > 0, "sales": self.purchases < 0}
        acts = sides[self.side] if self.side else sides["purchases"] | sides["sales"]
        return acts & self.inside


def _levels(
    tables: list[pd.DataFrame], amounts: Amounts, settings: Settings
) -> tuple[pd.DataFrame, bool]:
    """At the finest frequency that the amounts and the rate share, whatever the prices' is.

    With it comes whether the rate is known to be that at each period's end.
    """
    columns = {name: x for table in tables for name, x in Column.all_of(table).items()}
    name = str(settings.exchange_rate)
    rate = read_all(columns, {name: "exchange_rate"}, settings)[name].level
    nouns = {columns[x].calendar.noun for x in amounts.ways} | {rate.calendar.noun}
    parts = [x[own] for x in tables if (own := [k for k in amounts.ways if k in x])]
    parts.append(rate.to_series().to_frame())
    parts[-1].attrs = Glossary(notice=_notice(tables)).attrs()
    policy = columns.get(settings.interest_rate or "")
    if policy and nouns != {policy.calendar.noun}:
        policy = None
    if policy:
        parts.append(policy.to_series().to_frame())
    narrowed = replace(
        settings,
        interest_rate=policy.name if policy else None,
        positive_is=amounts.ways,
        sample=(None, None),
        frequency=settings.frequency or ("monthly" if nouns == {"day", "week"} else None),
        # A period's mean would carry part of its move into the next period.
        rules={name: "last", **settings.rules},
    )
    levels = daily_levels([Source("", part) for part in parts], narrowed)[0]
    sampled = rate.calendar.is_daily and narrowed.rules[name] == "last"
    return levels, sampled or columns[name].says(_CLOSING)


def _notice(tables: list[pd.DataFrame]) -> str:
    return " ".join(dict.fromkeys(filter(None, (Glossary.of(x).notice for x in tables))))


def _holidays(rate: pd.Series) -> np.ndarray:
    """Short runs with no quote, and days of the week on which a moving rate is only repeated."""
    blank = rate.isna()
    short = blank.groupby((~blank).cumsum()).transform("sum") <= LONGEST_HOLIDAY
    moved = (rate.ffill().diff().abs() > 0).groupby(rate.index.day_of_week)
    share = moved.transform("mean")
    return np.asarray((blank & short) | ((share == 0) & (share.max() > 0.2)))


def _without_holiday_operations(levels: pd.DataFrame) -> pd.DataFrame:
    """An operation on a day with no quote first shows in the next quote, and counts there."""
    net, shut = levels.iloc[:, 0], _holidays(levels.iloc[:, 1])
    opens = levels.index.to_series().mask(shut).bfill()
    moved = net.groupby(opens).sum(min_count=1).reindex(levels.index).mask(shut, 0.0)
    return levels.assign(**{str(net.name): moved})
