"""The results that a study's documents show, each computed once and only when asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from erpt_widgets.errors import ErptError, Message, collect_warnings, message_of
from erpt_widgets.inference.results import Result
from erpt_widgets.study.analysis import Analysis
from erpt_widgets.study.headline.scenario import RatePath
from erpt_widgets.study.methods.compare import compare_methods
from erpt_widgets.study.second_opinion import most_lags, usual_window
from erpt_widgets.study.sources import amount_names

R = TypeVar("R", bound=Result)
_SIDE_DRAWS = 300


@dataclass(frozen=True, eq=False)
class Section(Generic[R]):
    """A side analysis that fails leaves its `reason` in place of its `result`."""

    _compute: Callable[[], R]

    @cached_property
    def _outcome(self) -> tuple[R | None, str]:
        try:
            with collect_warnings():  # each result keeps its own
                return self._compute(), ""
        except ErptError as error:
            return None, message_of(error)

    @property
    def result(self) -> R | None:
        return self._outcome[0]

    @property
    def reason(self) -> str:
        return self._outcome[1]


class Sections:
    """A failed headline or scenario is an error, since the brief would have nothing to say."""

    def __init__(self, study: Analysis) -> None:
        self.study, settings = study, study.settings
        with collect_warnings():
            self.headline = study.pass_through()
            self.scenario = study.scenario(settings.depreciation)
        given = settings.depreciation
        self.size = given if isinstance(given, float) and given else 10.0
        """Of a depreciation that comes at once, for the parts that take no path."""
        self.lasting = RatePath.of(self.size, study.data, 1).cause("")
        self.measured = bool(study.headline.fits[study.data.lead].first_year[0][-1] >= 0)
        """Whether pass-through has the right sign."""
        self.quarters = Section(lambda: study.scenario(given, quarterly=True))
        self.contribution = Section(study.contribution)
        self.forecast = Section(lambda: study.forecast(settings.conditions))
        self.ranking = Section(lambda: study.ranking(self.size))
        self.backtest = Section(lambda: study.backtest)
        self.intervention = Section(study.intervention)
        self.verdicts = Section(lambda: study.verdicts)
        self.var = Section(lambda: study.pass_through(var=True))
        self.methods = Section(self._methods)
        self.rolling = Section(self._rolling)
        self.series = Section(lambda: study.opinion.model().describe())
        self.diagnostics = Section(lambda: study.opinion.fit.diagnostics())
        self.has_intervention = bool(amount_names(study.tables, settings))
        self.has_ranking = len({*settings.prices, *settings.components}) > 1

    @property
    def runaway(self) -> bool:
        """Whether the forecast is explosive, and so not for a brief."""
        return bool(self.forecast.result and self.forecast.result._explosive)

    @staticmethod
    def plain(message: str) -> str:
        """With no advice in code."""
        return Message.of(message).plain

    def named(self, message: str) -> str:
        """The same, with the columns' display names."""
        text, glossary = self.plain(message), self.study.glossary
        for name in sorted(glossary.labels, key=len, reverse=True):
            text = text.replace(repr(name), f"“{glossary.label(name)}”")
        return text

    @property
    def _fewer(self) -> dict[str, Any]:
        return self.study.ratio | {"draws": min(self.study.settings.draws, _SIDE_DRAWS)}

    def _methods(self) -> Result:
        study, opinion, price = self.study, self.study.opinion, self.study.data.lead
        steps = np.arange(1, min(study.horizon, 2 * study.data.year) + 1)
        ours, place = study.pass_through(steps), study.settings.prices.index(price)
        about = replace(ours._about, warnings=())
        ours = replace(ours, _values=ours._values[:, [place]], _prices=(price,), _about=about)
        asked: dict[str, Any] = self._fewer | {"prices": price, "horizons": steps}
        return compare_methods(opinion.frame, **asked, **opinion.terms, others={"Headline": ours})

    def _rolling(self) -> Result:
        opinion, year = self.study.opinion, self.study.data.year
        rows, width = opinion.frame.shape
        window = usual_window(rows, width, year)
        lags = max(min(opinion.lags, most_lags(window, width, year if opinion.seasonal else 1)), 1)
        shocks, step = opinion.model(lags).fit().recursive(), max(1, (rows - window) // 40)
        return shocks.rolling_pass_through(**self._fewer, horizons=year, window=window, step=step)
