"""What a user has chosen, and the versioned JSON that stores it."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from erpt_widgets.core import options
from erpt_widgets.data.reader.table import content_of
from erpt_widgets.data.transforms.joining import RULES, Frequency, Rule
from erpt_widgets.errors import OptionError, quoted

FORMAT, VERSION = "erpt-widgets settings", 1
READING = ("sheet", "day_first", "decimal", "separator", "encoding")
CHOICES: dict[str, dict[Any, str]] = {
    "up_is": {"depreciation": "A depreciation", "appreciation": "An appreciation"},
    "seasonal": {
        "none": "None",
        "dummies": "Dummies in the VAR",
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
}
COLUMNS = ("exchange_rate", "output", "interest_rate", "intervention")
LISTS = ("prices", "foreign", "changes")


@dataclass(frozen=True)
class Settings:
    """The roles are those of `pricing_chain`. None for `lags` or `horizon` leaves them to the data.

    `changes` are columns given as percent changes on the period before. `intervention` is for the
    censored models, and for a target zone's reserves. `frequency` and `rules` are as for `join`,
    and the last five as for `read_table`.
    """

    exchange_rate: str | None = None
    up_is: str = "depreciation"
    prices: tuple[str, ...] = ()
    foreign: tuple[str, ...] = ()
    output: str | None = None
    interest_rate: str | None = None
    intervention: str | None = None
    changes: tuple[str, ...] = ()
    seasonal: str = "none"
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

    @classmethod
    def load(cls, source: str | os.PathLike[str] | bytes) -> "Settings":
        try:
            stored = json.loads(content_of(source))
            known = (
                stored["format"] == FORMAT
                and stored["version"] >= 1
                and isinstance(stored["settings"], dict)
            )
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, RecursionError):
            known = False
        if not known:
            raise OptionError(
                "That is not a file of erpt-widgets settings. Save one from the workbench."
            )
        if stored["version"] > VERSION:
            raise OptionError("These settings are from a later erpt-widgets. Upgrade to open them.")
        return cls().changed(**stored["settings"])

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def to_json(self) -> str:
        stored = {"format": FORMAT, "version": VERSION, "settings": self.to_dict()}
        return json.dumps(stored, indent=2, ensure_ascii=False) + "\n"

    def changed(self, /, **values: Any) -> "Settings":
        if unknown := [name for name in values if name not in self.to_dict()]:
            raise OptionError(
                f"There is no setting {quoted(unknown)}. They are "
                f"{quoted(self.to_dict(), most=30)}."
            )
        return replace(self, **{name: _checked(name, value) for name, value in values.items()})

    @property
    def roles(self) -> dict[str, Any]:
        """The keywords of `pricing_chain`."""
        names = ("exchange_rate", "up_is", "prices", "foreign", "output", "interest_rate")
        return {name: value for name in names if (value := getattr(self, name))}


def _checked(name: str, value: Any) -> Any:
    if name in CHOICES:
        return options.choice(name, value, CHOICES[name])
    if name in LISTS:
        return tuple(map(str, options.several(() if value is None else value)))
    match name:
        case "sample":
            if len(ends := options.several(value)) != 2:
                raise OptionError("sample must be a first and a last period. Either may be None.")
            return tuple(str(end) if end else None for end in ends)
        case "rules":
            if not isinstance(value, Mapping):
                raise OptionError("rules must map columns to rules, as in {'reserves': 'last'}.")
            return {
                str(column): options.choice("A rule", rule, RULES) for column, rule in value.items()
            }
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
    return value if value is None or (name == "sheet" and isinstance(value, int)) else str(value)
