"""The comparison of a paper's figures with ours."""

import tomllib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import DataNotFoundError, collect_warnings
from erpt_widgets.inference.results import Summarised

PUBLISHED = Path(__file__).parent / "published"
VERDICTS = ("matches", "differs", "not comparable")


def published(paper: str) -> dict[str, Any]:
    """A paper's short tables."""
    return tomllib.loads((PUBLISHED / f"{paper}.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class TableCell:
    """One cell of a paper's table. It is not comparable without a tolerance, or without ours."""

    table: str
    row: str
    column: str
    published: float
    ours: float
    tolerance: float | None
    data: str
    spec: str = ".2f"

    @property
    def verdict(self) -> str:
        if self.tolerance is None or np.isnan(self.ours):
            return "not comparable"
        return "matches" if abs(self.ours - self.published) <= self.tolerance else "differs"

    @property
    def printed(self) -> str:
        return number(float(self.published), self.spec)

    @property
    def text(self) -> str:
        ours = number(float(self.ours), self.spec) or "none"
        return f"{ours} ({self.printed}){'*' * (self.verdict == 'differs')}"


@dataclass(frozen=True)
class TableGroup:
    """Tables that are computed together, and the notes that go with them."""

    tables: tuple[str, ...]
    figures: Callable[[], Iterable[TableCell]]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class PaperReplication(Summarised):
    """A paper's published figures beside ours, from `ew.papers.replicate`.

    A notebook shows the tally by table. A figure 'matches' if it is within its tolerance, and
    otherwise 'differs'. It is 'not comparable' if the data are missing, the sample is another, or
    the agreement was fitted.
    """

    _title: str
    _figures: tuple[TableCell, ...]
    _notes: tuple[str, ...]

    @classmethod
    def _of(
        cls, title: str, groups: Iterable[TableGroup], tables: Any = None
    ) -> "PaperReplication":
        """Compute the groups that hold the tables asked for."""
        groups = list(groups)
        known = list(dict.fromkeys(table for group in groups for table in group.tables))
        known.sort(
            key=lambda table: (not table.startswith("Table"), table.split()[0], len(table), table)
        )
        wanted = known if tables is None else options.names("tables", tables, known)
        groups = [group for group in groups if set(group.tables) & set(wanted)]
        with collect_warnings():  # the papers' models strain their samples, as the notes say
            figures = [figure for group in groups for figure in group.figures()]
        ordered = tuple(figure for table in wanted for figure in figures if figure.table == table)
        notes = dict.fromkeys(note for group in groups for note in group.notes)
        return cls(title, ordered, tuple(notes))

    def to_frame(self) -> pd.DataFrame:
        """A row a figure, with columns table, item, published, ours, tolerance, data and verdict.

        `data` says what ours was computed from.
        """
        rows = [
            (f.table, f"{f.row}, {f.column}", f.published, f.ours, f.tolerance, f.data, f.verdict)
            for f in self._figures
        ]
        columns = ["table", "item", "published", "ours", "tolerance", "data", "verdict"]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[2:5], float))

    def summary(self) -> Summary:
        """How many figures of each table match, differ or cannot be compared."""
        counts = Counter((f.table, f.data, f.verdict) for f in self._figures)
        rows = tuple(
            (f"{table}: {data}", *(str(counts[table, data, verdict] or "") for verdict in VERDICTS))
            for table, data in dict.fromkeys((f.table, f.data) for f in self._figures)
        )
        header = ("", *(verdict.capitalize() for verdict in VERDICTS))
        return Summary(self._title, "", (Table("", header, rows),), self._notes)

    def table(self, name: str) -> Summary:
        """Lay out one table as it was published, with ours beside each figure.

        Parameters
        ----------
        name
            The table's name in `summary()`, such as 'Table 1'.

        Returns
        -------
        Summary
            Each cell has our figure, the published one in parentheses, and * if they differ by more
            than the tolerance.

        Examples
        --------
        >>> replication = ew.papers.replicate("cozmanca_manea", tables="Table 3")
        >>> print(replication.table("Table 3"))
        Table 3
        ...
        CPI 0.13 (0.13) 0.12 (0.12) 0.20 (0.20) 0.30 (0.30) 0.41 (0.41)
        ...
        """
        options.choice("name", name, dict.fromkeys(f.table for f in self._figures))
        by_data: dict[str, list[TableCell]] = {}
        for figure in self._figures:
            if figure.table == name:
                by_data.setdefault(figure.data, []).append(figure)
        ours = {data: x for data, x in by_data.items() if not all(np.isnan(f.ours) for f in x)}
        note = "Ours, with the paper's in parentheses. * marks a difference beyond the tolerance."
        if ours:
            tables = tuple(_grid(*item) for item in ours.items())
        else:
            # A block is named for our data, which the paper did not use, unless it is one of the
            # paper's own panels, such as a country's.
            every = [f for block in sorted(by_data.values(), key=len, reverse=True) for f in block]
            printed = {(f.row, f.column, f.printed): f for f in every}
            if len({cell[:2] for cell in printed}) < len(printed):
                data, figures = next(iter(by_data.items()))
                ours = {data: figures}
            else:
                data, figures, ours = "", list(printed.values()), by_data
            name, tables = f"{name}, as in the paper", (_grid(data, figures, alone=True),)
            note = (
                "These are the paper's figures alone: the data for ours are not on this computer."
            )
        if absent := [data for data in by_data if data not in ours]:
            note += f" Left out for want of data: {'; '.join(absent)}."
        return Summary(name, "", tables, (note,))


