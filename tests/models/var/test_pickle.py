"""Identified VARs go into pickles and to other processes, and give the same numbers."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from tests import support

FRAME = support.simulate(160, seed=1)
RATIO = {"exchange_rate": "e", "prices": "cpi", "horizons": [1, 3], "draws": 300}
SIGNS = {"e": "+", "cpi": "+"}
MODELS = {
    "recursive": lambda: fitted().recursive(),
    "corrected": lambda: fitted().recursive(bootstrap="block", bias_correct=True),
    "posterior": lambda: fitted(prior=ew.Minnesota(), exogenous_block="e").recursive(),
    "short run": lambda: fitted().short_run({"e": [], "ppi": ["e"], "cpi": ["ppi"]}),
    "signs": lambda: fitted().sign_restricted(SIGNS, horizon=1),
    "penalty": lambda: fitted().sign_restricted(SIGNS, horizon=1, method="penalty"),
    "zeros": lambda: fitted().zeros_and_signs({"s": SIGNS | {"ppi": 0}}),
}


def fitted(**options):
    return ew.VAR(FRAME, lags=1, **options).fit()


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def assert_same(one, other):
    assert_frame_equal(one.to_frame(), other.to_frame(), check_exact=True)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("name", MODELS)
def test_a_pickled_model_gives_the_same_numbers_before_and_after_use(name):
    shocks = MODELS[name]()
    before = copied(shocks)
    ratio, history = shocks.pass_through(**RATIO), shocks.historical_decomposition()
    for other in before, copied(shocks):
        assert_same(other.pass_through(**RATIO), copied(ratio))
        assert_same(other.historical_decomposition(), copied(history))


@pytest.mark.parametrize("name", MODELS)
def test_another_process_draws_the_same_numbers(name, processes):
    with ew.running_on(processes):
        there = MODELS[name]().pass_through(**RATIO)
    assert_same(there, MODELS[name]().pass_through(**RATIO))


def test_another_process_gives_the_same_candidates_and_windows(processes):
    def answers():
        signs, rolled = MODELS["signs"](), MODELS["short run"]().rolling_pass_through
        return (
            signs.acceptance_rate(candidates=30_000),
            signs.identified_set(horizon=2, candidates=30_000),
            rolled(**RATIO | {"draws": 20}, window=120, step=15),
        )

    with ew.running_on(processes):
        there = answers()
    here = answers()
    assert there[0] == here[0]
    assert_same(there[1], here[1])
    assert_same(there[2], here[2])
