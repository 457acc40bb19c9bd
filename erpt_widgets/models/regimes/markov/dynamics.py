"""A Markov-switching VAR at its estimates: its probabilities, residuals and bootstrap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.kernels.regimes.markov_chain import sample_states
from erpt_widgets.kernels.regimes.markov_em import COLLAPSED
from erpt_widgets.kernels.regimes.markov_filter import Parameters, Probabilities, offsets
from erpt_widgets.models.regimes.system import GIVEN, System, resampled, standardised
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .estimation import ROUGH, Estimator

_GOLDEN = (5**0.5 - 1) / 2  # its multiples, less their whole parts, spread evenly over (0, 1)


@dataclass(frozen=True, eq=False)
class MarkovDynamics:
    estimator: Estimator
    z: np.ndarray
    store: np.ndarray

    @property
    def theta(self) -> Parameters:
        return self.estimator.parameters(self.store)

    @property
    def past(self) -> np.ndarray:
        return self.estimator.design.sample.values

    @cached_property
    def expected(self) -> Probabilities:
        return self.estimator.expect(self.z, self.store)[1]

    @cached_property
    def system(self) -> System:
        """In the mean form, this is the system of the deviations from the means."""
        theta = self.theta
        return System(
            self.estimator.design, self.in_design_order(theta), theta.covariance, theta.transition
        )

    @cached_property
    def regimes(self) -> np.ndarray:
        return self.by_regime(self.expected.smoothed).argmax(axis=1)

    @cached_property
    def residuals(self) -> np.ndarray:
        return self.mean_residuals(self.expected.smoothed)

    @cached_property
    def shocks(self) -> np.ndarray:
        """Each period's are from a state picked in proportion to its probability.

        Picking the likeliest would leave the calm regime no large shocks, and the other no small.
        """
        rows = np.arange(len(self.regimes))
        states = _pick(self.expected.smoothed.T, (rows * _GOLDEN + 0.5) % 1)
        covariance = self.theta.covariance[states % self.estimator.regimes]
        return standardised(self.state_residuals()[0][states, :, rows], covariance)

    def in_design_order(self, theta: Parameters) -> np.ndarray:
        """[..., regime, regressor, equation]. In the mean form the constant is zero."""
        design = self.estimator.design
        out = np.zeros((*theta.mean.shape[:-1], len(design.regressor_names), len(design.names)))
        out[..., self.estimator.columns, :] = theta.coefficients.mT
        return out

    def by_regime(self, by_state: np.ndarray) -> np.ndarray:
        """[observation, regime] from [state, observation]."""
        return by_state.reshape(-1, self.estimator.regimes, by_state.shape[1]).sum(axis=0).T

    def state_residuals(self) -> tuple[np.ndarray, np.ndarray]:
        """Residuals[state, n, observation], and the means[state, d] taken off z to get them."""
        theta, states = self.theta, self.estimator.states
        regime, n = np.arange(states) % len(theta.mean), theta.mean.shape[1]
        weights = np.concatenate(
            [-theta.coefficients, np.tile(np.eye(n), (len(theta.mean), 1, 1))], axis=2
        )
        means = offsets(theta, self.estimator.layout, states)
        return (weights @ self.z)[regime] - weights[regime] @ means[..., None], means

    def mean_residuals(self, probabilities: np.ndarray) -> np.ndarray:
        return np.einsum("snt,st->tn", self.state_residuals()[0], probabilities)

    def relabelled(self, order: np.ndarray) -> "MarkovDynamics":
        """The same model, with regime order[k] now called k."""
        store = self.store.copy()
        theta = self.estimator.parameters(store)
        for part in theta:
            part[:] = part[order]
        theta.transition[:] = theta.transition[:, order]
        return MarkovDynamics(self.estimator, self.z, store)

    def matched_to(self, path: np.ndarray) -> "MarkovDynamics":
        """The same model, each regime numbered like the one of `path` that it overlaps most."""
        return self.relabelled(_matching(path, self.by_regime(self.expected.smoothed)))

    def draw(self, draws: int, seed: int) -> Replications:
        """Draw regimes given the data, resample the shocks, and run EM again from the estimates."""
        estimator, system, theta = self.estimator, self.system, self.theta
        options.within_limit(draws=draws, coefficients=system.coefficients.size)
        lags, root = estimator.layout.lags, estimator.linear_root(self.past)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            count = len(numbers)
            paths = self._regime_paths(count, rng)
            shocks = resampled(self.shocks, count, len(self.regimes), rng)
            history = self.past[:lags] - theta.mean[paths[:, :lags]]
            samples = system.simulate(history, shocks, paths[:, lags:]) + theta.mean[paths]
            usable = np.flatnonzero((np.abs(samples) < 1e100).all(axis=(1, 2)))
            zs, firsts = estimator.stacked(samples[usable]), np.tile(self.store, (len(usable), 1))
            stores = np.full((count, len(self.store)), np.nan)
            orders = np.tile(np.arange(estimator.regimes), (count, 1))
            runs, smoothed = estimator.run_em_each(zs, root, firsts, ROUGH)
            for k, run, chances in zip(usable, runs, smoothed, strict=True):
                if run.ending != COLLAPSED:
                    stores[k], orders[k] = run.store, _matching(paths[k, lags:], chances.T)
            found, each = estimator.parameters(stores), np.arange(count)[:, None]
            arrays = (
                self.in_design_order(found)[each, orders],
                found.covariance[each, orders],
                found.transition[each[..., None], orders[..., None], orders[:, None]],
            )
            return tuple(np.moveaxis(array, 0, -1) for array in arrays)

        return repeat(task, draws, chunk=20, seed=seed, what="bootstrap draws")

    @property
    def endogenous(self) -> bool:
        return False

    def course(
        self, system: System, starts: np.ndarray, chances: np.ndarray
    ) -> tuple[np.ndarray, tuple[int, int, bool]]:
        regimes = np.empty(chances.shape, dtype=np.int64)
        regimes[:, 0] = self.regimes[starts]
        for h in range(1, chances.shape[1]):
            regimes[:, h] = _pick(system.switch[regimes[:, h - 1]], chances[:, h])
        return regimes, GIVEN

    def null_statistics(
        self, linear: Estimates, starts: int, count: int, rng: np.random.Generator
    ) -> np.ndarray:
        """The likelihood ratio on samples from the linear VAR with normal shocks."""
        estimator, shocks = self.estimator, rng.standard_normal((count, *self.residuals.shape))
        ratios = []
        for values in System.linear(linear).simulate(self.past[: estimator.layout.lags], shocks, 0):
            best = estimator.search(values, starts, int(rng.integers(2**32)))[0]
            spread = np.log(np.diag(estimator.linear_root(values)) ** 2) + 1 + np.log(2 * np.pi)
            ratios.append(2 * best.llfs[-1] + estimator.design.nobs * spread.sum())
        return np.array(ratios)

    def _regime_paths(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """[path, lags + observations], sampled backward from the filter."""
        filtered, transition = self.expected.filtered, self.theta.transition
        rows, regimes = filtered.shape[1], len(transition)
        states, chances = np.empty((count, rows), dtype=np.int64), rng.random((rows, count))
        states[:, -1] = _pick(filtered[None, :, -1], chances[-1])
        sample_states(filtered, transition, chances, states)
        before = states[:, :1] // regimes ** np.arange(self.estimator.layout.lags, 0, -1.0)
        return np.hstack([before.astype(np.int64), states]) % regimes


def _matching(path: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """For each regime of `path`, the column of chances[observation, regime] that overlaps most."""
    from scipy.optimize import linear_sum_assignment

    overlap = (path == np.arange(chances.shape[1])[:, None]) @ chances
    return linear_sum_assignment(overlap, maximize=True)[1]


def _pick(weights: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """One column for each row, in proportion to its weight."""
    totals = weights.cumsum(axis=1)
    return (totals[:, :-1] < chances[:, None] * totals[:, -1:]).sum(axis=1)
