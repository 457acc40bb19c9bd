"""The main claims of Fackler, Filer and Kim (2003), and the rules that judge them."""

from collections.abc import Sequence
from itertools import pairwise

from erpt_widgets.errors import listing
from erpt_widgets.models.target_zone.simulation import STATISTICS
from erpt_widgets.papers.claims import Address, Cells, Claim, Verdict, verdict_of

from .countries import Country

NAMES: dict[Country, str] = {
    "japan": "Japan",
    "canada": "Canada",
    "france": "France",
    "germany": "Germany",
    "uk": "the UK",
}
MEDIAN = "the median country"
WIDTHS = ["±1%", "±2%", "±5%", "±10%", "±15%", "Float"]
STEADIED = ("reserves", "money", "rate", "output", "prices")
COUNT = "mean_interventions"

_COUNTRIES = list(NAMES.values())
_FLOATERS = ("Japan", "Germany", "the UK")
_ECONOMY = {"Interest rate": "rate", "Output": "output", "Inflation": "prices"}
_MOST = 3  # of five countries
# In percent. The least change in volatility that the paper remarks on is "almost 20 percent".
_HARDLY = 10


def _label(country: str) -> str:
    return country.removeprefix("the ")


def _each(table: str, row: str, column: str, tag: str = "") -> dict[str, Address]:
    """A cell for each country, under its name and `tag`."""
    return {f"{_label(x)} {tag}".strip(): Address(table, row, column, x) for x in _COUNTRIES}


def _ours(cells: Cells, country: str, tag: str = "") -> float:
    return cells[f"{_label(country)} {tag}".strip()].ours


def _among(countries: Sequence[str]) -> str:
    if len(countries) in (0, len(_COUNTRIES)):
        return "all five countries" if countries else "no country"
    return listing(countries)


def _effective(cells: Cells) -> tuple[Verdict, str]:
    weakens = [x for x in _COUNTRIES if _ours(cells, x) > 0]
    clear = [x for x in weakens if _ours(cells, x, "lower") > 0]
    fades = [x for x in weakens if abs(_ours(cells, x, "later")) < _ours(cells, x) / 2]
    return verdict_of(*(len(x) >= _MOST for x in (weakens, clear, fades))), (
        f"buying reserves weakens the currency in {len(weakens)} of 5 countries, significantly in "
        f"{len(clear)}, and over half of the effect is gone by the sixth month in {len(fades)}."
    )


def _affordable(cells: Cells) -> tuple[Verdict, str]:
    counts = [[_ours(cells, x, tag) for tag in ("±1%", "", "±5%")] for x in _COUNTRIES]
    falling = sum(all(a > b for a, b in pairwise(each)) for each in counts)
    wide, narrow = max(_ours(cells, x, "±10%") for x in _FLOATERS), [x[1] for x in counts]
    return verdict_of(falling == len(counts), wide < 1), (
        f"interventions fall as the band widens in {falling} of 5 countries, from between "
        f"{min(narrow):.0f} and {max(narrow):.0f} months in 36 at ±2% to at most {wide:.2f} at "
        "±10% for the three that float."
    )


def _reserves_absorb(cells: Cells) -> tuple[Verdict, str]:
    """An explosion raises every volatility, and so is no evidence for the claim."""
    exploding = [x for x in _COUNTRIES if _ours(cells, x, "explosive")]
    rising = [x for x in _COUNTRIES if x not in exploding and _ours(cells, x) > _HARDLY]
    aside = f", not counting {listing(exploding)}, where trials explode" * bool(exploding)
    return verdict_of(len(rising) >= _MOST), (
        f"at ±1% reserves are over {_HARDLY}% more volatile than under a float in "
        f"{_among(rising)}{aside}."
    )


def _economy_unmoved(cells: Cells) -> tuple[Verdict, str]:
    steady = [sum(abs(_ours(cells, x, tag)) <= _HARDLY for x in _COUNTRIES) for tag in _ECONOMY]
    return verdict_of(*(count >= _MOST for count in steady)), (
        f"even at ±1%, volatility is within {_HARDLY}% of a float's in {steady[0]} of 5 countries "
        f"for the interest rate, {steady[1]} for output and {steady[2]} for inflation."
    )


def _sterilized(cells: Cells) -> tuple[Verdict, str]:
    """The paper has one exception. With two, it still holds for most."""
    steady = [x for x in _COUNTRIES if abs(_ours(cells, x)) <= _HARDLY]
    return verdict_of(len(steady) >= _MOST, len(steady) >= len(_COUNTRIES) - 1), (
        f"at ±1% the volatility of money is within {_HARDLY}% of a float's in {_among(steady)}."
    )


_COUNT = STATISTICS[COUNT]

CLAIMS = (
    Claim(
        "Intervention works, briefly",
        "In most countries intervention moves the exchange rate significantly, though for only a "
        "few months.",
        "% depreciation on impact",
        _each("Figure 1", "Response", "Impact"),
        _effective,
        _each("Figure 1", "Response", "Lower bound", "lower")
        | _each("Figure 1", "Response", "Sixth month", "later"),
    ),
    Claim(
        "Narrow bands take work",
        "The wider the band, the less often the bank intervenes: at ±10%, less than once in three "
        "years.",
        "months in 36, at ±2%",
        _each("Table 3", _COUNT, "±2%"),
        _affordable,
        _each("Table 3", _COUNT, "±1%", "±1%")
        | _each("Table 3", _COUNT, "±5%", "±5%")
        | {f"{_label(x)} ±10%": Address("Figure 2", COUNT, "±10%", x) for x in _FLOATERS},
    ),
    Claim(
        "Reserves take the strain",
        "In most countries a narrower band makes reserves more volatile.",
        "median % rise in s.d.",
        {width: Address("Figure 2", "reserves", width, MEDIAN) for width in WIDTHS[:4]},
        _reserves_absorb,
        _each("Figure 2", "reserves", "±1%") | _each("Figure 2", "explosive", "±1%", "explosive"),
        "France's path of reserves is in doubt, as its intervention has the wrong sign.",
    ),
    Claim(
        "±1% spares the economy",
        "In most countries the band's width leaves the volatility of the interest rate, output and "
        "inflation as it was.",
        "median % rise in s.d.",
        {
            label: Address("Figure 2", name, "±1%", MEDIAN)
            for label, name in ({"Reserves": "reserves"} | _ECONOMY).items()
        },
        _economy_unmoved,
        {
            key: address
            for label, name in _ECONOMY.items()
            for key, address in _each("Figure 2", name, "±1%", label).items()
        },
        f"The limit of {_HARDLY}% is ours, and France's interest rate is close to it.",
    ),
    Claim(
        "Money is hardly affected",
        "The volatility of money hardly depends on the band, in all countries but one, as if "
        "intervention were sterilized.",
        "% rise in s.d. at ±1%",
        _each("Figure 2", "money", "±1%"),
        _sterilized,
        caveat="Germany's rise comes from trials that explode.",
    ),
)
