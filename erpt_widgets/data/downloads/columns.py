"""One column of a data set, from a pinned copy or from its publisher."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from erpt_widgets.data.trading_days import LONGEST_BREAK
from erpt_widgets.errors import DownloadError

from . import copies, publishers
from .pins import Pin
from .recipes import Key, Recipe, Step

_FIRST_OPERATION = pd.Timedelta(days=31)  # how long after its start a list may have its first


@dataclass(frozen=True, eq=False)
class Column:
    """A series and its origin. `shortfall` says what it lacks of the span that its paper needs.

    `failures` are the downloads that would have renewed it.
    """

    series: pd.Series
    sources: tuple[str, ...] = ()
    step: Step | None = None
    units: str = ""
    shortfall: str = ""
    failures: tuple[str, ...] = ()


@dataclass
class Supplier:
    """It asks for each file once, however many columns are in it, and whatever the answer.

    With `refresh` it asks for what is in the cache too, and with `latest` for what a publisher gave
    before today. If that fails, the cache still serves.
    """

    recipe: Recipe
    refresh: bool
    latest: bool
    has_downloaded: bool = False
    _asked: dict[Pin | Key, pd.DataFrame | DownloadError] = field(default_factory=dict)

    def from_copy(self, name: str, pin: Pin) -> Column:
        table = self._once(pin, partial(self._copy, pin))
        if name not in table:
            raise DownloadError(f"The cached copy of {pin} is damaged. Pass refresh=True.")
        series = table[name].dropna()
        if name in self.recipe.amounts:
            series = _with_zeros(series, *self.recipe.dates[:2])
        return Column(series, (pin.note,) * bool(pin.note))

    def from_publisher(self, name: str, step: Step) -> Column:
        tables = [self._once(key, partial(self._series, key, step.if_kept)) for key in step.keys]
        series = tables[0].iloc[:, step.column]
        series = (series / tables[1].iloc[:, 0] if tables[1:] else series).dropna()
        if series.empty:
            raise DownloadError(f"The publisher gave no values for {name!r}.")
        if name in self.recipe.amounts:
            retrieved = pd.Timestamp(tables[0].attrs["retrieved"])
            known = retrieved - pd.Timedelta(days=self.recipe.disclosed_after)
            # Past the ends of a list that is cut short, nothing is known.
            first, last = series.index[[0, -1]]
            is_late = first > pd.Timestamp(step.needs[0]) + _FIRST_OPERATION
            is_cut = last < pd.Timestamp(step.needs[1])
            span = first if is_late else self.recipe.dates[0], last if is_cut else max(known, last)
            series = _with_zeros(series, *span)
        series, units = _rebased(series, step.base) if step.base else (series, step.units)
        sources = tuple(table.attrs["source"] for table in tables)
        failures = tuple(x.attrs["failure"] for x in tables if "failure" in x.attrs)
        return Column(series, sources, step, units, shortfall(series, *step.needs), failures)

    def _once(self, key: Pin | Key, get: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        if key not in self._asked:
            try:
                self._asked[key] = get()
            except DownloadError as error:
                self._asked[key] = error
        if isinstance(answer := self._asked[key], DownloadError):
            raise answer
        return answer

    def _copy(self, pin: Pin) -> pd.DataFrame:
        def download() -> pd.DataFrame:
            table = copies.download(pin)
            self.has_downloaded = True
            return table

        return _renewed(partial(copies.kept, pin), download, self.refresh)

    def _series(self, key: Key, if_kept: bool) -> pd.DataFrame:
        kept = partial(publishers.kept, *key)
        if if_kept:
            if (table := kept()) is None:
                raise DownloadError
            return table
        return _renewed(kept, partial(publishers.download, *key), self.refresh, self.latest)


def _renewed(
    kept: Callable[[], pd.DataFrame | None],
    download: Callable[[], pd.DataFrame],
    always: bool,
    daily: bool = False,
) -> pd.DataFrame:
    table = None if always else kept()
    if table is not None:
        is_old = table.attrs["retrieved"] < datetime.date.today().isoformat()
        if not (daily and is_old):
            return table
    try:
        return download()
    except DownloadError as error:
        if (table := kept() if always else table) is None:
            raise
        table.attrs["failure"] = str(error)
        return table


def _with_zeros(
    amounts: pd.Series, first: str | pd.Timestamp, last: str | pd.Timestamp
) -> pd.Series:
    return amounts.reindex(pd.bdate_range(first, last), fill_value=0.0)


def _rebased(index: pd.Series, year: int) -> tuple[pd.Series, str]:
    """With its units, if they cannot be the data set's."""
    base = index[index.index.year == year]
    if base.index.quarter.nunique() < 4:
        return index, "index, on the publisher's base"
    return 100 * index / base.mean(), ""


def shortfall(series: pd.Series, first: str, last: str) -> str:
    """What a series lacks between two dates, in words that follow its name."""
    dates, steps = series.index, series.index.to_series().diff()
    if dates[0] > pd.Timestamp(first):
        return f"starts in {dates[0]:%Y-%m}, where the paper needs {first[:7]}"
    if dates[-1] < pd.Timestamp(last):
        return f"ends in {dates[-1]:%Y-%m}, and should reach {last[:7]}"
    holes = steps > max(1.5 * steps.median(), pd.Timedelta(days=LONGEST_BREAK))
    after = dates[holes & (dates > first) & (dates - steps < last)]
    return f"has a hole before {after[0]:%Y-%m}" if len(after) else ""
