"""Tables 1 to 3 of Fackler, Filer and Kim (2003) beside ours."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.models.target_zone.simulation import STATISTICS
from erpt_widgets.models.var.model import VAR
from erpt_widgets.papers.cells import Basis, TableCell, TableGroup, published

from .countries import LABELS, SAMPLES, Country, available, levels, transformed, variables
from .specification import pattern, target_zone

TITLE = "Fackler, Filer and Kim (2003)"
CLAIMS = ()

_WIDTHS = ("±1%", "±2%", "±5%", "±10%", "±15%", "Float")
_NAMES: dict[Country, str] = {
    "japan": "Japan",
    "canada": "Canada",
    "france": "France",
    "germany": "Germany",
    "uk": "the UK",
}
_NOTES = (
    "The paper gives neither its lag length nor its smoothing. We use 6 lags and 1600, and keep "
    "trials with a negative interest rate. Canada's money is M2+, and its rate the 3-month bill's.",
    "These need the five_countries data set, which has no reserves before 1990 for France, Germany "
    "and the UK.",
    "A standard deviation matches within 0.002, a coefficient within half the paper's standard "
    "error, a t within 0.5, a figure a trial within 1.5, a count of trials within 50, and a shock "
    "within 25%.",
)


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    with suppress(DataNotFoundError):
        levels("japan")  # which downloads the data set, if that is allowed
    at_hand = available()
    for table, figures in (
        (1, _standard_deviations),
        (2, _coefficients),
        (3, partial(_interventions, seed=seed)),
    ):
        for country in _NAMES:
            data = Basis("data", _NAMES[country])
            yield TableGroup(
                (f"Table {table}",), partial(figures, country, country in at_hand, data), _NOTES
            )


def _standard_deviations(country: Country, known: bool, data: Basis) -> Iterator[TableCell]:
    first, last = SAMPLES[country]
    frame = transformed(levels(country)) if known else None
    periods = {"Estimation": slice(first, last), "Simulation": slice(str(int(last[:4]) + 1), None)}
    for name, pair in published("fackler")[country]["1"].items():
        for (column, months), value in zip(periods.items(), pair, strict=True):
            ours = np.nan if frame is None else frame.loc[months, name].std()
            yield TableCell(
                "Table 1", LABELS[name].capitalize(), column, value, ours, 0.002, data, ".3f"
            )


def _coefficients(country: Country, known: bool, data: Basis) -> Iterator[TableCell]:
    table = (
        VAR(variables(country), lags=6).fit().short_run(pattern()).coefficients if known else None
    )
    for name, (value, t) in published("fackler")[country]["2"].items():
        ours, our_t = (np.nan, np.nan) if table is None else table.loc[name, ["estimate", "t"]]
        yield TableCell("Table 2", name, "Estimate", value, ours, abs(value / t) / 2, data)
        yield TableCell("Table 2", name, "|t|", t, abs(our_t), 0.5, data)


def _interventions(country: Country, known: bool, data: Basis, seed: int) -> Iterator[TableCell]:
    table = target_zone(country).compare_widths(seed=seed).statistics() if known else None
    for name, values in published("fackler")[country]["3"].items():
        for k, value in enumerate(values):
            tolerance, spec = (0.25 * abs(value), ".3f") if "shock" in name else (1.5, ".1f")
            if name.startswith(("at_", "trials")):
                tolerance, spec = 1500 if name.startswith("at_") else 50, ".0f"
            ours = np.nan if table is None else table[name].iloc[k]
            yield TableCell(
                "Table 3", STATISTICS[name], _WIDTHS[k], value, ours, tolerance, data, spec
            )
