import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController

from erpt_widgets.core.runner import monitored, repeat, running_on
from erpt_widgets.errors import EstimationError, OptionError, ReplicationWarning
from tests import support


def normals(numbers, rng):
    return (rng.standard_normal(len(numbers)),)


@pytest.mark.parametrize("workers", ["1", "2", "5"])
def test_chunk_k_draws_from_child_k_on_any_number_of_workers(workers, monkeypatch):
    monkeypatch.setenv("ERPT_WORKERS", workers)
    children = np.random.SeedSequence(7).spawn(11)
    expected = np.concatenate([np.random.default_rng(c).standard_normal(10) for c in children])
    done = repeat(normals, 103, chunk=10, seed=7, what="draws")
    np.testing.assert_array_equal(done.arrays[0], expected[:103])


def test_failures_are_counted_and_left_out():
    def task(numbers, rng):
        return (np.array([np.nan if k % 4 == 0 else k for k in numbers]),)

    with pytest.warns(ReplicationWarning, match="3 of 10 draws failed"):
        done = repeat(task, 10, chunk=3, seed=0, what="draws")
    assert done.failed == 3
    assert done.arrays[0].tolist() == done.kept.tolist() == [1, 2, 3, 5, 6, 7, 9]


def test_all_failing_is_an_error():
    with pytest.raises(EstimationError, match="All 4 draws failed"):
        repeat(
            lambda numbers, rng: (np.full(len(numbers), np.nan),), 4, chunk=2, seed=0, what="draws"
        )


def test_only_the_outer_loop_reports_progress():
    def outer(numbers, rng):
        return repeat(normals, len(numbers), chunk=1, seed=0, what="inner").arrays

    heard = []
    with monitored(lambda *report: heard.append(report)):
        repeat(outer, 5, chunk=2, seed=0, what="outer")
    assert heard == [("outer", 2, 5), ("outer", 4, 5), ("outer", 5, 5)]


def test_a_monitor_can_interrupt(monkeypatch):
    monkeypatch.setenv("ERPT_WORKERS", "1")
    started = []

    def task(numbers, rng):
        started.append(numbers)
        return normals(numbers, rng)

    def interrupt(*_):
        raise KeyboardInterrupt

    with monitored(interrupt), pytest.raises(KeyboardInterrupt):
        repeat(task, 100, chunk=1, seed=0, what="draws")
    assert started == [range(1)]


def test_a_bad_worker_count_is_named(monkeypatch):
    monkeypatch.setenv("ERPT_WORKERS", "many")
    with pytest.raises(OptionError, match="ERPT_WORKERS"):
        repeat(normals, 10, chunk=1, seed=0, what="draws")


@pytest.fixture
def two_blas_threads():
    blas = ThreadpoolController().select(user_api="blas")
    if not blas.info():
        support.absent("NumPy's BLAS does not let its threads be set")
    with blas.limit(limits=2):
        yield


def threads():
    return min(x["num_threads"] for x in ThreadpoolController().select(user_api="blas").info())


def test_blas_has_one_thread_in_a_task_and_the_users_number_afterwards(two_blas_threads):
    def task(numbers, rng):
        repeat(normals, 2, chunk=1, seed=0, what="inner")  # its end must not lift the limit
        return (np.full(len(numbers), threads()),)

    assert set(repeat(task, 6, chunk=1, seed=0, what="draws").arrays[0]) == {1}
    with pytest.raises(ZeroDivisionError):
        repeat(lambda *_: 1 / 0, 6, chunk=1, seed=0, what="draws")
    assert threads() == 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_pool_that_forks_during_our_work_keeps_the_users_blas_threads(two_blas_threads):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        with running_on(pool):
            repeat(normals, 2, chunk=1, seed=0, what="draws")
        assert pool.submit(threads).result() == 2
