"""Which way a user's amounts of intervention are read, and the sentences that say so."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.transforms.joining import join
from erpt_widgets.errors import DataError, ErptError, OptionError, listing, quoted
from erpt_widgets.inference.hac import long_run
from erpt_widgets.study.checks import Check, note, warning
from erpt_widgets.study.columns.column import Column
from erpt_widgets.study.columns.currencies import Quote, quote_in
from erpt_widgets.study.columns.operations import SIGNS, WAYS, Way, same_unit, way_of
from erpt_widgets.study.settings import Operations, Settings
from erpt_widgets.study.sources import amount_names, tables_with_zeros

Basis = Literal["given", "heading", "timing", "assumed"]

_BASES: dict[Basis, str] = {
    "given": "as you said",
    "heading": "going by the heading",
    "timing": "going by when the bank acts",
    "assumed": "which is only assumed",
}
_CLEAR = 2.0  # standard errors


@dataclass(frozen=True, eq=False)
class Amounts:
    """`ways` has what a positive number is in each column, and `bases` how that is known."""

    ways: dict[str, Way]
    bases: dict[str, Basis]
    operations: Operations
    rest: tuple[str, ...]  # the sentences after that on the columns
    doubts: tuple[str, ...]

    @classmethod
    def of(cls, tables: list[pd.DataFrame], settings: Settings) -> "Amounts | None":
        """None if no column has that role, or only the level of reserves. `up_is` is settled."""
        columns = {name: x for table in tables for name, x in Column.all_of(table).items()}
        if not (named := settings.columns("intervention")):
            return None
        options.names("intervention", named, [x for x in columns if x != settings.exchange_rate])
        for name in settings.positive_is:
            options.choice("positive_is", name, columns)
        if not (names := amount_names(tables, settings)):
            return None
        if reserves := [name for name in named if name not in names]:
            raise OptionError(
                f"{quoted(reserves)} is the level of reserves, and cannot be added to amounts of "
                "intervention. Leave one or the other out."
            )
        if not any(len(columns[name].known) for name in names):
            raise DataError(f"There are no values in {quoted(names)}. Choose another column.")
        quote = quote_in(columns, settings.exchange_rate, settings.prices)
        parts = (x[[k for k in names if k in x]] for x in tables_with_zeros(tables, settings))
        filled = [part for part in parts if len(part.columns)]
        table = join(*filled, rules=dict.fromkeys(names, "sum"))
        ways, bases, doubts = _ways(table[names], columns, quote, settings)
        net = net_purchases(table, ways).dropna()
        if net.empty:
            raise DataError(
                f"{quoted(names)} have numbers for no period in common. If their blanks are "
                "periods with no operation, set blanks to 'zero'."
            )
        if not same_unit(columns[name] for name in names):
            doubts.append(
                f"{quoted(names)} are added, but their headings name different units. Put them in "
                "one unit, or leave some out."
            )
        bought, sold = int((net > 0).sum()), int((net < 0).sum())
        side = settings.operations or ("sales" if sold > bought else "purchases")
        calendar = Calendar.of(net.index)
        other = "sales" if side == "purchases" else "purchases"
        tally = (
            f"{counted(count, calendar.noun)} of {kind}"
            for count, kind in ((bought, "purchases"), (sold, "sales"))
            if count
        )
        rest = (
            *_about_blanks(tables, filled, settings),
            f"From {calendar.span} there are {listing(tally) if net.any() else 'no operations'}. "
            f"The models of intervention study the bank's {side} of foreign currency"
            f"{f', and count its {other} as none' * bool(bought and sold)}.",
        )
        return cls(ways, bases, side, rest, tuple(doubts))

    def reading(self, *, brief: bool = False) -> str:
        """If `brief`, many columns are counted and not named."""
        groups: dict[tuple[Way, Basis], list[str]] = {}
        for name, way in self.ways.items():
            groups.setdefault((way, self.bases[name]), []).append(name)
        count = len(self.ways)
        clauses = "; ".join(
            f"{WAYS[way]} in "
            f"{counted(len(names), 'column') if brief and count > 2 else quoted(names, most=30)}, "
            f"{_BASES[basis]}"
            for (way, basis), names in groups.items()
        )
        mixed = ", with sales taken from purchases" * (len({SIGNS[way] for way, _ in groups}) > 1)
        added = f" The {count} columns are added{mixed}." * (count > 1)
        return f"A positive amount of intervention is {clauses}.{added} {' '.join(self.rest)}"


def net_purchases(table: pd.DataFrame, ways: dict[str, Way]) -> pd.Series:
    """Of foreign currency. They are missing wherever a column is."""
    signed = table[list(ways)] * [SIGNS[way] for way in ways.values()]
    return signed.sum(axis=1, skipna=False) + 0.0


def about_intervention(tables: list[pd.DataFrame], settings: Settings) -> list[Check]:
    """Pass-through does not rest on these columns, so doubts about them are only notes."""
    column = next(iter(settings.columns("intervention")), "")
    try:
        amounts = Amounts.of(tables, settings)
    except ErptError as error:
        return [warning("intervention", column, f"The intervention is not read. {error}")]
    texts = (amounts.reading(), *amounts.doubts) if amounts else ()
    return [note("intervention", column, text) for text in texts]


def _ways(
    table: pd.DataFrame, columns: dict[str, Column], quote: Quote, settings: Settings
) -> tuple[dict[str, Way], dict[str, Basis], list[str]]:
    seen = {name: way_of(columns[name], quote) for name in table}
    silent = [name for name in table if not (seen[name] or name in settings.positive_is)]
    rate, lean = columns.get(settings.exchange_rate or ""), 0.0
    if silent and rate:
        lean = _leaning(table[silent].sum(axis=1, skipna=False), rate, settings.sign)
    usual: Way = "foreign_sold" if lean > _CLEAR else "foreign_bought"
    ways = {name: settings.positive_is.get(name) or seen[name] or usual for name in table}
    bases: dict[str, Basis] = {
        name: "given" if name in settings.positive_is else "heading" for name in table
    }
    bases.update(dict.fromkeys(silent, "timing" if abs(lean) > _CLEAR else "assumed"))
    doubts = [
        f"{name!r} may be read backwards: its heading says {WAYS[way]}."
        for name, way in seen.items()
        if way and SIGNS[way] != SIGNS[ways[name]]
    ]
    if silent:
        move, act = ("depreciations", "sales") if lean > 0 else ("appreciations", "purchases")
        clue = f" The amounts follow {move}, as a central bank's {act} do." * (abs(lean) > _CLEAR)
        unsigned = (
            " If a column of words tells purchases from sales, give each a column of amounts."
        ) * (len(table.columns) == 1 and not (table < 0).any(axis=None))
        doubts.append(
            f"No heading says whether {quoted(silent)} count{'s' * (len(silent) == 1)} purchases "
            f"or sales.{clue} If the reading is wrong, so is the sign of every effect: say what a "
            f"positive number is.{unsigned}"
        )
    return ways, bases, doubts


def _leaning(amounts: pd.Series, rate: Column, sign: int) -> float:
    """The t statistic of the amounts on earlier depreciation. Banks lean against the wind."""
    if not (len(rate.known) and rate.known.min() > 0):
        return 0.0
    table = join(
        amounts.rename("amounts"), rate.to_series().rename("rate"), rules={"amounts": "sum"}
    )
    back = 1 if Calendar.of(table.index).per_year else 10
    table["rate"] = sign * np.log(table["rate"].ffill(limit=10)).diff(back).shift()
    if len(table := table.dropna()) < 20:
        return 0.0
    scores = (table - table.mean()).prod(axis=1).to_numpy()
    variance = long_run(scores[:, None] - scores.mean(), 2 * back + 1).item()
    return float(scores.sum() / np.sqrt(variance)) if variance > 0 else 0.0


def _about_blanks(
    tables: list[pd.DataFrame], filled: list[pd.DataFrame], settings: Settings
) -> list[str]:
    """`filled` has each file's amounts, with their zeros."""
    if settings.blanks == "missing":
        return ["Blanks are taken as missing."]
    counts, cells = [], 0
    for after in filled:
        before = next(x for x in tables if after.columns[0] in x)[after.columns]
        cells += after.count().sum() - before.count().sum()
        if blank := len(after.dropna(how="all")) - len(before.dropna(how="all")):
            counts.append(counted(blank, Calendar.of(after.index).noun))
    if not counts and not cells:
        return []
    counts = counts or [counted(int(cells), "cell")]
    where = "" if settings.blanks else ", within the dates that the file covers"
    return [f"A blank or an absent row is taken as no operation{where}: {listing(counts)} in all."]
