"""A simulated dynamic censored process, on which estimators can be tried against the truth."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Band, Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import EstimationError, InstabilityWarning, Message, listing, remedy, warn
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Result
from erpt_widgets.kernels.censored.tobit import censored_path
from erpt_widgets.models.censored.clad.estimation import fit_each
from erpt_widgets.models.censored.clad.model import CLAD
from erpt_widgets.models.censored.likelihood import fit_tobit
from erpt_widgets.models.censored.stationarity import smallest_root

from .comparison import EstimatorComparison

Errors = Literal["normal", "heavy_tailed", "skewed", "heteroskedastic", "autocorrelated"]
ERRORS: dict[Errors, str] = {
    "normal": "normal",
    "heavy_tailed": "heavy-tailed",
    "skewed": "skewed",
    "heteroskedastic": "heteroskedastic",
    "autocorrelated": "serially correlated",
}
_BURN_IN = 300
_EXPLODED = 1e6  # much beyond it, the errors are lost in rounding and the lags look collinear
_GLOSSARY = Glossary(notice="Simulated data.")


@dataclass(frozen=True)
class Process:
    """y = max(0, const + Σ ρᵢ y[t − i] + x + ε), with x = 0.5 + 0.5 x[t − 1] + N(0, 1)."""

    const: float
    rho: tuple[float, ...]
    errors: Errors = "normal"

    @property
    def truth(self) -> np.ndarray:
        return np.array([self.const, *self.rho, 1.0])

    def draw(
        self, rows: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """x, the latent series and the observed one, after a burn-in."""
        x, errors = _inputs(self.errors, rows + _BURN_IN, rng)
        latent, y = _censor(self.const + x + errors, self.rho)
        return x[_BURN_IN:], latent[_BURN_IN:], y[_BURN_IN:]

    def regression(self, nobs: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Regressors (const, lags, x) and the outcome."""
        p = len(self.rho)
        x, _, y = self.draw(nobs + p, rng)
        lags = [y[p - lag : len(y) - lag] for lag in range(1, p + 1)]
        return np.column_stack([np.ones(nobs), *lags, x[p:]]), y[p:]


