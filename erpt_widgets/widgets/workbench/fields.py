"""The workbench's settings as widgets."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as widgets

from erpt_widgets.data.transforms.events import events_text
from erpt_widgets.data.transforms.joining import RULES
from erpt_widgets.study.columns.forms import FORMS
from erpt_widgets.study.columns.operations import WAYS
from erpt_widgets.study.intervention.amounts import Amounts
from erpt_widgets.study.settings import CHOICES, COLUMNS, HEADLINE, Settings
from erpt_widgets.widgets.framework.screen.parts import styled, unfolding

from .components import Components
from .words import Words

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
    "intervention": ("Intervention", "Amounts to add, or reserves. Press one to remove it."),
    "blanks": ("Blanks are", "A file's dates run from its first row to its last."),
    "operations": ("Models study", "The other side counts as no operation."),
    "splice": ("New units", "What to do where a series jumps to a new unit or base."),
    "frequency": ("Frequency", "Daily data become monthly means for pass-through."),
    "day_first": ("Dates", "Whether 01/02/2005 is in February."),
    "decimal": ("Decimal mark", "Whether 1,234 is above a thousand."),
    "sheet": ("Sheet", "By default the first with dated numbers."),
    "encoding": ("Encoding", "Such as cp1250. By default it is detected."),
}


_SEVERAL = ("prices", "foreign", "intervention")
_WAYS: dict[str, str] = {way: f"Positive: {words}" for way, words in WAYS.items()}
_FORMS: dict[str, str] = {form: words.capitalize() for form, words in FORMS.items()}
_CURRENCIES = {"home": "In home currency", "foreign": "In foreign currency"}


class Detected(NamedTuple):
    """What the study made of the settings that were left to it."""

    up_is: str | None
    forms: Mapping[str, str]
    currencies: Mapping[str, str]
    names: Mapping[str, str]
    amounts: Amounts | None = None


class Fields:
    """The options for files are in `reading`, the brief's in `brief`, and the rest in `roles`.

    `change` takes settings.
    """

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
        self._components, self._words = Components(self._changed), Words(self._changed)
        self.brief, names = self._words.brief, self._words.names
        rename = unfolding("Display names", "What sentences and charts call the columns", names)
        first, second = (
            widgets.GridBox(fields).add_class("erpt-grid")
            for fields in (
                [*every[:5], self._components.widget, every[5]],
                [*self._ends, *every[6:9], styled(rename, "unfolds")],
            )
        )
        self._ways = widgets.GridBox().add_class("erpt-grid").add_class("erpt-kinds")
        self._how = widgets.GridBox(every[10:12]).add_class("erpt-grid")
        amounts = widgets.VBox([every[9], self._ways.add_class("erpt-ways"), self._how])
        self.roles = widgets.VBox([first, self._kinds, second, names, amounts])
        self.reading = widgets.VBox(
            [widgets.GridBox(every[12:]).add_class("erpt-grid"), self._rules]
        )

    def show(
        self, settings: Settings, columns: list[str], converted: list[str], found: Detected
    ) -> None:
        """`converted` are the columns in use whose frequency is changed."""
        self._quiet, old, self._chips = True, self._chips, []
        try:
            for name, widget in self._widgets.items():
                value = getattr(settings, name)
                if name in _SEVERAL:
                    self._show_list(name, settings.columns(name), columns)
                elif name == "events":
                    widget.value = events_text(value)
                elif isinstance(widget, widgets.Text):
                    widget.value = "" if value is None else str(value)
                else:
                    choices = dict(_choices(name, [*columns, value]))
                    if name == "up_is" and value is None:
                        choices[None] = f"{choices[found.up_is]} (detected)"
                    if name == "operations" and value is None and found.amounts:
                        choices[None] = f"{choices[found.amounts.operations]} (detected)"
                    widget.options = [(label, k) for k, label in enumerate(choices.values())]
                    self._offered[name], widget.index = list(choices), list(choices).index(value)
            free = [name for name in columns if name not in settings.columns()]
            self._components.show(settings.columns("components"), free)
            self._words.show(settings, found.names)
            for end, text in zip(self._ends, settings.sample, strict=True):
                end.value = text or ""
            self._kinds.children = [
                widget
                for name in settings.columns(*HEADLINE)
                for widget in self._kind(name, settings, found)
            ]
            acts = settings.columns("intervention")
            self._ways.children = [x for name in acts for x in self._way(name, settings, found)]
            self._how.layout.display = None if found.amounts or acts[1:] else "none"
            summed = found.amounts.ways if found.amounts else ()
            self._rules.children = [
                self._rule(name, dict(settings.rules), "sum" if name in summed else "mean")
                for name in converted
            ]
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
        if name in _SEVERAL:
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

    def _show_list(self, name: str, chosen: list[str], columns: list[str]) -> None:
        """The columns of intervention have rows of their own."""
        chips = [self._chip(name, column, chosen) for column in chosen if name != "intervention"]
        adder = widgets.Dropdown(
            options=[("Add…", ""), *((x, x) for x in columns if x not in chosen)]
        )
        adder.observe(lambda change: self._changed(**{name: [*chosen, change.new]}), "value")
        self._chips += [*chips, adder]
        self._widgets[name].children = [self._widgets[name].children[0], *chips, adder]

    def _chip(self, name: str, column: str, chosen: list[str]) -> Any:
        chip = widgets.Button(description=f"{column} ✕", tooltip=f"{column}. {_LABELS[name][1]}")
        chip.on_click(lambda _: self._changed(**{name: [x for x in chosen if x != column]}))
        return chip

    def _kind(self, column: str, settings: Settings, found: Detected) -> list[Any]:
        """A row that says what a column was taken to be, and lets the user overrule it."""
        row = [widgets.Label(column, tooltip=column)]
        usual = "foreign" if column in settings.foreign else "home"
        currency = found.currencies.get(column)
        for name, choices, detected, how in (
            ("forms", _FORMS, found.forms.get(column, "level"), "detected"),
            ("currencies", _CURRENCIES, currency or usual, "detected" if currency else "assumed"),
        ):
            first = f"{choices[detected]} ({how})"
            row.append(self._by_column(name, column, settings, choices, first))
        if column == settings.exchange_rate:
            row[-1].layout.visibility = "hidden"
        self._chips += row
        return row

    def _way(self, column: str, settings: Settings, found: Detected) -> list[Any]:
        """The same for a column of intervention."""
        acts, first = settings.columns("intervention"), "Detect"
        if found.amounts:
            how = "assumed" if found.amounts.bases[column] == "assumed" else "detected"
            first = f"{_WAYS[found.amounts.ways[column]]} ({how})"
        way = self._by_column("positive_is", column, settings, _WAYS, first)
        way.layout.visibility = None if found.amounts else "hidden"  # as for reserves
        row = [self._chip("intervention", column, acts), way]
        self._chips += row
        return row

    def _by_column(
        self, name: str, column: str, settings: Settings, choices: dict[str, str], detected: str
    ) -> Any:
        given = getattr(settings, name)
        offered = [("Detect" if column in given else detected, "")]
        offered += [(label, key) for key, label in choices.items()]
        widget = widgets.Dropdown(options=offered, value=given.get(column, ""))
        widget.observe(partial(self._overruled, name, dict(given), column), "value")
        return widget.add_class(f"erpt-{name}")

    def _overruled(self, name: str, given: dict[str, str], column: str, change: Any) -> None:
        self._changed(**{name: {k: x for k, x in (given | {column: change.new}).items() if x}})

    def _rule(self, column: str, rules: dict[str, str], usual: str) -> Any:
        widget = widgets.Dropdown(options=RULES, value=rules.get(column, usual))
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
