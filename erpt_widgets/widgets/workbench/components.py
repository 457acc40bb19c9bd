"""The control for the components, of which there may be dozens."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from erpt_widgets.widgets.framework.screen.parts import button, styled, unfolding

_TIP = "Optional. Core prices and parts of the basket, to rank. Press one to remove it."
_MOST_IN_VIEW = 4


class Components:
    """A few are shown as the other roles' columns are. More fold away behind their count."""

    def __init__(self, change: Callable[..., None]) -> None:
        self._change = change
        self._chosen: list[str] = []
        self._free: list[str] = []
        self._chips: dict[str, widgets.Widget] = {}
        self._label = widgets.Label("Components", tooltip=_TIP)
        self._adder = widgets.Dropdown(options=[("Add…", ())])
        self._adder.observe(self._added, "value")
        self._many = styled(widgets.HBox(), "many")
        self._count = styled(unfolding("", "Show or hide them", self._many), "unfolds")
        self._clear = button("Remove all", "Rank the prices alone", lambda: change(components=[]))
        self._row = styled(styled(widgets.HBox(), "columns"), "control")
        self.widget = styled(widgets.VBox([self._row, self._many]), "components")

    def show(self, chosen: list[str], free: list[str]) -> None:
        """`free` are the columns that have no role."""
        self._chosen = chosen
        if free != self._free:
            self._free, offered = free, [(name, (name,)) for name in free]
            every = [(f"All {len(free)} columns with no role", tuple(free))] * (len(free) > 1)
            self._adder.options = [("Add…", ()), *every, *offered]
        self._adder.index = 0
        chips, folded = [*map(self._chip, dict.fromkeys(chosen))], len(chosen) > _MOST_IN_VIEW
        self._count.description = f"{len(chips)} columns"
        in_view = [self._count, self._clear] if folded else chips
        self._row.children = [self._label, *in_view, self._adder]
        self._many.children = chips if folded else []

    def _chip(self, column: str) -> widgets.Widget:
        if column not in self._chips:
            remove = partial(self._remove, column)
            self._chips[column] = button(f"{column} ✕", f"{column}. {_TIP}", remove)
        return self._chips[column]

    def _remove(self, column: str) -> None:
        self._change(components=[name for name in self._chosen if name != column])

    def _added(self, change: Any) -> None:
        if change.new:
            self._change(components=[*self._chosen, *change.new])
