"""Checking candidate shocks against sign restrictions."""

import numpy as np

from erpt_widgets.kernels.jit import kernel


@kernel
def check(rows: np.ndarray, candidates: np.ndarray, verdict: np.ndarray) -> None:
    """Set verdict[model, k] to 1 if rows · α ≥ 0 throughout, to −1 if that holds for −α, else 0.

    rows[model, restriction, n] and candidates[model, k, n].
    """
    for model in range(candidates.shape[0]):
        for k in range(candidates.shape[1]):
            above = below = False
            for r in range(rows.shape[1]):
                response = 0.0
                for j in range(rows.shape[2]):
                    response += rows[model, r, j] * candidates[model, k, j]
                above |= response > 0
                below |= response < 0
                if above and below:
                    break
            verdict[model, k] = int(above) - int(below)
