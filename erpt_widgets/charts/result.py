"""What every result can do: tabulate, summarise and draw itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from .chart import Chart
from .summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Summarised(ABC):
    """A notebook shows its summary, and so does `print`."""

    @abstractmethod
    def summary(self) -> Summary:
        """Words and tables, with `as_text()`, `as_html()` and `as_latex()`."""

    def __repr__(self) -> str:
        return self.summary().as_text()

    def _repr_html_(self) -> str:
        return self.summary().as_html()


class Result(Summarised):
    """An immutable answer, with a table and a picture."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The numbers, as a new table."""

    @abstractmethod
    def _chart(self) -> Chart:
        """The picture, as data for either renderer."""

    def _brief(self) -> Summary:
        """What goes with the chart in an explorer or a report."""
        return self.summary()

    def plot(self) -> "Figure":
        """Draw the result. Save the figure with `.savefig()`, as PNG, SVG or PDF."""
        from .static import draw

        return draw(self._chart())


@dataclass(frozen=True, eq=False, repr=False)
class Prepared(Result):
    """A result with no more than a table, a summary and a chart."""

    _frame: pd.DataFrame
    _summary: Summary
    _picture: Chart

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings given on the way to this result."""
        return self._summary.warnings

    def to_frame(self) -> pd.DataFrame:
        return self._frame.copy()

    def summary(self) -> Summary:
        return self._summary

    def _chart(self) -> Chart:
        return self._picture
