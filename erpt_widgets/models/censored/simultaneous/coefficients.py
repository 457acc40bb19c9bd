"""FIML's estimates as labelled tables: the part of the result that involves no choice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Bars, Chart, Line, Panel
from erpt_widgets.inference.criteria import akaike, schwarz
from erpt_widgets.inference.results import ModelResult

from .estimates import Estimates
from .evidence import Evidence


@dataclass(frozen=True, eq=False, repr=False)
class SimultaneousCoefficients(ModelResult):
    """The coefficients, fitted values and criteria of a `SimultaneousTobitResult`."""

    _evidence: Evidence

    @property
    def reaction(self) -> float:
        """β₁: how the wish to intervene answers the same period's change."""
        return self._fit.reaction

    @property
    def effect(self) -> float:
        """β₂: the change that a unit of intervention causes in the same period, by FIML."""
        return self._fit.effect

    @property
    def coherence(self) -> float:
        """1 − β₁β₂, which is positive."""
        return self._fit.coherence

    @property
    def llf(self) -> float:
        """The log-likelihood."""
        return self._fit.peak.llf

    @property
    def aic(self) -> float:
        """Akaike's criterion, −2 `llf` + 2k. k counts `params`, less β₁ if it is fixed at zero."""
        return akaike(self.llf, len(self._fit.free))

    @property
    def bic(self) -> float:
        """Schwarz's criterion, −2 `llf` + k log `nobs`, with k as in `aic`."""
        return schwarz(self.llf, len(self._fit.free), self.nobs)

    @property
    def nobs(self) -> int:
        return len(self._fit.data.sample)

    @property
    def params(self) -> pd.Series:
        return pd.Series(self._fit.theta.copy(), self._index)

    @property
    def bse(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self._covariance)), self._index)

    @property
    def sigma_u(self) -> pd.DataFrame:
        """The covariance of u₁ and u₂."""
        return pd.DataFrame(self._fit.sigma, self._outcomes, self._outcomes)

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """Each variable's mean, given the regressors alone."""
        index = self._fit.data.sample.calendar.index
        return pd.DataFrame(self._fit.fitted.T.copy(), index, self._outcomes)

    @property
    def resid(self) -> pd.DataFrame:
        """Each variable less `fittedvalues`. These are not the structural errors u₁ and u₂."""
        return self._fit.data.y.T - self.fittedvalues

    @property
    def rsquared(self) -> pd.Series:
        """The variance of `fittedvalues` over that of the data, equation A.27."""
        return pd.Series(
            self._fit.fitted.var(axis=1) / self._fit.data.y.var(axis=1), self._outcomes
        )

    def cov_params(self) -> pd.DataFrame:
        """The covariance of `params`."""
        return pd.DataFrame(self._covariance.copy(), self._index, self._index)

    def reduced_form(self) -> pd.DataFrame:
        """π₁ and π₂ of equation 4.17: regressors by equations, for periods with intervention."""
        fit, data = self._fit, self._fit.data
        names = list(dict.fromkeys([*data.first[1:], *data.second[1:]]))
        gammas = np.zeros((len(names), 2))
        gammas[list(map(names.index, data.first[1:])), 0] = fit.theta[1 : fit.split]
        gammas[list(map(names.index, data.second[1:])), 1] = fit.theta[fit.split + 1 : -3]
        return pd.DataFrame(gammas @ fit.inverse_b.T, names, self._outcomes)

    def _chart(self) -> Chart:
        data = self._fit.data
        x, glossary = data.sample.calendar.axis, data.sample.glossary
        panels = tuple(
            Panel(
                glossary.label(name),
                "",
                glossary.unit(name),
                (Bars(x, y, "Observed", NEUTRAL), Line(x, fitted, "Expected beforehand")),
            )
            for name, y, fitted in zip(self._outcomes, data.y, self._fit.fitted, strict=True)
        )
        return Chart("Simultaneous Tobit", f"{data.description}.", panels, 1, glossary.notice)

    @property
    def _outcomes(self) -> list[str]:
        return [self._fit.data.censored, self._fit.data.continuous]

    @property
    def _fit(self) -> Estimates:
        return self._evidence.fit

    @property
    def _covariance(self) -> np.ndarray:
        return self._evidence.covariance

    @cached_property
    def _index(self) -> pd.MultiIndex:
        data = self._fit.data
        keys = [(data.censored, name) for name in data.first]
        keys += [(data.continuous, name) for name in data.second]
        keys += [("errors", f"sigma_{suffix}") for suffix in (1, 2, 12)]
        # Levels in order of appearance keep the index sorted, as pandas needs for look-ups.
        levels = [list(dict.fromkeys(level)) for level in zip(*keys, strict=True)]
        codes = [[level.index(key[k]) for key in keys] for k, level in enumerate(levels)]
        return pd.MultiIndex(levels, codes, names=["equation", "regressor"])
