"""One equation with Newey-West errors."""

from collections.abc import Sequence

import numpy as np

from ...data.rank import triangular_factor
from ...errors import DataError
from ..hac import long_run


def regress(
    x: np.ndarray,
    y: np.ndarray,
    names: Sequence[str],
    hac_lags: int,
    instruments: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients and their covariance, with no correction for degrees of freedom."""
    if len(x) < x.shape[1] + 5:
        raise DataError(
            f"Too few rows: {x.shape[1]} regressors need {x.shape[1] + 5}, and there are {len(x)}. "
            "Use fewer lags, a shorter horizon or a longer sample."
        )
    z = x if instruments is None else instruments
    basis = z @ np.linalg.inv(triangular_factor(z, names))
    weights = np.linalg.solve(basis.T @ x, basis.T)
    params = weights @ y
    return params, long_run(weights.T * (y - x @ params)[:, None], hac_lags + 1)


def lagged(values: np.ndarray, lags: Sequence[int], first: int) -> np.ndarray:
    """values[row − lag], from row `first` on: every column at the first lag, then at the next."""
    return np.column_stack([values[first - lag : len(values) - lag] for lag in lags])
