"""The workbench's state, and what can be done with it."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from erpt_widgets.core.files import save
from erpt_widgets.errors import ErptError, OptionError
from erpt_widgets.study import guesses
from erpt_widgets.study import report as note
from erpt_widgets.study.settings import READING, Settings
from erpt_widgets.study.sources import Source, joined
from erpt_widgets.widgets.framework.explorer import Explorer

from .openers import opened
from .panel import Panel

File = str | os.PathLike[str]


class Workbench:
    """Bring your own file, say which column is which, and get an explorer or a report.

    Nothing that it reads is written into the notebook file.

    Parameters
    ----------
    *data
        Paths, names of data sets, or tables. Several are joined on their dates.
    settings
        A file from `save_settings`. Without it, roles are guessed from the columns' names.
    """

    def __init__(self, *data: File | pd.DataFrame, settings: File | None = None) -> None:
        self._sources: list[Source] = []
        self._settings = Settings() if settings is None else Settings.load(settings)
        self._panel: Panel | None = None
        self.explorer: Explorer | None = None
        if data:
            self.load(*data)

    @property
    def table(self) -> pd.DataFrame:
        """What was read, joined into one table."""
        return joined(self._loaded, self._settings)

    @property
    def settings(self) -> dict[str, Any]:
        """The roles and the options, by name."""
        return self._settings.to_dict()

    @property
    def widget(self) -> widgets.Widget:
        """The workbench as one widget, to place in a layout of your own."""
        self._panel = self._panel or Panel(self)
        return self._panel.widget

    def load(self, *data: File | pd.DataFrame) -> None:
        """Replace the data. The roles are kept if their columns are still there."""
        self._use([Source.of(each) for each in data])

    def update(self, **settings: Any) -> None:
        """Change some of `settings`."""
        self._settings = self._settings.changed(**settings)
        self._changed(guess=bool(set(settings) & set(READING)))

    def open(self, explorer: str = "PassThroughExplorer") -> Explorer:
        """Show an explorer, by its name, under the workbench. It is kept as `explorer`."""
        old, self.explorer = self.explorer, opened(explorer, self._loaded, self._settings)
        self._changed(guess=False)
        if old:
            old.close()
        return self.explorer

    def report(self, path: File | None = None) -> Path | str:
        """Write the report of `erpt report`. With no path, return its text."""
        text = note.write(self._loaded, self._settings)
        return text if path is None else save(path, text)

    def save_settings(self, path: File) -> Path:
        """Write the settings as JSON, for `load_settings` or `erpt report --settings`."""
        return save(path, self._settings.to_json())

    def load_settings(self, source: File | bytes) -> None:
        """Take up saved settings, from a path or from bytes."""
        self._settings = Settings.load(source)
        self._changed(guess=False)

    def __repr__(self) -> str:
        return "<Workbench>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self.widget._repr_mimebundle_() | {"text/plain": "The workbench: run this cell."}

    @property
    def _loaded(self) -> list[Source]:
        if not self._sources:
            raise OptionError("There are no data yet. Upload a file, or use load().")
        return self._sources

    def _use(self, sources: list[Source]) -> None:
        # A file that cannot be read yet is kept, since a reading option may settle it.
        self._sources, old, self.explorer = sources, self.explorer, None
        self._changed(guess=True)
        if old:
            old.close()
        if not self._panel:
            joined(sources, self._settings)

    def _changed(self, *, guess: bool) -> None:
        with suppress(ErptError):  # the panel shows it
            named = {self._settings.exchange_rate, *self._settings.prices}
            if guess and not named <= set(table := self.table):
                self._settings = self._settings.changed(**guesses.roles(table))
        if self._panel:
            self._panel.refresh()
