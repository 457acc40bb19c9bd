"""First guesses at which column plays which part."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .column import Column
from .currencies import EFFECTIVE, REAL, currency_of, names_a_pair, quote_of

_WORDS = {
    "intervention": r"interven|reserves|\bsold\b|purchases|\bfxi\b",
    "interest_rate": r"interest|policy rate|funds|selic|call rate|\bbills?\b|tbill|"
    r"money market|deposit|\bpolitica|\bzins|repo rate",
    "output": r"production|\bgdp\b|\bpib\b|output|\bipi?\b|indpro|activity",
    "foreign": r"\boil|brent|\bwti\b|petrol|commodit|world pric|foreign (pric|cpi|ppi)",
    "exchange_rate": rf"{EFFECTIVE}|appreciation|exchange|\bfx\b|\b[nr]?er\b|\bxr\b|"
    r"\bper (usd|eur|dollar|euro)|c[aâ]mbio|wechsel|\btrm\b|\bcurs\b|\bkurs\b|\bspot\b",
}
_PRICES = (
    r"\bimport",
    r"produ[ct]+[eo]r|erzeuger|\bppi|wholesale|\bwpi\b|\bipp\b",
    r"consum|\bcpi|\bhicp|\bipca?\b|\bvpi\b|inflaci?on|inflation",
)
_BARE_RATE = r"e|s|rate|usd|eur|dollar|euro"
_LEAST_SHARE = 0.75


def candidates(columns: Mapping[str, Column]) -> dict[str, list[str]]:
    """For each role, the columns whose heading fits it, the best first. Prices have three."""
    free = {name: column for name, column in columns.items() if len(column.known) > 1}

    def take(pattern: str) -> list[str]:
        found = [name for name, column in free.items() if re.search(pattern, _words(column))]
        return [free.pop(name).name for name in found]

    found = {role: take(pattern) for role, pattern in _WORDS.items()}
    rates = found["exchange_rate"] + [name for name in free if names_a_pair(free[name])]
    rates = rates or [name for name in free if re.fullmatch(_BARE_RATE, name.lower())]
    found["exchange_rate"] = sorted(
        rates, key=lambda x: (columns[x].says(REAL), [*columns].index(x))
    )
    free = {name: column for name, column in free.items() if name not in rates}
    at_home = {k: x for k, x in free.items() if not re.match("(us|foreign|world) ", _words(x))}
    free = at_home or free
    stages = [take(pattern) for pattern in _PRICES]
    stages[-1] = stages[-1] if any(stages) else take(r"price|preci|preis|prix|^p\b")
    stages[-1].sort(key=lambda name: columns[name].says(r"\bcore\b|\bexcl|\bless\b"))
    if found["exchange_rate"]:
        quote = quote_of(columns[found["exchange_rate"][0]])
        found["foreign"].sort(
            key=lambda name: (
                currency_of(columns[name], quote) == "home",
                not columns[name].says("commodit|world|foreign"),
            )
        )
    return found | dict(zip(("import", "producer", "consumer"), stages, strict=True))


def guessed(columns: Mapping[str, Column], given: Mapping[str, Any]) -> dict[str, Any]:
    """The roles that are not `given`.

    A column that is not needed is passed over if it would cost a quarter of the sample.
    """
    taken = {name for names in given.values() for name in np.ravel(names)}
    found = {
        role: [name for name in names if name not in taken]
        for role, names in candidates(columns).items()
    }
    stages = [names for stage in ("import", "producer", "consumer") if (names := found[stage])]
    rate = given.get("exchange_rate") or next(iter(found["exchange_rate"]), None)
    last = list(given.get("prices", ())) or (stages.pop()[:1] if stages else [])
    placed = taken.union(*found.values())
    free = [name for name in columns if name not in placed and len(columns[name].known) > 1]
    if len(free) == 1 and bool(rate) != bool(last):  # the one column left is the other
        rate, last = rate or free[0], last or free
    needed = [_span(columns[name]) for name in columns if name in (rate, *last)]
    start, end = max((x for x, _ in needed), default=0), min((x for _, x in needed), default=0)

    def best(names: list[str]) -> list[str]:
        spans = ((name, *_span(columns[name])) for name in names if name not in (rate, *last))
        least = _LEAST_SHARE * (end - start)
        return [name for name, a, b in spans if min(b, end) - max(a, start) >= least][:1]

    roles: dict[str, Any] = {
        "exchange_rate": rate,
        "prices": [*(name for names in stages for name in best(names)), *last],
        "foreign": best(found["foreign"]),
        "intervention": next(iter(found["intervention"]), None),
    }
    roles |= {role: next(iter(best(found[role])), None) for role in ("output", "interest_rate")}
    return {role: names for role, names in roles.items() if role not in given}


def _words(column: Column) -> str:
    return re.sub(r"[_/.-]", " ", f"{column.name} {column.label}".lower()).strip()


def _span(column: Column) -> tuple[int, int]:
    """The first and last day of its values."""
    days = column.calendar.axis[~np.isnan(column.values)].astype(np.int64)
    return (int(days[0]), int(days[-1])) if len(days) else (0, 0)
