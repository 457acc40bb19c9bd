"""The bands and tests of Tobit and CLAD."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import erpt_widgets as ew
from erpt_widgets.errors import collect_warnings
from erpt_widgets.kernels.censored.tobit import censored_path

from .experiment import Experiment, Finding, Sample, band, holds, rejections, says

SIZES = 200, 1000
MISSPECIFIED = "A Tobit needs normal errors"
UNRELIABLE = "not unique", "standard errors"
_BURN_IN = 100


def simulate(sample: Sample, more: int = 1, errors: Any = None) -> pd.DataFrame:
    """`errors(x)` replaces the sample's own."""
    rows = _BURN_IN + sample.rows + more
    shocks, z, v = sample.rng.standard_normal((3, rows))
    x, y = lfilter([1], [1, -0.5], 0.5 + shocks), np.zeros(rows)
    noise = errors(x) if errors else sample.errors(rows, 1)[:, 0]
    censored_path(np.array([0.4]), 0.0, np.inf, x - 1 + 0.15 * v + noise, y)
    return pd.DataFrame({"y": y, "x": x, "z": z, "v": v})[_BURN_IN:]


def model(kind: type, data: pd.DataFrame, lags: int = 1) -> Any:
    return kind(data["y"], data[["x", "z", "v"]], lags=lags)


def true_index(data: pd.DataFrame) -> np.ndarray:
    return (0.4 * data["y"].shift() + data["x"] - 1 + 0.15 * data["v"]).to_numpy()[1:]


@cache
def population(fat: bool) -> tuple[np.ndarray, float]:
    """Many errors, sorted, and the slope on x that least squares tends to."""
    sample = Sample(1_000_000, fat, np.random.default_rng(0))
    data = simulate(sample)
    x = data.assign(y=data["y"].shift(), const=1.0)[1:]
    return np.sort(sample.errors(sample.rows, 1)[:, 0]), np.linalg.lstsq(x, data["y"][1:])[0][1]


def slope(name: str, fit: Any, warned: bool, default: bool = True) -> Finding:
    covers = holds(fit.conf_int().loc["x"], 1)
    return band(name, covers, level=0.95, warned=warned, default=default)


def wald(name: str, fit: Any, warned: bool, default: bool = True) -> Finding:
    true, false = (fit.wald_test(each).pvalue for each in ("x = 1", "x = 0.8"))
    return rejections(name, true, false, warned=warned, default=default)


def tobit(sample: Sample) -> Iterator[Finding]:
    longer = simulate(sample, more=5)
    data, future = longer[:-4], longer[-4:]
    fit = (each := model(ew.Tobit, data)).fit()
    warned = says(fit, MISSPECIFIED)
    yield slope("Coefficient", fit, warned)
    for name, kind in ("sandwich", "sandwich"), ("HAC", "hac"):
        yield slope(f"Coefficient, {name} errors", each.fit(cov_type=kind), warned, False)
    errors = population(sample.fat)[0]
    uncensored = 1 - np.searchsorted(errors, -true_index(data)).mean() / len(errors)
    effect = fit.marginal_effects().loc["x"]
    yield band("Marginal effect", holds(effect, uncensored), level=0.95, warned=warned)
    path = fit.forecast(4, exog=future, draws=1000, seed=sample.seed()).to_frame()
    yield band("Forecast", holds(path.iloc[-1], future["y"].iloc[-1]), warned=warned)
    yield wald("Wald test", fit, warned)
    yield rejections("LR test", fit.lr_test("z").pvalue, fit.lr_test("v").pvalue, warned=warned)
    with collect_warnings() as messages:
        lags = model(ew.Tobit, data, lags=2).select_order().to_frame()["lr_pvalue"]
    warned = any(MISSPECIFIED in message for message in messages)
    yield rejections("LR test of a lag, in select_order", lags[2], lags[1], warned=warned)


def specification(sample: Sample) -> Iterator[Finding]:
    def pvalues(errors: Any) -> pd.Series:
        fit = model(ew.Tobit, simulate(sample, errors=errors)).fit()
        return fit.specification_tests()["pvalue"]

    def normal(x: np.ndarray) -> np.ndarray:
        return sample.rng.standard_normal(len(x))

    true = pvalues(normal)
    if sample.fat:
        uneven = skewed = pvalues(None)
    else:
        uneven = pvalues(lambda x: normal(x) * np.exp(0.2 * (x - 1)))
        skewed = pvalues(lambda x: (sample.rng.chisquare(8, len(x)) - 8) / 4)
    yield rejections("Constant variance", true["heteroskedasticity"], uneven["heteroskedasticity"])
    yield rejections("Normality", true["normality"], skewed["normality"])
    name = "Jarque-Bera, as in de Jong and Herrera (2009)"
    yield rejections(name, true["jarque_bera"], skewed["jarque_bera"], default=False)


def true_response(sample: Sample, data: pd.DataFrame) -> float:
    """A period after x rises by 1, over futures from the sample's own dates."""
    index, y = true_index(data), data["y"].to_numpy()[1:]
    repeats = 100_000 // sample.rows
    errors = sample.errors(repeats * sample.rows, 1).reshape(repeats, -1)
    later = index[1:] - 0.4 * y[:-1] + errors[:, 1:]
    after, before = (
        (later + 0.4 * (index[:-1] + push + errors[:, :-1]).clip(0)).clip(0) for push in (1, 0)
    )
    return (after - before).mean()


def root(name: str, fit: Any, sample: Sample, warned: bool) -> Finding:
    found = fit.smallest_root(draws=199, seed=sample.seed())
    return band(name, found.lower <= 1 / 0.4 <= found.upper, level=0.95, warned=warned)


