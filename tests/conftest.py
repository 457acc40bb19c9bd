import os

# Tests run side by side, and BLAS threads would only fight over the same cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["ERPT_OFFLINE"] = "1"
os.environ["ERPT_CACHE_DIR"] = os.devnull  # so that no test meets what its user once downloaded

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import erpt_widgets as ew
from tests import support

settings.register_profile("quick", max_examples=30, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture
def outside_data():
    return support.folder("ERPT_DATA_DIR")


@pytest.fixture
def no_outside_data(monkeypatch):
    monkeypatch.delenv("ERPT_DATA_DIR", raising=False)


@pytest.fixture
def simulated_data_set(monkeypatch, tmp_path):
    """`make(name, file, dates, **columns)` puts a simulated file in a data set's place.

    Columns that are not given are random walks in logs. It returns the table that it wrote.
    """
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))

    def make(name, file, dates, **columns):
        names = list(ew.datasets.describe(name).columns.index)
        steps = np.random.default_rng(0).normal(0, 0.01, (len(dates), len(names)))
        table = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, names).assign(**columns)
        (tmp_path / file).parent.mkdir(exist_ok=True)
        table.to_csv(tmp_path / file, index_label="date")
        return table

    return make


@pytest.fixture
def frame():
    """Three monthly series from a stable VAR(1)."""
    return support.simulate(160, seed=1)


@pytest.fixture
def us():
    """The US variables, in the order of the pricing chain."""
    return ew.transforms.pricing_chain(ew.datasets.load("us_pricing_chain"), **support.US_ROLES)
