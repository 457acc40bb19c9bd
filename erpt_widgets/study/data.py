"""A study's data: each column that has a role, as a level, on one calendar."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.transforms.elementary import require_positive
from erpt_widgets.data.transforms.events import Event, during
from erpt_widgets.data.transforms.filters import seasonally_adjust
from erpt_widgets.data.transforms.joining import Frequency, join
from erpt_widgets.errors import DataError, OptionError, quoted

from . import remarks
from .checks import IN_THE_WORKBENCH, Check, note, warning
from .columns import currencies, roles
from .columns.column import Column
from .columns.currencies import Currency, Quote
from .columns.forms import Form, is_named_a_change
from .columns.names import country_of, display_names
from .columns.reading import Reading, read_all
from .intervention.amounts import about_intervention
from .settings import CHAIN, HEADLINE, Settings
from .sources import Source, in_sample, tables_of

_FREQUENCIES: dict[int, Frequency] = {12: "monthly", 4: "quarterly", 1: "annual"}


@dataclass(frozen=True, eq=False)
class StudyData:
    """`settings` has the roles and `up_is` settled. `table` may have missing values.

    `currencies` has only the columns whose currency is known. Prices are by now in the home
    currency, and foreign prices in the foreign one. `names` are what a reader calls the columns.
    """

    settings: Settings
    table: Sample
    forms: dict[str, Form]
    currencies: dict[str, Currency]
    unnamed: tuple[str, ...]  # the foreign prices whose heading does not say dollars
    events: tuple[Event, ...]
    checks: tuple[Check, ...]
    names: dict[str, str]
    lead: str  # the price that a brief is about
    country: str  # if its heading names one

    @property
    def rate(self) -> str:
        return str(self.settings.exchange_rate)

    @property
    def year(self) -> int:
        return self.table.calendar.per_year or 12

    @cached_property
    def glossary(self) -> Glossary:
        """For results. That of `table` keeps the publishers' own words."""
        return replace(self.table.glossary, labels=self.names)

    def is_plain(self, name: str) -> bool:
        """Whether a column's changes are differences, as for an interest rate or a gap."""
        is_gap = name == self.settings.output and (self.table.select((name,)).values <= 0).any()
        return bool(is_gap) or name == self.settings.interest_rate

    @cached_property
    def growth(self) -> Sample:
        """Every column's change, as far as it runs unbroken, which may be past the common sample.

        They are 100 × log differences, unless `is_plain`. The exchange rate's is a depreciation.
        """
        table, columns = self.table, []
        inside = int(self.changes.calendar.counts[-1] - table.calendar.counts[1])
        for name, levels in zip(table.names, table.values.T, strict=True):
            logs = 100 * np.log(np.where(levels > 0, levels, np.nan))
            change = np.diff(levels if self.is_plain(name) else logs)
            missing = np.isnan(change)
            run, known = missing.cumsum(), np.flatnonzero(~missing[: inside + 1])
            change[run != (run[known[-1]] if len(known) else -1)] = np.nan
            columns.append(change * (self.settings.sign if name == self.rate else 1))
        return replace(table[1:], values=np.column_stack(columns), glossary=self.glossary)

    @cached_property
    def depreciations(self) -> Sample:
        """The `growth` of the rate alone, which may run past the prices."""
        return self.growth.select((self.rate,)).complete()

    @cached_property
    def recent(self) -> Sample:
        """The `growth` of the rate and the leading price, to the last period that has both."""
        return self.growth.select((self.rate, self.lead)).complete()

    @cached_property
    def changes(self) -> Sample:
        """100 × log differences of the rate, the prices and the foreign prices, in that order."""
        levels = require_positive(self.levels(*HEADLINE))
        if len(levels) < 3:
            raise DataError(f"Too few rows: the sample is only {levels.calendar.span}.")
        values = 100 * np.diff(np.log(levels.values), axis=0)
        values[:, 0] *= self.settings.sign
        return replace(levels[1:], values=values)

    def levels(self, *roles: str) -> Sample:
        """The columns with these roles, or with any in the VAR, on their common sample."""
        levels = self.table.select(tuple(self.settings.columns(*roles or CHAIN))).complete()
        if self.settings.seasonal != "adjust":
            return levels
        frame = levels.to_frame()
        names = [name for name in self.settings.columns("prices", "output") if name in frame]
        frame[names] = seasonally_adjust(frame[names])
        return replace(levels, values=frame.to_numpy(copy=True))

    def converted(self, names: list[str], to: Currency) -> "StudyData":
        """With these columns multiplied or divided by the exchange rate."""
        values, at = self.table.values.copy(), self.table.names.index
        with np.errstate(all="ignore"):  # a rate of zero is refused by name, later
            rate = values[:, at(self.rate)] ** (
                self.settings.sign if to == "home" else -self.settings.sign
            )
            for name in names:
                values[:, at(name)] *= rate
        was: Currency = "foreign" if to == "home" else "home"
        known = self.currencies | dict.fromkeys(names, was)
        glossary = self.table.glossary.with_unit(names, f"in {to} currency")
        table = replace(self.table, values=values, glossary=glossary)
        return replace(self, table=table, currencies=known)