def tobit_draws(sample: Sample) -> Iterator[Finding]:
    fit = model(ew.Tobit, data := simulate(sample)).fit()
    warned = says(fit, MISSPECIFIED)
    response = fit.irf(shock="x", horizon=1, draws=100, seed=sample.seed()).to_frame().iloc[1]
    yield band("Impulse response", holds(response, true_response(sample, data)), warned=warned)
    yield root("Smallest root", fit, sample, warned)


def survey(sample: Sample) -> Iterator[Finding]:
    rows, rng = sample.rows, sample.rng
    left, weights = rng.uniform(-0.5, 0.5, rows), rng.lognormal(0, 0.5, rows)

    def drawn(groups: np.ndarray) -> Any:
        x, errors = rng.standard_normal((rows, 2)), sample.errors(rows, 2)
        x, errors = (np.sqrt(0.7) * a[:, 0] + np.sqrt(0.3) * a[groups, 1] for a in (x, errors))
        y = (0.3 + x + errors).clip(left)
        return ew.Tobit(y, pd.DataFrame({"x": x}), left=left, weights=weights)

    apart = drawn(np.arange(rows))
    fit = apart.fit()
    yield slope("Coefficient", fit, says(fit, MISSPECIFIED, "not whole numbers"))
    fit = apart.fit(cov_type="sandwich")
    yield slope("Coefficient, sandwich errors", fit, says(fit, MISSPECIFIED), False)
    for name, size in ("clusters of 5 rows", 5), ("10 clusters", rows // 10):
        groups = np.arange(rows) // size
        fit = drawn(groups).fit(cov_type="cluster", groups=groups)
        warned = says(fit, MISSPECIFIED, "clusters")
        yield slope(f"Coefficient, {name}", fit, warned, False)
        yield wald(f"Wald test, {name}", fit, warned, False)


def clad(sample: Sample) -> Iterator[Finding]:
    each, seed = model(ew.CLAD, data := simulate(sample)), sample.seed()
    fit = each.fit(seed=seed)
    warned = says(fit, *UNRELIABLE)
    yield slope("Coefficient", fit, warned)
    yield wald("Wald test", fit, warned)
    exog = data.assign(y=data["y"].shift()).rename(columns={"y": "lag"})
    fit = ew.CLAD(data["y"], exog).fit(seed=seed)
    yield slope("Coefficient, rows as a cross-section", fit, says(fit, *UNRELIABLE))
    table = model(ew.Tobit, data).compare_estimators(regressors="x", seed=seed).to_frame()
    covers = holds(table.iloc[0], population(sample.fat)[1])
    yield band("Least squares, in compare_estimators", covers, level=0.95)


def clad_draws(sample: Sample) -> Iterator[Finding]:
    each = model(ew.CLAD, simulate(sample))
    fit = each.fit(cov_type="bootstrap", draws=50, seed=sample.seed())
    warned = says(fit, *UNRELIABLE)
    yield slope("Coefficient, bootstrap errors", fit, warned, False)
    yield root("Smallest root", fit, sample, warned)


EXPERIMENTS = (
    Experiment(
        "Tobit",
        "y = max(0, −1 + 0.4 y[t − 1] + x + 0.15 v + ε) is about 45% censored, with x as in "
        "`Tobit.simulate`, and is fitted with an idle regressor z too. Intervals are for x, its "
        "marginal effect is the one on the sample's own rows, and the forecast is 4 periods ahead "
        "from 1,000 paths. The Wald test is of x = 1 and 0.8, and the LR tests are of z and v, and "
        "of the second and first lags. A band that starts at the limit holds every censored "
        "outcome, so a forecast covers more than its level.",
        tobit,
        SIZES,
        1000,
        (
            "ModelResult.conf_int",
            "TobitResult.marginal_effects",
            "TobitResult.forecast",
            "CensoredResult.wald_test",
            "TobitResult.lr_test",
            "Tobit.select_order",
        ),
    ),
    Experiment(
        "Tobit, bands from draws",
        "The same model. The response is to x, a period later, from 100 draws. The root's interval "
        "is from 199.",
        tobit_draws,
        SIZES,
        400,
        ("TobitResult.irf", "CensoredResult.smallest_root"),
    ),
    Experiment(
        "Tobit, specification tests",
        "The same model. The hypotheses are that the errors are normal with a constant variance, "
        "so size is measured on such errors in every column. Power in the fat columns is against "
        "their errors. In the others it is against a spread that rises by about 20% for each unit "
        "of x, or for normality against χ²(8) errors.",
        specification,
        SIZES,
        1000,
        ("TobitResult.specification_tests",),
    ),
    Experiment(
        "Tobit with weights and limits by row",
        "A cross-section with y = max(limit, 0.3 + x + ε), limits between −0.5 and 0.5, and "
        "lognormal weights that are unrelated to the data. Rows are independent in the first two "
        "lines. In the others, x and ε each have a correlation of 0.3 within a cluster, and the "
        "errors are clustered. The Wald test is of x = 1 and 0.8.",
        survey,
        SIZES,
        1000,
        ("Tobit.fit",),
    ),
    Experiment(
        "CLAD",
        "The Tobit's model and Wald test, with HAC errors for a time series and the sandwich for a "
        "cross-section. `compare_estimators` shows the default intervals of Tobit and CLAD, beside "
        "one by least squares. That one is judged by the slope of the best linear fit, which is "
        "far below the coefficient.",
        clad,
        SIZES,
        1000,
        ("CLAD.fit", "CensoredResult.wald_test", "Tobit.compare_estimators"),
    ),
    Experiment(
        "CLAD, bootstrap",
        "The same model. Standard errors are from 50 draws, and the root's interval from 199.",
        clad_draws,
        SIZES,
        300,
        ("CensoredResult.smallest_root",),
    ),
)