@dataclass(frozen=True, repr=False)
class DataSourceBanner:
    """Where a table is from, as `ew.papers.banner` gives it.

    It shows itself in a notebook: green for real data, and orange for simulated.
    """

    _text: str
    _real: bool
    _remedy: str = ""

    def __repr__(self) -> str:
        return f"{self._text} {self._remedy}".strip()

    def _repr_html_(self) -> str:
        colour = "#009e73" if self._real else "#d55e00"
        css = f"border-left:5px solid {colour};background:{colour}22;padding:.7em 1em"
        body = escape(self._text) if self._real else f"<b>{escape(self._text)}</b>"
        if self._remedy:
            summary = "<summary>How to get the real data</summary>"
            body += f"<details>{summary}{escape(self._remedy)}</details>"
        return f'<div role="note" style="{css}">{body}</div>'


def real_or_simulated(
    real: Callable[[], pd.DataFrame], simulated: Callable[[], pd.DataFrame], or_simulate: bool
) -> pd.DataFrame:
    """The real data, or if they are absent and it is allowed, a stand-in."""
    try:
        return real()
    except DataNotFoundError as error:
        if not options.flag("or_simulate", or_simulate):
            raise
        frame = simulated()
        frame.attrs["remedy"] = str(error)
        return frame


def banner(data: pd.DataFrame) -> DataSourceBanner:
    """Make a banner for a notebook that says whether `data` is simulated, or else where it is from.

    Parameters
    ----------
    data
        A table from `ew.datasets` or `ew.papers`, whose `attrs` record its origin.

    Returns
    -------
    DataSourceBanner
        For a simulated stand-in, it also says how to get the real data.

    Examples
    --------
    >>> ew.papers.banner(ew.papers.cozmanca_manea.simulate())
    Simulated from ... These are not Romanian data.
    """
    if notice := Glossary.of(data).notice:
        return DataSourceBanner(notice, _real=False, _remedy=str(data.attrs.get("remedy", "")))
    return DataSourceBanner(f"Source: {data.attrs.get('source', 'not recorded.')}", _real=True)


def _grid(data: str, figures: list[TableCell], *, alone: bool = False) -> Table:
    cells = {(f.row, f.column): f.printed if alone else f.text for f in figures}
    columns = tuple(dict.fromkeys(f.column for f in figures))
    rows = tuple(
        (row, *(cells.get((row, column), "") for column in columns))
        for row in dict.fromkeys(f.row for f in figures)
    )
    comparable = any(f.verdict != "not comparable" for f in figures)
    title = data[:1].upper() + data[1:] + ("" if comparable or alone else " (not comparable)")
    return Table(title, ("", *columns), rows)
