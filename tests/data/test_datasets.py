import hashlib
import json
import os
import subprocess

import pytest

import erpt_widgets as ew
from erpt_widgets.errors import DataError, DataNotFoundError, OptionError
from tests import support

NAMES = list(ew.datasets.available().index)


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [("us_pricing_chain", "1988-12", "2016-12"), ("brazil", "2003-01", "2025-09")],
)
def test_bundled_data_need_nothing_outside(name, first, last, no_outside_data):
    frame = ew.datasets.load(name)
    assert frame.index[[0, -1]].strftime("%Y-%m").tolist() == [first, last]
    assert frame.notna().all(axis=None)


def test_bundled_indices_average_100_in_their_stated_bases():
    us = ew.datasets.load("us_pricing_chain")
    assert us.loc["2000", "import_prices"].mean() == pytest.approx(100, abs=0.05)
    assert us.loc["2006-01-01", "dollar_index"] == 100
    brazil = ew.datasets.load("brazil")
    assert brazil.loc["2022", "industrial_production"].mean() == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize("name", NAMES)
def test_every_data_set_loads_with_its_units_source_and_terms(name):
    if ew.datasets.available().loc[name, "found"] != "bundled":
        support.folder("ERPT_DATA_DIR")
    frame = ew.datasets.load(name)
    assert frame.index.is_monotonic_increasing
    assert (frame.dtypes == "float64").all()
    assert list(frame.attrs["units"]) == list(frame.columns)
    assert frame.attrs["source"] in repr(ew.datasets.describe(name))
    assert frame.attrs["terms"]


def test_a_missing_data_set_says_how_to_get_it(no_outside_data):
    assert ew.datasets.available().loc["romania", "found"] == "not found"
    with pytest.raises(
        DataNotFoundError, match=r"erpt data pack.*romania_monthly\.csv.*ERPT_DATA_DIR"
    ):
        ew.datasets.load("romania")


def test_an_unknown_name_lists_the_known():
    with pytest.raises(OptionError, match="'brazil'"):
        ew.datasets.load("brasil")


@pytest.mark.parametrize("text", ["", "<html>", "date,x\n2000-01-01,1\n", "date,x\nsoon,1\n"])
def test_a_damaged_file_is_named(text, tmp_path, monkeypatch):
    (tmp_path / "colombia-policy").mkdir()
    (tmp_path / "colombia-policy/colombia_monthly.csv").write_text(text)
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    with pytest.raises(DataError, match=r"colombia_monthly\.csv"):
        ew.datasets.load("colombia")


VERSION_1 = (
    "date,colombia_policy_rate,colombia_cpi,colombia_ip_sa_usd_bn,cop_per_usd,"
    "colombia_reserves_usd_mn\n2000-01-01,1,2,3,4,5\n2000-02-01,1,2,3,4,6\n"
)


def test_a_file_without_the_newer_columns_opens_with_version_1_of_its_record(tmp_path, monkeypatch):
    (path := tmp_path / "colombia-policy/colombia_monthly.csv").parent.mkdir()
    path.write_text(VERSION_1)
    digest = hashlib.sha256(VERSION_1.encode()).hexdigest()
    record = {"format": 1, "sha256": digest, "source": "Mine.", "labels": {"cop_per_usd": "peso"}}
    path.with_suffix(".json").write_text(json.dumps(record))
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    frame = ew.datasets.load("colombia")
    assert frame["colombia_reserves_usd_mn"].tolist() == [5, 6]
    assert frame["fx_auction_usd_mn"].isna().all()
    assert (frame.attrs["source"], frame.attrs["labels"]["cop_per_usd"]) == ("Mine.", "peso")
    path.write_text(VERSION_1.replace(",6", ",7"))
    assert ew.datasets.load("colombia").attrs["source"] != "Mine."


def test_binders_build_goes_on_when_the_data_cannot_be_fetched(tmp_path):
    for name, status in ("erpt", 1), ("python", 0):
        (tmp_path / name).write_text(f'#!/bin/sh\necho ran {name} "$@"\nexit {status}\n')
        (tmp_path / name).chmod(0o755)
    environment = {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    script = support.ROOT / "binder/postBuild"
    printed = subprocess.check_output(["bash", script], env=environment, text=True)
    assert printed.index("ran erpt data fetch") < printed.index("ran python")
