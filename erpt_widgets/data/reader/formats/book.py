"""What every kind of file is opened as."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

from erpt_widgets.data.reader.limits import check_cells

_AT_ONCE = 200  # rows. Keeping them all as lists would set the garbage collector to work.


@dataclass(frozen=True)
class Sheet:
    """Columns of one length, of text, numbers or dates, with '' for a blank.

    `labels` are by heading.
    """

    columns: Sequence[Sequence[Any]]
    separator: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[Any]], separator: str = "") -> "Sheet":
        columns, height, rest = list[list[Any]](), 0, iter(rows)
        while some := list(islice(rest, _AT_ONCE)):
            width = max(len(columns), *map(len, some))
            check_cells((height + len(some)) * width)
            columns += [[""] * height for _ in range(width - len(columns))]
            parts = zip_longest(*some, fillvalue="")
            for column in columns:
                column += next(parts, ()) or [""] * len(some)
            height += len(some)
        return cls(columns, separator)


@dataclass(frozen=True)
class Book:
    """A file's sheets, each loaded when it is asked for. `note` has {} for a sheet's name."""

    names: Sequence[str]
    load: Callable[[str], Sheet]
    note: str

    @classmethod
    def of_one(cls, sheet: Sheet, note: str) -> "Book":
        return cls([""], lambda _: sheet, note)
