"""Columns of intervention as central banks publish them, and which way their headings count."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Literal

import numpy as np

from erpt_widgets.data.reader.roles import TRADE_VERB, trade_words

from .column import Column
from .currencies import Quote, currency_in, is_foreign

Way = Literal["foreign_bought", "foreign_sold", "home_sold", "home_bought"]

WAYS: dict[Way, str] = {
    "foreign_bought": "foreign currency bought",
    "foreign_sold": "foreign currency sold",
    "home_sold": "home currency sold",
    "home_bought": "home currency bought",
}
SIGNS: dict[Way, int] = {"foreign_bought": 1, "foreign_sold": -1, "home_sold": 1, "home_bought": -1}
"""What turns an amount into net purchases of foreign currency."""

_PLAINLY = r"interven|interwenc|m[uü]dahale|\bfxi\b|介入"
_PERHAPS = (
    rf"{TRADE_VERB}|\b(fx|spot|forwards?|ndf|swaps?|options?|opciones|puts?|calls?|auctions?|subastas?|"
    r"leil\w+|operations?|amounts?|montos?|montant|importe|betrag|total|net)\b"
)
_NEVER = (
    r"\b((?<!exchange )rates?|prices?|precio|tasa|taxa|dummy|days|number|count|outstanding|stock|"
    r"offered|bids?|demanded|requested|ofrecid[oa]s?|ofertad[oa]s?|demandad[oa]s?)\b"
    r"|cumulative|acumulad"
)
_SOMETHING_ELSE = (
    r"\b(rates?|tipo|per|index|retail|cpi|ppi|hicp|ipca?|infla\w+|percent|change|growth|gdp|"
    r"production|oil|brent|wti|bonds?|assets?|exports|imports)\b|%"
)
_SCALE = (
    r"\b(?:(?P<m>mn|mi?ll?\w*ons?|millones|milh\w+|mio|mln|m)|(?P<b>bn|bln|billions?)|"
    r"(?P<t>tn|trillions?)|(?P<k>thousands?)|(?P<h>100 ?m(?:n|illion)?))\b"
)
_LEAST_IDLE = 0.2  # the share of periods with nothing, where the heading leaves doubt
_SMOOTH = 0.1  # the standard deviation of a log's changes, below which it looks like a price


def may_be_amounts(heading: str) -> bool:
    text = trade_words(heading)
    perhaps = re.search(_PERHAPS, text) and not re.search(_SOMETHING_ELSE, text)
    return bool(perhaps or re.search(_PLAINLY, text)) and not re.search(_NEVER, text)


def names_a_side(text: str) -> bool:
    """Whether it speaks of buying or selling."""
    return bool(re.search(TRADE_VERB, trade_words(text)))


def is_reserves(column: Column) -> bool:
    """Whether it is their level, and not a flow."""
    known = column.known
    if not len(known) or known.min() <= 0 or column.says(f"{_PLAINLY}|{TRADE_VERB}"):
        return False
    return (column.says("reserv") or _is_smooth(known)) and not _is_amounts(column)


def amounts_among(columns: Mapping[str, Column]) -> list[str]:
    """The columns whose heading, and if need be whose idle periods, mark them as intervention."""
    return [name for name, column in columns.items() if _is_amounts(column)]


def to_add(columns: list[Column]) -> list[str]:
    """Those that count each operation once: the totals, or else the parts that share a unit.

    A total that misses some operations on its own side is passed over.
    """
    totals = [x for x in columns if x.says(r"\b(total|net[oa]?|sum|all)\b")]
    parts = [x for x in columns if x not in totals]
    sides = {SIGNS[way] for x in parts if (way := way_of(x, Quote()))}
    if len(sides) > 1:  # a total that never turns negative has added sales to purchases
        totals = [x for x in totals if way_of(x, Quote()) or (x.known < 0).any()]
    beyond = [x for x in parts if not (totals and _covers(totals, x))]
    if not {way_of(x, Quote()) for x in beyond} & {None, *(way_of(x, Quote()) for x in totals)}:
        nets = [x for x in totals if x.says(r"\bnet[oa]?\b")]
        parts = ([x for x in nets if x.says(r"\btotal")] or nets or totals) + beyond
    kept: list[Column] = []
    for column in parts:
        if same_unit([*kept, column]) and not any(_repeats(column, x) for x in kept):
            kept.append(column)
    return [column.name for column in kept]


def same_unit(columns: Iterable[Column]) -> bool:
    """As far as their headings tell."""
    return all(len(set(said) - {None}) < 2 for said in zip(*map(_unit, columns), strict=True))


def way_of(column: Column, quote: Quote) -> Way | None:
    """What a positive number is, if the heading says. A bare 'sales' are of foreign currency.

    The last part of a heading is the most particular, as in 'Swap auctions | Purchases'.
    """
    for text in (trade_words(part) for whole in column.texts for part in whole.split("|")[::-1]):
        if not (verbs := list(re.finditer(TRADE_VERB, text))):
            continue
        marks = [_mark(text, verb) for verb in verbs]
        verb, mark = max(zip(verbs, marks, strict=True), key=lambda pair: pair[1])
        between = {text[a.end() : b.start()].strip() for a, b in pairwise(verbs)}
        if not mark and between & {"/", "and", "or", "y", "e"} and not column.says(r"\bnet"):
            continue  # 'sales/purchases' does not say which is positive
        currency = _object(text, verb)
        foreign = currency is None or is_foreign(currency, quote)
        bought = bool(verb["buy"]) != (mark < 0)
        if foreign and not bought and len(verbs) == 1 and not column.says(r"\bnet"):
            bought = bool((column.known <= 0).all() and column.known.any())  # with their sign
        if foreign:
            return "foreign_bought" if bought else "foreign_sold"
        return "home_bought" if bought else "home_sold"
    if option := re.search(r"\b(put|call)s?\b", " ".join(column.texts)):
        return "foreign_bought" if option[1] == "put" else "foreign_sold"  # the banks hold it
    return None


def _is_amounts(column: Column) -> bool:
    if not (may_be_amounts(f"{column.name} {column.label}") and column.known.any()):
        return False
    if column.says(_PLAINLY):
        return True
    gaps = np.diff(column.calendar.counts[~np.isnan(column.values)])
    if len(gaps) > 5 and gaps.min() > 1 and np.ptp(gaps) <= gaps.max() / 4:
        return False  # such as a quarterly series in a table of months
    sizes = np.abs(column.known[column.known != 0])
    busy = len(sizes) / (gaps.sum() + 1)
    if _is_smooth(sizes):  # such as a bank's selling rate
        return bool(busy < 0.5)
    rare = len(sizes) < len(column.values) / 2
    return bool(
        busy <= 1 - _LEAST_IDLE or (column.says(TRADE_VERB) and (rare or _names_money(column)))
    )


def _is_smooth(sizes: np.ndarray) -> bool:
    return len(sizes) > 5 and bool(0 < np.diff(np.log(sizes)).std() < _SMOOTH)


def _names_money(column: Column) -> bool:
    """As what is bought or sold."""
    found = ((text, verb) for text in column.texts for verb in re.finditer(TRADE_VERB, text))
    return column.says(r"\bfx\b|foreign exchange") or any(_object(*each) for each in found)


def _active(column: Column) -> np.ndarray:
    return column.calendar.axis[np.nan_to_num(column.values) != 0]


def _covers(totals: list[Column], part: Column) -> bool:
    """Operations can net out to nothing, so a total may miss a few of a part's periods."""
    return bool(np.isin(_active(part), np.concatenate([*map(_active, totals)])).mean() >= 0.9)


