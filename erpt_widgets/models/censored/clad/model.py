"""Censored least absolute deviations."""

from typing import Literal, get_args

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import (
    EstimationError,
    OptionError,
    WeakIdentificationWarning,
    quoted,
    warn,
)
from erpt_widgets.inference.hac import HACRule, accepts_bandwidth, bandwidth_for
from erpt_widgets.models.censored.likelihood import fit_tobit
from erpt_widgets.models.censored.model import CensoredModel, require_estimable
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.result import censoring_warnings, stationarity_warnings

from .estimation import Objective
from .result import CLADResult, CovarianceSettings, active_rows

CovType = Literal["hac", "sandwich", "bootstrap"]


class CLAD(CensoredModel):
    """Censored least absolute deviations, the estimator of Powell (1984).

    It minimises Σ |y − clip(x′β, left, right)|, and needs only errors whose median is zero given
    the regressors. De Jong and Herrera (2009) extend it to lags of the observed outcome.

    Examples
    --------
    >>> sample = ew.Tobit.simulate(errors="skewed", nobs=5000).to_frame()  # simulated
    >>> fit = ew.CLAD(sample["y"], sample["x"], lags=1).fit()
    >>> fit.params[["L1.y", "x"]].round(2).tolist()  # the truth is 0.5 and 1
    [0.5, 1.01]

    References
    ----------
    Powell, J. L. (1984). Least absolute deviations estimation for the censored regression model.
    Journal of Econometrics 25, 303-325.

    de Jong, R. and Herrera, A. M. (2009). Dynamic censored regression and the Open Market Desk
    reaction function. Working paper, Ohio State University and Wayne State University.
    """

    def _check(self) -> None:
        if self._data.limits_vary:
            raise OptionError(
                "CLAD needs left and right to be single numbers. Only Tobit takes limits by row."
            )
        if self._data.weights is not None:
            raise OptionError("CLAD takes no weights. Leave them out, or fit a Tobit alone.")

    @accepts_bandwidth
    def fit(
        self,
        *,
        cov_type: CovType | None = None,
        hac_lags: float | HACRule | None = "andrews",
        block_length: int | None = None,
        draws: int = 499,
        starts: int | None = None,
        seed: int | None = 0,
        bandwidth: float | HACRule = "andrews",
    ) -> CLADResult:
        """Minimise the sum of absolute deviations, by exact descent from several starts.

        Parameters
        ----------
        cov_type
            'hac', as in de Jong and Herrera (2009), is the default for a time series; 'sandwich',
            without autocorrelation, for a cross-section. 'bootstrap' needs no density.
        hac_lags
            For 'hac', the number of lags L in Newey-West errors: lag j has weight 1 − j / (L + 1).
            'andrews' chooses it by the rule of Andrews (1991), whatever the regressors' units and
            origins. 'andrews_unscaled' applies the rule of R's sandwich package to the slopes'
            scores, and depends on both.
        block_length, draws
            For the bootstrap. Blocks are ∛`nobs` long for a time series, and 1 otherwise.
        starts
            The objective is not convex. By default starts are added until 8, or over half, have
            ended at the lowest minimum, from 8 up to 400 / regressors, or 30. This fixes their
            number.
        seed
            For the starts and the bootstrap.
        bandwidth
            The older spelling of `hac_lags`. As a number it is `hac_lags` + 1.

        Returns
        -------
        CLADResult
            The latent equation's coefficients, with their standard errors.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(errors="heavy_tailed").to_frame()  # simulated
        >>> fit = ew.CLAD(sample["y"], sample["x"], lags=1).fit(hac_lags=4)
        >>> fit.conf_int().loc["x"].round(2).tolist()  # the truth is 1
        [0.78, 1.31]
        """
        data, seed = self._data, options.seed(seed)
        cov_type = ("hac" if data.timed else "sandwich") if cov_type is None else cov_type
        options.choice("cov_type", cov_type, get_args(CovType))
        width = bandwidth_for(hac_lags, cov_type)
        if block_length is None:
            block_length = int(np.ceil(len(data.y) ** (1 / 3))) if data.timed else 1
        length = options.whole("block_length", block_length, 1, max(len(data.y) // 4, 2))
        errors = CovarianceSettings(width, length, options.whole("draws", draws, 10, 10**6), seed)
        tobit = fit_tobit(data.x, data.y, data.left, data.right)
        require_estimable(data, tobit)

        starts = None if starts is None else options.whole("starts", starts, 1)
        objective = Objective(data.x, data.y, data.left, data.right)
        first = tobit.params if tobit else np.linalg.lstsq(data.x, data.y)[0]
        if not (ends := objective.search(starts, np.random.default_rng(seed), first)):
            raise EstimationError(
                "No start reached a vertex. Leave out regressors that are nearly collinear."
            )
        best, unique = ends[0], objective.is_unique(ends)
        flags = data.warnings + censoring_warnings(data) + stationarity_warnings(data, best.params)
        flags += (
            () if unique else (warn(_not_unique(data, best.params), WeakIdentificationWarning),)
        )
        reached = len(objective.ties(ends)), len(ends)
        return CLADResult(
            data,
            self._formula,
            best.params,
            cov_type,
            flags,
            best.objective,
            unique,
            best.basis,
            reached,
            errors,
        )


def _not_unique(data: Regression, params: np.ndarray) -> str:
    active = data.x[active_rows(data, params)]
    idle = [name for name, column in zip(data.names, active.T, strict=True) if not column.any()]
    if not len(active):
        cause = f"The median of {data.name!r} is censored in every row"
    elif idle:
        cause = f"The median is censored wherever {quoted(idle)} is not zero"
    else:
        cause = "That is usual with ties or dummies"
    return f"The solution is not unique: other coefficients give the same objective. {cause}."
