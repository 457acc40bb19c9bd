"""A chart as plain frozen data.

Horizontal positions are numbers or `datetime64`. A colour is a place in the theme's palette, or
`NEUTRAL`. Marks that share a label share one entry in the legend; an empty label has none.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

NEUTRAL = -1

Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Line:
    x: np.ndarray
    y: np.ndarray
    label: str = ""
    colour: int = 0
    style: Literal["solid", "dashed", "points"] = "solid"


@dataclass(frozen=True, eq=False)
class EarlierLine(Line):
    """A line of an earlier result: faint if it is the one before, and bold if it was pinned."""

    pinned: bool = False


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two lines: faint for uncertainty, solid for a part of a whole."""

    x: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    label: str = ""
    colour: int = 0
    solid: bool = False


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars from zero, centred on x."""

    x: np.ndarray
    y: np.ndarray
    label: str = ""
    colour: int = 0


@dataclass(frozen=True, eq=False)
class NumberedBars(Bars):
    """Bars of a set width, so that several can share a category. A picture prints their values."""

    width: float = 0.75
    spec: str = ".2f"


@dataclass(frozen=True, eq=False)
class Spans:
    """Shading over the full height, from each start to its stop."""

    starts: np.ndarray
    stops: np.ndarray
    label: str = ""
    colour: int = NEUTRAL


@dataclass(frozen=True, eq=False)
class Rule:
    """A line right across the panel, at a value of x or of y."""

    value: float
    axis: Literal["x", "y"] = "y"
    label: str = ""
    colour: int = NEUTRAL
    style: Literal["solid", "dashed"] = "solid"


Mark = Line | Band | Bars | Spans | Rule


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes. The labels give the units. A range of None fits the marks.

    `categories` name the horizontal positions 0, 1, 2, ...
    """

    title: str
    x_label: str
    y_label: str
    marks: tuple[Mark, ...]
    x_range: Range | None = None
    y_range: Range | None = None
    categories: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class JudgedPanel(Panel):
    """A panel of numbered bars. A picture heads it with a verdict, in a colour of the palette."""

    verdict: str = ""
    remark: str = ""
    colour: int = NEUTRAL


@dataclass(frozen=True, eq=False)
class RankedPanel(Panel):
    """A panel on its side, for a picture: `rows` name the vertical positions 0, 1, 2, ..."""

    rows: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    """Panels in rows of `columns`. The notice marks simulated or calibrated numbers."""

    title: str
    subtitle: str
    panels: tuple[Panel, ...]
    columns: int = 3
    notice: str = ""

    @property
    def shape(self) -> tuple[int, int]:
        columns = min(self.columns, len(self.panels))
        return -(-len(self.panels) // columns), columns

    @property
    def legend(self) -> list[Mark]:
        """The first mark with each label."""
        first: dict[str, Mark] = {}
        for panel in self.panels:
            for mark in panel.marks:
                first.setdefault(mark.label, mark)
        return [mark for label, mark in first.items() if label]


def grid_columns(panels: int) -> int:
    """Three panels a row, unless two or four fill the rows better."""
    return 2 if panels == 4 else 4 if panels in (7, 8) or panels > 9 else 3
