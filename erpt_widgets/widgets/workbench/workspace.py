"""The workbench's state: the files, the settings and the open explorer. It draws nothing."""

from collections.abc import Callable
from contextlib import suppress
from inspect import signature
from typing import Any

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import ErptError, OptionError
from erpt_widgets.study import guesses, report
from erpt_widgets.study.settings import READING, Settings
from erpt_widgets.study.sources import Source, joined
from erpt_widgets.widgets import explorers
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer


def menu() -> dict[str, MenuEntry]:
    """The explorers that can open on a user's files, by their names."""
    entries = {name: getattr(explorers, name)._declaration.workbench for name in dir(explorers)}
    offered = [name for name, entry in entries.items() if entry]
    return {name: entries[name] for name in sorted(offered, key=lambda name: entries[name].rank)}


class Workspace:
    """`on_change` is called after every change."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.sources: list[Source] = []
        self.explorer: Explorer | None = None
        self.on_change: Callable[[], None] = lambda: None

    def table(self) -> pd.DataFrame:
        return joined(self._loaded(), self.settings)

    def report(self) -> str:
        return report.write(self._loaded(), self.settings)

    def load(self, sources: list[Source]) -> None:
        """A file that cannot be read yet is kept, since a reading option may settle it."""
        self.sources = sources
        self._guess_roles()
        self._show(None)

    def update(self, **settings: Any) -> None:
        self.settings = self.settings.changed(**settings)
        if set(settings) & set(READING):
            self._guess_roles()
        self.on_change()

    def adopt(self, settings: Settings) -> None:
        self.settings = settings
        self.on_change()

    def open(self, name: str) -> Explorer:
        sources, entries = self._loaded(), menu()
        entry = entries[options.choice("explorer", name, entries)]
        kind, offered = getattr(explorers, name), entry.arguments(sources, self.settings)
        taken = {*signature(kind.__init__).parameters, *kind.class_trait_names()}
        explorer = kind(**{key: value for key, value in offered.items() if key in taken})
        self._show(explorer)
        return explorer

    def _show(self, explorer: Explorer | None) -> None:
        old, self.explorer = self.explorer, explorer
        self.on_change()
        if old:
            old.close()

    def _loaded(self) -> list[Source]:
        if not self.sources:
            raise OptionError("There are no data yet. Upload a file, or use load().")
        return self.sources

    def _guess_roles(self) -> None:
        """Roles are kept while their columns are still there."""
        with suppress(ErptError):  # whoever asks for the table is told
            named = {self.settings.exchange_rate, *self.settings.prices}
            if not named <= set(table := self.table()):
                self.settings = self.settings.changed(**guesses.roles(table))
