"""The workbench's settings as widgets."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from erpt_widgets.data.transforms.joining import RULES
from erpt_widgets.study.settings import CHOICES, COLUMNS, LISTS, Settings

_LABELS = {
    "exchange_rate": ("Exchange rate", "Its level."),
    "up_is": ("Its rise is", "Home currency a dollar rises in a depreciation."),
    "output": ("Output", "Optional. It becomes a gap from trend."),
    "interest_rate": ("Interest rate", "Optional."),
    "prices": ("Prices", "From upstream to downstream. Press one to remove it."),
    "foreign": ("Foreign prices", "Optional. Oil or commodities."),
    "changes": ("In % changes", "Percent changes on the period before, and not levels."),
    "seasonal": ("Seasonality", "For series that are not seasonally adjusted."),
    "lags": ("Lags", "Of the VAR."),
    "intervention": (
        "Intervention",
        "Or reserves. Only for the explorers of intervention and bands.",
    ),
    "frequency": ("Frequency", "Daily data become monthly means for pass-through."),
    "day_first": ("Dates", "Whether 01/02/2005 is in February."),
    "decimal": ("Decimal mark", "Whether 1,234 is above a thousand."),
    "sheet": ("Sheet", "By default the first with dated numbers."),
    "encoding": ("Encoding", "Such as cp1250. By default it is detected."),
}


class Fields:
    """`reading` holds the options for files, and `roles` the rest. `change` takes settings."""

    def __init__(self, change: Callable[..., None]) -> None:
        self._change, self._quiet = change, False
        self._offered: dict[str, list[Any]] = {}
        self._widgets: dict[str, Any] = {
            name: self._make(name, *texts) for name, texts in _LABELS.items()
        }
        self._ends = [
            _dressed(widgets.Text(continuous_update=False, placeholder=hint), label, "")
            for label, hint in (("From", "such as 2005-01"), ("To", "the last period"))
        ]
        for end in self._ends:
            end.observe(
                lambda _: self._changed(sample=[x.value.strip() for x in self._ends]), "value"
            )
        self._rules, self._chips = widgets.GridBox().add_class("erpt-grid"), list[Any]()
        every = list(self._widgets.values())
        self.roles = widgets.GridBox([*every[:7], *self._ends, *every[7:10]]).add_class("erpt-grid")
        self.reading = widgets.VBox(
            [widgets.GridBox(every[10:]).add_class("erpt-grid"), self._rules]
        )

    def show(self, settings: Settings, columns: list[str], converted: list[str]) -> None:
        """`converted` are the columns in use whose frequency is changed."""
        self._quiet, old, self._chips = True, self._chips, []
        try:
            for name, widget in self._widgets.items():
                value = getattr(settings, name)
                if name in LISTS:
                    self._show_list(name, value, columns)
                elif isinstance(widget, widgets.Text):
                    widget.value = "" if value is None else str(value)
                else:
                    choices = dict(_choices(name, [*columns, value]))
                    widget.options = [(label, k) for k, label in enumerate(choices.values())]
                    self._offered[name], widget.index = list(choices), list(choices).index(value)
            for end, text in zip(self._ends, settings.sample, strict=True):
                end.value = text or ""
            self._rules.children = [self._rule(name, dict(settings.rules)) for name in converted]
        finally:
            self._quiet = False
        for widget in old:
            widget.close()

    def _changed(self, **settings: Any) -> None:
        if not self._quiet:
            self._change(**settings)

    def _picked(self, name: str, index: int) -> None:
        if not self._quiet:
            self._change(**{name: self._offered[name][index]})

    def _make(self, name: str, label: str, tip: str) -> Any:
        if name in LISTS:
            box = widgets.HBox([widgets.Label(label, tooltip=tip)]).add_class("erpt-columns")
            return box.add_class("erpt-control").add_class(f"erpt-{name}")
        if name in ("sheet", "encoding"):
            widget = widgets.Text(continuous_update=False, placeholder="Detect")
            widget.observe(
                lambda change: self._changed(**{name: change.new.strip() or None}), "value"
            )
        else:
            widget = widgets.Dropdown()
            widget.observe(lambda change: self._picked(name, change.new), "index")
        return _dressed(widget, label, tip).add_class(f"erpt-{name}")

    def _show_list(self, name: str, chosen: tuple[str, ...], columns: list[str]) -> None:
        chips = [
            widgets.Button(description=f"{column} ✕", tooltip=_LABELS[name][1]) for column in chosen
        ]
        for chip, column in zip(chips, chosen, strict=True):
            chip.on_click(
                lambda _, gone=column: self._changed(**{name: [x for x in chosen if x != gone]})
            )
        adder = widgets.Dropdown(
            options=[("Add…", ""), *((x, x) for x in columns if x not in chosen)]
        )
        adder.observe(lambda change: self._changed(**{name: [*chosen, change.new]}), "value")
        self._chips += [*chips, adder]
        self._widgets[name].children = [self._widgets[name].children[0], *chips, adder]

    def _rule(self, column: str, rules: dict[str, str]) -> Any:
        widget = widgets.Dropdown(options=RULES, value=rules.get(column, "mean"))
        widget.observe(lambda change: self._changed(rules=rules | {column: change.new}), "value")
        self._chips.append(widget)
        return _dressed(widget, column, "How this series changes frequency.")


def _choices(name: str, columns: list[Any]) -> dict[Any, str]:
    if name in COLUMNS:
        return {None: "None"} | {column: column for column in columns if column}
    return CHOICES.get(name) or {None: "Choose by AIC"} | {k: str(k) for k in range(1, 13)}


def _dressed(widget: Any, label: str, tip: str) -> Any:
    widget.description, widget.tooltip = label, tip
    return widget.add_class("erpt-control")
