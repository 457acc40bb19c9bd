"""From one column as published to its level, with what was understood on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from erpt_widgets.errors import DataError
from erpt_widgets.study.checks import IN_THE_WORKBENCH, Check, note, warning
from erpt_widgets.study.settings import Settings

from . import forms, splices
from .column import Column
from .forms import FORMS, Form, Scale
from .spacing import at_own_frequency

_DOUBTFUL = 0.25  # of `yearly_score`
_SCALES: dict[Scale, str] = {
    "percent": "in percent",
    "fraction": "as a fraction",
    "index": "with 100 for no change",
    "annualised": "at an annual rate",
}


@dataclass(frozen=True, eq=False)
class Reading:
    """`jumps` has each one's period and its warning. At `seams` the true change has been lost."""

    level: Column
    form: Form
    checks: tuple[Check, ...]
    jumps: tuple[tuple[str, Check], ...] = ()
    seams: tuple[str, ...] = ()


def read_all(
    columns: Mapping[str, Column], role_of: Mapping[str, str], settings: Settings
) -> dict[str, Reading]:
    """The rate comes first in `role_of`, and `settings.up_is` must be settled."""
    price = columns[settings.prices[-1]]
    seen = settings.forms.get(price.name) or forms.form_of(price, is_price=True)
    among_logs = seen == "log" and not forms.is_named_a_log(price)
    readings, crises = dict[str, Reading](), np.array([], "datetime64[M]")
    for name, role in role_of.items():
        readings[name] = _read(columns[name], role, settings, among_logs, crises)
        if role == "exchange_rate":
            crises = splices.crises(readings[name].level, settings.sign)
    return readings


def _read(
    given: Column, role: str, settings: Settings, among_logs: bool, crises: np.ndarray
) -> Reading:
    name, checks = given.name, list[Check]()
    if not len(given.known):
        raise DataError(f"There are no values in {name!r}. Leave it out.")
    if role in ("prices", "foreign") and not np.ptp(given.known):
        raise DataError(f"{name!r} never varies. Leave it out.")
    column = at_own_frequency(given, may_be_repeated=role in ("prices", "foreign", "output"))
    if column.calendar.frequency != given.calendar.frequency:
        text = f"has one value a {column.calendar.noun}, in a table of {given.calendar.noun}s"
        checks.append(note("frequency", name, f"{name!r} {text}."))
    if role == "interest_rate":
        return Reading(column, "level", tuple(checks))
    form, scale, told = _form(column, role, settings, among_logs)
    level = forms.as_level(column, form, scale)
    jumps = splices.jumps_in(level, settings.sign * (role == "exchange_rate"), crises)
    reading = Reading(level, form, (*checks, *told), _about_jumps(level, jumps, settings))
    if not settings.splice:
        return reading
    seams = [level.calendar.label(x.row) for x in jumps if x.kind == "base" and role == "prices"]
    return replace(reading, level=splices.spliced(level, jumps), seams=tuple(seams))


def _form(
    column: Column, role: str, settings: Settings, among_logs: bool
) -> tuple[Form, Scale, list[Check]]:
    """A form that the user gives is never a fraction, so that a guess of one can be overruled."""
    name, is_price = column.name, role == "prices"
    seen = forms.form_of(column, is_price=is_price, among_logs=among_logs)
    if role == "output" and seen != "log" and not forms.is_named_a_change(column):
        seen = "level"  # a gap from trend goes below zero too
    form, doubt = settings.forms.get(name, seen), ""
    score = forms.yearly_score(column) if seen in ("change", "yoy") else -np.inf
    if name in settings.changes and name not in settings.forms:
        form = "yoy" if score > _DOUBTFUL else "change"
        doubt = "It is listed among the changes, but is plainly one on the year." * (form == "yoy")
    seen_as, scale = (forms.scale_of(column, x, is_price=is_price) for x in (seen, form))
    if name in settings.forms and scale == "fraction":
        scale = "percent"
    text, looks = (_in_words(column, *each) for each in ((form, scale), (seen, seen_as)))
    if text != looks and not doubt:
        text = f"{name!r} is read as {text}, as you said, but it looks like {looks}."
        return form, scale, [warning("form", name, text)]
    if name not in settings.forms:
        if name not in settings.changes and abs(score) < _DOUBTFUL:
            doubt = (
                f"It may be {_in_words(column, 'yoy' if form == 'change' else 'change', scale)}."
            )
        elif form == "log" and not forms.is_named_a_log(column):
            doubt = "Its heading does not say so."
        elif form in ("change", "yoy") and scale == "fraction" and not is_price:
            doubt = "It may be in percent, and hardly move."
    text = f"{name!r} is read as {text}."
    if doubt:
        text += f" {doubt} To overrule that, set its form" + IN_THE_WORKBENCH + "."
        return form, scale, [warning("form", name, text)]
    text += " An index is rebuilt from it." * (form == "yoy")
    return form, scale, [note("form", name, text)] * (form != "level")


def _in_words(column: Column, form: Form, scale: Scale) -> str:
    if form in ("level", "log"):
        return FORMS[form]
    return f"a change on the {'year' if form == 'yoy' else column.calendar.noun}, {_SCALES[scale]}"


def _about_jumps(
    level: Column, jumps: list[splices.Jump], settings: Settings
) -> tuple[tuple[str, Check], ...]:
    name, checks, known = level.name, [], np.flatnonzero(level.values > 0)
    for jump in jumps:
        before = level.values[known[np.searchsorted(known, jump.row) - 1]]
        date = level.calendar.label(jump.row)
        text = f"{name!r} jumps from {before:.5g} to {level.values[jump.row]:.5g} at {date}"
        if jump.kind == "real":
            text += ". That is taken to be real. If it is a new unit or base, splice the series."
            large = abs(np.log(level.values[jump.row] / before)) > 1
            checks.append((date, (warning if large else note)("jump", name, text)))
            continue
        cause = {"unit": "a new unit", "base": "a new unit or base", "slip": "a wrong value"}
        text += f", which looks like {cause[jump.kind]}. "
        if not settings.splice:
            text += "Splicing is off, so that one change will dominate the estimates."
        else:
            slip = "It is replaced by the mean of its neighbours."
            text += slip if jump.kind == "slip" else "The series is spliced there."
            text += " If the jump is real, turn splicing off" + IN_THE_WORKBENCH + "."
        checks.append((date, warning("jump", name, text)))
    return tuple(checks)
