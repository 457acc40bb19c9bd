"""The currencies that a heading names, and so which way an exchange rate is quoted."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from erpt_widgets.core.options import UpIs

from .column import Column

Currency = Literal["home", "foreign"]

EFFECTIVE = (
    r"effective|\b[nr]eer\b|\beer\b|dollar index|\bdxy\b|trade[ -]weighted|\btwi\b|^d?twex|"
    r"^[nr][bn][a-z]{2}bis$|\b(sterling|exchange rate) eri\b"
)
REAL = r"\breer\b|\breal (broad |narrow )?(effective|exchange|trade)|^r[bn][a-z]{2}bis$|\brer\b"
_WORDS = {
    "HOME": r"(domestic|national|local|home) curr|\b(lcu|ncu|xdc)\b|moneda (nacional|local)",
    "FOREIGN": r"foreign curr|\bfcu\b",
    "AUD": r"\bau?\$|\$a\b|australian? ?(\$|dollar)",
    "CAD": r"\bca?n?\$|canadian ?(\$|dollar)",
    "NZD": r"\bnz ?\$|(zealand|\bnz) ?(\$|dollar)",
    "SGD": r"(?<![a-z.])s\$|singapore(an)? ?(\$|dollar)",
    "HKD": r"\bhk ?\$|kong ?(\$|dollar)",
    "TWD": r"\bnt ?\$|taiwan(ese)? ?(\$|dollar)",
    "BRL": r"\br\$|\breais\b",
    "USD": r"\$|dollars?\b|d[oó]lar|\bcents\b",
    "EUR": r"\beuros?\b(?! ?(area|zone))|€",
    "XDR": r"\bsdrs?\b",
    "GBP": r"sterling|£|\bpounds?\b",
    "JPY": r"\byen\b",
    "RON": r"\ble[iu]\b",
    "OTHER": r"\b(pesos?|rupees?|rupiah|rand|won|liras?|z[lł]ot\w+|forints?|ro?ubles?|kron\w+|"
    r"korun\w|yuan|baht|ringgit|francs?|soles|shekels?|nairas?|shillings?|dinars?|tenge)\b",
}
_ORDINARY_WORDS = {"all", "top", "cup", "mop", "bob", "sos", "std", "gel"}
# The currency that ranks lower is taken for the home one.
_RANK = {"HOME": -1, "GBP": 1, "JPY": 1, "CHF": 1, "EUR": 2, "USD": 3, "XDR": 4, "FOREIGN": 5}
# Roughly, in dollars. These only tell 'EUR/USD' at 1.1 from 'EUR/USD' at 0.9.
_WORTH = {"USD": 1, "CHF": 1, "EUR": 1.15, "GBP": 1.45, "XDR": 1.4, "KWD": 3.3, "BHD": 2.65}
_WORTH |= {"OMR": 2.6, "JOD": 1.4, "AUD": 0.75, "NZD": 0.65, "CAD": 0.8, "SGD": 0.72}
_AMERICAN = r"\bus\b(?! ?(\$|dollar))|\bu\.s\.(?! ?dollar)|united states|^cpiauc|^cpilfe|^pcepi"


@dataclass(frozen=True)
class Quote:
    """What a rise in the rate means, and why we think so. With no `reason` it is only assumed."""

    up_is: UpIs = "depreciation"
    reason: str = ""
    home: str | None = None
    foreign: str | None = None


def quote_of(rate: Column, prices: Sequence[Column] = ()) -> Quote:
    american = any(price.says(_AMERICAN) for price in prices)
    quote = next(filter(None, (_pair(text, rate, american) for text in rate.texts)), Quote())
    if rate.says(EFFECTIVE):
        home = "USD" if american or rate.says(r"dollar index|dxy|twex") else None
        quote = Quote("appreciation", "it is an effective index", home)
    for text in rate.texts:
        if said := re.search(r"(up|rise|increase|\+)\b.{0,24}?\b(ap|de)preciation", text):
            up_is: UpIs = "appreciation" if said[2] == "ap" else "depreciation"
            return Quote(up_is, "its heading says so", quote.home, quote.foreign)
    return quote


def currency_of(price: Column, quote: Quote) -> Currency | None:
    """Which of the rate's two currencies a price is in, as far as its heading tells."""
    named = next(filter(None, map(_currency, price.texts)), None)
    if named is None:
        return None
    if named in ("HOME", quote.home):
        return "home"
    if named in ("FOREIGN", quote.foreign):
        return "foreign"
    return None if _RANK.get(named, 0) >= _RANK["EUR"] or quote.home in _codes() else "home"


