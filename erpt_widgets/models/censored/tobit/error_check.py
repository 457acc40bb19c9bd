"""The quick look that every fit takes at its errors. `specification_tests` is the full one."""

from functools import cache
from statistics import NormalDist

import numpy as np

from erpt_widgets.errors import remedy, warn
from erpt_widgets.kernels.censored.tobit_moments import REACH, STEPS, moment_statistics
from erpt_widgets.kernels.jit import plain
from erpt_widgets.models.censored.likelihood import TobitEstimates
from erpt_widgets.models.censored.regression import Regression

from .specification_tests import left_censored_covariance

# The nominal level of each of the two checks. Such statistics have long tails in a short sample, so
# that together they warn of 1 or 2% of correct models.
_LEVEL = 0.004


def error_warnings(data: Regression, fit: TobitEstimates, counts: bool) -> tuple[str, ...]:
    """`counts` is whether the weights, if there are any, say how often each row was seen."""
    if not any(data.counts):  # it is least squares, which needs neither assumption
        return ()
    normality, variances = statistics(data, fit, counts)
    faults, critical = [], _critical_value(len(data.names))
    if normality > -2 * np.log(_LEVEL):
        faults.append("are not normal")
    if max(variances.tolist()) > critical:
        worst = variances[:-1].argmax()
        driver = repr(data.names[worst]) if variances[worst] > critical else "the fitted value"
        # Errors that are not normal can fail this check with a constant variance.
        faults.append(f"{'may ' * len(faults)}have a variance that changes with {driver}")
    if not faults:
        return ()
    instead = "Use CLAD, which assumes neither"
    if data.limits_vary or data.weights is not None:
        instead = (
            "Transform the outcome, or compare with CLAD on unweighted rows that share a limit"
        )
    message = (
        f"The errors {', and '.join(faults)}. A Tobit needs normal errors of constant variance, so "
        "its estimates and bands may be biased, and robust standard errors do not mend that."
    ) + remedy(
        f"{instead}; specification_tests() has the evidence.",
        "see CLAD, which assumes neither, on {view:clad}",
    )
    return (warn(message),)


def statistics(data: Regression, fit: TobitEstimates, counts: bool) -> tuple[float, np.ndarray]:
    """The χ²(2) for normality, and a χ²(1) for the variance by each regressor and the index."""
    if data.weights is None:
        weights, scale = np.ones((1, len(data.y))), 1.0
    else:
        scale = float(data.weights.mean())
        relative = data.weights / scale
        weights, scale = (relative[None], scale) if counts else (relative ** [[1], [2]], 1.0)
    limits = np.empty((2, len(data.y) if data.limits_vary else 1))
    limits[0], limits[1] = data.left, data.right
    x, out = plain(data.x), np.zeros(len(data.names) + 1)
    normality = moment_statistics(
        x, plain(data.y), x @ fit.params, fit.sigma, fit.residuals, limits, weights, _table(), out
    )
    return (normality, out) if scale == 1 else (scale * normality, scale * out)


@cache
def _critical_value(tests: int) -> float:
    return NormalDist().inv_cdf(_LEVEL / 2 / tests) ** 2


@cache
def _table() -> np.ndarray:
    """[side, i, j, limit]. Each limit takes its own part out of the moments' covariance."""
    left = left_censored_covariance(np.linspace(-REACH, REACH, 2 * REACH * STEPS + 1))
    signs = np.array([1, -1, 1, -1])
    right = np.outer(signs, signs) * left[::-1] - np.diag([1, 2, 6, 24])
    return plain(np.array([left, right]).transpose(0, 2, 3, 1))
