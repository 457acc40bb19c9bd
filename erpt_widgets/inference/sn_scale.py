"""The Sn scale of Rousseeuw and Croux (1993)."""

import numpy as np

_SMALL_SAMPLE = (0.0, 0.0, 0.743, 1.851, 0.954, 1.351, 0.993, 1.198, 1.005, 1.131)


def sn_scale(values: np.ndarray) -> np.ndarray:
    """Over the last axis: a standard deviation that wild draws do not move.

    It is the low median, over i, of the high median of |xᵢ − xⱼ|, scaled for the normal.
    """
    n = values.shape[-1]
    factor = 1.1926 * (_SMALL_SAMPLE[n] if n < 10 else n / (n - 0.9) if n % 2 else 1)
    rows, half = np.sort(values.reshape(-1, n)), n // 2
    out = np.empty(len(rows))
    for k, x in enumerate(rows):
        # The nearest half of the values is a run, and the best run is centred nearest to xᵢ.
        low, high = x[: n - half], x[half:]
        runs = (np.searchsorted((low + high) / 2, x) - [[0], [1]]).clip(0, len(low) - 1)
        reach = np.maximum(x - low[runs], high[runs] - x).min(axis=0)
        out[k] = np.partition(reach, (n - 1) // 2)[(n - 1) // 2]
    return factor * out.reshape(values.shape[:-1])
