"""First guesses at the columns' roles, and hints about each column."""

import re
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table, counted, number
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.inference.unit_roots import unit_root_tests

_EFFECTIVE = r"effective|\b[nr]eer\b|dollar index|trade weighted|\btwi\b|appreciation"
_WORDS = {
    "interest_rate": r"interest|policy rate|funds|selic|call rate|bill|"
    r"money market|deposit|\bpolitica|\bzins|repo rate",
    "exchange_rate": rf"{_EFFECTIVE}|exchange|\bfx\b|\bper (usd|eur|dollar|euro)|"
    rf"\b(usd|eur) ?[a-z]{{3}}\b|\b[a-z]{{3}} ?(usd|eur)\b|^d?ex[a-z]{{4}}$|"
    r"cambio|wechsel|\btrm\b|\bcurs\b|\bkurs\b|\bspot\b",
    "foreign": r"\boil|brent|\bwti\b|petrol|commodit|world pric|foreign pric",
    "output": r"production|\bgdp\b|\bpib\b|output|\bipi?\b|indpro|activity",
    "intervention": r"interven|reserves|\bsold\b|purchases|\bfxi\b",
}
_PRICES = (
    r"\bimport",
    r"produ[ct]+[eo]r|erzeuger|\bppi|wholesale|\bwpi\b|\bipp\b",
    r"consum|\bcpi|\bhicp|\bipca?\b|\bvpi\b|inflaci?on|inflation",
)
_MOST_SHOWN = 40


def roles(table: pd.DataFrame) -> dict[str, Any]:
    """From the columns' names and labels. The first column that fits a role gets it."""
    glossary, free = Glossary.of(table), list(table.columns)

    def words(name: str) -> str:
        return re.sub(r"[_/.-]", " ", f"{name} {glossary.labels.get(name, '')}".lower()).strip()

    def take(pattern: str) -> str | None:
        found = next((name for name in free if re.search(pattern, words(name))), None)
        return found and free.pop(free.index(found))

    guess: dict[str, Any] = {
        role: take(_WORDS[role])
        for role in ("intervention", "interest_rate", "output", "foreign", "exchange_rate")
    }
    abroad = [name for name in free if re.match("(us|foreign|world) ", words(name))]
    free = [name for name in free if name not in abroad] or abroad
    guess["prices"] = list(filter(None, map(take, _PRICES))) or list(
        filter(None, [take("price|preci|preis|prix")])
    )
    rate = guess["exchange_rate"]
    guess["up_is"] = (
        "appreciation" if rate and re.search(_EFFECTIVE, words(rate)) else "depreciation"
    )
    guess["changes"] = [name for name in guess["prices"] if table[name].min() <= 0]
    return guess


def understood(table: pd.DataFrame, first: list[str]) -> Summary:
    """What was read. The columns in `first` come first, with a unit-root hint."""
    calendar, rules = Calendar.of(table.index), table.attrs.get("rules", {})
    names = list(dict.fromkeys([*(name for name in first if name in table), *table.columns]))
    joined, rows = set(rules.values()) != {"as given"}, []
    for name in names[:_MOST_SHOWN]:
        known = np.flatnonzero(table[name].notna())
        if not len(known):
            rows.append((name, "empty", "", "", "", *[""] * (1 + joined)))
            continue
        ends = (
            f"{calendar.label(k)}: {number(table[name].iloc[k], '.6g')}" for k in known[[0, -1]]
        )
        gaps = calendar.counts[known[-1]] - calendar.counts[known[0]] + 1 - len(known)
        hint = _hint(table[name].dropna()) if name in first else ""
        rows.append((name, *ends, str(gaps or ""), hint, *[rules[name]] * joined))
    header = ("", "First", "Last", "Missing inside", "Looks like", *["Rule"] * joined)
    reading = (
        f"{table.shape[1]:,} series over {counted(len(table), calendar.noun)}, {calendar.span}."
    )
    notes = (
        *table.attrs.get("notes", ()),
        *[f"The first {_MOST_SHOWN} are listed."] * (len(names) > _MOST_SHOWN),
    )
    cells = tuple(row[: len(header)] for row in rows)
    return Summary(
        "", reading, (Table("", header, cells),), notes, notice=Glossary.of(table).notice
    )


def _hint(series: pd.Series) -> str:
    values = series.to_numpy()[-600:]
    try:
        with collect_warnings():
            level, change = unit_root_tests(
                pd.Series(np.log(values) if values.min() > 0 else values), max_lags=4
            )["adf_pvalue"]
    except ErptError:
        return ""
    if np.diff(values).std() < 0.15 * values.std():  # a trend that slows can pass for stationary
        level = 1
    return (
        "stationary: a change or a rate?"
        if level < 0.05
        else "a level, with a unit root"
        if change < 0.05
        else "a level with persistent changes"
    )
