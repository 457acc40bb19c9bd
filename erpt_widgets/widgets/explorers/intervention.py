"""The intervention explorer: the simultaneous Tobit on daily data."""

from dataclasses import replace
from typing import Any

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.papers import akashi
from erpt_widgets.widgets.framework.controls.basic import (
    Control,
    Moment,
    NumberBox,
    Period,
    Real,
    Slider,
    Switch,
    Tabs,
    band_controls,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.explorer import Explorer, Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Table, Term, ew

_MODEL = ("sample", "break_date", "lags", "regressors")
_VIEWS = {
    "estimates": View("FIML and OLS", (*_MODEL, "part"), "lags"),
    "counterfactual": View("Without intervention", (*_MODEL, "part"), "lags", shows_data=True),
    "profile": View("Profile", (*_MODEL, "part")),
    "change": View("Before and after", _MODEL, "lags"),
    "bias": View("Why OLS fails", ("reaction", "effect", "correlation"), "reaction"),
}
_REGRESSORS = {"rates": "Interest rates", "trends": "Past trends", "long_lags": "Lags 7 and 30"}
_PARTS = {"before": "Before the break", "after": "After it", "whole": "Whole sample"}


class InterventionExplorer(Explorer):
    """Ask whether intervention moved the exchange rate, and see why least squares misleads.

    Parameters
    ----------
    data
        Daily levels. With None: Japan in 2003 and 2004, or a simulated stand-in if those data are
        not at hand.
    intervention, exchange_rate, up_is, side, foreign_rate, home_rate
        As for `SimultaneousTobit.from_daily`.
    """

    sample, break_date, skip, part, lags, regressors, triangular = (Setting() for _ in range(7))
    reaction, effect, correlation, level, draws, seed = (Setting() for _ in range(6))

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        intervention: str | None = None,
        exchange_rate: str | None = None,
        up_is: str = "depreciation",
        side: str = "sell",
        foreign_rate: str | None = None,
        home_rate: str | None = None,
        **settings: Any,
    ) -> None:
        named = {"intervention": intervention, "exchange_rate": exchange_rate}
        named |= {"foreign_rate": foreign_rate, "home_rate": home_rate}
        roles = {role: str(name) for role, name in named.items() if name is not None}
        self._table: Table | None = None
        if data is None:
            if roles:
                raise OptionError(f"{quoted(roles)} name columns of data, and no data were given.")
            roles = dict(akashi.ROLES)
            index = akashi.daily(or_simulate=True).loc["2002-07":"2004-09"].index
            days = akashi.PERIODS[0][0], akashi.PERIODS[1][1]
            settings = {
                "sample": days,
                "break_date": akashi.PERIODS[0][1],
                "skip": 2,
                "part": "before",
            } | settings
        else:
            columns = list(as_frame(data).columns)
            if intervention is None or exchange_rate is None:
                raise OptionError(
                    f"Name the intervention and exchange_rate columns, from {quoted(columns)}."
                )
            used = [options.choice(role, name, columns) for role, name in roles.items()]
            self._table = Table.of(data, list(options.names("the roles", used, used)))
            index = self._table.frame.index
        self._calendar = Calendar.of(index)
        self._roles = roles | {
            "up_is": options.choice("up_is", up_is, ("depreciation", "appreciation")),
            "side": options.choice("side", side, ("sell", "buy")),
        }
        super().__init__(_plan(self._calendar, len(roles) > 2), settings)

    def _script(self, settings: Settings) -> Script:
        script, view = Script(), settings["view"]
        if view == "bias":
            process = pick(settings, "reaction", "effect", "correlation", "seed")
            return script.returning(ew.SimultaneousTobit.simulate(**process))
        if self._table:
            data = script.given("data", self._table)
        else:
            data = script.let("data", ew.papers.akashi.daily(or_simulate=True))
        chosen = settings["regressors"]
        model = {
            k: x
            for k, x in self._roles.items()
            if "rates" in chosen or k not in ("foreign_rate", "home_rate")
        }
        keywords = model | pick(settings, "lags", "triangular")
        keywords |= {name: () for name in ("trends", "long_lags") if name not in chosen}

        def fit(name: str, part: str) -> Term:
            days = self._days(settings, part)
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

    def _days(self, settings: Settings, part: str) -> tuple[Any, Any]:
        first, last = settings["sample"]
        if part == "whole":
            return first, last
        rows = self._calendar.between(first, settings["break_date"])
        resumed = rows.stop + settings["skip"]
        if rows.stop <= rows.start or resumed >= self._calendar.between(first, last).stop:
            raise OptionError("The break is outside the sample. Move it, or use the whole sample.")
        resumes = (
            self._calendar.label(resumed)
            if self._calendar.frequency
            else self._calendar.index[resumed].item()
        )
        return (first, settings["break_date"]) if part == "before" else (resumes, last)


def _plan(calendar: Calendar, has_rates: bool) -> Plan:
    offered = {name: label for name, label in _REGRESSORS.items() if has_rates or name != "rates"}
    middle = Period.over(calendar[: len(calendar) // 2 + 1]).default[1]
    by_view: list[Control] = [
        Period.over(calendar),
        Moment("break_date", "Break after", middle, "The last day of the first part.", calendar),
        Slider("lags", "Lags", 2, "Of both variables, in both equations.", 0, 5),
        Tabs("part", "Fit", "whole", "The days to estimate on.", _PARTS),
        Several("regressors", "Regressors", tuple(offered), "Add or remove them.", offered),
        Real("reaction", "Reaction, β₁", 0.5, "The bank sells as the currency rises.", 0, 2, 0.05),
        Real("effect", "Effect, β₂", -1.0, "The currency falls as the bank sells.", -2, 0, 0.05),
        Real("correlation", "Correlation", 0.3, "Between the two shocks.", -0.9, 0.9, 0.05),
    ]
    level, *others = band_controls()
    folded = [
        NumberBox("skip", "Days left out", 0, "After the break.", 0, 250),
        Switch("triangular", "Fix β₁ at zero", False, "The bank ignores the same day's change."),
        replace(level, help="For the path without intervention."),
        *others,
    ]
    return Plan("Does intervention work?", _VIEWS, [], by_view, folded)
