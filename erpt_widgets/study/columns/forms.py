"""Whether a column is a level or a rate of change, and the level that each form gives."""

from typing import Literal

import numpy as np

from erpt_widgets.errors import DataError

from .column import Column

Form = Literal["level", "change", "yoy", "log"]
Scale = Literal["percent", "fraction", "index", "annualised"]

FORMS: dict[Form, str] = {
    "level": "a level",
    "change": "a change on the period",
    "yoy": "a change on the year",
    "log": "the log of a level",
}
_ON_THE_YEAR = (
    r"\by[ /-]?o?[ /-]?y\b|\ba/a\b|year[ -](on|over|to)[ -]year|on the year|year (ago|earlier)|"
    r"annual (%|percent|rate of|change|inflation|growth|variation)|(12|twelve)[ -]?m(onth|eses)?|"
    r"(same|corresponding) \w+ (of |in )?(the )?(previous|last|preceding)|interanual|"
    r"(variaci[oó]n|inflaci[oó]n) anual|vorjahr|glissement annuel|\bmanr\b"
)
_ON_THE_PERIOD = (
    r"\b(m[ /-]?o?[ /-]?m|q[ /-]?o?[ /-]?q)\b|(month|quarter)[ -](on|over|to)[ -](month|quarter)|"
    r"on the (month|quarter|period)|(previous|preceding|last) (month|quarter|period)|"
    r"(monthly|quarterly) (%|percent|rate|change|inflation|growth)|var\S* (% )?mensu?al|vormonat"
)
_A_RATE = r"%|percent|\bpct\b|inflation|inflaci[oó]n|infla[cç][aã]o|\bchange|growth|\bvaria[ctç]"
_ANNUALISED = r"annuali[sz]|anualizad|\bsaar\b|annual rate(?! of)"
_LOGS = r"\b(log|ln)\b|logarithm|^l(n|og)?(cpi|ppi|hicp|[nr]?e?er|fx|oil)\b|^l(n|og)[ep]$"
_MOST_USUAL_CHANGE = 50  # percent a period, which is Cagan's hyperinflation


def form_of(column: Column, *, is_price: bool, among_logs: bool = False) -> Form:
    """The values decide where they can, since a column headed 'inflation' may hold an index.

    `among_logs` says that the prices beside it are logarithms whose heading does not say so.
    """
    x = column.known
    if len(x) < 3:
        return "level"
    if _smoothness(x) > 0.8 and not column.says(_A_RATE + r"|diff|\bd ?l(n|og)"):
        if is_named_a_log(column) or (among_logs and np.abs(x).max() < 12):
            return "log"
        if is_price and _like_a_log(column):
            return "log"
    changes = _signed(x) or _against_100(column, is_price) or (is_price and _like_inflation(column))
    return kind_of_change(column) if changes else "level"


def is_named_a_log(column: Column) -> bool:
    return column.says(_LOGS)


def is_named_a_change(column: Column) -> bool:
    return column.says(f"{_ON_THE_YEAR}|{_ON_THE_PERIOD}|{_A_RATE}") and not column.says("gap")


def kind_of_change(column: Column) -> Form:
    """For a column of changes: on the year, or on the period."""
    return "yoy" if yearly_score(column) > 0 else "change"


def yearly_score(column: Column) -> float:
    """Above zero for changes on the year, and below for those on the period. About ±1 is usual.

    Differencing the first leaves π[t] − π[t − year], whose autocorrelation is near −1/2 a year
    apart. Differencing the second puts that sign one period apart. The cut-offs part the two
    on the prices and exchange rates of sixty economies.
    """
    x, span = column.known, column.calendar.per_year or 1
    if span == 1:
        return -np.inf
    named = column.says(_ON_THE_YEAR) - column.says(_ON_THE_PERIOD)
    if len(x) < 3 * span + 6 or not np.ptp(x):
        return named or _smoothness(x) - 0.8
    steps = np.diff(x)
    steps = steps.clip(*np.quantile(steps, [0.05, 0.95]))  # so that one crisis does not decide
    steps -= steps.mean()
    near, far = ((steps[k:] * steps[:-k]).mean() / (steps.var() or 1) for k in (1, span))
    return float(near - far + 2 * _gain_from_undoing(column) - {12: 0.1, 4: 0.45}[span] + named)


def as_level(column: Column, form: Form, scale: Scale = "percent") -> Column:
    """An index, which for changes starts a period or a year before the first of them."""
    x = column.values
    if form == "level":
        return column
    if form == "log":
        hundredfold = np.median(np.abs(np.diff(column.known))) > 0.1
        logs = x / 100 if hundredfold else x
        if np.ptp(logs[~np.isnan(x)]) > 100:
            raise DataError(f"{column.name!r} is too large to be a logarithm. Is it a level?")
        return column.with_values(100 * np.exp(logs - logs[~np.isnan(x)][0]))
    rates = _percent(column, scale)
    if np.nanmin(rates) <= -100 or (form == "change" and np.nanmedian(rates) > _MOST_USUAL_CHANGE):
        raise DataError(
            f"{column.name!r} runs from {np.nanmin(x):g} to {np.nanmax(x):g}, which does not look "
            "like percent changes. If it is a level, take it out of the changes."
        )
    per_year = column.calendar.per_year
    if per_year is None:
        return column.with_values(100 * np.exp(np.nancumsum(np.log1p(rates / 100)) + 0 * x))
    span, first = per_year if form == "yoy" else 1, int(np.isnan(x).argmin())
    steps = np.r_[np.zeros(span), np.log1p(rates[first:] / 100)]
    logs = np.empty_like(steps)
    for season in range(span):
        logs[season::span] = np.nancumsum(steps[season::span]) + 0 * steps[season::span]
    start = column.calendar.counts[first] - span
    return column.from_period(start, per_year, 100 * np.exp(_without_seasons(logs, span)))


