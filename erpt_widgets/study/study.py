"""The one place that uses judgement."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args

import pandas as pd

from erpt_widgets.charts.summary import Summary
from erpt_widgets.core import options
from erpt_widgets.core.files import save
from erpt_widgets.core.options import Horizons, UpIs, checked_horizons
from erpt_widgets.data.transforms.events import Events
from erpt_widgets.errors import OptionError, collect_warnings
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import Summarised

from .analysis import Analysis
from .checks import StudyChecks
from .columns.currencies import Currency
from .columns.forms import Form
from .documents.brief import TITLE
from .documents.changes import StudyChanges, changes
from .documents.edition import Edition
from .documents.record import Record
from .documents.sections import Sections
from .headline.scenario import StudyScenario
from .headline.verdicts import StudyVerdicts
from .intervention.effects import InterventionEffects
from .outlook.backtest import StudyBacktest
from .outlook.contribution import StudyContribution
from .outlook.forecast import StudyForecast
from .outlook.paths import checked_depreciation, checked_period
from .outlook.ranking import StudyRanking
from .settings import ROLES, Seasonal, Settings
from .sources import Source

File = str | os.PathLike[str]
Paths = Mapping[str, float | Sequence[float]]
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
    components
        Core prices and parts of the basket, for `ranking`. Each has its own sample.
    forms
        By column: 'level', 'log', 'change' (percent on the period) or 'yoy' (percent on the year).
        Changes that are given a form here are never taken for fractions.
    currencies
        By column: 'home' or 'foreign'. Prices are turned into the first at the exchange rate, and
        foreign prices into the second.
    events
        One-off events to give dummies, such as ['2014-04', ('2020-03', '2020-06')].
    labels
        By column, what to call it in sentences and charts. By default, its heading is tidied.
    splice
        Whether to join a series up where it jumps to a new unit or base.
    sample
        The first and last period, either of which may be None. With no first, years of over 40%
        inflation are left out if they are a decade past and would sway the answer, unless
        `skip_crises=False` is given.
    seasonal
        'dummies', 'none', or 'adjust' to adjust prices and output first. By default the regression
        has dummies, and the VAR has them if a series is seasonal.
    lags
        Of the VAR. By default a year's, or as many as the sample allows.
    horizon
        The periods to follow. By default two years.
    draws, level, seed
        The draws behind the VAR's bands, every band's coverage, and the seed of all draws.
    title, author
        Of the brief.
    depreciation
        The brief's scenario: a percent, a path as for `scenario`, or a text like 'since 2024-06'.
    conditions
        The paths that the brief's forecast takes as given, as for `forecast`.
    **settings
        The workbench's other settings: `frequency` and `rules` as for `transforms.join`; `sheet`,
        `day_first`, `decimal`, `separator` and `encoding` as for `read_table`; and `changes`, a
        list of the columns that are percent changes. For the workbench's models of intervention:
        `intervention`, one column or several to add; `positive_is`, by column 'foreign_bought',
        'foreign_sold', 'home_sold' or 'home_bought'; `blanks`, 'zero' or 'missing'; and
        `operations`, 'purchases' or 'sales' of foreign currency. `checks` says how they are read.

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
        data: pd.DataFrame | pd.Series | File,
        *more: pd.DataFrame | pd.Series | File,
        exchange_rate: str | None = None,
        prices: str | Sequence[str] | None = None,
        up_is: UpIs | None = None,
        foreign: str | Sequence[str] | None = None,
        output: str | None = None,
        interest_rate: str | None = None,
        components: str | Sequence[str] | None = None,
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
        title: str | None = None,
        author: str | None = None,
        depreciation: float | Sequence[float] | str = 10,
        conditions: Paths | None = None,
        **settings: Any,
    ) -> None:
        sources = Source.all_of([data, *more])
        columns = {name for each in sources for name in getattr(each.content, "columns", ())}
        prices, foreign = (  # a tuple may be one column's name
            str(x) if isinstance(x, tuple) and str(x) in columns else x for x in (prices, foreign)
        )
        settings |= {"exchange_rate": exchange_rate, "prices": prices, "up_is": up_is}
        settings |= {"foreign": foreign, "output": output, "interest_rate": interest_rate}
        settings |= {"forms": forms, "currencies": currencies, "events": events, "labels": labels}
        settings |= {"splice": splice, "sample": sample, "seasonal": seasonal, "lags": lags}
        settings |= {"horizon": horizon, "draws": draws, "level": level, "title": title}
        settings |= {"components": components, "depreciation": depreciation, "author": author}
        settings |= {"conditions": conditions}
        chosen = Settings().changed(**settings, seed=options.seed(seed))
        none = [role for role in ("foreign", "components") if settings[role] is not None]
        self._analysis = Analysis(sources, chosen, none)

    @classmethod
    def _of(cls, sources: list[Source], settings: Settings, *, guess: bool = False) -> "Study":
        """The workbench has made its guesses, and a role that is empty there is meant to be."""
        study = cls.__new__(cls)
        study._analysis = Analysis(sources, settings, () if guess else ROLES)
        return study

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords that give this study again, with the roles and `up_is` as understood."""
        return self._analysis.settings.to_dict()

    @property
    def levels(self) -> pd.DataFrame:
        """The columns that have a role, as levels on their common sample, for `pricing_chain`.

        They are spliced and in their right currencies. The exchange rate is quoted as it was given.
        """
        return self._analysis.opinion.levels.copy()

    @property
    def checks(self) -> StudyChecks:
        """What was understood of each column, and what to distrust in the answer."""
        return self._analysis.checks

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
        0  consumer_prices       12      0.08   0.01   0.22
        """
        var = options.choice("method", method, get_args(Estimator)) == "var"
        steps = None if horizons is None else checked_horizons(horizons)
        return self._analysis.pass_through(steps, var=var)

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
        return self._analysis.verdicts

    def scenario(
        self,
        depreciation: float | Sequence[float] | str = 10,
        *,
        since: Any = None,
        quarterly: bool = False,
    ) -> StudyScenario:
        """Follow the price level, and inflation on the year, along a path of the exchange rate.

        Parameters
        ----------
        depreciation
            In percent, as 100 × the change in the log. Below zero, an appreciation. One number
            comes at once, and lasts. Several are the total so far in each period, and the last one
            lasts: [3, 7, 10] is 10% over three periods. The effects are in proportion.
        since
            A period such as '2024-06'. The path is then the one that the exchange rate took after
            it, against a rate that had stayed where it was. The effects are then ordinary
            percentages, and points of inflation as published.
        quarterly
            Give the means of quarters in place of months.

        Returns
        -------
        StudyScenario
            Its table has columns price, measure, horizon, estimate, lower and upper, for at least
            two years after the last move.

        Examples
        --------
        >>> study = ew.Study("brazil")
        >>> table = study.scenario(10).to_frame()
        >>> table.query("horizon == 24").set_index("measure")["estimate"].round(1).to_dict()
        {'level': 1.4, 'yoy': 0.4}
        >>> table = study.scenario(since="2023-12", quarterly=True).to_frame()
        >>> table.query("period == '2025Q3'").set_index("measure")["estimate"].round(1).to_dict()
        {'level': 1.8, 'yoy': 1.5}
        """
        path = checked_depreciation(depreciation)
        if since is not None:
            if path != 10:
                raise OptionError("Give a depreciation or since, and not both.")
            path = f"since {checked_period(since)}"
        return self._analysis.scenario(path, quarterly=options.flag("quarterly", quarterly))

    def contribution(self) -> StudyContribution:
        """How much of inflation the exchange rate explains, and how much is still to come.

        It puts every past move through the headline regression. It is for consumer prices, or
        else the last of `prices`, and runs to the latest period, even if the regression's sample
        ends sooner for want of another column.

        Returns
        -------
        StudyContribution
            Its table has columns measure, period, inflation, estimate, lower and upper.

        Examples
        --------
        >>> table = ew.Study("brazil").contribution().to_frame()
        >>> table.query("period == '2015-12'").round(1)
            measure   period  inflation  estimate  lower  upper
        118     yoy  2015-12       10.7       4.3    2.2    6.4
        """
        return self._analysis.contribution()

    def ranking(self, depreciation: float = 10) -> StudyRanking:
        """Set every one of `prices` and `components` side by side, the most affected first.

        Parameters
        ----------
        depreciation
            In percent. It comes at once, and lasts.

        Returns
        -------
        StudyRanking
            Its table has columns years, rank, price, estimate, lower, upper and sample.

        Examples
        --------
        >>> table = ew.Study("us_pricing_chain", "us_price_measures").ranking().to_frame()
        >>> table.head(3).set_index("price")["estimate"].round(1).to_dict()
        {'import_prices': 3.4, 'producer_prices': 1.0, 'cpi_goods': 0.5}
        """
        return self._analysis.ranking(options.between("depreciation", depreciation, -100, 1000))

    def forecast(self, *, conditions: Paths | None = None) -> StudyForecast:
        """Forecast inflation on the year, with a fan chart, for at least two years.

        The VAR has the price, the exchange rate and any foreign prices, over the last 15 years.
        It lets trend inflation drift. A series that runs past the price is used to its end.

        Parameters
        ----------
        conditions
            Paths to take as given, by default the study's. By column, its total change from now on,
            in percent or, for an interest rate or a gap, in points. For an effective exchange rate
            a depreciation is below zero. One number comes at once and lasts. Several are a period
            each, and later periods are left free.

        Returns
        -------
        StudyForecast
            Its table has columns horizon, period, estimate, lower and upper.

        Examples
        --------
        >>> table = ew.Study("brazil").forecast(conditions={"brl_per_usd": 0}).to_frame()
        >>> table.query("horizon == 12").round(1)
            horizon   period  estimate  lower  upper
        11       12  2026-09       4.6    0.9    8.8

        References
        ----------
        Waggoner, D. F. and T. Zha (1999). Conditional forecasts in dynamic multivariate models.
        Review of Economics and Statistics 81, 639-651.
        """
        settings = self._analysis.settings
        given = settings if conditions is None else settings.changed(conditions=conditions)
        return self._analysis.forecast(given.conditions)

    def backtest(self) -> StudyBacktest:
        """Test whether the exchange rate improves forecasts of inflation, out of sample.

        An autoregression is set against the same with the exchange rate, a quarter and a year
        ahead. Each forecast is fitted on the years before it alone.

        Returns
        -------
        StudyBacktest
            Its table has columns model, horizon, rmse, ratio, pvalue, verdict and forecasts.

        Examples
        --------
        >>> table = ew.Study("brazil").backtest().to_frame()
        >>> table.query("horizon == 12").set_index("model")["ratio"].round(2).to_dict()
        {'autoregression': 1.0, 'past rate': 0.94, 'actual rate': 0.95}

        References
        ----------
        Clark, T. E. and K. D. West (2007). Approximately normal tests for equal predictive
        accuracy in nested models. Journal of Econometrics 138, 291-311.
        """
        return self._analysis.backtest

    def intervention_effects(self) -> InterventionEffects:
        """Ask whether intervention worked: an event study, volatility, and the simultaneous Tobit.

        The study needs a column of amounts bought or sold. `checks` says how they were read.

        Returns
        -------
        InterventionEffects
            Its table has a row a finding, with its band, p-value and verdict.
        """
        return self._analysis.intervention()

    def changes_since(self, last: File | bytes) -> StudyChanges:
        """Say what is new since an earlier report: periods, revised data, and the estimates.

        Parameters
        ----------
        last
            A file from `to_html` or `to_excel`. Each holds the data and the estimates behind it.

        Returns
        -------
        StudyChanges
            Its table has columns change, name, period, then, now and note.

        Examples
        --------
        >>> last = ew.Study(ew.datasets.load("brazil")[:-3]).to_html("last.html", brief=True)
        >>> ew.Study("brazil").changes_since(last).summary().reading.split(". ")[0]
        'There are 3 new months of data, to September 2025'
        """
        record = Record.load(last)
        return changes(record, Record.of(Sections(self._analysis)), self._analysis)

    def summary(self) -> Summary:
        """The answer and the verdicts in words, with the warnings and what was understood."""
        checks = self.checks
        if self._analysis.headline.refusal:
            return replace(checks.summary(), title=TITLE, reading="There is no answer.")
        with collect_warnings():
            answer = self.pass_through().summary()
        reading = f"{answer.reading} {self.verdicts().summary().reading}"
        notes = (*answer.notes, *checks.notes)
        return replace(answer, title=TITLE, reading=reading, notes=notes)

    def to_html(
        self, path: File | None = None, *, brief: bool = False, since: File | bytes | None = None
    ) -> Path | str:
        """Write a brief of two A4 pages and its annex, as one file that works offline.

        The file holds the columns that were used, so that a later report can say what changed.

        Parameters
        ----------
        path
            The file to write.
        brief
            Leave the annex out.
        since
            An earlier report or workbook, as for `changes_since`.

        Returns
        -------
        Path or str
            The file written or, with no path, the page's text.

        Examples
        --------
        >>> study = ew.Study("brazil", title="The real and inflation", author="Research")
        >>> study.to_html("brief.html", brief=True).name
        'brief.html'
        """
        text = self._edition(since).html(brief=options.flag("brief", brief))
        return text if path is None else save(path, text)

    def to_word(self, path: File, *, since: File | bytes | None = None) -> Path:
        """Write the brief as a Word file, whose text and table can be edited.

        Parameters
        ----------
        path
            The .docx file to write.
        since
            An earlier report or workbook, as for `changes_since`.

        Returns
        -------
        Path
            The file written.
        """
        return save(path, self._edition(since).word())

    def to_excel(self, path: File, *, since: File | bytes | None = None) -> Path:
        """Write a workbook: the brief's figures, a sheet and a chart a result, data and settings.

        Parameters
        ----------
        path
            The .xlsx file to write.
        since
            An earlier report or workbook, as for `changes_since`.

        Returns
        -------
        Path
            The file written.
        """
        return save(path, self._edition(since).excel())

    def _edition(self, since: File | bytes | None) -> Edition:
        return Edition(self._analysis, None if since is None else Record.load(since))
