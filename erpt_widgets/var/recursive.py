"""Recursive (Cholesky) identification, in any order."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import options
from ..runner import repeat
from .bootstrap import Bootstrap
from .form import Form, cholesky
from .least_squares import Estimates
from .posterior import Posterior


@dataclass(frozen=True)
class Recursive:
    """A shock moves its own variable, upward, and those later in `order` within the period.

    `order` holds column numbers. Shocks keep the order of the columns, whatever it is.
    """

    order: tuple[int, ...]
    bootstrap: Bootstrap | None  # None draws from the posterior

    description = "recursive"
    level = 0.9

    @property
    def method(self) -> str:
        return self.bootstrap.description if self.bootstrap else "posterior"

    def shocks(self, variables: tuple[str, ...]) -> tuple[str, ...]:
        return variables

    def point(self, estimates: Estimates) -> Form:
        covariance = estimates.covariance[..., None]
        impact = recursive_impact(covariance, self.order)
        return Form(estimates.lag_matrices[..., None], impact, covariance)

    def draw(self, estimates: Estimates, draws: int, seed: int) -> Form:
        def task(numbers: range, rng: np.random.Generator) -> tuple[Any, ...]:
            form = Posterior(estimates).draw(len(numbers), rng)
            return form.lag_matrices, form.covariance

        if self.bootstrap:
            done = self.bootstrap.draw(estimates, draws, seed)
        else:
            options.within_limit(draws=draws, coefficients=estimates.coefficients.size)
            done = repeat(task, draws, chunk=250, seed=seed, what="posterior draws")
        lag_matrices, covariance = done.arrays
        impact = recursive_impact(covariance, self.order)
        return Form(lag_matrices, impact, covariance, done.failed, done.warnings)


def recursive_impact(covariance: np.ndarray, order: tuple[int, ...]) -> np.ndarray:
    """impact[variable, shock, draw] from covariance[variable, variable, draw] (equation 42)."""
    impact = np.empty_like(covariance)
    impact[np.ix_(order, order)] = cholesky(covariance[np.ix_(order, order)])
    return impact
