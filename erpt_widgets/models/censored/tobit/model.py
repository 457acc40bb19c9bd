"""The Tobit model."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError, OptionError
from erpt_widgets.inference.criteria import LagSelection, information_criteria
from erpt_widgets.inference.hac import HACRule, accepts_bandwidth, bandwidth_for
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue
from erpt_widgets.models.censored.by_row import ByRow, column_or_value
from erpt_widgets.models.censored.model import CensoredModel
from erpt_widgets.models.censored.result import censoring_warnings, stationarity_warnings

from .comparison import EstimatorComparison
from .covariance import CovType, tobit_covariance
from .error_check import error_warnings
from .result import TobitResult, estimate, weights_are_counts
from .simulation import Errors, TobitSimulation


class Tobit(CensoredModel):
    """Censored regression by maximum likelihood, with normal errors of constant variance.

    With `lags` it is the dynamic Tobit of de Jong and Herrera (2009), equation 1.

    Examples
    --------
    >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated; x's slope is 1
    >>> ew.Tobit(sample["y"], sample["x"], lags=1).fit().params.round(2).to_dict()
    {'const': -1.01, 'L1.y': 0.52, 'x': 1.0}

    References
    ----------
    de Jong, R. and Herrera, A. M. (2009). Dynamic censored regression and the Open Market Desk
    reaction function. Working paper, Ohio State University and Wayne State University.

    Andrews, D. W. K. (1991). Heteroskedasticity and autocorrelation consistent covariance matrix
    estimation. Econometrica 59, 817-858.
    """

    @accepts_bandwidth
    def fit(
        self,
        *,
        cov_type: CovType = "hessian",
        groups: ByRow | None = None,
        hac_lags: float | HACRule | None = "andrews",
        bandwidth: float | HACRule = "andrews",
    ) -> TobitResult:
        """Maximise the likelihood by Newton's method.

        It warns if the errors are plainly not normal, or their variance not constant.

        Parameters
        ----------
        cov_type
            'hessian'; 'sandwich', the quasi-likelihood errors; 'hac', which allows for
            autocorrelation too; or 'cluster', for any correlation within `groups`. Robust errors
            do not make a misspecified Tobit consistent. 'hessian' reads a weight as the number of
            times that its row was seen. The others read weights as relative, as in a survey.
        groups
            For 'cluster', a label for each row of y: a Series, an array, or with a formula the name
            of a column. With G clusters the covariance is multiplied by G / (G − 1), and p-values
            are from the normal.
        hac_lags
            For 'hac', the number of lags L in Newey-West errors: lag j has weight 1 − j / (L + 1).
            'andrews' chooses it by the rule of Andrews (1991), whatever the regressors' units and
            origins. 'andrews_unscaled' applies the rule of R's sandwich package to the slopes'
            scores, and depends on both.
        bandwidth
            The older spelling of `hac_lags`. As a number it is `hac_lags` + 1.

        Returns
        -------
        TobitResult
            The latent equation's coefficients and σ, with their standard errors.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=1).fit(cov_type="hac", hac_lags=4)
        >>> fit.conf_int().loc["L1.y"].round(2).tolist()
        [0.44, 0.61]
        >>> model = ew.Tobit(sample["y"], sample["x"], lags=1, weights=1 + sample.index / 500)
        >>> model.fit(cov_type="cluster", groups=sample.index // 10).bse.round(2).tolist()
        [0.09, 0.05, 0.06]
        """
        data = self._data
        options.choice("cov_type", cov_type, get_args(CovType))
        wanted = bandwidth_for(hac_lags, cov_type)
        if (cov_type == "cluster") != (groups is not None):
            raise OptionError("cov_type='cluster' and groups go together. Give both, or neither.")
        clusters = None
        if groups is not None:
            groups = column_or_value("groups", groups, self._table)
            clusters = data.alignment.clusters(groups, data.rows)
        fit = estimate(data)
        errors = tobit_covariance(data, fit, cov_type, wanted, clusters)
        flags = data.warnings + censoring_warnings(data) + errors.warnings
        flags += error_warnings(data, fit, weights_are_counts(data, cov_type))
        flags += stationarity_warnings(data, fit.params)
        return TobitResult(data, self._formula, fit.params, cov_type, flags, fit, errors)

    def select_order(self) -> LagSelection:
        """Compare 0 to `lags` own lags by LR, AIC, SC and HQ, on the same rows.

        Returns
        -------
        LagSelection
            A row for each lag length, and in `selected` each criterion's choice.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=[0.3, 0.3]).to_frame()  # simulated, with two lags
        >>> ew.Tobit(sample["y"], sample["x"], lags=4).select_order().selected["sc"]
        2
        """
        data, rows = self._data, list[dict[str, float]]()
        if not (most := data.terms.lags):
            raise DataError("There are no lags to choose among. Give the longest, as in lags=6.")
        if not data.could_be_counts:
            raise OptionError(
                "Likelihoods can be compared only if the weights count rows, and these are not "
                "whole numbers. Choose the lags without weights, or by the fit's wald_test."
            )
        for lags in range(most + 1):
            shorter = data.without([f"L{lag}.{data.name}" for lag in range(lags + 1, most + 1)])
            llf = (fit := estimate(shorter)).llf
            ratio = 2 * (llf - rows[-1]["llf"]) if rows else np.nan
            test = {"llf": llf, "lr": ratio, "lr_pvalue": chi2_pvalue(ratio, 1)}
            rows.append(test | information_criteria(llf, len(shorter.names) + 1, data.size))
        error_warnings(data, fit, True)  # of the longest, which all the others are tested against
        table = pd.DataFrame(rows).rename_axis("lags")
        return LagSelection(table, data.calendar.span, data.glossary.notice)

    def compare_estimators(
        self, *, regressors: str | Sequence[str] | None = None, seed: int | None = 0
    ) -> EstimatorComparison:
        """Least squares, Tobit and CLAD side by side. If the last two part, doubt the Tobit.

        Parameters
        ----------
        regressors
            The coefficients to show, by default all.
        seed
            For CLAD's starts.

        Returns
        -------
        EstimatorComparison
            Columns regressor, estimator, estimate, and the 95% lower and upper.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> table = ew.Tobit(sample["y"], sample["x"], lags=1).compare_estimators(regressors="x")
        >>> table.to_frame().set_index("estimator")["estimate"].round(2).to_dict()  # the truth is 1
        {'OLS': 0.55, 'Tobit': 1.0, 'CLAD': 1.02}
        """
        return EstimatorComparison._of(self._data, regressors, seed)

    @staticmethod
    def simulate(
        *,
        rho: float | Sequence[float] = 0.5,
        censored: float = 0.4,
        nobs: int = 500,
        errors: Errors = "normal",
        seed: int | None = 0,
    ) -> TobitSimulation:
        """Simulate y = max(0, const + Σ ρᵢ y[t − i] + x + ε), as de Jong and Herrera (2009) do.

        As in their section 5, x = 0.5 + 0.5 x[t − 1] + N(0, 1).

        Parameters
        ----------
        rho
            The coefficient of each lag.
        censored
            The share of zeros in the long run. It sets the constant.
        nobs
            The number of observations. The sample has one more row for each lag.
        errors
            'normal', 'heavy_tailed', 'skewed', 'heteroskedastic' or 'autocorrelated'. All have
            median zero.
        seed
            The same seed gives the same sample.

        Returns
        -------
        TobitSimulation
            Columns y, latent and x, with the true coefficients in `params`.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(censored=0.4, nobs=2000).to_frame()
        >>> float((sample["y"] == 0).mean().round(2))
        0.42
        """
        return TobitSimulation._of(rho, censored, nobs, errors, seed)
