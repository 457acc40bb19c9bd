"""The answers to two questions: is pass-through different for depreciations, and has it changed?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.pass_through import RATIO_UNIT
from erpt_widgets.inference.results import Result
from erpt_widgets.inference.sentences import Quote, with_bands

from .score_tests import DRAWS
from .splits import SIZE, Verdict

QUESTIONS = {"asymmetry": "Is it different for depreciations?", "change": "Has it changed?"}


@dataclass(frozen=True, eq=False, repr=False)
class StudyVerdicts(Result):
    """Whether pass-through differs for depreciations, and whether it has changed, for each price.

    `Study.verdicts` gives one. 'yes' is a rejection at 5%. 'no evidence' needs a margin of error
    for the gap that is smaller than pass-through itself, or than 0.1. If not, it is 'cannot tell'.
    """

    _verdicts: tuple[Verdict, ...]
    _glossary: Glossary
    _level: float
    _has_foreign: bool

    def to_frame(self) -> pd.DataFrame:
        """Columns question ('asymmetry' or 'change'), price, verdict and pvalue."""
        rows = [(x.question, x.price, x.verdict, x.pvalue) for x in self._verdicts]
        return self._labelled(rows, ["question", "price", "verdict", "pvalue"])

    def estimates(self) -> pd.DataFrame:
        """Pass-through on each side of each question.

        It is read after a year, unless a gap is clear only sooner. The date of a change is the one
        that fits best. Unless the verdict is 'yes', the gap there is no more than such a search
        finds by chance, and the bands do not allow for the search.

        Returns
        -------
        DataFrame
            Columns question, price, side (such as 'for depreciations' or 'from 2009-04'),
            horizon, estimate, lower and upper.
        """
        rows = [
            (x.question, x.price, side, x.horizon, *x.values[k].stacked())
            for x in self._verdicts
            for k, side in enumerate(x.sides)
            if x.values is not None
        ]
        return self._labelled(
            rows, ["question", "price", "side", "horizon", "estimate", "lower", "upper"]
        )

    def summary(self) -> Summary:
        rows = tuple(
            (f"{self._glossary.label(x.price)}, {side}", self._after(x), x.values[k].text())
            for x in self._verdicts
            for k, side in enumerate(x.sides)
            if x.values is not None
        )
        notes = (
            f"In brackets: {100 * self._level:g}% bands. The tests are at 5%, from {DRAWS} wild "
            "bootstrap draws.",
            "A change is dated where it fits best. Its test allows for that search, and its bands "
            "do not.",
        )
        reading = " ".join(f"{question} {answer}" for question, answer in self._answers())
        tables = (Table("", ("", "After", "Pass-through"), rows),) if rows else ()
        return Summary("Verdicts", reading, tables, notes, notice=self._glossary.notice)

    def _answers(self) -> list[tuple[str, str]]:
        """Each question, with its answer for every price."""
        several, answers = len({x.price for x in self._verdicts}) > 1, []
        for question, words in QUESTIONS.items():
            said = (
                (f"{self._glossary.label(x.price)}: " * several, self._sentence(x))
                for x in self._verdicts
                if x.question == question
            )
            texts = (name + text if name else text[0].upper() + text[1:] for name, text in said)
            answers.append((words, " ".join(texts)))
        return answers

    def _sentence(self, found: Verdict) -> str:
        if found.values is None:
            return f"cannot tell, as {found.obstacle}."
        digits = 3 if abs(found.pvalue - SIZE) < 0.01 else 2
        chance = "p < 0.01" if found.pvalue < 0.01 else f"p = {found.pvalue:.{digits}f}"
        if found.verdict == "no evidence":
            return f"no evidence ({chance})."
        if found.verdict == "cannot tell":
            return f"cannot tell ({chance}, with little power)."
        band, sides = f"{100 * self._level:g}% band", found.values.stacked().T
        figures = with_bands(
            Quote(f"{estimate:z.2f} {side}", f"{lower:z.2f} to {upper:z.2f}", band)
            for (estimate, lower, upper), side in zip(sides, found.sides, strict=True)
        )
        text = f"yes ({chance}). After {self._after(found)} it is {figures}"
        if len(set(found.between)) > 1:
            text += " The change probably came between {} and {}.".format(*found.between)
        if (sides[:, 0] > 1).any() or (sides[:, 2] < 0).any():
            text += " A figure outside 0 to 1 suggests that something else moved prices then."
        elif found.between and not self._has_foreign:
            text += " No foreign price is allowed for, and a commodity boom can look the same."
        return text

    def _after(self, found: Verdict) -> str:
        return counted(found.horizon, self._glossary.period)

    def _chart(self) -> Chart:
        nothing = Interval(*np.empty((3, 0)))
        panels = tuple(
            (x.values or nothing).intervals(
                f"{self._glossary.label(x.price)}{f', after {self._after(x)}' * bool(x.horizon)}",
                RATIO_UNIT,
                x.sides,
            )
            for x in self._verdicts
        )
        subtitle = f"Pass-through, with {100 * self._level:g}% bands."
        return Chart("By direction, and over time", subtitle, panels, 2, self._glossary.notice)

    def _labelled(self, rows: Sequence[tuple[object, ...]], columns: list[str]) -> pd.DataFrame:
        frame = pd.DataFrame(rows, columns=columns)
        frame.attrs = self._glossary.notice_attrs()
        return frame
