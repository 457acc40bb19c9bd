"""Moments of a normal variable that is censored at one or two limits."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from .limits import Limit

Kind = Literal["latent_mean", "censored_mean", "conditional_mean", "probability"]
KINDS: tuple[Kind, ...] = get_args(Kind)
_FAR = 1e150  # stands in for an absent limit, so that 0 × limit is 0


@dataclass(frozen=True, eq=False)
class Censored:
    """y = clip(index + σε, left, right)."""

    index: np.ndarray
    sigma: float
    left: Limit
    right: Limit

    @property
    def _ends(self) -> np.ndarray:
        """[2, row], or [2, 1] if the rows share their limits."""
        return np.reshape(np.broadcast_arrays(self.left, self.right), (2, -1))

    @cached_property
    def limits(self) -> np.ndarray:
        """[2, row], in standard deviations from the index."""
        return ((self._ends - self.index) / self.sigma).clip(-_FAR, _FAR)

    @cached_property
    def tails(self) -> np.ndarray:
        """[2, row]: the chances of being censored on the left and on the right."""
        from scipy.special import ndtr

        return ndtr(self.limits * [[1], [-1]])

    @cached_property
    def densities(self) -> np.ndarray:
        return np.exp(-(self.limits**2) / 2) / np.sqrt(2 * np.pi)

    @cached_property
    def _inside(self) -> tuple[np.ndarray, np.ndarray]:
        """The chance of lying between the limits, and each limit's density over that chance."""
        from scipy.special import log_ndtr

        a, b = self.limits
        low, high = np.where(a > -b, [-b, -a], [a, b])  # work in the lower tail, which keeps digits
        log_chance = log_ndtr(high) + np.log(-np.expm1(log_ndtr(low) - log_ndtr(high)))
        return np.exp(log_chance), np.exp(-(self.limits**2) / 2 - log_chance) / np.sqrt(2 * np.pi)

    def value(self, kind: str) -> np.ndarray:
        if kind == "latent_mean":
            return self.index
        chance, ratios = self._inside
        conditional = self.index + self.sigma * (ratios[0] - ratios[1])
        if kind != "censored_mean":
            return chance if kind == "probability" else conditional
        return chance * conditional + (self._ends.clip(-_FAR, _FAR) * self.tails).sum(axis=0)

    def slope(self, kind: str) -> np.ndarray:
        """The derivative of `value` in the index."""
        (chance, ratios), (a, b) = self._inside, self.limits
        if kind == "conditional_mean":
            return 1 + a * ratios[0] - b * ratios[1] - (ratios[0] - ratios[1]) ** 2
        if kind == "probability":
            return (self.densities[0] - self.densities[1]) / self.sigma
        return chance if kind == "censored_mean" else np.ones_like(chance)
