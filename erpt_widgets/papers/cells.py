"""A figure of a paper beside ours, and what ours rests on."""

import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from erpt_widgets.charts.summary import number

PUBLISHED = Path(__file__).parent / "published"

Evidence = Literal["data", "simulated", "printed", "fitted"]
EVIDENCE: dict[Evidence, str] = {
    "data": "Re-estimated from data",
    "simulated": "Simulated afresh",
    "printed": "Recomputed from printed figures",
    "fitted": "Fitted to the paper's figures",
}


def published(paper: str) -> dict[str, Any]:
    """A paper's short tables."""
    return tomllib.loads((PUBLISHED / f"{paper}.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Basis:
    """What our figure was computed from: the kind of evidence, and a few words for the reader."""

    evidence: Evidence
    words: str


@dataclass(frozen=True)
class TableCell:
    """One cell of a paper's table. It is not comparable without a tolerance, or without ours.

    Where the paper prints no number, `published` is NaN. Such a cell serves a claim, and is in no
    table or tally. One that is not `counted` is in its table, but in no tally: it repeats another,
    or is a second figure of ours for the same published one.
    """

    table: str
    row: str
    column: str
    published: float
    ours: float
    tolerance: float | None
    basis: Basis
    spec: str = ".2f"
    counted: bool = True

    @property
    def verdict(self) -> str:
        if self.tolerance is None or np.isnan(self.ours):
            return "not comparable"
        return "matches" if abs(self.ours - self.published) <= self.tolerance else "differs"

    @property
    def admits_zero(self) -> bool:
        """Whether an answer of zero would match too, so that a match shows little."""
        return self.verdict != "not comparable" and abs(self.published) <= (self.tolerance or 0)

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
