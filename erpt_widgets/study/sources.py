"""A user's files, read and joined."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

import pandas as pd

from erpt_widgets.data import datasets
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.reader.formats.opening import has_sheets
from erpt_widgets.data.reader.table import content_of, read_table
from erpt_widgets.data.sample import Sample, as_table
from erpt_widgets.data.tables import date_columns, dated, is_foreign
from erpt_widgets.data.transforms.joining import join
from erpt_widgets.errors import DataError, OptionError

from .columns.blanks import by_side, on_every_weekday, with_zeros
from .columns.column import Column
from .columns.forms import Form, as_level
from .columns.operations import is_reserves
from .settings import READING, Settings


@dataclass(frozen=True, eq=False)
class Source:
    """A file's bytes, or a table that needs no reading."""

    name: str
    content: bytes | pd.DataFrame
    is_data_set: bool = False
    _read: dict[Any, pd.DataFrame] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Any) -> "Source":
        """From a table, the name of a data set, or a path."""
        if isinstance(given, pd.DataFrame | pd.Series) or is_foreign(given):
            frame = as_table(given)  # whose dates repeat, if it lists two operations of one day
            frame = dated(frame, date_columns(frame, foreign=is_foreign(given)), "data")
            words = [name for name in frame if _only_words(frame[name])]
            table = Sample.of(on_every_weekday(by_side(frame, words))).to_frame()
            table.attrs = dict(getattr(given, "attrs", {}))
            return cls("your table", table)
        if isinstance(given, str) and given in datasets.available().index:
            return cls(given, datasets.load(cast(datasets.DataSetName, given)), True)
        content = content_of(given)
        return cls(Path(given).name if isinstance(given, str | Path) else "your file", content)

    @classmethod
    def all_of(cls, given: Iterable[Any]) -> list["Source"]:
        """A list stands for its items."""
        return [cls.of(x) for each in given for x in (each if isinstance(each, list) else [each])]

    @property
    def description(self) -> str:
        if isinstance(self.content, bytes):
            return f"{self.name}, SHA-256 {hashlib.sha256(self.content).hexdigest()}"
        return f"{self.name}. {self.content.attrs.get('source', '')}".strip()

    def table(self, settings: Settings) -> pd.DataFrame:
        if not isinstance(self.content, bytes):
            return self.content
        how = {name: getattr(settings, name) for name in READING}
        if settings.sheet is not None and not has_sheets(
            self.content
        ):  # the sheet is another file's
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


def _only_words(column: pd.Series) -> bool:
    """Such as a country's name on every row. A column with some numbers is refused instead."""
    if column.dtype.kind not in "OU" or column.isna().all():
        return False
    return bool(pd.to_numeric(column.astype(object), errors="coerce").isna().all())


def tables_of(sources: list[Source], settings: Settings) -> list[pd.DataFrame]:
    """A name that several files share gets its file's name in front."""
    named = settings.columns("intervention")
    tables = [on_every_weekday(source.table(settings), named) for source in sources]
    names = [name for table in tables for name in table]
    for k, (source, table) in enumerate(zip(sources, tables, strict=True)):
        if shared := {name: f"{source.name}: {name}" for name in table if names.count(name) > 1}:
            about = Glossary.of(table)
            labels, units = (
                {shared.get(name, name): text for name, text in texts.items()}
                for texts in (about.labels, about.units)
            )
            tables[k] = table.rename(columns=shared)
            tables[k].attrs |= replace(about, labels=labels, units=units).attrs()
    return tables


def columns_of(sources: list[Source], settings: Settings) -> dict[str, Column]:
    tables = tables_of(sources, settings)
    return {name: column for table in tables for name, column in Column.all_of(table).items()}


def amount_names(tables: list[pd.DataFrame], settings: Settings) -> list[str]:
    """The columns in the role of intervention, less any that is the level of reserves."""
    return [
        name
        for name in settings.columns("intervention")
        for table in tables
        if name in table and not is_reserves(Column.all_of(table)[name])
    ]


def tables_with_zeros(tables: list[pd.DataFrame], settings: Settings) -> list[pd.DataFrame]:
    """With a zero for each period that had no operation."""
    if settings.blanks == "missing" or not (names := amount_names(tables, settings)):
        return tables
    dated = [table.index for table in tables if isinstance(table.index, pd.DatetimeIndex)]
    ends = [date for index in dated for date in index[[0, -1]]]
    span = (min(ends), max(ends)) if settings.blanks and ends else None
    return [
        with_zeros(table, own, span) if (own := [x for x in names if x in table]) else table
        for table in tables
    ]


def joined(
    sources: list[Source],
    settings: Settings,
    *,
    as_levels: bool = False,
    only: Collection[str] = (),
) -> pd.DataFrame:
    """With `as_levels`, changes are compounded at their own frequency, and days become months.

    Files that have none of the columns in `only`, if it is given, are passed over.
    """
    tables = tables_with_zeros(tables_of(sources, settings), settings)
    tables = [table for table in tables if not only or any(name in table for name in only)]
    if as_levels:
        forms = dict.fromkeys(settings.changes, "change") | dict(settings.forms)
        tables = [
            table.assign(
                **{
                    name: as_level(column, cast(Form, forms[name])).to_series()
                    for name, column in Column.all_of(table).items()
                    if name in forms
                }
            )
            for table in tables
        ]
    asked: dict[str, Any] = dict.fromkeys(amount_names(tables, settings), "sum") | {
        **settings.rules
    }
    rules = {name: rule for name, rule in asked.items() if any(name in x for x in tables)}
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


def in_sample(calendar: Calendar, settings: Settings) -> slice:
    first, last = (
        end or calendar.label(row) for end, row in zip(settings.sample, (0, -1), strict=True)
    )
    if not len(calendar[rows := calendar.between(first, last)]):
        raise OptionError(
            f"The sample, {first} to {last}, is not within the data, {calendar.span}."
        )
    return rows
