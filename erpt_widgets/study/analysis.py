"""The work behind a `Study`, for the report, the workbench and the explorers to share."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import blas
from erpt_widgets.errors import warn
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import Provenance

from .checks import StudyChecks
from .data import prepare
from .doubts import doubts, with_currencies_settled
from .headline.estimates import Headline
from .headline.high_inflation import after_the_crisis
from .headline.scenario import RatePath, StudyScenario, scenario
from .headline.splits import Verdict, verdicts_of
from .headline.verdicts import QUESTIONS, StudyVerdicts
from .intervention.effects import InterventionEffects, intervention_effects
from .outlook.backtest import StudyBacktest, backtest
from .outlook.contribution import StudyContribution, contribution
from .outlook.forecast import StudyForecast, forecast
from .outlook.paths import Depreciation, Path
from .outlook.ranking import Entry, StudyRanking, entries
from .second_opinion import SecondOpinion
from .settings import ROLES, Settings
from .sources import Source, tables_of


class Analysis:
    """Each part is computed when first asked for. The roles in `settled` are never guessed."""

    @blas.one_thread()
    def __init__(
        self, sources: list[Source], settings: Settings, settled: Collection[str] = ()
    ) -> None:
        given = {x: getattr(settings, x) for x in ROLES if settings.columns(x) or x in settled}
        self.sources = sources
        self.data = after_the_crisis(
            lambda chosen: with_currencies_settled(prepare(sources, chosen, given)), settings
        )
        self.settings, self.glossary = self.data.settings, self.data.glossary
        self.headline, self.opinion = Headline(self.data), SecondOpinion(self.data)
        self.horizon = self.settings.horizon or max(2 * self.data.year, 4)

    @cached_property
    @blas.one_thread()
    def checks(self) -> StudyChecks:
        return StudyChecks(tuple(doubts(self.headline, self.opinion)), self.glossary.notice)

    @cached_property
    @blas.one_thread()
    def verdicts(self) -> StudyVerdicts:
        settings = self.settings
        if self.headline.refusal:
            why = "the exchange rate hardly moves"
            found = [
                Verdict(k, price, obstacle=why) for price in settings.prices for k in QUESTIONS
            ]
        else:
            fits = self.headline.fits.values()
            found = [x for fit in fits for x in verdicts_of(fit, settings.level, settings.seed)]
        return StudyVerdicts(
            tuple(found),
            self.glossary,
            settings.level,
            bool(settings.foreign),
            self.checks.warnings,
        )

    @property
    def ratio(self) -> dict[str, Any]:
        """The keywords of a VAR's `pass_through`, apart from the horizons."""
        names = ("exchange_rate", "prices", "draws", "level", "seed")
        return {name: getattr(self.settings, name) for name in names}

    @blas.one_thread()
    def pass_through(self, steps: np.ndarray | None = None, *, var: bool = False) -> PassThrough:
        steps = np.arange(1, self.horizon + 1) if steps is None else steps
        values = self.headline.along(np.eye(1, steps[-1])[0])[steps - 1]
        if var:
            return self.opinion.fit.recursive().pass_through(**self.ratio, horizons=steps)
        title = "Pass-through from the exchange rate to prices"
        return PassThrough(values, steps, self._about(steps[-1]), self.settings.prices, True, title)

    @blas.one_thread()
    def scenario(self, depreciation: Depreciation, *, quarterly: bool = False) -> StudyScenario:
        path = RatePath.of(depreciation, self.data, self.horizon)
        return scenario(self.headline, path, self._about(len(path.totals)), quarterly=quarterly)

    @blas.one_thread()
    def contribution(self) -> StudyContribution:
        return contribution(self.headline, self._about(0))

    @blas.one_thread()
    def forecast(self, conditions: Mapping[str, Path]) -> StudyForecast:
        return forecast(self.data, conditions, max(self.horizon, 2 * self.data.year))

    @cached_property
    @blas.one_thread()
    def backtest(self) -> StudyBacktest:
        return backtest(self.data)

    @cached_property
    @blas.one_thread()
    def entries(self) -> tuple[Entry, ...]:
        return entries(self.headline, self.tables)

    def ranking(self, size: float) -> StudyRanking:
        cause = RatePath.of(size, self.data, 1).cause("")
        return StudyRanking._of(self.entries, size, cause, self.data, *self._about(0).warnings)

    @blas.one_thread()
    def intervention(self) -> InterventionEffects:
        return intervention_effects(self.sources, self.settings)

    @cached_property
    def tables(self) -> list[pd.DataFrame]:
        """Each file's columns that have a role, as they were read."""
        used = set(self.settings.columns())
        parts = (x[[k for k in x if k in used]] for x in tables_of(self.sources, self.settings))
        return [part for part in parts if len(part.columns)]

    def _about(self, horizon: int) -> Provenance:
        headline, level = self.headline, self.settings.level
        notes = [f"In brackets: the {100 * level:g}% band, from HC3 errors. {headline.method}"]
        if horizon > (reach := headline.form.rate[-1].stop):
            notes.append(f"Past {counted(reach, self.glossary.period)}, the path is extrapolated.")
        flags = tuple(map(warn, self.checks.warnings))
        about = Provenance(headline.description, self.glossary, "", 0, level, 0)
        return replace(about, warnings=flags, notes=tuple(notes))
