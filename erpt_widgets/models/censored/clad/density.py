"""The errors' density at zero, by a Gaussian kernel of higher order.

The order and the bandwidth minimise the exact mean integrated squared error, the criterion of
Hansen (2005), for a mixture of two normals fitted to the residuals.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np
from numpy.polynomial.hermite_e import hermeval

ORDERS = (2, 4, 6, 8)


@dataclass(frozen=True)
class Kernel:
    """K(u) = φ(u) Σₛ (−½)ˢ He₂ₛ(u) / s!, for s below order / 2 (Wand and Schucany, 1990)."""

    order: int
    bandwidth: float

    def __call__(self, errors: np.ndarray) -> np.ndarray:
        u = (errors / self.bandwidth).clip(-40, 40)
        return (
            hermeval(u, self._coefficients)
            * np.exp(-(u**2) / 2)
            / np.sqrt(2 * np.pi)
            / self.bandwidth
        )

    def mass_below(self, errors: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr

        u = (errors / self.bandwidth).clip(-40, 40)
        extra = hermeval(u, [*self._coefficients[1:], 0]) * np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi)
        return ndtr(u) - extra

    @property
    def _coefficients(self) -> list[float]:
        return [
            0 if j % 2 else (-0.5) ** (j // 2) / factorial(j // 2) for j in range(self.order - 1)
        ]


def best_kernels(sizes: np.ndarray, rows: int) -> list[Kernel]:
    """Each order with its best bandwidth, best first, for `rows` errors of these absolute sizes."""
    shares, variances = _scale_mixture(sizes)
    narrow = np.sqrt(variances.min())
    t, widths = np.linspace(0, 30 / narrow, 600), narrow * np.geomspace(0.15, 4, 50)
    power = (shares @ np.exp(-np.outer(variances, t**2) / 2)) ** 2
    half, transform, found = np.outer(widths, t) ** 2 / 2, 0.0, []
    for s, order in enumerate(ORDERS):
        transform = transform + np.exp(-half) * half**s / factorial(s)
        errors = ((1 - transform) ** 2 * power + transform**2 * (1 - power) / rows).sum(axis=1)
        found.append((errors.min(), order, float(widths[errors.argmin()])))
    return [Kernel(order, width) for _, order, width in sorted(found)]


def _scale_mixture(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    squares, typical = sizes**2, (np.median(sizes) / 0.6745) ** 2
    shares, variances = np.array([0.5, 0.5]), typical * np.array([0.5, 2])
    for _ in range(30):
        logs = (np.log(shares) - np.log(variances) / 2)[:, None] - squares / 2 / variances[:, None]
        weights = np.exp(logs - logs.max(axis=0))
        weights = weights / weights.sum(axis=0) + 1e-12
        shares = weights.mean(axis=1)
        variances = np.maximum(weights @ squares / weights.sum(axis=1), typical / 25)
    return shares, variances
