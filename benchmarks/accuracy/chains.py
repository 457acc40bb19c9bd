"""Simulated pricing chains with known responses: a VAR, and a slow one that no VAR fits."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.economies import SLOW
from benchmarks.var import CHAIN, IMPACT

from .experiment import Sample

ROLES = {"exchange_rate": "e", "prices": "cpi"}
_BURN_IN = 60


def dated(values: np.ndarray, names: tuple[str, ...] = ("e", "ppi", "cpi")) -> pd.DataFrame:
    return pd.DataFrame(values, pd.date_range("2000", periods=len(values), freq="MS"), list(names))


@dataclass(frozen=True, eq=False)
class Chain:
    """A VAR of e, ppi and cpi, with lags[lag, equation, variable]."""

    lags: np.ndarray = field(default_factory=lambda: CHAIN[None])

    def draw(self, sample: Sample, extra: np.ndarray | float = 0) -> tuple[pd.DataFrame, float]:
        """The data, with `extra` added to their shocks, and their root mean square volatility."""
        errors, volatility = sample.errors_and_volatility(sample.rows + _BURN_IN, 3)
        errors[_BURN_IN:] += extra
        size = np.sqrt(np.mean(volatility[_BURN_IN:] ** 2))
        return dated(self._filtered(errors @ IMPACT.T)[_BURN_IN:]), float(size)

    def responses(self, horizons: int, shock: int = 0) -> np.ndarray:
        """[horizon, variable]."""
        return self._filtered(np.eye(horizons, 1) * IMPACT[:, shock])

    def pass_through(self, horizon: int) -> float:
        sums = self.responses(horizon).sum(axis=0)
        return float(sums[2] / sums[0])

    def variance_share(self, horizon: int) -> float:
        squares = [(self.responses(horizon, k)[:, 2] ** 2).sum() for k in range(3)]
        return float(squares[0] / sum(squares))

    def scenario(self, horizon: int) -> float:
        """The price level when shocks to the rate hold it 10% higher."""
        rate, _, price = self.responses(horizon).T
        return float(10 * lfilter(price, rate, np.ones(horizon))[-1])

    def _filtered(self, y: np.ndarray) -> np.ndarray:
        side_by_side, p = np.hstack(list(self.lags)), len(self.lags)
        y = np.vstack([np.zeros((p, 3)), y])
        for t in range(p, len(y)):
            y[t] += side_by_side @ y[t - p : t][::-1].ravel()
        return y[p:]


@dataclass(frozen=True, eq=False)
class MovingSum:
    """Inflation is a moving sum of depreciations, plus ARMA noise, as in the study's economies."""

    weights: np.ndarray = field(default_factory=lambda: SLOW)
    appreciations: float = 1  # their effect, as a multiple of that of depreciations
    rate: tuple[tuple[float, ...], tuple[float, ...]] = ((1,), (1, -0.3))  # its ARMA filter

    def draw(self, sample: Sample) -> pd.DataFrame:
        errors = sample.errors(sample.rows + _BURN_IN, 2)
        rate = lfilter(*self.rate, 2.5 * errors[:, 0])
        pushing = np.where(rate > 0, rate, self.appreciations * rate)
        noise = lfilter([1, 0.2], [1, -0.3], 0.3 * errors[:, 1])
        prices = 0.25 + lfilter(self.weights, [1], pushing) + noise
        return dated(np.column_stack([rate, prices])[_BURN_IN:], ("e", "cpi"))

    def response(self, horizon: int) -> float:
        """Of the price level, to a surprise depreciation of 1%."""
        return float(lfilter(self.weights, [1], self._rate_path(horizon)).sum())

    def pass_through(self, horizon: int) -> float:
        return self.response(horizon) / float(self._rate_path(horizon).sum())

    def _rate_path(self, horizon: int) -> np.ndarray:
        return lfilter(*self.rate, np.eye(horizon)[0])
