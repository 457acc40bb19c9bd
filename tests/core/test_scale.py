"""Other executors, checkpoints, and the scorecard."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.cli import main
from erpt_widgets.core.runner import checkpointed, monitored, repeat
from tests import support


def study():
    return ew.TobitVAR.simulate(nobs=300).monte_carlo(replications=200).to_frame()


def everything_that_repeats():
    """One result from each kind of task."""
    frame, few = support.simulate(160, seed=1), {"horizon": 3, "draws": 20}
    fit, tobit = ew.VAR(frame, lags=1).fit(), ew.Tobit.simulate(nobs=200)
    y, ratio = tobit.to_frame(), {"exchange_rate": "e", "prices": "cpi", "horizons": 3}
    split = ew.ThresholdVAR(frame, lags=1, threshold_variable="e").fit()
    markov = ew.MarkovSwitchingVAR(frame, lags=1, switching="MSI").fit(starts=8)
    signs = fit.sign_restricted({"e": "+", "cpi": "+"}, horizon=1)
    results = [
        fit.recursive(bias_correct=True).irf(**few),
        fit.recursive().rolling_pass_through(**ratio, window=100, step=20, draws=20),
        fit.short_run({"e": [], "ppi": ["e"]}).irf(**few),
        fit.zeros_and_signs({"a": {"e": "+", "cpi": 0}}).irf(**few),
        signs.irf(**few),
        signs.identified_set(candidates=1000),
        split.profile(draws=10),
        split.linearity_test(draws=10),
        split.recursive().generalised(sizes=1, paths=20).irf(**few),
        markov.recursive().irf(**few),
        markov.linearity_test(draws=2),
        tobit.monte_carlo(replications=10),
        ew.Tobit(y["y"], y["x"], lags=1).fit().irf(**few),
        ew.CLAD(y["y"], y["x"]).fit(cov_type="bootstrap", draws=10),
    ]
    return [study(), *(result.to_frame() for result in results)]


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
def test_processes_give_the_same_numbers():
    expected = everything_that_repeats()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool, ew.running_on(pool):
        for found, wanted in zip(everything_that_repeats(), expected, strict=True):
            assert_frame_equal(found, wanted, check_exact=True)


def test_a_dask_cluster_gives_the_same_numbers_after_a_worker_is_lost(capsys):
    import psutil
    from distributed import Client, LocalCluster

    expected, local = study(), {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        victims = [psutil.Process(cluster.workers[0].pid)]

        def lose_a_worker(*_):
            while victims:
                victims.pop().kill()

        with ew.running_on(client.get_executor(pure=False)), monitored(lose_a_worker):
            assert_frame_equal(study(), expected, check_exact=True)
        assert not victims
        assert main(["replicate", "fackler", "--scheduler", cluster.scheduler_address]) == 0
    assert "Table 3" in capsys.readouterr().out


def test_an_interrupted_run_resumes_where_it_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("ERPT_WORKERS", "1")
    asked = []

    def task(numbers, rng):
        asked.append(numbers.start)
        return (rng.random((2, len(numbers))),)

    def interrupt(what, done, total):
        if done >= 30:
            raise KeyboardInterrupt

    def run(seed=0):
        asked.clear()
        return repeat(task, 55, chunk=10, seed=seed, what="samples", durable=[(2,)]).arrays[0]

    expected = run()
    with checkpointed(tmp_path):
        with monitored(interrupt), pytest.raises(KeyboardInterrupt):
            run()
        assert_array_equal(run(), expected)
        assert asked == [30, 40, 50]
        assert_array_equal(run(), expected)
        assert asked == []
        assert not np.array_equal(run(seed=1), expected)


def test_a_path_that_cannot_be_written_is_refused_before_the_work(tmp_path, capsys):
    assert main(["replicate", "all", "--full", "--csv", str(tmp_path / "absent/all.csv")]) == 1
    printed = capsys.readouterr()
    assert "folder that exists" in printed.err
    assert not printed.out
