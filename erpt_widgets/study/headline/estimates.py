"""The headline's regression for each price, and the results that are read from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.data.transforms.breaks import peg_message
from erpt_widgets.data.transforms.events import during
from erpt_widgets.errors import EstimationError, listing
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.study.data import StudyData

from .regression import Equation, Fit, Specification, specification

View = Callable[[np.ndarray], np.ndarray]
"""Any linear function of levels[period, ...], such as their means by quarter."""


@dataclass(frozen=True, eq=False)
class Headline:
    data: StudyData

    @cached_property
    def refusal(self) -> str | None:
        """Why there can be no answer, if there cannot."""
        changes = self.data.changes
        return peg_message(self.data.rate, changes.values[:, 0], changes.calendar)

    @cached_property
    def form(self) -> Specification:
        data = self.data
        seasonal = {None: None, "dummies": True}.get(data.settings.seasonal, False)
        yearly = any(data.forms[name] == "yoy" for name in data.changes.names)
        periods, foreign = len(data.changes), len(data.settings.foreign)
        return specification(data.year, periods, foreign, yearly or seasonal)

    @cached_property
    def fits(self) -> dict[str, Fit]:
        if self.refusal:
            raise EstimationError(self.refusal)
        data, changes = self.data, self.data.changes
        left_out, fits = during(changes.calendar, data.events), {}
        for price in data.settings.prices:
            used = changes.select((data.rate, price, *data.settings.foreign))
            fits[price] = Equation(
                used.values, used.names, used.calendar, self.form, left_out
            ).best_fit()
        return fits

    def along(
        self,
        moves: np.ndarray,
        view: View = np.asarray,
        *,
        prices: Sequence[str] = (),
        reach: int | None = None,
    ) -> Interval:
        """[row, price]: a `view` of each price's level after these depreciations, one a period.

        With a `reach`, a move has no further effect after that many periods.
        """
        parts, periods, level = [], len(moves), self.data.settings.level
        lasting, moves = np.ones(min(reach or periods, periods)), np.trim_zeros(moves, "b")
        for fit in map(self.fits.__getitem__, prices or self.fits):
            with np.errstate(over="ignore", invalid="ignore"):
                effect, gradient = fit.effect(lasting)
                doubts = fit.doubt_of_trend(lasting, effect), fit.doubt_of_tail(effect)
                each = np.column_stack([effect, *doubts, gradient])
                each = each[np.arange(periods).clip(None, len(each) - 1)]
                total = np.zeros_like(each)
                for start, move in enumerate(moves):
                    total[start:] += move * each[: periods - start]
                seen = view(total)
                bias = np.hypot(seen[:, 1], seen[:, 2])
                parts.append(fit.interval(seen[:, 0], seen[:, 3:], level, bias)[:, None])
        if not np.isfinite((joined := Interval.joined(parts)).upper).all():
            raise EstimationError("Inflation is explosive in this sample. Use a shorter horizon.")
        return joined

    def on_the_year(self, levels: np.ndarray) -> np.ndarray:
        """A `View`: the change on the year, in a level that was zero before."""
        changes, year = levels.copy(), self.data.year
        changes[year:] -= levels[:-year]
        return changes

    def without(self, price: str, periods: np.ndarray) -> Fit:
        """The price's regression, with these periods left out as well."""
        equation = self.fits[price].equation
        plain = replace(equation, form=self.form, left_out=equation.left_out | periods)
        return plain.best_fit()

    @property
    def description(self) -> str:
        return f"Regression, {self.data.changes.calendar.span}"

    @property
    def method(self) -> str:
        data, form = self.data, self.form
        noun = data.changes.calendar.noun
        terms = [
            f"{counted(form.rate[-1].stop, noun)} of depreciation",
            "its own past",
            *map(data.glossary.phrase, data.settings.foreign),
            *["seasonal dummies"] * (form.seasons > 1),
        ]
        return f"Each price's change is regressed on {listing(terms)}."
