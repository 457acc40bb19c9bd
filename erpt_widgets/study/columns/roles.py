"""First guesses at which column plays which part."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .column import Column
from .currencies import EFFECTIVE, REAL, currency_of, named_currency, names_a_pair, quote_of
from .operations import amounts_among, to_add

_PRICE = r"price|preci|preis|prix|pre[cç]o|unit value|deflator"
_INDICES = r"\b(l|ln|log)?cpi|\bhicp|\b(ipca?|inpc|vpi)\b"
_PRODUCERS = r"produ[ct]+[eo]r|erzeuger|\bppi|wholesale|\bwpi\b|\bipp\b"
_WORDS = {
    "intervention": r"interven|reserves|\bsold\b|purchases|\bfxi\b",
    "interest_rate": r"interest|policy rate|funds|selic|call rate|\bbills?\b|tbill|"
    r"money market|deposit|\bpolitica|\bzins|repo rate",
    "output": r"production|\bgdp\b|\bpib\b|output|\bipi?\b|indpro|activity",
    "foreign": rf"(world|foreign) (pric|cpi|ppi)|^(?!.*({_INDICES}|{_PRODUCERS}|consumer|import))"
    r".*(\boil|brent|\bwti\b|petrol|commodit)",
    "exchange_rate": rf"{EFFECTIVE}|appreciation|exchange|\bfx\b|\b[nr]?er\b|\bxr\b|"
    r"\bper (usd|eur|dollar|euro)|c[aâ]mbio|wechsel|\btrm\b|\bcurs\b|\bkurs\b|\bspot\b",
}
STAGES = {
    "import": rf"^(?=.*\bimport).*({_PRICE}|{_INDICES}|\bppi)",
    "producer": _PRODUCERS,
    "consumer": rf"{_INDICES}|consum(er|idor|ateur)|verbraucher|inflaci?[oó]n|inflation",
}
_PARTS = (
    r"\b(core|underlying|trimmed|excl\w*|less|food\w*|beverages?|alcohol\w*|tobacco|cloth\w+|"
    r"footwear|apparel|housing|shelter|rents?|energy|fuels?|electricity|gas(oline)?|water|"
    r"utilities|furni\w+|household|health|medical|transport\w*|vehicles?|communications?|"
    r"recreation|culture|education|restaurants?|hotels?|miscellaneous|goods|services?|"
    r"(non ?)?(durables?|trade?ables?)|administered|regulated|n[uú]cleo|subyacente|aliment\w+|"
    r"servi[cç]i?os|bienes|kern\w*|cp(0[1-9]|1[0-3])\d*)\b"
)
_JOINING = r"\b(and|or|other|non|alcoholic|care|equipment|industrial|(un)?processed|index|nsa|sa)\b"
_NEITHER = r"expect|confiden|sentiment|volume|credit|loans?\b|debt|target|forecast|weights?\b|swap"
_ABROAD = r"(us|ea|eu|oecd|euro area|foreign|world) "
_BARE_RATE = r"(l|ln|log)?_?(e|er|fx)|s|rate|usd|eur|dollar|euro"
# Those of US consumer prices in FRED, whose files have no other heading.
_CODES = {
    "CPIAUCSL": "CPI",
    "CPIAUCNS": "CPI",
    "CPILFESL": "CPI core",
    "CPIUFDSL": "CPI food",
    "CPIENGSL": "CPI energy",
    "CPIAPPSL": "CPI apparel",
    "CPITRNSL": "CPI transport",
    "CPIMEDSL": "CPI medical care",
    "CPIULFSL": "CPI less food",
    "CUSR0000SAC": "CPI goods",
    "CUSR0000SAD": "CPI durables",
    "CUUR0000SAD": "CPI durables",
    "CUSR0000SAS": "CPI services",
}
_LEAST_SHARE = 0.75
_STALE = 366  # days


def candidates(columns: Mapping[str, Column]) -> dict[str, list[str]]:
    """For each role, the columns whose heading fits it, the best first. Prices have three."""
    amounts = amounts_among(columns)
    free = {
        name: column
        for name, column in columns.items()
        if len(column.known) > 1 and name not in amounts and not re.search(_NEITHER, _words(column))
    }

    def take(pattern: str) -> list[str]:
        found = [name for name, column in free.items() if re.search(pattern, _words(column))]
        return [free.pop(name).name for name in found]

    found = {role: take(pattern) for role, pattern in _WORDS.items()}
    found["intervention"][:0] = amounts
    rates = found["exchange_rate"] + [name for name in free if names_a_pair(free[name])]
    rates = rates or [name for name in free if re.fullmatch(_BARE_RATE, name.lower())]
    found["exchange_rate"] = sorted(
        rates, key=lambda x: (_is_sparse(columns[x]), columns[x].says(REAL), [*columns].index(x))
    )
    free = {name: column for name, column in free.items() if name not in rates}
    at_home = {k: x for k, x in free.items() if not re.match(_ABROAD, _words(x))}
    if any(re.search("|".join(STAGES.values()), _words(x)) for x in at_home.values()):
        free = at_home
    found |= {stage: take(pattern) for stage, pattern in STAGES.items()}
    if not any(found[stage] for stage in STAGES):
        found["consumer"] = take(rf"{_PRICE}|^p\b")
    found["consumer"].sort(key=lambda name: _is_part(columns[name]))
    return found


def leading(prices: Sequence[Column]) -> str:
    """The price that a brief is about: all consumer prices, or else the last."""
    whole = [x for x in prices if re.search(STAGES["consumer"], _words(x)) and not _is_part(x)]
    return (whole or prices)[-1].name


def _is_part(column: Column) -> bool:
    return bool(re.search(_PARTS, re.sub(r"goods (and|&) services", "", _words(column))))


def components_among(columns: Mapping[str, Column], found: dict[str, list[str]]) -> list[str]:
    """Parts of the consumer's basket, whose headings say so or say nothing else, as 'Food' does.

    `found` is that of `candidates`.
    """
    placed = {name for role, names in found.items() if role != "consumer" for name in names}
    return [
        name
        for name, column in columns.items()
        if name not in placed
        and len(column.known) > 1
        and _is_part(column)
        and not re.search(f"{_NEITHER}|^{_ABROAD}", _words(column))
        and (
            name in found["consumer"]
            or not re.sub(rf"{_PARTS}|{_JOINING}|({_PRICE})s?|[\W\d]", "", _words(column))
        )
    ]


def guessed(columns: Mapping[str, Column], given: Mapping[str, Any]) -> dict[str, Any]:
    """The roles that are not `given`.

    A column that is not needed is passed over if it would cost a quarter of the sample. An
    upstream price that ends over a year early becomes a component, which has its own sample.
    """
    taken = [str(name) for names in given.values() for name in np.ravel(names)]
    everyone = candidates(columns)
    found = {role: [x for x in names if x not in taken] for role, names in everyone.items()}
    anchors = [*taken, *found["exchange_rate"]]
    found["components"] = [x for x in components_among(columns, everyone) if x not in taken]
    found = _with_the_same_ending(_of_one_country(found, everyone, anchors), anchors)
    stages = [found[stage] for stage in STAGES if found[stage]]
    rate = given.get("exchange_rate") or next(iter(found["exchange_rate"]), None)
    last = list(given.get("prices", ())) or (stages.pop()[:1] if stages else [])
    placed = set(taken).union(*everyone.values())
    free = [name for name in columns if name not in placed and len(columns[name].known) > 1]
    if len(columns) == 2 and len(free) == 1 and bool(rate) != bool(last):  # it must be the other
        rate, last = rate or free[0], last or free
    needed = [_span(columns[name]) for name in columns if name in (rate, *last)]
    start, end = max((x for x, _ in needed), default=0), min((x for _, x in needed), default=0)

    def best(names: list[str]) -> list[str]:
        spans = ((name, *_span(columns[name])) for name in names if name not in (rate, *last))
        least = _LEAST_SHARE * (end - start)
        return [name for name, a, b in spans if min(b, end) - max(a, start) >= least][:1]

    if rate and rate in columns:
        quote = quote_of(columns[rate], [columns[name] for name in last if name in columns])
        found["foreign"].sort(
            key=lambda name: (
                currency_of(columns[name], quote) == "home",
                named_currency(columns[name], quote) == "EUR" != quote.foreign,
                not columns[name].says("commodit|world|foreign"),
            )
        )
        stages = [  # one in a third currency cannot be turned into the home one
            [
                x
                for x in names
                if currency_of(columns[x], quote) or not named_currency(columns[x], quote)
            ]
            for names in stages
        ]
    amounts = amounts_among({name: columns[name] for name in found["intervention"]})
    upstream = [name for names in stages for name in best(names)]
    stale = [name for name in upstream if _span(columns[name])[1] < end - _STALE]
    apart = stale * (
        not {"components", "prices"} & set(given)
    )  # so that they do not hold the others back
    roles: dict[str, Any] = {
        "exchange_rate": rate,
        "prices": [*(name for name in upstream if name not in apart), *last],
        "foreign": best(found["foreign"]),
        "intervention": to_add([columns[name] for name in amounts]) or found["intervention"][:1],
    }
    roles |= {role: next(iter(best(found[role])), None) for role in ("output", "interest_rate")}
    roles["components"] = [x for x in (*apart, *found["components"]) if x not in roles["prices"]]
    return {role: names for role, names in roles.items() if role not in given}


def _of_one_country(
    found: dict[str, list[str]], everyone: dict[str, list[str]], anchors: list[str]
) -> dict[str, list[str]]:
    """A first word that heads columns of several roles, as in 'japan_cpi', names a country."""

    def first(name: str) -> str:
        return re.split(r"[\W_]", name.lower(), maxsplit=1)[0]

    words = [word for names in everyone.values() for word in set(map(first, names))]
    countries = {word for word in words if words.count(word) > 1}
    ours = next((first(name) for name in anchors[:1] if first(name) in countries), None)
    others = countries - {ours} if ours else set()
    return {
        role: [name for name in names if role == "foreign" or first(name) not in others]
        for role, names in found.items()
    }


def _with_the_same_ending(found: dict[str, list[str]], anchors: list[str]) -> dict[str, list[str]]:
    """In files of many countries, 'cpi.csv: Chile' goes with 'neer.csv: Chile'."""

    def ending(name: str) -> list[str]:
        return re.split(r": | \| ", name)[1:][-1:]

    ours = ending(anchors[0]) if anchors else []
    return {
        role: [name for name in names if ours and ending(name) == ours] or names
        for role, names in found.items()
    }


def heading(column: Column) -> str:
    """Its name and label, where a well-known code with no label stands for its meaning."""
    return f"{column.name} {column.label}" if column.label else _CODES.get(column.name, column.name)


def _words(column: Column) -> str:
    return re.sub(r"[_/.-]", " ", heading(column).lower()).strip()


def _is_sparse(column: Column) -> bool:
    """Such as the rate of an auction, on the days that had one."""
    counts = column.calendar.counts[~np.isnan(column.values)]
    return bool(2 * len(counts) < counts[-1] - counts[0])


def _span(column: Column) -> tuple[int, int]:
    """The first and last day of its values."""
    days = column.calendar.axis[~np.isnan(column.values)].astype(np.int64)
    return (int(days[0]), int(days[-1])) if len(days) else (0, 0)