def prepare(sources: list[Source], settings: Settings, given: dict[str, Any]) -> StudyData:
    """`given` has the roles that the user named, even as none."""
    tables = tables_of(sources, settings)
    columns = {name: x for table in tables for name, x in Column.all_of(table).items()}
    if not all(column.calendar.frequency for column in columns.values()):
        raise DataError("A study needs dates. Index the table by date, as with set_index('date').")
    named = settings
    if not (settings.exchange_rate and settings.prices):  # with both named, nothing is guessed
        settings = settings.changed(**roles.guessed(columns, given))
    role_of = _roles(settings, list(columns))
    heading = currencies.quote_in(columns, settings.exchange_rate, settings.prices)
    checks = remarks.about_roles(named, settings, columns, given)
    checks.append(remarks.about_quote(heading, settings))
    settings = replace(settings, up_is=settings.up_is or heading.up_is)
    readings = read_all(columns, role_of, settings)
    plain = [
        x for x, role in role_of.items() if role != "interest_rate" and readings[x].form == "level"
    ]
    text = f"{quoted(plain)} {'are read as levels' if plain[1:] else 'is read as a level'}."
    checks += [note("form", name, text) for name in plain]
    checks += [check for reading in readings.values() for check in reading.checks]

    table, told = _on_one_calendar(readings, columns, settings)
    table = replace(table, glossary=_glossary(tables, readings, settings, table.calendar.noun))
    table = table[in_sample(table.calendar, settings)]
    data = StudyData(
        settings,
        table,
        {name: reading.form for name, reading in readings.items()},
        {},
        tuple(
            x for x in settings.foreign if currencies.named_currency(columns[x], heading) != "USD"
        ),
        (*settings.events, *(seam for reading in readings.values() for seam in reading.seams)),
        (),
        display_names(columns, settings, heading),
        lead := roles.leading([columns[name] for name in settings.prices]),
        country_of(columns[lead]),
    )
    data, about_currencies = _in_their_currencies(data, columns, heading)
    calendar = data.changes.calendar
    for reading in readings.values():
        checks += [check for date, check in reading.jumps if during(calendar, [date]).any()]
    checks += [*told, *about_currencies, *remarks.about_the_sample(table, settings, data.forms)]
    checks += remarks.about_events(calendar, settings) + about_intervention(tables, settings)
    return replace(data, checks=tuple(checks))


def _glossary(
    tables: list[pd.DataFrame], readings: dict[str, Reading], settings: Settings, period: str
) -> Glossary:
    """A heading such as 'annual inflation' no longer describes the level made from it."""
    given = reduce(Glossary.merged, map(Glossary.of, tables), Glossary(period=period))
    labels = {name: given.labels[name] for name in readings if name in given.labels}
    units = {name: given.units[name] for name in readings if name in given.units}
    for name, reading in readings.items():
        if reading.form != "level":
            units.pop(name, None)
            if is_named_a_change(replace(reading.level, unit="")):
                labels[name] = f"the level behind {given.phrase(name)}"
    return replace(given, labels={**labels, **settings.labels}, units=units)


