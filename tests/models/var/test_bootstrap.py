import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.inference.intervals import Interval
from tests import support

RATIO = {"exchange_rate": "e", "prices": ["ppi", "cpi"], "horizons": [3, 12]}
SCHEMES = [{}, {"bootstrap": "block"}, {"bootstrap": "wild"}, {"bias_correct": True}]


@given(draws=st.integers(10, 300), level=st.floats(1e-9, 1 - 1e-9))
def test_bands_are_numpys_quantiles(draws, level):
    values = np.random.default_rng(draws).normal(size=(3, draws)).round(1)
    expected = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=-1)
    assert_allclose(Interval.of(np.zeros(3), values, level).stacked()[1:], expected, atol=1e-12)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_seed_gives_the_same_bands_on_any_number_of_workers(scheme, frame, monkeypatch):
    def bands(workers, seed):
        monkeypatch.setenv("ERPT_WORKERS", workers)
        shocks = ew.VAR(frame).fit().recursive(**scheme)
        return shocks.pass_through(draws=400, seed=seed, **RATIO).to_frame()

    table = bands("1", 5)
    assert_frame_equal(table, bands("3", 5), check_exact=True)
    assert (table["lower"] != bands("1", 6)["lower"]).all()
    assert (table["upper"] - table["lower"] > 0.05).all()


def test_the_ratio_is_taken_draw_by_draw(frame):
    # This price is half the exchange rate in every draw, however uncertain each response is.
    frame["ppi"] = 0.5 * frame["e"] + 1e-4 * frame["ppi"]
    table = ew.VAR(frame).fit().recursive().pass_through(**RATIO).to_frame()
    assert_allclose(table.query("price == 'ppi'")[["lower", "upper"]], 0.5, atol=1e-3)


def test_bias_correction_removes_the_known_bias_of_an_autoregression():
    series = support.simulate(80, seed=0, lag=np.array([[0.6]]), impact=np.eye(1))
    fit = ew.VAR(series, lags=1).fit()
    slope = fit.params.loc["L1.e", "e"]

    def mean_draw(**scheme):
        return fit.recursive(**scheme)._sampler(20_000, 0).lag_matrices.mean()

    bias = -(1 + 3 * slope) / fit.nobs  # Kendall (1954), to order 1/T
    assert mean_draw() == pytest.approx(slope + bias, abs=0.006)
    assert mean_draw(bias_correct=True) == pytest.approx(slope - bias, abs=0.006)


def test_blocks_keep_clusters_of_volatility():
    noise = np.random.default_rng(0).normal(size=400) * np.tile(np.repeat([1, 6], 40), 5)
    fit = ew.VAR(noise, lags=1).fit()

    def width(**scheme):
        row = fit.recursive(**scheme).irf(horizon=0).to_frame().iloc[0]
        return row["upper"] - row["lower"]

    assert width(bootstrap="block", block_length=30) > 1.5 * width(bootstrap="residual")


@pytest.mark.filterwarnings("ignore:The VAR has too few lags")  # a test at 2.5%, in 1,000 samples
def test_the_90_percent_band_covers_the_truth_in_85_to_95_percent_of_samples():
    truth = np.column_stack([support.true_pass_through(h) for h in (3, 12)]).ravel()
    hits = []
    for seed in range(1000):  # the standard error of each share is about 1 point
        shocks = ew.VAR(support.simulate(300, seed), lags=1).fit().recursive()
        table = shocks.pass_through(draws=500, seed=seed, **RATIO).to_frame()
        hits.append((table["lower"] <= truth) & (truth <= table["upper"]))
    coverage = np.mean(hits, axis=0)
    assert ((coverage >= 0.85) & (coverage <= 0.95)).all(), coverage
