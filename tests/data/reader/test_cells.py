"""An odd cell or column costs only itself, and the notes say what was made of it."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import erpt_widgets as ew
from erpt_widgets.errors import DataError


def read(*rows, head="date,x"):
    lines = [f"2005-{k:02},{row}" for k, row in enumerate(rows, 1)]
    found = ew.read_table("\n".join([head, *lines]).encode())
    return found, " ".join(found.attrs["notes"])


@pytest.mark.parametrize(
    ("cell", "value", "note"),
    [
        ("N/E", np.nan, "taken as missing: 'N/E'"),
        ("///", np.nan, "taken as missing: '///'"),
        ("-", np.nan, "'-' in row 3, column 2, is taken as missing. If a dash means zero"),
        ("Closed", np.nan, "'Closed' in row 3, column 2, is not a number"),
        ("about 3", np.nan, "'about 3' in row 3, column 2, is not a number"),
        ("0.25-0.50", np.nan, "is not a number"),
        ("1e999", np.nan, "is not a number"),
        ("0.26K", 260, "thousands, millions"),
        ("1.1M", 1_100_000, "thousands, millions"),
        ("-2bn", -2e9, "thousands, millions"),
        ('"3,5"', 3.5, "the other decimal mark"),
        ("△0.3", -0.3, ""),
        ("R$ 4.25", 4.25, ""),
        ("4.25 1/", 4.25, ""),
        ("4.25 b", 4.25, ""),
    ],
)
def test_one_cell(cell, value, note):
    found, notes = read("1.5", cell, "2.5")
    assert_array_equal(found["x"], [1.5, value, 2.5])
    assert note in notes


def test_a_remark_on_most_rows_does_not_hide_the_numbers():
    found, notes = read("1.5", *["No trading"] * 7, "2.5")
    assert found["x"].dropna().tolist() == [1.5, 2.5]
    assert "6 other cells" in notes


def test_a_leading_zero_shows_that_a_comma_is_the_decimal_mark():
    assert read('"0,123"', '"1,234"')[0]["x"].tolist() == [0.123, 1.234]


def test_a_decimal_mark_that_is_given_must_fit():
    with pytest.raises(DataError, match="decimal mark ',', as you gave"):
        ew.read_table(b"date;x\n2005-01;1.5\n2005-02;2.5", decimal=",")


@pytest.mark.parametrize(
    "rows",
    [
        ("1.5,,,", "2.5,,,61.25", "3.5,,,62.5", "4.5,,,"),
        ("1.5,,7", "2.5,,8", "3.5,,9", "4.5,,10"),
        ("1.5", "2.5,61.25", "3.5", "4.5"),
        ("1.5", "2.5\n,,,61.25", "3.5", "4.5,,,1"),
    ],
)
def test_scratch_work_beside_the_table_is_left_out(rows):
    found, notes = read(*rows)
    assert found.to_dict("list") == {"x": [1.5, 2.5, 3.5, 4.5]}
    assert "has no heading, so its column is left out" in notes


def test_a_full_column_that_lacks_a_name_is_kept():
    assert list(read("1.5,7", "2.5,8", "3.5,9")[0]) == ["x", "series 2"]


@pytest.mark.parametrize("rows", [("1,5", "2,5", "3,5"), ("987.5", "1,234.5", "998.5")])
def test_commas_within_numbers_are_not_taken_for_scratch_work(rows):
    with pytest.raises(DataError, match="If numbers hold commas"):
        read(*rows)