def _repeats(column: Column, other: Column) -> bool:
    """The same operations in another currency: on the same days, and nearly in proportion."""
    if not np.array_equal(_active(column), _active(other)):
        return False
    if way_of(column, Quote()) != way_of(other, Quote()) and np.array_equal(
        column.known, other.known
    ):
        return False  # the two legs of a swap
    first, second = (x.known[x.known != 0] for x in (column, other))
    return bool(np.log(np.abs(first / second)).std() < 0.3)


def _unit(column: Column) -> tuple[str | None, str | None]:
    """The scale, and the currency named beside it."""
    for text in map(trade_words, column.texts):
        if scale := re.search(_SCALE, text):
            before, after = text[: scale.start()].split()[-1:], text[scale.end() :].split()[:3]
            beside = after if scale.lastgroup == "h" else before + after
            return scale.lastgroup, currency_in(" ".join(beside))
    return None, None


def _mark(text: str, verb: re.Match[str]) -> int:
    """1 for 'purchases (+)' or '+ = purchases', −1 for the like with a minus, and 0 for neither."""
    after = re.match(r"[^,;/()]*\(([+−-])\)", text[verb.end() :])
    found = re.search(
        r"(?:^|[(,;] ?)([+−-]|positive|negative) ?[=:]? ?[^,;/()]*$", text[: verb.start()]
    )
    found = after or found
    return 0 if not found else 1 if found[1] in ("+", "positive") else -1


def _object(text: str, verb: re.Match[str]) -> str | None:
    """The currency that is bought or sold, which is not the one that amounts are counted in."""
    own = r"(?:(?:foreign|home|domestic|local|national) \w+|[^\s(),;/]+)"
    before = re.search(rf"({own}) \(?$", text[: verb.start()])
    after = re.match(rf" (?:(?:of|de) )?((?:the |us |u\.s\. )?{own})(.*)", text[verb.end() :])
    if after and re.match(_SCALE, after[2].strip()) and not verb[0].startswith(("buy", "sell")):
        after = None
    sides = (after, before) if verb[0] in ("buy", "sell") else (before, after)
    return next(filter(None, (currency_in(side[1]) for side in sides if side)), None)
