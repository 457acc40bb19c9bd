"""The Tobit-VAR model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import (
    ConvergenceWarning,
    DataError,
    EstimationError,
    Message,
    remedy,
    warn,
)
from erpt_widgets.models.censored.model import refuse_separation
from erpt_widgets.models.var.reduced_form.design import Design, lag_matrices_of
from erpt_widgets.models.var.structural_form import root_moduli, stability_warnings

from .estimation import METHODS, SWEEPS, Method, solve
from .hidden import normality_warnings
from .iterated import CensoredSample
from .layout import Layout
from .process import Errors
from .result import CovType, TobitVARResult
from .simulation import TobitVARSimulation

_MORE_TO_GO_ON = "lower {lags}", "lower {threshold}", "raise {nobs}"


class TobitVAR:
    """A VAR in which one variable is seen only above a threshold. The lags are of its latent value.

    The model of Ordoñez-Callamand, Hernandez-Leal and Villamizar-Villegas (2017), equation 1.

    Parameters
    ----------
    data
        The variables, with a row a period.
    censored
        The censored column. Values at or below the threshold count as censored.
    lags
        How many lags of every variable enter each equation, which also has a constant.
    exog, exog_lags
        Other regressors, and how many lags of them to add to their current values. Names pick
        columns of `data`, which are then not among the variables.
    threshold
        With None, the rows that share the column's lowest value are censored, and the threshold is
        the least of the other values (Carson and Sun, 2007).

    Examples
    --------
    >>> sample = ew.TobitVAR.simulate().to_frame()  # simulated
    >>> exog = sample[["z1", "z2", "z3"]]
    >>> fit = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog).fit()
    >>> fit.params.loc["L1.fxi"].round(2).to_dict()  # the truth is 0.5 and -0.2
    {'fxi': 0.48, 'rate': -0.26}

    References
    ----------
    Ordoñez-Callamand, D., Hernandez-Leal, J. D. and Villamizar-Villegas, M. (2017). When multiple
    objectives meet multiple instruments: identifying simultaneous monetary shocks. Borradores de
    Economía 997.

    Carson, R. T. and Sun, Y. (2007). The Tobit model with a non-zero threshold. Econometrics
    Journal 10, 488-502.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        censored: str,
        lags: int = 1,
        exog: pd.DataFrame | pd.Series | str | Sequence[str] | None = None,
        exog_lags: int = 0,
        threshold: float | None = None,
    ) -> None:
        sample, exog = Sample.of(data).apart(exog)
        name = options.choice("censored", str(censored), sample.names)
        if len(sample.names) < 2:
            raise DataError(
                "A Tobit-VAR needs an uncensored variable too. For one series, use Tobit."
            )
        exog_lags = options.whole("exog_lags", exog_lags, 0, 100)
        outside = None
        names = tuple[str, ...]()
        if exog is not None:
            given = sample.companion(exog, option="exog", prefix="x")
            if exog_lags:
                given = given.without_holidays()
                given.calendar.require_consecutive()
            table, names = given.to_frame(), given.names
            shifted = [table.shift(lag).add_prefix(f"L{lag}.") for lag in range(1, exog_lags + 1)]
            outside = pd.concat([table, *shifted], axis=1)
            sample = replace(sample, glossary=sample.glossary.merged(given.glossary))
        design = Design.of(sample.to_frame(), lags, "c", False, outside)
        order = sorted(range(len(sample.names)), key=lambda k: sample.names[k] != name)
        y = design.sample.values[:, order]
        limit = _threshold(y[:, 0], threshold)
        y[:, 0] = y[:, 0].clip(limit)
        problem = CensoredSample(y, np.nan_to_num(design.terms), design.lags, limit)
        self._layout = Layout(design, problem, tuple(order), names)
        seen, needed = int((~problem.censored[design.lags :]).sum()), sum(problem.shape[1:]) + 1
        if seen < needed:
            raise DataError(
                f"Too few uncensored rows: {name!r} is above {limit:g} in {seen}, and the model "
                f"needs {needed}."
                + remedy("Use fewer lags or regressors, or a longer sample.", *_MORE_TO_GO_ON)
            )
        triangular_factor(
            design.columns(design.sample.values), (*design.regressor_names, *design.names)
        )

        inside = ~problem.censored[design.lags :]
        refuse_separation(design.terms[design.lags :], design.term_names, inside, inside & False)
        values, counts = np.unique(y[:, 0], return_counts=True)
        self._warnings: tuple[str, ...] = ()
        if (pile := values[counts.argmax()]) > limit and counts.max() > max(0.1 * len(y), 5):
            message = (
                f"{name!r} is {pile:g} in {counts.max()} rows, and they do not count as censored."
            ) + remedy(
                f"Pass threshold={pile:g}, or change its sign if it is censored from above.",
                "if it is censored from above, change its sign in the data",
            )
            self._warnings = (warn(message),)

    def fit(
        self,
        *,
        method: Method = "iitv",
        cov_type: CovType = "bootstrap",
        draws: int = 200,
        sweeps: int = SWEEPS,
        seed: int | None = 0,
    ) -> TobitVARResult:
        """Estimate the latent VAR.

        Every method assumes normal shocks with a steady variance, and warns if they are not so.

        Parameters
        ----------
        method
            'naive' fits each equation alone, on observed lags. 'step1' adds the errors' covariance.
            'iitv', from Ordoñez-Callamand et al. (2017), fills in the latent series and refits
            until it settles; a small bias remains in any sample. 'exact' is maximum likelihood, and
            has none in a long one.
        cov_type
            IITV's standard errors. 'bootstrap' refits samples from the fitted model, when the
            errors are first read, and counts the bias. 'delta' is the authors' delta method, which
            takes the filled-in values for data. The other methods have one kind each.
        draws
            How many samples that bootstrap refits.
        sweeps
            For 'exact': the Gibbs sweeps of its last step. More make it depend less on the seed.
        seed
            Of the draws and the sweeps. None picks one.

        Returns
        -------
        TobitVARResult
            The coefficients, the shocks' covariance, and the recovered latent series.

        Examples
        --------
        >>> sample = ew.TobitVAR.simulate(nobs=2000).to_frame()  # simulated
        >>> exog = sample[["z1", "z2", "z3"]]
        >>> model = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog)
        >>> fit = model.fit(method="exact", sweeps=500)
        >>> fit.sigma_u.round(1)  # the truth is 1 on the diagonal, and 0.4 off it
              fxi  rate
        fxi   1.0   0.4
        rate  0.4   1.1
        """
        problem, method = self._layout.problem, options.choice("method", method, METHODS)
        cov_type = options.choice("cov_type", cov_type, get_args(CovType))
        draws, seed = options.whole("draws", draws, 20), options.seed(seed)
        rng = np.random.default_rng(seed)
        solution = solve(problem, method, rng, options.whole("sweeps", sweeps, 100, 10**6))
        if solution is None:
            raise EstimationError(
                "The likelihood has no maximum: on the uncensored rows the regressors fit exactly, "
                "or some never vary." + remedy("Use fewer lags or regressors.", *_MORE_TO_GO_ON)
            )
        lags = lag_matrices_of(solution.coefficients[..., None], problem.lags)
        flags = self._warnings + stability_warnings(root_moduli(lags)[0, 0], "The latent VAR")
        if not solution.converged:
            message = (
                f"{METHODS[method]} did not settle in {len(solution.history)} iterations. The data "
                "may say too little about the latent series"
            ) + Message(": use fewer lags or regressors.", ".", _MORE_TO_GO_ON)
            flags += (warn(message, ConvergenceWarning),)
        names = [self._layout.design.names[k] for k in self._layout.order]
        flags += normality_warnings(problem, solution, method, names)
        # With nothing filled in, the delta method is right.
        refitted = method == "iitv" and cov_type == "bootstrap" and problem.censored.any()
        return TobitVARResult(self._layout, solution, method, flags, draws * bool(refitted), seed)

    @staticmethod
    def simulate(
        *,
        covariance: float = 0.4,
        threshold: float = 1.75,
        nobs: int = 500,
        errors: Errors = "normal",
        seed: int | None = 0,
    ) -> TobitVARSimulation:
        """Simulate equation 12 of Ordoñez-Callamand et al. (2017).

        The regressors are calibrated to the results of those authors.

        Parameters
        ----------
        covariance
            That of the two shocks, which have unit variance.
        threshold
            Where intervention is censored. The default censors about 80% of periods.
        nobs, seed
            The number of observations, after one row that serves as a lag, and the seed.
        errors
            'normal', or Student's t with 5 or 30 degrees of freedom: 't5' or 't30'.

        Returns
        -------
        TobitVARSimulation
            Columns fxi, rate, z1 to z3, and latent, with the true coefficients in `params`.

        Examples
        --------
        >>> sample = ew.TobitVAR.simulate(nobs=2000).to_frame()
        >>> float((sample["latent"] < sample["fxi"]).mean().round(2))  # the share censored
        0.82
        """
        return TobitVARSimulation._of(covariance, threshold, nobs, errors, seed)


def _threshold(values: np.ndarray, given: float | None) -> float:
    if given is not None:
        return options.finite("threshold", given)
    above = values[values > values.min()]
    if len(above) == len(values) - 1:  # no value repeats at the bottom, so nothing is censored
        return float(values.min() - np.ptp(values))
    # Just under the least uncensored value, so that it stays uncensored.
    return float(above.min() - 1e-9 * np.ptp(values)) if len(above) else float(values.min())
