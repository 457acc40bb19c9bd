"""The workbench's state: the files, the settings and the open explorer. It draws nothing."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from inspect import signature
from typing import Any, cast

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import ErptError, OptionError, collect_warnings
from erpt_widgets.study.columns.column import Column
from erpt_widgets.study.columns.currencies import Quote, quote_in
from erpt_widgets.study.columns.operations import amounts_among, is_reserves
from erpt_widgets.study.columns.roles import guessed
from erpt_widgets.study.documents.edition import Edition
from erpt_widgets.study.documents.record import Record
from erpt_widgets.study.intervention.amounts import Amounts
from erpt_widgets.study.settings import LISTS, READING, ROLES, Settings
from erpt_widgets.study.sources import Source, columns_of, joined, tables_of
from erpt_widgets.study.study import Study
from erpt_widgets.widgets import explorers
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer


def menu() -> dict[str, MenuEntry]:
    """The explorers that can open on a user's files, by their names."""
    entries = {name: getattr(explorers, name)._declaration.workbench for name in dir(explorers)}
    offered = [name for name, entry in entries.items() if entry]
    return {name: entries[name] for name in sorted(offered, key=lambda name: entries[name].rank)}


class Workspace:
    """`on_change` is called after every change. Documents compare with the `last` report."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.sources: list[Source] = []
        self.last: Record | None = None
        self.explorer: Explorer | None = None
        self.on_change: Callable[[], None] = lambda: None
        self._opened: tuple[str, Explorer] | None = None
        self._study: Study | None = None

    def table(self) -> pd.DataFrame:
        return joined(self._loaded(), self.settings)

    def study(self) -> Study:
        if self._study is None:
            self._study = Study._of(self._loaded(), self.settings)
        return self._study

    def edition(self) -> Edition:
        return Edition(self.study()._analysis, self.last)

    def understood(self) -> Settings:
        """The settings, with the direction of the quote and the changes as worked out."""
        settings = self.settings
        settings = replace(settings, up_is=settings.up_is or self._quote().up_is)
        with suppress(ErptError):
            forms = self.study()._analysis.data.forms
            found = [k for k, form in forms.items() if form == "change" and k not in settings.forms]
            settings = replace(settings, changes=tuple(dict.fromkeys([*settings.changes, *found])))
        return settings

    def amounts(self) -> Amounts | None:
        """How the columns of intervention are read."""
        return Amounts.of(tables_of(self._loaded(), self.settings), self.understood())

    def load(self, sources: list[Source]) -> None:
        """A file that cannot be read yet is kept, since a reading option may settle it."""
        self.sources = sources
        self._guess_roles()
        self._study = None
        self.close()

    def add(self, sources: list[Source]) -> None:
        """A file replaces one of the same name, and any data set. Empty roles may be filled."""
        names = {source.name for source in sources}
        kept = [x for x in self.sources if x.name not in names and not x.is_data_set]
        if not kept:
            return self.load(sources)
        before = self._keep_names([*kept, *sources])
        self._guess_roles(new={name for name in self._columns() if name not in before})
        return self._changed()

    def remove(self, source: Source) -> None:
        self._keep_names([each for each in self.sources if each is not source])
        self._guess_roles()
        self._changed()

    def update(self, **settings: Any) -> None:
        old, self.settings = self.settings, self.settings.changed(**settings)
        switched = old.exchange_rate not in (None, self.settings.exchange_rate)
        if switched and "up_is" not in settings and self._quote().reason:
            self.settings = replace(self.settings, up_is=None)  # it was said of another column
        if "conditions" not in settings:
            in_use = self.settings.within(self.settings.columns()).conditions
            self.settings = replace(self.settings, conditions=in_use)
        if set(settings) & set(READING):
            self._guess_roles()
        self._changed()

    def adopt(self, settings: Settings) -> None:
        self.settings = settings
        if not settings.exchange_rate:
            self._guess_roles()
        self._changed()

    def compare_with(self, last: Record | None) -> None:
        """Take up an earlier report's settings, less those of columns that have gone since."""
        if last is None:
            self.last = None
            return self.on_change()
        settings = last.carried_over(columns_of(self._loaded(), last.settings))
        self.last = last
        return self.adopt(settings)

    def open(self, name: str) -> Explorer:
        explorer = self._made(name)
        self.close()
        self.explorer, self._opened = explorer, (name, explorer)
        self.on_change()
        return explorer

    def close(self) -> None:
        old, self.explorer, self._opened = self.explorer, None, None
        self.on_change()
        if old:
            old.close()

    def _made(self, name: str) -> Explorer:
        sources, entries = self._loaded(), menu()
        entry = entries[options.choice("explorer", name, entries)]
        kind, offered = getattr(explorers, name), entry.arguments(sources, self.understood())
        taken = {*signature(kind.__init__).parameters, *kind.class_trait_names()}
        return cast(
            Explorer, kind(**{key: value for key, value in offered.items() if key in taken})
        )

    def _changed(self) -> None:
        """The open explorer follows, or is marked stale."""
        self._study = None
        self.on_change()
        if self._opened and self._opened[1] is self.explorer:
            name, explorer = self._opened
            try:
                with collect_warnings():  # it shows them itself
                    explorer._follow(self._made(name))
            except ErptError as error:
                explorer._fall_behind(error)

    def _keep_names(self, sources: list[Source]) -> set[str]:
        """Take these files. A column that gains or loses its file's name keeps its settings.

        Returns the names, as they now are, of the columns that were there before.
        """
        names: list[dict[tuple[str, str], str]] = [{}, {}]
        for known, files in zip(names, (self.sources, sources), strict=True):
            with suppress(ErptError):
                for file, table in zip(files, tables_of(files, self.settings), strict=True):
                    own = ((file.name, name) for name in file.table(self.settings))
                    known.update(zip(own, table.columns, strict=True))
        renamed = {name: names[1][key] for key, name in names[0].items() if key in names[1]}
        self.sources, self.settings = sources, self.settings.renamed(renamed)
        return set(renamed.values())

    def _loaded(self) -> list[Source]:
        if not self.sources:
            raise OptionError("There are no data yet. Upload a file, or use load().")
        return self.sources

    def _columns(self) -> dict[str, Column]:
        with suppress(ErptError):  # whoever asks for the table is told
            return columns_of(self.sources, self.settings)
        return {}

    def _quote(self) -> Quote:
        return quote_in(self._columns(), self.settings.exchange_rate, self.settings.prices)

    def _guess_roles(self, new: Collection[str] = ()) -> None:
        """Roles are kept while their columns are there. `new` columns may fill the empty ones."""
        settings = self.settings
        if not (columns := self._columns()):
            return
        kept = {role: [x for x in settings.columns(role) if x in columns] for role in ROLES}
        given = {k: x if k in (*LISTS, "intervention") else x[0] for k, x in kept.items() if x}
        amounts = amounts_among(columns)
        by_heading = all(x in amounts or is_reserves(columns[x]) for x in kept["intervention"])
        if by_heading and set(amounts) & set(new):  # such as a file of sales, after purchases
            given.pop("intervention", None)
        if settings.exchange_rate not in columns or not set(settings.prices) <= set(columns):
            given = given if new or "exchange_rate" in given else {}
        if "exchange_rate" in given and "prices" in given:
            offered = {k: x for k, x in columns.items() if k in new or k in settings.columns()}
        else:
            offered = columns
        roles = given | guessed(offered, given)
        if settings.exchange_rate and roles["exchange_rate"] != settings.exchange_rate:
            # These were said of another currency.
            roles |= {"up_is": None, "events": (), "conditions": {}, "title": None}
            if isinstance(settings.depreciation, str):
                roles["depreciation"] = Settings().depreciation
            self.last = None
        self.settings = settings.changed(**roles).within(columns)
