"""Generalised responses (Koop, Pesaran and Potter, 1996), in which the regime may change."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.errors import EstimationError
from erpt_widgets.models.var.structural_form import StructuralForm, Summed, recursive_impact

from .system import Dynamics, System, standardised


@dataclass(frozen=True, eq=False)
class Experiment:
    """Futures from sample dates, each run with and without an extra shock in its first period."""

    dynamics: Dynamics
    order: tuple[int, ...]
    dates: np.ndarray
    size: float
    paths: int
    seed: int

    def responses(
        self, systems: Sequence[System], horizon: int, shocks: Sequence[int]
    ) -> np.ndarray:
        """[0..horizon, variable, shock, system]: the mean difference, divided by the size."""
        dynamics, rng = self.dynamics, np.random.default_rng(self.seed)
        past, n = dynamics.past, dynamics.past.shape[1]
        options.within_limit(paths=self.paths, horizons=horizon + 1, variables=n)
        depth = len(past) - len(dynamics.regimes)
        starts = np.resize(rng.permutation(self.dates), self.paths)
        history = past[starts[:, None] + np.arange(depth)]
        pool = standardised(dynamics.residuals, dynamics.system.covariance[dynamics.regimes])
        # Every system and size meets the same futures, so that differences are not noise.
        picks, chances = rng.random((horizon + 1, 2, self.paths)).transpose(1, 2, 0)
        noise = pool[(picks * len(pool)).astype(int)]

        def one(system: System) -> np.ndarray:
            regimes, rule = dynamics.course(system, starts, chances)
            impact = recursive_impact(system.covariance.transpose(1, 2, 0), self.order)

            def mean_path(extra: np.ndarray) -> np.ndarray:
                shocked = noise.copy()
                shocked[:, 0] += extra
                by_regime = impact.transpose(2, 0, 1)
                y = system.simulate(
                    history, shocked, regimes, rule=rule, starts=starts, impact=by_regime
                )
                return y[:, depth:].mean(axis=0)

            with np.errstate(over="ignore", invalid="ignore"):
                base = mean_path(np.zeros(n))
                gaps = [mean_path(self.size * np.eye(n)[shock]) - base for shock in shocks]
            return np.stack(gaps, axis=-1) / self.size

        def task(numbers: range, _: np.random.Generator) -> tuple[np.ndarray]:
            return (np.stack([one(systems[k]) for k in numbers], axis=-1),)

        done = repeat(task, len(systems), chunk=5, seed=0, what="simulated draws")
        if done.failed:
            raise EstimationError("Some simulated paths overflow. Use a shorter horizon.")
        return done.arrays[0]


@dataclass(frozen=True, eq=False)
class SimulatedForm(StructuralForm):
    """A form whose responses come from an experiment, not from its lag matrices."""

    experiment: Experiment = field(kw_only=True)
    systems: Sequence[System] = field(kw_only=True)

    def responses(self, horizon: int, shocks: Sequence[int], *, accumulate: Summed) -> np.ndarray:
        paths = self.experiment.responses(self.systems, horizon, shocks)
        return np.where(np.reshape(accumulate, (-1, 1, 1)), paths.cumsum(axis=0), paths)

    def variance_shares(self, horizon: int, shocks: Sequence[int]) -> np.ndarray:
        raise EstimationError("Generalised responses do not add up to a variance. Use a regime's.")
