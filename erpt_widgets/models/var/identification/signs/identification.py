"""Uhlig's two ways from sign restrictions to draws of one shock."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, Task, repeat
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from erpt_widgets.models.var.structural_form import StructuralForm

from .restrictions import Restrictions, try_rotations

MOST_CANDIDATES = 200_000_000
_PILOT_ROUNDS, _BATCH, _PILOT_ROTATIONS = 40, 125, 400
_PENALTY = 100


@dataclass(frozen=True)
class SignIdentification:
    restrictions: Restrictions
    name: str

    level = 0.68

    def shocks(self, variables: tuple[str, ...]) -> tuple[str, ...]:
        return (self.name,)

    def point(self, estimates: Estimates) -> None:
        return None

    def draw(self, estimates: Estimates, draws: int, seed: int) -> StructuralForm:
        raise NotImplementedError

    def _repeat(self, task: Task, estimates: Estimates, draws: int, seed: int) -> Replications:
        n = len(estimates.design.names)
        options.within_limit(draws=draws, coefficients=n * n * (estimates.design.lags + 1))
        return repeat(task, draws, chunk=250, seed=seed, what="posterior draws")


class PureSigns(SignIdentification):
    """Draw a VAR and a direction together, and keep the pair if it has the signs.

    A VAR for which few directions work is kept less often, as the joint posterior requires.
    """

    description = "sign restrictions"
    method = "posterior"

    def draw(self, estimates: Estimates, draws: int, seed: int) -> StructuralForm:
        posterior = Posterior(estimates)
        rate = self._pilot(posterior, draws, seed)
        # About one success in two VARs keeps the kept draws nearly independent.
        rotations = int(np.clip(0.5 / rate, 1, 4000))

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            parts, found, tried = list[tuple[np.ndarray, ...]](), 0, 0
            while not parts or (found < len(numbers) and tried < 10 * len(numbers) / rate):
                forms = posterior.draw(_BATCH, rng)
                models, weights = try_rotations(self.restrictions.rows(forms), rotations, rng)
                parts.append(_rotated(forms, models, weights))
                found, tried = found + len(models), tried + _BATCH * rotations
            arrays = [
                _padded(np.concatenate(x, axis=-1), len(numbers)) for x in zip(*parts, strict=True)
            ]
            return *arrays, np.tile([[found], [tried]], len(numbers)) / len(numbers)

        done = self._repeat(task, estimates, draws, seed)
        lag_matrices, impact, covariance, counts = done.arrays
        found, tried = counts.sum(axis=1)
        note = f"Estimates are medians. {100 * found / tried:.3g}% of candidates had the signs."
        return StructuralForm(lag_matrices, impact, covariance, done.failed, done.warnings, (note,))

    def _pilot(self, posterior: Posterior, draws: int, seed: int) -> float:
        """Roughly the acceptance rate. Hopeless restrictions are refused here, in bounded time."""
        rng, accepted, tried = np.random.default_rng([seed, 1]), 0, 0
        for _ in range(_PILOT_ROUNDS):
            rows = self.restrictions.rows(posterior.draw(_BATCH, rng))
            accepted += len(try_rotations(rows, _PILOT_ROTATIONS, rng)[0])
            tried += _BATCH * _PILOT_ROTATIONS
            if accepted >= 50:
                break
        if draws * tried > MOST_CANDIDATES * accepted:
            raise self.restrictions.refusal(rows, accepted, tried)
        return accepted / tried


class PenaltyFunction(SignIdentification):
    """For each draw of the VAR, the one direction with the least penalty.

    A response of the right sign earns its size, in standard deviations of the variable's change.
    One of the wrong sign costs 100 times that.
    """

    description = "signs by penalty function"
    method = "posterior"

    def draw(self, estimates: Estimates, draws: int, seed: int) -> StructuralForm:
        posterior, values = Posterior(estimates), estimates.design.sample.values
        changes = np.where(self.restrictions.accumulate, values[1:], np.diff(values, axis=0))
        scales = changes.std(axis=0)[self.restrictions.variables, None]

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            forms = posterior.draw(len(numbers), rng)
            weights = np.array(
                [least_penalty(rows) for rows in self.restrictions.rows(forms) / scales]
            )
            return _rotated(forms, np.arange(len(numbers)), weights)

        rng = np.random.default_rng([seed, 1])
        rows = self.restrictions.rows(posterior.draw(_BATCH, rng))
        rewarded = sum(not np.isnan(least_penalty(each)[0]) for each in rows / scales)
        if rewarded < _BATCH / 2:  # the rest would no longer be the posterior
            raise self.restrictions.refusal(rows, rewarded, _BATCH)
        done = self._repeat(task, estimates, draws, seed)
        lag_matrices, impact, covariance = done.arrays
        note = "Estimates are medians."
        return StructuralForm(lag_matrices, impact, covariance, done.failed, done.warnings, (note,))


SignMethod = Literal["pure", "penalty"]
SIGN_METHODS: dict[SignMethod, type[PureSigns | PenaltyFunction]] = {
    "pure": PureSigns,
    "penalty": PenaltyFunction,
}


def least_penalty(rows: np.ndarray) -> np.ndarray:
    """The unit α that minimises the penalty exactly, or NaN if no α has a net reward.

    The penalty is the largest of −w · rows α over weights w from 1 to 100. By the minimax theorem
    the best α is the direction of the shortest rows′ w, which is bounded least squares.
    """
    from scipy.optimize import lsq_linear, nnls

    weights = 1 + nnls(rows.T, -rows.sum(axis=0), maxiter=100 * len(rows))[0]
    if weights.max() > _PENALTY:
        weights = lsq_linear(rows.T, np.zeros(rows.shape[1]), (1, _PENALTY), method="bvls").x
    direction = rows.T @ weights
    length = np.linalg.norm(direction)
    return direction / (length if length > 1e-9 * np.abs(rows).sum() else np.nan)


def _rotated(
    forms: StructuralForm, models: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The chosen models' lag matrices, impact Cα (equation 43) and covariance."""
    assert forms.covariance is not None
    impact = np.einsum("ijd,dj->id", forms.impact[..., models], weights)[:, None]
    return forms.lag_matrices[..., models], impact, forms.covariance[..., models]


def _padded(draws: np.ndarray, count: int) -> np.ndarray:
    missing = np.full((*draws.shape[:-1], max(count - draws.shape[-1], 0)), np.nan)
    return np.concatenate([draws[..., :count], missing], axis=-1)
