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
from erpt_widgets.errors import collect_warnings
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import Summarised

from . import report
from .analysis import Analysis
from .checks import StudyChecks
from .columns.currencies import Currency
from .columns.forms import Form
from .headline.scenario import StudyScenario
from .headline.verdicts import StudyVerdicts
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
        Changes that are given a form here are never taken for fractions.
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
        sources = Source.all_of([data, *more])
        columns = {name for each in sources for name in getattr(each.content, "columns", ())}
        prices, foreign = (  # a tuple may be one column's name
            str(x) if isinstance(x, tuple) and str(x) in columns else x for x in (prices, foreign)
        )
        settings |= {"exchange_rate": exchange_rate, "prices": prices, "up_is": up_is}
        settings |= {"foreign": foreign, "output": output, "interest_rate": interest_rate}
        settings |= {"forms": forms, "currencies": currencies, "events": events, "labels": labels}
        settings |= {"splice": splice, "sample": sample, "seasonal": seasonal, "lags": lags}
        settings |= {"horizon": horizon, "draws": draws, "level": level}
        chosen = Settings().changed(**settings, seed=options.seed(seed))
        none = ["foreign"] * (foreign is not None)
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
        return self._analysis.scenario(options.between("depreciation", depreciation, -100, 1000))

    def summary(self) -> Summary:
        """The answer and the verdicts in words, with the warnings and what was understood."""
        checks = self.checks
        if self._analysis.headline.refusal:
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
        text = report.write(self._analysis)
        return text if path is None else save(path, text)
