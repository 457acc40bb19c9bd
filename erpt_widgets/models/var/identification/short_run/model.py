"""The semi-structural VAR of Bernanke and Mihov (1998)."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.errors import (
    ConvergenceWarning,
    EstimationError,
    Message,
    WeakIdentificationWarning,
    collect_warnings,
    quoted,
    remedy,
    warn,
)
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from erpt_widgets.models.var.structural.identified import IdentifiedVAR
from erpt_widgets.models.var.structural_form import StructuralForm, recursive_impact

from .estimation import Solution, solutions
from .pattern import Pattern
from .posterior import draw_matrices
from .sampling import Sampling

CovType = Literal["sandwich", "nonrobust"]

_MOST_STARTS = 400  # that are tried unasked


@dataclass(frozen=True, eq=False)
class ShortRun:
    """Fundamentals are recursive, in the data's order. The policy block follows `pattern`."""

    pattern: Pattern
    starts: int
    solution: int
    _last: list[tuple[Estimates, list[Solution]]]

    description = "short-run restrictions"
    method = "Sims-Zha posterior"
    level = 0.9

    def shocks(self, variables: tuple[str, ...]) -> tuple[str, ...]:
        return variables

    def solutions(self, estimates: Estimates) -> list[Solution]:
        for known, found in self._last[:]:
            if known is estimates:
                return found
        # Where coefficients lie on a ridge, a few starts can all run off it.
        for starts in self.starts, max(self.starts, _MOST_STARTS):
            if found := solutions(self.pattern, self._left(estimates), starts):
                break
        if len(found) <= self.solution:
            raise EstimationError(
                f"{counted(len(found), 'solution')} came from {starts} starts, and number "
                f"{self.solution} is asked for."
                + remedy("Try more starts, or another pattern.", "change {lags}")
            )
        self._last[:] = [(estimates, found)]
        return found

    def point(self, estimates: Estimates) -> StructuralForm:
        chosen = self.solutions(estimates)[self.solution]
        w = self.pattern.matrix(chosen.g) / chosen.scales[:, None]
        impact = self._impact(estimates.covariance[..., None], w[None])
        return StructuralForm(estimates.lag_matrices[..., None], impact, _squared(impact))

    def draw(self, estimates: Estimates, draws: int, seed: int) -> StructuralForm:
        options.within_limit(draws=draws, coefficients=estimates.coefficients.size)
        posterior, s = Posterior(estimates), self._left(estimates)
        chosen = self.solutions(estimates)[self.solution]
        rows = estimates.df_resid

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
            w = draw_matrices(self.pattern, chosen, s, rows, len(numbers), rng)
            root = posterior.roots(len(numbers), rng)
            impact = self._impact((root.mT @ root).transpose(1, 2, 0), w)
            return posterior.lag_matrices(impact.T, rng), impact

        done = repeat(task, draws, chunk=250, seed=seed, what="posterior draws")
        lag_matrices, impact = done.arrays
        return StructuralForm(lag_matrices, impact, _squared(impact), done.failed, done.warnings)

    def _order(self, n: int) -> tuple[int, ...]:
        return (*(k for k in range(n) if k not in self.pattern.block), *self.pattern.block)

    def _left(self, estimates: Estimates) -> np.ndarray:
        """The policy block's covariance, given the fundamentals' residuals."""
        block, covariance = self.pattern.block, estimates.covariance[..., None]
        root = recursive_impact(covariance, self._order(len(covariance)))[np.ix_(block, block)][
            ..., 0
        ]
        return root @ root.T

    def _impact(self, covariance: np.ndarray, w: np.ndarray) -> np.ndarray:
        impact = recursive_impact(covariance, self._order(len(covariance)))
        impact[np.ix_(self.pattern.block, self.pattern.block)] = np.linalg.inv(w).transpose(1, 2, 0)
        return impact


