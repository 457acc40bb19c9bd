from itertools import permutations

import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.study.methods import USUAL
from tests import support

FRAME = support.simulate(200, 0)
ROLES = {"exchange_rate": "e", "prices": "cpi"}


def test_the_range_is_over_every_ordering():
    fit = ew.VAR(FRAME).fit()
    ratio = {"exchange_rate": "e", "prices": "cpi", "horizons": 6, "draws": 0}
    every = [
        fit.recursive(order=order).pass_through(**ratio).to_frame()["estimate"][0]
        for order in permutations(FRAME)
    ]
    found = ew.compare_methods(FRAME, **ROLES, methods="orderings", horizons=6).to_frame()
    assert_allclose(found[["lower", "upper"]].iloc[0], [min(every), max(every)])


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")
def test_every_method_recovers_a_known_pass_through():
    # The exchange rate is an exogenous random walk, so that every method measures the same thing.
    lag = support.LAG * [[0], [1], [1]]
    frame = support.simulate(12_000, 0, lag).reset_index(drop=True)
    truth = support.true_pass_through(4, lag)[1]
    methods = [*USUAL, "threshold"]
    table = (
        ew.compare_methods(frame, **ROLES, methods=methods, lags=1, horizons=4, draws=20)
        .to_frame()
        .set_index("method")
    )
    assert_allclose(table["estimate"].drop("Sign restrictions"), truth, atol=0.015)
    assert table.loc["Sign restrictions", "lower"] < truth < table.loc["Sign restrictions", "upper"]
