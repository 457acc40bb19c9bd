import numpy as np
import pytest

import erpt_widgets as ew
from erpt_widgets.errors import DataError
from tests import support


def test_adf_equals_the_stored_answers():
    case, data = support.reference("adf_canada")
    for expected in case["results"]["cases"]:
        fixed = ew.unit_root_tests(data["U"], trend=expected["trend"], lags=4).loc["U", 0]
        chosen = ew.unit_root_tests(data["U"], trend=expected["trend"], max_lags=8).loc["U", 0]
        for row, answer in (fixed, expected), (chosen, expected["aic_maxlag8"]):
            assert row["adf"] == pytest.approx(answer["statistic"], rel=1e-7)
            assert row["adf_pvalue"] == pytest.approx(answer["p_value"], abs=1e-3)
        assert fixed["adf_nobs"] == expected["nobs"]
        assert fixed["adf_5%"] == pytest.approx(expected["critical"]["5%"], rel=1e-7)
        assert chosen["adf_lags"] == expected["aic_maxlag8"]["lags"]


def test_phillips_perron_equals_the_stored_answers():
    case, data = support.reference("pp_canada")
    for expected in case["results"]["cases"]:
        table = ew.unit_root_tests(
            data["U"], trend=expected["trend"], lags=4, pp_test=expected["test"]
        )
        assert table.loc[("U", 0), "pp"] == pytest.approx(expected["statistic"], rel=1e-7)
        assert table.loc[("U", 0), "pp_pvalue"] == pytest.approx(expected["p_value"], abs=1e-3)


def test_the_first_difference_is_tested_too(frame):
    table = ew.unit_root_tests(frame.cumsum())
    alone = ew.unit_root_tests(frame.iloc[1:], differences=0)
    np.testing.assert_allclose(table.xs(1, level="differences"), alone, rtol=1e-8)


@pytest.mark.parametrize("values", [np.ones(160), np.arange(160.0)])
def test_a_series_without_noise_is_named(values, frame):
    with pytest.raises(DataError, match="'flat'"):
        ew.unit_root_tests(frame.assign(flat=values))
