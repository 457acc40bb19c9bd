"""The two equations' checked data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import DataError, OptionError, quoted, remedy
from erpt_widgets.inference.least_squares import least_squares

from .likelihood import Likelihood


@dataclass(frozen=True, eq=False)
class Equations:
    """`first` and `second` name each equation's regressors, the other outcome leading."""

    sample: Sample
    first: tuple[str, ...]
    second: tuple[str, ...]

    @classmethod
    def of(
        cls,
        data: Any,
        censored: str,
        continuous: str,
        censored_exog: str | Sequence[str],
        continuous_exog: str | Sequence[str],
    ) -> "Equations":
        frame = as_frame(data)
        columns = list(frame.columns)
        y1 = options.choice("censored", str(censored), columns)
        y2 = options.choice("continuous", str(continuous), [x for x in columns if x != y1])
        others = [name for name in columns if name not in (y1, y2)]
        z1, z2 = (
            options.names(option, names, others) if options.several(names, option) else ()
            for option, names in (
                ("censored_exog", censored_exog),
                ("continuous_exog", continuous_exog),
            )
        )
        used = list(dict.fromkeys([y1, y2, *z1, *z2]))
        if "const" in used:
            raise OptionError("Each equation gets a constant. Leave 'const' out, or rename it.")
        sample = Sample.of(frame if used == columns else frame[used]).complete()
        made = cls(sample, (y2, "const", *z1), (y1, "const", *z2))
        made._check()
        return made

    @property
    def censored(self) -> str:
        return self.second[0]

    @property
    def continuous(self) -> str:
        return self.first[0]

    @property
    def excluded(self) -> tuple[str, ...]:
        """The regressors that move the continuous variable and are not in the reaction."""
        return tuple(name for name in self.second[1:] if name not in self.first)

    @property
    def y(self) -> np.ndarray:
        """[2, row]. It is not cached, as a pickle would repack it and change sums' last digits."""
        return self.sample.values[:, :2].T

    @cached_property
    def x(self) -> tuple[np.ndarray, np.ndarray]:
        """Each equation's regressors."""
        values = np.column_stack([self.sample.values, np.ones(len(self.sample))])
        place = [*self.sample.names, "const"].index
        return values[:, list(map(place, self.first))], values[:, list(map(place, self.second))]

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood(*(np.column_stack([y, -x]) for y, x in zip(self.y, self.x, strict=True)))

    @property
    def description(self) -> str:
        calendar = self.sample.calendar
        return calendar.span if calendar.frequency else f"{len(calendar):,} observations"

    def least_squares_effect(self) -> tuple[float, float]:
        """β₂ from the market's equation alone, and White's standard error."""
        fit = least_squares(self.x[1], self.y[1], self.second)
        return float(fit.params[0]), float(fit.robust_errors()[0])

    def _check(self) -> None:
        sample, y1 = self.sample, self.y[0]
        advice = "It must be zero or more. Take buying and selling apart, as from_daily does."
        sample.select((self.censored,)).refuse(y1[:, None] < 0, "is negative at", advice)
        active, needed = int((y1 > 0).sum()), len(self.first) + 3
        if active < needed or len(y1) < len(self.second) + needed:
            raise DataError(
                f"Too few rows: {self.censored!r} is above zero in {active} of {len(y1)}, and the "
                f"model needs {needed} of {len(self.second) + needed}."
                + remedy(
                    "Use fewer regressors or a longer sample.",
                    "turn off some {regressors}",
                    "widen {sample}",
                )
            )
        for names, x, y, own in zip(
            (self.first, self.second), self.x, self.y, sample.names, strict=False
        ):
            triangular_factor(np.column_stack([x[:, 1:], x[:, 0], y]), (*names[1:], names[0], own))
        if flat := [
            name
            for name, spread in zip(
                self.first[2:], np.ptp(self.x[0][y1 > 0, 2:], axis=0), strict=True
            )
            if not spread
        ]:
            raise DataError(
                f"{quoted(flat)} never varies while {self.censored!r} is above zero, so its "
                "coefficient cannot be estimated. Leave it out."
            )
