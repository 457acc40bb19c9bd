"""Writes the simulated data sets. None of them describes a real economy."""

from pathlib import Path

import numpy as np
import pandas as pd

DATA = Path(__file__).parents[1] / "data"
BURN_IN = 100


def autoregression(shocks, rho):
    x = shocks.copy()
    for t in range(1, len(x)):
        x[t] += rho * x[t - 1]
    return x


def chain(rng, rows, stay):
    states = np.zeros(rows, dtype=int)
    for t in range(1, rows):
        last = states[t - 1]
        states[t] = last if rng.random() < stay[last] else 1 - last
    return states


def var(rng, rows=120):
    """A VAR(2) with skewed shocks, and a loop within the period: e, cpi, ppi and back to e."""
    within = np.array([[0, 0, 0, 0], [0, 0, -0.4, 0], [0, 0, 0, 0.6], [0.7, 0.3, 0, 0]])
    first = np.array([[0.5, 0, 0, 0], [0.1, 0.4, 0, 0.1], [0.2, 0.2, 0.3, 0], [0, 0.1, 0.2, 0.4]])
    second = np.diag([-0.3, -0.2, 0.2, -0.25])
    shocks = (rng.chisquare(16, (rows + BURN_IN, 4)) - 16) / np.sqrt(32) * [1.5, 1.2, 0.8, 0.5]
    y = shocks @ np.linalg.inv(np.eye(4) - within).T + 0.2
    for t in range(2, len(y)):
        y[t] += first @ y[t - 1] + second @ y[t - 2]
    return pd.DataFrame(y[BURN_IN:], columns=["oil", "e", "ppi", "cpi"])


def persistent(rng, rows=140):
    """An ARMA(1, 1) with a root near one, and a regression with autocorrelated errors."""
    level = autoregression(rng.standard_normal(rows), 0.9)
    level[1:] += 0.8 * level[:-1]  # no finite autoregression is right, so the penalty matters
    x1, x2, errors = (autoregression(rng.standard_normal(rows), rho) for rho in (0.8, 0.3, 0.6))
    return pd.DataFrame({"level": 2 + level, "x1": x1, "x2": 5 * x2, "y": 1 + x1 - x2 + errors})


def annual(rng, years=40):
    """Years made from quarters that follow an indicator. A year's value is on all its rows."""
    x = 50 + np.cumsum(0.5 + rng.standard_normal(4 * years))
    smooth, rough = (
        (10 + 0.8 * x + autoregression(rng.standard_normal(len(x)), rho)).reshape(years, 4)
        for rho in (0.9, -0.9)
    )
    series = {"flow": smooth.sum(axis=1), "index": smooth.mean(axis=1), "stock": smooth[:, -1]}
    series["zigzag"] = rough.sum(axis=1)
    dates = {"year": np.repeat(1990 + np.arange(years), 4), "quarter": np.tile([1, 2, 3, 4], years)}
    return pd.DataFrame(dates | {"x": x} | {name: y.repeat(4) for name, y in series.items()})


def censored(rng, rows=200):
    """One latent regression, censored in several ways and with several kinds of error."""
    x1, x2, normal = rng.standard_normal((3, rows))
    dummy = (rng.random(rows) < 0.4).astype(int)
    index = 0.2 + x1 - 0.5 * x2 + 0.6 * dummy
    latent = index + 1.4 * normal
    outcomes = {
        "left": latent.clip(0),
        "shifted": (latent + 2).clip(2.5),
        "right": latent.clip(max=1.5),
        "both": latent.clip(-0.5, 2),
        "heteroskedastic": (index + np.exp(0.4 * x1) * normal).clip(0),
        "heavy_tailed": (index - 0.8 + rng.standard_t(3, rows)).clip(0),
    }
    return pd.DataFrame({"x1": x1, "x2": x2, "dummy": dummy} | outcomes)


