"""The Tobit model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError, OptionError
from erpt_widgets.inference.criteria import LagSelection, information_criteria
from erpt_widgets.inference.hac import chosen_bandwidth, long_run
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue
from erpt_widgets.models.censored.model import CensoredModel
from erpt_widgets.models.censored.result import stationarity_warnings

from .comparison import EstimatorComparison
from .result import TobitResult, estimate
from .simulation import TobitSimulation


class Tobit(CensoredModel):
    """Censored regression by maximum likelihood, with normal errors of constant variance.

    With `lags` it is the dynamic Tobit of de Jong and Herrera (2009), equation 1.
    """

    def fit(self, *, cov_type: str = "hessian", bandwidth: float | str = "andrews") -> TobitResult:
        """Maximise the likelihood by Newton's method.

        Parameters
        ----------
        cov_type
            'hessian'; 'sandwich', the quasi-likelihood errors; or 'hac', which allows for
            autocorrelation too. Robust errors do not make a misspecified Tobit consistent.
        bandwidth
            For 'hac', lag j has weight 1 − j / bandwidth, so Newey-West with L lags is L + 1.
            'andrews' chooses it from standardised scores, and 'andrews_unscaled' as R's sandwich
            package does, which depends on the regressors' units.
        """
        data = self._data
        options.choice("cov_type", cov_type, ("hessian", "sandwich", "hac"))
        if bandwidth != "andrews" and cov_type != "hac":
            raise OptionError("bandwidth needs cov_type='hac'.")
        fit, width = estimate(data), None
        covariance = fit.covariance
        if cov_type != "hessian":
            scores = fit.scores(data.x, data.y, (data.y > data.left) & (data.y < data.right))
            width = chosen_bandwidth(bandwidth, scores, data.names) if cov_type == "hac" else None
            covariance = covariance @ long_run(scores, width or 1) @ covariance
        flags = data.warnings + stationarity_warnings(data, fit.params)
        return TobitResult(data, self._formula, fit.params, cov_type, flags, width, fit, covariance)

    def select_order(self) -> LagSelection:
        """Compare 0 to `lags` own lags by LR, AIC, SC and HQ, on the same rows."""
        data, rows = self._data, list[dict[str, float]]()
        if not (most := data.terms.lags):
            raise DataError("There are no lags to choose among. Give the longest, as in lags=6.")
        for lags in range(most + 1):
            shorter = data.without([f"L{lag}.{data.name}" for lag in range(lags + 1, most + 1)])
            llf = estimate(shorter).llf
            ratio = 2 * (llf - rows[-1]["llf"]) if rows else np.nan
            test = {"llf": llf, "lr": ratio, "lr_pvalue": chi2_pvalue(ratio, 1)}
            rows.append(test | information_criteria(llf, len(shorter.names) + 1, len(data.y)))
        table = pd.DataFrame(rows).rename_axis("lags")
        return LagSelection(table, data.calendar.span, data.glossary.notice)

    def compare_estimators(
        self, *, regressors: str | Sequence[str] | None = None, seed: int | None = 0
    ) -> EstimatorComparison:
        """Least squares, Tobit and CLAD side by side. If the last two part, doubt the Tobit."""
        return EstimatorComparison._of(self._data, regressors, seed)

    @staticmethod
    def simulate(
        *,
        rho: float | Sequence[float] = 0.5,
        censored: float = 0.4,
        nobs: int = 500,
        errors: str = "normal",
        seed: int | None = 0,
    ) -> TobitSimulation:
        """Simulate y = max(0, const + Σ ρᵢ y[t − i] + x + ε), with x as in the paper's section 5.

        Parameters
        ----------
        censored
            The share of zeros in the long run. It sets the constant.
        errors
            'normal', 'heavy_tailed', 'skewed', 'heteroskedastic' or 'autocorrelated'. All have
            median zero.
        """
        return TobitSimulation._of(rho, censored, nobs, errors, seed)
