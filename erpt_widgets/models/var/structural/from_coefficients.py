"""Reading a structural form from tables of coefficients."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import DataError, OptionError, quoted
from erpt_widgets.models.var.reduced_form.design import MOST_REGRESSORS
from erpt_widgets.models.var.structural_form import StructuralForm, recursive_impact


def read_coefficients(
    params: pd.DataFrame, sigma_u: Any, impact: Any, order: Sequence[str] | None
) -> tuple[tuple[str, ...], tuple[str, ...], StructuralForm]:
    """The variables, the shocks and the form. See `StructuralVAR.from_coefficients`."""
    params = _numbers("params", params)
    variables = tuple(params.columns)
    covariance = None if sigma_u is None else _covariance(sigma_u, variables)
    if impact is None:
        if covariance is None:
            raise OptionError("Give sigma_u, impact or both, so that the shocks are defined.")
        shocks = variables
        columns = recursive_impact(covariance[..., None], options.places("order", order, variables))
    else:
        if order is not None:
            raise OptionError("impact already defines the shocks. Leave out order.")
        impact = _by_variable("impact", impact, variables)
        shocks, columns = tuple(impact.columns), impact.to_numpy()[..., None]
        covariance = _covariance_with(columns[..., 0], covariance)
    stacked = None if covariance is None else covariance[..., None]
    return variables, shocks, StructuralForm(read_lag_matrices(params)[..., None], columns, stacked)


def _numbers(option: str, table: Any) -> pd.DataFrame:
    frame = as_frame(table, option=option).apply(pd.to_numeric, errors="coerce").astype(float)
    frame.index = frame.index.map(str)
    if frame.index.has_duplicates:
        raise DataError(f"{option} repeats row {quoted(frame.index[frame.index.duplicated()])}.")
    for row, column in np.argwhere(~np.isfinite(frame.to_numpy()))[:1]:
        raise DataError(
            f"{option} has no number at {frame.index[row]!r}, {frame.columns[column]!r}."
        )
    return frame


def _by_variable(option: str, table: Any, variables: tuple[str, ...]) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame | pd.Series):
        table = as_frame(table, option=option)
        if table.shape != (len(variables),) * 2:
            raise DataError(
                f"{option} is {table.shape[0]} by {table.shape[1]}, for {len(variables)} "
                "variables. Give a square array, or a DataFrame with named rows and columns."
            )
        table = pd.DataFrame(table.to_numpy(), index=variables, columns=variables)
    frame = _numbers(option, table)
    options.ordering(f"The index of {option}", frame.index, variables)
    return frame.loc[list(variables)]


def read_lag_matrices(params: pd.DataFrame) -> np.ndarray:
    """[lag, equation, variable], from rows named like 'L1.name'."""
    variables = list(params.columns)
    lagged = {row: found for row in params.index if (found := re.match(r"L(\d+)\.(.*)", row, re.S))}
    if not lagged:
        raise DataError(f"params has no lags. Name its rows like 'L1.{variables[0]}'.")
    most = MOST_REGRESSORS // len(variables)
    lags = [options.whole(f"The lag in {row!r}", int(m[1]), 1, most) for row, m in lagged.items()]
    matrices = np.zeros((max(lags), len(variables), len(variables)))
    for lag, (row, found) in zip(lags, lagged.items(), strict=True):
        name = options.choice(f"The variable in {row!r}", found[2], variables)
        matrices[lag - 1, :, variables.index(name)] = params.loc[row]
    return matrices


def _covariance(sigma_u: Any, variables: tuple[str, ...]) -> np.ndarray:
    frame = _by_variable("sigma_u", sigma_u, variables)
    options.ordering("The columns of sigma_u", frame.columns, variables)
    covariance = frame[list(variables)].to_numpy()
    if not _is_covariance(covariance):
        raise DataError("sigma_u must be symmetric and positive definite. Check its entries.")
    return covariance


def _is_covariance(matrix: np.ndarray) -> bool:
    if (np.diag(matrix) <= 0).any():
        return False
    correlation = matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    return np.allclose(correlation, correlation.T) and np.linalg.eigvalsh(correlation)[0] > 1e-13


def _covariance_with(impact: np.ndarray, covariance: np.ndarray | None) -> np.ndarray | None:
    """The covariance that a full set of shocks implies, or the given one if the shocks fit it."""
    n, shocks = impact.shape
    if shocks > n:
        raise DataError(f"impact has {shocks} shocks, and there can be at most {n}.")
    if covariance is not None:
        standardised = np.linalg.solve(np.linalg.cholesky(covariance), impact)
        # Printed figures are rounded, so the fit need not be exact.
        if not np.allclose(standardised.T @ standardised, np.eye(shocks), atol=0.02):
            raise DataError(
                "impact does not fit sigma_u: its shocks would not be uncorrelated with unit "
                "variance. Scale each column to one standard deviation, or leave out sigma_u."
            )
    if shocks < n:
        return covariance
    if not _is_covariance(impact @ impact.T):
        raise DataError("impact is singular: one of its columns is a combination of the others.")
    return impact @ impact.T
