"""What every kind of file is opened as."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Grid = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Sheet:
    """Rows of cells: text, numbers or dates, with '' for a blank. `labels` are by heading."""

    grid: Grid
    separator: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Book:
    """A file's sheets, each loaded when it is asked for. `note` has {} for a sheet's name."""

    names: Sequence[str]
    load: Callable[[str], Sheet]
    note: str

    @classmethod
    def of_one(cls, sheet: Sheet, note: str) -> "Book":
        return cls([""], lambda _: sheet, note)