def names_a_currency(column: Column) -> bool:
    return any(map(_currency, column.texts))


def names_a_pair(column: Column) -> bool:
    """Whether the heading is that of an exchange rate, such as 'US$/A$'."""
    return any(all(_sides(text, column) or [None]) for text in column.texts)


def _pair(text: str, rate: Column, american: bool) -> Quote | None:
    top, bottom = _sides(text, rate) or (None, None)
    rank = _RANK | {"USD": -1} if american else _RANK
    above, below = rank.get(top or "", 0), rank.get(bottom or "", 0)
    if above == below:
        return None
    if above < below:
        return Quote("depreciation", "it is home currency per unit of foreign", top, bottom)
    return Quote("appreciation", "it is foreign currency per unit of home", bottom, top)


def _sides(text: str, rate: Column) -> tuple[str | None, str | None] | None:
    """The currency that is counted, and the one of which there is a unit."""
    if fred := re.fullmatch(r"[ad]?ex(?:us([a-z]{2})|([a-z]{2})us)x?", text):
        return ("USD", "OTHER") if fred[1] else ("OTHER", "USD")
    for first, second in re.findall(r"(?=\b([a-z]{3})[ /.-]?([a-z]{3})\b)", text):
        if {first.upper(), second.upper()} <= _codes() and first != second:
            return _by_size(first.upper(), second.upper(), rate.known)
    if unit := re.fullmatch(r"(.*?)\b1 ?([^=\d]*)= ?(.+)", text):  # such as 'A$1 = USD'
        return _currency(unit[3]), _currency(unit[1] + unit[2])
    for divider in r"\b(?:per|por|pro)\b", "/", r"\bto(?: one| 1)?\b", r" (?=usd\b|lcu\b)":
        left, *right = re.split(divider, text, maxsplit=1)
        if right:
            sides = _currency(re.split("[,:(]|--", left)[-1]), _currency(right[0])
            if all(sides) or (any(sides) and divider[0] != " " and "to" not in divider):
                return sides
    return None


def _by_size(first: str, second: str, values: np.ndarray) -> tuple[str, str]:
    """'EUR/USD' is dollars per euro to a dealer, and often the reverse to a statistician."""
    dealers = second, first
    if not len(values) or values.min() <= 0:
        return dealers
    seen = np.log(np.median(values[-60:]))
    expected = np.log(_WORTH.get(first, 0.1) / _WORTH.get(second, 0.1))
    unlike = {first, second} <= _WORTH.keys() and abs(abs(seen) - abs(expected)) > 0.7
    return dealers if unlike or seen * expected >= 0 else (first, second)


def _currency(text: str) -> str | None:
    codes = (word.upper() for word in re.findall(r"\b[a-z]{3}\b", text))
    named = next((code for code, words in _WORDS.items() if re.search(words, text)), None)
    return named if named == "HOME" else next((x for x in codes if x in _codes()), named)


@cache
def _codes() -> frozenset[str]:
    """Of the currencies in use since 1990."""
    from babel.core import get_global

    spells = (spell for spells in get_global("territory_currencies").values() for spell in spells)
    codes = {code for code, _, end, tender in spells if tender and (end or (9999,))[0] > 1990}
    return frozenset({*codes, "XDR"} - {word.upper() for word in _ORDINARY_WORDS})
