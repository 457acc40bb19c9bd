"""A fitted VAR."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.coefficients import coefficient_rows
from erpt_widgets.inference.criteria import criteria_text, information_criteria
from erpt_widgets.inference.results import ModelResult

from .identification.recursive import Recursive
from .identification.short_run.model import ShortRun, ShortRunVAR
from .identification.short_run.pattern import Pattern
from .identification.signs.identification import PenaltyFunction, PureSigns
from .identification.signs.model import SignRestrictedVAR
from .identification.signs.restrictions import Restrictions
from .identification.zeros.model import ZeroSignVAR
from .identification.zeros.sampler import ZerosAndSigns
from .identification.zeros.scheme import shocks_of
from .reduced_form.bootstrap import Bootstrap
from .reduced_form.diagnostics import VARDiagnostics
from .reduced_form.estimates import Estimates
from .reduced_form.lag_selection import select_order
from .reduced_form.residual_tests import residual_tests
from .structural.identified import IdentifiedVAR


@dataclass(frozen=True, eq=False, repr=False)
class VARResult(ModelResult):
    """The estimates of a VAR. `plot()` draws the residuals."""

    _estimates: Estimates
    warnings: tuple[str, ...]

    @property
    def params(self) -> pd.DataFrame:
        """Regressors by equations. Rows are named 'const', 'trend', 'L1.name' and so on."""
        return self._by_regressor(self._estimates.coefficients)

    @property
    def bse(self) -> pd.DataFrame:
        """Standard errors of `params`."""
        return self._by_regressor(self._estimates.standard_errors)

    @property
    def sigma_u(self) -> pd.DataFrame:
        """The residuals' covariance, U'U / (observations − regressors)."""
        return self._by_equation(self._estimates.covariance, list(self._estimates.design.names))

    @property
    def resid(self) -> pd.DataFrame:
        """Periods by equations."""
        return self._by_equation(self._estimates.residuals, self._estimates.design.calendar.index)

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """The data less `resid`."""
        return self._estimates.design.outcomes - self.resid

    @property
    def nobs(self) -> int:
        """Observations explained, after trimming and lags."""
        return self._estimates.design.nobs

    @property
    def lags(self) -> int:
        """The lag length."""
        return self._estimates.design.lags

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood, given the first lags."""
        return self._estimates.llf

    @property
    def criteria(self) -> dict[str, float]:
        """'aic', 'sc' and 'hq', each (−2 `llf` + penalty) / `nobs`."""
        design = self._estimates.design
        zeros = len(design.block) * (len(design.names) - len(design.block)) * design.lags
        return information_criteria(self.llf, self._estimates.coefficients.size - zeros, self.nobs)

    @property
    def root_moduli(self) -> np.ndarray:
        """Moduli of the companion matrix's eigenvalues, largest first."""
        return self._estimates.root_moduli.copy()

    def is_stable(self) -> bool:
        """Whether every root modulus is below 1, so that responses die out."""
        return bool(self._estimates.root_moduli[0] < 1)

    def recursive(
        self,
        *,
        order: Sequence[str] | None = None,
        bootstrap: str = "residual",
        block_length: int | None = None,
        bias_correct: bool = False,
    ) -> IdentifiedVAR:
        """Identify one shock a variable by Cholesky decomposition.

        Parameters
        ----------
        order
            Every variable, the most exogenous first; by default as in the data. Within the period,
            a shock moves its own variable and those after it.
        bootstrap
            How bands are drawn. 'residual' resamples residuals one at a time. 'block' resamples
            runs of `block_length` (by default ∛`nobs`, rounded up), which keeps clusters of
            volatility together.
        bias_correct
            Correct the bands for the small-sample bias of least squares, as in Kilian (1998). The
            estimate itself stays least squares.
        """
        names = self._estimates.design.names
        scheme = Bootstrap(bootstrap, block_length, bias_correct)
        design, places = self._estimates.design, options.places("order", order, names)
        if set(places[: len(design.block)]) != set(design.block):
            raise OptionError("The exogenous block must come first. Give such an order.")
        if (bayesian := bool(design.prior or design.block)) and scheme != Bootstrap():
            raise OptionError("With a prior or an exogenous block, bands are not bootstrapped.")
        identification = Recursive(places, None if bayesian else scheme)
        return IdentifiedVAR(self._estimates, identification, self.warnings)

    def short_run(
        self, equations: Mapping[str, Any], *, starts: int = 20, solution: int = 0
    ) -> ShortRunVAR:
        """Identify a policy block by its pattern within the period (Bernanke and Mihov, 1998).

        Variables with no equation are fundamentals. They are recursive in the data's order, move
        every policy variable at once, and answer the policy block only with a lag.

        Parameters
        ----------
        equations
            For each policy variable, the others that move it. A list leaves their coefficients
            free: {'e': ['i'], 'i': []}. A mapping gives each a number, which fixes it, or a label.
            Coefficients with one label are tied, and '-label' is its negative.
        starts, solution
            A system that is not recursive can have several solutions. They are numbered from the
            one whose shocks are most correlated with their own variables.
        """
        if self._estimates.design.block:
            raise OptionError("short_run does not take an exogenous block. Fit the VAR without.")
        pattern = Pattern.of(equations, self._estimates.design.names)
        starts = options.whole("starts", starts, 1, 10_000)
        solution = options.whole("solution", solution)
        return ShortRunVAR(self._estimates, ShortRun(pattern, starts, solution, []), self.warnings)

    def sign_restricted(
        self,
        signs: Mapping[str, Any],
        *,
        horizon: int = 5,
        accumulate: bool | Sequence[str] = False,
        method: str = "pure",
        shock: str | None = None,
    ) -> SignRestrictedVAR:
        """Identify one shock by the signs of its responses, as in Uhlig (2005).

        Estimates are posterior medians, and bands run from 16% to 84% by default.

        Parameters
        ----------
        signs
            '+' or '-' by variable, as in {'e': '+', 'cpi': '+'}. ('+', first, last) gives a
            variable its own range of horizons.
        horizon
            Uhlig's K: the signs hold from the impact, 0, to here.
        accumulate
            Restrict accumulated responses, of all variables or of those named. For a variable in
            differences, that is its level.
        method
            'pure' counts every shock that has the signs as equally likely. 'penalty' picks the
            one that has them most strongly.
        shock
            Its name. By default 'restricted'.
        """
        restrictions = Restrictions.of(signs, self._estimates.design.names, horizon, accumulate)
        kind: dict[str, Any] = {"pure": PureSigns, "penalty": PenaltyFunction}
        identification = kind[options.choice("method", method, kind)]
        name = "restricted" if shock is None else str(shock)
        return SignRestrictedVAR(self._estimates, identification(restrictions, name), self.warnings)

    def zeros_and_signs(
        self,
        shocks: Mapping[str, Mapping[str, Any]],
        *,
        long_run: Mapping[str, Any] | None = None,
        horizon: int = 0,
        accumulate: bool | Sequence[str] = False,
    ) -> ZeroSignVAR:
        """Identify several named shocks, as in Arias, Rubio-Ramírez and Waggoner (2018).

        Parameters
        ----------
        shocks
            For each shock, signs by variable as for `sign_restricted`, or 0 for no effect on
            impact.
        long_run
            For each shock, the variables whose accumulated response ends at zero.
        horizon, accumulate
            As for `sign_restricted`.
        """
        design = self._estimates.design
        scheme = shocks_of(shocks, long_run, design.names, design.block, horizon, accumulate)
        return ZeroSignVAR(
            self._estimates, ZerosAndSigns(scheme, tuple(map(str, shocks))), self.warnings
        )

    def residual_tests(
        self, *, portmanteau_lags: int | None = None, lm_lags: int | None = None
    ) -> pd.DataFrame:
        """Tests for autocorrelation and for normality. A small p-value rejects the model.

        Rows are portmanteau, portmanteau_adjusted, breusch_godfrey, edgerton_shukur, jarque_bera,
        skewness and kurtosis. By default the portmanteau tests look 14 lags past the VAR's own and
        the LM tests at lags 1 to 4, or fewer in a short sample. The normality tests standardise by
        Cholesky, so they depend on the order of the columns.
        """
        return residual_tests(self._estimates, portmanteau_lags, lm_lags)

    def diagnostics(self) -> VARDiagnostics:
        """Stability, lag selection and residual tests together, with a chart."""
        lags = select_order(self._estimates.design, None)
        return VARDiagnostics(self._estimates, lags, self.residual_tests(), self.warnings)

    def summary(self) -> Summary:
        estimates, design = self._estimates, self._estimates.design
        errors, covariance = estimates.standard_errors, estimates.covariance
        rows = coefficient_rows(design.regressor_names, estimates.coefficients, errors, covariance)
        variation = design.outcomes - design.outcomes.mean(axis=0) * design.has_constant
        explained = 1 - (estimates.residuals**2).sum(axis=0) / (variation**2).sum(axis=0)
        rows.append(("R²", *(number(value, ".4f") for value in explained)))
        criteria = criteria_text(self.criteria)
        reading = (
            f"{self.nobs:,} observations. Log-likelihood {self.llf:.3f}; {criteria}. Largest root "
            f"{estimates.root_moduli[0]:.4f}: {'stable' if self.is_stable() else 'not stable'}."
        )
        table = Table("", ("", *design.names), tuple(rows))
        notes = ("A column an equation. Standard errors are in parentheses.",)
        notice = design.sample.glossary.notice
        return Summary(design.description, reading, (table,), notes, self.warnings, notice)

    def _chart(self) -> Chart:
        design = self._estimates.design
        glossary, x = design.sample.glossary, design.calendar.axis
        panels = tuple(
            Panel(glossary.label(name), "", glossary.unit(name), (Line(x, residuals), Rule(0)))
            for name, residuals in zip(design.names, self._estimates.residuals.T, strict=True)
        )
        return Chart("Residuals", f"{design.description}.", panels, notice=glossary.notice)

    @property
    def _df(self) -> int:
        return self._estimates.df_resid

    def _by_regressor(self, values: np.ndarray) -> pd.DataFrame:
        return self._by_equation(values, list(self._estimates.design.regressor_names))

    def _by_equation(self, values: np.ndarray, index: pd.Index | list[str]) -> pd.DataFrame:
        return pd.DataFrame(values.copy(), index=index, columns=list(self._estimates.design.names))
