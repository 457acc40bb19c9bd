"""A fitted VAR before any shock is identified: its estimates, and tests of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.core.options import Names
from erpt_widgets.inference.coefficients import coefficient_rows
from erpt_widgets.inference.criteria import criteria_text, information_criteria
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, FTest
from erpt_widgets.inference.results import ModelResult

from .bayesian import prior_notes
from .causality import CausalityCovType, CausalityKind, GrangerTests, causality_test, granger_tests
from .diagnostics import VARDiagnostics
from .estimates import Estimates
from .lag_selection import select_order
from .residual_checks import variance_changes, variance_warning
from .residual_tests import residual_tests


@dataclass(frozen=True, eq=False, repr=False)
class ReducedFormResult(ModelResult):
    """The part of a `VARResult` that needs no identified shocks: the estimates and their tests."""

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

    def cov_params(self) -> pd.DataFrame:
        """The covariance of the coefficients: (X′X)⁻¹ ⊗ `sigma_u`, as in statsmodels.

        With a prior, X includes its dummy observations, and this is the posterior covariance at
        `sigma_u`. With an exogenous block it is that of the restricted estimates, to first order.
        A coefficient that the block sets to zero has NaN in its row and column, as in `bse`.

        Returns
        -------
        DataFrame
            Rows and columns are (regressor, equation), in the order of `params.stack()`. The
            diagonal is `bse` squared.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> covariance = ew.VAR(ew.transforms.log_difference(levels)).fit().cov_params()
        >>> lags = [("L1.brl_per_usd", "consumer_prices"), ("L2.brl_per_usd", "consumer_prices")]
        >>> round(float(covariance.loc[lags, lags].sum().sum() ** 0.5), 4)  # the s.e. of their sum
        0.0057
        """
        estimates, design = self._estimates, self._estimates.design
        free = estimates.free.ravel()
        options.within_limit(rows=len(free), columns=len(free))
        values = estimates.coefficient_covariance(slice(None), slice(None))
        values[~free] = values[:, ~free] = np.nan
        index = pd.MultiIndex.from_product([design.regressor_names, design.names])
        return pd.DataFrame(values, index, index)

    @property
    def sigma_u(self) -> pd.DataFrame:
        """The residuals' covariance, U'U / (observations − regressors)."""
        return self._by_equation(self._estimates.covariance, list(self._estimates.design.names))

    @property
    def resid(self) -> pd.DataFrame:
        """The residuals, as periods by equations."""
        return self._by_equation(self._estimates.residuals, self._estimates.design.calendar.index)

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """The one-step predictions, as periods by equations: the data less `resid`."""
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
    def tightness(self) -> float | None:
        """The Minnesota prior's tightness, as given or as chosen. None without a prior."""
        return self._estimates.tightness

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood, given the first lags."""
        return self._estimates.llf

    @property
    def criteria(self) -> dict[str, float]:
        """'aic', 'sc' and 'hq' as in EViews: each is (−2 `llf` + penalty) / `nobs`.

        With n variables, 'aic' and 'sc' exceed the properties `aic` and `bic` by n (1 + log 2π),
        and so rank models in the same way.
        """
        return information_criteria(self.llf, self._free_coefficients, self.nobs)

    @property
    def aic(self) -> float:
        """Akaike's criterion per observation, as in statsmodels: log det(U′U / T) + 2 k / T.

        T is `nobs` and k the number of free coefficients in all equations, whatever the prior.
        This form leaves out the likelihood's constant, which `criteria` keeps.
        """
        return self._estimates.log_determinant + 2 * self._free_coefficients / self.nobs

    @property
    def bic(self) -> float:
        """Schwarz's criterion per observation, as in statsmodels: `aic` with log T for the 2."""
        penalty = float(np.log(self.nobs)) * self._free_coefficients
        return self._estimates.log_determinant + penalty / self.nobs

    @property
    def root_moduli(self) -> np.ndarray:
        """Moduli of the companion matrix's eigenvalues, largest first. Without lags, all are 0."""
        return self._estimates.root_moduli.copy()

    def is_stable(self) -> bool:
        """Whether every root modulus is below 1, so that responses die out."""
        return bool(self._estimates.root_moduli[0] < 1)

    def test_causality(
        self,
        caused: Names,
        causing: Names | None = None,
        *,
        kind: CausalityKind = "f",
        cov_type: CausalityCovType = "nonrobust",
    ) -> FTest | ChiSquareTest:
        """Test that some variables do not Granger-cause others.

        The hypothesis is that every lag of `causing` has a coefficient of zero in the equations of
        `caused`. It is about prediction, and says nothing of effects within the period. The series
        should be stationary, and the VAR should have enough lags to leave no autocorrelation. A
        VAR with a prior or without lags is refused, and so are coefficients that an exogenous
        block sets to zero.

        Parameters
        ----------
        caused
            The name of the variable to predict, or several names.
        causing
            The name or names of those whose lags are tested. By default, all the others.
        kind
            'wald' refers the Wald statistic to χ²(q), for q coefficients. 'f' divides it by q and
            refers it to F(q, n (T − m)), for n equations with T observations and m regressors each.
        cov_type
            'nonrobust' uses `cov_params()`, and gives the same test as statsmodels. It rejects far
            too often if the errors' variance shifts, and warns where that explains a rejection.
            'HC3' is robust to it, given about 50 observations for each coefficient tested.

        Returns
        -------
        FTest or ChiSquareTest
            With `statistic`, `df` and `pvalue`. A small p-value says that the lags help to predict.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> fit = ew.VAR(changes, lags=6).fit()
        >>> test = fit.test_causality("import_prices", "e", cov_type="HC3")
        >>> round(test.statistic, 2), test.df, round(test.pvalue, 3)
        (3.27, (6, 933), 0.003)

        References
        ----------
        Granger, C. W. J. (1969). Investigating causal relations by econometric models and
        cross-spectral methods. Econometrica 37.

        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.

        MacKinnon, J. G. and H. White (1985). Some heteroskedasticity-consistent covariance matrix
        estimators with improved finite sample properties. Journal of Econometrics 29.
        """
        return causality_test(self._estimates, caused, causing, kind, cov_type, self.warnings)

    def granger_tests(self, *, cov_type: CausalityCovType = "nonrobust") -> GrangerTests:
        """Test each equation for the lags of each other variable, and of all of them together.

        This is the table that EViews calls Granger causality or block exogeneity Wald tests. Each
        row is `test_causality` with `kind='wald'`, and has the same conditions. Lags that an
        exogenous block sets to zero are left out.

        Parameters
        ----------
        cov_type
            'nonrobust', or 'HC3' for errors whose variance changes. See `test_causality`.

        Returns
        -------
        GrangerTests
            Its `to_frame()` has the columns caused, causing, statistic, df and pvalue.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> tests = ew.VAR(changes, lags=6).fit().granger_tests(cov_type="HC3")
        >>> tests.to_frame().query("caused == 'import_prices'").round(3)
                  caused     causing  statistic  df  pvalue
        6  import_prices   oil_price     16.775   6   0.010
        7  import_prices           e     19.634   6   0.003
        8  import_prices  all others     35.288  12   0.000

        References
        ----------
        Granger, C. W. J. (1969). Investigating causal relations by econometric models and
        cross-spectral methods. Econometrica 37.
        """
        return granger_tests(self._estimates, cov_type, self.warnings)

    def residual_tests(
        self, *, portmanteau_lags: int | None = None, lm_lags: int | None = None
    ) -> pd.DataFrame:
        """Tests for autocorrelation and for normality. A small p-value rejects the model.

        The normality tests standardise by Cholesky, so they depend on the order of the columns. It
        warns if changing variance may explain the autocorrelation that a test finds.

        Parameters
        ----------
        portmanteau_lags
            The last lag of the portmanteau tests. By default 14 past the VAR's own, or fewer in a
            short sample.
        lm_lags
            The last lag of the LM tests. By default 4, or fewer in a short sample.

        Returns
        -------
        DataFrame
            Rows are portmanteau, portmanteau_adjusted, breusch_godfrey, edgerton_shukur,
            jarque_bera, skewness and kurtosis. Columns are lags, statistic, df, df_denom (for the F
            test) and pvalue.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=12).fit()
        >>> fit.residual_tests()["pvalue"][["edgerton_shukur", "jarque_bera"]].round(3).to_dict()
        {'edgerton_shukur': 0.662, 'jarque_bera': 0.0}

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.

        Edgerton, D. and G. Shukur (1999). Testing autocorrelation in a system perspective.
        Econometric Reviews 18.
        """
        return residual_tests(self._estimates, portmanteau_lags, lm_lags)[0]

    def diagnostics(self) -> VARDiagnostics:
        """Stability, lag selection and residual tests together, with a chart.

        Returns
        -------
        VARDiagnostics
            Its summary reads the largest root, `select_order()` and `residual_tests()`.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=12).fit()
        >>> fit.diagnostics().summary().reading.split(". ")[0]
        'The VAR is stable (largest root 0.902)'
        """
        lags = select_order(self._estimates.design, None)
        tests, flags = residual_tests(self._estimates, None, None)
        return VARDiagnostics(self._estimates, lags, tests, self.warnings + lags.warnings + flags)

    def summary(self) -> Summary:
        estimates, design = self._estimates, self._estimates.design
        errors, covariance = estimates.standard_errors, estimates.covariance
        rows = coefficient_rows(design.regressor_names, estimates.coefficients, errors, covariance)
        variation = design.outcomes - design.outcomes.mean(axis=0) * design.has_constant
        explained = 1 - (estimates.residuals**2).sum(axis=0) / (variation**2).sum(axis=0)
        rows.append(("R²", *(number(value, ".4f") for value in explained)))
        criteria = criteria_text(self.criteria)
        reading = (
            f"{self.nobs:,} observations. Log-likelihood {self.llf:.3f}; "
            f"{criteria}. Largest root {estimates.root_moduli[0]:.4f}: "
            f"{'stable' if self.is_stable() else 'not stable'}."
        )
        table = Table("", ("", *design.names), tuple(rows))
        notes = (
            "A column an equation. Standard errors are in parentheses.",
            "The criteria include the likelihood's constant, as in EViews. Without it, as in "
            f"statsmodels, aic is {self.aic:.4f} and bic {self.bic:.4f}.",
            *prior_notes(estimates),
        )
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

    def _interval_warnings(self) -> None:
        if variance_changes(self._estimates):
            variance_warning(
                "these intervals are too narrow. To test coefficients, use "
                "test_causality(cov_type='HC3')."
            )

    @property
    def _free_coefficients(self) -> int:
        return int(self._estimates.free.sum())

    @property
    def _df(self) -> int:
        return self._estimates.df_resid

    def _by_regressor(self, values: np.ndarray) -> pd.DataFrame:
        return self._by_equation(values, list(self._estimates.design.regressor_names))

    def _by_equation(self, values: np.ndarray, index: pd.Index | list[str]) -> pd.DataFrame:
        return pd.DataFrame(values.copy(), index=index, columns=list(self._estimates.design.names))
