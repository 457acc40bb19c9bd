"""The answers to two questions: is pass-through different for depreciations, and has it changed?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import listing
from erpt_widgets.inference.intervals import Interval, band_name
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
    warnings: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Columns question ('asymmetry' or 'change'), price, verdict and pvalue."""
        rows = [(x.question, x.price, x.verdict, x.pvalue) for x in self._verdicts]
        return self._labelled(rows, ["question", "price", "verdict", "pvalue"])

    def estimates(self) -> pd.DataFrame:
        """Pass-through on each side of each question.

        It is read after a year, unless a gap is clear only sooner. A change is dated where it fits
        best, and the bands do not allow for that search. If none is found, the sides are halves.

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
            "A change is dated where it fits best, and its test allows for that search. If none is "
            "found, the sample is split in the middle.",
        )
        reading = " ".join(f"{question} {answer}" for question, answer in self._answers())
        tables = (Table("", ("", "After", "Pass-through"), rows),) if rows else ()
        return Summary("Verdicts", reading, tables, notes, self.warnings, self._glossary.notice)

    def _answers(self) -> list[tuple[str, str]]:
        """Each question, with its answer for every price."""
        several, answers = len({x.price for x in self._verdicts}) > 1, []
        for question, words in QUESTIONS.items():
            groups: dict[tuple[str, str], list[Verdict]] = {}
            for x in sorted(self._verdicts, key=lambda x: x.verdict, reverse=True):
                if x.question == question:  # each 'yes' has figures, and so a sentence of its own
                    reason = x.price if x.verdict == "yes" else x.obstacle
                    groups.setdefault((x.verdict, reason), []).append(x)
            answers.append((words, " ".join(self._sentence(x, several) for x in groups.values())))
        return answers

    def _sentence(self, alike: list[Verdict], named: bool) -> str:
        found = alike[0]
        prices = listing(
            f"{self._glossary.phrase(x.price) * named}{_chance(x.pvalue)}" for x in alike
        )
        start = f"{found.verdict.capitalize()}{' for ' * named}{prices}"
        if found.values is None:
            return f"{start}, as {found.obstacle}."
        if found.verdict != "yes":
            noisy = ": even a large gap could hide in these data" * (found.verdict == "cannot tell")
            return f"{start}{noisy}."
        band, sides = band_name(self._level), found.values.stacked().T
        figures = with_bands(
            Quote(f"{estimate:z.2f} {side}", f"{lower:z.2f} to {upper:z.2f}", band)
            for (estimate, lower, upper), side in zip(sides, found.sides, strict=True)
        )
        text = f"{start}. After {self._after(found)} it is {figures}"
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


def _chance(pvalue: float) -> str:
    if np.isnan(pvalue):
        return ""
    digits = 3 if abs(pvalue - SIZE) < 0.01 else 2
    return " (p < 0.01)" if pvalue < 0.01 else f" (p = {pvalue:.{digits}f})"
