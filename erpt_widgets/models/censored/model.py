"""What Tobit and CLAD share: their arguments, and the checks that an estimate can exist."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import Trend
from erpt_widgets.core.spellings import older_spelling
from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.errors import DataError, quoted, warn

from .by_row import ByRow, column_or_value
from .formula.design import Formula, FormulaData
from .likelihood import TobitEstimates
from .regression import Missing, Regression


class CensoredModel:
    """What `Tobit` and `CLAD` share."""

    @older_spelling("constant", "trend", lambda x: "c" if options.flag("constant", x) else "n")
    def __init__(
        self,
        y: pd.Series,
        exog: pd.DataFrame | pd.Series | None = None,
        *,
        lags: int = 0,
        left: float | ByRow | None = 0.0,
        right: float | ByRow | None = None,
        weights: ByRow | None = None,
        exog_lags: Mapping[str, int | Sequence[int]] | None = None,
        interactions: Sequence[Sequence[str]] = (),
        trend: Trend = "c",
        missing: Missing = "raise",
        constant: bool = True,
    ) -> None:
        """Specify y = clip(const + ρ₁ y[t − 1] + ... + ρₚ y[t − p] + γ′x + ε, left, right).

        Parameters
        ----------
        y, exog
            The outcome and the regressors. They are copied. Without dates or lags the rows are a
            cross-section, and may come in any order.
        lags
            p. Lags are of the observed y, not of the latent one.
        left, right
            The limits. None means that there is none on that side. A Tobit also takes one for each
            row, where an infinite value means none.
        weights
            For a Tobit, what each row's log-likelihood is multiplied by. They are not rescaled, and
            0 leaves a row out. Like limits by row, a Series is matched to y by its index, and an
            array by position, before any row is lost to lags.
        exog_lags
            Distributed lags: {'x': 2} enters x at lags 0 to 2, and {'x': [1, 3]} at those only.
        interactions
            Products to add, as in [('x', 'monday'), ('L1.x', 'monday')].
        trend
            'c' adds 'const', 'ct' also 'trend', and 'ctt' also 'trend_squared'. 'n' adds nothing.
            The trend is 1 in the first period that has a value of y, and follows the calendar
            across any hole. A cross-section cannot have one.
        missing
            Missing values at either end are trimmed. Inside the sample they are an error, or with
            'drop' the rows that need them are left out. No lag ever reaches across a hole.
        constant
            The older spelling of `trend`: True is 'c', and False is 'n'.
        """
        self._formula: Formula | None = None
        self._table: pd.DataFrame | None = None
        self._data = Regression.of(
            y,
            exog,
            lags=lags,
            left=left,
            right=right,
            weights=weights,
            exog_lags=exog_lags,
            interactions=interactions,
            trend=trend,
            missing=missing,
        )
        self._check()

    def _check(self) -> None:
        """Refuse data that this estimator cannot take."""

    @classmethod
    def _on(cls, data: Regression) -> Self:
        model = cls.__new__(cls)
        model._formula, model._table, model._data = None, None, data
        model._check()
        return model

    @classmethod
    def from_formula(cls, formula: str, data: pd.DataFrame, **settings: Any) -> Self:
        """Specify the model by a formula, as in 'y ~ x * C(day) + lag(z, 2)'.

        Give the outcome's own lags as `lags=...`, so that forecasts and roots know of them.

        Parameters
        ----------
        formula
            Written as for statsmodels, with +, -, *, :, / and **. It can call C with the contrasts
            Treatment, Sum, Helmert, Diff and Poly; I and Q; center, standardize and scale; the
            splines bs, cr, cc and te; lag; np; and your own functions and variables. It is run as
            Python code.
        data
            The columns that the formula names.
        **settings
            The model's other keywords. `trend` overrides what the formula says of the constant, but
            not how it codes categories: for a column for every level, write `- 1` in the formula.
            `left`, `right` and `weights` can name a column, and so can the `groups` of `fit`.

        Returns
        -------
        Tobit or CLAD
            The model. Its fit applies the formula to the new rows of a prediction or forecast,
            with the sample's levels, means and knots.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated, and linear in x
        >>> fit = ew.Tobit.from_formula("y ~ x + I(x ** 2)", sample, lags=1).fit()
        >>> fit.params.round(2).to_dict()
        {'const': -1.01, 'L1.y': 0.52, 'x': 1.0, 'I(x ** 2)': 0.0}
        """
        trending = settings.get("trend") in ("ct", "ctt")
        timed = trending or any(settings.get(option) for option in ("lags", "exog_lags"))
        parsed = FormulaData.of(formula, data, caller=sys._getframe(1), timed=timed)
        products = [*parsed.interactions, *settings.pop("interactions", ())]
        if "constant" not in settings:
            settings.setdefault("trend", "c" if parsed.constant else "n")
        for option in settings.keys() & {"left", "right", "weights"}:
            settings[option] = column_or_value(option, settings[option], parsed.table)
        model = cls(parsed.y, parsed.exog, interactions=products, **settings)
        model._formula, model._table = parsed.formula, parsed.table
        if parsed.constant and "const" not in model._data.names and parsed.formula.has_base_level:
            message = (
                "The formula measures its categories against a base level, and with no constant "
                "that level's mean is held at zero. To estimate every level, end it with '- 1'."
            )
            model._data = replace(model._data, warnings=(*model._data.warnings, warn(message)))
        return model

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._data.description}, not yet fitted>"


def require_estimable(data: Regression, fit: TobitEstimates | None) -> None:
    """Refuse collinear regressors, too few uncensored rows, and regressors that separate.

    `fit` is the attempt at a Tobit. If that is well posed, there is nothing to look for.
    """
    if fit and fit.well_posed and len(data.y) - sum(data.counts) > len(data.names):
        return
    x, names, inside = data.x, data.names, data.inside
    triangular_factor(x, names)
    if inside.sum() <= len(names):
        raise DataError(
            f"{data.name!r} has {inside.sum()} uncensored values in {len(inside)} rows, and "
            f"{len(names)} coefficients need at least {len(names) + 1}. Check left and right, or "
            "use fewer regressors."
        )
    refuse_separation(data.x, data.names, inside, data.y >= data.right)


def refuse_separation(
    x: np.ndarray, names: Sequence[str], inside: np.ndarray, above: np.ndarray
) -> None:
    if culprits := _separating(x, names, inside, above):
        raise DataError(
            f"{quoted(culprits)} separates censored rows from the others, so its coefficient "
            "would be infinite. Leave it out, or drop the rows that it predicts."
        )


def _separating(
    x: np.ndarray, names: Sequence[str], inside: np.ndarray, above: np.ndarray
) -> list[str]:
    """The regressors in a direction that leaves uncensored rows be and pushes the others out."""
    from scipy.optimize import linprog

    x = x / np.abs(x).max(axis=0)
    values, vectors = np.linalg.svd(x[inside], full_matrices=False)[1:]
    free = vectors[values < 1e-9 * values[0]].T
    if not free.size:
        return []
    outward = np.where(above[~inside], 1, -1)[:, None] * x[~inside] @ free
    found = linprog(-outward.sum(axis=0), -outward, np.zeros(len(outward)), bounds=(-1, 1))
    if not found.success or found.fun > -1e-7:
        return []
    weights = np.abs(free @ found.x)
    return [
        name
        for name, weight in zip(names, weights, strict=True)
        if weight > 1e-6 and name != "const"
    ]
