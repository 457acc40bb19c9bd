import numpy as np
import pytest

from erpt_widgets.kernels.censored.tobit import maximise


@pytest.mark.parametrize("censored", [4, 8, 12, 13])
def test_the_last_digit_does_not_depend_on_where_the_work_arrays_lie_in_memory(censored):
    rng, rows = np.random.default_rng([2, censored]), 100 + 2 * censored
    x = np.column_stack([np.ones(rows), rng.normal(size=rows)])
    y = x.sum(axis=1) + rng.normal(size=rows)
    y = (y - np.sort(y)[censored - 1]).clip(0)
    clutter, answers = [None] * 200, set()
    for _ in range(2000):
        clutter[rng.integers(200)] = np.empty(rng.integers(1, 40))
        theta, covariance = np.empty(3), np.empty((3, 3))
        maximise(x, y, 0.0, np.inf, False, theta, covariance, np.empty(rows))
        answers.add((*theta, *covariance.flat))
    assert len(answers) == 1
