"""The checks of a fitted VAR in one result: stability, lag length and residuals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Bars, Chart, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.inference.criteria import LagSelection
from erpt_widgets.inference.results import Result

from .estimates import Estimates

_TESTS = {
    "portmanteau": "No autocorrelation: portmanteau",
    "portmanteau_adjusted": "No autocorrelation: adjusted portmanteau",
    "breusch_godfrey": "No autocorrelation: Breusch-Godfrey LM",
    "edgerton_shukur": "No autocorrelation: Edgerton-Shukur F",
    "jarque_bera": "Normal: Jarque-Bera",
    "skewness": "Normal: skewness",
    "kurtosis": "Normal: kurtosis",
}


@dataclass(frozen=True, eq=False, repr=False)
class VARDiagnostics(Result):
    """A VAR's roots, lag-length criteria and residual tests, from `fit.diagnostics()`."""

    _estimates: Estimates
    _lags: LagSelection
    _tests: pd.DataFrame
    _warnings: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """The residual tests: a row a test, with columns lags, statistic, df, df_denom, pvalue."""
        return self._tests.copy()

    def summary(self) -> Summary:
        design, root = self._estimates.design, self._estimates.root_moduli[0]
        lags, pvalue = self._lags.summary(), self._tests["pvalue"]
        rows = tuple(
            (
                _TESTS[test.Index],
                "" if pd.isna(test.lags) else str(test.lags),
                number(test.statistic, ".2f"),
                f"{test.df}" + ("" if pd.isna(test.df_denom) else f", {test.df_denom}"),
                number(test.pvalue, ".3f"),
            )
            for test in self._tests.itertuples()
        )
        header = ("Null hypothesis", "Lags", "Statistic", "Degrees of freedom", "p-value")
        reading = (
            f"The VAR is {'stable' if root < 1 else 'not stable'} (largest root {root:.3f}). "
            f"At 5%, the F test finds {'' if pvalue['edgerton_shukur'] < 0.05 else 'no '}"
            f"autocorrelation in the residuals, and normality is "
            f"{'' if pvalue['jarque_bera'] < 0.05 else 'not '}rejected. {lags.reading}"
        )
        return Summary(
            f"Diagnostics: {design.description}",
            reading,
            (Table("Residual tests", header, rows), *lags.tables),
            (*lags.notes, "In short samples the LM test rejects too often. Prefer its F form."),
            self._warnings,
            design.sample.glossary.notice,
        )

    def _chart(self) -> Chart:
        design, moduli = self._estimates.design, self._estimates.root_moduli
        bars = Bars(np.arange(1, len(moduli) + 1), moduli)
        limit = Rule(1, label="Limit of stability", style="dashed")
        roots = Panel("Companion matrix's roots", "root, largest first", "modulus", (bars, limit))
        subtitle = f"Dots mark each criterion's choice. {design.description}."
        panels = (roots, self._lags._panel())
        return Chart("Stability and lag length", subtitle, panels, 2, design.sample.glossary.notice)
