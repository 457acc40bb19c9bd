"""The currencies that a heading names, and so which way an exchange rate is quoted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from erpt_widgets.core.options import UpIs

from .column import Column

Currency = Literal["home", "foreign"]

EFFECTIVE = (
    r"effective|\b[nr]eer|\beer\b|dollar index|\bdxy\b|trade[ -]weighted|\btwi\b|^d?twex|"
    r"^[nr][bn][a-z]{2}bis$|\beri\b|sterling (exchange rate )?index"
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
    "USD": r"\bu\.?s\.? ?(\$|dollar|cents)|\$ ?us\b",
    "OTHER DOLLAR": r"\b(namibia|fiji|jamaica|barbad|trinidad|guyan|liberia|zimbabwe|brunei|belize|"
    r"baham|caribbean)\w* dollar|\b(j|tt|n|ec|rd|mx|col?)\$",
    "EUR": r"\beuros?\b(?! ?(area|zone))|€",
    "XDR": r"\bsdrs?\b",
    "GBP": r"sterling|£|\bpounds?\b",
    "JPY": r"\byen\b",
    "RON": r"\ble[iu]\b",
    "OTHER": r"\b(pesos?|rupees?|rupiah|rand|won|liras?|z[lł]ot\w+|forints?|ro?ubles?|kron\w+|"
    r"korun\w|yuan|baht|ringgit|francs?|soles|shekels?|nairas?|shillings?|dinars?|tenge)\b",
    "DOLLAR": r"\$|dollars?\b|d[oó]lar|\bcents\b",
}
_ORDINARY_WORDS = {"ALL", "TOP", "CUP", "MOP", "BOB", "SOS", "STD", "GEL"}
_OWN_DOLLARS = ("AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "OTHER DOLLAR")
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
    pairs = list(filter(None, (_sides(text, rate) for text in rate.texts)))
    quote = _from_sides(*max(pairs, key=all), american) if pairs else Quote()
    if rate.says(EFFECTIVE):
        home = "USD" if american or rate.says(r"dollar index|dxy|twex") else None
        quote = Quote("appreciation", "it is an effective index", home)
        if rate.says(r"\bkix\b|\bi-?44\b|krone|invers|invert"):  # Sweden's and Norway's
            quote = Quote(reason="this effective index is one of the inverse kind")
    for text in rate.texts:
        ways = r"\b(?:(up|rise|increase|higher)|down|fall|decrease|decline|lower)\b|(\+) ?="
        if said := re.search(rf"(?:{ways}).{{0,40}}?\b(ap|de)pr(eciation|\.)", text):
            stronger = (said[3] == "ap") == bool(said[1] or said[2])
            up_is: UpIs = "appreciation" if stronger else "depreciation"
            return replace(quote, up_is=up_is, reason="its heading says so")
    return quote


def quote_in(columns: Mapping[str, Column], rate: str | None, prices: Sequence[str]) -> Quote:
    """What the rate's heading says, whatever the settings do."""
    if rate is None or rate not in columns:
        return Quote()
    return quote_of(columns[rate], [columns[name] for name in prices if name in columns])


def is_foreign(currency: str, quote: Quote) -> bool:
    """For a central bank's dealings. Dollars and euros are foreign, unless they are its own."""
    if currency in ("HOME", quote.home) or (currency, quote.home) == ("DOLLAR", "USD"):
        return False
    return currency in ("DOLLAR", quote.foreign) or _RANK.get(currency, 0) >= _RANK["EUR"]


def currency_of(price: Column, quote: Quote) -> Currency | None:
    """Which of the rate's two currencies a price is in, as far as its heading tells."""
    if (named := named_currency(price, quote)) is None:
        return None
    if named in ("HOME", quote.home):
        return "home"
    if named in ("FOREIGN", quote.foreign):
        return "foreign"
    return None if _RANK.get(named, 0) >= _RANK["EUR"] or quote.home in _codes() else "home"


def named_currency(price: Column, quote: Quote) -> str | None:
    """A bare '$' is many countries' own sign, and so are 'cents' and, in some, 'dollars'."""
    named = next(filter(None, map(currency_in, price.texts)), None)
    if named != "DOLLAR":
        return named
    return "USD" if price.says("d[oó]ll?ar") and quote.home not in _OWN_DOLLARS else None


