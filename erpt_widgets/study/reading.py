"""From one column as published to its level, with what was understood on the way."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.errors import DataError

from .checks import Check, note, warning
from .columns import forms, splices
from .columns.column import Column
from .columns.forms import FORMS, Form
from .columns.spacing import at_own_frequency
from .settings import Settings

_DOUBTFUL = 0.25  # of `yearly_score`


@dataclass(frozen=True, eq=False)
class Reading:
    """`seams` are the periods whose true change was lost when a new base was spliced on."""

    level: Column
    form: Form
    checks: tuple[Check, ...]
    seams: tuple[str, ...] = ()


def read(given: Column, role: str, settings: Settings) -> Reading:
    """`settings.up_is` must be settled."""
    name, checks = given.name, list[Check]()
    if not len(given.known):
        raise DataError(f"There are no values in {name!r}. Leave it out.")
    column = at_own_frequency(given, may_be_repeated=role in ("prices", "foreign", "output"))
    if column.calendar.frequency != given.calendar.frequency:
        text = f"has one value a {column.calendar.noun}, in a table of {given.calendar.noun}s"
        checks.append(note("frequency", name, f"{name!r} {text}."))
    if role == "interest_rate":
        return Reading(column, "level", tuple(checks))
    form, told = _form(column, role, settings)
    level = forms.as_level(column, form)
    up = 1 if settings.up_is == "depreciation" else -1
    jumps = splices.jumps_in(level, depreciation=up * (role == "exchange_rate"))
    checks += [*told, *_about_jumps(level, jumps, settings)]
    if not settings.splice:
        return Reading(level, form, tuple(checks))
    seams = [level.calendar.label(x.row) for x in jumps if x.kind == "base" and role == "prices"]
    return Reading(splices.spliced(level, jumps), form, tuple(checks), tuple(seams))


def _form(column: Column, role: str, settings: Settings) -> tuple[Form, list[Check]]:
    name, seen = column.name, forms.form_of(column, is_price=role == "prices")
    if role == "output" and seen != "log" and not forms.is_named_a_change(column):
        seen = "level"  # a gap from trend goes below zero too
    if name in settings.forms:
        form = settings.forms[name]
    elif name in settings.changes:
        form = "yoy" if forms.yearly_score(column) > _DOUBTFUL and seen == "yoy" else "change"
        if form == "yoy":
            text = "is listed among the changes, and is read as a change on the year, which it"
            return form, [warning("form", name, f"{name!r} {text} plainly is. {_remedy(name)}")]
    else:
        form = seen
    text = f"{name!r} is read as {_in_words(column, form)}."
    if form != seen:
        text = f"{text[:-1]}, as you said, but it looks like {_in_words(column, seen)}."
        return form, [warning("form", name, text)]
    guessed = name not in settings.forms and name not in settings.changes
    if guessed and form in ("change", "yoy") and abs(forms.yearly_score(column)) < _DOUBTFUL:
        other = _in_words(column, "yoy" if form == "change" else "change")
        return form, [warning("form", name, f"{text} It may be {other}. {_remedy(name)}")]
    if form == "level":
        return form, []
    if form == "yoy":
        text += " Summed by season, such changes give the index's own estimate."
    return form, [note("form", name, text)]


def _in_words(column: Column, form: Form) -> str:
    if form in ("level", "log"):
        return FORMS[form]
    shift = np.nanmedian(forms.percent(column, form) - column.values)
    scaled = not np.array_equal(forms.percent(column, form), column.values, equal_nan=True)
    unit = "with 100 for no change" if np.isclose(shift, -100) else "as a fraction"
    on = "year" if form == "yoy" else column.calendar.noun
    return f"a change on the {on}, {unit if scaled else 'in percent'}"


def _remedy(name: str) -> str:
    return f"To overrule that, set the form of {name!r}."


def _about_jumps(level: Column, jumps: list[splices.Jump], settings: Settings) -> list[Check]:
    name, checks, known = level.name, [], np.flatnonzero(level.values > 0)
    for jump in jumps:
        before = level.values[known[np.searchsorted(known, jump.row) - 1]]
        date = level.calendar.label(jump.row)
        what = f"{name!r} jumps from {before:.5g} to {level.values[jump.row]:.5g} at {date}"
        if jump.kind == "real":
            continue
        cause = {"unit": "a new unit", "base": "a new unit or base", "slip": "a wrong value"}
        done = (
            "Splicing is off, so that one change will dominate the estimates."
            if not settings.splice
            else "It is replaced by the mean of its neighbours."
            if jump.kind == "slip"
            else "The series is spliced there."
        )
        done += " If the jump is real, turn splicing off." * settings.splice
        checks.append(warning("jump", name, f"{what}, which looks like {cause[jump.kind]}. {done}"))
    return checks
