import numpy as np
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataNotFoundError

paper = ew.papers.cozmanca_manea


def test_the_printed_tables_follow_from_the_printed_model(no_outside_data):
    table = ew.papers.replicate("cozmanca_manea").to_frame()
    assert list(table) == ["table", "item", "published", "ours", "tolerance", "data", "verdict"]
    ratios = table[table["data"].str.contains("calibrated impact")]
    assert ratios["table"].value_counts().to_dict() == {"Table 1": 15, "Table 3": 20}
    assert_allclose(ratios["ours"], ratios["published"], rtol=0, atol=0.01)
    lags = table[table["data"] == "printed log-likelihoods"].set_index(["table", "item"])
    assert lags["verdict"].value_counts().to_dict() == {"matches": 4 * 34 + 7 * 5}
    assert lags.loc[("Appendix 5", "Fit, Davies' bound"), "ours"] == pytest.approx(0.0038, abs=5e-5)
    assert lags.loc[("Table 7", "Lag 1, LR"), "ours"] == pytest.approx(517.606, abs=0.002)
    assert lags.loc[("Table 7", "Chosen, LR"), "ours"] == 2
    assert set(table[table["data"].str.contains("rebuilt|correlations")]["verdict"]) == {
        "not comparable"
    }


def test_the_calibrated_impact_equals_an_independent_fit():
    impact = paper.printed_model().impact["exchange_rate"]
    assert_allclose(impact, [0, 0, 1, 0.689, 0.181, 0.095, 0.109], atol=0.001)


def test_the_calibrated_covariance_keeps_what_the_paper_prints():
    impact = paper.calibrated_model().impact.to_numpy()
    assert np.linalg.det(impact @ impact.T) == pytest.approx(10.76906, rel=1e-3)
    assert_allclose(np.linalg.norm(impact, axis=1)[[0, 2, 5]], [4.295788, 1.475881, 0.488008])


def test_rebuilt_data_stand_beside_the_paper(outside_data):
    levels = paper.levels()
    changes = np.log(levels["exchange_rate"]).diff()["2000-04":]
    assert (len(changes), (changes > 0).sum()) == (105, 68)  # as in Appendix 7
    table = ew.papers.replicate("cozmanca_manea").to_frame()
    rebuilt = table[table["data"].str.contains("rebuilt")]
    assert rebuilt["ours"].notna().all()
    far = (rebuilt["ours"] - rebuilt["published"]).abs() > rebuilt["tolerance"]
    assert far.any()
    assert (rebuilt["verdict"] == "differs").equals(far)


def test_simulated_data_never_pass_for_real(no_outside_data):
    with pytest.raises(DataNotFoundError):
        paper.levels()
    levels = paper.levels(or_simulate=True)
    assert "Simulated" in ew.papers.banner(levels)._repr_html_()
    explorer = ew.PassThroughExplorer(
        levels,
        exchange_rate="exchange_rate",
        prices="consumer_price",
        price_measures="producer_price",
        output="output",
        draws=0,
    )
    for view in explorer._plan.views:
        explorer.view = view
        assert "Simulated" in explorer.result._chart().notice
        assert "Simulated" in str(explorer.result)


def test_without_data_a_table_shows_every_row_that_the_paper_prints(no_outside_data):
    text = str(ew.papers.replicate("cozmanca_manea", tables="Table 4").table("Table 4"))
    assert [text.count(f"{kind} prices") for kind in ("Import", "Producer", "Consumer")] == [1] * 3
