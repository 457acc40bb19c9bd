"""The one place that uses judgement."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core import blas, options
from erpt_widgets.core.files import save
from erpt_widgets.core.options import Horizons, UpIs, checked_horizons
from erpt_widgets.data.transforms.events import Events
from erpt_widgets.errors import collect_warnings, warn
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import Provenance, Summarised

from . import report
from .checks import StudyChecks
from .columns.currencies import Currency
from .columns.forms import Form
from .data import prepare
from .doubts import doubts, with_currencies_settled
from .headline.estimates import Headline
from .headline.scenario import StudyScenario, stacked
from .headline.splits import Verdict, verdicts_of
from .headline.verdicts import QUESTIONS, StudyVerdicts
from .second_opinion import SecondOpinion
from .settings import ROLES, Seasonal, Settings
from .sources import Source

File = str | os.PathLike[str]
Estimator = Literal["regression", "var"]


class Study(Summarised):
    """Measure pass-through from the series as published, with checks and with no options to set.

    It works out what each column is, chooses the specification, and says what may be concluded.
    The headline regresses inflation on two years of depreciation, its own past, foreign prices and
    seasonal dummies, with HC3 errors. It takes the exchange rate's moves as given. A recursive VAR
    with a year of lags is the second opinion. Whatever is left out below is worked out from the
    columns' names, units and values, and `checks` says what was understood.

    Parameters
    ----------
    data, *more
        Tables indexed by date, paths of files, or names of data sets. Several are joined.
    exchange_rate, prices
        The exchange rate, and one price or several from upstream to downstream. If both are named,
        no other column is given a role unasked.
    up_is
        What a rise in the exchange rate means: 'depreciation' or 'appreciation'.
    foreign
        Commodity or foreign prices, to allow for. () gives none.
    output, interest_rate
        Further variables, for the VAR alone.
    forms
        By column: 'level', 'log', 'change' (percent on the period) or 'yoy' (percent on the year).
    currencies
        By column: 'home' or 'foreign'. Prices are turned into the first at the exchange rate, and
        foreign prices into the second.
    events
        One-off events to give dummies, such as ['2014-04', ('2020-03', '2020-06')].
    labels
        By column, what to call it in sentences and charts.
    splice
        Whether to join a series up where it jumps to a new unit or base.
    sample
        The first and last period, either of which may be None.
    seasonal
        'dummies', 'none', or 'adjust' to adjust prices and output first. By default the regression
        has dummies, and the VAR has them if a series is seasonal.
    lags
        Of the VAR. By default a year's, or as many as the sample allows.
    horizon
        The periods to follow. By default two years.
    draws, level, seed
        The draws behind the VAR's bands, every band's coverage, and the seed of all draws.
    **settings
        The workbench's other settings: `frequency` and `rules` as for `transforms.join`; `sheet`,
        `day_first`, `decimal`, `separator` and `encoding` as for `read_table`; and `changes`, a
        list of the columns that are percent changes.

    Examples
    --------
    >>> study = ew.Study("brazil")
    >>> study.settings["exchange_rate"], study.settings["foreign"]
    ('brl_per_usd', ('commodity_prices_usd',))
    >>> study.pass_through(horizons=12).to_frame().round(2)
                 price  horizon  estimate  lower  upper
    0  consumer_prices       12       0.1   0.05   0.14

    References
    ----------
    Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
    Economics and Statistics 87, 679-690.

    MacKinnon, J. G. and H. White (1985). Some heteroskedasticity-consistent covariance matrix
    estimators with improved finite sample properties. Journal of Econometrics 29, 305-325.
    """

    def __init__(
        self,
        data: pd.DataFrame | File,
        *more: pd.DataFrame | File,
        exchange_rate: str | None = None,
        prices: str | Sequence[str] | None = None,
        up_is: UpIs | None = None,
        foreign: str | Sequence[str] | None = None,
        output: str | None = None,
        interest_rate: str | None = None,
        forms: Mapping[str, Form] | None = None,
        currencies: Mapping[str, Currency] | None = None,
        events: Events = (),
        labels: Mapping[str, str] | None = None,
        splice: bool = True,
        sample: tuple[Any, Any] = (None, None),
        seasonal: Seasonal | None = None,
        lags: int | None = None,
        horizon: int | None = None,
        draws: int = 1000,
        level: float = 0.9,
        seed: int = 0,
        **settings: Any,
    ) -> None:
        settings |= {"exchange_rate": exchange_rate, "prices": prices, "up_is": up_is}
        settings |= {"foreign": foreign, "output": output, "interest_rate": interest_rate}
        settings |= {"forms": forms, "currencies": currencies, "events": events, "labels": labels}
        settings |= {"splice": splice, "sample": sample, "seasonal": seasonal, "lags": lags}
        settings |= {"horizon": horizon, "draws": draws, "level": level}
        chosen = Settings().changed(**settings, seed=options.seed(seed))
        none = ["foreign"] * (foreign is not None)
        self._begin([Source.of(each) for each in (data, *more)], chosen, none)

    @classmethod
    def _of(cls, sources: list[Source], settings: Settings) -> "Study":
        study = cls.__new__(cls)
        study._begin(sources, settings, [])
        return study

    @blas.one_thread()
    def _begin(self, sources: list[Source], settings: Settings, settled: list[str]) -> None:
        """The roles in `settled` are not guessed, even if they are empty."""
        given = {x: getattr(settings, x) for x in ROLES if settings.columns(x) or x in settled}
        self._sources = sources
        self._data = with_currencies_settled(prepare(sources, settings, given))
        self._settings = self._data.settings
        self._headline, self._opinion = Headline(self._data), SecondOpinion(self._data)

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords that give this study again, with the roles and `up_is` as understood."""
        return self._settings.to_dict()

    @property
    def levels(self) -> pd.DataFrame:
        """The columns that have a role, as levels on their common sample, for `pricing_chain`.

        They are spliced and in their right currencies. The exchange rate is quoted as it was given.
        """
        return self._opinion.levels.copy()

    @cached_property
    @blas.one_thread()
    def checks(self) -> StudyChecks:
        """What was understood of each column, and what to distrust in the answer."""
        found = doubts(self._headline, self._opinion)
        return StudyChecks(tuple(found), self._data.table.glossary.notice)

    @blas.one_thread()
    def pass_through(
        self, *, horizons: Horizons | None = None, method: Estimator = "regression"
    ) -> PassThrough:
        """The rise in each price, in percent, after a 1% depreciation that lasts.

        It repeats the warnings of `checks`. A pegged or crawling rate is an error that says why.

        Parameters
        ----------
        horizons
            Periods summed: 3 is the period of the depreciation and the next two.
        method
            'regression' for the headline, or 'var' for the second opinion.

        Returns
        -------
        PassThrough
            Its table has columns price, horizon, estimate, lower and upper.

        Examples
        --------
        >>> study = ew.Study("brazil", draws=200)
        >>> study.pass_through(horizons=12, method="var").to_frame().round(2)
                     price  horizon  estimate  lower  upper
        0  consumer_prices       12      0.08   0.02   0.12
        """
        settings = self._settings
        steps = checked_horizons(range(1, self._horizon + 1) if horizons is None else horizons)
        values = self._headline.along(np.ones(steps[-1]), settings.level)[steps - 1]
        if options.choice("method", method, get_args(Estimator)) == "var":
            return self._opinion.fit.recursive().pass_through(**self._ratio, horizons=steps)
        title = "Pass-through from the exchange rate to prices"
        return PassThrough(values, steps, self._about(steps[-1]), settings.prices, True, title)

    @blas.one_thread()
    def verdicts(self) -> StudyVerdicts:
        """Test whether pass-through differs for depreciations, and whether it has changed.

        Both tests are at 5%, by a wild bootstrap. The second searches the middle 70% of the sample
        for a date. The first compares the effects of depreciations with those of appreciations.

        Returns
        -------
        StudyVerdicts
            Its table has columns question, price, verdict and pvalue.

        Examples
        --------
        >>> ew.Study("brazil").verdicts().to_frame()[["question", "verdict"]]
            question      verdict
        0  asymmetry  cannot tell
        1     change  no evidence

        References
        ----------
        Gonçalves, S. and L. Kilian (2004). Bootstrapping autoregressions with conditional
        heteroskedasticity of unknown form. Journal of Econometrics 123, 89-120.
        """
        return StudyVerdicts(self._verdicts, self._data.table.glossary, self._settings.level)

    def scenario(self, depreciation: float = 10) -> StudyScenario:
        """Follow the price level, and inflation on the year, after a depreciation that lasts.

        Parameters
        ----------
        depreciation
            In percent. Below zero, an appreciation. The effects are in proportion to it.

        Returns
        -------
        StudyScenario
            Its table has columns price, measure, horizon, estimate, lower and upper, for at least
            two years.

        Examples
        --------
        >>> table = ew.Study("brazil").scenario(10).to_frame()
        >>> table.query("horizon == 24").set_index("measure")["estimate"].round(1).to_dict()
        {'level': 1.4, 'yoy': 0.4}
        """
        size = options.between("depreciation", depreciation, -100, 1000)
        path = np.full(max(self._horizon, 2 * self._data.year), size)
        level, yearly = (
            self._headline.along(path, self._settings.level, on_the_year=x) for x in (False, True)
        )
        steps, about = np.arange(1, len(path) + 1), self._about(len(path))
        return StudyScenario(stacked(level, yearly), steps, about, self._settings.prices, size)

    def summary(self) -> Summary:
        """The answer and the verdicts in words, with the warnings and what was understood."""
        checks = self.checks
        if self._headline.refusal:
            return replace(checks.summary(), title=report.TITLE, reading="There is no answer.")
        with collect_warnings():
            answer = self.pass_through().summary()
        reading = f"{answer.reading} {self.verdicts().summary().reading}"
        notes = (*answer.notes, *checks.notes)
        return replace(answer, title=report.TITLE, reading=reading, notes=notes)

    def to_html(self, path: File | None = None) -> Path | str:
        """Write the report of `erpt report`, as one page that works offline.

        Parameters
        ----------
        path
            The file to write.

        Returns
        -------
        Path or str
            The file written or, with no path, the page's text.
        """
        text = report.write(self)
        return text if path is None else save(path, text)

    @property
    def _horizon(self) -> int:
        return self._settings.horizon or max(2 * self._data.year, 4)

    @property
    def _ratio(self) -> dict[str, Any]:
        names = ("exchange_rate", "prices", "draws", "level", "seed")
        return {name: getattr(self._settings, name) for name in names}

    @cached_property
    def _verdicts(self) -> tuple[Verdict, ...]:
        settings = self._settings
        if self._headline.refusal:
            why = "the exchange rate hardly moves"
            return tuple(Verdict(k, x, obstacle=why) for x in settings.prices for k in QUESTIONS)
        fits = self._headline.fits.values()
        return tuple(x for fit in fits for x in verdicts_of(fit, settings.level, settings.seed))

    def _about(self, horizon: int) -> Provenance:
        headline, level, glossary = self._headline, self._settings.level, self._data.table.glossary
        notes = [f"In brackets: the {100 * level:g}% band, from HC3 errors. {headline.method}"]
        if horizon > (reach := headline.form.rate[-1].stop):
            notes.append(f"Past {counted(reach, glossary.period)}, the path is extrapolated.")
        flags = tuple(map(warn, self.checks.warnings))
        return Provenance(
            headline.description, glossary, "", 0, level, 0, warnings=flags, notes=tuple(notes)
        )
