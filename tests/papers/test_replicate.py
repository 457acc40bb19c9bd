import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from typing import get_args

import pandas as pd

import erpt_widgets as ew
from erpt_widgets.papers.catalogue import Paper
from erpt_widgets.papers.cells import published
from erpt_widgets.papers.ordonez.models import Country
from tests.support import ROOT


def test_the_annotations_list_the_papers_and_the_printed_countries():
    packages = {path.parent.name for path in ROOT.glob("erpt_widgets/papers/*/comparison.py")}
    assert set(get_args(Paper)) == packages
    assert set(get_args(Country)) == set(published("ordonez"))


def test_results_survive_pickle(no_outside_data):
    data = ew.papers.akashi.daily(or_simulate=True)
    results = (
        ew.papers.replicate("cozmanca_manea", tables="Table 3"),
        ew.papers.akashi.figure(data, 1),
    )
    for result in results:
        copy = pickle.loads(pickle.dumps(result))
        pd.testing.assert_frame_equal(copy.to_frame(), result.to_frame(), check_exact=True)
        assert repr(copy) == repr(result)
    assert "Simulated" in repr(pickle.loads(pickle.dumps(ew.papers.banner(data))))


def test_processes_give_the_same_replication():
    expected = ew.papers.replicate("dejong_herrera", tables="Table 4").to_frame()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool, ew.running_on(pool):
        found = ew.papers.replicate("dejong_herrera", tables="Table 4").to_frame()
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
