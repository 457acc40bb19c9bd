import pytest

import erpt_widgets as ew
from erpt_widgets.papers import fackler
from tests import support


def test_table_1_and_japans_interventions():
    support.folder("ERPT_DATA_DIR")
    spreads = [fackler.variables(x)["exchange_rate"].std() for x in ("japan", "canada")]
    assert spreads == pytest.approx([0.047, 0.014], abs=0.002)
    found = fackler.target_zone("japan").compare_widths([0.01, 0.02, 0.05, 0.1]).statistics()
    assert list(found["mean_interventions"]) == pytest.approx([24.8, 18.0, 6.5, 0.6], abs=1.5)


def test_a_country_without_reserves_says_what_it_lacks_and_runs_once_they_are_given():
    support.folder("ERPT_DATA_DIR")
    with pytest.raises(ew.errors.DataNotFoundError, match="'reserves' must start in 1974"):
        fackler.variables("germany")
    table = fackler.levels("germany").assign(reserves=fackler.levels("japan")["reserves"])
    assert fackler.variables(table).loc[:"1995", "exchange_rate"].std() == pytest.approx(
        0.042, abs=0.002
    )


def test_without_the_data_only_brazil_is_offered(monkeypatch, tmp_path):
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    assert fackler.available() == ["brazil"]
    assert set(ew.papers.replicate("fackler").to_frame()["verdict"]) == {"not comparable"}
