import pytest
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from tests import support
from tests.widgets.test_explorer import run, shown


def estimator():
    sample = ew.TobitVAR.simulate(nobs=300, threshold=0).to_frame().iloc[:, :3]
    first, _, last = support.HOSTILE
    return ew.TobitVARExplorer(
        sample.set_axis(support.HOSTILE, axis=1), censored=first, exog=last, draws=20
    )


@pytest.mark.parametrize("method", ["iitv", "exact"])
@pytest.mark.parametrize(
    "make", [lambda: ew.TobitVARExplorer(replications=10, draws=20), estimator]
)
def test_every_view_draws_and_its_code_reproduces_it(make, method, no_outside_data):
    explorer = make()
    screen = shown(explorer)
    for view in explorer._plan.views:
        explorer.update(view=view, method=method)
        assert not screen.messages.value + screen.warnings.value
        assert_frame_equal(
            run(explorer.code()).to_frame(), explorer.result.to_frame(), check_exact=True
        )


def test_colombia_is_loaded_only_when_it_is_chosen(no_outside_data, monkeypatch):
    asked, load = [], ew.datasets.load
    monkeypatch.setattr(ew.datasets, "load", lambda name: asked.append(name) or load(name))
    explorer = ew.TobitVARExplorer(nobs=100, threshold=0, replications=10, draws=0)
    shown(explorer)
    explorer.to_html()
    assert not asked
    explorer.update(view="colombia", method="step1")
    assert asked == ["colombia"]
    for explorer.show in "latent", "responses", "observed", "multipliers":
        assert "not Colombia's data" in explorer._answer().chart.notice
    assert set(explorer.result.to_frame()["shock"]) == {"inflation", "output", "misalignment"}


def test_iterations_close_in_on_the_latent_series():
    explorer, misses = ew.TobitVARExplorer(), []
    for explorer.iteration in 0, 1, 10:
        table = explorer.result.to_frame()
        misses.append(((table["recovered"] - table["latent"]) ** 2).mean())
    assert misses == sorted(misses, reverse=True)
