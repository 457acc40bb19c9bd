"""Chi-square tests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, number

from .results import Summarised


@dataclass(frozen=True, repr=False)
class ChiSquareTest(Summarised):
    """A small p-value rejects the hypothesis."""

    name: str
    hypothesis: str
    statistic: float
    df: int

    @property
    def pvalue(self) -> float:
        """The chance of so large a statistic, if the hypothesis holds."""
        return chi2_pvalue(self.statistic, self.df)

    def to_frame(self) -> pd.DataFrame:
        """One row: hypothesis, statistic, df and pvalue."""
        row = {"hypothesis": self.hypothesis, "statistic": self.statistic, "df": self.df}
        return pd.DataFrame([row | {"pvalue": self.pvalue}], pd.Index([self.name], name="test"))

    def summary(self) -> Summary:
        outcome = f"χ²({self.df}) = {self.statistic:.2f}, p = {number(self.pvalue, '.4f')}"
        verdict = "Rejected" if self.pvalue < 0.05 else "Not rejected"
        reading = f"Hypothesis: {self.hypothesis}. {verdict} at 5%: {outcome}."
        return Summary(self.name, reading, ())


def chi2_pvalue(statistic: float, df: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0)))


def wald(gap: np.ndarray, covariance: np.ndarray) -> float:
    """gap′ covariance⁻¹ gap, whatever the scales."""
    scale = np.sqrt(np.diag(covariance))
    return float(gap / scale @ np.linalg.lstsq(covariance / scale / scale[:, None], gap / scale)[0])
