"""A user's files, joined, and turned into the levels that the settings ask for."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data import datasets
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.reader.table import content_of, read_table
from erpt_widgets.data.reader.workbooks import is_workbook
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.transforms.filters import seasonally_adjust
from erpt_widgets.data.transforms.joining import join
from erpt_widgets.errors import DataError, OptionError, quoted

from .settings import READING, Settings

_MOST_USUAL_CHANGE = 50  # percent a period, which is Cagan's hyperinflation


@dataclass(frozen=True, eq=False)
class Source:
    """A file's bytes, or a table that needs no reading."""

    name: str
    content: bytes | pd.DataFrame
    _read: dict[Any, pd.DataFrame] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Any) -> "Source":
        """From a table, the name of a data set, or a path."""
        if isinstance(given, pd.DataFrame):
            table = Sample.of(given).to_frame()
            table.attrs = dict(given.attrs)
            return cls("your table", table)
        if isinstance(given, str) and given in datasets.available().index:
            return cls(given, datasets.load(cast(datasets.DataSetName, given)))
        content = content_of(given)
        return cls(Path(given).name if isinstance(given, str | Path) else "your file", content)

    @property
    def description(self) -> str:
        if isinstance(self.content, bytes):
            return f"{self.name}, SHA-256 {hashlib.sha256(self.content).hexdigest()}"
        return f"{self.name}. {self.content.attrs.get('source', '')}".strip()

    def table(self, settings: Settings) -> pd.DataFrame:
        if not isinstance(self.content, bytes):
            return self.content
        how = {name: getattr(settings, name) for name in READING}
        if not is_workbook(self.content):  # the sheet is another file's
            how["sheet"] = None
        if (key := tuple(how.values())) not in self._read:
            try:
                table = read_table(self.content, **how)
            except DataError as error:
                raise DataError(str(error).replace("the file", self.name, 1)) from None
            table.attrs["source"] = self.name
            self._read.clear()
            self._read[key] = table
        return self._read[key]


def joined(sources: list[Source], settings: Settings, *, as_levels: bool = False) -> pd.DataFrame:
    """A name that several files share gets its file's name in front.

    With `as_levels`, changes are compounded at their own frequency, and days become months.
    """
    tables = [source.table(settings) for source in sources]
    names = [name for table in tables for name in table]
    tables = [
        table.rename(
            columns={name: f"{source.name}: {name}" for name in table if names.count(name) > 1}
        )
        for source, table in zip(sources, tables, strict=True)
    ]
    if as_levels:
        changes = {
            options.choice("changes", x, [k for t in tables for k in t]) for x in settings.changes
        }
        tables = [x.assign(**{k: _compounded(x[k]) for k in x if k in changes}) for x in tables]
    rules = {name: rule for name, rule in settings.rules.items() if any(name in x for x in tables)}
    daily = all(Calendar.of(table.index).per_year is None for table in tables)
    table = join(
        *tables,
        frequency=settings.frequency or ("monthly" if daily and as_levels else None),
        rules=rules,
    )
    table.attrs["notes"] = [
        f"{x.name}: {' '.join(notes)}"
        for x in sources
        if (notes := x.table(settings).attrs.get("notes"))
    ]
    return table


def _compounded(changes: pd.Series) -> pd.Series:
    if changes.min() <= -100 or changes.median() > _MOST_USUAL_CHANGE:
        raise DataError(
            f"{changes.name!r} runs from {changes.min():g} to {changes.max():g}, which does not "
            "look like percent changes. If it is a level, take it out of the changes."
        )
    return 100 * (1 + changes / 100).cumprod()


def in_sample(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    calendar = Calendar.of(table.index)
    first, last = (
        end or calendar.label(row) for end, row in zip(settings.sample, (0, -1), strict=True)
    )
    if (rows := table.iloc[calendar.between(first, last)]).empty:
        raise OptionError(
            f"The sample, {first} to {last}, is not within the data, {calendar.span}."
        )
    return rows


def levels(sources: list[Source], settings: Settings) -> pd.DataFrame:
    """The columns that have a role, on their common sample, ready for `pricing_chain`."""
    table = joined(sources, settings, as_levels=True)
    if not (settings.exchange_rate and settings.prices):
        raise OptionError(
            "Name the exchange rate and at least one price. The columns are "
            f"{quoted(table.columns, most=30)}."
        )
    roles = {role: names for role, names in settings.roles.items() if role != "up_is"}
    used = [
        name for role, names in roles.items() for name in options.names(role, names, list(table))
    ]
    frame = Sample.of(in_sample(table[list(dict.fromkeys(used))], settings)).complete().to_frame()
    if settings.seasonal == "adjust":
        names = list(dict.fromkeys([*settings.prices, *filter(None, [settings.output])]))
        frame[names] = seasonally_adjust(frame[names])
    frame.attrs |= {
        "notes": table.attrs["notes"],
        "rules": {x: table.attrs["rules"][x] for x in frame},
    }
    return frame
