"""The data of a pass-through explorer: levels with their roles, and the start of a script."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data import datasets, transforms
from erpt_widgets.data.calendar import Calendar, loc_bounds
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import DataError, OptionError, quoted
from erpt_widgets.study.second_opinion import most_lags
from erpt_widgets.study.study import Study
from erpt_widgets.widgets.framework.plan import Settings
from erpt_widgets.widgets.framework.script import Script, Table, Term, ew

from .opening import STUDY_ROLES, Opening, study_of

_PRESETS: dict[str, tuple[tuple[str, ...], dict[str, Any]]] = {
    "us_pricing_chain": (
        ("us_pricing_chain", "us_price_measures"),
        {
            "foreign": ["oil_price"],
            "output": "industrial_production",
            "exchange_rate": "dollar_index",
            "up_is": "appreciation",
            "prices": ["import_prices", "producer_prices", "consumer_prices"],
            "interest_rate": "fed_funds_rate",
            "price_measures": ["pce_prices", "cpi_less_food", "cpi_goods", "cpi_services"],
        },
    ),
    "brazil": (
        ("brazil",),
        {
            "foreign": ["oil_price"],
            "output": "industrial_production",
            "exchange_rate": "brl_per_usd",
            "prices": ["consumer_prices"],
            "interest_rate": "selic_rate",
        },
    ),
}
_LISTS = ("foreign", "prices", "price_measures")
_COLUMNS = (*_LISTS, "output", "exchange_rate", "interest_rate")


@dataclass(frozen=True, eq=False)
class Chain:
    """`roles` are the arguments of `pricing_chain`. `measures[0]` is the last of its prices."""

    table: Table
    data_sets: tuple[str, ...]
    roles: dict[str, Any]
    measures: list[str]
    opening: Opening

    @classmethod
    def of(cls, data: pd.DataFrame | str | Study, **given: Any) -> "Chain":
        """Check the data and roles. A role that is None is the data set's, or left to `Study`."""
        roles = {role: value for role, value in given.items() if value is not None}
        if isinstance(data, Study):
            if named := [role for role in (*STUDY_ROLES, "price_measures") if role in roles]:
                raise OptionError(f"The study has settled {quoted(named)}. Give that to ew.Study.")
            table = Table.of(data.levels, list(data.levels))
            table = replace(table, tidying=(".levels", *table.tidying))
            return cls._checked(table, (), roles | data._analysis.settings.roles, Opening.of(data))
        data_sets: tuple[str, ...] = ()
        if isinstance(data, str):
            data_sets, usual = _PRESETS.get(data, ((data,), {}))
            if "exchange_rate" not in roles:  # other roles adjust the usual model
                roles = usual | ({"price_measures": []} if "prices" in roles else {}) | roles
            data = datasets.load(*cast(tuple[datasets.DataSetName, ...], data_sets))
        frame, study = as_frame(data), None
        if "exchange_rate" not in roles or "prices" not in roles:
            if (study := study_of(frame, roles)) is None:
                raise OptionError(
                    "Say which columns are which, with exchange_rate=... and prices=[...]. "
                    f"The columns are {quoted(frame.columns, most=30)}."
                )
            roles = study._analysis.settings.roles | roles
        used: list[str] = []
        for role in _COLUMNS:
            if role in roles and (role == "prices" or options.several(roles[role], role)):
                names = options.names(role, roles[role], list(frame.columns))
                roles[role] = list(names) if role in _LISTS or len(names) > 1 else names[0]
                used += names
        if twice := [name for name in used if used.count(name) > 1]:
            raise OptionError(f"{twice[0]!r} has two roles. Give each column one.")
        table = Table.of(data, used)
        if (study := study or study_of(table.frame, roles)) is None:
            return cls._checked(table, data_sets, roles, Opening())
        if study._analysis.settings.up_is != "depreciation":
            roles.setdefault("up_is", study._analysis.settings.up_is)
        if not _same(study.levels, table.frame):
            keywords = {role: roles[role] for role in STUDY_ROLES if role in roles}
            keywords["prices"] = [*roles["prices"], *roles.get("price_measures", [])]
            step = repr(Term("").pipe(ew.Study, **keywords).levels)
            whole = Study(table.frame, **keywords) if roles.get("price_measures") else study
            table = replace(Table.of(whole.levels, used), tidying=(*table.tidying, step))
            data_sets = ()
        return cls._checked(table, data_sets, roles, Opening.of(study))

    @classmethod
    def _checked(
        cls, table: Table, data_sets: tuple[str, ...], roles: dict[str, Any], opening: Opening
    ) -> "Chain":
        roles = {role: list(x) if isinstance(x, tuple) else x for role, x in roles.items()}
        measures = [roles["prices"][-1], *roles.pop("price_measures", [])]
        chain = cls(table, data_sets, roles, measures, opening)
        chain.variables  # noqa: B018  (bad data are refused here, where the user can mend them)
        return chain

    @cached_property
    def variables(self) -> pd.DataFrame:
        try:
            return transforms.pricing_chain(self.table.frame, **self.roles)
        except DataError as error:
            hint = " Cut the table itself, with data.loc[first:], since all of it is transformed."
            raise DataError(f"{error}{hint * ('inside the sample' in str(error))}") from None

    @property
    def calendar(self) -> Calendar:
        return Calendar.of(self.variables.index)

    @property
    def year(self) -> int:
        """Periods in a year. Undated rows count as months."""
        return self.calendar.per_year or 12

    @property
    def rate(self) -> str:
        return self.roles["exchange_rate"]

    @property
    def glossary(self) -> Glossary:
        """Of the levels, before any is turned round or made a gap."""
        return Glossary.of(self.table.frame)

    @property
    def labels(self) -> dict[str, str]:
        """Of the variables, in their usual order."""
        return {name: Glossary.of(self.variables).label(name) for name in self.variables}

    def rows(self, sample: tuple[Any, Any]) -> int:
        return len(self.calendar[self.calendar.between(*sample)])

    def lags_within(self, rows: int) -> int:
        """The opening lags, or as many as so few rows allow. That is never below two."""
        opening, seasons = self.opening, self.year if self.opening.seasonal else 1
        return min(opening.lags, max(most_lags(rows, len(self.labels), seasons), 2))

    def named(self, name: str, settings: Settings) -> str:
        """A variable's column. The last price stands for whichever measure is chosen."""
        return settings.get("price_measure", name) if name == self.measures[0] else name

    def order(self, settings: Settings) -> list[str]:
        return [self.named(name, settings) for name in settings["ordering"]]

    def differenced(self, settings: Settings) -> list[str]:
        """The variables whose accumulated response is their level."""
        return [*self.roles.get("foreign", []), self.roles["exchange_rate"], *self.prices(settings)]

    def ratio(self, settings: Settings) -> dict[str, Any]:
        """The arguments of `pass_through` that say what to divide."""
        rate, horizons = self.roles["exchange_rate"], range(1, settings["horizon"] + 1)
        return {"exchange_rate": rate, "prices": self.prices(settings), "horizons": horizons}

    def prices(self, settings: Settings) -> list[str]:
        return [self.named(name, settings) for name in self.roles["prices"]]

    def write(
        self, script: Script, settings: Settings, name: str = "frame", **more: Any
    ) -> tuple[Term, Term]:
        """Start a script. Returns the levels, and the VAR's variables on the chosen sample."""
        script.notes, script.warnings = self.opening.notes, self.opening.warnings
        if self.data_sets:
            levels = script.let("levels", ew.datasets.load(*self.data_sets))
        else:
            levels = script.given("levels", self.table)
        roles = self.roles | {"prices": self.prices(settings)}
        frame = script.let(name, ew.transforms.pricing_chain(levels, **roles, **more))
        return levels, frame.loc[slice(*loc_bounds(*settings["sample"]))]


def _same(levels: pd.DataFrame, given: pd.DataFrame) -> bool:
    """Whether the study has done no more than trim the table."""
    rows = given[list(levels)].dropna().to_numpy()
    return rows.shape == levels.shape and np.array_equal(rows, levels.to_numpy())


def event_terms(script: Script, frame: Term, settings: Settings) -> dict[str, Term]:
    """The keyword that gives a model the events' dummies, if there are events."""
    if not settings["events"]:
        return {}
    dummies = ew.transforms.event_dummies(frame, list(settings["events"]))
    return {"exog": script.let("dummies", dummies)}