class ShortRunVAR(IdentifiedVAR):
    """An estimated VAR with one shock an equation, from `fit.short_run(...)`.

    The policy block's residuals, net of the fundamentals, obey u = G u + ε. `coefficients` has the
    free entries of G, and `shock_sd` the standard deviations of ε.
    """

    def __init__(self, estimates: Estimates, rule: ShortRun, warnings: tuple[str, ...]) -> None:
        self._pattern, self._found = rule.pattern, rule.solutions(estimates)
        self._chosen = self._found[rule.solution]
        if len(self._found) > 1:
            message: str = (
                f"{len(self._found)} sets of coefficients fit equally well, and this is "
                + Message(f"number {rule.solution}.", "only one of them.")
                + remedy(
                    "Look at .solutions, and pick another with solution=...",
                    "see whether the answer holds as you move {lags}",
                )
            )
            warnings += (warn(message, WeakIdentificationWarning),)
        if not rule.pattern.spare and self._chosen.misfit > 1e-9:
            message = (
                "No coefficients were found that make the shocks uncorrelated. These come nearest."
            )
            warnings += (warn(message, ConvergenceWarning),)
        super().__init__(estimates, rule, warnings)
        shocks = np.linalg.solve(self._representative().impact[..., 0], estimates.residuals.T)
        own = shocks[list(rule.pattern.block)].T
        self._sampling = Sampling(rule.pattern, self._chosen, own, estimates.df_resid)

    @property
    def coefficients(self) -> pd.DataFrame:
        """The free coefficients of G in u = G u + ε: estimate, se and t.

        The errors are for normal shocks, and it warns where `standard_errors` would be larger.
        """
        g = self._chosen.g
        errors = self._normal_errors(slice(len(g)))
        return pd.DataFrame(
            {"estimate": g, "se": errors, "t": g / errors}, list(self._pattern.labels)
        )

    @property
    def shock_sd(self) -> pd.DataFrame:
        """The standard deviation of each policy equation's ε: estimate and se."""
        scales, names = self._chosen.scales, [self._variables[k] for k in self._pattern.block]
        errors = self._normal_errors(slice(-len(scales), None))
        return pd.DataFrame({"estimate": scales, "se": errors}, names)

    def _normal_errors(self, rows: slice) -> np.ndarray:
        normal = self.standard_errors(cov_type="nonrobust").iloc[rows]
        ratios = self.standard_errors().iloc[rows] / normal
        # With normal shocks, a ratio has a standard deviation of about 1 / √T.
        if len(small := ratios[ratios > 1 + max(0.12, 2.5 / np.sqrt(self._design.nobs))]):
            warn(
                f"The shocks have fat tails, so the errors of {quoted(small.index, most=4)} "
                f"should be up to {small.max():.1f} times as large. Use standard_errors()."
            )
        return normal.to_numpy()

    def standard_errors(self, *, cov_type: CovType = "sandwich") -> pd.Series:
        """The standard errors of `coefficients` and then of `shock_sd`.

        Parameters
        ----------
        cov_type
            'sandwich' allows for fat tails, and for shocks that are volatile at the same times.
            'nonrobust' is from the expected information, as in R's vars, and needs normal shocks.

        Returns
        -------
        Series
            By the coefficients' labels, and then by 'sd' and each policy variable's name.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["oil_price", "brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> shocks = fit.short_run({"brl_per_usd": ["oil_price"], "oil_price": []})
        >>> shocks.standard_errors(cov_type="nonrobust").round(2).to_dict()
        {'brl_per_usd ← oil_price': 0.02, 'sd brl_per_usd': 0.14, 'sd oil_price': 0.43}
        """
        sampling, labels = self._sampling, self._pattern.labels
        errors = sampling.sandwich_errors() if _robust(cov_type) else sampling.normal_errors()
        errors[len(labels) :] *= self._chosen.scales
        names = [f"sd {self._variables[k]}" for k in self._pattern.block]
        return pd.Series(errors, [*labels, *names], name="se")

    @property
    def solutions(self) -> pd.DataFrame:
        """A column for each set of coefficients found that fits as well as any."""
        return pd.DataFrame([each.g for each in self._found], columns=list(self._pattern.labels)).T

    def overidentification_test(self, *, cov_type: CovType = "nonrobust") -> ChiSquareTest:
        """The likelihood ratio against an unrestricted covariance.

        Parameters
        ----------
        cov_type
            'nonrobust' is the ratio as R's vars gives it. It rejects too often if shocks are
            volatile together, and warns where that explains a rejection. 'sandwich' scales it by
            the variance of the shocks' cross-products.

        Returns
        -------
        ChiSquareTest
            With a degree of freedom for each restriction beyond those that identify the model. An
            exactly identified model raises an error.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["oil_price", "brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> pattern = {"oil_price": [], "brl_per_usd": ["oil_price"], "consumer_prices": []}
        >>> test = fit.short_run(pattern).overidentification_test()
        >>> test.df, round(test.pvalue, 2)
        (2, 0.28)
        """
        if not (spare := self._pattern.spare):
            raise EstimationError("The model is exactly identified, so it has nothing to test.")
        plain = self._design.nobs * self._chosen.misfit
        test = ChiSquareTest("Over-identification", "The restrictions hold", plain, spare)
        robust = replace(test, statistic=self._sampling.scaled_ratio())
        if _robust(cov_type):
            return robust
        if test.pvalue < 0.05 < robust.pvalue:
            message = (
                "Fat tails or a short sample may explain this rejection: with cov_type='sandwich' "
                f"the p-value is {robust.pvalue:.2f}."
            )
            return replace(test, warnings=(warn(message),))
        return test

    def summary(self) -> Summary:
        reading, base = (
            "Exactly identified, and estimated by the method of moments.",
            super().summary(),
        )
        with collect_warnings():  # the tables have both kinds of error
            coefficients, scales = self.coefficients, self.shock_sd
            if self._pattern.spare:
                test = self.overidentification_test().summary()
                reading = f"Maximum likelihood. {test.reading}"
                base = replace(base, warnings=base.warnings + test.warnings)
        robust = self.standard_errors().to_numpy()
        coefficients["robust se"], scales["robust se"] = np.split(robust, [len(coefficients)])
        tables = (
            Table.of("Coefficients", coefficients, {"t": ".2f"}),
            Table.of("Standard deviations of the shocks", scales),
        )
        note = (
            "se and t need normal shocks. The robust (sandwich) errors do not, though those of the "
            "standard deviations are still too small if there are calm and wild spells."
        )
        return replace(base, reading=reading, tables=tables, notes=(note,))


def _robust(cov_type: CovType) -> bool:
    return options.choice("cov_type", cov_type, get_args(CovType)) == "sandwich"


def _squared(impact: np.ndarray) -> np.ndarray:
    return np.einsum("isd,jsd->ijd", impact, impact)
