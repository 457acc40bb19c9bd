"""The workbench's settings as widgets."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as widgets

from erpt_widgets.data.transforms.events import events_text
from erpt_widgets.data.transforms.joining import RULES
from erpt_widgets.study.columns.forms import FORMS
from erpt_widgets.study.settings import CHOICES, COLUMNS, HEADLINE, LISTS, Settings

_LABELS = {
    "exchange_rate": ("Exchange rate", "The nominal rate."),
    "up_is": ("Its rise is", "Home currency a dollar rises in a depreciation."),
    "output": ("Output", "Optional. It becomes a gap from trend."),
    "interest_rate": ("Interest rate", "Optional."),
    "prices": ("Prices", "From upstream to downstream. Press one to remove it."),
    "foreign": ("Foreign prices", "Optional. Oil or commodities."),
    "seasonal": ("Seasonality", "For series that are not seasonally adjusted."),
    "events": ("Events", "One-off events, such as a tax rise, to give dummies."),
    "lags": ("VAR lags", "For the second opinion and the explorers."),
    "intervention": (
        "Intervention",
        "Or reserves. Only for the explorers of intervention and bands.",
    ),
    "splice": ("New units", "What to do where a series jumps to a new unit or base."),
    "frequency": ("Frequency", "Daily data become monthly means for pass-through."),
    "day_first": ("Dates", "Whether 01/02/2005 is in February."),
    "decimal": ("Decimal mark", "Whether 1,234 is above a thousand."),
    "sheet": ("Sheet", "By default the first with dated numbers."),
    "encoding": ("Encoding", "Such as cp1250. By default it is detected."),
}


_FORMS: dict[str, str] = {form: words.capitalize() for form, words in FORMS.items()}
_CURRENCIES = {"home": "In home currency", "foreign": "In foreign currency"}


class Detected(NamedTuple):
    """What the study made of the settings that were left to it."""

    up_is: str | None
    forms: Mapping[str, str]
    currencies: Mapping[str, str]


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
        self._kinds = widgets.GridBox().add_class("erpt-grid").add_class("erpt-kinds")
        first, second = (
            widgets.GridBox(fields).add_class("erpt-grid")
            for fields in (every[:6], [*self._ends, *every[6:10]])
        )
        self.roles = widgets.VBox([first, self._kinds, second])
        self.reading = widgets.VBox(
            [widgets.GridBox(every[10:]).add_class("erpt-grid"), self._rules]
        )

    def show(
        self, settings: Settings, columns: list[str], converted: list[str], found: Detected
    ) -> None:
        """`converted` are the columns in use whose frequency is changed."""
        self._quiet, old, self._chips = True, self._chips, []
        try:
            for name, widget in self._widgets.items():
                value = getattr(settings, name)
                if name in LISTS:
                    self._show_list(name, value, columns)
                elif name == "events":
                    widget.value = events_text(value)
                elif isinstance(widget, widgets.Text):
                    widget.value = "" if value is None else str(value)
                else:
                    choices = dict(_choices(name, [*columns, value]))
                    if name == "up_is" and value is None:
                        choices[None] = f"{choices[found.up_is]} (detected)"
                    widget.options = [(label, k) for k, label in enumerate(choices.values())]
                    self._offered[name], widget.index = list(choices), list(choices).index(value)
            for end, text in zip(self._ends, settings.sample, strict=True):
                end.value = text or ""
            self._kinds.children = [
                widget
                for name in settings.columns(*HEADLINE)
                for widget in self._kind(name, settings, found)
            ]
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
        if name in ("sheet", "encoding", "events"):
            hint = "2014-04, 2020-03 to 2020-06" if name == "events" else "Detect"
            widget = widgets.Text(continuous_update=False, placeholder=hint)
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

    def _kind(self, column: str, settings: Settings, found: Detected) -> list[Any]:
        """A row that says what a column was taken to be, and lets the user overrule it."""
        row = [widgets.Label(column, tooltip=column)]
        usual = "foreign" if column in settings.foreign else "home"
        currency = found.currencies.get(column)
        for name, choices, detected, how in (
            ("forms", _FORMS, found.forms.get(column, "level"), "detected"),
            ("currencies", _CURRENCIES, currency or usual, "detected" if currency else "assumed"),
        ):
            given = getattr(settings, name)
            first = "Detect" if column in given else f"{choices[detected]} ({how})"
            offered = [(first, ""), *((label, key) for key, label in choices.items())]
            widget = widgets.Dropdown(options=offered, value=given.get(column, ""))
            widget.observe(partial(self._overruled, name, dict(given), column), "value")
            row.append(widget.add_class(f"erpt-{name}"))
        if column == settings.exchange_rate:
            row[-1].layout.visibility = "hidden"
        self._chips += row
        return row

    def _overruled(self, name: str, given: dict[str, str], column: str, change: Any) -> None:
        self._changed(**{name: {k: x for k, x in (given | {column: change.new}).items() if x}})

    def _rule(self, column: str, rules: dict[str, str]) -> Any:
        widget = widgets.Dropdown(options=RULES, value=rules.get(column, "mean"))
        widget.observe(lambda change: self._changed(rules=rules | {column: change.new}), "value")
        self._chips.append(widget)
        return _dressed(widget, column, "How this series changes frequency.")


def _choices(name: str, columns: list[Any]) -> dict[Any, str]:
    if name in COLUMNS:
        return {None: "None"} | {column: column for column in columns if column}
    if name == "splice":
        return {True: "Splice them", False: "Leave them"}
    return CHOICES.get(name) or {None: "A year's, if possible"} | {k: str(k) for k in range(1, 13)}


def _dressed(widget: Any, label: str, tip: str) -> Any:
    widget.description, widget.tooltip = label, tip
    return widget.add_class("erpt-control")
