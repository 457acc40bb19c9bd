"""A Tobit's covariance: from the Hessian, or robust to weights, clusters or autocorrelation."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from erpt_widgets.errors import DataError, WeakIdentificationWarning, warn
from erpt_widgets.inference.hac import HACRule, hac_text, lags_of, long_run, regression_bandwidth
from erpt_widgets.models.censored.likelihood import TobitEstimates
from erpt_widgets.models.censored.regression import Regression

CovType = Literal["hessian", "sandwich", "hac", "cluster"]

_ENOUGH_CLUSTERS = 30


@dataclass(frozen=True, eq=False)
class TobitCovariance:
    """Of (β, σ). `how` ends the sentence 'Standard errors are ...'."""

    matrix: np.ndarray
    how: str
    bandwidth: float | None = None
    clusters: int | None = None
    warnings: tuple[str, ...] = ()


def tobit_covariance(
    data: Regression,
    fit: TobitEstimates,
    cov_type: CovType,
    bandwidth: float | HACRule,
    clusters: np.ndarray | None,
) -> TobitCovariance:
    if cov_type == "hessian":
        return TobitCovariance(fit.covariance, "from the Hessian", warnings=_not_counts(data))
    weights = np.ones(len(data.y)) if data.weights is None else data.weights
    influence = weights[:, None] * fit.scores(data.x, data.y, data.inside) @ fit.covariance
    if clusters is not None:
        return _clustered(influence, clusters, weights)
    if cov_type == "sandwich":
        return TobitCovariance(long_run(influence, 1), "the sandwich")
    width = regression_bandwidth(bandwidth, data.x, weights * fit.residuals, data.names)
    return TobitCovariance(long_run(influence, width), hac_text(lags_of(width)), width)


def _not_counts(data: Regression) -> tuple[str, ...]:
    if data.could_be_counts:
        return ()
    message = (
        "Standard errors from the Hessian read a weight as the number of times that its row was "
        "seen, and these weights are not whole numbers. Use cov_type='sandwich' or 'cluster', "
        "which do not depend on the weights' scale."
    )
    return (warn(message),)


def _clustered(influence: np.ndarray, clusters: np.ndarray, weights: np.ndarray) -> TobitCovariance:
    """The sandwich of the clusters' sums, times G / (G − 1)."""
    sizes = np.bincount(clusters, weights / weights.max())
    if (count := len(sizes)) < 2:
        raise DataError("groups has one value in the sample. Clustered errors need many clusters.")
    sums = np.column_stack([np.bincount(clusters, column) for column in influence.T])
    effective, flags = round(sizes.sum() ** 2 / (sizes @ sizes)), tuple[str, ...]()
    if effective < _ENOUGH_CLUSTERS:
        uneven = f", so unequal that they count as about {effective}" * (effective < 0.9 * count)
        message = (
            f"There are only {count:,} clusters{uneven}. With fewer than {_ENOUGH_CLUSTERS}, "
            "clustered errors are too small and tests reject too often. Use smaller groups if "
            "those are independent, or cov_type='hac' for a time series."
        )
        flags = (warn(message, WeakIdentificationWarning),)
    how = f"clustered in {count:,} groups, with the factor G / (G − 1)"
    return TobitCovariance(count / (count - 1) * sums.T @ sums, how, None, count, flags)
