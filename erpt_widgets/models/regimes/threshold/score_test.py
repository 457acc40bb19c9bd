"""A test for a threshold that changing volatility does not mislead.

In recursive form, each variable is regressed on the lags and on this period's values of the
variables before it. The statistic adds these equations' heteroskedasticity-robust score (LM)
statistics for a change of coefficients. The bootstrap gives each residual a random sign, so the
volatility stays as it was.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from erpt_widgets.errors import listing
from erpt_widgets.models.regimes.linearity import FREE_VOLATILITY, Null, same_coefficients
from erpt_widgets.models.regimes.system import System
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .estimation import Estimator, Samples

# Neighbouring thresholds give nearly the same statistic, and the test is valid on any grid.
_GRID = {2: 25, 3: 10}
_RIDGE = 1e-12  # so that a direction in which a regime's regressors do not vary counts for nothing


@dataclass(frozen=True, eq=False)
class ScoreTest:
    """A test of the equations from place `first` in the order on."""

    estimator: Estimator
    order: Sequence[int]
    first: int = 0

    @property
    def impacts(self) -> bool:
        """Whether the coefficients on this period's values may switch too."""
        return self.first > 0 or (self.estimator.own_covariance and len(self.order) > 1)

    @property
    def statistic(self) -> float:
        return self._largest(self._basis, self._basis).item()

    def null_statistics(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """If a column decides the regime, the regressors are held fixed, and so are the regimes.

        Otherwise samples are rebuilt, which also repeats the bias of least squares in each regime.
        """
        basis, k = self._basis[0], self._regressors
        room = 1 - ((basis**2).cumsum(axis=1) - basis**2)[:, k:]
        errors = basis[:, k:] / np.sqrt(room.clip(_RIDGE))  # least squares had shrunk them
        errors = errors * rng.choice([-1.0, 1.0], (count, *errors.shape))
        if self.estimator.split.column >= 0:
            return self._largest(self._basis, errors)
        rebuilt = self._factors(self._rebuilt(errors))[0]
        return self._largest(rebuilt, rebuilt)

    @property
    def _regressors(self) -> int:
        return len(self.estimator.split.design.regressor_names)

    @cached_property
    def _basis(self) -> np.ndarray:
        return self._factors(self.estimator.observed)[0]

    @cached_property
    def _above(self) -> np.ndarray:
        """[split, threshold, row]."""
        return self.estimator.observed.values[0] > _thresholds(self.estimator)[..., None]

    @cached_property
    def _linear(self) -> tuple[System, np.ndarray]:
        """The linear VAR, and the impact of shocks on the scale of the basis."""
        k, root = self._regressors, self._factors(self.estimator.observed)[1]
        impact = root[:, k:, k:].mT[:, np.argsort(self.order)]
        return System.linear(Estimates.of(self.estimator.linear)), impact

    def _factors(self, samples: Samples) -> tuple[np.ndarray, np.ndarray]:
        """Q and R. An outcome's column of Q[sample, row] is its residual in recursive form."""
        k = self._regressors
        return np.linalg.qr(samples.columns[..., [*range(k), *(k + i for i in self.order)]])

    def _rebuilt(self, errors: np.ndarray) -> Samples:
        estimator, (system, impact) = self.estimator, self._linear
        shocks = np.zeros((len(errors), len(estimator.kept), len(self.order)))
        shocks[:, estimator.kept] = errors
        history = estimator.split.past[: -len(estimator.kept)]
        return estimator.samples(system.simulate(history, shocks, 0, impact=impact))

    def _largest(self, basis: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
        """The statistic at each sample's best split. The last n columns of `outcomes` are used."""
        n, k, total = len(self.order), self._regressors, np.zeros((len(self._above), len(outcomes)))
        for place in range(self.first, n):
            x, y = np.ascontiguousarray(basis[..., : k + place].mT), outcomes[:, None, :, place - n]
            residuals, switching = y - y @ x.mT @ x, x if self.impacts else x[:, :k]
            ridge = _RIDGE * np.eye(switching.shape[1] * self._above.shape[1])
            for split, above in enumerate(self._above):
                z = (above[:, None] * switching[:, None]).reshape(len(x), len(ridge), -1)
                terms = (z - z @ x.mT @ x) * residuals
                scores = terms.sum(axis=-1, keepdims=True)
                total[split] += (
                    scores.mT @ np.linalg.solve(terms @ terms.mT + ridge, scores)
                ).ravel()
        return total.max(axis=0)


def wild_null(estimator: Estimator, order: Sequence[int]) -> Null:
    """With no delay the splitting variable sorts its own errors, so its value is taken as given."""
    split, first, notes = estimator.split, 0, [FREE_VOLATILITY]
    if split.on_the_shock:
        if order[-1] == split.column:
            order = (split.column, *order[:-1])
            notes.append(
                "No equation follows the splitting variable's in the order, so it is put first. "
                "The test then takes the other errors to be linear in its error."
            )
        first = order.index(split.column) + 1
    test = ScoreTest(estimator, order, first)
    hypothesis = same_coefficients(test.impacts)
    if first:
        names = [split.design.sample.glossary.phrase(split.design.names[i]) for i in order]
        equations, verb = ("equations", "are") if len(names) > first + 1 else ("equation", "is")
        hypothesis = (
            f"the {equations} for {listing(names[first:])}, given this "
            f"{split.design.calendar.noun}'s {listing(names[:first])}, {verb} the same in every "
            "regime"
        )
    name = "robust " + "sup-" * (estimator.given is None) + "LM"
    return Null(
        hypothesis, name, test.statistic, test.null_statistics, estimator.batch, notes=tuple(notes)
    )


def _thresholds(estimator: Estimator) -> np.ndarray:
    """[split, threshold]: those given, or a grid over those that the search may choose."""
    if estimator.given is not None:
        return estimator.given[None]
    ranked, least = np.sort(estimator.observed.values[0]), estimator.least_in_search
    cuts = np.flatnonzero(np.diff(ranked) > 0) + 1
    cuts = cuts[(cuts >= least) & (cuts <= len(ranked) - least)]
    cuts = cuts[np.unique(np.linspace(0, len(cuts) - 1, _GRID[estimator.regimes]).astype(int))]
    splits = np.array(list(combinations(cuts, estimator.regimes - 1)))
    return ranked[splits[(np.diff(splits) >= least).all(axis=1)] - 1]
