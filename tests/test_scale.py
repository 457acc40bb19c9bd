"""Other executors, checkpoints, and the pages that are generated."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.cli import main
from erpt_widgets.report.site import index
from erpt_widgets.runner import checkpointed, monitored, repeat
from tests import support


def study():
    return ew.TobitVAR.simulate(nobs=300).monte_carlo(replications=200).to_frame()


def test_processes_give_the_same_numbers():
    expected = study()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool, ew.running_on(pool):
        assert_frame_equal(study(), expected, check_exact=True)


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
        return repeat(task, 55, chunk=10, seed=seed, what="samples", durable=True).arrays[0]

    expected = run()
    with checkpointed(tmp_path):
        with monitored(interrupt), pytest.raises(KeyboardInterrupt):
            run()
        assert_array_equal(run(), expected)
        assert asked == [30, 40, 50]
        assert_array_equal(run(), expected)
        assert asked == []
        assert not np.array_equal(run(seed=1), expected)


def test_the_scorecard_counts_what_the_table_holds(tmp_path):
    path = tmp_path / "card.md"
    assert main(["replicate", "akashi", "--scorecard", str(path)]) == 0
    counts = ew.papers.replicate("akashi").to_frame()["verdict"].value_counts()
    total = " | ".join(str(counts.get(x, 0)) for x in ("matches", "differs", "not comparable"))
    assert f"| All |  | {total} |" in path.read_text(encoding="utf-8")


def test_the_course_index_links_each_tutorial_by_its_title():
    page = index({"one.html": support.ROOT / "tutorials/09-your-own-data.ipynb"})
    assert '<a href="one.html"><b>Your own data</b>' in page
