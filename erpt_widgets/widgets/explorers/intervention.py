"""The intervention explorer: the simultaneous Tobit on daily data."""

from dataclasses import dataclass
from typing import Any, get_args

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import UpIs
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.censored.simultaneous.daily import REGRESSORS, Side
from erpt_widgets.papers import akashi
from erpt_widgets.study.intervention import tables
from erpt_widgets.study.settings import Settings as WorkbenchSettings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.controls.basic import (
    DateSlider,
    NumberBox,
    Real,
    SampleRange,
    Slider,
    Switch,
    Tabs,
    first_and_last,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Table, Term, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

_VIEWS = (
    View("estimates", "FIML, OLS and IV", {"lags": 4, "part": 3}),
    View("counterfactual", "Without intervention", {"lags": 4, "part": 3}, shows_data=True),
    View("profile", "Profile"),
    View("change", "Before and after", {"lags": 4}),
    View(
        "bias",
        "Why OLS fails",
        {"reaction": (0, 0.5, 1, 2), "effect": (-2, -1, 0), "correlation": (-0.6, 0, 0.3)},
    ),
)
_ONE_FIT = ("estimates", "counterfactual", "profile")
_FITTED = (*_ONE_FIT, "change")
_REGRESSORS = {"rates": "Interest rates", "trends": "Past trends", "long_lags": "Lags 7 and 30"}
_PARTS = {"before": "Before the break", "after": "After it", "whole": "Whole sample"}


@dataclass(frozen=True, eq=False)
class _Data:
    """With no table, the script loads Japan's."""

    table: Table | None
    calendar: Calendar
    roles: dict[str, str]

    glossary = REGRESSORS

    @property
    def offered(self) -> dict[str, str]:
        has_rates = "foreign_rate" in self.roles or "home_rate" in self.roles
        return {name: label for name, label in _REGRESSORS.items() if has_rates or name != "rates"}


def _script(given: _Data, settings: Settings) -> Script:
    script, view = Script(), settings["view"]
    if view == "bias":
        process = pick(settings, "reaction", "effect", "correlation", "seed")
        return script.returning(ew.SimultaneousTobit.simulate(**process))
    if given.table:
        data = script.given("data", given.table)
    else:
        data = script.let("data", ew.papers.akashi.daily(or_simulate=True))
    chosen = settings["regressors"]
    model = {
        k: x
        for k, x in given.roles.items()
        if "rates" in chosen or k not in ("foreign_rate", "home_rate")
    }
    keywords = model | pick(settings, "lags", "triangular")
    keywords |= {name: () for name in ("trends", "long_lags") if name not in chosen}

    def fit(name: str, part: str) -> Term:
        days = _days(given.calendar, settings, part)
        return script.let(
            name, ew.SimultaneousTobit.from_daily(data, **keywords, sample=days).fit()
        )

    if view == "change":
        return script.returning(fit("before", "before").compare_samples(fit("after", "after")))
    fitted = fit("fit", settings["part"])
    results = {
        "estimates": fitted.compare_estimators(),
        "counterfactual": fitted.counterfactual(**pick(settings, "draws", "level", "seed")),
        "profile": fitted.profile(),
    }
    return script.returning(results[view])


def _days(calendar: Calendar, settings: Settings, part: str) -> tuple[Any, Any]:
    first, last = settings["sample"]
    if part == "whole":
        return first, last
    rows = calendar.between(first, settings["break_date"])
    resumed = rows.stop + settings["skip"]
    if rows.stop <= rows.start or resumed >= calendar.between(first, last).stop:
        raise OptionError("The break is outside the sample. Move “Break after”, or widen “Sample”.")
    resumes = calendar.label(resumed) if calendar.frequency else calendar.index[resumed].item()
    return (first, settings["break_date"]) if part == "before" else (resumes, last)


def _from_workbench(sources: list[Source], settings: WorkbenchSettings) -> dict[str, Any]:
    data, operations = tables.daily_levels(sources, settings)
    return {
        "data": data,
        "intervention": data.columns[0],
        "side": "sell" if operations == "purchases" else "buy",  # of the home currency
        "home_rate": next(iter(data.columns[2:]), None),
        **pick(settings.to_dict(), "exchange_rate", "up_is", "seed"),
    }


class InterventionExplorer(
    Explorer,
    title="Does intervention work?",
    views=_VIEWS,
    script=_script,
    workbench=MenuEntry("Intervention", _from_workbench, rank=9),
):
    """Ask whether intervention moved the exchange rate, and see why least squares misleads.

    The model is the simultaneous Tobit of Akashi, Shimizu and Murakoshi (2015). Where its errors
    are not normal, the answer comes from instrumental variables.

    Parameters
    ----------
    data
        Daily levels. With None: Japan in 2003 and 2004, or a simulated stand-in if those data are
        not at hand.
    intervention, exchange_rate, up_is, side, foreign_rate, home_rate
        As for `SimultaneousTobit.from_daily`.

    Examples
    --------
    >>> explorer = ew.InterventionExplorer(view="bias", effect=-1.0, reaction=1.0)
    >>> explorer.result.summary().reading
    'The true effect is -1.00. FIML finds -1.00, and least squares 0.01.'
    """

    sample = Setting(
        SampleRange,
        "Sample",
        "The first and last day used.",
        note="A pair of dates.",
        default=lambda data: first_and_last(data.calendar),
        calendar=lambda data: data.calendar,
        place=_FITTED,
    )
    break_date = Setting(
        DateSlider,
        "Break after",
        "The last day of the first part.",
        default=lambda data: first_and_last(data.calendar[: len(data.calendar) // 2 + 1])[1],
        calendar=lambda data: data.calendar,
        place=_FITTED,
    )
    lags = Setting(
        Slider,
        "Lags",
        "Lags of both variables, in both equations.",
        default=2,
        least=0,
        most=5,
        place=_FITTED,
    )
    regressors = Setting(
        Several,
        "Regressors",
        "The further regressors to include.",
        note="Any of 'rates' (if there are interest rates), 'trends' and 'long_lags'.",
        default=lambda data: tuple(data.offered),
        choices=lambda data: data.offered,
        place=_FITTED,
    )
    part = Setting(
        Tabs,
        "Fit",
        "The days to estimate on.",
        default=lambda data: "whole" if data.table else "before",
        choices=_PARTS,
        place=_ONE_FIT,
    )

    reaction = Setting(
        Real,
        "Reaction, β₁",
        "In the simulation, how much the bank sells as the currency rises.",
        default=0.5,
        least=0,
        most=2,
        step=0.05,
        place=("bias",),
    )
    effect = Setting(
        Real,
        "Effect, β₂",
        "In the simulation, how the currency moves as the bank sells.",
        default=-1.0,
        least=-2,
        most=0,
        step=0.05,
        place=("bias",),
    )
    correlation = Setting(
        Real,
        "Correlation",
        "In the simulation, the correlation of the two shocks.",
        default=0.3,
        least=-0.9,
        most=0.9,
        step=0.05,
        place=("bias",),
    )

    skip = Setting(
        NumberBox,
        "Days left out",
        "Days left out after the break.",
        default=lambda data: 0 if data.table else 2,
        least=0,
        most=250,
        place="folded",
    )
    triangular = Setting(
        Switch,
        "Fix β₁ at zero",
        "The bank ignores the same day's change.",
        default=False,
        place="folded",
    )
    level = band_level()
    draws = band_draws()
    seed = random_seed()

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        intervention: str | None = None,
        exchange_rate: str | None = None,
        up_is: UpIs = "depreciation",
        side: Side = "sell",
        foreign_rate: str | None = None,
        home_rate: str | None = None,
        **settings: Any,
    ) -> None:
        named = {"intervention": intervention, "exchange_rate": exchange_rate}
        named |= {"foreign_rate": foreign_rate, "home_rate": home_rate}
        roles = {role: str(name) for role, name in named.items() if name is not None}
        table: Table | None = None
        if data is None:
            if roles:
                raise OptionError(f"{quoted(roles)} name columns of data, and no data were given.")
            roles = dict(akashi.ROLES)
            index = akashi.daily(or_simulate=True).loc["2002-07":"2004-09"].index
            days = akashi.PERIODS[0][0], akashi.PERIODS[1][1]
            settings = {"sample": days, "break_date": akashi.PERIODS[0][1]} | settings
        else:
            columns = list(as_frame(data).columns)
            if intervention is None or exchange_rate is None:
                raise OptionError(
                    f"Name the intervention and exchange_rate columns, from {quoted(columns)}."
                )
            used = [options.choice(role, name, columns) for role, name in roles.items()]
            table = Table.of(data, list(options.names("the roles", used, used)))
            index = table.frame.index
        roles |= {
            "up_is": options.choice("up_is", up_is, get_args(UpIs)),
            "side": options.choice("side", side, get_args(Side)),
        }
        super().__init__(_Data(table, Calendar.of(index), roles), settings)
