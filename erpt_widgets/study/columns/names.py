"""What a reader calls a column: 'consumer prices', and not 'CPI, All items (2015=100), NSA'."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache

from erpt_widgets.charts.lettering import shortened
from erpt_widgets.study.settings import Settings

from .column import Column
from .currencies import EFFECTIVE, REAL, Quote
from .forms import is_named_a_change
from .roles import STAGES, heading

_LONGEST = 48
_AGAINST = {"USD": "the dollar", "EUR": "the euro", "GBP": "sterling", "JPY": "the yen"}
_USUAL = {"output": "output", "interest_rate": "the interest rate"}
# Eurostat's codes CP00 to CP12.
_COICOP = (
    *("consumer prices", "food", "alcohol and tobacco", "clothing", "housing and utilities"),
    *("furnishings", "health", "transport", "communications", "recreation", "education"),
    *("restaurants and hotels", "other goods and services"),
)
_FOREIGN = {
    r"\boil|brent|\bwti\b|petrol": "the oil price",
    r"commodit": "commodity prices",
    r"world|foreign": "foreign prices",
}
# Bases, codes in brackets, units, and the words that only say that this is a price index.
_FILLER = (
    r"\b\w*\d{4}[-\w]* ?= ?100+\b|\((?!ex|less|incl)[^()]*\)|for all urban consumers|"
    r"\bin u\.?s\.? city average|\b(not )?seas\w*\.? adj\w*\.?|\bby (commodity|industry)|"
    r"\b(year|month|quarter)[ -](on|over)[ -]\1|\bunit values?|\brate of change|"
    r"\b(all[ -]?(items|groups|commodities|products)|harmoni[sz]ed|consumers?|produ[ct]+[eo]rs?|"
    r"wholesale|imports?|prices?|precios|ind(ex|ices|ice|ex numbers?)|índice|(l|ln|log)?cpi|hicp|"
    r"ipca?|inpc|vpi|ppi|wpi|ipp|consumidor|verbraucherpreis\w*|inflaci[oó]n|inflation|total|"
    r"overall|general|headline|n?sa|monthly|quarterly|annual|anual|mensual|yoy|mom|percent|"
    r"change|log|level|usd|eur|lcu)\b|[%\[\]]"
)
_LOOSE_ENDS = r"^(\W|(of|for|de|al|in|the)\b)+|(\W|\b(of|for|de|al|in))+$"


def display_names(
    columns: Mapping[str, Column], settings: Settings, quote: Quote
) -> dict[str, str]:
    """For each column that has a role. The user's labels come first, and no two are alike."""
    names: dict[str, str] = {}
    for role in "exchange_rate", "prices", "components", "foreign", *_USUAL:
        for name in settings.columns(role):
            names.setdefault(name, _name(columns[name], role, quote))
    counts = Counter(names.values())
    names = {k: x if counts[x] == 1 else f"{x} ({shortened(k, 24)})" for k, x in names.items()}
    return names | dict(settings.labels)


def country_of(column: Column) -> str:
    """The one country that its heading names, if there is one."""
    found = re.findall(f"(?i){_countries()}", _spaced(f"{column.name} {column.label}"))
    names = {x.upper() if len(x) < 4 else x.title() for x in found}
    return names.pop() if len(names) == 1 else ""


def _name(column: Column, role: str, quote: Quote) -> str:
    if _is_plain(column):
        return column.label
    text = _spaced(column.label or heading(column))
    if role == "exchange_rate":
        if column.says(EFFECTIVE):
            return f"the {'real ' * column.says(REAL)}effective exchange rate"
        other = _AGAINST.get(quote.foreign or "")
        return f"the exchange rate{f' against {other}' * bool(other)}"
    if role == "foreign":
        return next((x for words, x in _FOREIGN.items() if column.says(words)), _trimmed(text))
    if role in _USUAL:
        return "industrial production" if column.says("industrial|indpro") else _USUAL[role]
    words = _spaced(heading(column)).lower()
    stage = next((x for x, pattern in STAGES.items() if re.search(pattern, words)), "")
    if coicop := re.search(r"\bcp(0\d|1[0-2])\b", words):
        return _COICOP[int(coicop[1])]
    rest = _trimmed(re.sub(f"(?i){_FILLER}|{_countries()}", " ", text))
    if not stage:
        return _trimmed(text) if re.search(r"\w\w|[^\w\s]", rest) else "prices"
    if text.isupper() and text.isalnum():  # a code, which says no more
        rest = ""
    rest = re.sub(_LOOSE_ENDS, "", re.sub(r"\s*([,:;|])[\s,:;|-]*", r"\1 ", rest))
    rest = rest.lower() if rest.isupper() or rest[1:2].islower() else rest
    if not rest:
        return f"{stage} prices"
    if rest == "core":
        return f"core {stage} prices"
    if re.match(r"(excl\w*|less|ex)\b", rest):
        return shortened(f"{'CPI' if stage == 'consumer' else f'{stage} prices'} {rest}", _LONGEST)
    return rest if role == "components" else f"{stage} prices ({rest})"


def _is_plain(column: Column) -> bool:
    """A label that was written for a sentence. One that names a change does not suit the level."""
    label = column.label
    if not label or len(label) > 32 or re.search(r"[,:;|=(\[_]", label):
        return False
    return not is_named_a_change(column) and not label.istitle() and not label.isupper()


def _spaced(text: str) -> str:
    return " ".join(re.sub(r"(?<=[^\W_])_+(?=[^\W_])", " ", text).split())


def _trimmed(text: str) -> str:
    bare = re.sub(r"[,;]? ?\(?(index[ ,]*)?\d{4}[-\w]* ?= ?100\)?", "", text, flags=re.IGNORECASE)
    return shortened(" ".join(bare.split()), _LONGEST)


@cache
def _countries() -> str:
    from babel import Locale

    names = {*Locale("en").territories.values(), "US", "UK", "USA", "Turkey", "Euro area"}
    names -= {"World", "world", "Unknown Region"}
    return rf"\b({'|'.join(map(re.escape, sorted(names, key=len, reverse=True)))})\b"
