"""The table of coverage, size and power: it is current, whole, and counts as it says."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from scipy.stats import norm

import erpt_widgets as ew
from benchmarks.accuracy import page
from benchmarks.accuracy.experiment import Experiment, band, rejections

EXPERIMENTS = [(family, each) for family in page.FAMILIES for each in page.experiments(family)]
NO_BAND = {
    "ZeroSignVAR.effective_sample_size",
    "SignRestrictedVAR.median_target",
    "TobitVAR.fit",  # its errors are measured through conf_int
}


def test_the_page_is_that_of_the_measured_counts():
    assert page.PAGE.read_text("utf-8") == page.text(), "Run: python -m benchmarks.accuracy"


def test_every_method_with_a_band_or_a_test_is_measured():
    classes = [getattr(x, name) for x in (ew, ew.results) for name in x.__all__]
    found = {
        method.__qualname__
        for each in filter(inspect.isclass, classes)
        for name, method in inspect.getmembers(each, inspect.isfunction)
        if not name.startswith("_")
        and (
            "test" in name or {"level", "alpha", "draws"} & {*inspect.signature(method).parameters}
        )
    }
    assert found - {name for _, each in EXPERIMENTS for name in each.offers} == NO_BAND


@pytest.mark.parametrize(("family", "each"), EXPERIMENTS, ids=[x.title for _, x in EXPERIMENTS])
def test_each_experiment_still_runs_and_gives_its_rows(family, each):
    rows = page.measured(family).query("experiment == @each.title")
    assert set(rows["rows"]) == set(each.sizes)
    assert set(rows["tried"]) == {each.samples}
    names = {finding.name for finding in each._one(each.sizes[0], False, 0)}
    assert names
    assert names <= set(rows["name"])


def test_the_harness_finds_the_known_coverage_size_and_power_of_a_mean():
    def trial(sample):
        z = sample.errors(sample.rows, 1).mean() * sample.rows**0.5
        yield band("Too narrow", abs(z) < norm.ppf(0.85))
        yield rejections("Exact", 2 * norm.sf(abs(z)), 2 * norm.sf(abs(z + 1.96)))

    with ThreadPoolExecutor(1) as pool:
        counts = Experiment("Mean", "", trial, (1, 20), 1000).measure(pool).query("not fat")
    narrow, exact = (counts.query("name == @name") for name in ("Too narrow", "Exact"))
    assert narrow["wrong"].sum() / 2000 == pytest.approx(0.3, abs=0.03)
    assert exact["wrong"].sum() / 2000 == pytest.approx(0.05, abs=0.015)
    assert exact["power"].sum() / 2000 == pytest.approx(0.5, abs=0.035)
    assert [line.count("**") for line in page.rows(counts)] == [2, 4, 0]


@pytest.mark.parametrize(
    ("level", "wrong", "warned", "silent", "met"),
    [
        (0.9, 15, 0, 15, True),
        (0.9, 16, 0, 16, False),
        (0.9, 60, 70, 15, True),
        (0.9, 60, 70, 16, False),
        (0.9, 4, 0, 4, False),
        (0.9, 4, 51, 0, True),
        (0.05, 8, 0, 8, True),
        (0.05, 9, 0, 9, False),
        (0.05, 1, 0, 1, False),
    ],
)
def test_a_cell_meets_the_goal_within_its_bounds_or_by_warning(level, wrong, warned, silent, met):
    cell = SimpleNamespace(level=level, samples=100, wrong=wrong, warned=warned, silent=silent)
    assert page.meets_level(cell) == met