def dynamic(rng, rows=200):
    """A Tobit on two lags of the observed outcome, which are columns too."""
    x = 3 * autoregression(rng.standard_normal(rows + BURN_IN), 0.5)
    y = -0.2 + 0.2 * x + 1.3 * rng.standard_normal(len(x))
    y[:2] = 0
    for t in range(2, len(y)):
        y[t] = max(0, y[t] + 0.4 * y[t - 1] + 0.15 * y[t - 2])
    return pd.DataFrame({"y": y, "y_l1": np.roll(y, 1), "y_l2": np.roll(y, 2), "x": x})[BURN_IN:]


def simultaneous(rng, rows=300):
    """y1 = max(0, 0.5 y2 − 0.2 + z1 + u1) and y2 = −0.8 y1 + 0.1 + z2 + 0.5 z3 + u2."""
    z1, z2, z3 = rng.standard_normal((3, rows))
    u1, u2 = np.array([[1.2, 0], [0.3, 0.7]]) @ rng.standard_normal((2, rows))
    market = 0.1 + z2 + 0.5 * z3 + u2
    y1 = ((0.5 * market - 0.2 + z1 + u1) / (1 + 0.5 * 0.8)).clip(0)
    return pd.DataFrame({"y1": y1, "y2": market - 0.8 * y1, "z1": z1, "z2": z2, "z3": z3})


def threshold(rng, rows=160):
    """A VAR(1) that switches when the last e exceeds 0.3."""
    lags = np.array(
        [[[0.5, 0, 0], [0.1, 0.4, 0], [0, 0.1, 0.5]], [[-0.2, 0, 0], [0.5, 0.1, 0], [0.2, 0.3, 0]]]
    )
    y = rng.standard_normal((rows + BURN_IN, 3)) * [2, 0.8, 0.4]
    for t in range(1, len(y)):
        high = int(y[t - 1, 0] > 0.3)
        y[t] += lags[high] @ y[t - 1] + 0.3 * high
    return pd.DataFrame(y[BURN_IN:], columns=["e", "ppi", "cpi"])


def setar(rng, rows=150):
    """An AR(2) that switches on the sign of its second lag."""
    y = 0.5 * rng.standard_normal(rows + BURN_IN)
    for t in range(2, len(y)):
        const, first, second = (0.6, 0.7, -0.2) if y[t - 2] <= 0 else (-0.5, 0.2, 0.3)
        y[t] += const + first * y[t - 1] + second * y[t - 2]
    return pd.DataFrame({"y": y[BURN_IN:]})


def markov(rng, rows=160):
    """Three autoregressions on one chain, each named for what switches."""
    states = chain(rng, rows + BURN_IN, (0.92, 0.85))
    shocks = rng.standard_normal((3, len(states)))
    y = np.array([0.5 * shocks[0], np.array([0.4, 1.2])[states] * shocks[1]])
    for t in range(1, len(states)):
        const, slope = ((-0.5, 0.6), (1.5, 0.2))[states[t]]
        y[:, t] += const + slope * y[:, t - 1]
    around = autoregression(autoregression(0.6 * shocks[2], 0.6), -0.3)
    return pd.DataFrame({"MSIA": y[0], "MSIAH": y[1], "MSM": 3 * states - 1 + around})[BURN_IN:]


def markov_var(rng, rows=160):
    """A VAR(1) whose intercept and covariance switch."""
    states = chain(rng, rows + BURN_IN, (0.94, 0.9))
    lag = np.array([[0.3, 0, 0.1], [0.2, 0.4, 0], [0.05, 0.2, 0.5]])
    impact = np.array([[1, 0, 0], [0.3, 0.6, 0], [0.1, 0.2, 0.4]])
    y = rng.standard_normal((len(states), 3)) @ impact.T * (1 + states[:, None])
    y += np.outer(states, [1.5, 1, 0.5])
    for t in range(1, len(y)):
        y[t] += lag @ y[t - 1]
    return pd.DataFrame(y[BURN_IN:], columns=["e", "ppi", "cpi"])


if __name__ == "__main__":
    makers = var, persistent, annual, censored, dynamic, simultaneous
    for seed, make in enumerate((*makers, threshold, setar, markov, markov_var)):
        table = make(np.random.default_rng(seed)).round(4)
        table.to_csv(DATA / f"simulated_{make.__name__}.csv", index=False)