@dataclass(frozen=True, eq=False, repr=False)
class TobitSimulation(Result):
    """The simulated sample that `Tobit.simulate` gives. `to_frame()` has y, latent and x."""

    _process: Process
    _table: pd.DataFrame
    _seed: int

    @classmethod
    def _of(
        cls,
        rho: float | Sequence[float],
        censored: float,
        nobs: int,
        errors: Errors,
        seed: int | None,
    ) -> "TobitSimulation":
        lags = tuple(
            options.between("rho", value, -10, 10) for value in options.several(rho, "rho")
        )
        errors, seed = options.choice("errors", errors, ERRORS), options.seed(seed)
        process = Process(
            _constant_for(options.between("censored", censored, 0, 1), lags, errors), lags, errors
        )
        rows = options.whole("nobs", nobs, 10, 10**7) + len(lags)
        x, latent, y = process.draw(rows, np.random.default_rng(seed))
        if not y.max() < _EXPLODED:
            raise EstimationError(
                Message(f"With rho={lags}", "With these lags")
                + " the process explodes."
                + remedy("Keep their sum below 1.", "keep the sum of {rho_1} and {rho_2} below 1")
            )
        if lags and smallest_root(np.array(lags)) <= 1:
            warn(
                "These lags are outside the region where stationarity is assured.",
                InstabilityWarning,
            )
        table = pd.DataFrame({"y": y, "latent": latent, "x": x})
        table.attrs = _GLOSSARY.attrs()
        return cls(process, table, seed)

    @property
    def params(self) -> pd.Series:
        """The true coefficients, laid out as a fit's."""
        lags = (f"L{lag}.y" for lag in range(1, len(self._process.rho) + 1))
        return pd.Series(self._process.truth, ["const", *lags, "x"])

    def to_frame(self) -> pd.DataFrame:
        return self._table.copy()

    def compare_estimators(self) -> EstimatorComparison:
        """Least squares, Tobit and CLAD on this sample, against the truth."""
        data = CLAD(self._table["y"], self._table["x"], lags=len(self._process.rho))._data
        return EstimatorComparison._of(data, None, self._seed, self._process.truth)

    def monte_carlo(self, *, replications: int = 200) -> EstimatorComparison:
        """Over many samples: each estimator's mean, and where 90% of its estimates fall.

        Parameters
        ----------
        replications
            How many samples to draw, each as long as this one.

        Returns
        -------
        EstimatorComparison
            Columns regressor, estimator, estimate, lower, upper and truth.

        Examples
        --------
        >>> table = ew.Tobit.simulate(nobs=300).monte_carlo(replications=50).to_frame()
        >>> table.query("regressor == 'x'")[["estimator", "estimate", "truth"]].round(2)
          estimator  estimate  truth
        6       OLS      0.57    1.0
        7     Tobit      1.01    1.0
        8      CLAD      1.05    1.0
        """
        process, nobs = self._process, len(self._table) - len(self._process.rho)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            samples = [process.regression(nobs, rng) for _ in numbers]
            x, y = map(np.array, zip(*samples, strict=True))
            out = np.full((3, len(numbers), x.shape[2]), np.nan)
            usable = (y.max(axis=1) < _EXPLODED) & ((y > 0).sum(axis=1) > x.shape[2])
            for k in np.flatnonzero(usable):
                if tobit := fit_tobit(x[k], y[k], 0, np.inf):
                    out[1, k] = tobit.params
            fitted = np.isfinite(out[1, :, 0])
            x, y = x[fitted], y[fitted]
            out[0, fitted] = np.linalg.solve(x.mT @ x, x.mT @ y[..., None])[..., 0]
            out[2, fitted] = fit_each(x, y, 0, np.inf, out[1, fitted], 3, rng)
            return (out.mT,)

        count = options.whole("replications", replications, 10, 10**6)
        chunk = min(20, 1 + 100_000 // nobs)  # its samples are all held at once
        done = repeat(task, count, chunk=chunk, seed=self._seed, what="samples")
        values = Interval.of(done.arrays[0].mean(axis=-1), done.arrays[0], 0.9)
        subtitle = f"The mean and the middle 90% of estimates over {count:,} samples of {nobs:,}."
        return EstimatorComparison(
            values, tuple(self.params.index), process.truth, subtitle, _GLOSSARY, done.warnings
        )

    def summary(self) -> Summary:
        zeros = (self._table["y"] == 0).mean()
        root = number(smallest_root(np.array(self._process.rho or (0,))))
        reading = f"{zeros:.0%} of the sample is censored. The smallest root is {root}."
        table = Table.of("", self.params.to_frame("Truth"))
        return Summary(self._title, reading, (table,), notice=_GLOSSARY.notice)

    @cached_property
    def _title(self) -> str:
        rho = listing(f"{value:g}" for value in self._process.rho) or "no lags"
        return f"A censored process with ρ = {rho} and {ERRORS[self._process.errors]} errors"

    def _panels(self) -> tuple[Panel, ...]:
        shown = self._table.iloc[:80]
        t = np.arange(1, len(shown) + 1)
        series = (
            Line(t, shown["latent"].to_numpy(), "Latent", 5, "dashed"),
            Line(t, shown["y"].to_numpy(), "Observed", 8),
        )
        panels = [Panel("The first periods", "period", "y", (*series, Rule(0)))]
        if len(self._process.rho) in (1, 2):
            first, second = np.array([*self._process.rho, 0])[:2, None]
            region = Band(
                np.array([-1.0, 0, 1]),
                np.full(3, -1.0),
                np.array([1.0, 1, 0]),
                "Stationarity assured",
                NEUTRAL,
            )
            marks = (region, Line(first, second, "These lags", 7, "points"), Rule(0), Rule(0, "x"))
            panels.append(Panel("Stationarity region", "ρ₁", "ρ₂", marks, (-1.0, 1.3), (-1.0, 1.2)))
        return tuple(panels)

    def _chart(self) -> Chart:
        return Chart(
            self._title, "Lags are of the observed series.", self._panels(), notice=_GLOSSARY.notice
        )


def _autoregression(inputs: np.ndarray, rho: float) -> np.ndarray:
    out = np.zeros_like(inputs)
    censored_path(np.array([rho]), -np.inf, np.inf, inputs, out)
    return out


def _inputs(kind: str, rows: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    x, z = _autoregression(0.5 + rng.standard_normal(rows), 0.5), rng.standard_normal(rows)
    match kind:
        case "heavy_tailed":
            return x, z / np.sqrt(rng.chisquare(2.5, rows) / 2.5)
        case "skewed":
            return x, np.expm1(z)
        case "heteroskedastic":
            return x, z * np.exp(0.5 * (x - 1))
        case "autocorrelated":
            return x, _autoregression(0.8 * z, 0.6)
    return x, z


def _censor(inputs: np.ndarray, rho: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    y = np.zeros_like(inputs)
    censored_path(np.array(rho, dtype=float), 0.0, np.inf, inputs, y)
    return inputs, y


@lru_cache(maxsize=256)
def _constant_for(share: float, rho: tuple[float, ...], errors: str) -> float:
    """By bisection on one long path, the same for every seed."""
    inputs, low, high = np.add(*_inputs(errors, 20_000, np.random.default_rng(0))), -30.0, 30.0
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (
            (middle, high)
            if (_censor(middle + inputs, rho)[1] == 0).mean() > share
            else (low, middle)
        )
    return round(low, 2)
