"""Tables 7 and 8 of Ordoñez-Callamand and others (2017): Colombia re-estimated, and Turkey."""

from collections.abc import Iterator
from itertools import product
from typing import get_args

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.models.censored.tobit_var.estimation import METHODS, Method
from erpt_widgets.models.censored.tobit_var.model import TobitVAR
from erpt_widgets.papers.cells import Basis, TableCell, published

from .countries import COLOMBIA_EXOG, colombia
from .models import PrintedMethod

_EQUATIONS = ("fxi", "rate")
_PUBLIC = Basis("data", "public monthly data")
# Our output and misalignment are other variables than the paper's, and the constant moves with
# them and with the net position that we lack.
_NOT_COMPARABLE = ("const", "output", "misalignment", "net_position")
# Whose printed figures each of our methods is set beside.
_BESIDE: dict[Method, PrintedMethod] = {"iitv": "iitv", "exact": "iitv", "naive": "naive"}


def table_7(seed: int) -> Iterator[TableCell]:
    printed = published("ordonez")["colombia"]
    fits = {method: _fit(method, seed) for method in _BESIDE}
    for (k, equation), (method, theirs) in product(enumerate(_EQUATIONS), _BESIDE.items()):
        if (fit := fits[method]).empty and method == "exact":
            continue  # the paper's figures are then shown alone, and it has none for this method
        column = f"{'Exact (IITV)' if method == 'exact' else METHODS[method]}, {equation}"
        figures = {
            row: (pair[k], printed["standard_errors"][theirs][row][k] / 2)
            for row, pair in (printed[theirs] | printed["years"][theirs]).items()
        }
        if theirs == "iitv":
            pairs = zip(_EQUATIONS, printed["sigma_u"], strict=True)
            figures |= {f"covariance with {name}": (pair[k], None) for name, pair in pairs}
            if equation == "rate":  # the matrix is symmetric
                del figures["covariance with fxi"]
        # A claim needs this, and NaN keeps it out of the table.
        figures["standard error of inflation"] = np.nan, None
        for row, (value, tolerance) in figures.items():
            limit = None if method == "exact" or row in _NOT_COMPARABLE else tolerance
            ours = fit[equation].get(row, np.nan)
            cell = "Table 7", row, column, value, ours, limit, _PUBLIC
            yield TableCell(*cell, ".3f", counted=method != "exact")


def table_8() -> Iterator[TableCell]:
    printed, basis = published("ordonez")["turkey"], Basis("data", "proprietary data")
    for (k, equation), method in product(enumerate(_EQUATIONS), get_args(PrintedMethod)):
        column = f"{METHODS[method]}, {equation}"
        for row, pair in printed[method].items():
            yield TableCell("Table 8", row, column, pair[k], np.nan, None, basis, ".3f")


def _fit(method: Method, seed: int) -> pd.DataFrame:
    """Our figures by row of Table 7, with a column an equation. Without the data it has no rows."""
    try:
        model = TobitVAR(colombia(), censored="fxi", exog=COLOMBIA_EXOG)
    except DataNotFoundError:
        return pd.DataFrame(columns=_EQUATIONS)
    fit = model.fit(method=method, cov_type="delta", seed=seed)
    covariance = fit.sigma_u.add_prefix("covariance with ", axis=0)
    return pd.concat([fit.params, covariance, fit.bse.add_prefix("standard error of ", axis=0)])
