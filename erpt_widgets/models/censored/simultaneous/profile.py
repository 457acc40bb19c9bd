"""Profile likelihoods of the two slopes, and the intervals that they give."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.inference.results import TabulatedResult

from .estimates import Estimates
from .likelihood import LocalMaximum

SLOPES = {"reaction": "Reaction, β₁", "effect": "Effect, β₂"}


@dataclass
class Profile:
    """The likelihood ratio against the best model in which one slope is fixed."""

    fit: Estimates
    name: str
    _solved: dict[float, np.ndarray] = field(default_factory=dict)

    @property
    def place(self) -> int:
        return 0 if self.name == "reaction" else self.fit.split

    @property
    def estimate(self) -> float:
        return float(self.fit.theta[self.place])

    @property
    def error(self) -> float:
        return float(np.sqrt(abs(self.fit.inverse_information[self.place, self.place])))

    @property
    def unit(self) -> float:
        """The slope at which one standard deviation answers another."""
        spreads = self.fit.data.y.std(axis=1)
        return float((spreads[0] / spreads[1]) ** (1 if self.name == "reaction" else -1))

    def ratio(self, value: float, *, thorough: bool = True) -> float:
        """It climbs from the nearest value solved, and if `thorough` from a fresh start too."""
        fit, likelihood = self.fit, self.fit.data.likelihood
        fixed = ({"reaction": 0.0} if fit.triangular else {}) | {self.name: value}
        solved = {self.estimate: fit.peak.working} | self._solved
        warm = solved[min(solved, key=lambda other: abs(other - value))].copy()
        scale = 0 if self.name == "reaction" else likelihood.d + 1
        if self.name == "reaction" and min(abs(value) / self.unit, value * warm[1]) > 0:
            # Far out the shock keeps its size, and h falls as β₁ rises.
            warm[0] = np.hypot(warm[0], warm[1] / self.unit) / np.hypot(1, value / self.unit)
        warm[scale + 1] = value * warm[scale]
        starts = [warm] if np.isfinite(likelihood.value(warm)) else []
        if thorough or not starts:
            effect = fixed.get("effect", fit.effect if fit.effect * value < 1 else 0.0)
            fresh = likelihood.start(effect, fixed.get("reaction", 0.0))
            starts += [] if fresh is None else [fresh]
        basis, peaks = likelihood.basis(**fixed), list[LocalMaximum]()
        for start in starts:
            peaks.append(likelihood.newton(start, basis, peaks[0].llf if peaks else np.inf))
        if not peaks:
            return np.inf
        best = max(peaks, key=lambda peak: peak.llf)
        self._solved[value] = best.working
        return max(2 * (fit.peak.llf - best.llf), 0.0)

    def weakness(self) -> str:
        """Why the standard error cannot be trusted, if it cannot."""
        fit = self.fit
        if self.name == "reaction":
            if fit.at_edge:
                return (
                    f"1 − β₁β₂ is only {fit.coherence:.2g}, at the edge of coherence, past which "
                    "the bank and the market have no single equilibrium"
                )
            if fit.peak.unbounded:
                return "the likelihood has no peak in it, so its equation's figures are arbitrary"
            strength = fit.exclusion_statistic(fit.inverse_information) / len(fit.data.excluded)
            if strength < 10:  # the rule of Staiger and Stock (1997)
                return (
                    f"the regressors that its equation leaves out have an F of only {strength:.1f}"
                )
        # Two standard errors out, a parabola gives a likelihood ratio of 4.
        ends = self.estimate + np.array([2, -2]) * self.error * np.sign(self.estimate)
        flat = any(self.ratio(end, thorough=False) < 2 for end in ends)
        return "its likelihood is flat to one side" * flat

    def bound(self, side: int, critical: float) -> float:
        """Where the ratio first passes `critical`, or infinity if it has not by 200 units out."""
        from scipy.optimize import brentq

        # Angles reach far values in a few steps, and an estimate that is itself far out.
        inner, limit = np.arctan(self.estimate / self.unit), np.arctan(200)
        step = np.clip(self.error / self.unit * np.cos(inner) ** 2, 1e-6, 0.1)

        @cache
        def excess(angle: float) -> float:
            return min(self.ratio(self.unit * np.tan(angle)), 1e6) - critical

        while side * inner < limit:
            outer = side * min(side * inner + step, limit)
            if excess(outer) > 0:
                if excess(inner) > 0:
                    return float(self.unit * np.tan(inner))
                return float(self.unit * np.tan(brentq(excess, inner, outer, xtol=1e-4 * step)))
            inner, step = outer, min(1.5 * step, 0.2)
        return side * np.inf


@dataclass(frozen=True, eq=False, repr=False)
class SlopeProfiles(TabulatedResult):
    """The profile likelihoods that a simultaneous Tobit's `profile` gives.

    `to_frame()` has the curves: columns parameter, value and lr, the likelihood ratio.
    """

    _intervals: pd.DataFrame

    @property
    def intervals(self) -> pd.DataFrame:
        """For reaction and effect: estimate, lower, upper, wald_lower and wald_upper."""
        return self._intervals.copy()


def profile(fit: Estimates, level: float, warnings: tuple[str, ...], normal: bool) -> SlopeProfiles:
    from scipy.special import chdtri

    critical, rows, curves, panels = float(chdtri(1, 1 - level)), {}, [], []
    for name in list(SLOPES)[fit.triangular :]:
        each = Profile(fit, name)
        low, high = each.bound(-1, critical), each.bound(1, critical)
        margin = np.sqrt(critical) * each.error * np.array([-1, 1])
        if name == "reaction" and fit.peak.unbounded:
            margin *= np.nan
        rows[name] = [each.estimate, low, high, *(each.estimate + margin)]
        centre = np.clip(each.estimate, -20 * each.unit, 20 * each.unit)
        ends = np.where(
            np.isinf([low, high]), centre + np.array([-10, 10]) * each.unit, [low, high]
        )
        grid = ends[0] + np.ptp(ends) * np.linspace(-0.2, 1.2, 41)
        ratios = np.zeros(len(grid))
        for k in np.argsort(np.abs(grid - centre)):  # outward, each from its neighbour
            ratios[k] = each.ratio(grid[k], thorough=False)
        curves.append(pd.DataFrame({"parameter": name, "value": grid, "lr": ratios}))
        fine, top = np.linspace(grid[0], grid[-1], 121), 2.5 * critical
        parabola = ((fine - each.estimate) / max(each.error, 1e-150)) ** 2
        marks: tuple[Mark, ...] = (
            Line(grid, np.where(ratios < 10 * top, ratios, np.nan), "Profile likelihood"),
            Line(
                fine,
                np.where(parabola < top, parabola, np.nan),
                "As the standard error has it",
                1,
                "dashed",
            ),
            Rule(critical, "y", f"{100 * level:g}% critical value", style="dashed"),
        )
        panels.append(
            Panel(SLOPES[name], SLOPES[name][-2:], "likelihood ratio", marks, None, (0, top))
        )
    columns = ["estimate", "lower", "upper", "wald_lower", "wald_upper"]
    intervals = pd.DataFrame.from_dict(rows, "index", columns=columns)
    cells = tuple(
        (
            SLOPES[name],
            number(row[0]),
            *(f"{number(row[k])} to {number(row[k + 1])}" for k in (1, 3)),
        )
        for name, row in rows.items()
    )
    table = Table("", ("", "Estimate", "Profile interval", "From the standard error"), cells)
    reading = f"The {100 * level:g}% profile interval for the effect is {cells[-1][2]}."
    if not normal:
        reading = "These intervals cannot be trusted: they need normal errors, and these are not."
    title, notice = "Profile likelihoods", fit.data.sample.glossary.notice
    subtitle = f"Values under the line fit the data. {fit.data.description}."
    return SlopeProfiles(
        pd.concat(curves, ignore_index=True),
        Summary(title, reading, (table,), (), warnings, notice),
        Chart(title, subtitle, tuple(panels), 2, notice),
        intervals,
    )
