"""Putting an explorer into a notebook, with what previews and reports need beside the widget."""

import base64
import os
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any
from weakref import WeakSet

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import DisplayHandle, display

from erpt_widgets.charts.snapshot import MIME_TYPE, Snapshot
from erpt_widgets.core.runner import monitored
from erpt_widgets.widgets.framework.plan import Plan, Settings
from erpt_widgets.widgets.framework.worker import Worker

from .frames import Freezer, Solver
from .lull import lull

_BEHIND = "Copy for reports: has earlier settings"


class Output:
    """Two outputs: the widget, and an unseen snapshot that the exporter shows in its place.

    They are apart because updating an output redraws it, and the snapshot follows the controls.
    `solver` gives a solver that starts from the current fit, and `tell` shows how the copy stands.
    If the data are `private`, no view of them is kept.
    """

    def __init__(
        self, plan: Plan, solver: Callable[[], Solver], tell: Callable[[str], None], private: bool
    ) -> None:
        self.freezer, self._solver, self._tell = Freezer(plan), solver, tell
        self._private, self._handle, self._worker = private, DisplayHandle(), Worker()
        self._behind = False

    def show(self, widget: widgets.Widget, settings: Settings) -> None:
        from erpt_widgets.charts.static import image

        title, kept, solve = self.freezer.plan.title, self._kept(settings), self._solver()
        bundle = widget._repr_mimebundle_() | {"text/plain": f"{title}: run this cell."}
        with monitored(lambda *_: None):
            sketch = self.freezer.sketch(kept, solve)
            if (chart := sketch.tabs[0].opening.chart) and kept == settings:
                bundle["image/png"] = base64.b64encode(image(chart, "png", dpi=100)).decode()
            display(bundle, raw=True, metadata={"erpt": {"snapshot_follows": True}})
            if not _someone_is_waiting():
                whole = self.freezer.freeze(settings, self._solver, private=self._private)
                self._handle.display(self._bundle(whole), raw=True)
                return
        self._handle.display(self._bundle(sketch, picture=False), raw=True)
        _mind_cells()
        _by_cell.setdefault(_request().get("metadata", {}).get("cellId"), WeakSet()).add(self)
        self.follow(settings)

    def follow(self, settings: Settings) -> None:
        """Bring the snapshot up to date in a lull. With no thread, keep only what is in view."""
        self._behind = False
        if self._worker.submit(partial(self._copy, settings)):
            self._tell("Copy for reports: to come")
        else:
            sketch = self.freezer.sketch(self._kept(settings), self._solver())
            self._handle.update(self._bundle(sketch, picture=False), raw=True)

    def fall_behind(self) -> None:
        """A later cell has changed the settings, which must not rewrite this cell's output."""
        self._behind = True
        self._tell(_BEHIND)

    def take_place_of(self, old: "Output") -> None:
        old.cancel()
        self._handle = old._handle
        for outputs in list(_by_cell.values()):
            if old in outputs:
                outputs.add(self)

    def cancel(self) -> None:
        self._worker.submit(None)

    def _copy(self, settings: Settings, superseded: threading.Event) -> None:
        def save(snapshot: Snapshot) -> None:
            bundle = lull.run(partial(self._bundle, snapshot), superseded)
            lull.run(partial(self._handle.update, bundle, raw=True), superseded)

        try:
            solver = lull.run(self._solver, superseded)

            def solve(each: Settings) -> Any:
                return lull.run(partial(solver, each), superseded)

            save(self.freezer.sketch(self._kept(settings), solve))
            save(self.freezer.freeze(settings, lambda: solve, private=self._private, in_turn=True))
            self._tell(_BEHIND if self._behind else "Copy for reports: ready")
        except Exception as error:  # on this thread it would vanish
            self._tell(f"Copy for reports: failed with {error!r}")

    def _kept(self, settings: Settings) -> Settings:
        views = self.freezer.plan.views
        withheld = self._private and views[settings["view"]].shows_data
        return {**settings, "view": next(iter(views))} if withheld else settings

    def _bundle(self, snapshot: Snapshot, *, picture: bool = True) -> dict[str, Any]:
        """JupyterLab shows the HTML. The picture is for a notebook reopened without its kernel."""
        from erpt_widgets.charts.static import themed_svg

        bundle = {MIME_TYPE: snapshot.to_json(), "text/html": "<span hidden></span>"}
        if picture and (chart := snapshot.tabs[snapshot.start].opening.chart):
            bundle["image/svg+xml"] = themed_svg(chart)
        return bundle


_by_cell: dict[str | None, WeakSet[Output]] = {}


@cache
def _mind_cells() -> None:
    """From now on a running cell breaks the lull, and ends the copies of what it showed before."""

    def running(info: Any) -> None:
        lull.begin("cell")
        for output in _by_cell.pop(getattr(info, "cell_id", None) or "", ()):
            output.cancel()

    if shell := get_ipython():
        shell.events.register("pre_run_cell", running)
        shell.events.register("post_run_cell", lambda _: lull.end("cell"))


def _request() -> dict[str, Any]:
    """The message that asked the kernel to run this cell."""
    kernel: Any = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent() if hasattr(kernel, "get_parent") else {}


def _someone_is_waiting() -> bool:
    """Whether a person ran the cell. A program that runs notebooks cannot answer `input()`.

    It also stops the kernel after the last cell, so its copy cannot be put off.
    """
    asked = _request().get("content", {})
    return bool(asked.get("allow_stdin")) or "VOILA_REQUEST_URL" in os.environ
