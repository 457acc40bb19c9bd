"""Running a notebook and writing its report."""

from pathlib import Path

import nbformat
from jupyter_client.kernelspec import NoSuchKernel
from jupyter_client.manager import KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbconvert.filters.ansi import strip_ansi
from traitlets.config import Config

from erpt_widgets.core.files import save
from erpt_widgets.errors import DataError, ErptError

from .exporter import ReportExporter


def export(notebook: Path, target: Path, *, show_input: bool, navigation: str = "") -> None:
    """Run `notebook` in its own folder and write `target`. The notebook file is not changed.

    `navigation` is HTML for the top and the bottom of the page.
    """
    try:
        nb = nbformat.read(notebook, as_version=4)
    except OSError as error:
        raise DataError(f"Cannot read {notebook}: {error.strerror}.") from error
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise DataError(f"{notebook} is not a Jupyter notebook.") from error
    resources = {"metadata": {"path": str(notebook.parent), "name": notebook.stem}}
    config = Config()
    if hasattr(KernelManager, "transport_encryption"):  # or the kernel warns on every run
        config.KernelManager.transport_encryption = "auto"
    client = NotebookClient(
        nb, timeout=None, resources=resources, store_widget_state=False, config=config
    )
    try:
        client.execute()
    except CellExecutionError as error:
        raise ErptError(
            f"{notebook} failed, so no report was written.\n{strip_ansi(str(error))}"
        ) from error
    except (NoSuchKernel, DeadKernelError) as error:
        raise ErptError(f"{notebook} could not be run: {error}.") from error
    exporter = ReportExporter(exclude_input=not show_input)
    save(target, exporter.from_notebook_node(nb, {**resources, "navigation": navigation})[0])
