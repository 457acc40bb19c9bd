import pytest

import erpt_widgets as ew
from erpt_widgets.papers import akashi
from tests import support


def test_the_japanese_estimates():
    support.folder("ERPT_DATA_DIR")
    models = [
        ew.SimultaneousTobit.from_daily(akashi.daily(), **akashi.ROLES, sample=days)
        for days in akashi.PERIODS
    ]
    assert [(len(x.data), (x.data["I"] > 0).sum()) for x in models] == [(187, 55), (157, 74)]
    with pytest.warns(ew.errors.WeakIdentificationWarning):
        earlier, later = (model.fit() for model in models)
    assert earlier.effect == pytest.approx(-1.59, abs=0.05)
    assert earlier.treatment_effects().loc["ate_treated", "estimate"] == pytest.approx(
        -0.385, abs=0.02
    )
    assert [earlier.llf, later.llf] == pytest.approx([-184.428, -207.219], abs=0.001)
    assert earlier.profile().intervals.loc["reaction", "lower"] < 0.21  # the paper's estimate


def test_without_the_data_nothing_is_compared_and_the_stand_in_says_so(monkeypatch, tmp_path):
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    assert set(ew.papers.replicate("akashi").to_frame()["verdict"]) == {"not comparable"}
    data = akashi.daily(or_simulate=True)
    assert "Simulated" in akashi.figure(data, 2).summary().as_text()
    assert "Simulated" in ew.InterventionExplorer().result.summary().as_text()


def test_without_data_the_papers_figures_are_not_headed_as_ours(no_outside_data):
    text = str(ew.papers.replicate("akashi", tables="Table 1").table("Table 1"))
    assert "-1.59" in text
    assert "the paper's figures alone" in text
    assert "noon" not in text  # the paper's rates are New York's close
