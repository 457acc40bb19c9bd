"""What a user has chosen, and the versioned JSON that stores it."""

import json
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, get_args

from erpt_widgets.core import options
from erpt_widgets.core.options import UpIs
from erpt_widgets.data.reader.table import content_of
from erpt_widgets.data.transforms.events import Event, checked_events
from erpt_widgets.data.transforms.joining import RULES, Frequency, Rule
from erpt_widgets.errors import OptionError, quoted

from .columns.blanks import Blanks
from .columns.currencies import Currency
from .columns.forms import FORMS, Form
from .columns.operations import WAYS, Way
from .outlook.paths import Depreciation, Path, checked_depreciation, checked_path

FORMAT, VERSION = "erpt-widgets settings", 4
Seasonal = Literal["none", "dummies", "adjust"]
Operations = Literal["purchases", "sales"]
READING = ("sheet", "day_first", "decimal", "separator", "encoding")
CHOICES: dict[str, dict[Any, str]] = {
    "up_is": {None: "Detect", "depreciation": "A depreciation", "appreciation": "An appreciation"},
    "seasonal": {
        None: "Detect",
        "none": "None",
        "dummies": "Dummies",
        "adjust": "Adjust prices and output",
    },
    "frequency": {
        None: "The lowest",
        "monthly": "Monthly",
        "quarterly": "Quarterly",
        "annual": "Annual",
    },
    "day_first": {None: "Detect", True: "Day first", False: "Month first"},
    "decimal": {None: "Detect", ".": "Point", ",": "Comma"},
    "blanks": {
        None: "No operation, within the file's dates",
        "zero": "No operation, at any date",
        "missing": "Missing values",
    },
    "operations": {
        None: "The more frequent",
        "purchases": "Purchases of foreign currency",
        "sales": "Sales of foreign currency",
    },
}
COLUMNS = ("exchange_rate", "output", "interest_rate")
LISTS = ("prices", "foreign", "changes", "components")
HEADLINE = ("exchange_rate", "prices", "foreign")  # the roles in the regression
CHAIN = (*HEADLINE, "output", "interest_rate")  # and in the VAR
ROLES = (*CHAIN, "intervention", "components")
BY_COLUMN: dict[str, tuple[str, Any]] = {
    "rules": ("{'reserves': 'last'}", RULES),
    "forms": ("{'cpi': 'yoy'}", FORMS),
    "currencies": ("{'oil': 'home'}", get_args(Currency)),
    "labels": ("{'cpi': 'Consumer prices'}", None),
    "positive_is": ("{'amount': 'foreign_sold'}", WAYS),
    "conditions": ("{'oil': [5, 10]}", None),
}


