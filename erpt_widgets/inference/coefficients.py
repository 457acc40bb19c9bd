"""Coefficients with their standard errors: tests, intervals, tables and normal draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Table, number

Degrees = int | np.ndarray | None
"""Of Student's t, for all estimates or for each. None stands for the normal."""


def estimates_frame(
    estimates: np.ndarray,
    errors: np.ndarray,
    index: Any,
    level: float = 0.95,
    df: Degrees = None,
) -> pd.DataFrame:
    """Columns estimate, se, z, pvalue, lower and upper. With one `df`, t takes the place of z."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios, margin = estimates / errors, critical_value(level, df) * errors
    values = (
        estimates,
        errors,
        ratios,
        two_sided_pvalues(ratios, df),
        estimates - margin,
        estimates + margin,
    )
    columns = ["estimate", "se", "t" if isinstance(df, int) else "z", "pvalue", "lower", "upper"]
    rows = index if isinstance(index, pd.Index) else list(index)
    return pd.DataFrame(np.column_stack(values), rows, columns)


def critical_value(level: float, df: Degrees) -> Any:
    """The standard errors on each side of an interval."""
    from scipy.special import ndtri, stdtrit

    return ndtri((1 + level) / 2) if df is None else stdtrit(df, (1 + level) / 2)


def two_sided_pvalues(ratios: np.ndarray, df: Degrees) -> np.ndarray:
    from scipy.special import ndtr, stdtr

    return 2 * (ndtr(-np.abs(ratios)) if df is None else stdtr(df, -np.abs(ratios)))


def estimates_table(title: str, frame: pd.DataFrame) -> Table:
    """From the first four columns of an `estimates_frame`."""
    rows = tuple(
        (str(name), *map(number, values, ("#.4g", "#.4g", ".2f", ".3f")))
        for name, values in zip(frame.index, frame.to_numpy().tolist(), strict=True)
    )
    return Table(title, ("", "Estimate", "Std. error", "z", "p-value"), rows)


def coefficient_rows(
    names: Sequence[str], coefficients: np.ndarray, errors: np.ndarray, covariance: np.ndarray
) -> list[tuple[str, ...]]:
    """A row of estimates and a row of errors for each regressor, then each equation's error."""
    rows = []
    for name, values, spreads in zip(names, coefficients, errors, strict=True):
        rows.append((name, *(number(value, "#.4g") for value in values)))
        rows.append(("", *(f"({number(error, '#.4g')})" for error in spreads)))
    return [*rows, ("S.e. of equation", *(number(x, "#.4g") for x in np.sqrt(np.diag(covariance))))]


def normal_errors(covariance: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """[parameter, draw], with mean zero. The covariance may be singular, and of any scales."""
    scale = np.sqrt(np.diag(covariance)).clip(1e-300)
    values, vectors = np.linalg.eigh(covariance / scale / scale[:, None])
    # The symmetric root does not depend on the signs that LAPACK gives the vectors.
    root = vectors * np.sqrt(values.clip(0)) @ vectors.T
    return scale[:, None] * root @ rng.standard_normal((len(scale), count))
