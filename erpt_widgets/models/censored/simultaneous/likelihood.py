"""The likelihood of equation A.3, on arrays.

With x₁ = (y₂, z₁) and x₂ = (y₁, z₂), the working parameters (h, a, d, g, b) make two independent
standard normal shocks: v = g y₂ − b′x₂, and e = h y₁ − a′x₁ − d v. Any values with h > 0 and g > 0
give a positive-definite covariance, and fixing either slope is a linear restriction. The Jacobian
hg − a₀b₀ is hg(1 − β₁β₂), so coherence is kept wherever the likelihood is finite.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.models.censored.likelihood import fit_tobit

_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
_SAME_PEAK = 1e-3  # in log-likelihood
_FURTHER = (5, 3, -5, 8, 2, -3, 4, -8, 12, -2, -4, -12)


@dataclass(frozen=True, eq=False)
class LocalMaximum:
    """`unbounded` is whether the likelihood was still rising at a limit of β₁."""

    working: np.ndarray
    llf: float
    converged: bool
    unbounded: bool


@dataclass(frozen=True, eq=False)
class Likelihood:
    """first[row] = (y₁, −x₁) and second[row] = (y₂, −x₂)."""

    first: np.ndarray
    second: np.ndarray

    @cached_property
    def active(self) -> np.ndarray:
        return self.first[:, 0] > 0

    @cached_property
    def d(self) -> int:
        """The place of d among the working parameters. g follows it."""
        return self.first.shape[1]

    @cached_property
    def _second_moments(self) -> np.ndarray:
        return self.second.T @ self.second

    @cached_property
    def _h_range(self) -> tuple[float, float]:
        """Where the search stops. h = 0 is β₁ = ∞, and h = ∞ is β₁β₂ = 1."""
        y1, x = self.first[:, 0], np.hstack([self.first[:, 1:], self.second[:, 2:]])
        spread = float(np.std((y1 - x @ np.linalg.lstsq(x, y1)[0])[self.active]))
        return 1e-3 / spread, 30 / spread

    def value(self, working: np.ndarray) -> float:
        from scipy.special import log_ndtr

        v, e, jacobian = self._shocks(working)
        g, on = working[self.d + 1], self.active
        if not (jacobian > 0 and g > 0):
            return -np.inf
        seen, count = e[on], int(on.sum())
        total = count * np.log(jacobian) + (len(v) - count) * np.log(g) + log_ndtr(e[~on]).sum()
        return float(total - (v @ v + seen @ seen) / 2 - (len(v) + count) * _LOG_ROOT_TWO_PI)

    def derivatives(self, working: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """scores[row, parameter], and the information matrix: the negative Hessian."""
        return self._derivatives(working, by_row=True)

    def _derivatives(self, working: np.ndarray, by_row: bool) -> tuple[np.ndarray, np.ndarray]:
        """Unless `by_row`, the scores are summed, which is quicker."""
        from scipy.special import log_ndtr

        v, e, jacobian = self._shocks(working)
        d, g, on, size = self.d, self.d + 1, self.active, len(working)
        slope, bend, low = -e, np.ones(len(e)), e[off := ~on]
        slope[off] = mills = np.exp(-low * low / 2 - _LOG_ROOT_TWO_PI - log_ndtr(low))
        bend[off], count = mills * (mills + low), len(e) - len(low)
        de = np.column_stack([self.first, -v, -working[d] * self.second])
        dj, corners = np.zeros(size), [0, g, 1, g + 1]
        dj[corners] = working[[g, 0, g + 1, 1]] * [1, 1, -1, -1] / jacobian
        if by_row:
            scores = slope[:, None] * de + on[:, None] * dj
            scores[:, g:] -= v[:, None] * self.second
            scores[:, g] += off / working[g]
        else:
            scores = slope @ de + count * dj
            scores[g:] -= v @ self.second
            scores[g] += len(low) / working[g]

        information = de.T @ (bend[:, None] * de) + count * np.outer(dj, dj)
        information[corners, [g, 0, g + 1, 1]] -= np.array([1, 1, -1, -1]) * count / jacobian
        information[g:, g:] += self._second_moments
        information[g, g] += len(low) / working[g] ** 2
        cross = slope @ self.second
        information[d, g:] += cross
        information[g:, d] += cross
        return scores, information

    def natural(self, working: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(β₁, γ₁, β₂, γ₂, σ₁, σ₂, σ₁₂), and its derivatives in the working parameters."""
        place = self.d
        h, d, g = working[[0, place, place + 1]]
        a, b, root = working[1:place], working[place + 2 :], np.hypot(1, d)
        theta = np.concatenate([a / h, b / g, [root / h, 1 / g, d / (h * g)]])
        slopes, rows = np.zeros((len(theta), len(theta))), np.arange(len(a) + len(b))
        over_h, over_g = [*rows[: len(a)], -3, -1], [*rows[len(a) :], -2, -1]
        slopes[over_h, 0], slopes[over_g, place + 1] = -theta[over_h] / h, -theta[over_g] / g
        slopes[rows, rows + np.where(rows < len(a), 1, 3)] = np.where(rows < len(a), 1 / h, 1 / g)
        slopes[[-3, -1], place] = d / (root * h), 1 / (h * g)
        return theta, slopes

    def basis(self, reaction: float | None = None, effect: float | None = None) -> np.ndarray:
        """Columns that span the working parameters when slopes are fixed. The first moves h."""
        basis, tied = np.eye(self.d + 1 + self.second.shape[1]), []
        for scale, slope in (0, reaction), (self.d + 1, effect):
            if slope is not None:
                basis[scale + 1, scale] = slope
                tied.append(scale + 1)
        return np.delete(basis, tied, axis=1)

    def start(self, effect: float, reaction: float = 0.0) -> np.ndarray | None:
        """Given both slopes: least squares, and then a Tobit on its residuals."""
        if reaction * effect >= 1:
            return None
        y1, y2 = self.first[:, 0], self.second[:, 0]
        gamma = np.linalg.lstsq(-self.second[:, 2:], y2 - effect * y1)[0]
        b = np.array([1, effect, *gamma])
        b /= np.sqrt(np.mean((self.second @ b) ** 2))
        tobit = fit_tobit(np.column_stack([-self.first[:, 2:], self.second @ b]), y1, 0, np.inf)
        if tobit is None:
            return None
        a, d = tobit.params[:-1], tobit.params[-1] - reaction / b[0]
        h = np.clip(1 / np.hypot(tobit.sigma, reaction / b[0]), *self._h_range)
        return np.concatenate([h * np.array([1, reaction, *a, d]), b])

    def newton(self, working: np.ndarray, basis: np.ndarray, known: float = np.inf) -> LocalMaximum:
        """Newton's method along `basis`. Where the likelihood is not concave, it still climbs.

        It stops early on levelling out just below the log-likelihood of a peak already `known`.
        """
        llf, held = self.value(working), False
        for _ in range(200):
            gradient, information = self._derivatives(working, by_row=False)
            step = _ascent(gradient, information, basis)
            room = self._h_range[int(step[0] > 0)] - working[0]
            if held := bool(room * np.sign(step[0]) < 1e-3 * working[0]):
                step = _ascent(gradient, information, basis[:, 1:])
            promised = gradient @ step
            length = 1 if held else min(1, room / step[0])
            while not (reached := self.value(working + length * step)) >= llf - 1e-10:
                if (length := length / 2) < 1e-12:
                    return LocalMaximum(working, llf, bool(promised < 1e-6), held)
            working, llf = working + length * step, reached
            if promised < 1e-8:  # convergence is quadratic, so that last step was exact
                return LocalMaximum(working, llf, True, held)
            if 0 < known - llf < _SAME_PEAK / 10 and promised < 0.1:
                break
        return LocalMaximum(working, llf, False, held)

    def maximise(self, starts: int | None, reaction: float | None = None) -> LocalMaximum | None:
        """The best of climbs from least squares' β₂, and from others either side of it.

        With None it takes three, a far one, and then more until the best peak is reached twice.
        """
        y1, y2 = self.first[:, 0], self.second[:, 0]
        ols, basis = np.linalg.lstsq(-self.second[:, 1:], y2)[0][0], self.basis(reaction)
        peaks: list[LocalMaximum] = []

        def climb(step: int) -> None:
            if (point := self.start(ols + step * 0.6 * y2.std() / y1.std())) is not None:
                peaks.append(self.newton(point, basis, peaks[0].llf if peaks else np.inf))
                peaks.sort(key=lambda peak: -peak.llf)

        for k in range(starts or 3):
            climb((k + 1) // 2 * (-1) ** k)
        if starts is None and peaks:
            # Near starts agree even on a lower peak. The higher one then has β₁ of the other sign,
            # and a start reaches it from a β₂ far out in that direction.
            side = -1 if peaks[0].working[1] > 0 else 1
            for step in _FURTHER:
                climb(side * step)
                if len(peaks) > 1 and peaks[0].llf - peaks[1].llf < _SAME_PEAK:
                    break
        return peaks[0] if peaks else None

    def _shocks(self, working: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        d = self.d
        v = self.second @ working[d + 1 :]
        e = self.first @ working[:d] - working[d] * v
        return v, e, working[0] * working[d + 1] - working[1] * working[d + 2]


def _ascent(gradient: np.ndarray, information: np.ndarray, basis: np.ndarray) -> np.ndarray:
    matrix, slope = basis.T @ information @ basis, gradient @ basis
    try:
        np.linalg.cholesky(matrix)
        return basis @ np.linalg.solve(matrix, slope)
    except np.linalg.LinAlgError:
        scale = np.sqrt(np.abs(np.diag(matrix))) + 1e-150
        values, vectors = np.linalg.eigh(matrix / scale / scale[:, None])
        return basis @ (vectors @ (slope / scale @ vectors / (np.abs(values) + 1e-4)) / scale)
