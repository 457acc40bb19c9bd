"""A fitted VAR, and the ways to identify its shocks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import Names
from erpt_widgets.errors import OptionError

from .forecast.request import Conditions, forecast
from .forecast.result import VARForecast
from .identification.recursive import Recursive
from .identification.short_run.model import ShortRun, ShortRunVAR
from .identification.short_run.pattern import Pattern
from .identification.signs.identification import SIGN_METHODS, SignMethod
from .identification.signs.model import SignRestrictedVAR
from .identification.signs.restrictions import Restrictions, SignRule
from .identification.zeros.model import ZeroSignVAR
from .identification.zeros.sampler import ZerosAndSigns
from .identification.zeros.scheme import shocks_of
from .reduced_form.bootstrap import Bootstrap, BootstrapMethod
from .reduced_form.result import ReducedFormResult
from .structural.identified import IdentifiedVAR


@dataclass(frozen=True, eq=False, repr=False)
class VARResult(ReducedFormResult):
    """A fitted VAR, from `ew.VAR(...).fit()`.

    It holds the estimates (`params`, `bse`, `cov_params()`, `sigma_u`, `resid`), measures of fit
    (`llf`, `aic`, `bic`) and tests (`diagnostics`, `test_causality`, `granger_tests`). `plot()`
    draws the residuals, and `forecast` looks ahead. For impulse responses and pass-through, first
    identify the shocks with `recursive`, `short_run`, `sign_restricted` or `zeros_and_signs`.
    """

    def forecast(
        self,
        *,
        horizon: int = 12,
        conditions: Conditions | pd.DataFrame | None = None,
        exog: pd.DataFrame | pd.Series | None = None,
        accumulate: bool | Sequence[str] = False,
        draws: int = 1000,
        level: float = 0.9,
        seed: int | None = 0,
    ) -> VARForecast:
        """Forecast every variable from the end of the sample, freely or on given paths.

        Parameters
        ----------
        horizon
            The periods to forecast.
        conditions
            By variable, its values from horizon 1 on, in the VAR's own units. None, and any period
            after the last value, is free. One number holds for every period. All shocks may move
            to meet them, so the result is the likeliest future with those paths, and not their
            effect: for that, see `IdentifiedVAR.scenario`.
        exog
            The exogenous variables' future: by date, or a row a period. Without it they keep their
            last values, with a warning. Trends, seasons and events need none.
        accumulate
            Sum the forecasts of all variables, or of those named. For a variable in differences,
            that is its level against the last period's.
        draws
            Each has its own coefficients and covariance, and shocks resampled from the residuals.
            With 0, the bands are normal and take the coefficients as known, as R's vars does.
        level, seed
            The bands' coverage, and the seed of the draws. The estimate depends on neither.

        Returns
        -------
        VARForecast
            Its table has columns variable, horizon, estimate, lower and upper.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=12, seasonal=True).fit()
        >>> weaker = fit.forecast(conditions={"brl_per_usd": [10, 0, 0]}, accumulate=True)
        >>> weaker.to_frame().query("horizon == 12").round(1)
                   variable  horizon  estimate  lower  upper
        11      brl_per_usd       12      12.6  -12.5   40.5
        23  consumer_prices       12       5.4    2.3    8.9

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.

        Waggoner, D. F. and T. Zha (1999). Conditional forecasts in dynamic multivariate models.
        Review of Economics and Statistics 81, 639-651.
        """
        return forecast(
            self._estimates,
            self.warnings,
            horizon=horizon,
            conditions=conditions,
            exog=exog,
            accumulate=accumulate,
            draws=draws,
            level=level,
            seed=seed,
        )

    def recursive(
        self,
        *,
        order: Sequence[str] | None = None,
        bootstrap: BootstrapMethod = "auto",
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
            How bands are drawn. 'residual' resamples residuals one at a time, as R's vars does, and
            'block' in runs. 'wild' keeps each period's own variance, and allows for its leverage.
            'auto' takes 'wild' if the residuals' variance changes or the VAR is large for
            its sample, and otherwise 'residual'; the summary says which. With a prior or an
            exogenous block, bands are from the posterior instead.
        block_length
            The length of those runs. By default ∛`nobs`, rounded up.
        bias_correct
            Correct the bands for the small-sample bias of least squares, as in Kilian (1998). The
            estimate itself stays least squares.

        Returns
        -------
        IdentifiedVAR
            With `irf`, `fevd` and `pass_through`. Each shock is named after its variable.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> fit = ew.VAR(changes, lags=6).fit()
        >>> fit.recursive(bootstrap="block").impact.round(2)
                       oil_price     e  import_prices
        oil_price           7.93  0.00           0.00
        e                   0.46  1.47           0.00
        import_prices       0.72  0.10           0.55

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.

        Kilian, L. (1998). Small-sample confidence intervals for impulse response functions. Review
        of Economics and Statistics 80.

        Brüggemann, R., C. Jentsch and C. Trenkler (2016). Inference in VARs with conditional
        heteroskedasticity of unknown form. Journal of Econometrics 191.

        Gonçalves, S. and L. Kilian (2004). Bootstrapping autoregressions with conditional
        heteroskedasticity of unknown form. Journal of Econometrics 123.
        """
        names = self._estimates.design.names
        scheme = Bootstrap(bootstrap, block_length, bias_correct)
        design, places = self._estimates.design, options.places("order", order, names)
        if set(places[: len(design.block)]) != set(design.block):
            raise OptionError("The exogenous block must come first. Give such an order.")
        usual = Bootstrap("auto"), Bootstrap("residual")
        if (bayesian := bool(design.prior or design.block)) and scheme not in usual:
            raise OptionError("With a prior or an exogenous block, bands are not bootstrapped.")
        rule = Recursive(places, None, None if bayesian else scheme).settled_for(self._estimates)
        return IdentifiedVAR(self._estimates, rule, self.warnings)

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
        starts
            From how many starting values to search for solutions. If none settles, 400 are tried.
        solution
            A system that is not recursive can have several solutions. They are numbered from 0,
            the one whose shocks are most correlated with their own variables.

        Returns
        -------
        ShortRunVAR
            An identified VAR that also has the pattern's `coefficients`. Bands are from the
            posterior under the flat prior of Sims and Zha (1999).

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["oil_price", "brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> shocks = fit.short_run({"brl_per_usd": ["oil_price"], "oil_price": []})
        >>> shocks.impact.loc["brl_per_usd"].round(2).to_dict()
        {'oil_price': -1.1, 'brl_per_usd': 3.14, 'consumer_prices': -0.28}

        References
        ----------
        Bernanke, B. and I. Mihov (1998). Measuring monetary policy. Quarterly Journal of Economics
        113.

        Sims, C. A. and T. Zha (1999). Error bands for impulse responses. Econometrica 67.
        """
        if self._estimates.design.block:
            raise OptionError("short_run does not take an exogenous block. Fit the VAR without.")
        pattern = Pattern.of(equations, self._estimates.design.names)
        starts = options.whole("starts", starts, 1, 10_000)
        solution = options.whole("solution", solution)
        return ShortRunVAR(self._estimates, ShortRun(pattern, starts, solution, []), self.warnings)

    def sign_restricted(
        self,
        signs: Mapping[str, SignRule],
        *,
        horizon: int = 5,
        accumulate: bool | Sequence[str] = False,
        method: SignMethod = "pure",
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

        Returns
        -------
        SignRestrictedVAR
            An identified VAR with one shock, which also has `identified_set` and `median_target`.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=12).fit()
        >>> shocks = fit.sign_restricted({"brl_per_usd": "+", "consumer_prices": "+"}, horizon=2)
        >>> shocks.irf(horizon=0, draws=200).to_frame().round(2)
                shock         response  horizon  estimate  lower  upper
        0  restricted      brl_per_usd        0      2.46   1.32   3.18
        1  restricted  consumer_prices        0      0.16   0.07   0.23

        References
        ----------
        Uhlig, H. (2005). What are the effects of monetary policy on output? Results from an
        agnostic identification procedure. Journal of Monetary Economics 52.
        """
        design = self._estimates.design
        restrictions = Restrictions.of(signs, design.names, horizon, accumulate, design.lags)
        identification = SIGN_METHODS[options.choice("method", method, SIGN_METHODS)]
        name = "restricted" if shock is None else str(shock)
        return SignRestrictedVAR(self._estimates, identification(restrictions, name), self.warnings)

    def zeros_and_signs(
        self,
        shocks: Mapping[str, Mapping[str, SignRule | Literal[0, "0"] | None]],
        *,
        long_run: Mapping[str, Names] | None = None,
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

        Returns
        -------
        ZeroSignVAR
            An identified VAR that also has `pass_through_by_shock`. Estimates are posterior
            medians, and bands run from 16% to 84% by default.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> fit = ew.VAR(changes, lags=12).fit()
        >>> signs = {"oil": {"oil_price": "+"}, "currency": {"oil_price": 0, "e": "+"}}
        >>> paths = fit.zeros_and_signs(signs).irf(horizon=0, shocks="currency", responses="e")
        >>> paths.to_frame().round(2)
              shock response  horizon  estimate  lower  upper
        0  currency        e        0      1.23   0.63   1.45

        References
        ----------
        Arias, J. E., J. F. Rubio-Ramírez and D. F. Waggoner (2018). Inference based on structural
        vector autoregressions identified with sign and zero restrictions: theory and applications.
        Econometrica 86.
        """
        scheme = shocks_of(shocks, long_run, self._estimates.design, horizon, accumulate)
        return ZeroSignVAR(
            self._estimates, ZerosAndSigns(scheme, tuple(map(str, shocks))), self.warnings
        )
