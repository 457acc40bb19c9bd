"""The settings that are typed: what to call the columns, and what the brief is about."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets

from erpt_widgets.study.outlook.paths import path_text
from erpt_widgets.study.settings import Settings
from erpt_widgets.widgets.framework.screen.parts import styled

_BRIEF = {
    "title": ("Title", "The exchange rate and inflation"),
    "author": ("Author", "such as Research Department"),
    "depreciation": ("Depreciation, %", "10"),
}
_HINTS = {
    "labels": "What sentences and charts call each column. An empty box keeps the name in grey.",
    "depreciation": "Type <b>10</b> for a fall at once, <b>3, 7, 10</b> for the total so far in "
    "each period, or <b>since 2024-06</b> for what happened.",
    "conditions": "The forecast can take paths as given. Type the column's own change, in percent "
    "or points of interest, as one number or several. An effective rate falls in a depreciation. "
    "<b>0</b> holds a series still.",
}


class Words:
    """`names` holds the boxes for display names, and `brief` the others. `change` takes settings.

    A box is made once and kept, so that it does not lose the cursor when its neighbour is read.
    """

    def __init__(self, change: Callable[..., None]) -> None:
        self._change, self._settings = change, Settings()
        self._boxes: dict[tuple[str, str | None], Any] = {}
        self._grids = {name: styled(_grid(), name) for name in ("labels", "conditions")}
        title, author, size = (
            styled(self._box(name, None, *texts), name) for name, texts in _BRIEF.items()
        )
        hints = {name: styled(widgets.HTML(text), "hint") for name, text in _HINTS.items()}
        scenario = _grid(size, hints["depreciation"])
        parts = [_grid(title, author), scenario, hints["conditions"], self._grids["conditions"]]
        self.brief = styled(widgets.VBox(parts), "folded")
        self.names = styled(widgets.VBox([hints["labels"], self._grids["labels"]]), "folded")

    def show(self, settings: Settings, names: Mapping[str, str]) -> None:
        """`names` are those that the study gives the columns."""
        self._settings = settings
        named = [x for x in settings.columns() if x not in settings.columns("intervention")]
        drivers = settings.columns("exchange_rate", "foreign", "interest_rate")
        self._grids["labels"].children = [
            self._box("labels", column, column, names.get(column, ""))
            for column in dict.fromkeys(named)
        ]
        self._grids["conditions"].children = [
            self._box("conditions", column, column, "left to the model")
            for column in dict.fromkeys([*drivers, *settings.conditions])
        ]
        for key, box in self._boxes.items():
            box.value = self._text(*key)

    def _box(self, name: str, column: str | None, label: str, placeholder: str) -> Any:
        if (name, column) not in self._boxes:
            box = widgets.Text(description=label, tooltip=label, continuous_update=False)
            box.observe(partial(self._typed, name, column), "value")
            self._boxes[name, column] = styled(box, "control")
        self._boxes[name, column].placeholder = placeholder
        return self._boxes[name, column]

    def _text(self, name: str, column: str | None) -> str:
        value = getattr(self._settings, name)
        value = value if column is None else value.get(column)
        return "" if value is None else path_text(value)

    def _typed(self, name: str, column: str | None, change: Any) -> None:
        if change.new == self._text(name, column):
            return
        text = change.new.strip()
        if column is None:
            self._change(**{name: text or getattr(Settings(), name)})
        else:
            others = {k: x for k, x in getattr(self._settings, name).items() if k != column}
            self._change(**{name: others | {column: text} if text else others})
        change.owner.value = self._text(name, column)  # which undoes what was refused


def _grid(*children: widgets.Widget) -> widgets.Widget:
    return styled(widgets.GridBox(children), "grid")
