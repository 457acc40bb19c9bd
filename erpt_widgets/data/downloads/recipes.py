"""What recipes.toml says of each data set."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, cast

from .pins import Pin, pins
from .publishers import Publisher

Key = tuple[Publisher, str]


@dataclass(frozen=True)
class Step:
    """One way to get a column from publishers: a series, or the ratio of two."""

    keys: tuple[Key, ...]
    needs: Sequence[str]
    column: int = 0
    base: int = 0
    stand_in: str = ""
    units: str = ""
    last_resort: bool = False
    if_kept: bool = False


@dataclass(frozen=True)
class Recipe:
    """A day with no operation has zero in `amounts`. `monthly` columns repeat the month's mean."""

    dates: Sequence[str]
    copies: tuple[Pin, ...]
    steps: Mapping[str, tuple[Step, ...]]
    essential: Sequence[str]
    amounts: Sequence[str] = ()
    disclosed_after: int = 0
    monthly: Sequence[str] = ()
    fed_holidays: str = ""

    def copy_of(self, column: str) -> Pin | None:
        return next((pin for pin in self.copies if column in pin.columns), None)


@cache
def recipes() -> dict[str, Recipe]:
    entries = tomllib.loads(Path(__file__).with_name("recipes.toml").read_text(encoding="utf-8"))
    return {name: _recipe(**entry) for name, entry in entries.items()}


def _recipe(copies: list[str], publishers: dict[str, Any], needs: list[str], **rest: Any) -> Recipe:
    steps = {
        column: tuple(_step({"needs": needs} | x) for x in (ways if type(ways) is list else [ways]))
        for column, ways in publishers.items()
    }
    return Recipe(copies=tuple(pins()[name] for name in copies), steps=steps, **rest)


def _step(entry: dict[str, Any]) -> Step:
    named = [entry.pop(role) for role in ("from", "over") if role in entry]
    return Step(tuple(cast(Key, tuple(name.split(" "))) for name in named), **entry)
