"""The VARs of Cozmâncă and Manea (2009), rebuilt from their Tables 11 to 14.

They print every coefficient and each equation's standard error, but not the residuals'
correlations. What the responses need of those is calibrated here.
"""

from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import CHANGE, Glossary
from erpt_widgets.models.var.structural.from_coefficients import read_lag_matrices
from erpt_widgets.models.var.structural.model import StructuralVAR
from erpt_widgets.models.var.structural.ratio import Ratio
from erpt_widgets.models.var.structural_form import StructuralForm
from erpt_widgets.papers.cells import PUBLISHED, published

PriceMeasure = Literal["cpi", "core1", "core2", "core3"]

LABELS = {
    "commodity": "commodity prices",
    "output_gap": "output gap",
    "exchange_rate": "exchange rate",
    "import_price": "import prices",
    "producer_price": "producer prices",
    "consumer_price": "consumer prices",
    "interest_rate": "interest rate",
}
VARIABLES = list(LABELS)
PRICES = VARIABLES[3:6]
MEASURES: dict[PriceMeasure, str] = {
    "cpi": "CPI",
    "core1": "CORE1",
    "core2": "CORE2",
    "core3": "CORE3",
}
FIGURES = published("cozmanca_manea")
HORIZONS = np.array(FIGURES["horizons"])

_RATE = VARIABLES.index("exchange_rate")
_RATIO = Ratio(0, _RATE, [3, 4, 5], HORIZONS, accumulate=True)


def printed_model(price_measure: PriceMeasure = "cpi") -> StructuralVAR:
    """Give a VAR as Cozmâncă and Manea (2009) print it, with its exchange-rate shock.

    The shock's impact on the three prices and the interest rate is calibrated by least squares:
    four numbers to the 15 cells of their Table 1. For a core measure, the consumer entry alone is
    then refitted to its five cells of Table 3. The shock is scaled to a 1% depreciation.

    Parameters
    ----------
    price_measure
        The measure of consumer prices: 'cpi', 'core1', 'core2' or 'core3'.

    Returns
    -------
    StructuralVAR
        Seven variables and one shock. It has no sampling uncertainty, and so no bands.

    Examples
    --------
    Pass-through to consumer prices after one and five years, printed as 0.20 and 0.41:

    >>> model = ew.papers.cozmanca_manea.printed_model("cpi")
    >>> roles = {"exchange_rate": "exchange_rate", "prices": "consumer_price"}
    >>> model.pass_through(**roles, horizons=[12, 60]).to_frame()["estimate"].round(2).tolist()
    [0.2, 0.41]

    References
    ----------
    Cozmâncă, B.-O. and Manea, F. (2009). Exchange rate pass-through into Romanian price indices: a
    VAR approach.
    """
    options.choice("price_measure", price_measure, MEASURES)
    impact = pd.DataFrame({"exchange_rate": _impact(price_measure)}, index=VARIABLES)
    params = coefficients(price_measure)
    params.attrs["notice"] = "Calibrated: the paper's printed coefficients, with a fitted impact."
    return StructuralVAR.from_coefficients(
        params, impact=impact, period="month", shock_size="a 1% depreciation"
    )


def calibrated_model() -> StructuralVAR:
    """Give the printed CPI VAR of Cozmâncă and Manea (2009), with all seven shocks.

    The correlations are calibrated to their Tables 1 and 2 and the printed determinant. Many sets
    fit equally well, and this is one near zero: only the exchange-rate shock means much.

    Returns
    -------
    StructuralVAR
        Seven variables, with a recursive shock to each. It has no bands.

    Examples
    --------
    The exchange-rate shock's share of the variance of consumer inflation, five years ahead:

    >>> model = ew.papers.cozmanca_manea.calibrated_model()
    >>> shares = model.fevd(shocks="exchange_rate", responses="consumer_price").to_frame()
    >>> print(shares["estimate"].iloc[-1].round(2))
    0.1

    References
    ----------
    Cozmâncă, B.-O. and Manea, F. (2009). Exchange rate pass-through into Romanian price indices: a
    VAR approach.
    """
    params = coefficients("cpi")
    params.attrs["notice"] = (
        "Calibrated: the paper's printed coefficients, with fitted correlations."
    )
    return StructuralVAR.from_coefficients(params, sigma_u=covariance(), period="month")


