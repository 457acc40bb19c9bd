"""The importance sampler of Arias, Rubio-Ramírez and Waggoner (2018), Algorithm 3.

Their weight is a ratio of volume elements, which they differentiate numerically. By the coarea
formula it is √det(Dβ Dβ′) over the volume of the zero rows, where β is the restrictions as a
function of the structural parameters (A₀, A₊). Both have closed forms.

The volume nears zero where one zero nearly implies another, and the weights then have no variance.
So they are truncated at √N times their mean (Ionides, 2008), a cap that recedes as N grows.
"""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.errors import (
    EstimationError,
    Message,
    WeakIdentificationWarning,
    quoted,
    remedy,
    warn,
)
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.zeros import rotate
from erpt_widgets.models.var.identification.signs.identification import MOST_CANDIDATES
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from erpt_widgets.models.var.structural_form import StructuralForm, root_moduli

from .scheme import Shock, block_advice, held_twice

_VARS = 400  # drawn at a time
_MOST_LOST = 0.1  # of the total weight, to truncation, without a warning


@dataclass(frozen=True, eq=False)
class WeightedForm(StructuralForm):
    effective: float = 0.0


@dataclass(frozen=True, eq=False)
class ZerosAndSigns:
    """`listed` has the shocks' names in the user's order."""

    scheme: tuple[Shock, ...]
    listed: tuple[str, ...]

    description = "zeros and signs"
    method = "posterior"
    level = 0.68

    def shocks(self, variables: tuple[str, ...]) -> tuple[str, ...]:
        return self.listed

    def point(self, estimates: Estimates) -> None:
        return None

    def draw(self, estimates: Estimates, draws: int, seed: int) -> WeightedForm:
        """Accept so many draws, and resample them by their weights."""
        options.within_limit(draws=draws, coefficients=estimates.coefficients.size)
        posterior, rng = Posterior(estimates), np.random.default_rng([seed, 1])
        tries = self._tries(posterior, draws, rng)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            parts, count = [], 0
            for _ in range(10_000):
                parts.append(self._accepted(posterior.draw(_VARS, rng), tries, rng)[0])
                if (count := count + len(parts[-1][-1])) >= len(numbers):
                    return tuple(
                        np.concatenate(each, axis=-1)[..., : len(numbers)]
                        for each in zip(*parts, strict=True)
                    )
            raise EstimationError("Too few draws meet the restrictions. Remove some.")

        done = repeat(task, draws, chunk=100, seed=seed, what="accepted draws")
        *arrays, logs = done.arrays
        raw = np.exp(logs - logs.max())
        weights = np.minimum(raw, np.sqrt(len(raw)) * raw.mean())
        effective = float(weights.sum() ** 2 / (weights @ weights))
        picks = np.searchsorted(
            weights.cumsum() / weights.sum(), (np.arange(draws) + rng.random()) / draws
        )
        lag_matrices, impact, covariance = (
            each[..., picks.clip(0, len(logs) - 1)] for each in arrays
        )
        order = [[shock.name for shock in self.scheme].index(name) for name in self.listed]
        note = f"The effective sample size is {effective:,.0f} of {draws:,} weighted draws."
        lost, flags = float(1 - weights.sum() / raw.sum()), done.warnings
        if cut := int((weights < raw).sum()):
            note += (
                f" Truncating the {counted(cut, 'largest weight')} at √{len(raw):,} times the mean "
                f"took off {lost:.1%} of the total."
            )
        if lost > _MOST_LOST or effective < min(100, draws / 5):
            message = self._few_draws(estimates.design.names, effective, lost)
            flags += (warn(message, WeakIdentificationWarning),)
        return WeightedForm(
            lag_matrices, impact[:, order], covariance, done.failed, flags, (note,), effective
        )

    def _few_draws(self, names: tuple[str, ...], effective: float, lost: float) -> str:
        message = f"A few draws carry the weight: the effective sample size is {effective:,.0f}"
        if lost:
            message += f", after truncating the largest weights by {lost:.1%} of the total"
        if twice := held_twice(self.scheme, names):
            return (
                f"{message}. The cause is likely to be the zeros on {quoted(twice)} both on impact "
                "and in the long run, and then more draws help only slowly."
            ) + block_advice(twice)
        fewer = lost > _MOST_LOST
        return f"{message}." + remedy(
            f"Use more draws{', or fewer zeros' * fewer}.",
            "raise {draws}",
            *["free some zeros in {signs}"] * fewer,
        )

    def _tries(self, posterior: Posterior, draws: int, rng: np.random.Generator) -> int:
        """Rotations a VAR, such that at most about one VAR in three has one accepted."""
        for tries in 5, 100, 5000:
            accepted, passed = self._accepted(posterior.draw(_VARS, rng), tries, rng)
            if len(accepted[-1]) >= 20:
                break
        rate = passed[-1] / (_VARS * tries)
        if passed[-1] and not len(accepted[-1]):
            raise EstimationError(
                "The VAR is not stable, so it has no long run."
                + remedy(
                    "Difference the series that trend.",
                    "turn on {minnesota}",
                    "lower {lags}",
                    "widen {sample}",
                )
            )
        if rate * MOST_CANDIDATES < draws:
            hardest = self.scheme[
                int((passed / np.append(_VARS * tries, passed[:-1]).clip(1)).argmin())
            ]
            raise EstimationError(
                f"{passed[-1]} of {_VARS * tries:,} candidates meet the restrictions, which is too "
                f"few. Those of {hardest.name!r} fail most"
                + Message(
                    ": remove some, or shorten the horizon.",
                    ".",
                    ("free some in {signs}", "lower {sign_horizon}"),
                )
            )
        # If the rotations that pass crowd into a few VARs, more VARs do better than more tries.
        crowding = passed[-1] / len(accepted[-1]) - 1
        return int(np.ceil(min(0.4 / rate, tries / max(crowding, 1e-9))))

    def _accepted(
        self, form: StructuralForm, tries: int, rng: np.random.Generator
    ) -> tuple[tuple[np.ndarray, ...], np.ndarray]:
        """Lag matrices, impact, covariance and log weight; and how many got past each shock."""
        assert form.covariance is not None
        root, (lags, n, _, count) = form.impact.transpose(2, 0, 1), form.lag_matrices.shape
        lasting = np.linalg.solve(
            np.eye(n) - form.lag_matrices.sum(axis=0).transpose(2, 0, 1), root
        )
        effects = np.stack(
            [root, lasting], axis=1
        )  # [var, impact or long run, variable, direction]
        cells = np.array(
            [(*zero, j) for j, shock in enumerate(self.scheme) for zero in shock.zeros], int
        ).reshape(-1, 3)
        variable, kind, shock = cells.T
        rows = plain(effects[:, kind, variable])
        signs = [each.signs.rows(form) for each in self.scheme]
        q, volumes = np.zeros((count, len(signs), n)), np.zeros(count)
        passed = np.zeros((count, len(signs)), np.int64)
        ends = (
            np.cumsum([0, *(len(x.zeros) for x in self.scheme)]),
            np.cumsum([0, *(x.shape[1] for x in signs)]),
        )
        rotate(
            rows,
            ends[0],
            plain(np.concatenate(signs, axis=1)),
            ends[1],
            tries,
            min(tries // 100 + 1, 16),
            rng,
            q,
            volumes,
            passed,
        )
        kept = np.flatnonzero(passed[:, -1])
        if kind.any() and len(kept):
            kept = kept[root_moduli(form.lag_matrices[..., kept])[:, 0] < 1]
        responses = effects[kept] @ q[kept, None].mT
        rows, columns = rows[kept], responses.transpose(0, 1, 3, 2)[:, kind, shock]
        gram = (rows @ rows.mT) * (columns @ columns.mT) * (1 + lags * np.outer(kind, kind))
        # A VAR's one kept rotation stands for all of its accepted ones.
        logs = np.linalg.slogdet(gram)[1] / 2 - volumes[kept] + np.log(passed[kept, -1])
        arrays = (
            form.lag_matrices[..., kept],
            responses[:, 0].transpose(1, 2, 0),
            form.covariance[..., kept],
            logs,
        )
        return arrays, passed.sum(axis=0)