@dataclass(frozen=True)
class Settings:
    """The keywords of `Study`, which describes them. What is None or empty is left to the data.

    `intervention` is for the censored models, and for a target zone's reserves. It is a tuple only
    where several columns are to be added.
    """

    exchange_rate: str | None = None
    up_is: UpIs | None = None
    prices: tuple[str, ...] = ()
    foreign: tuple[str, ...] = ()
    output: str | None = None
    interest_rate: str | None = None
    intervention: str | tuple[str, ...] | None = None
    changes: tuple[str, ...] = ()
    seasonal: Seasonal | None = None
    sample: tuple[str | None, str | None] = (None, None)
    lags: int | None = None
    horizon: int | None = None
    draws: int = 1000
    level: float = 0.9
    seed: int = 0
    frequency: Frequency | None = None
    rules: Mapping[str, Rule] = field(default_factory=dict)
    sheet: str | int | None = None
    day_first: bool | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    forms: Mapping[str, Form] = field(default_factory=dict)
    currencies: Mapping[str, Currency] = field(default_factory=dict)
    events: tuple[Event, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    splice: bool = True
    positive_is: Mapping[str, Way] = field(default_factory=dict)
    blanks: Blanks | None = None
    operations: Operations | None = None
    components: tuple[str, ...] = ()
    depreciation: Depreciation = 10.0
    conditions: Mapping[str, Path] = field(default_factory=dict)
    title: str | None = None
    author: str | None = None
    skip_crises: bool = True

    @classmethod
    def load(cls, source: str | os.PathLike[str] | bytes) -> "Settings":
        content = content_of(source)
        try:
            stored = json.loads(content)
            known = (
                stored["format"] == FORMAT
                and type(stored["version"]) is int
                and stored["version"] >= 1
                and isinstance(stored["settings"], dict)
            )
        except (ValueError, KeyError, TypeError, RecursionError):
            known = False
        if not known:
            raise OptionError(
                "That is not a file of erpt-widgets settings. Save one from the workbench."
            )
        if stored["version"] > VERSION:
            raise OptionError("These settings are from a later erpt-widgets. Upgrade to open them.")
        settings = cls().changed(**stored["settings"])
        if stored["version"] < 4:  # which kept every year
            settings = replace(settings, skip_crises=False)
        settings = _from_version_2(settings) if stored["version"] < 3 else settings
        return _from_version_1(settings) if stored["version"] == 1 else settings

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def to_json(self) -> str:
        stored = {"format": FORMAT, "version": VERSION, "settings": self.to_dict()}
        return json.dumps(stored, indent=2, ensure_ascii=False) + "\n"

    def changed(self, /, **values: Any) -> "Settings":
        if unknown := [name for name in values if name not in vars(self)]:
            raise OptionError(
                f"There is no setting {quoted(unknown)}. They are {quoted(vars(self), most=30)}."
            )
        checked = {name: _checked(name, value) for name, value in values.items()}
        if "changes" in checked and "forms" not in checked:  # the later word on a column holds
            moved = set(checked["changes"]) ^ set(self.changes)
            checked["forms"] = {name: x for name, x in self.forms.items() if name not in moved}
        return replace(self, **checked)

    def columns(self, *roles: str) -> list[str]:
        """Those that have these roles, or any role."""
        named = (name for role in roles or ROLES for name in options.several(getattr(self, role)))
        return [name for name in named if name]

    def renamed(self, names: Mapping[str, str]) -> "Settings":
        """With new names for some columns."""
        values: dict[str, Any] = {}
        for setting in *COLUMNS, *LISTS, *BY_COLUMN:
            old = getattr(self, setting)
            new = [names.get(name, name) for name in options.several(old)]
            values[setting] = (
                dict(zip(new, old.values(), strict=True))
                if setting in BY_COLUMN
                else tuple(new)
                if setting in LISTS
                else new[0]
            )
        amounts = [names.get(name, name) for name in self.columns("intervention")]
        return replace(self, **values).changed(intervention=amounts)

    def within(self, columns: Collection[str]) -> "Settings":
        """Less what is said of other columns. A condition also needs its column to have a role."""
        values: dict[str, Any] = {
            name: {k: x for k, x in getattr(self, name).items() if k in columns}
            for name in BY_COLUMN
        }
        for name in *ROLES, "changes":
            kept = [x for x in self.columns(name) if x in columns]
            values[name] = next(iter(kept), None) if name in COLUMNS else kept
        settings = self.changed(**values)
        used = settings.columns(*CHAIN)
        return replace(settings, conditions={k: x for k, x in self.conditions.items() if k in used})

    @property
    def sign(self) -> int:
        """What turns a rise in the rate as given into a depreciation."""
        return -1 if self.up_is == "appreciation" else 1

    @property
    def roles(self) -> dict[str, Any]:
        """The keywords of `pricing_chain`."""
        names = ("exchange_rate", "up_is", "prices", "foreign", "output", "interest_rate")
        return {name: value for name in names if (value := getattr(self, name))}


def setting_text(value: Any) -> Any:
    """A setting in a few words, or as it is if it is one value."""
    if isinstance(value, dict):
        return "; ".join(f"{name} = {setting_text(x)}" for name, x in value.items())
    if isinstance(value, tuple):
        texts = (" to ".join(x) if isinstance(x, tuple) else x for x in value)
        return ", ".join(str(x) for x in texts if x is not None)
    return value


def _from_version_1(old: Settings) -> Settings:
    """Version 1 worked nothing out: each column was as the settings said, and stayed so."""
    names = [*old.columns("exchange_rate", "prices", "foreign", "output"), *old.changes]
    return old.changed(
        up_is=old.up_is or "depreciation",
        seasonal=old.seasonal or "none",
        forms={name: "change" if name in old.changes else "level" for name in names},
        currencies=dict.fromkeys(old.prices, "home") | dict.fromkeys(old.foreign, "foreign"),
        splice=False,
    )


def _from_version_2(old: Settings) -> Settings:
    """Up to version 2, intervention was one column of home currency sold, taken as it stood."""
    if not (names := old.columns("intervention")):
        return old
    return old.changed(
        positive_is=dict.fromkeys(names, "home_sold"),
        blanks="missing",
        operations="purchases",
        rules=dict.fromkeys(names, "mean") | dict(old.rules),
    )


def _checked(name: str, value: Any) -> Any:
    if name in CHOICES:
        return options.choice(name, value, CHOICES[name])
    if name in LISTS:
        given = options.several(() if value is None else value, name)
        return tuple(text for x in given if (text := _text(name, x)))
    if name in BY_COLUMN:
        example, allowed = BY_COLUMN[name]
        if not isinstance(value := {} if value is None else value, Mapping):
            raise OptionError(f"{name} must be given by column, as in {example}.")
        return {
            _text(name, column): options.choice(f"{name}[{column!r}]", x, allowed)
            if allowed
            else checked_path(f"{name}[{column!r}]", x)
            if name == "conditions"
            else _text(name, x)
            for column, x in value.items()
        }
    match name:
        case "intervention":
            given = options.several(() if value is None else value, name)
            names = tuple(_text(name, x) for x in given)
            return names if names[1:] else next(iter(names), None)
        case "depreciation":
            return checked_depreciation(value)
        case "events":
            return checked_events(value)
        case "splice" | "skip_crises":
            return options.flag(name, value)
        case "sample":
            if len(ends := options.several(value or (None, None), name)) != 2:
                raise OptionError("sample must be a first and a last period. Either may be None.")
            return tuple(_text(name, end) if end else None for end in ends)
        case "lags" | "horizon":
            return (
                None
                if value is None
                else options.whole(name, value, *((1, 12) if name == "lags" else (2, 120)))
            )
        case "draws" | "seed":
            return options.whole(name, value, 0, 100_000 if name == "draws" else 2**32 - 1)
        case "level":
            return options.between(name, value, 0.49, 0.991)
    is_number = name == "sheet" and isinstance(value, int)
    return value if value is None or is_number else _text(name, value)


def _text(name: str, value: Any) -> str:
    """A name may be given as a number or a date. A NUL or half a surrogate pair is damage."""
    if isinstance(value, list | dict):
        raise OptionError(f"{name} cannot hold {options.shown(value)}. Give a text in its place.")
    if broken := re.search("[\0\ud800-\udfff]", text := str(value)):
        raise OptionError(
            f"{name} holds {options.shown(text)}, in which {broken[0]!r} is not a character of "
            "text. Take it out."
        )
    return text
