import numpy as np
import pytest

import erpt_widgets as ew
from erpt_widgets.errors import DataError, collect_warnings
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore:.*rejected only narrowly")


@pytest.mark.parametrize("name", ["peers/series/adf", "adf_canada"])
def test_adf_equals_the_stored_answers(name):
    case, data = support.reference(name)
    series = data[case["spec"]["y"]]
    for expected in case["results"]["cases"]:
        fixed = ew.unit_root_tests(series, trend=expected["trend"], lags=4).iloc[0]
        chosen = ew.unit_root_tests(series, trend=expected["trend"], max_lags=8).iloc[0]
        for row, answer in (fixed, expected), (chosen, expected["aic_maxlag8"]):
            assert row["adf"] == pytest.approx(answer["statistic"], rel=1e-7)
            assert row["adf_pvalue"] == pytest.approx(answer["p_value"], abs=1e-3)
        assert fixed["adf_nobs"] == expected["nobs"]
        for size in "1%", "5%", "10%":
            assert fixed[f"adf_{size}"] == pytest.approx(expected["critical"][size], rel=1e-7)
        assert chosen["adf_lags"] == expected["aic_maxlag8"]["lags"]


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_adf_statistic_equals_urca(trend):
    case, data = support.reference("peers/series/adf_urca")
    row = ew.unit_root_tests(data["level"], trend=trend, lags=4).iloc[0]
    assert row["adf"] == pytest.approx(case["results"][trend], rel=1e-7)


@pytest.mark.parametrize("name", ["peers/series/pp", "pp_canada"])
def test_phillips_perron_equals_the_stored_answers(name):
    case, data = support.reference(name)
    series = data[case["spec"]["y"]]
    for expected in case["results"]["cases"]:
        table = ew.unit_root_tests(
            series, trend=expected["trend"], lags=4, pp_test=expected["test"]
        )
        assert table["pp"].iloc[0] == pytest.approx(expected["statistic"], rel=1e-7)
        assert table["pp_pvalue"].iloc[0] == pytest.approx(expected["p_value"], abs=1e-3)


@pytest.mark.parametrize(("rows", "lags"), [(99, 3), (100, 4), (272, 4), (273, 5)])
def test_the_default_phillips_perron_lags_follow_newey_and_west(rows, lags):
    """The whole part of 4 (T / 100)^(2/9), which reaches 5 at T = 272.96."""
    table = ew.unit_root_tests(support.simulate(rows, seed=0)["e"], differences=0)
    assert table["pp_lags"].item() == lags


def test_the_first_difference_is_tested_too(frame):
    table = ew.unit_root_tests(frame.cumsum())
    alone = ew.unit_root_tests(frame.iloc[1:], differences=0)
    np.testing.assert_allclose(table.xs(1, level="differences"), alone, rtol=1e-8)


@pytest.mark.parametrize("values", [np.ones(160), np.arange(160.0)])
def test_a_series_without_noise_is_named(values, frame):
    with pytest.raises(DataError, match="'flat'"):
        ew.unit_root_tests(frame.assign(flat=values))


def test_with_fat_tails_in_a_short_sample_only_narrow_rejections_warn():
    rng, found = np.random.default_rng(0), []
    for _ in range(100):
        with collect_warnings() as messages:
            row = ew.unit_root_tests(rng.standard_t(2, 60).cumsum(), differences=0).iloc[0]
        narrow = row[["adf_pvalue", "pp_pvalue"]].between(0.025, 0.05).any()
        found.append((bool(messages), bool(narrow)))
    assert (True, True) in found
    assert (True, False) not in found
