"""What a study understood of its data, and what it found to distrust."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import Message
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Summarised


@dataclass(frozen=True, eq=False)
class Check:
    """`otherwise` is pass-through after a year, where the message gives it for another choice."""

    check: str
    column: str
    severity: Literal["note", "warning"]
    message: str
    otherwise: Interval | None = None


IN_THE_WORKBENCH = Message("", " in the workbench")
"""For advice on how a column is read, since an explorer has no such controls of its own."""


def figure(value: Interval) -> str:
    return f"{value.estimate:z.2f} (90% band {value.ends()})"


def note(check: str, column: str, message: str, otherwise: Interval | None = None) -> Check:
    return Check(check, column, "note", message, otherwise)


def warning(check: str, column: str, message: str, otherwise: Interval | None = None) -> Check:
    return Check(check, column, "warning", message, otherwise)


@dataclass(frozen=True, eq=False, repr=False)
class StudyChecks(Summarised):
    """What a `Study` took each column to be, and its doubts about the data and the answer.

    A note says what was understood or done. A warning says that the answer may be wrong, and why.
    """

    _checks: tuple[Check, ...]
    _notice: str = ""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of the warnings, the gravest first."""
        return self._messages("warning")

    @property
    def notes(self) -> tuple[str, ...]:
        """The messages of the notes."""
        return self._messages("note")

    def to_frame(self) -> pd.DataFrame:
        """A row a finding: check, column, severity ('note' or 'warning') and message."""
        columns = ["check", "column", "severity", "message"]
        frame = pd.DataFrame(map(vars, self._checks), columns=columns)
        frame.attrs = Glossary(notice=self._notice).attrs()
        return frame

    def summary(self) -> Summary:
        reading = (
            f"{counted(len(self.warnings), 'warning')} and {counted(len(self.notes), 'note')}."
        )
        return Summary("Checks", reading, (), self.notes, self.warnings, self._notice)

    def _messages(self, severity: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(x.message for x in self._checks if x.severity == severity))
