"""Chi-square and F tests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, number

from .results import Summarised


@dataclass(frozen=True, repr=False)
class ChiSquareTest(Summarised):
    """A test whose statistic is χ² under the hypothesis, which a small p-value rejects.

    Wald, likelihood-ratio and specification tests give one. It holds the test's `name`, the
    `hypothesis` in words, the `statistic` and its degrees of freedom, `df`.
    """

    name: str
    hypothesis: str
    statistic: float
    df: int
    warnings: tuple[str, ...] = ()

    @property
    def pvalue(self) -> float:
        """The chance of so large a statistic, if the hypothesis holds."""
        return chi2_pvalue(self.statistic, self.df)

    def to_frame(self) -> pd.DataFrame:
        """One row: hypothesis, statistic, df and pvalue."""
        return _row(self, df=self.df)

    def summary(self) -> Summary:
        return _summary(self, f"χ²({self.df})")


@dataclass(frozen=True, repr=False)
class FTest(Summarised):
    """A test whose statistic is F under the hypothesis, which a small p-value rejects.

    A VAR's `test_causality` gives one. It holds the test's `name`, the `hypothesis` in words, the
    `statistic`, and `df`: the degrees of freedom of the numerator and of the denominator.
    """

    name: str
    hypothesis: str
    statistic: float
    df: tuple[int, int]
    warnings: tuple[str, ...] = ()

    @property
    def pvalue(self) -> float:
        """The chance of so large a statistic, if the hypothesis holds."""
        from scipy.special import fdtrc

        return float(fdtrc(*self.df, max(self.statistic, 0)))

    def to_frame(self) -> pd.DataFrame:
        """One row: hypothesis, statistic, df (the numerator's), df_denom and pvalue."""
        return _row(self, df=self.df[0], df_denom=self.df[1])

    def summary(self) -> Summary:
        return _summary(self, f"F({self.df[0]}, {self.df[1]})")


def _row(test: ChiSquareTest | FTest, **degrees: int) -> pd.DataFrame:
    row = {"hypothesis": test.hypothesis, "statistic": test.statistic, **degrees}
    return pd.DataFrame([row | {"pvalue": test.pvalue}], pd.Index([test.name], name="test"))


def _summary(test: ChiSquareTest | FTest, distribution: str) -> Summary:
    outcome = f"{distribution} = {test.statistic:.2f}, p = {number(test.pvalue, '.4f')}"
    verdict = "Rejected" if test.pvalue < 0.05 else "Not rejected"
    reading = f"Hypothesis: {test.hypothesis}. {verdict} at 5%: {outcome}."
    return Summary(test.name, reading, (), warnings=test.warnings)


def chi2_pvalue(statistic: float, df: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0)))


def wald(gap: np.ndarray, covariance: np.ndarray) -> float:
    """gap′ covariance⁻¹ gap, whatever the scales."""
    scale = np.sqrt(np.diag(covariance))
    return float(gap / scale @ np.linalg.lstsq(covariance / scale / scale[:, None], gap / scale)[0])
