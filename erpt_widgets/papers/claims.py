"""A paper's main claims, judged on our figures."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from erpt_widgets.charts.chart import NEUTRAL, Bars, Chart, Line, Panel, Rule, grid_columns

from .cells import TableCell

Verdict = Literal["replicates", "replicates in part", "does not replicate", "not tested"]
Cells = Mapping[str, TableCell]


class Address(NamedTuple):
    """Where a cell is. `basis` is the start of its words, for a table that has several."""

    table: str
    row: str
    column: str
    basis: str = ""


@dataclass(frozen=True)
class Claim:
    """What a paper says, the cells that bear on it, and the rule that judges them.

    `title` and `units` head its panel, whose positions are the keys of `shown`. `judge` gets those
    cells and the `unshown`, and gives a verdict and a sentence with our figures.
    """

    title: str
    statement: str
    units: str
    shown: Mapping[str, Address]
    judge: Callable[[Cells], tuple[Verdict, str]]
    unshown: Mapping[str, Address] | None = None


@dataclass(frozen=True)
class Finding:
    title: str
    claim: str
    units: str
    cells: Cells
    verdict: Verdict
    sentence: str

    def __str__(self) -> str:
        return f"{self.claim} {self.verdict.capitalize()}: {self.sentence}"


def verdict_of(*holds: bool) -> Verdict:
    """Whether all of a claim's parts hold, or some, or none."""
    if all(holds):
        return "replicates"
    return "replicates in part" if any(holds) else "does not replicate"


def findings(claims: Iterable[Claim], figures: Sequence[TableCell]) -> tuple[Finding, ...]:
    """A claim is left out unless all of its tables were computed."""
    tables, found = {figure.table for figure in figures}, []
    for claim in claims:
        addresses = {**claim.shown, **(claim.unshown or {})}
        if not tables >= {address.table for address in addresses.values()}:
            continue
        cells = {label: _cell_at(address, figures) for label, address in addresses.items()}
        verdict: Verdict = "not tested"
        sentence = "the data are not on this computer."
        if not any(np.isnan(cell.ours) for cell in cells.values()):
            verdict, sentence = claim.judge(cells)
        shown = {label: cells[label] for label in claim.shown}
        found.append(Finding(claim.title, claim.statement, claim.units, shown, verdict, sentence))
    return tuple(found)


def _cell_at(address: Address, figures: Sequence[TableCell]) -> TableCell:
    """Arithmetic on a paper's own figures cannot bear out its claims, so it is never looked at."""
    (cell,) = (
        figure
        for figure in figures
        if (figure.table, figure.row, figure.column) == address[:3]
        and figure.basis.words.startswith(address.basis)
        and figure.basis.evidence in ("data", "simulated")
    )
    return cell


def claims_chart(paper: str, found: Sequence[Finding]) -> Chart:
    panels = tuple(_panel(number, finding) for number, finding in enumerate(found, 1))
    held = sum(finding.verdict == "replicates" for finding in found)
    tested = sum(finding.verdict != "not tested" for finding in found)
    title = f"{paper}: {held} of {tested} claims tested replicate in full" if tested else paper
    subtitle = "" if tested else "The paper's figures alone: the data for ours are missing."
    return Chart(title, subtitle, panels, grid_columns(len(panels)))


def _panel(number: int, finding: Finding) -> Panel:
    theirs, ours = np.array([(cell.published, cell.ours) for cell in finding.cells.values()]).T
    x = np.arange(len(ours))
    marks = (
        Bars(x, np.nan_to_num(ours), "Ours"),
        Rule(0),
        Line(x, theirs, "The paper's", NEUTRAL, "points"),
    )
    title = f"{number}. {finding.title}"
    return Panel(
        title, finding.verdict.capitalize(), finding.units, marks, categories=tuple(finding.cells)
    )
