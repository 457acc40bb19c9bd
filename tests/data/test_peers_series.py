"""Checks of filters and data sets that need nothing outside the repository."""

import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from tests import support


def test_hp_gap_equals_mfilter():
    case, data = support.reference("peers/series/hp")
    gap = ew.transforms.hp_gap(data["level"], smoothing=1600)
    assert_allclose(gap, case["results"]["cycle"], rtol=0, atol=1e-7)


@pytest.mark.parametrize("name", ["us_pricing_chain", "us_price_measures", "brazil"])
def test_bundled_data_come_with_their_units_source_and_terms(name, no_outside_data):
    frame, about = ew.datasets.load(name), ew.datasets.describe(name)
    assert frame.index.is_monotonic_increasing
    assert set(frame.dtypes.astype(str)) == {"float64"}
    assert list(frame.attrs["units"]) == list(frame.columns)
    assert frame.attrs["source"] in repr(about)
    assert frame.attrs["terms"]
