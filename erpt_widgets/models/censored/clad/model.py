"""Censored least absolute deviations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import (
    EstimationError,
    OptionError,
    WeakIdentificationWarning,
    quoted,
    warn,
)
from erpt_widgets.inference.hac import chosen_bandwidth, long_run
from erpt_widgets.models.censored.likelihood import fit_tobit
from erpt_widgets.models.censored.model import CensoredModel, require_estimable
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.result import CensoredResult, stationarity_warnings

from .density import best_kernels
from .estimation import Objective, fit_each


@dataclass(frozen=True)
class _Errors:
    """How the covariance is to be estimated."""

    bandwidth: float | str
    block_length: int
    draws: int
    seed: int


@dataclass(frozen=True, eq=False, repr=False)
class CLADResult(CensoredResult):
    """`objective` is the sum of absolute deviations. Standard errors are computed on first use."""

    objective: float
    unique: bool
    _basis: np.ndarray
    _reached: tuple[int, int]
    _errors: _Errors

    def predict(self, exog: pd.DataFrame | None = None) -> pd.DataFrame:
        """Columns latent_median, x′β, and censored_median, which is that within the limits."""
        x, index = self._regressors(exog)
        latent = x @ self._params
        censored = latent.clip(self._data.left, self._data.right)
        return pd.DataFrame({"latent_median": latent, "censored_median": censored}, index)

    def summary(self) -> Summary:
        note = f"{self._reached[0]} of {counted(self._reached[1], 'start')} reached this minimum."
        reading = f"Sum of absolute deviations {self.objective:.6g}."
        return self._summarised("CLAD", reading, self.to_frame(), self._uncertainty[1], note)

    @property
    def _covariance(self) -> np.ndarray:
        return self._uncertainty[0]

    @cached_property
    def _uncertainty(self) -> tuple[np.ndarray, str]:
        """The covariance, and a sentence on how it was found."""
        errors = self._errors
        if self.cov_type == "bootstrap":
            draws = self._bootstrap(errors.draws, errors.seed).arrays[0]
            how = f"{draws.shape[1]:,} bootstrap draws in blocks of {errors.block_length}"
            return np.atleast_2d(np.cov(draws)), f"Standard errors are from {how}."
        try:
            return self._sandwich()
        except EstimationError as error:
            return np.full((len(self._params),) * 2, np.nan), warn(
                str(error), WeakIdentificationWarning
            )

    def _sandwich(self) -> tuple[np.ndarray, str]:
        """N⁻¹ Ω N⁻¹ of Theorem 5. Only rows whose median is uncensored say anything of β."""
        data, index = self._data, self._data.x @ self._params
        errors, active = data.y - index, _active(data, self._params)
        exact = np.isin(np.arange(self.nobs), self._basis)
        scores = (active * np.where(exact, 0, np.sign(errors)) / 2)[:, None] * data.x
        width = (
            chosen_bandwidth(self._errors.bandwidth, scores, data.names)
            if self.cov_type == "hac"
            else 1
        )
        # Rows that are fitted exactly are zero by construction, and would inflate the density.
        usable = active & ~exact & (data.y > data.left) & (data.y < data.right)
        away = np.where(index - data.left < data.right - index, errors, -errors)[active & ~exact]
        if (away > 1e-12 * np.abs(data.y).max()).sum() >= 5:
            scale = np.abs(data.x).max(axis=0)
            x, keep = data.x[usable] / scale, active.sum() / (active & ~exact).sum()
            for kernel in best_kernels(away[away > 0], int(active.sum())):
                # Near a limit, part of the kernel's window is cut off by censoring.
                seen = kernel.mass_below(data.right - index[usable]) - kernel.mass_below(
                    data.left - index[usable]
                )
                hessian = keep * (x.T * (kernel(errors[usable]) / seen)) @ x
                values = np.linalg.eigvalsh(hessian)
                if values[0] > 1e-13 * values[-1]:
                    bread = np.linalg.inv(hessian) / scale / scale[:, None]
                    kind = (
                        f"HAC, with bandwidth {width:.3g}"
                        if self.cov_type == "hac"
                        else "the sandwich"
                    )
                    density = (
                        f"a kernel of order {kernel.order} and bandwidth {kernel.bandwidth:.3g}"
                    )
                    return keep * bread @ long_run(
                        scores, width
                    ) @ bread, f"Standard errors are {kind}, from {density}."
        raise EstimationError(
            "Too few rows have an uncensored median to estimate the errors' density, so there are "
            "no standard errors. Use fewer regressors, or cov_type='bootstrap'."
        )

    @property
    def _fitted(self) -> tuple[str, np.ndarray]:
        return "Censored median", self.predict()["censored_median"].to_numpy()

    def _bootstrap(self, draws: int, seed: int) -> Replications:
        """Resample circular blocks of rows, each with its own lags (Fitzenberger, 1997)."""
        data, length = self._data, self._errors.block_length

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            firsts = rng.integers(self.nobs, size=(len(numbers), -(-self.nobs // length), 1))
            picks = (firsts + np.arange(length)).reshape(len(numbers), -1)[:, : self.nobs]
            x, y = (values.take(picks, 0, mode="wrap") for values in (data.x, data.y))
            return (fit_each(x, y, data.left, data.right, self._params, 2, rng).T,)

        chunk = min(10, 1 + 200_000 // data.x.size)  # its samples are all held at once
        return repeat(task, draws, chunk=chunk, seed=seed, what="bootstrap draws")


class CLAD(CensoredModel):
    """Powell's (1984) estimator. It needs only errors whose median is zero given the regressors."""

    def fit(
        self,
        *,
        cov_type: str | None = None,
        bandwidth: float | str = "andrews",
        block_length: int | None = None,
        draws: int = 499,
        starts: int | None = None,
        seed: int | None = 0,
    ) -> CLADResult:
        """Minimise the sum of absolute deviations, by exact descent from several starts.

        The objective is not convex. By default starts are added until 8, or over half, have ended
        at the lowest minimum, from 8 up to 400 / regressors, or 30. `starts` fixes their number.

        Parameters
        ----------
        cov_type
            'hac', as in the paper, is the default for a time series; 'sandwich', without
            autocorrelation, for a cross-section. 'bootstrap' needs no density.
        bandwidth
            For 'hac', as in `Tobit.fit`.
        block_length, draws
            For the bootstrap. Blocks are ∛`nobs` long for a time series, and 1 otherwise.
        """
        data, seed = self._data, options.seed(seed)
        cov_type = ("hac" if data.timed else "sandwich") if cov_type is None else cov_type
        options.choice("cov_type", cov_type, ("hac", "sandwich", "bootstrap"))
        if bandwidth != "andrews":
            chosen_bandwidth(
                bandwidth, data.x, data.names
            )  # refuse a bad one now, not on first use
            if cov_type != "hac":
                raise OptionError("bandwidth needs cov_type='hac'.")
        if block_length is None:
            block_length = int(np.ceil(len(data.y) ** (1 / 3))) if data.timed else 1
        length = options.whole("block_length", block_length, 1, max(len(data.y) // 4, 2))
        errors = _Errors(bandwidth, length, options.whole("draws", draws, 10, 10**6), seed)
        tobit = fit_tobit(data.x, data.y, data.left, data.right)
        require_estimable(data, tobit)

        starts = None if starts is None else options.whole("starts", starts, 1)
        objective = Objective(data.x, data.y, data.left, data.right)
        first = tobit.params if tobit else np.linalg.lstsq(data.x, data.y)[0]
        if not (ends := objective.search(starts, np.random.default_rng(seed), first)):
            raise EstimationError(
                "No start reached a vertex. Leave out regressors that are nearly collinear."
            )
        best, unique = ends[0], objective.is_unique(ends)
        flags = data.warnings + stationarity_warnings(data, best.params)
        flags += (
            () if unique else (warn(_not_unique(data, best.params), WeakIdentificationWarning),)
        )
        reached = len(objective.ties(ends)), len(ends)
        return CLADResult(
            data,
            self._formula,
            best.params,
            cov_type,
            flags,
            best.objective,
            unique,
            best.basis,
            reached,
            errors,
        )


def _active(data: Regression, params: np.ndarray) -> np.ndarray:
    """The rows whose fitted median lies strictly between the limits."""
    index, margin = data.x @ params, 1e-10 * data.y.std()
    return (index > data.left + margin) & (index < data.right - margin)


def _not_unique(data: Regression, params: np.ndarray) -> str:
    active = data.x[_active(data, params)]
    idle = [name for name, column in zip(data.names, active.T, strict=True) if not column.any()]
    if not len(active):
        cause = f"The median of {data.name!r} is censored in every row"
    elif idle:
        cause = f"The median is censored wherever {quoted(idle)} is not zero"
    else:
        cause = "That is usual with ties or dummies"
    return f"The solution is not unique: other coefficients give the same objective. {cause}."
