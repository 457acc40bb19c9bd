"""Putting an explorer into a notebook, with what previews and reports need beside the widget."""

import base64
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
from IPython.display import DisplayHandle, display

from erpt_widgets.charts.snapshot import MIME_TYPE
from erpt_widgets.widgets.framework.plan import Answer, Plan, Settings

from .frames import Solver, freeze


class Output:
    """Two outputs: the widget, and an unseen snapshot that the exporter shows in its place.

    They are apart because updating an output redraws it, and the snapshot follows the controls.
    """

    def __init__(self, plan: Plan, widget: widgets.Widget, answer: Answer | None) -> None:
        self.plan, self._handle, self._shown = plan, DisplayHandle(), False
        bundle = widget._repr_mimebundle_() | {"text/plain": f"{plan.title}: run this cell."}
        if answer and not plan.views[answer.settings["view"]].shows_data:
            from erpt_widgets.charts.static import image

            bundle["image/png"] = base64.b64encode(image(answer.chart, "png", dpi=100)).decode()
        display(bundle, raw=True, metadata={"erpt": {"snapshot_follows": True}})

    def save(self, settings: Settings, solve: Solver) -> None:
        """Freeze the explorer at these settings, leaving out any view of the user's data."""
        plan = self.plan
        if plan.views[settings["view"]].shows_data:
            settings = {**settings, "view": next(iter(plan.views))}
        described = plan.described(settings, skip=plan.views[settings["view"]].slider)
        caption = " ".join(f"{label}: {text}." for label, text in described)
        snapshot = replace(freeze(plan, settings, solve), caption=caption)
        bundle: dict[str, Any] = {
            MIME_TYPE: snapshot.to_json(),
            "text/html": "<span hidden></span>",
        }
        (self._handle.update if self._shown else self._handle.display)(bundle, raw=True)
        self._shown = True
