import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataError
from tests import support

CASES = {
    "peers/chow_lin/fixed": {"rho": 0.9},
    "peers/chow_lin/sum": {},
    "peers/chow_lin/mean": {},
    "peers/chow_lin/last": {"rho": 0.7},
    "peers/chow_lin/truncated": {},
    "peers/chow_lin/negative": {"allow_negative_rho": True},
    "chowlin_swisspharma_fixed": {"rho": 0.9},
    "chowlin_swisspharma_ml": {},
    "chowlin_swisspharma_ml_untruncated": {"allow_negative_rho": True},
    "chowlin_usmacro_ml_mean": {},
}


@pytest.mark.parametrize("name", CASES)
def test_equals_the_stored_answers(name):
    case, data = support.reference(name)
    spec, expected, tolerance = case["spec"], case["results"], case["tolerance"]
    data.index = pd.date_range(str(data["year"][0]), periods=len(data), freq="QS")
    annual = data[spec["low_frequency"]][data["quarter"] == 1]
    fit = ew.transforms.chow_lin(
        annual, data[spec["indicator"]], conversion=spec["conversion"], **CASES[name]
    )
    assert fit.rho == pytest.approx(expected["rho"], abs=tolerance["rho_atol"])
    for ours, key in (
        (fit.series, "series"),
        (fit.params, "coef"),
        (fit.bse, "se"),
        (fit.llf, "loglik"),
    ):
        assert_allclose(ours, expected[key], rtol=tolerance["series_rtol"])


@pytest.mark.parametrize("conversion", ["sum", "mean", "first", "last"])
def test_months_give_back_their_quarters_and_run_on_past_them(conversion, frame):
    quarterly = frame["cpi"].loc["2000-04":"2011-12"].resample("QS").agg(conversion)
    series = ew.transforms.chow_lin(quarterly, frame[["e", "ppi"]], conversion=conversion).series
    assert series.index.equals(frame.index)
    assert_allclose(series.resample("QS").agg(conversion)[quarterly.index], quarterly, atol=1e-9)


def test_an_exact_indicator_recovers_the_series():
    x = np.random.default_rng(0).normal(size=40)
    fit = ew.transforms.chow_lin((2 + 3 * x).reshape(10, 4).sum(axis=1), x, ratio=4)
    assert_allclose(fit.series, 2 + 3 * x)


def test_indicators_that_stop_short_are_refused(frame):
    with pytest.raises(DataError, match="indicators only 2000-01 to 2004-02"):
        ew.transforms.chow_lin(frame["cpi"].resample("QS").sum(), frame["e"].iloc[:50])


def test_fiscal_years_are_not_taken_for_calendar_years(frame):
    with pytest.raises(DataError, match="fiscal"):
        ew.transforms.chow_lin(
            frame["cpi"]["2000-07":"2012-06"].resample("YE-JUN").sum(), frame["e"]
        )
