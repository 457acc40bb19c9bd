"""Standard errors and tables of estimates."""

import numpy as np
import pandas as pd

from ..charts.summary import Table, number


def estimates_table(title: str, frame: pd.DataFrame) -> Table:
    """From the first four columns of an `estimates_frame`."""
    rows = tuple(
        (str(name), *map(number, values, ("#.4g", "#.4g", ".2f", ".3f")))
        for name, values in zip(frame.index, frame.to_numpy().tolist(), strict=True)
    )
    return Table(title, ("", "Estimate", "Std. error", "z", "p-value"), rows)


def least_squares(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients, and White's standard errors."""
    q, r = np.linalg.qr(x)
    params = np.linalg.solve(r, q.T @ y)
    return params, np.linalg.norm(np.linalg.solve(r, q.T * (y - x @ params)), axis=1)


def normal_errors(covariance: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """[parameter, draw], with mean zero. The covariance may be singular, and of any scales."""
    scale = np.sqrt(np.diag(covariance)).clip(1e-300)
    values, vectors = np.linalg.eigh(covariance / scale / scale[:, None])
    # The symmetric root does not depend on the signs that LAPACK gives the vectors.
    root = vectors * np.sqrt(values.clip(0)) @ vectors.T
    return scale[:, None] * root @ rng.standard_normal((len(scale), count))
