"""What every fitted model offers, given its coefficients and their standard errors."""

from abc import abstractmethod
from typing import Any

import numpy as np
import pandas as pd

from .. import options
from ..charts.result import Result


class Fit(Result):
    """A fitted model. Each table is a new copy."""

    @property
    @abstractmethod
    def params(self) -> Any:
        """The coefficients: a Series for one equation, or regressors by equations."""

    @property
    @abstractmethod
    def bse(self) -> Any:
        """Standard errors of `params`."""

    @property
    @abstractmethod
    def nobs(self) -> int:
        """Observations explained, after trimming and lags."""

    @property
    def tvalues(self) -> Any:
        """`params` over `bse`."""
        return self.params / self.bse

    @property
    def pvalues(self) -> Any:
        """Two-sided: from Student's t for a linear VAR, and otherwise from the normal."""
        table = self.tvalues
        table[:] = _pvalues(table.to_numpy(), self._df)
        return table

    def conf_int(self, *, level: float = 0.95) -> pd.DataFrame:
        """Columns lower and upper, with a row a coefficient."""
        return self._estimates_frame(options.between("level", level, 0, 1))[["lower", "upper"]]

    def to_frame(self) -> pd.DataFrame:
        """A row a coefficient: estimate, se, t or z, pvalue, and the 95% lower and upper.

        Where `params` is a table, the first columns say which equation and regressor each is.
        """
        frame = self._estimates_frame(0.95)
        return frame.reset_index() if self.params.ndim > 1 else frame

    @property
    def _df(self) -> int | None:
        """The degrees of freedom of Student's t, or None for the normal."""
        return None

    def _estimates_frame(self, level: float) -> pd.DataFrame:
        params = self.params
        index = params.index if params.index.names[-1] else params.index.rename("regressor")
        if params.ndim > 1:
            rows = index.to_frame().to_numpy().tolist()
            keys = [(*row[:-1], equation, row[-1]) for equation in params for row in rows]
            index = pd.MultiIndex.from_tuples(
                keys, names=[*index.names[:-1], "equation", "regressor"]
            )
        estimates, errors = (table.to_numpy().T.ravel() for table in (params, self.bse))
        return estimates_frame(estimates, errors, index, level, self._df)


def estimates_frame(
    estimates: np.ndarray,
    errors: np.ndarray,
    index: Any,
    level: float = 0.95,
    df: int | None = None,
) -> pd.DataFrame:
    """Columns estimate, se, z, pvalue, lower and upper. With `df`, t takes the place of z."""
    from scipy.special import ndtri, stdtrit

    share = (1 + level) / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios, margin = estimates / errors, (stdtrit(df, share) if df else ndtri(share)) * errors
    values = estimates, errors, ratios, _pvalues(ratios, df), estimates - margin, estimates + margin
    columns = ["estimate", "se", "t" if df else "z", "pvalue", "lower", "upper"]
    rows = index if isinstance(index, pd.Index) else list(index)
    return pd.DataFrame(np.column_stack(values), rows, columns)


def _pvalues(ratios: np.ndarray, df: int | None) -> np.ndarray:
    from scipy.special import ndtr, stdtr

    return 2 * (stdtr(df, -np.abs(ratios)) if df else ndtr(-np.abs(ratios)))
