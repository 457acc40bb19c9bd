"""Estimating a Markov-switching VAR on arrays: starts, the guard against collapse, and EM."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.core.runner import repeat
from erpt_widgets.data.collinearity import upper_factor
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.regimes import markov_em
from erpt_widgets.kernels.regimes.markov_filter import Layout, Parameters, Probabilities, expect
from erpt_widgets.models.var.reduced_form.design import Design

from .starts import Guesses

# The gain in log-likelihood at which EM stops, and its most steps.
ROUGH, FINE = (1e-4, 400), (1e-10, 5000)
LOST = -1e300  # the log-likelihood of a start that has none
_SMALLEST_SPREAD = 0.01  # of a regime's shock, beside the linear VAR's
_SUSPECT_SPREAD = 0.1  # the same, in a regime with under twice the needed rows


@dataclass(frozen=True, eq=False)
class EMRun:
    """One run of EM: its parameters in one vector, its log-likelihoods, and why it ended."""

    store: np.ndarray
    llfs: np.ndarray
    ending: int

    @property
    def rank(self) -> tuple[bool, float]:
        """Any sound fit beats a collapsed one, whose likelihood can be as high as one likes."""
        return self.ending != markov_em.COLLAPSED, float(self.llfs[-1])


@dataclass(frozen=True, eq=False)
class Estimator:
    """`columns` picks the kernel's regressors out of the design's, the switching ones first."""

    design: Design
    regimes: int
    layout: Layout
    columns: np.ndarray
    trim: float

    @property
    def states(self) -> int:
        return self.regimes ** (1 + self.layout.lags * (self.layout.means > 1))

    @property
    def own_parameters(self) -> int:
        """The coefficients, means and covariances that each regime has to itself."""
        layout, n = self.layout, len(self.design.names)
        return n * (layout.switching + (layout.means > 1)) + layout.covariance * n * (n + 1) // 2

    @property
    def _needed_rows(self) -> float:
        """With fewer, a regime's own covariance nears singular and the likelihood has no bound."""
        own = self.layout.switching
        return own + 2 * len(self.design.names) + 2 if self.layout.covariance else max(own, 1) - 0.5

    @property
    def least_rows(self) -> float:
        return max(self._needed_rows, self.trim * self.design.nobs)

    @cached_property
    def _shapes(self) -> list[tuple[int, ...]]:
        m, n, k = self.regimes, len(self.design.names), len(self.columns)
        return [(m, n, k), (m, n, n), (m, n), (m, m), (m,)]

    @cached_property
    def _edges(self) -> list[int]:
        return np.cumsum([0, *map(np.prod, self._shapes)]).tolist()

    def parameters(self, store: np.ndarray) -> Parameters:
        """The parameters as views of one vector, or of one in each row."""
        pieces, lead = (
            zip(self._edges, self._edges[1:], self._shapes, strict=False),
            store.shape[:-1],
        )
        return Parameters(*[store[..., a:b].reshape(lead + shape) for a, b, shape in pieces])

    def stacked(self, values: np.ndarray) -> np.ndarray:
        """The kernel's z, for these or for simulated values[..., row, variable]."""
        wanted = np.append(self.columns, np.arange(-len(self.design.names), 0))
        return plain(self.design.columns(values).mT[..., wanted, :])

    def linear_root(self, values: np.ndarray) -> np.ndarray:
        """The Cholesky factor of the linear VAR's covariance."""
        n = len(self.design.names)
        return upper_factor(self.design.columns(values))[-n:, -n:].T / np.sqrt(self.design.nobs)

    def expect(self, z: np.ndarray, store: np.ndarray) -> tuple[float, Probabilities]:
        expected = self.blank_probabilities()
        return expect(z, self.parameters(store), self.layout, expected), expected

    def run_em(
        self, z: np.ndarray, root: np.ndarray, store: np.ndarray, rule: tuple[float, int]
    ) -> EMRun:
        return self.run_em_each([z], root, store[None], rule)[0][0]

    def run_em_each(
        self,
        zs: Iterable[np.ndarray],
        root: np.ndarray,
        stores: np.ndarray,
        rule: tuple[float, int],
    ) -> tuple[list[EMRun], np.ndarray]:
        """Run EM on each z from its own store. Also returns smoothed[run, regime, observation].

        Little Python lies between the kernel's calls, so that threads seldom wait for each other.
        """
        stores, llfs = stores.copy(), np.empty((len(stores), rule[1]))
        guard = np.full(len(root) + 1, float(self.least_rows))
        guard[:-1] = _SMALLEST_SPREAD * self.layout.covariance * np.abs(root.diagonal())
        expected, runs = self.blank_probabilities(), []
        smoothed = np.empty((len(stores), self.regimes, self.design.nobs))
        by_regime = expected.smoothed.reshape(-1, *smoothed.shape[1:])
        for k, (z, *theta) in enumerate(zip(zs, *self.parameters(stores), strict=True)):
            steps, ending = markov_em.run_em(
                z,
                Parameters(*theta),
                stores[k : k + 1],
                self.layout,
                expected,
                guard,
                rule[0],
                llfs[k],
            )
            runs.append(EMRun(stores[k], llfs[k, :steps], ending))
            by_regime.sum(axis=0, out=smoothed[k])
        return runs, smoothed

    def search(self, values: np.ndarray, starts: int, seed: int) -> list[EMRun]:
        """Run EM roughly from every start, and finish the best two. The best comes first.

        A run can crawl over a plateau, so the runner-up may yet draw level or win.
        """
        z, root = self.stacked(values), self.linear_root(values)
        columns, n = self.design.columns(values), len(root)
        white = np.linalg.qr(columns)[0][:, -n:] * np.sqrt(len(columns))
        guesses = Guesses(white, columns[:, -n:], self.regimes, self.layout.covariance)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            stores = np.empty((self._edges[-1], len(numbers)))
            llfs, ends = np.zeros((ROUGH[1], len(numbers))), np.empty((2, len(numbers)), np.int64)
            firsts = np.array([self._start(z, root, guesses.path(k, rng)) for k in numbers])
            for k, run in enumerate(self.run_em_each([z] * len(firsts), root, firsts, ROUGH)[0]):
                stores[:, k], llfs[: len(run.llfs), k] = run.store, run.llfs
                ends[:, k] = len(run.llfs), run.ending
            # A start that fails is ranked last, and is no failure of the fit.
            llfs[~np.isfinite(llfs)] = LOST
            return np.where(np.isfinite(stores), stores, 0), llfs, ends

        done = repeat(task, starts, chunk=6, seed=seed, what="starts")
        rough = [
            EMRun(store.copy(), llfs[:steps], int(ending))
            for store, llfs, (steps, ending) in zip(*(x.T for x in done.arrays), strict=True)
        ]
        rough.sort(key=lambda each: each.rank, reverse=True)
        finished = 0
        for k, run in enumerate(rough):
            if run.ending == markov_em.COLLAPSED or finished == 2:
                break
            rest = self.run_em(z, root, run.store, FINE)  # a collapse can be slow to show
            ending = markov_em.COLLAPSED if self._is_spurious(z, root, rest) else rest.ending
            rough[k] = EMRun(rest.store, np.append(run.llfs, rest.llfs[1:]), ending)
            finished += ending != markov_em.COLLAPSED
        return sorted(rough, key=lambda each: each.rank, reverse=True)

    def _is_spurious(self, z: np.ndarray, root: np.ndarray, run: EMRun) -> bool:
        """Whether a regime has picked a few scattered periods that one equation fits by chance.

        Such a peak can be the highest, yet no sample drawn from it leads back to it.
        """
        if not self.layout.covariance or run.ending == markov_em.COLLAPSED:
            return False
        own = np.linalg.cholesky(self.parameters(run.store).covariance).diagonal(0, 1, 2)
        narrow = (own < _SUSPECT_SPREAD * np.abs(root.diagonal())).any(axis=1)
        if not narrow.any():
            return False
        by_state = self.expect(z, run.store)[1].smoothed.sum(axis=1)
        rows = by_state.reshape(-1, self.regimes).sum(axis=0)
        return bool((rows[narrow] < 2 * self._needed_rows).any())

    def _start(self, z: np.ndarray, root: np.ndarray, path: np.ndarray) -> np.ndarray:
        """Parameters fitted to a soft version of a guessed path of regimes."""
        regimes, store = self.regimes, self.blank_store()
        theta, soft = self.parameters(store), 0.1 / regimes + 0.9 * np.eye(regimes)[:, path]
        theta.covariance[:], theta.initial[:] = root @ root.T, 1 / regimes
        theta.transition[:] = (
            1 / regimes if self.layout.independent else 0.2 / regimes + 0.8 * np.eye(regimes)
        )
        if self.layout.means:
            shares = soft if self.layout.means > 1 else np.ones_like(soft)
            theta.mean[:] = shares @ z[-len(root) :].T / shares.sum(axis=1, keepdims=True)
        weights = soft
        while len(weights) < self.states:  # one more digit, for one more period back
            soft = np.concatenate([soft[:, -1:], soft[:, :-1]], axis=1)
            weights = (soft[:, None] * weights).reshape(-1, len(path))
        markov_em.maximise(z, theta, self.layout, plain(weights))
        return store

    def blank_store(self) -> np.ndarray:
        return np.zeros(self._edges[-1])

    def blank_probabilities(self) -> Probabilities:
        predicted, filtered, smoothed = np.zeros((3, self.states, self.design.nobs))
        moves, first = np.zeros((self.regimes, self.regimes)), np.zeros(self.regimes)
        return Probabilities(predicted, filtered, smoothed, moves, first)
