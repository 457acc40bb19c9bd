"""Simulated economies with a known pass-through, in none of which the study's regression is true.

Inflation is a moving sum of depreciations plus noise. The noise has a moving-average part, and
the slower sums outlast a year, so no finite autoregression fits.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter

_BURN_IN = 60
_MONTHS = np.arange(36)


def _scaled(shape: np.ndarray, after_a_year: float = 0.3) -> np.ndarray:
    return after_a_year * shape / shape[:12].sum()


FAST = _scaled(0.4**_MONTHS)
SLOW = _scaled(0.93**_MONTHS)
HUMPED = _scaled((_MONTHS + 1) ** 3 * np.exp(-(_MONTHS + 1) / 2))


@dataclass(frozen=True)
class Economy:
    """`weights` are the monthly effects on inflation of a 1% depreciation. Shocks are monthly."""

    weights: np.ndarray = field(default_factory=lambda: SLOW)
    commodity: bool = False  # a price that strengthens the currency and raises inflation
    seasons_and_taxes: bool = False
    fat_tails: bool = False  # Student's t, with a volatility that the rate and prices share
    drifting: bool = False  # trend inflation wanders, and the rate follows it late
    disinflation: bool = False  # from 2% a month, in the rate and in prices alike
    persistence: float = 0.3
    appreciations: float = 1  # their effect, as a multiple of that of depreciations
    later: float = 1  # the effect in the second half of the sample, as a multiple

    def truth(self, months: int = 12) -> float:
        return float(self.weights[:months].sum())

    def levels(self, years: int, per_year: int, rng: np.random.Generator) -> pd.DataFrame:
        """Columns rate, cpi and perhaps commodity_usd. A rise in the rate is a depreciation."""
        step, rows = 12 // per_year, years * per_year + _BURN_IN
        shocks = np.sqrt(step) * self._shocks(rows, step, rng)
        world = lfilter([1], [1, -0.3], 4 * shocks[2]) * self.commodity
        noise = lfilter([1, 0.2], [1, -(self.persistence**step)], 0.3 * shocks[1])
        if self.drifting:
            noise += lfilter([1], [1, -(0.98**step)], 0.04 * step * shocks[3])
        rate = lfilter([1], [1, -0.3], 2.5 * shocks[0]) - 0.3 * world
        if self.drifting:
            rate += lfilter(np.r_[0, np.full(per_year, 1 / per_year)], [1], noise)
        if self.disinflation:
            pace = 2 * step * np.exp(-step * (np.arange(rows) - _BURN_IN).clip(0) / 40)
            rate, noise = rate + pace, noise + (1 - self.weights.sum()) * pace
        pushing = np.where(rate > 0, rate, self.appreciations * rate)
        effect = lfilter(_by_period(self.weights, step), [1], pushing)
        effect[_BURN_IN + years * per_year // 2 :] *= self.later
        prices = 0.25 * step + effect + noise + lfilter(_by_period(SLOW / 3, step), [1], world)
        if self.seasons_and_taxes:
            prices += np.resize(rng.normal(0, 0.4 * np.sqrt(step), per_year), rows)
            prices[rng.choice(np.arange(_BURN_IN, rows), years // 7 + 1, replace=False)] += 2.5
        changes = {"rate": rate, "cpi": prices}
        if self.commodity:
            changes["commodity_usd"] = world
        dates = pd.date_range("2000", periods=rows - _BURN_IN, freq=f"{step}MS")
        table = 100 * np.exp(pd.DataFrame(changes)[_BURN_IN:].set_axis(dates).cumsum() / 100)
        table.attrs["notice"] = "Simulated data."
        return table

    def _shocks(self, rows: int, step: int, rng: np.random.Generator) -> np.ndarray:
        if not self.fat_tails:
            return rng.normal(size=(4, rows))
        return fat_tailed(rng, rows, 4, step)[0].T


def fat_tailed(
    rng: np.random.Generator, rows: int, columns: int, step: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """errors[row, column] of unit variance, and the volatility by which they are Student's t(5).

    Its logarithm has a standard deviation of 0.45, and a memory of 0.9 for each of `step` months.
    """
    memory = 0.9**step
    log_sd = lfilter([0.45 * np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=rows))
    volatility = np.exp(log_sd - 0.45**2)
    return (rng.standard_t(5, (columns, rows)) * np.sqrt(3 / 5) * volatility).T, volatility


def _by_period(weights: np.ndarray, step: int) -> np.ndarray:
    return weights.reshape(-1, step).sum(axis=1)


ECONOMIES = {
    "Fast": Economy(FAST),
    "Slow": Economy(SLOW),
    "Humped": Economy(HUMPED),
    "None": Economy(0 * SLOW),
    "A commodity moves both": Economy(commodity=True),
    "Seasons and tax rises": Economy(seasons_and_taxes=True),
    "Fat tails, shared volatility": Economy(fat_tails=True),
    "Drifting trend inflation": Economy(drifting=True),
    "Disinflation": Economy(disinflation=True),
}
_HALF = Economy(_scaled(0.7**_MONTHS, 0.5))
ALTERNATIVES = {
    "asymmetry": replace(_HALF, appreciations=0),
    "change": replace(_HALF, later=0.25),
}
