"""An index that looks like dates is understood or refused."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import DataError

MONTHS = pd.date_range("2005-01", periods=40, freq="MS")
QUARTERS = pd.date_range("2005-01", periods=40, freq="QS")
DAYS = pd.bdate_range("2005-01-03", periods=40)
YEARS = pd.date_range("1980", periods=40, freq="YS")
WEEKS = pd.date_range("2004-09", periods=40, freq="W-MON")
SQUARES = np.arange(40.0) ** 2


def arrow(values, kind):
    return pd.Index(pd.arrays.ArrowExtensionArray(pa.array(values).cast(kind)))


def levels(*arrays, names=None):
    return pd.MultiIndex.from_arrays(arrays, names=names)


def quarters(spelling):
    return pd.Index([spelling.format(y=x.year, q=x.quarter) for x in QUARTERS])


MONTHLY = "%m%Y %yM%m %Y%m %YM%m %Y-%m %Y:%m %b-%y %m/%Y %d/%m/%Y %m/%d/%Y %Y年%m月".split()  # noqa: SIM905
UNDERSTOOD = {
    **{spelling: (MONTHS.strftime(spelling), MONTHS) for spelling in (*MONTHLY, "%b %Y")},
    **{f"days {x}": (DAYS.strftime(x), DAYS) for x in ("%Y%m%d", "%d.%m.%Y", "%d %b %Y")},
    **{x: (quarters(x), QUARTERS) for x in ("{y}Q{q}", "Q{q} {y}", "{y}:{q}", "{y}-{q}")},
    "whole months": (MONTHS.strftime("%Y%m").astype(int), MONTHS),
    "floats": (MONTHS.strftime("%Y%m").astype(float), MONTHS),
    "nullable days": (DAYS.strftime("%Y%m%d").astype(int).astype("Int64"), DAYS),
    "date objects": (pd.Index(DAYS.date), DAYS),
    "period objects": (MONTHS.to_period().astype(object), MONTHS),
    "a time zone": (DAYS.tz_localize("Asia/Tokyo"), DAYS),
    "summer time as text": (MONTHS.tz_localize("Europe/Paris").astype(str), MONTHS),
    "categories": (pd.CategoricalIndex(MONTHS, MONTHS[::-1]), MONTHS),
    "text categories": (pd.CategoricalIndex(MONTHS.strftime("%b %Y")), MONTHS),
    "Arrow timestamps": (arrow(MONTHS, pa.timestamp("us")), MONTHS),
    "Arrow dates": (arrow(DAYS.date, pa.date32()), DAYS),
    "Arrow text": (arrow(list(MONTHS.strftime("%Y-%m-%d")), pa.string()), MONTHS),
    "bytes": (pd.Index([x.encode() for x in MONTHS.strftime("%Y-%m")]), MONTHS),
    "spans": (pd.interval_range(MONTHS[0], periods=40, freq="MS"), MONTHS),
    "one level": (levels(MONTHS), MONTHS),
    "year and month": (levels(MONTHS.year, MONTHS.month, names=["Year", "Month"]), MONTHS),
    "month and year": (levels(MONTHS.strftime("%b"), MONTHS.year), MONTHS),
    "year and quarter": (levels(QUARTERS.year, QUARTERS.quarter), QUARTERS),
    "year, month and day": (levels(DAYS.year, DAYS.month, DAYS.day), DAYS),
    "pairs": (levels(MONTHS.year, MONTHS.month).to_flat_index(), MONTHS),
    "years": (pd.Index(np.arange(1980, 2020)), range(1980, 2020)),
    "fiscal years": (YEARS.strftime("FY%Y"), YEARS),
    "weeks": (WEEKS.strftime("%G-W%V"), WEEKS),
    "durations": (MONTHS - MONTHS[0], MONTHS - MONTHS[0]),
}


@pytest.mark.parametrize("kind", UNDERSTOOD)
def test_newest_first_rows_are_put_in_order(kind):
    index, dates = UNDERSTOOD[kind]
    changes = ew.transforms.difference(pd.Series(SQUARES, index).iloc[::-1])
    assert_allclose(changes.iloc[1:], np.diff(SQUARES))
    assert list(changes.index) == list(dates)


@pytest.mark.parametrize("kind", [x for x in UNDERSTOOD if UNDERSTOOD[x][1] is MONTHS])
def test_a_skipped_month_is_seen(kind):
    series = pd.Series(SQUARES, UNDERSTOOD[kind][0])
    with pytest.raises(DataError, match="skip 2005-08"):
        ew.transforms.difference(series.iloc[np.arange(40) != 7])


COUNTED = {
    "two months": [f"{2000 + k // 6}-B{k % 6 + 1}" for k in range(40)],
    "households": [f"HH-{1990 + k}" for k in range(40)],
    "halves": [f"{2000 + k // 2}H{k % 2 + 1}" for k in range(40)],
}
UNCLEAR = {
    "two-digit years": MONTHS.strftime("%y/%m/%d"),
    "a short year and month": MONTHS.strftime("%y-%m"),
    "day or month": [f"{1 + k % 10:02d}/{1 + k // 10:02d}/2005" for k in range(40)],
    "a total": [*MONTHS.strftime("%Y-%m")[:-1], "Total"],
    "a total among dates": [*MONTHS[:-1], "Total"],
    "a thirteenth month": [*MONTHS.strftime("%Y%m")[:-1], "200813"],
    "two frequencies": [*MONTHS.strftime("%YM%m")[:-1], "2009Q1"],
    "an unknown language": MONTHS.strftime("xx%bzz %Y"),
    "seconds": [str(1_100_000_000 + 86_400 * k) for k in range(40)],
    "a spreadsheet's days": [str(38353 + k) for k in range(40)],
}


@pytest.mark.parametrize("kind", COUNTED | UNCLEAR)
def test_dates_that_are_not_understood_are_refused(kind):
    with pytest.raises(DataError, match="cannot be read safely"):
        ew.transforms.difference(pd.Series(SQUARES, (COUNTED | UNCLEAR)[kind]).iloc[::-1])


@pytest.mark.parametrize("kind", COUNTED)
def test_other_periods_pass_if_they_count_forward_and_skip_none(kind):
    series = pd.Series(SQUARES, COUNTED[kind])
    assert_allclose(ew.transforms.difference(series).iloc[1:], np.diff(SQUARES))
    with pytest.raises(DataError, match="cannot be read safely"):
        ew.transforms.difference(series.drop(series.index[7]))


def test_a_panel_is_not_taken_for_months():
    index = levels(MONTHS.year, MONTHS.month, names=["year", "region"])
    with pytest.raises(DataError, match="several index levels"):
        ew.transforms.difference(pd.Series(SQUARES, index))


@pytest.mark.parametrize("label", ["t{}", "set {}", "{}", "meeting {} b"])
def test_labels_that_are_not_dates_keep_the_order_given(label):
    series = pd.Series(SQUARES, [label.format(60 - k) for k in range(40)])
    changes = ew.transforms.difference(series)
    assert_allclose(changes.iloc[1:], np.diff(SQUARES))
    assert changes.index.equals(series.index)


def test_an_array_goes_with_the_rows_as_they_were_given(frame):
    oil = pd.Series(np.sin(np.arange(160) ** 2), frame.index, name="x1")
    fit = ew.VAR(frame[::-1], exog=oil.to_numpy()[::-1]).fit()
    assert_frame_equal(fit.params, ew.VAR(frame, exog=oil).fit().params)
    by_array, by_date = (
        ew.ThresholdVAR(frame[::-1], threshold_variable=x, threshold=0.0, lags=1).fit()
        for x in (oil.to_numpy()[::-1], oil)
    )
    assert_frame_equal(by_array.resid, by_date.resid)


@pytest.mark.parametrize("name", ["observation_date", "Periodo", "Year-Month"])
def test_months_as_digits_in_a_column_put_the_rows_in_order(name):
    table = pd.DataFrame({name: MONTHS.strftime("%Y%m"), "x": SQUARES})[::-1].reset_index(drop=True)
    assert_allclose(ew.transforms.difference(table)["x"].iloc[1:], np.diff(SQUARES))


def test_short_dates_that_run_oldest_first_are_read():
    changes = ew.transforms.difference(pd.Series(SQUARES, MONTHS.strftime("%d/%m/%y")))
    assert list(changes.index) == list(MONTHS)


def test_years_stay_a_regressor_of_a_cross_section_whatever_the_other_columns_types():
    rng = np.random.default_rng(0)
    exog = pd.DataFrame({"year": np.arange(2020, 1960, -1), "rich": rng.random(60) < 0.5})
    y = (0.05 * (exog["year"] - 1990) + rng.normal(size=60)).clip(0).rename("y")
    mixed, floats = (ew.Tobit(y, x).fit().params for x in (exog, exog.astype(float)))
    assert_allclose(mixed[["year", "rich"]], floats[["year", "rich"]])
    with pytest.raises(DataError, match="weights has 1000000000 rows"):
        ew.Tobit(y, exog, weights=range(10**9))