def scale_of(column: Column, form: Form, *, is_price: bool) -> Scale:
    """How changes are written, going by the heading and by the size of their steps."""
    x, per_year = column.known, column.calendar.per_year
    if _around_100(x) and (_against_100(column, is_price=True) or _smoothness(x) < 0.9):
        return "index"
    if form == "change" and (per_year or 1) > 1 and column.says(_ANNUALISED):
        return "annualised"
    steps = np.abs(np.diff(x))
    if not per_year or not steps.any() or column.says("%|percent") or x.min() <= -1:
        return "percent"
    small = np.median(steps[steps > 0]) < (0.05 if is_price else 0.12) * (12 / per_year) ** 0.5
    return "fraction" if small and np.median(np.abs(x)) < 0.7 else "percent"


def _percent(column: Column, scale: Scale) -> np.ndarray:
    x = column.values
    if scale == "annualised":
        return np.asarray(
            100 * ((1 + x / 100).clip(0) ** (1 / (column.calendar.per_year or 1)) - 1)
        )
    return {"percent": x, "fraction": 100 * x, "index": x - 100}[scale]


def _without_seasons(logs: np.ndarray, span: int) -> np.ndarray:
    """The first year's path is unknown, and is chosen to leave every season the same mean change.

    Any other choice adds a constant to each season's change, which seasonal dummies absorb.
    """
    changes = np.diff(logs)
    seasons = np.arange(1, len(logs)) % span
    means = np.array([np.nanmean(changes[seasons == k]) for k in range(span)])
    return logs - np.r_[0, (means - means.mean())[seasons].cumsum()]


def _signed(x: np.ndarray) -> bool:
    """A stray zero or −999 in a level is a fault in it, and no sign of a change."""
    negative = (x < 0) & (x > -99)
    return bool(negative.sum() > (np.median(x) > 25) or np.mean(x == 0) > 0.05)


def _like_a_log(column: Column) -> bool:
    """The log of an index is near 4.6, and creeps."""
    x, periods = column.known, column.calendar.per_year or 12
    creeps = np.median(np.abs(np.diff(x))) < 0.25 / periods
    return bool(creeps and x.min() > 2 and x.max() < 10 and np.ptp(x) > 0 and x[-1] > x[0] - 0.2)


def _like_inflation(column: Column) -> bool:
    """Inflation that stays above zero is a small number, and often falls by much of its size."""
    x = column.known[column.known > 0]
    if len(x) < 3:
        return False
    falls = -np.quantile(np.diff(np.log(x)), 0.15)
    small, middling = np.median(x) < 25, np.median(x) < 60
    if is_named_a_change(column):
        return bool(falls > (0.002 if small else 0.015))
    low, high = np.quantile(x, [0.02, 0.98])
    based_on_one = 0.55 < np.median(x) < 2 and high < 4 * low
    if not middling or falls < 0.008 or based_on_one or column.says(r"\d{4}\S* ?= ?1"):
        return False
    swings = falls > (0.06 if small else 0.15) and high > 2 * low
    return bool(swings or _gain_from_undoing(column) > 0.1)


def _around_100(x: np.ndarray) -> bool:
    return bool(x.min() > 80 and 99 < np.median(x) < 125)


def _against_100(column: Column, is_price: bool) -> bool:
    """As in 'previous month = 100'."""
    x, per_year = column.known, column.calendar.per_year
    if not _around_100(x) or not per_year:
        return False
    if column.says(f"{_ON_THE_YEAR}|{_ON_THE_PERIOD}|(previous|preceding|last) year"):
        return True
    if not is_price or len(x) < 8 * max(per_year, 4) or column.says(r"\d{4}\S* ?= ?100"):
        return False
    above = np.mean(x > 100)
    if above > 0.5 and _smoothness(x) < 0.6 and np.median(np.abs(x - 100)) < 2:
        return True
    return bool(above > 0.75 and per_year == 12 and _gain_from_undoing(column) > 0.15)


def _smoothness(x: np.ndarray) -> float:
    """Near 1 for a level, and near 0 for noise."""
    return float(1 - np.diff(x).var() / 2 / x.var()) if np.ptp(x) else 1.0


def _gain_from_undoing(column: Column) -> float:
    """Above zero if the values are more like changes on the year than like anything else.

    Such a change is a sum of a year's changes, and each of those drops out again a year later.
    Undoing the sum then gives a series that is easier to predict. Otherwise it gives one that is
    harder. This is the log of the ratio of the two forecast errors.
    """
    x, span = column.known, column.calendar.per_year or 1
    if span == 1 or len(x) < 3 * span + 6:
        return 0.0
    x = np.log1p((x - 100 * _around_100(x)).clip(-99) / 100)
    undone = np.diff(x, prepend=0)
    for season in range(span):
        undone[season::span] = undone[season::span].cumsum()
    seasons = np.arange(2, len(x))[:, None] % span == np.arange(span)
    errors = []
    for series in x, undone:
        known = np.column_stack([series[1:-1], series[:-2], seasons])
        errors.append(np.abs(series[2:] - known @ np.linalg.lstsq(known, series[2:])[0]).mean())
    return float(np.log((errors[0] + 1e-12) / (errors[1] + 1e-12)))
