"""The identified latent VAR, with its multipliers and the observed variable's responses."""

from dataclasses import replace
from typing import Literal

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.last_call import LastCall
from erpt_widgets.core.options import MOST_HORIZON, Names
from erpt_widgets.core.runner import Replications
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Provenance
from erpt_widgets.models.censored.normal import Censored
from erpt_widgets.models.var.reduced_form.design import lag_matrices_of
from erpt_widgets.models.var.structural.distribution import SamplingDistribution
from erpt_widgets.models.var.structural.model import StructuralVAR
from erpt_widgets.models.var.structural.responses import ImpulseResponses
from erpt_widgets.models.var.structural_form import StructuralForm, recursive_impact

from .draws import AboutTheEstimate, Bootstrap
from .estimation import regressors
from .iterated import TobitVAREstimates
from .layout import Layout

Bands = Literal["sn", "percentile"]


class LatentVAR(StructuralVAR):
    """The structural VAR that a Tobit-VAR's `recursive` gives.

    Its `irf`, `fevd` and `pass_through` are of the latent variable.
    """

    def __init__(
        self,
        layout: Layout,
        solution: TobitVAREstimates,
        method: str,
        order: tuple[int, ...],
        bands: Bands,
        bootstrap: Bootstrap,
        draws: LastCall[Replications],
        title: str,
        warnings: tuple[str, ...],
    ) -> None:
        self._layout, self._solution, self._order, self._draws = layout, solution, order, draws
        self._method, self._symmetric, self._as_published = (
            method,
            bands == "sn",
            bootstrap == "residual",
        )
        source = "parametric bootstrap, less its bias,"
        if method == "exact":
            source = "estimates' t distribution"
        elif self._as_published:
            source = "pseudo-residual bootstrap" + ", by their Sn scale," * self._symmetric
        super().__init__(
            layout.design.names,
            layout.design.names,
            self._form(solution.coefficients[..., None], solution.covariance[..., None]),
            description=title,
            glossary=layout.design.sample.glossary,
            warnings=warnings,
            sampler=self._sample,
            method=source,
        )

    def multipliers(
        self,
        *,
        horizon: int = 12,
        exog: Names | None = None,
        accumulate: bool = False,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> ImpulseResponses:
        """Responses to a rise of one unit, for one period, in each exogenous variable.

        They are equation 10 of Ordoñez-Callamand et al. (2017).

        Parameters
        ----------
        horizon
            The last period, where 0 is that of the rise.
        exog
            Which exogenous variables rise, by default each in turn.
        accumulate
            Sum the responses over time.
        draws, level, seed
            For the bands, as in `irf`.

        Returns
        -------
        ImpulseResponses
            The responses of every variable, the censored one as latent, in their own units.

        Examples
        --------
        >>> sample = ew.TobitVAR.simulate().to_frame()  # simulated
        >>> exog = sample[["z1", "z2", "z3"]]
        >>> fit = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog).fit()
        >>> rise = fit.recursive().multipliers(horizon=0, exog="z1", draws=0)
        >>> rise.to_frame()["estimate"].round(2).tolist()  # the truth is 0.3 and -0.1
        [0.3, -0.07]
        """
        known = self._layout.exog
        if not known:
            raise OptionError("The model has no exog, so it has no multipliers.")
        names = known if exog is None else options.names("exog", exog, known)
        horizon = options.whole("horizon", horizon, 0, MOST_HORIZON)
        summed = options.flag("accumulate", accumulate)
        distribution, about = self._distribution(draws, level, seed, horizon + 1, len(names))
        lags = (len(self._layout.design.term_names) - 1) // len(known)

        def paths(coefficients: np.ndarray) -> np.ndarray:
            a = self._layout.coefficients(coefficients)
            matrices = lag_matrices_of(a, self._layout.problem.lags)
            out = np.zeros((horizon + 1, a.shape[1], len(names), a.shape[2]))
            for lag in range(min(lags, horizon + 1)):
                impact = a[[1 + lag * len(known) + known.index(x) for x in names]].swapaxes(0, 1)
                out[lag:] += StructuralForm(matrices, impact, None).responses(
                    horizon - lag, range(len(names)), accumulate=summed
                )
            return out

        drawn = paths(self._draws(about.draws, about.seed).arrays[0]) if about.draws else None
        values = distribution.summarised(paths(self._solution.coefficients[..., None]), drawn)
        about = replace(about, shock_size="one unit")
        each = np.full(len(self._variables), summed)
        return ImpulseResponses(values, np.arange(horizon + 1), about, self._variables, names, each)

    def observed_irf(
        self,
        *,
        horizon: int = 12,
        shocks: Names | None = None,
        size: float = 1.0,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> ImpulseResponses:
        """Responses of max(threshold, latent), averaged over the sample's conditions.

        The band is the latent response's, with the spread of the latent variable taken as known.

        Parameters
        ----------
        horizon
            The last period, where 0 is that of the shock.
        shocks
            Which shocks, by default all.
        size
            The shock in standard deviations. The responses are not proportional to it.
        draws, level, seed
            For the bands, as in `irf`.

        Returns
        -------
        ImpulseResponses
            The responses of the censored variable alone, in its own units.

        Examples
        --------
        >>> sample = ew.TobitVAR.simulate().to_frame()  # simulated
        >>> exog = sample[["z1", "z2", "z3"]]
        >>> fit = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog).fit()
        >>> seen = fit.recursive().observed_irf(horizon=2, shocks="fxi", draws=0)
        >>> seen.to_frame()["estimate"].round(2).tolist()  # censoring hides most of a unit shock
        [0.23, 0.08, 0.04]
        """
        size, problem = options.between("size", size, -1e6, 1e6), self._layout.problem
        latent = self.irf(
            horizon=horizon,
            shocks=shocks,
            responses=self._layout.censored,
            draws=draws,
            level=level,
            seed=seed,
        )
        solution = self._solution
        centres = regressors(problem, solution, self._method) @ solution.coefficients[:, 0]
        sigma = float(np.sqrt(solution.covariance[0, 0]))

        def mean(shift: float) -> float:
            seen = Censored(centres + shift, sigma, problem.threshold, np.inf)
            return np.nan if np.isnan(shift) else float(seen.value("censored_mean").mean())

        point, *bounds = np.vectorize(mean)(size * latent._values.stacked()) - mean(0)
        about = latent._about
        label = about.glossary.phrase(self._layout.censored)
        about = replace(
            about,
            shock_size=about.shock_size if size == 1 else f"{size:g} standard deviations",
            notes=(
                *about.notes,
                f"These are responses of the observed {label}, not of the latent series.",
            ),
        )
        return replace(latent, _values=Interval(point, *np.sort(bounds, axis=0)), _about=about)

    def _form(self, coefficients: np.ndarray, covariance: np.ndarray) -> StructuralForm:
        layout, covariance = self._layout, self._layout.covariance(covariance)
        matrices = lag_matrices_of(layout.coefficients(coefficients), layout.problem.lags)
        return StructuralForm(matrices, recursive_impact(covariance, self._order), covariance)

    def _sample(self, draws: int, seed: int) -> StructuralForm:
        done = self._draws(draws, seed)
        return replace(self._form(*done.arrays[:2]), failed=done.failed, warnings=done.warnings)

    def _distribution(
        self, draws: int, level: float | None, seed: int | None, horizons: int, shocks: int
    ) -> tuple[SamplingDistribution, Provenance]:
        distribution, about = super()._distribution(draws, level, seed, horizons, shocks)
        if self._as_published:
            return replace(distribution, robust=self._symmetric), about
        parts = distribution.point, distribution.draws, distribution.level
        return AboutTheEstimate(*parts, symmetric=self._symmetric), about
