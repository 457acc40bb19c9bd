"""Recursive (Cholesky) identification, in any order."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.models.var.reduced_form.bootstrap import Bootstrap
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from erpt_widgets.models.var.structural_form import StructuralForm, recursive_impact


@dataclass(frozen=True)
class Recursive:
    """A shock moves its own variable, upward, and those later in `order` within the period.

    `order` holds column numbers. Shocks keep the order of the columns, whatever it is.
    """

    order: tuple[int, ...]
    bootstrap: Bootstrap | None  # None draws from the posterior
    asked: Bootstrap | None = None  # the same before 'auto' was settled

    description = "recursive"
    level = 0.9

    @property
    def method(self) -> str:
        return self.bootstrap.description if self.bootstrap else "posterior"

    @property
    def unasked(self) -> bool:
        """Whether this is the residual bootstrap by default, whose faults are then warned of."""
        return self.bootstrap == Bootstrap("residual") and self.asked != self.bootstrap

    def settled_for(self, estimates: Estimates) -> "Recursive":
        return replace(self, bootstrap=self.asked.chosen_for(estimates)) if self.asked else self

    def shocks(self, variables: tuple[str, ...]) -> tuple[str, ...]:
        return variables

    def point(self, estimates: Estimates) -> StructuralForm:
        covariance = estimates.covariance[..., None]
        impact = recursive_impact(covariance, self.order)
        return StructuralForm(estimates.lag_matrices[..., None], impact, covariance)

    def draw(self, estimates: Estimates, draws: int, seed: int) -> StructuralForm:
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
        return StructuralForm(lag_matrices, impact, covariance, done.failed, done.warnings)