def _roles(settings: Settings, known: list[str]) -> dict[str, str]:
    if not (settings.exchange_rate and settings.prices):
        raise OptionError(
            "Name the exchange rate and at least one price. "
            + f"{settings.exchange_rate!r} is taken for the rate. " * bool(settings.exchange_rate)
            + "The columns are "
            f"{quoted(known, most=30)}."
        )
    role_of: dict[str, str] = {}
    for role in CHAIN:
        for name in settings.columns(role):
            if options.choice(role, name, known) in role_of:
                raise OptionError(f"{name!r} has two roles. Give each column one.")
            role_of[name] = role
    for option in "changes", "forms", "currencies", "labels", "components":
        for name in getattr(settings, option):
            options.choice(option, name, known)
    for name in settings.conditions:
        options.choice("conditions", name, role_of)
    return role_of


def _on_one_calendar(
    readings: dict[str, Reading], given: dict[str, Column], settings: Settings
) -> tuple[Sample, list[Check]]:
    """At the lowest frequency among the files in use and the headline's columns."""
    levels = {name: reading.level for name, reading in readings.items()}
    own = [levels[name] for name in settings.columns(*HEADLINE)] + [given[name] for name in levels]
    lowest = min(column.calendar.per_year or 12 for column in own)
    frequency = settings.frequency or _FREQUENCIES[lowest]
    target = next(per_year for per_year, name in _FREQUENCIES.items() if name == frequency)
    rules = {name: rule for name, rule in settings.rules.items() if name in levels}
    for name in settings.columns("output", "interest_rate"):
        if (levels[name].calendar.per_year or 12) < target:
            rules.setdefault(name, "interpolate")
    checks = []
    if others := [x for x in levels.values() if x.calendar.per_year != target]:
        table = join(
            *(column.to_series() for column in others),
            frequency=frequency,
            rules={column.name: rules[column.name] for column in others if column.name in rules},
        )
        levels |= Column.all_of(table)
        checks = [
            note("frequency", name, f"{name!r} is made {frequency} by the rule: {rule}.")
            for name, rule in table.attrs["rules"].items()
        ]
    start = min(column.calendar.counts[0] for column in levels.values())
    stop = max(column.calendar.counts[-1] for column in levels.values()) + 1
    values = np.full((stop - start, len(levels)), np.nan)
    for k, column in enumerate(levels.values()):
        values[column.calendar.counts - start, k] = column.values
    calendar = next(iter(levels.values())).from_period(start, target, values[:, 0]).calendar
    calendar = replace(calendar, index=calendar.index.rename("date"))
    return Sample(values, tuple(levels), calendar, Glossary()), checks


def _in_their_currencies(
    data: StudyData, columns: dict[str, Column], heading: Quote
) -> tuple[StudyData, list[Check]]:
    settings, checks = data.settings, []
    wanted: dict[str, Currency] = dict.fromkeys(settings.prices, "home")
    wanted.update(dict.fromkeys(settings.foreign, "foreign"))
    for name, needed in wanted.items():
        seen = currencies.currency_of(columns[name], heading)
        if needed == "foreign" and heading.home == "USD":
            seen = None  # the dollar's own commodity prices are set in a world market all the same
        if (taken := settings.currencies.get(name, seen)) is None:
            checks += _about_a_third_currency(columns[name], needed, heading, data.rate)
            continue
        if taken == needed:
            data = replace(data, currencies=data.currencies | {name: taken})
        else:
            data = data.converted([name], needed)
            text = (
                f"is in the {taken} currency, so it is turned into the {needed} one at the rate "
                f"{data.rate!r}."
            )
            rough = needed == "home" and columns[data.rate].says(currencies.EFFECTIVE)
            text += " An effective rate does that only roughly." * rough
            checks.append((warning if rough else note)("currency", name, f"{name!r} {text}"))
        if seen and seen != taken:
            text = f"is taken to be in the {taken} currency, but its heading names the {seen} one."
            checks.append(warning("currency", name, f"{name!r} {text}"))
    return data, checks


def _about_a_third_currency(
    price: Column, needed: Currency, heading: Quote, rate: str
) -> list[Check]:
    """World prices in dollars are what is wanted, whatever the rate is against."""
    named = currencies.named_currency(price, heading)
    if named is None or (needed == "foreign" and (named == "USD" or heading.home)):
        return []
    remedy = (
        "Unless that is the home currency, the answer is wrong: turn it into that first."
        if needed == "home"
        else "If that is the home currency, set its currency to home"
        + IN_THE_WORKBENCH
        + ", or the answer is too low."
    )
    text = f"{price.name!r} is in {named}, which the heading of {rate!r} does not name. " + remedy
    return [warning("currency", price.name, text)]
