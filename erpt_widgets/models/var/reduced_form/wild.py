"""The two halves of a wild bootstrap, whose bands allow the errors' variance to change.

The lag matrices come from samples rebuilt with each period's own residuals, of random sign
(Gonçalves and Kilian, 2004). Signs leave the covariance as it is, so that is drawn apart.
"""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.inference.least_squares import room_left

from .estimates import Estimates


@dataclass(frozen=True, eq=False)
class Wild:
    """The VAR as one regression a variable, on the lags and on the variables before it."""

    residuals: np.ndarray  # the VAR's, enlarged for their leverage, and then their opposites
    _slopes: np.ndarray  # [earlier variable, variable]
    _pulls: np.ndarray  # [row, earlier variable, variable]: each row's part in those slopes
    _variances: np.ndarray  # [row, variable]: each row's estimate of the shock's variance
    _room: np.ndarray  # [variable]: one less the mean leverage

    @classmethod
    def of(cls, estimates: Estimates) -> "Wild":
        design, k = estimates.design, len(estimates.coefficients)
        basis, factor = np.linalg.qr(design.columns(design.sample.values))
        room = room_left((basis**2).cumsum(axis=1) - basis**2)[:, k:]
        shocks, factor = basis[:, k:], factor[k:, k:]
        inverse, sizes = np.linalg.inv(factor), np.diag(factor)
        # HC3's variance is too large by about 1 / mean room. Without that excess the bands of a
        # VAR with many lags are too narrow, and with it too wide, so half is kept.
        enlarged = room.mean(axis=0) ** 0.25 / room
        weights = (shocks[:, None] * inverse).cumsum(axis=-1) - shocks[:, None] * inverse
        residuals = estimates.residuals * enlarged[:, :1]
        return cls(
            np.vstack([residuals, -residuals]),
            np.triu(-inverse * sizes, 1),
            weights * (shocks * sizes * enlarged)[:, None],
            (shocks * sizes) ** 2 / room,
            room.mean(axis=0),
        )

    def rows(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """[draw, period]: the places in `residuals`."""
        nobs = len(self._variances)
        return np.arange(nobs) + nobs * rng.integers(2, size=(count, nobs))

    def covariances(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """[n, n, draw]. Each period's part in the estimates is multiplied by a normal number."""
        nobs, n = self._variances.shape
        multipliers = rng.standard_normal((count, nobs))
        slopes = self._slopes + np.tensordot(multipliers, self._pulls, 1)
        variances = self._variances.mean(axis=0)
        parts = (self._variances / variances - 1) / nobs
        # A variance's own error rests on a few large shocks, so it gets Student's tails.
        df = (parts**2).sum(axis=0) ** 2 / (parts**4).sum(axis=0) + 2
        errors = multipliers @ parts * np.sqrt(df / rng.chisquare(df, (count, n)) / self._room)
        sizes = np.sqrt(variances) * np.exp(errors / 2)
        roots = sizes[..., None] * np.linalg.inv(np.eye(n) - slopes)
        return (roots.mT @ roots).T
