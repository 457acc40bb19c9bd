"""What there is to say of the roles, the quote, the sample and the events."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.transforms.events import during, events_text
from erpt_widgets.errors import listing, quoted

from .checks import IN_THE_WORKBENCH, Check, note, warning
from .columns import currencies, roles
from .columns.column import Column
from .columns.currencies import Quote
from .columns.forms import Form
from .columns.names import country_of
from .settings import CHAIN, HEADLINE, Settings

_GUESSED = (*CHAIN, "components")


def about_roles(
    named: Settings, settings: Settings, columns: dict[str, Column], given: dict[str, Any]
) -> list[Check]:
    checks, rate = [], str(settings.exchange_rate)
    guessed = {x: names for x in _GUESSED if (names := settings.columns(x)) != named.columns(x)}
    found = roles.candidates(columns) if len(columns) > 2 or guessed else {}
    spare = {k: [x for x in names if x not in settings.columns()] for k, names in found.items()}
    unheaded = set()
    for role, kind in ("exchange_rate", "exchange_rate"), ("prices", "consumer"):
        chosen = settings.columns(role)[-1]
        if named.columns(role):
            continue
        what = "the exchange rate" if chosen == rate else "the price"
        if not any(chosen in names for names in found.values()):
            text = f"{chosen!r} is taken for {what}, though its heading does not say so."
            checks.append(warning("roles", chosen, text))
            unheaded.add(chosen)
        elif spare[kind]:
            text = (
                f"In place of {chosen!r}, {what} could be {quoted(spare[kind], most=4, last='or')}."
            )
            checks.append(note("roles", chosen, text))
    if guesses := [
        f"{quoted(headed)} as {role.replace('_', ' ').replace('foreign', 'foreign prices')}"
        for role, names in guessed.items()
        if (headed := [name for name in names if name not in unheaded])
    ]:
        text = f"Going by their headings, it takes {listing(guesses)}."
        checks.insert(0, note("roles", "", text))
    if not settings.foreign and "foreign" not in given:
        for name in spare.get("foreign", [])[:1]:
            text = (
                "looks like a foreign price, and is not used. Give it that role" + IN_THE_WORKBENCH
            )
            checks.append(note("roles", name, f"{name!r} " + text + " to allow for it."))
    lands = {country_of(columns[name]) for name in found.get("consumer", [])} - {""}
    ours = country_of(columns[settings.prices[-1]])
    if ours and len(lands) > 1 and not (named.exchange_rate or named.prices):
        text = (
            f"The data have prices for {listing(sorted(lands))}, and {ours} is taken. For another, "
            "name its exchange rate and prices."
        )
        checks.append(warning("country", "", text))
    if found and not lands - {ours}:
        unused = [x for x in roles.components_among(columns, found) if x not in settings.columns()]
        text = f"{quoted(unused, most=4)} could be given the role of components, to be ranked."
        checks += [note("roles", "", text)] * bool(unused)
    if columns[rate].says(currencies.REAL):
        text = (
            "looks like a real exchange rate, which has the prices in it and so understates "
            "pass-through. Use the nominal rate."
        )
        checks.append(warning("real rate", rate, f"{rate!r} {text}"))
    return checks


def about_quote(heading: Quote, settings: Settings) -> Check:
    rate, up_is = str(settings.exchange_rate), settings.up_is or heading.up_is
    text = f"A rise in {rate!r} is read as {'an' if up_is == 'appreciation' else 'a'} {up_is}"
    if not heading.reason:
        return note("quote", rate, f"{text}. Its heading does not say which way it is quoted.")
    if up_is == heading.up_is:
        return note("quote", rate, f"{text}, since {heading.reason}.")
    reason = heading.reason.replace("says so", "says otherwise")
    text += f", as you said. That may be backwards, since {reason}."
    return warning("quote", rate, text)


def about_the_sample(table: Sample, settings: Settings, forms: Mapping[str, Form]) -> list[Check]:
    """Which columns cut it short, at which end, and by how much."""
    checks = []
    calendar, headline = table.calendar, settings.columns(*HEADLINE)
    present = ~np.isnan(table.values)
    starts, stops = present.argmax(axis=0), len(table) - present[::-1].argmax(axis=0)
    ours = np.isin(table.names, headline)
    # A level that was built from changes starts before the table does.
    built = np.array([forms[name] in ("change", "yoy") for name in table.names])
    for k, name in enumerate(table.names):
        others = ours & (np.arange(len(ours)) != k)
        early = others & ~built if (others & ~built).any() else np.arange(len(ours)) == k
        lost = max(starts[k] - starts[early].max(), 0), max(stops[others].min() - stops[k], 0)
        if not sum(lost) or not present[:, k].any():
            continue
        ends = [f"starts in {calendar.label(starts[k])}", f"ends in {calendar.label(stops[k] - 1)}"]
        text = (
            f"{name!r} {listing(end for end, n in zip(ends, lost, strict=True) if n)}, which costs "
            f"the {'sample' if ours[k] else 'VAR'} {counted(int(sum(lost)), calendar.noun)}."
        )
        needed = name == settings.exchange_rate or settings.prices == (name,)
        if ours[k] and not needed and sum(lost) > (stops[k] - starts[k]) / 3:
            checks.append(warning("sample", name, f"{text} Leave it out to get them back."))
        else:
            checks.append(note("sample", name, text))
    return checks


def about_events(calendar: Calendar, settings: Settings) -> list[Check]:
    inside = [event for event in settings.events if during(calendar, [event]).any()]
    outside = [event for event in settings.events if event not in inside]
    checks = [note("events", "", f"Dummies take out {events_text(inside)}.")] if inside else []
    if outside:
        text = f"{events_text(outside)} is outside the sample, {calendar.span}, and has no dummy."
        checks.append(warning("events", "", text))
    return checks
