import pickle
from typing import get_args

import pandas as pd

import erpt_widgets as ew
from erpt_widgets.data.datasets import DataSetName


def test_the_annotation_lists_the_data_sets_of_the_catalogue():
    assert list(get_args(DataSetName)) == list(ew.datasets.available().index)


def test_a_description_and_a_disaggregation_survive_pickle():
    prices = ew.datasets.load("us_pricing_chain").loc["2005":"2010"]
    quarterly = prices["consumer_prices"].resample("QS").mean()
    monthly = ew.transforms.chow_lin(quarterly, prices["producer_prices"], conversion="mean")
    for result in ew.datasets.describe("brazil"), monthly:
        copy = pickle.loads(pickle.dumps(result))
        pd.testing.assert_frame_equal(copy.to_frame(), result.to_frame(), check_exact=True)
        assert repr(copy) == repr(result)
