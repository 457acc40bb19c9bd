import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from erpt_widgets.kernels.var.bootstrap import bootstrap
from erpt_widgets.kernels.var.responses import propagate


@given(
    n=st.integers(1, 5),
    p=st.integers(1, 4),
    m=st.integers(0, 3),
    length=st.sampled_from([1, 7]),
    draws=st.sampled_from([1, 16, 21]),
)
def test_a_bootstrap_draw_is_least_squares_on_the_rebuilt_sample(n, p, m, length, draws):
    rng, rows = np.random.default_rng(0), 60
    lags = rng.normal(0, 0.3 / n / p, (p, n, n))
    inputs, residuals = rng.normal(size=(p + rows, n)), rng.normal(size=(rows, n))
    terms = rng.normal(size=(rows, m))
    blocks = rng.integers(rows - length + 1, size=(draws, rows))
    slopes, squares = np.empty((p, n, n, draws)), np.empty((n, n, draws))
    basis = np.ascontiguousarray(np.linalg.qr(terms)[0].T)
    bootstrap(lags, inputs, residuals, blocks, length, basis, slopes, squares)

    y, picks = inputs.copy(), (blocks[-1, :, None] + np.arange(length)).ravel()
    for t in range(p, p + rows):
        y[t] += residuals[picks[t - p]] + sum(lags[k] @ y[t - 1 - k] for k in range(p))
    x = np.hstack([*(y[p - k : -k] for k in range(1, p + 1)), terms])
    beta = np.linalg.lstsq(x, y[p:])[0]
    errors = y[p:] - x @ beta
    np.testing.assert_allclose(np.hstack(list(slopes[..., -1])), beta[: n * p].T, atol=1e-10)
    np.testing.assert_allclose(squares[..., -1], errors.T @ errors, atol=1e-9)


@given(n=st.integers(1, 9), p=st.integers(1, 3), draws=st.sampled_from([1, 5, 131]))
def test_responses_are_powers_of_the_companion_matrix(n, p, draws):
    rng = np.random.default_rng(0)
    lags, out = rng.normal(0, 0.3, (p, n, n, draws)), np.empty((7, n, 2, draws))
    impact = rng.normal(size=(n, 2, draws))
    propagate(lags, impact, out)
    companion = np.vstack([np.hstack(list(lags[..., -1])), np.eye(n * p)[: n * (p - 1)]])
    expected = np.linalg.matrix_power(companion, 6)[:n, :n] @ impact[..., -1]
    np.testing.assert_allclose(out[6, ..., -1], expected, atol=1e-10)


def test_a_singular_draw_fails_alone():
    residuals, blocks = (
        np.random.default_rng(0).normal(size=(30, 2)),
        np.tile(np.arange(30), (3, 1)),
    )
    blocks[1] = 0  # the same residual throughout, which the constant fits exactly
    slopes, squares = np.empty((1, 2, 2, 3)), np.empty((2, 2, 3))
    constant = np.full((1, 30), 30**-0.5)
    bootstrap(
        np.zeros((1, 2, 2)), np.zeros((31, 2)), residuals, blocks, 1, constant, slopes, squares
    )
    assert np.isfinite(squares).all(axis=(0, 1)).tolist() == [True, False, True]
