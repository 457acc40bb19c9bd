"""A grid of restrictions: a row a shock, and a column a variable."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from types import MappingProxyType
from typing import Any

import ipywidgets as widgets

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError

from .basic import Control, ControlWidget

_SHOWN = {None: "·", "+": "+", "-": "−", 0: "0"}

Cells = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Grid(Control):
    """Each press takes a cell to the next of `marks`, and then back to free."""

    rows: tuple[str, ...]
    columns: Mapping[str, str]
    marks: tuple[Any, ...]

    def check(self, value: Any) -> Cells:
        if not isinstance(value, Mapping):
            raise OptionError(f"{self.name} must map shocks to their restrictions, not {value!r}.")
        given = {
            options.choice(self.name, shock, self.rows): cells for shock, cells in value.items()
        }
        out = {}
        for shock in self.rows:
            cells = given.get(shock, {})
            cells = (
                cells
                if isinstance(cells, Mapping)
                else dict.fromkeys(options.several(cells, self.name), 0)
            )
            marks = {
                options.choice(self.name, k, self.columns): options.choice(
                    self.name, x, (None, *self.marks)
                )
                for k, x in cells.items()
            }
            out[shock] = MappingProxyType(
                {k: marks[k] for k in self.columns if marks.get(k) is not None}
            )
        return MappingProxyType(out)

    def text(self, value: Cells) -> str:
        rows = (
            (shock, ", ".join(f"{self.columns[k]} {_SHOWN[x]}" for k, x in cells.items()))
            for shock, cells in value.items()
        )
        return "; ".join(f"{shock}: {cells}" for shock, cells in rows if cells) or "none"

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        now, cycle = {shock: dict[str, Any]() for shock in self.rows}, (None, *self.marks, None)
        buttons = {
            (shock, name): widgets.Button(tooltip=self.help)
            for shock in self.rows
            for name in self.columns
        }

        def show(value: Cells) -> None:
            now.update({shock: dict(cells) for shock, cells in value.items()})
            for (shock, name), button in buttons.items():
                button.description = _SHOWN[mark := now[shock].get(name)]
                button.button_style = "" if mark is None else "primary"

        def press(shock: str, name: str, _: Any) -> None:
            on_change(
                now | {shock: now[shock] | {name: cycle[cycle.index(now[shock].get(name)) + 1]}}
            )

        cells = [
            widgets.HTML(f"<b>{escape(self.label)}</b>"),
            *(widgets.HTML(escape(x)) for x in self.columns.values()),
        ]
        for shock in self.rows:
            cells += [
                widgets.HTML(escape(shock.capitalize())),
                *(buttons[shock, name] for name in self.columns),
            ]
        for key, button in buttons.items():
            button.on_click(partial(press, *key))
        layout = {"grid_template_columns": f"130px repeat({len(self.columns)}, minmax(0, 1fr))"}
        return ControlWidget(
            widgets.GridBox(cells, layout=layout)
            .add_class("erpt-cells")
            .add_class(f"erpt-{self.name}"),
            show,
        )
