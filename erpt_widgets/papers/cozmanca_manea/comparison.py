"""The tables of Cozmâncă and Manea (2009) beside ours."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.inference.criteria import chosen_lags, criteria_table
from erpt_widgets.models.var.model import VAR
from erpt_widgets.models.var.structural.model import StructuralVAR
from erpt_widgets.papers.cells import Basis, TableCell, TableGroup

from .appendices import FROM_2002, LIKELIHOODS, REBUILT, appendix
from .claims import CLAIMS as CLAIMS
from .data import chain, has_import_prices, levels
from .printed import FIGURES, HORIZONS, LABELS, MEASURES, PRICES, calibrated_model, printed_model

_CALIBRATED = Basis("fitted", "printed coefficients, calibrated impact")
_CORRELATIONS = Basis("fitted", "printed coefficients, calibrated correlations")
_ROWS = {name: label.capitalize() for name, label in LABELS.items()} | MEASURES

TITLE = "Cozmâncă and Manea (2009)"

_PRINTED_NOTES = (
    "Calibrated impact: the paper does not print the exchange-rate shock's impact. Four numbers "
    "are fitted to the 15 cells of Table 1, and one more to each core row of Table 3.",
    "Calibrated correlations: 21 numbers are fitted to Tables 1 and 2, so a match is no evidence.",
)
_REBUILT_NOTE = (
    "Rebuilt data: later vintages, STL in place of X-12, and another interest rate for the "
    "overnight rate. Import prices start only in 2002, so the paper's sample is fitted without "
    "them, and the seven variables on a later sample."
)
_REGIMES_NOTE = (
    "Each regime has some 50 observations for 13 coefficients an equation, so figures by regime "
    "are fragile. Claims about regimes are judged on point estimates, as in the paper, and a gap "
    "counts from 0.1. The Markov-switching likelihood has many peaks, and is not compared."
)


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    """Rows on rebuilt data need the `romania` data set. `full` draws Table 4 more precisely."""
    try:
        frame = levels()
        note = f"{_REBUILT_NOTE} {frame.attrs['departures']}".strip()
    except DataNotFoundError as error:
        frame, note = None, str(error)
    yield TableGroup(("Table 1", "Table 2", "Table 3"), _from_printed_models, _PRINTED_NOTES)
    yield TableGroup(
        ("Table 1", "Table 2", "Table 11"), partial(_from_rebuilt_data, frame), (note,)
    )
    yield TableGroup(
        ("Table 4",), partial(_from_signs, frame, 50_000 if full else 5000, seed), (note,)
    )
    yield TableGroup(tuple(f"Table {number}" for number in FIGURES["lag_selection"]), _lag_tables)
    for number in FIGURES["appendix"]:
        figures = partial(appendix, number, frame, seed)
        yield TableGroup((f"Appendix {number}",), figures, (note, _REGIMES_NOTE))


def _by_horizon(
    table: int, ours: Mapping[Any, Sequence[float]], tolerance: float | None, data: Basis
) -> Iterator[TableCell]:
    for name, values in ours.items():
        row = _ROWS[name]
        for months, printed, value in zip(
            HORIZONS, FIGURES[f"table_{table}"][name], values, strict=True
        ):
            spec = ".1f" if table == 2 else ".2f"
            yield TableCell(
                f"Table {table}", row, f"{months} months", printed, value, tolerance, data, spec
            )


def _ratios(
    shocks: StructuralVAR | None, prices: list[str], draws: int = 0, seed: int = 0
) -> dict[str, list[float]]:
    if shocks is None:
        return {price: [np.nan] * len(HORIZONS) for price in prices}
    result = shocks.pass_through(
        exchange_rate="exchange_rate", prices=prices, horizons=HORIZONS, draws=draws, seed=seed
    )
    return result.to_frame().groupby("price", sort=False)["estimate"].agg(list).to_dict()


def _shares(shocks: StructuralVAR | None, prices: list[str]) -> dict[str, list[float]]:
    if shocks is None:
        return _ratios(None, prices)
    table = shocks.fevd(shocks="exchange_rate", responses=prices, draws=0).to_frame()
    table = table[table["horizon"].isin(HORIZONS)]
    return (100 * table["estimate"]).groupby(table["response"], sort=False).agg(list).to_dict()


def _from_printed_models() -> Iterator[TableCell]:
    yield from _by_horizon(1, _ratios(printed_model(), PRICES), 0.01, _CALIBRATED)
    shares = _shares(calibrated_model(), PRICES)
    yield from _by_horizon(2, shares, None, _CORRELATIONS)
    measures = {name: _ratios(printed_model(name), PRICES)["consumer_price"] for name in MEASURES}
    yield from _by_horizon(3, measures, 0.01, _CALIBRATED)


def _lag_tables() -> Iterator[TableCell]:
    for number, printed in FIGURES["lag_selection"].items():
        table = f"Table {number}"
        ours = criteria_table(printed["llf"], nobs=102, variables=7, terms=1)
        chosen = chosen_lags(ours)
        for lag, name in product(ours.index, chosen):
            if not np.isnan(theirs := printed[name][lag]):
                # As far as log-likelihoods rounded to 0.001, and the cell's own rounding, can err.
                tolerance = {"lr": 0.0021, "fpe": 1.1e-5 * theirs}.get(name, 1.5e-5)
                cell = (table, f"Lag {lag}", name.upper(), theirs, ours.loc[lag, name])
                yield TableCell(
                    *cell, tolerance, LIKELIHOODS, ".3f" if name in ("lr", "fpe") else ".4f"
                )
        for name, lags in chosen.items():
            yield TableCell(
                table, "Chosen", name.upper(), printed["chosen"][name], lags, 0, LIKELIHOODS, ".0f"
            )


def _from_rebuilt_data(frame: pd.DataFrame | None) -> Iterator[TableCell]:
    six = seven = None
    moments = {"mean": np.nan, "sd": np.nan}
    if frame is not None:
        variables = chain(frame, import_prices=False)
        six = VAR(variables).fit().recursive()
        if has_import_prices(frame):
            seven = VAR(chain(frame, import_prices=True)).fit().recursive()
        changes = variables["exchange_rate"].iloc[2:]
        moments = {"mean": changes.mean(), "sd": changes.std()}
    yield from _by_horizon(1, _ratios(six, PRICES[1:]), 0.01, REBUILT)
    yield from _by_horizon(1, _ratios(seven, PRICES), None, FROM_2002)
    yield from _by_horizon(2, _shares(six, PRICES[1:]), 0.1, REBUILT)
    for name, column in ("mean", "mean"), ("sd", "standard deviation"):
        theirs = FIGURES["table_11"][f"exchange_rate_{name}"]
        row = "Monthly depreciation, percent"
        yield TableCell(
            "Table 11", row, column, theirs, moments[name], 0.01, Basis("data", "rebuilt data")
        )


def _from_signs(frame: pd.DataFrame | None, draws: int, seed: int) -> Iterator[TableCell]:
    """Table 4: a VAR in levels, whose responses the authors nonetheless accumulate."""
    for prices, tolerance, data in (PRICES[1:], 0.01, REBUILT), (PRICES, None, FROM_2002):
        shocks = None
        if frame is not None and (data is REBUILT or has_import_prices(frame)):
            fit = VAR(chain(frame, import_prices=prices == PRICES, differences=False)).fit()
            shocks = fit.sign_restricted(dict.fromkeys(["exchange_rate", *prices], "+"), horizon=5)
        yield from _by_horizon(4, _ratios(shocks, prices, draws, seed), tolerance, data)
