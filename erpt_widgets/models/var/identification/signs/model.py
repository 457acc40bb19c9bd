"""A VAR with one shock identified by signs."""

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.options import MOST_HORIZON, Names
from erpt_widgets.core.runner import repeat
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from erpt_widgets.models.var.structural.identified import IdentifiedVAR
from erpt_widgets.models.var.structural.model import LEAST_DRAWS, MEDIAN_DRAWS, StructuralVAR
from erpt_widgets.models.var.structural_form import StructuralForm, cholesky

from .identification import MOST_CANDIDATES, PenaltyFunction, PureSigns
from .identified_set import IdentifiedSet
from .restrictions import try_rotations


class SignRestrictedVAR(IdentifiedVAR):
    """A VAR with one shock identified by signs, from `fit.sign_restricted(...)`.

    Many shocks fit the signs, so each estimate is a pointwise posterior median. Those medians come
    from different draws. `median_target()` gives one model near them all, and `impact` is that
    model's.
    """

    def __init__(
        self,
        estimates: Estimates,
        identification: PureSigns | PenaltyFunction,
        warnings: tuple[str, ...],
    ) -> None:
        super().__init__(estimates, identification, warnings)
        self._estimates, self._restrictions = estimates, identification.restrictions

    def acceptance_rate(self, *, candidates: int = 250_000, seed: int | None = 0) -> float:
        """The posterior probability that a random shock, or its opposite, has the signs.

        Parameters
        ----------
        candidates
            How many shocks to try, 100 for each draw of the VAR.
        seed
            The same seed gives the same answer. None picks one.

        Returns
        -------
        float
            From 0 to 1. A small rate says that the signs rule out much.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> shocks = fit.sign_restricted({"brl_per_usd": "+", "consumer_prices": "+"}, horizon=2)
        >>> round(shocks.acceptance_rate(), 2)
        0.2
        """
        candidates = options.whole("candidates", candidates, 100, MOST_CANDIDATES)
        posterior, restrictions = Posterior(self._estimates), self._restrictions

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            rows = restrictions.rows(posterior.draw(len(numbers), rng))
            return (np.bincount(try_rotations(rows, 100, rng)[0], minlength=len(numbers)) / 100,)

        done = repeat(task, candidates // 100, chunk=250, seed=options.seed(seed), what="VARs")
        return float(done.arrays[0].mean())

    def identified_set(
        self,
        *,
        horizon: int = 60,
        accumulate: bool | Names = False,
        candidates: int = 1_000_000,
        seed: int | None = 0,
    ) -> IdentifiedSet:
        """The least and greatest response over the shocks that have the signs, at least squares.

        This is the doubt that more data would not remove, as in Figures 11 and 12 of Cozmâncă and
        Manea (2009).

        Parameters
        ----------
        horizon, accumulate
            As for `irf`.
        candidates
            How many random shocks to try. They approach the set from inside.
        seed
            The same seed gives the same answer. None picks one.

        Returns
        -------
        IdentifiedSet
            Its `to_frame()` has the columns response, horizon, minimum and maximum.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> shocks = fit.sign_restricted({"brl_per_usd": "+", "consumer_prices": "+"}, horizon=2)
        >>> shocks.identified_set(horizon=0, candidates=100_000).to_frame().round(2)
                  response  horizon  minimum  maximum
        0      brl_per_usd        0      2.6     3.37
        1  consumer_prices        0      0.0     0.15

        References
        ----------
        Cozmâncă, B.-O. and F. Manea (2009). Exchange rate pass-through into Romanian price indices:
        a VAR approach. Working paper.
        """
        covariance = self._estimates.covariance[..., None]
        form = StructuralForm(
            self._estimates.lag_matrices[..., None], cholesky(covariance), covariance
        )
        return IdentifiedSet._of(
            form,
            self._restrictions,
            self._about,
            options.whole("horizon", horizon, 0, MOST_HORIZON),
            options.subset("accumulate", accumulate, self._variables),
            options.whole("candidates", candidates, 1, MOST_CANDIDATES),
            options.seed(seed),
        )

    def median_target(
        self, *, horizon: int = 60, draws: int = MEDIAN_DRAWS, seed: int | None = 0
    ) -> StructuralVAR:
        """The draw whose standardised responses are nearest the medians (Fry and Pagan, 2011).

        Parameters
        ----------
        horizon
            Responses from the impact to here are compared.
        draws
            How many posterior draws to choose from.
        seed
            The same seed gives the same answer. None picks one.

        Returns
        -------
        StructuralVAR
            That one model, without bands.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> shocks = fit.sign_restricted({"brl_per_usd": "+", "consumer_prices": "+"}, horizon=2)
        >>> shocks.median_target(horizon=12).impact["restricted"].round(2).to_dict()
        {'brl_per_usd': 2.36, 'consumer_prices': 0.16}

        References
        ----------
        Fry, R. and A. Pagan (2011). Sign restrictions in structural vector autoregressions: a
        critical review. Journal of Economic Literature 49.
        """
        horizon = options.whole("horizon", horizon, 0, MOST_HORIZON)
        draws = options.whole("draws", draws, LEAST_DRAWS)
        distribution, about = self._distribution(draws, None, seed, horizon + 1, 1)
        assert distribution.draws
        return StructuralVAR(
            self._variables,
            self._shocks,
            distribution.draws.nearest_to_medians(horizon, self._restrictions.accumulate),
            description=f"{about.model}, median-target draw",
            glossary=about.glossary,
            warnings=about.warnings,
        )

    def _representative(self) -> StructuralForm:
        return self.median_target()._representative()
