"""The sampling error of the policy block's estimates, with or without normal shocks.

Every estimate is a function of the shocks' cross-products. Their variance is known for normal
shocks, and is larger if the shocks have fat tails or are volatile at the same times.
"""

from dataclasses import dataclass

import numpy as np

from .estimation import Solution
from .pattern import Pattern


@dataclass(frozen=True, eq=False)
class Sampling:
    """`shocks`[period, shock] are the policy block's, and `rows` their degrees of freedom."""

    pattern: Pattern
    solution: Solution
    shocks: np.ndarray
    rows: int

    def normal_errors(self) -> np.ndarray:
        """Of g and the logs of the scales, from the expected information."""
        return np.linalg.norm(self._influence(), axis=1) / np.sqrt(len(self.shocks))

    def sandwich_errors(self) -> np.ndarray:
        """The same, from the variance that the cross-products show."""
        products = self._products()
        leverage = (self._standard() ** 2).sum(axis=1, keepdims=True) / len(products)
        moves = (products - products.mean(axis=0)) / np.sqrt(1 - leverage.clip(0, 0.9))
        return np.sqrt(((moves @ self._influence().T) ** 2).mean(axis=0) / self.rows)

    def scaled_ratio(self) -> float:
        """The likelihood ratio, over the variance of the moments that the pattern leaves spare."""
        basis, products = np.linalg.qr(self._slopes().T)[0], self._products()
        spare = products - products @ basis @ basis.T
        scale = (spare**2).sum(axis=1).mean() / self.pattern.spare
        rows = max(self.rows - (2 * len(self.pattern.block) + 5) / 6, 1)  # Bartlett's correction
        return float(rows * self.solution.misfit / scale)

    def _slopes(self) -> np.ndarray:
        return self.pattern.slopes(self.solution.g, self.solution.scales)

    def _influence(self) -> np.ndarray:
        """[parameter, pair of shocks]: how each cross-product moves each estimate."""
        slopes = self._slopes()
        scale = np.linalg.norm(slopes, axis=1, keepdims=True)
        left, sizes, right = np.linalg.svd(slopes / scale, full_matrices=False)
        return left / sizes.clip(1e-100) @ right / scale

    def _standard(self) -> np.ndarray:
        return self.shocks / np.sqrt((self.shocks**2).mean(axis=0))

    def _products(self) -> np.ndarray:
        """[period, pair of shocks], less what the model expects."""
        e = self._standard()
        return (e[:, None] * e[..., None] - np.eye(e.shape[1])).reshape(len(e), -1) / np.sqrt(2)
