import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from erpt_widgets.kernels.quantiles import quantiles

SHARES = np.array([0, 0.005, 0.05, 0.16, 0.25, 0.5, 0.75, 0.95, 0.995, 1])


def ours(values, shares=SHARES):
    out = np.empty((len(shares), len(values)))
    quantiles(values, shares, out)
    return out


@pytest.mark.parametrize("draws", [1, 2, 3, 10, 499, 1000, 100_001])
def test_quantiles_are_numpys_whatever_the_pattern_and_leave_the_draws_alone(draws):
    rng, ramp = np.random.default_rng(0), np.arange(draws)
    patterns = [ramp, -ramp, abs(ramp - draws // 2), ramp % 102, 0 * ramp, ramp > 0.95 * draws]
    noise = [rng.normal(size=draws), rng.standard_cauchy(draws) ** 9, rng.poisson(2, draws)]
    values = np.array(patterns + noise, dtype=float)
    before = values.copy()
    assert_allclose(ours(values), np.quantile(values, SHARES, axis=1), rtol=1e-10, atol=1e-15)
    assert_array_equal(values, before)


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=80), st.floats(0, 1))
def test_ties_are_ranked_as_numpy_ranks_them(values, share):
    found = ours(np.array([values], dtype=float), np.array([share]))
    assert_allclose(found.item(), np.quantile(values, share), atol=1e-12)


def test_a_missing_draw_spoils_its_own_row_alone_and_infinite_ones_are_ranked():
    values = np.tile(np.arange(101.0), (3, 1))
    values[0, 40], values[1, [0, 100]], values[2, :10] = np.nan, (-np.inf, np.inf), -np.inf
    expected = [[np.nan, 5.5, -np.inf], [np.nan, 95, 95]]
    assert_allclose(ours(values, np.array([0.055, 0.95])), expected)