def coefficients(price_measure: PriceMeasure) -> pd.DataFrame:
    """Regressors by equations, as a fit would give them."""
    table = _table(price_measure)
    lagged = "L" + table["lag"].astype(str) + "." + table["regressor"]
    table = table.assign(row=lagged.where(table["lag"] > 0, "const"))
    params = table.pivot(index="row", columns="equation", values="coefficient")[VARIABLES]
    units = {"output_gap": "percent of trend", "interest_rate": "percentage points"}
    params.attrs = Glossary(LABELS, dict.fromkeys(VARIABLES, CHANGE) | units).attrs()
    return params


@cache
def covariance() -> np.ndarray:
    """A covariance with the printed variances that reproduces Tables 1 and 2."""
    from scipy.optimize import least_squares

    lag_matrices = read_lag_matrices(coefficients("cpi"))[..., None]
    errors = _table("cpi").groupby("equation")["equation_se"].first()[VARIABLES].to_numpy()
    below = np.tril_indices(len(VARIABLES), -1)

    def factor(free: np.ndarray) -> np.ndarray:
        rows = np.eye(len(VARIABLES))
        rows[below] = free
        return rows * (errors / np.linalg.norm(rows, axis=1))[:, None]

    def misses(free: np.ndarray) -> np.ndarray:
        root = factor(free)
        form = StructuralForm(lag_matrices, root[:, [_RATE], None], (root @ root.T)[..., None])
        shares = form.variance_shares(HORIZONS[-1], [0])[HORIZONS - 1][:, _RATIO.prices, 0, 0]
        log_ratio = 2 * np.log(np.diag(root)).sum() - np.log(FIGURES["table_11"]["determinant"])
        # Each miss is in units of its last printed digit. The last term picks small correlations.
        return np.concatenate(
            [
                ((_ratios(form) - _cells("table_1")) / 0.01).ravel(),
                ((100 * shares - _cells("table_2")) / 0.1).ravel(),
                [log_ratio / 0.001],
                0.1 * free,
            ]
        )

    root = factor(least_squares(misses, np.full(len(below[0]), 0.1), ftol=1e-6).x)
    return root @ root.T


@cache
def _impact(price_measure: PriceMeasure) -> np.ndarray:
    from scipy.optimize import least_squares

    lag_matrices = read_lag_matrices(coefficients(price_measure))[..., None]
    if price_measure == "cpi":
        start, free, prices, target = np.eye(7)[_RATE], [3, 4, 5, 6], [0, 1, 2], _cells("table_1")
    else:
        start, free, prices = _impact("cpi"), [5], [2]
        target = np.array(FIGURES["table_3"][price_measure])[:, None]

    def column(values: np.ndarray) -> np.ndarray:
        impact = start.copy()
        impact[free] = values
        return impact

    def misses(values: np.ndarray) -> np.ndarray:
        form = StructuralForm(lag_matrices, column(values)[:, None, None], None)
        return (_ratios(form)[:, prices] - target).ravel()

    return column(least_squares(misses, start[free]).x)


def _ratios(form: StructuralForm) -> np.ndarray:
    return _RATIO.of(form)[0][..., 0]


def _cells(table: str) -> np.ndarray:
    """[horizon, price]."""
    return np.array([FIGURES[table][price] for price in PRICES]).T


def _table(price_measure: PriceMeasure) -> pd.DataFrame:
    table = pd.read_csv(PUBLISHED / "cozmanca_manea_var.csv")
    return table[table["price_measure"] == price_measure]
