"""The regressors of a single equation."""

from collections.abc import Sequence

import numpy as np

from erpt_widgets.errors import DataError


def lagged(values: np.ndarray, lags: Sequence[int], first: int) -> np.ndarray:
    """values[row − lag], from row `first` on: every column at the first lag, then at the next."""
    return np.column_stack([values[first - lag : len(values) - lag] for lag in lags])


def require_enough_rows(x: np.ndarray) -> None:
    if len(x) < x.shape[1] + 5:
        raise DataError(
            f"Too few rows: {x.shape[1]} regressors need {x.shape[1] + 5}, and there are {len(x)}. "
            "Use fewer lags, a shorter horizon or a longer sample."
        )