def names_a_pair(column: Column) -> bool:
    """Whether the heading is that of an exchange rate, such as 'US$/A$'."""
    return any(all(_sides(text, column) or [None]) for text in column.texts)


def _from_sides(top: str | None, bottom: str | None, american: bool) -> Quote:
    top, bottom = ("USD" if side == "DOLLAR" else side for side in (top, bottom))
    rank = _RANK | {"USD": -1} if american else _RANK
    above, below = rank.get(top or "", 0), rank.get(bottom or "", 0)
    if above == below:
        return Quote()
    if above > below:
        return Quote("appreciation", "it is foreign currency per unit of home", bottom, top)
    sure = top is not None or below > _RANK["EUR"]  # what is 'per euro' may be the dollar
    return Quote("depreciation", "it is home currency per unit of foreign" * sure, top, bottom)


def _sides(text: str, rate: Column) -> tuple[str | None, str | None] | None:
    """The currency that is counted, and the one of which there is a unit."""
    if fed := re.fullmatch(r"[ad]?ex(?:us([a-z]{2})|([a-z]{2})us)x?|(rxi\$us) .*", text):
        return ("OTHER", "USD") if fed[2] else ("USD", "OTHER")
    for first, second in re.findall(r"(?=\b([A-Z]{3})[ /.-]?([A-Z]{3})\b)", text.upper()):
        codes = _codes() | _ORDINARY_WORDS if {first, second} & {"USD", "EUR"} else _codes()
        if {first, second} <= codes and first != second:
            return _by_size(second, first, rate.known)  # a dealer's 'EUR/USD' is dollars per euro
    if unit := re.fullmatch(r"(.*?)\b1 ?([^=\d]*)= ?(.+)", text):  # such as 'A$1 = USD'
        return currency_in(unit[3]), currency_in(unit[1] + unit[2])
    for divider in r"\b(?:per|por|pro|to one|to 1)\b", "/", r"\bto\b", r" (?=(?:usd|lcu|xdc)\b)":
        left, *right = re.split(divider, text, maxsplit=1)
        if not right:
            continue
        top, bottom = currency_in(re.split("[,:]|--", left)[-1]), currency_in(right[0])
        if top == "DOLLAR" and bottom in ("DOLLAR", "USD", "EUR") and "$" in left:
            top = "OTHER"
        if top and bottom:
            loose = divider in ("/", r"\bto\b") and "HOME" not in (top, bottom) and "$" not in text
            return _by_size(top, bottom, rate.known) if loose else (top, bottom)
        if (top or bottom) and ("per" in divider or divider == "/"):
            return top, bottom
    return None


def _by_size(top: str, bottom: str, values: np.ndarray) -> tuple[str, str]:
    """'USD/JPY' and 'JPY/USD' are one rate. Turn the pair round if its size plainly says to."""
    worth = [_WORTH.get("USD" if side == "DOLLAR" else side) for side in (top, bottom)]
    if not len(values) or values.min() <= 0 or not any(worth):
        return top, bottom
    seen = np.log(np.median(values[-60:]))
    expected = np.log((worth[1] or 0.1) / (worth[0] or 0.1))
    if "CHF" in (top, bottom) and all(worth) and abs(seen) < 0.7:  # it has crossed parity
        return (top, bottom) if top == "CHF" or "GBP" in (top, bottom) else (bottom, top)
    # A currency whose worth is not listed may well be worth a little over a dollar.
    unsure = abs(abs(seen) - abs(expected)) > 0.7 if all(worth) else -0.7 < seen < 0
    return (top, bottom) if unsure or seen * expected >= 0 else (bottom, top)


def currency_in(text: str) -> str | None:
    """The currency that a text in lower case names."""
    codes = (word.upper() for word in re.findall(r"\b[a-z]{3}\b", text))
    named = next((code for code, words in _WORDS.items() if re.search(words, text)), None)
    return named if named == "HOME" else next((x for x in codes if x in _codes()), named)


@cache
def _codes() -> frozenset[str]:
    """Of the currencies in use since 1990."""
    from babel.core import get_global

    spells = (spell for spells in get_global("territory_currencies").values() for spell in spells)
    codes = {code for code, _, end, tender in spells if tender and (end or (9999,))[0] > 1990}
    return frozenset({*codes, "XDR"} - _ORDINARY_WORDS)
