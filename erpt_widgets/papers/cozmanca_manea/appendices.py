"""Appendices 5 to 11: the Markov-switching VAR, four given splits, and two SETARs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.inference.criteria import information_criteria
from erpt_widgets.models.regimes.linearity import davies_bound
from erpt_widgets.models.regimes.markov.model import MarkovSwitchingVAR
from erpt_widgets.models.regimes.threshold.model import ThresholdVAR
from erpt_widgets.papers.cells import Basis, TableCell

from .data import chain
from .printed import FIGURES, LABELS

SPLITS: dict[int, dict[str, Any]] = {
    6: {"threshold_variable": "date", "threshold": "2003-12"},
    7: {"threshold_variable": "exchange_rate", "delay": 0, "threshold": 0},
    8: {"threshold_variable": "exchange_rate", "delay": 0, "absolute": True, "threshold": 1.3},
    9: {"threshold_variable": "consumer_price", "delay": 0, "threshold": 1},
    10: {"threshold_variable": "exchange_rate", "delay": 0, "criterion": "likelihood"},
    11: {"threshold_variable": "consumer_price", "delay": 1, "criterion": "likelihood"},
}
REBUILT = Basis("data", "rebuilt data without import prices")
FROM_2002 = Basis("data", "rebuilt data from 2002")
LIKELIHOODS = Basis("printed", "printed log-likelihoods")


def appendix(number: str, frame: pd.DataFrame | None, seed: int) -> Iterator[TableCell]:
    variables = None if frame is None else chain(frame, import_prices=False)
    table, printed = f"Appendix {number}", FIGURES["appendix"][number]
    yield from _from_log_likelihood(table, printed)
    if int(number) in SPLITS:
        fit = None if variables is None else ThresholdVAR(variables, **SPLITS[int(number)]).fit()
        yield from _split(table, printed, fit)
    else:
        yield from _markov(table, printed, variables, seed)


def ratio_row(price: str) -> str:
    return f"Pass-through to {LABELS[price]} at 24 months"


def _from_log_likelihood(table: str, printed: dict[str, Any]) -> Iterator[TableCell]:
    ratio = 2 * (printed["llf"] - FIGURES["linear"]["llf"])
    ours = information_criteria(printed["llf"], printed["parameters"], 105)
    ours |= {"lr": ratio, "davies": davies_bound(ratio, 133)}
    for name, value in ours.items():
        # Everything is printed to four decimals, and LR doubles the rounding of two of them.
        tolerance = 2.5e-4 if name == "lr" else 5.1e-5
        column = "Davies' bound" if name == "davies" else name.upper()
        yield TableCell(table, "Fit", column, printed[name], value, tolerance, LIKELIHOODS, ".4f")


def _split(table: str, printed: dict[str, Any], fit: Any) -> Iterator[TableCell]:
    for regime, theirs in enumerate(printed["observations"]):
        ours = (fit.regimes == regime).sum() if fit else np.nan
        yield TableCell(table, "Months", f"regime {regime}", theirs, ours, 0, REBUILT, ".0f")
    if "threshold" in printed:
        ours = fit.threshold if fit else np.nan
        yield TableCell(
            table, "Threshold, percent", "regime 0", printed["threshold"], ours, 0.01, REBUILT
        )
    for price, by_regime in printed.get("pass_through", {}).items():
        ratio = {"exchange_rate": "exchange_rate", "prices": price, "horizons": 24, "draws": 0}
        values = (
            fit.recursive().pass_through(**ratio).to_frame()["estimate"] if fit else [np.nan] * 2
        )
        for regime, (theirs, ours) in enumerate(zip(by_regime, values, strict=True)):
            yield TableCell(
                table, ratio_row(price), f"regime {regime}", theirs, ours, 0.01, REBUILT
            )


def _markov(
    table: str, printed: dict[str, Any], variables: pd.DataFrame | None, seed: int
) -> Iterator[TableCell]:
    """Regimes are matched by date: the published second lies mostly in the early years."""
    months = stay = np.full(2, np.nan)
    if variables is not None:
        fit = MarkovSwitchingVAR(variables, trim=0.4).fit(seed=seed)
        smoothed = fit.smoothed.to_numpy()
        order = np.argsort(np.arange(fit.nobs) @ smoothed / smoothed.sum(axis=0))
        months, stay = smoothed.sum(axis=0)[order], np.diag(fit.transition)[order]
    for k, column in enumerate(("earlier regime", "later regime")):
        yield TableCell(
            table, "Months", column, printed["observations"][k], months[k], None, REBUILT, ".1f"
        )
        yield TableCell(
            table, "Probability of staying", column, printed["stay"][k], stay[k], None, REBUILT
        )
