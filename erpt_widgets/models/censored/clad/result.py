"""A fitted CLAD regression."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.errors import EstimationError, WeakIdentificationWarning, message_of, remedy, warn
from erpt_widgets.inference.hac import HACRule, hac_text, lags_of, long_run, regression_bandwidth
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.result import CensoredResult

from .density import best_kernels
from .estimation import fit_each


@dataclass(frozen=True)
class CovarianceSettings:
    """How the covariance is to be estimated."""

    bandwidth: float | HACRule
    block_length: int
    draws: int
    seed: int


@dataclass(frozen=True, eq=False, repr=False)
class CLADResult(CensoredResult):
    """What `CLAD.fit` gives. Standard errors are computed on first use.

    `objective` is the sum of absolute deviations. `unique` is False if other coefficients were
    found that give the same sum. There is no likelihood, and so no AIC or BIC.
    """

    objective: float
    unique: bool
    _basis: np.ndarray
    _reached: tuple[int, int]
    _errors: CovarianceSettings

    @property
    def hac_lags(self) -> float | None:
        """The lags in HAC errors, and None for the others. Andrews' rule gives a fraction."""
        return lags_of(self._bandwidth) if self.cov_type == "hac" else None

    def predict(self, exog: pd.DataFrame | None = None) -> pd.DataFrame:
        """Predict the median of the latent outcome, and of the observed one.

        Parameters
        ----------
        exog
            New rows, whose lags are columns named like 'L1.y'. A trend is read from their dates,
            or from a column 'trend'. By default the predictions are for the sample.

        Returns
        -------
        DataFrame
            Columns latent_median, x′β, and censored_median, which is that within the limits.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.CLAD(sample["y"], sample["x"], lags=1).fit()
        >>> fit.predict(pd.DataFrame({"L1.y": [0, 0], "x": [0, 3]})).round(2)
           latent_median  censored_median
        0          -1.08             0.00
        1           1.99             1.99
        """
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
                message_of(error), WeakIdentificationWarning
            )

    @cached_property
    def _pulls(self) -> np.ndarray:
        """A row's score is this times its regressors."""
        data, exact = self._data, np.isin(np.arange(self.nobs), self._basis)
        signs = np.where(exact, 0, np.sign(data.y - data.x @ self._params))
        return active_rows(data, self._params) * signs / 2

    @property
    def _bandwidth(self) -> float:
        if self.cov_type != "hac":
            return 1
        return regression_bandwidth(
            self._errors.bandwidth, self._data.x, self._pulls, self._data.names
        )

    def _sandwich(self) -> tuple[np.ndarray, str]:
        """N⁻¹ Ω N⁻¹, from Theorem 5 of de Jong and Herrera (2009).

        Only rows whose median is uncensored say anything of β.
        """
        data, index = self._data, self._data.x @ self._params
        errors, active = data.y - index, active_rows(data, self._params)
        exact = np.isin(np.arange(self.nobs), self._basis)
        scores, width = self._pulls[:, None] * data.x, self._bandwidth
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
                    kind = "the sandwich" if self.hac_lags is None else hac_text(self.hac_lags)
                    density = (
                        f"a kernel of order {kernel.order} and bandwidth {kernel.bandwidth:.3g}"
                    )
                    covariance = keep * long_run(scores @ bread, width)
                    return covariance, f"Standard errors are {kind}, from {density}."
        raise EstimationError(
            "Too few rows have an uncensored median to estimate the errors' density, so there are "
            "no standard errors."
            + remedy(
                "Use fewer regressors, or cov_type='bootstrap'.",
                "turn off some {regressors}",
                "lower {lags}",
            )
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


def active_rows(data: Regression, params: np.ndarray) -> np.ndarray:
    """The rows whose fitted median lies strictly between the limits."""
    index, margin = data.x @ params, 1e-10 * data.y.std()
    return (index > data.left + margin) & (index < data.right - margin)
