"""The main claims of Cozmâncă and Manea (2009), from their abstract and section VI."""

from functools import partial

from erpt_widgets.papers.claims import Address, Cells, Claim, Verdict, verdict_of

from .appendices import FROM_2002, REBUILT, ratio_row
from .printed import HORIZONS

# Each bound is taken from the figures that the paper describes in those words.
_ALMOST_COMPLETE = 1 / 3  # from 1, as its figures for import prices run from 0.67 to 1.11
_ABOUT_A_THIRD = 0.15, 0.5  # its four long-run figures run from 0.15 to 0.41
_GAP = 0.1  # the smallest difference between regimes that it reports is 0.17

_FRAGILE = "Each regime has few months, and the gaps are not tested."

_PRICES = "Producer", "Consumer"
_METHODS = {"recursive": "Table 1", "by signs": "Table 4"}


def _almost_complete(cells: Cells) -> tuple[Verdict, str]:
    ours = [cell.ours for cell in cells.values()]
    return verdict_of(*(abs(x - 1) <= _ALMOST_COMPLETE for x in ours)), (
        f"from 3 months to 5 years it lies between {min(ours):z.2f} and {max(ours):z.2f}, on a "
        "sample that starts in 2002, two years after the paper's."
    )


def _about_a_third(cells: Cells) -> tuple[Verdict, str]:
    low, high = _ABOUT_A_THIRD
    producer, consumer, *by_signs = ours = [cell.ours for cell in cells.values()]
    return verdict_of(*(low <= x <= high for x in ours)), (
        f"after five years the recursive VAR gives {producer:z.2f} for producer prices and "
        f"{consumer:z.2f} for consumer prices, and sign restrictions give {by_signs[0]:z.2f} and "
        f"{by_signs[1]:z.2f}."
    )


def _higher(regime: str, other: str, when: str, cells: Cells) -> tuple[Verdict, str]:
    """Whether each price's pass-through is higher in `regime`, which `when` puts in words."""
    holds, clauses = [], []
    for price in _PRICES:
        high, low = (cells[f"{price}, {name}"].ours for name in (regime, other))
        holds.append(high - low >= _GAP)
        word = "higher" if holds[-1] else "lower" if low - high >= _GAP else "about the same"
        clauses.append(f"{word} for {price.lower()} prices ({high:z.2f} against {low:z.2f})")
    return verdict_of(*holds), f"{when}, two-year pass-through is {' and '.join(clauses)}."


def _asymmetry(
    title: str, statement: str, appendix: int, regimes: tuple[str, str], higher: int, when: str
) -> Claim:
    """That pass-through is higher in regime number `higher` of an appendix."""
    shown = {
        f"{price}, {name}": Address(
            f"Appendix {appendix}", ratio_row(f"{price.lower()}_price"), f"regime {number}"
        )
        for price in _PRICES
        for number, name in enumerate(regimes)
    }
    judge = partial(_higher, regimes[higher], regimes[1 - higher], when)
    return Claim(title, statement, "Pass-through, 2 years", shown, judge, caveat=_FRAGILE)


CLAIMS = (
    Claim(
        "Almost complete for import prices",
        "Pass-through to import prices is almost complete.",
        "Pass-through",
        {
            f"{h} months": Address("Table 1", "Import prices", f"{h} months", FROM_2002.words)
            for h in HORIZONS
        },
        _almost_complete,
    ),
    Claim(
        "About a third for domestic prices",
        "Pass-through to producer and consumer prices is only about a third in the long run.",
        "Pass-through, 5 years",
        {
            f"{price}, {method}": Address(table, f"{price} prices", "60 months", REBUILT.words)
            for method, table in _METHODS.items()
            for price in _PRICES
        },
        _about_a_third,
    ),
    _asymmetry(
        "It has fallen over time",
        "Pass-through to producer and consumer prices was markedly higher before 2004 than after.",
        6,
        ("to 2003", "from 2004"),
        higher=0,
        when="before 2004",
    ),
    _asymmetry(
        "Appreciations pass through more",
        "Producers and retailers pass on more of an appreciation than of a depreciation.",
        7,
        ("appreciation", "depreciation"),
        higher=0,
        when="in months of appreciation",
    ),
    _asymmetry(
        "It is higher when inflation is high",
        "Pass-through is higher when inflation is high.",
        9,
        ("low inflation", "high inflation"),
        higher=1,
        when="with inflation over 1% a month",
    ),
)
