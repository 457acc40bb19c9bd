"""A fitted Tobit-VAR."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, counted, number
from erpt_widgets.core import options
from erpt_widgets.core.last_call import LastCall
from erpt_widgets.core.runner import Replications
from erpt_widgets.errors import (
    EstimationError,
    OptionError,
    ReplicationWarning,
    collect_warnings,
    remedy,
    warn,
)
from erpt_widgets.inference.coefficients import coefficient_rows
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import ModelResult

from .draws import Bootstrap, draw, with_bootstrap_errors
from .estimation import METHODS, Method, regressors, residuals
from .hidden import latent_draws
from .iterated import TobitVAREstimates
from .layout import Layout
from .shocks import Bands, LatentVAR

CovType = Literal["bootstrap", "delta"]


@dataclass(frozen=True, eq=False, repr=False)
class TobitVARResult(ModelResult):
    """What `TobitVAR.fit` gives: estimates of the latent VAR, laid out as for `VAR`.

    `plot()` draws the latent series. No method gives a log-likelihood, so there is no AIC or BIC.
    """

    _layout: Layout
    _solution: TobitVAREstimates
    method: Method
    _warnings: tuple[str, ...]
    _refits: int  # behind the standard errors, or 0 if they need no bootstrap
    _seed: int

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings given on the way to this result, and to its standard errors once read."""
        return self._warnings + (self._errors[1] if "_errors" in vars(self) else ())

    @property
    def params(self) -> pd.DataFrame:
        return self._by_regressor(self._solution.coefficients)

    @property
    def bse(self) -> pd.DataFrame:
        """IITV's are from a bootstrap, and count its bias. See `cov_type` in `TobitVAR.fit`.

        Those of 'exact' are from the observed information, and the others' by the delta method.
        """
        return self._by_regressor(self._errors[0].errors)

    @property
    def sigma_u(self) -> pd.DataFrame:
        """The errors' covariance, corrected for degrees of freedom."""
        return self._by_variable(self._solution.covariance)

    @property
    def sigma_u_bse(self) -> pd.DataFrame:
        """Standard errors of `sigma_u`."""
        return self._by_variable(self._errors[0].covariance_errors)

    @property
    def threshold(self) -> float:
        """The value at which the variable is censored, as given or as estimated."""
        return self._layout.problem.threshold

    @property
    def nobs(self) -> int:
        return self._layout.design.nobs

    @property
    def converged(self) -> bool:
        """Whether the iterations settled."""
        return self._solution.converged

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """The latent VAR's predictions one period ahead, which can lie below the threshold.

        With `resid` they add up to the data, except that a censored value gives way to the
        estimate in `latent()`.
        """
        x = regressors(self._layout.problem, self._solution, self.method)
        return self._by_period(x @ self._solution.coefficients)

    @property
    def resid(self) -> pd.DataFrame:
        """The policy shocks. Where the variable is censored, its shock is an expected value."""
        return self._by_period(residuals(self._layout.problem, self._solution, self.method))

    @property
    def params_history(self) -> pd.DataFrame:
        """The coefficients after each iteration. Those of 'exact' follow IITV's, its start."""
        rows = [self._layout.coefficients(a).T.ravel() for a, _ in self._solution.history]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="iteration"), self._keys)

    def cov_params(self) -> pd.DataFrame:
        """The covariance of the coefficients, by the same method as `bse`.

        'naive' takes the censored equation's errors to be uncorrelated with the others', and so
        its coefficients too.

        Returns
        -------
        DataFrame
            Rows and columns are (regressor, equation), in the order of `params.stack()`.
        """
        params, (k, n) = self.params, self._solution.coefficients.shape
        options.within_limit(rows=k * n, columns=k * n)
        places = self._layout.coefficients(np.arange(k * n).reshape(n, k).T).ravel()
        index = pd.MultiIndex.from_product([params.index, params.columns])
        covariance = self._errors[0].coefficient_covariance()
        return pd.DataFrame(covariance[np.ix_(places, places)], index, index)

    def latent(self, *, level: float = 0.9) -> pd.DataFrame:
        """The latent series, as recovered from the censored one.

        Only 'exact' has a band. It allows for the error in the estimates, and uses the whole
        sample. The other methods use the past.

        Parameters
        ----------
        level
            The band's coverage.

        Returns
        -------
        DataFrame
            Columns observed, estimate, lower and upper.

        Examples
        --------
        >>> sample = ew.TobitVAR.simulate().to_frame()  # simulated
        >>> exog = sample[["z1", "z2", "z3"]]
        >>> fit = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog).fit()
        >>> float(fit.latent()["estimate"].corr(sample["latent"]).round(2))  # against the truth
        0.9
        """
        values, layout = self._latent(options.between("level", level, 0, 1)), self._layout
        columns = dict(zip(("estimate", "lower", "upper"), values.stacked(), strict=True))
        observed = layout.design.sample.values[:, layout.order[0]]
        return pd.DataFrame({"observed": observed} | columns, layout.design.sample.calendar.index)

    def recursive(
        self,
        *,
        order: Sequence[str] | None = None,
        bands: Bands = "sn",
        bootstrap: Bootstrap = "parametric",
    ) -> LatentVAR:
        """Identify the shocks by Cholesky decomposition, by default with the censored one first.

        Draws are from a bootstrap, or for 'exact' from the estimates' t distribution.

        Parameters
        ----------
        order
            All the variables. A shock moves only its own and later ones within the period.
        bands
            'sn' is the estimate plus and minus a margin that holds `level` of the draws, and stops
            at the furthest. 'percentile' takes their percentiles, stretched to hold the estimate.
        bootstrap
            'parametric' draws normal shocks, and corrects the draws for the method's bias.
            'residual' is for comparison with Ordoñez-Callamand et al. (2017). It resamples their
            pseudo-residuals and corrects nothing, and the margin of 'sn' is then the normal
            multiple of the draws' Sn scale. Its bands miss too often, above all the percentiles.

        Returns
        -------
        LatentVAR
            A structural VAR in the latent variable, with `irf`, `observed_irf` and `multipliers`.

        Examples
        --------
        >>> sample = ew.TobitVAR.simulate().to_frame()  # simulated
        >>> exog = sample[["z1", "z2", "z3"]]
        >>> fit = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog).fit()
        >>> fit.recursive().impact.round(2)
               fxi  rate
        fxi   0.87  0.00
        rate  0.34  0.93
        """
        names = self._layout.design.names
        places = self._layout.order
        if order is not None:
            places = options.places("order", order, names)
        bands = options.choice("bands", bands, get_args(Bands))
        bootstrap = options.choice("bootstrap", bootstrap, get_args(Bootstrap))
        if bootstrap == "residual" and self.method == "exact":
            raise OptionError("The exact method's bands are not bootstrapped. Leave bootstrap out.")
        draws = self._draws if bootstrap == "parametric" else self._sampler(bootstrap)
        return LatentVAR(
            self._layout,
            self._solution,
            self.method,
            places,
            bands,
            bootstrap,
            draws,
            self._title,
            self._warnings,
        )

    def summary(self) -> Summary:
        design, problem, sigma = self._layout.design, self._layout.problem, self.sigma_u
        rows = coefficient_rows(
            design.regressor_names, self.params.to_numpy(), self.bse.to_numpy(), sigma.to_numpy()
        )
        tables = (
            Table("", ("", *design.names), tuple(rows)),
            Table.of("Covariance of the shocks", sigma),
        )
        reading = (
            f"{self.nobs:,} observations, {problem.censored[problem.lags :].mean():.0%} censored "
            f"at {number(self.threshold)}. {counted(len(self._solution.history), 'iteration')}."
        )
        note = (
            "A column an equation, with standard errors in parentheses. "
            f"{self._layout.censored!r} is latent."
        )
        if self._errors[0] is not self._solution:
            note += (
                f" The errors count the method's bias, and are from {self._refits:,} draws of the "
                f"parametric bootstrap with seed {self._seed}."
            )
        return Summary(
            self._title, reading, tables, (note,), self.warnings, design.sample.glossary.notice
        )

    def _chart(self) -> Chart:
        sample, name = self._layout.design.sample, self._layout.censored
        x, glossary = sample.calendar.axis, sample.glossary
        marks = (
            *self._latent(0.9).marks(x, "90% band", label="Latent", colour=1),
            Line(x, self._layout.problem.y[:, 0], "Observed"),
            Rule(self.threshold, "y", "Threshold", style="dashed"),
        )
        panel = Panel(glossary.label(name), "", glossary.unit(name), marks)
        return Chart("The latent series", f"{self._title}.", (panel,), 1, glossary.notice)

    def _latent(self, level: float) -> Interval:
        return Interval.of(self._solution.latent, self._latent_draws, level)

    @cached_property
    def _latent_draws(self) -> np.ndarray | None:
        exact = self.method == "exact"
        return latent_draws(self._layout.problem, self._solution, self._seed) if exact else None

    @cached_property
    def _errors(self) -> tuple[TobitVAREstimates, tuple[str, ...]]:
        """The solution with the errors that were asked for, and any warning about them."""
        if not self._refits:
            return self._solution, ()
        try:
            with collect_warnings():
                done = self._draws(self._refits, self._seed)
        except EstimationError:
            done = None
        failed = done.failed if done else self._refits
        enough = 2 * failed < self._refits
        solution = (
            with_bootstrap_errors(self._solution, done) if done and enough else self._solution
        )
        if failed <= self._refits / 20:
            return solution, ()
        message = (
            f"{failed:,} of the standard errors' {self._refits:,} draws failed, so the errors are "
            f"{'rough' if enough else 'by the delta method'}."
        ) + remedy("Use fewer lags or regressors.", "lower {lags}")
        return solution, (warn(message, ReplicationWarning),)

    @cached_property
    def _draws(self) -> LastCall[Replications]:
        """The standard errors and the bands share these, given the same draws and seed."""
        return self._sampler("parametric")

    def _sampler(self, bootstrap: Bootstrap) -> LastCall[Replications]:
        return LastCall(partial(draw, self._layout.problem, self._solution, self.method, bootstrap))

    @property
    def _title(self) -> str:
        return f"Tobit-{self._layout.design.description} ({METHODS[self.method]})"

    @property
    def _keys(self) -> pd.MultiIndex:
        design = self._layout.design
        return pd.MultiIndex.from_product(
            [design.names, design.regressor_names], names=["equation", "regressor"]
        )

    def _by_regressor(self, values: np.ndarray) -> pd.DataFrame:
        design = self._layout.design
        return pd.DataFrame(
            self._layout.coefficients(values), list(design.regressor_names), list(design.names)
        )

    def _by_period(self, values: np.ndarray) -> pd.DataFrame:
        design = self._layout.design
        return pd.DataFrame(values[:, self._layout.back], design.calendar.index, list(design.names))

    def _by_variable(self, values: np.ndarray) -> pd.DataFrame:
        names = list(self._layout.design.names)
        return pd.DataFrame(self._layout.covariance(values), names, names)
