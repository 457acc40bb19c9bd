"""A simulated market and central bank, and Figure 3 of Akashi, Shimizu and Murakoshi (2015)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Result

from .equations import Equations
from .estimates import Estimates

_NOTICE = "Simulated data."


def equilibrium(
    reaction: float, effect: float, wish: np.ndarray, market: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """π₁′z + v₁ and y₂, given each equation's regressors and error together (4.15 and 4.16)."""
    latent = (wish + reaction * market) / (1 - reaction * effect)
    return latent, market + effect * np.maximum(latent, 0)


@dataclass(frozen=True, eq=False, repr=False)
class InterventionSimulation(Result):
    """The simulated sample that `SimultaneousTobit.simulate` gives, with its true parameters.

    `to_frame()` has I, dp, z1 and z2, and the potential outcomes dp_with and dp_without.
    """

    reaction: float
    effect: float
    correlation: float
    _table: pd.DataFrame
    _effects: Interval  # by FIML and by least squares

    @classmethod
    def _of(
        cls, reaction: float, effect: float, correlation: float, nobs: int, seed: int | None
    ) -> "InterventionSimulation":
        reaction = options.between("reaction", reaction, -1e6, 1e6)
        effect = options.between("effect", effect, -1e6, 1e6)
        rho = options.between("correlation", correlation, -1, 1)
        if reaction * effect >= 1:
            raise OptionError(
                f"reaction × effect is {reaction * effect:g}. It must be below 1, or the market "
                "and the bank have no single equilibrium."
            )
        rng = np.random.default_rng(options.seed(seed))
        z1, z2, u2, own = rng.standard_normal((options.whole("nobs", nobs, 50, 10**6), 4)).T
        wish, market = z1 + rho * u2 + np.sqrt(1 - rho**2) * own, z2 + u2
        latent, dp = equilibrium(reaction, effect, wish, market)
        table = pd.DataFrame({"I": latent.clip(0), "dp": dp, "z1": z1, "z2": z2})
        table = table.assign(dp_with=market + effect * latent, dp_without=market)
        table.attrs = Glossary(notice=_NOTICE).attrs()
        data = Equations.of(table, "I", "dp", "z1", "z2")
        fit, (ols, ols_error) = Estimates.of(data, False, 1), data.least_squares_effect()
        error = np.sqrt(fit.inverse_information[fit.split, fit.split])
        effects = Interval.normal(np.array([fit.effect, ols]), np.array([error, ols_error]))
        return cls(reaction, effect, rho, table, effects)

    def to_frame(self) -> pd.DataFrame:
        return self._table.copy()

    def summary(self) -> Summary:
        fiml, ols = self._effects.estimate
        reading = (
            f"The true effect is {number(self.effect, '.2f')}. FIML finds {number(fiml, '.2f')}, "
            f"and least squares {number(ols, '.2f')}."
        )
        row = (
            "Effect, β₂",
            number(self.effect, ".2f"),
            self._effects[0].text(),
            self._effects[1].text(),
        )
        table = Table("", ("", "Truth", "FIML", "OLS"), (row,))
        note = (
            "Each point is where that day's two lines cross. A shock to the market slides it along "
            "the bank's line, and so pulls least squares toward that line."
        )
        return Summary("Where the bias comes from", reading, (table,), (note,), notice=_NOTICE)

    def _chart(self) -> Chart:
        shown = self._table.iloc[:400]
        amounts, changes = shown["I"].to_numpy(), (shown["dp"] - shown["z2"]).to_numpy()
        ends, span = np.array([0, amounts.max()]), np.linspace(changes.min(), changes.max(), 200)
        every = self._table
        centre = every["I"].mean(), (every["dp"] - every["z2"]).mean()
        ols = centre[1] + self._effects.estimate[1] * (ends - centre[0])
        wish = np.maximum(amounts.mean() + self.reaction * span, 0)
        marks = (
            Line(amounts, changes, "Days", NEUTRAL, "points"),
            Line(wish[wish <= ends[1]], span[wish <= ends[1]], "The bank, on one day", 2),
            Line(ends, self.effect * ends, "The market", 0),
            Line(ends, ols, "Least squares", 1, "dashed"),
        )
        panels = (
            Panel(
                "Intervention and the rate",
                "intervention",
                "appreciation, net of news",
                marks,
            ),
            self._effects.intervals("Estimates of the effect", "β₂", ("FIML", "OLS"), self.effect),
        )
        subtitle = (
            f"β₁ = {self.reaction:g}, β₂ = {self.effect:g}, correlation {self.correlation:g}."
        )
        return Chart("Where the bias comes from", subtitle, panels, 2, _NOTICE)
