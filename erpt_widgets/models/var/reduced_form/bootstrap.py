"""Bootstrap draws of a VAR's lag matrices and covariance."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import OptionError
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.bootstrap import bootstrap
from erpt_widgets.models.var.structural_form import root_moduli

from .estimates import Estimates
from .residual_checks import variance_changes
from .wild import Wild

BootstrapMethod = Literal["auto", "residual", "block", "wild"]

_CHUNK = 125


@dataclass(frozen=True)
class Bootstrap:
    """How residuals are resampled, and whether the draws are corrected for bias."""

    method: BootstrapMethod = "residual"
    block_length: int | None = None
    bias_correct: bool = False

    def __post_init__(self) -> None:
        options.choice("bootstrap", self.method, get_args(BootstrapMethod))
        options.flag("bias_correct", self.bias_correct)
        if self.block_length is not None:
            options.whole("block_length", self.block_length, 1)
            if self.method != "block":
                raise OptionError("block_length needs bootstrap='block'.")

    def chosen_for(self, estimates: Estimates) -> "Bootstrap":
        """The same, with 'auto' settled.

        Resampled residuals are too small by k / 2T, for k regressors. That is k / √(2T) standard
        errors of a shock's size, which from k = √T on costs a 90% band over 15 points.
        """
        if self.method != "auto":
            return self
        large = len(estimates.coefficients) ** 2 > estimates.design.nobs
        wild = large or variance_changes(estimates)
        return replace(self, method="wild" if wild else "residual")

    @property
    def description(self) -> str:
        kind = "moving-block" if self.method == "block" else self.method
        return f"{'bias-corrected ' * self.bias_correct}{kind} bootstrap"

    def draw(self, estimates: Estimates, draws: int, seed: int) -> Replications:
        """Arrays lag_matrices[lag, n, n, draw] and covariance[n, n, draw]."""
        n, rows = len(estimates.design.names), len(estimates.design.sample)
        options.within_limit(rows=rows, variables=n, **{"draws at a time": _CHUNK})
        options.within_limit(draws=draws, coefficients=n * n * (estimates.design.lags + 1))
        estimate = estimates.lag_matrices
        if not estimates.design.lags:  # nothing is biased, and each draw gets one matrix of zeros
            done = self._resample(estimates, estimate[:0], draws, seed)
            covariance = done.arrays[1]
            return replace(done, arrays=(np.zeros((1, *covariance.shape)), covariance))
        if not self.bias_correct or estimates.root_moduli[0] >= 1:
            return self._resample(estimates, estimate, draws, seed)
        # Kilian (1998): one bootstrap measures the bias, and a second starts from its correction.
        first_seed = int(np.random.SeedSequence([seed, 1]).generate_state(1)[0])
        first = self._resample(estimates, estimate, draws, first_seed)
        bias = first.arrays[0].mean(axis=-1) - estimate
        corrected = _less_bias(estimate[..., None], bias)[..., 0]
        second = self._resample(estimates, corrected, draws, seed, bias)
        return replace(second, warnings=first.warnings + second.warnings)

    def _resample(
        self,
        estimates: Estimates,
        lag_matrices: np.ndarray,
        draws: int,
        seed: int,
        bias: np.ndarray | None = None,
    ) -> Replications:
        design = estimates.design
        nobs, n, lags = design.nobs, len(design.names), design.lags
        length = self._length(nobs)
        starts = nobs - length + 1
        basis = np.linalg.qr(design.terms[lags:])[0]
        slopes = lag_matrices.transpose(0, 2, 1).reshape(-1, n)
        unexplained = design.outcomes - design.regressors()[:, basis.shape[1] :] @ slopes
        # Each place in a block is centred on its own mean (Brüggemann, Jentsch and Trenkler,
        # 2016). With blocks of one, this is the usual centring.
        means = np.array([estimates.residuals[k : k + starts].mean(axis=0) for k in range(length)])
        wild = Wild.of(estimates) if self.method == "wild" else None
        drift = basis @ (basis.T @ unexplained) - means[np.arange(nobs) % length] * (not wild)
        # Samples are rebuilt about the mean, which would cost digits in their sums of squares.
        centre = design.outcomes.mean(axis=0) * design.has_constant
        drift += lag_matrices.sum(axis=0) @ centre
        inputs = np.vstack([design.sample.values[:lags], drift]) - centre
        a, inputs, residuals = map(plain, (lag_matrices, inputs, (wild or estimates).residuals))
        basis, df = plain(basis.T), estimates.df_resid

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            count = len(numbers)
            shape = count, -(-nobs // length)
            blocks = wild.rows(count, rng) if wild else rng.integers(starts, size=shape)
            slopes, squares = np.empty((lags, n, n, count)), np.empty((n, n, count))
            bootstrap(a, inputs, residuals, blocks, length, basis, slopes, squares)
            covariances = wild.covariances(count, rng) if wild else squares / df
            return slopes if bias is None else _less_bias(slopes, bias), covariances

        return repeat(task, draws, chunk=_CHUNK, seed=seed, what="bootstrap draws")

    def _length(self, nobs: int) -> int:
        if self.method != "block":
            return 1
        length = self.block_length or int(np.ceil(nobs ** (1 / 3)))
        # With few blocks to choose from, the draws would all be alike and the bands collapse.
        return options.whole("block_length", length, 1, max(nobs // 4, 2))


def _less_bias(lag_matrices: np.ndarray, bias: np.ndarray) -> np.ndarray:
    """Take the bias off each stable draw, shrunk as far as is needed to keep the draw stable."""
    out = lag_matrices.copy()
    waiting = np.flatnonzero(np.isfinite(out).all(axis=(0, 1, 2)))
    waiting = waiting[root_moduli(out[..., waiting])[:, 0] < 1]
    for share in np.cumprod(np.arange(100, 0, -1) / 100):
        trial = lag_matrices[..., waiting] - share * bias[..., None]
        stable = root_moduli(trial)[:, 0] < 1
        out[..., waiting[stable]] = trial[..., stable]
        waiting = waiting[~stable]
        if not len(waiting):
            break
    return out
