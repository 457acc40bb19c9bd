"""An event study: what followed the start of intervention, against periods when none started.

Episodes are aligned on their start, since the bank ends one when it likes the outcome. For the same
reason a period of comparison need only have a quiet past: its future may hold anything.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.inference.coefficients import critical_value, estimates_frame
from erpt_widgets.study.headline.splits import SIZE

from .finding import Finding, Question, judged
from .record import Record

FEWEST_EPISODES = 5
_FEWEST_QUIET = 24  # periods, or three for each coefficient of the larger regression
_LARGE_CHANGE = np.log(4 / 3)  # in volatility: a fall by a quarter, or a rise by a third
_BAND = ["estimate", "lower", "upper"]
_ABOUT: dict[Question, tuple[str, str]] = {
    "first period": ("Mean over episodes, which is not an effect", "percent"),
    "afterwards": ("Event study, against quiet periods", "percent"),
    "volatility": ("Event study, against quiet periods", "percent change"),
}


@dataclass(frozen=True, eq=False)
class EventStudy:
    """`episodes` has a row for each. Without enough of them, `path` and `volatility` are empty."""

    window: int
    findings: tuple[Finding, ...]
    episodes: pd.DataFrame
    path: pd.DataFrame
    volatility: dict[str, float]  # geometric means over the episodes, in percent a period
    quiet: int

    @classmethod
    def of(cls, record: Record, level: float) -> "EventStudy":
        """With the longest window that leaves enough episodes."""
        tried = [_Windows.of(record, length) for length in record.pace.windows]
        windows = next((x for x in tried if not x.obstacle), tried[-1])
        episodes, quiet = windows.listed(), int((windows.signs == 0).sum())
        if reason := record.obstacle or windows.obstacle:
            unknown = tuple(Finding(k, *about, reason=reason) for k, about in _ABOUT.items())
            path = pd.DataFrame(columns=["period", *_BAND, "actual"], dtype=float)
            return cls(windows.length, unknown, episodes, path, {}, quiet)
        moves, beyond, moved = windows.moves_after(level)
        calm, excess, volatility = windows.volatility_after(level)
        episodes["beyond expected, %"] = beyond
        episodes["volatility beyond expected, %"] = 100 * np.expm1(excess)
        found = (windows.first_move(level), moved, calm)
        return cls(windows.length, found, episodes, windows.path(moves), volatility, quiet)


@dataclass(frozen=True, eq=False)
class _Windows:
    """The `rows` of the record that follow `length` periods with no operation.

    `signs` is 1 where purchases start, −1 where sales do, and 0 where the bank stays out.
    `around[row, period]` has the moves from `length` periods before to as many after.
    """

    record: Record
    length: int
    rows: np.ndarray
    signs: np.ndarray
    around: np.ndarray

    @classmethod
    def of(cls, record: Record, length: int) -> "_Windows":
        idle = pd.Series(record.purchases == 0)
        rested = idle.rolling(length).sum().shift().to_numpy() == length
        padded = np.pad(record.moves, length, constant_values=np.nan)
        around = np.lib.stride_tricks.sliding_window_view(padded, 2 * length + 1)
        whole = np.isfinite(around).all(axis=1)
        studied = (idle.to_numpy() & record.inside) | record.operations
        rows = np.flatnonzero(rested & whole & record.floating & studied)
        return cls(record, length, rows, np.sign(record.purchases[rows]), around[rows])

    @property
    def starts(self) -> np.ndarray:
        return self.signs != 0

    @property
    def obstacle(self) -> str:
        count = int(self.starts.sum())
        if not count:
            return "no episode of intervention began after a pause"
        if count < FEWEST_EPISODES:
            return f"only {counted(count, 'episode')} of intervention began after a pause"
        if len(self.rows) - count < _FEWEST_QUIET:
            return "the bank too seldom stayed out of the market for long"
        return ""

    def listed(self) -> pd.DataFrame:
        """Each episode, with its moves signed in the direction that the bank intended."""
        record, n = self.record, self.length
        rows, signs = self.rows[self.starts], self.signs[self.starts]
        moves = signs[:, None] * self.around[self.starts]
        amounts = record.purchases[rows[:, None] + np.arange(n + 1)]
        columns = {
            "start": [record.calendar.label(row) for row in rows.tolist()],
            "side": np.where(signs > 0, "purchases", "sales"),
            "periods with operations": (np.abs(amounts) > 0).sum(axis=1),
            "net amount": signs * amounts.sum(axis=1),
            "move before, %": moves[:, :n].sum(axis=1),
            "first period, %": moves[:, n],
            "move afterwards, %": moves[:, n + 1 :].sum(axis=1),
        }
        return pd.DataFrame(columns)

    def first_move(self, level: float) -> Finding:
        moves = (self.signs * self.around[:, self.length])[self.starts]
        error = moves.std(ddof=1, keepdims=True) / np.sqrt(len(moves))
        row = estimates_frame(moves.mean(keepdims=True), error, [0], level, len(moves) - 1).iloc[0]
        reason = "the bank chooses its moment"
        return _finding("first period", row[_BAND], row["pvalue"], "cannot tell", reason)

    def moves_after(self, level: float) -> tuple[pd.DataFrame, np.ndarray, Finding]:
        """The move beyond that expected: its mean at each horizon, and each episode's in all."""
        n, scale = self.length, self._scale
        outcomes = self.around[:, n + 1 :].cumsum(axis=1)
        trend = self._past(self.record.moves)
        x = np.column_stack([np.ones(len(scale)), self.around[:, n], self._recent, trend])
        exposure = self._exposure(self.signs)
        frame, beyond = self._compared(x, outcomes, exposure, self.signs, 1 / scale, level)
        last, usual = frame.iloc[-1], float(np.median(np.abs(outcomes[:, -1])))
        verdict = judged(last["estimate"], last["pvalue"], self._margin(last), usual)
        if verdict[0] == "opposite" and not self.record.closes:
            verdict = "cannot tell", "a rate that is averaged over the period can look like that"
        return frame, beyond[:, -1], _finding("afterwards", last[_BAND], last["pvalue"], *verdict)

    def volatility_after(self, level: float) -> tuple[Finding, np.ndarray, dict[str, float]]:
        """The change in volatility, each episode's in logs, and the levels behind it."""
        n, scale = self.length, self._scale
        before, lately, after = (
            self._log_volatility(self.around[:, part])
            for part in (slice(n), slice(n - n // 2, n + 1), slice(n + 1, None))
        )
        # A large move raises volatility, and often more so in one direction.
        shocks = np.array([self.around[:, n], self._recent / np.sqrt(n)]) / scale
        sizes, ones = np.log1p(shocks**2), np.ones(len(scale))
        x = np.column_stack([ones, before, lately, np.log(scale), *sizes, *np.arcsinh(shocks)])
        either = np.abs(self.signs)
        exposure = self._exposure(either)[:, -1:]
        frame, excess = self._compared(x, after[:, None], exposure, either, ones, level)
        row = frame.iloc[0]
        verdict = judged(-row["estimate"], row["pvalue"], self._margin(row), _LARGE_CHANGE)
        was, became = (float(x[self.starts].mean()) for x in (before, after))
        logs = {"before": was, "expected": became - row["estimate"], "after": became}
        finding = _finding("volatility", 100 * np.expm1(row[_BAND]), row["pvalue"], *verdict)
        return finding, excess[:, 0], {name: float(np.exp(x)) for name, x in logs.items()}

    def path(self, moves: pd.DataFrame) -> pd.DataFrame:
        """From the close of the first period, which is period 0."""
        n = self.length
        actual = (self.signs[:, None] * self.around)[self.starts].mean(axis=0).cumsum()
        bands = np.vstack([np.full((n, 3), np.nan), np.zeros(3), moves[_BAND]])
        columns = dict(zip(_BAND, bands.T, strict=True))
        return pd.DataFrame(
            {"period": np.arange(-n, n + 1), **columns, "actual": actual - actual[n]}
        )

    def _compared(
        self,
        x: np.ndarray,
        y: np.ndarray,
        exposure: np.ndarray,
        signs: np.ndarray,
        weights: np.ndarray,
        level: float,
    ) -> tuple[pd.DataFrame, np.ndarray]:
        """The episodes' signed excess of y[row, outcome] over its regression in quiet periods.

        The errors are clustered by quiet spell, each with the episode that ends it. No two of those
        share a period of outcomes, and the regression's own uncertainty is then counted too.
        """
        starts, count = self.starts, int(self.starts.sum())
        quiet = weights[~starts]
        solver = np.linalg.pinv(x[~starts] * quiet[:, None], 1e-8) * quiet
        excess = y - x @ (solver @ y[~starts])
        shares = signs / count
        shares[~starts] = -(shares @ x) @ solver
        # Some quiet periods lead into an episode, and so share in its effect. Undoing that, as a
        # first stage does, scales the estimate and its error alike and leaves the test as it was.
        excess /= (shares @ exposure).clip(0.5, 1)
        spells = np.zeros((count + 1, y.shape[1]))
        own = (signs[:, None] * excess)[starts]
        influence = shares[:, None] * excess
        influence[starts] -= own.mean(axis=0) / count
        np.add.at(spells, starts.cumsum() - starts, influence)
        errors = np.sqrt((spells**2).sum(axis=0) * count / (count - 1))
        return estimates_frame(own.mean(axis=0), errors, range(len(errors)), level, count - 1), own

    def _exposure(self, signs: np.ndarray) -> np.ndarray:
        """[row, horizon]: the signed share of the periods up to then that follow a start."""
        steps = np.arange(1, self.length + 1)
        treated = np.zeros(len(self.record.moves))
        treated[self.rows[self.starts, None] + steps] = signs[self.starts, None]
        return treated[self.rows[:, None] + steps].cumsum(axis=1) / steps

    def _margin(self, row: pd.Series) -> float:
        return float(critical_value(1 - SIZE, int(self.starts.sum()) - 1) * row["se"])

    @property
    def _recent(self) -> np.ndarray:
        return self.around[:, : self.length].sum(axis=1)

    @property
    def _scale(self) -> np.ndarray:
        """Past volatility, with a floor so that a lull does not carry the regression."""
        scale = np.sqrt(self._past(self.record.moves**2).clip(0))
        return np.maximum(scale, max(np.median(scale) / 2, self.record.stillness))

    def _past(self, values: np.ndarray) -> np.ndarray:
        means = pd.Series(values).rolling(self.record.pace.memory, min_periods=1).mean()
        return means.shift().to_numpy()[self.rows]

    def _log_volatility(self, moves: np.ndarray) -> np.ndarray:
        """The root mean square. A rate that stands still would otherwise have no logarithm."""
        return np.log(np.maximum((moves**2).mean(axis=1), self.record.stillness**2 / 4)) / 2


def _finding(question: Question, band: pd.Series, pvalue: float, *verdict: Any) -> Finding:
    estimate, lower, upper = band.tolist()
    return Finding(question, *_ABOUT[question], estimate, lower, upper, float(pvalue), *verdict)
