"""The workbench, as a user calls it."""

import os
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.files import save
from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source, joined
from erpt_widgets.study.study import Study
from erpt_widgets.widgets.framework.explorer import Explorer

from .panel import Panel
from .workspace import Workspace

File = str | os.PathLike[str]


class Workbench:
    """Bring your own file, check what was understood, and get the answer, an explorer or a report.

    Nothing that it reads is written into the notebook file.

    Parameters
    ----------
    *data
        Paths, names of data sets, or tables. Several are joined on their dates.
    settings
        A file from `save_settings`. Without it, roles are guessed from the columns' names.

    Examples
    --------
    >>> bench = ew.Workbench("us_pricing_chain")
    >>> bench.update(prices=["import_prices"], lags=6)
    >>> bench.settings["exchange_rate"], bench.settings["up_is"]
    ('dollar_index', 'appreciation')
    >>> bench.open("PassThroughExplorer").lags
    6
    """

    def __init__(self, *data: File | pd.DataFrame, settings: File | None = None) -> None:
        self._workspace = Workspace(Settings() if settings is None else Settings.load(settings))
        self._panel: Panel | None = None
        if data:
            self.load(*data)

    @property
    def table(self) -> pd.DataFrame:
        """What was read, joined into one table."""
        return self._workspace.table()

    @property
    def settings(self) -> dict[str, Any]:
        """The roles and the options, which are the keywords of `Study`."""
        return self._workspace.understood().to_dict()

    @property
    def study(self) -> Study:
        """The study of these data with these settings."""
        return self._workspace.study()

    @property
    def explorer(self) -> Explorer | None:
        """The explorer that is open under the workbench, if there is one."""
        return self._workspace.explorer

    @explorer.setter
    def explorer(self, explorer: Explorer | None) -> None:
        self._workspace.explorer = explorer

    @property
    def widget(self) -> widgets.Widget:
        """The workbench as one widget, to place in a layout of your own."""
        self._panel = self._panel or Panel(self._workspace)
        return self._panel.widget

    def load(self, *data: File | pd.DataFrame) -> None:
        """Replace the data. The roles are kept if their columns are still there.

        Parameters
        ----------
        *data
            Paths, names of data sets, or tables.
        """
        self._workspace.load(Source.all_of(data))
        if not self._panel:  # which would show why a file cannot be read
            joined(self._workspace.sources, self._workspace.settings)

    def update(self, **settings: Any) -> None:
        """Change some of the roles and options. An open explorer follows, or is marked stale.

        Parameters
        ----------
        **settings
            New values, by the names in `settings`, such as `exchange_rate='neer'`.
        """
        self._workspace.update(**settings)

    def open(self, explorer: str = "PassThroughExplorer") -> Explorer:
        """Show an explorer of these data under the workbench.

        Parameters
        ----------
        explorer
            The name of its class, such as 'ThresholdExplorer'.

        Returns
        -------
        Explorer
            It is also kept as `explorer`.
        """
        return self._workspace.open(explorer)

    def report(self, path: File | None = None, *, brief: bool = False) -> Path | str:
        """Write the report of `erpt report`, as one page that works offline.

        If a last report is loaded in the workbench, it says what has changed since.

        Parameters
        ----------
        path
            The file to write.
        brief
            Leave the annex out.

        Returns
        -------
        Path or str
            The file written or, with no path, the page's text.
        """
        text = self._workspace.edition().html(brief=options.flag("brief", brief))
        return text if path is None else save(path, text)

    def save_settings(self, path: File) -> Path:
        """Write the settings as JSON, for `load_settings` or `erpt report --settings`.

        Parameters
        ----------
        path
            The file to write.

        Returns
        -------
        Path
            The file written.
        """
        return save(path, self._workspace.understood().to_json())

    def load_settings(self, source: File | bytes) -> None:
        """Take up saved settings.

        Parameters
        ----------
        source
            A file from `save_settings`, or its bytes.
        """
        self._workspace.adopt(Settings.load(source))

    def __repr__(self) -> str:
        return "<Workbench>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        # JupyterLab's extension knows a saved workbench by these words.
        return self.widget._repr_mimebundle_() | {"text/plain": "The workbench: run this cell."}
