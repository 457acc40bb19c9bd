import io
import zipfile
from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import DataError, LimitError, OptionError
from tests import support

MONTHS = pd.date_range("2004-11", periods=15, freq="MS", name="date")
DAYS = pd.bdate_range("2004-12-20", periods=15, name="date")


def table(dates=MONTHS, seed=0):
    values = np.random.default_rng(seed).normal([1500, 0], [300, 2], (len(dates), 2)).round(2)
    values[3, 1] = np.nan
    return pd.DataFrame(values, dates, ["tipo de cambio", "Índice"])


def same(found, expected):
    assert_frame_equal(found, expected, check_freq=False, check_index_type=False)


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls", "dta"])
@pytest.mark.parametrize("dates", [MONTHS, DAYS])
def test_workbooks_and_stata(kind, dates, tmp_path):
    frame, path = table(dates).set_axis(["rate", "index_"], axis=1), tmp_path / f"data.{kind}"
    if kind == "dta":
        frame.to_stata(path, convert_dates={"date": "tm" if dates is MONTHS else "td"})
    elif kind == "xls":
        import xlwt

        book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
        sheet = book.add_sheet("data")
        for r, row in enumerate([("date", *frame), *frame.itertuples()]):
            for c, cell in enumerate(row):
                sheet.write(r, c, None if pd.isna(cell) else cell, *[style] * (r > 0 and c == 0))
        book.save(path)
    else:
        with pd.ExcelWriter(path) as book:
            pd.DataFrame({"About": ["Read me"]}).to_excel(book, sheet_name="notes")
            frame.to_excel(book, sheet_name="data", startrow=3, startcol=1)
            (2 * frame).to_excel(book, sheet_name="twice")
        same(ew.read_table(path, sheet="twice"), 2 * frame)
    same(ew.read_table(path), frame)


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("d,x\n2005Q4,1\n2006Q1,2\n2006Q2,3", ["2005-10", "2006-01", "2006-04"]),
        ("d,x\n2005:4,1\n2006:1,2\n2006:2,3", ["2005-10", "2006-01", "2006-04"]),
        ("d,x\n2005-12-31,1\n2006-03-31,2\n2006-06-30,3", ["2005-10", "2006-01", "2006-04"]),
        ("year,x\n2005,1\n2006,2\n2007,3", ["2005", "2006", "2007"]),
        ("year,month,x\n2005,11,1\n2005,12,2\n2006,1,3", ["2005-11", "2005-12", "2006-01"]),
        ("Año;Mes;x\n2005;Nov;1\n;Dic;2\n2006;Ene;3", ["2005-11", "2005-12", "2006-01"]),
        (
            "y,m,d,x\n2005,1,28,1\n2005,1,31,2\n2005,2,1,3",
            ["2005-01-28", "2005-01-31", "2005-02-01"],
        ),
        (",2005,,2006\n,Q3,Q4,Q1\nx,1,2,3", ["2005-07", "2005-10", "2006-01"]),
        ("d,x\n2005.09,1\n2005.1,2\n2005.11,3", ["2005-09", "2005-10", "2005-11"]),
        (
            ",date,x\n0,2005-01,1\n1,2005-02,2\nTotal,,3\n2,2005-03,3".replace(
                "Total,,", ",Total,"
            ),
            ["2005-01", "2005-02", "2005-03"],
        ),
        (
            "Source:,A bank\nUnits:,Percent\n\ndate,x\n2005-01,1\n2005-02,2\n2005-03,3",
            ["2005-01", "2005-02", "2005-03"],
        ),
    ],
)
def test_other_spellings_and_layouts(text, dates):
    found = ew.read_table(text.encode())
    assert found.to_dict() == {"x": {pd.Timestamp(date): k for k, date in enumerate(dates, 1)}}


def test_japanese_text_and_a_row_a_year():
    found = ew.read_table("年月,為替\n2005年1月,103.3\n2005年2月,104.9\n".encode("cp932"))
    assert found.loc["2005-02-01", "為替"] == 104.9
    calendar = ew.read_table(
        b"Year,Q1,Q2,Q3,Q4,Annual\n2004,1,2,3,4,9\n2005,5,6,7,8,9\n2006,9,10,,,"
    )
    assert calendar["value"]["2005-04-01"] == 6


@pytest.mark.parametrize(
    ("text", "words", "option", "value"),
    [
        ("d,x\n01/02/2005,1\n01/03/2005,2", "day_first=True", {"day_first": True}, 2),
        ('d,x\n2005-02,"1,234"\n2005-03,"1,567"', "decimal=", {"decimal": "."}, 1567),
        ("d;x\n2005-02;987\n2005-03;1.012", "decimal=", {"decimal": ","}, 1012),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(text, words, option, value):
    with pytest.raises(DataError, match=words):
        ew.read_table(text.encode())
    assert ew.read_table(text.encode(), **option)["x"]["2005-03-01"] == value


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2005-13,3", "'2005-13'"),
        ("20o5-03,3\n2005-04,4", "'20o5-03'"),
        ("2005-02,3", "same date"),
        ("2005-03,1,234.5", "no heading"),
        ('2005-03,"3\n2005-04,4\n2005-05,5\n2005-06,6', "never closed"),
    ],
)
def test_nothing_is_misread_in_silence(rows, words):
    with pytest.raises(DataError, match=words):
        ew.read_table(f"date,x\n2005-01,1.5\n2005-02,2.5\n{rows}\n".encode())


@pytest.mark.parametrize(
    "content", [b"", b"<html><body>Error", b"PK\x03\x04broken", bytes(range(256)), b"a,b\n1,2\n3,4"]
)
def test_what_is_not_a_table_is_refused(content):
    with pytest.raises(DataError, match="Cannot read"):
        ew.read_table(content)


def test_large_files_and_workbooks_are_refused_before_they_are_read(tmp_path):
    import openpyxl

    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(50_000_001)
    book, sparse, packed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(sparse)
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(10**6))
    for source, words in (
        (path, "50 MB"),
        (sparse.getvalue(), "cells"),
        (packed.getvalue(), "unpacks"),
    ):
        with pytest.raises(LimitError, match=words):
            ew.read_table(source)


# Each value was read off the raw file.
@pytest.mark.parametrize(
    ("name", "shape", "column", "date", "value"),
    [
        ("banrep_ipc.xlsx", (788, 4), "Inflación anual %", "2020-02-01", 3.72),
        ("banrep_policy_rate_cpi.csv", (341, 2), "Índice de Precios", "1998-03-01", 2.6),
        ("bis_WS_SPP_csv_col.csv", (387, 20), "Q:CA:R:628", "1970-01-01", 37.858),
        ("bis_data_portal_export.csv", (305, 2), "Q.US.P.A.M.770.A", "1948-04-01", 47.9),
        ("boj_ppi_en.csv", (528, 1), "[Producer Price Index]", "1980-06-01", 111),
        (
            "ecb_data_portal.csv",
            (106, 31),
            "Loans granted to households, ratio of GDP (QSA.Q.N.BE",
            "2025-04-01",
            56.65,
        ),
        ("ecb_eurofxref-hist.csv", (516, 41), "ROL", "2004-01-05", 41272),
        ("eurostat_prc_hicp_manr.tsv", (341, 29), "M,RCH_A,CP00,HU", "1997-02-01", 18.8),
        ("eurostat_prc_hicp_midx_linear.csv", (214, 3), "Romania", "2025-10-01", 254.1),
        ("frb_H10_monthly.csv", (245, 23), "RXI_N.M.KO", "2000-01-01", 1130.99),
        ("fred-md_2015m1.csv", (204, 134), "INDPRO", "1998-01-01", 83.9719),
        ("fred_DEXJPUS.csv", (5479, 1), "DEXJPUS", "1991-01-02", 134.6),
        ("fred_DFEDTAR.csv", (3088, 1), "DFEDTAR", "2008-12-14", 1),
        ("fred_RRPONTSYD.csv", (1305, 1), "RRPONTSYD", "2021-06-24", 813.048),
        (
            "imf_ifs_dates_across.xlsx",
            (372, 8),
            "United States | International Reserves",
            "1960-01-01",
            21478.1,
        ),
        ("imf_ifs_germany.xlsx", (373, 4), "Exchange Rates", "1990-07-01", 1.6399),
    ],
)
def test_files_as_published(name, shape, column, date, value):
    found = ew.read_table(support.folder("ERPT_DATA_DIR") / "as-published" / name)
    (series,) = (found[each] for each in found if each.startswith(column))
    assert (found.shape, series[date]) == (shape, pytest.approx(value))
    assert found.index.is_monotonic_increasing


def test_frequencies_are_joined_by_stated_rules():
    days = pd.bdate_range("2005-01-15", "2005-07-29")
    daily = pd.DataFrame({"a": days.day, "b": days.day}, days, dtype=float)
    quarterly = pd.Series([3.0, 6.0], pd.to_datetime(["2005-03-31", "2005-06-30"]), name="q")
    with pytest.raises(OptionError, match="'q' has one value a quarter"):
        ew.transforms.join(daily, quarterly, frequency="monthly")
    joined = ew.transforms.join(
        daily, quarterly, frequency="monthly", rules={"b": "last", "q": "interpolate"}
    )
    assert_allclose(
        joined[:3],
        [
            [np.nan] * 3,
            [np.mean(days[days.month == 2].day), 28, 3],
            [np.mean(days[days.month == 3].day), 31, 4],
        ],
    )
    assert joined.attrs["rules"]["a"] == "mean of days"
    assert ew.transforms.join(daily, quarterly)["a"].notna().tolist() == [False, True, False]


def test_a_month_with_most_days_absent_is_missing_unless_it_is_summed():
    days = pd.Series(1.0, pd.bdate_range("2005-01-03", "2005-06-30"), name="fx")
    days = days.drop(days["2005-03-03":"2005-03-31"].index)
    means, sums = (
        ew.transforms.join(days, frequency="monthly", rules={"fx": rule})["fx"]
        for rule in ("mean", "sum")
    )
    assert means.isna().tolist() == [False, False, True, False, False, False]
    assert sums["2005-03-01"] == 2


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("spacer", [0, 1])
@pytest.mark.parametrize("spelling", ["%Y-%m", "%Y%m%d"])
def test_tables_side_by_side_keep_their_own_dates(across, spacer, spelling):
    series = {"usd": pd.Series(np.arange(8) + 0.5, MONTHS[:8])}
    series["cpi"] = pd.Series(np.arange(12) + 100.5, MONTHS[3:])
    lines = []
    for name, values in series.items():
        lines += [["date", *values.index.strftime(spelling)], [name, *values], *[[]] * spacer]
    grid = pd.DataFrame(zip_longest(*lines))
    text = (grid.T if across else grid).to_csv(header=False, index=False)
    same(ew.read_table(text.encode()), pd.concat(series, axis=1, sort=True))
    place = f"row {4 + spacer}, column 3" if across else f"row 3, column {4 + spacer}"
    assert place in " ".join(ew.read_table(text.replace("101.5", "oops").encode()).attrs["notes"])


@pytest.mark.parametrize("title", ["Release date", "Last update"])
def test_the_date_of_a_release_does_not_start_a_table(title):
    rows = ["2005-01,1.5,2005-02-14,2.5", "2005-02,1.6,2005-03-15,2.6"]
    found = ew.read_table("\n".join([f"date,first,{title},second", *rows]).encode())
    assert found["second"].to_dict() == dict(zip(MONTHS[2:4], [2.5, 2.6], strict=True))


def test_tables_that_cannot_share_a_calendar_are_refused():
    with pytest.raises(DataError, match="by month and quarter"):
        ew.read_table(b"date,a,date,b\n2005-01,1,2005Q1,2\n2005-02,3,2005Q2,4")
    stacked = b"date,cpi\n2005-01,1\n2005-02,2\n\ndate,usd\n2005-03,50\n2005-04,51"
    with pytest.raises(DataError, match="'usd' in row 5, column 2, heads a second table"):
        ew.read_table(stacked)
    assert ew.read_table(stacked.replace(b"usd", b"cpi"))["cpi"].tolist() == [1, 2, 50, 51]


def test_fiscal_years_and_evenings_in_utc_are_noted():
    found = ew.read_table(b"year,cpi\n2011/12,1\n2012/13,2\n2013/14,3")
    assert found.index.tolist() == pd.date_range("2011", periods=3, freq="YS").tolist()
    assert "in which it starts" in found.attrs["notes"][-1]
    found = ew.read_table(b"date,cpi\n2004-12-31T23:00:00Z,1\n2005-01-31T23:00:00Z,2")
    assert "the next day" in found.attrs["notes"][-1]


def test_tables_under_one_another_are_joined():
    changed = (
        b"Date|1 USD\n30.01.2005|23,1\n31.01.2005|23,2\nDate|1 EUR|1 USD\n01.02.2005|30,5|23,3"
    )
    found = ew.read_table(changed + b"\n02.02.2005|30,6|23,4")
    assert found["1 USD"].tolist() == [23.1, 23.2, 23.3, 23.4]
    assert found["1 EUR"].dropna().tolist() == [30.5, 30.6]
    again = b"date,cpi\n2005-01,100\n2005-02,101\n\nChange in percent\n2005-01,0.5\n2005-02,1"
    assert ew.read_table(again).to_dict("list") == {
        "cpi": [100, 101],
        "Change in percent | cpi": [0.5, 1],
    }
    other = again.replace(b"Change in percent", b"date,usd")
    assert ew.read_table(other).to_dict("list") == {"cpi": [100, 101], "usd": [0.5, 1]}
    cornerless = b",a,b\n2005-01,1,2\n2005-02,3,4\n,c,d\n2005-01,5,6\n2005-02,7,8"
    assert ew.read_table(cornerless).iloc[0].to_dict() == {"a": 1, "b": 2, "c": 5, "d": 6}


def test_a_row_a_year_for_each_of_several_series():
    rows = [f"{name},{2004 + k},{k},{k}.25,{k}.5,{k}.75" for name in "ab" for k in range(3)]
    found = ew.read_table("\n".join(["place,year,Q1,Q2,Q3,Q4", *rows]).encode())
    assert found.to_dict("list") == {name: [k / 4 for k in range(12)] for name in "ab"}


def test_a_list_of_operations_keeps_its_sides_and_adds_those_of_one_day():
    rows = ["2005-01-04,Buy,30", "2005-01-21,Sell,5", "2005-03-09,Buy,2", "2005-03-10,Sell,1"]
    for more, bought in ([], 2), (["2005-03-09,Buy,7"], 9):
        found = ew.read_table("\n".join(["Date,Side,Amount (USD mn)", *rows, *more]).encode())
        assert found.fillna(0).to_dict("list") == {"Buy": [30, 0, bought, 0], "Sell": [0, 5, 0, 1]}
        assert found.attrs["units"]["Sell"] == "USD mn"
    assert "are added" in " ".join(found.attrs["notes"])


def test_a_long_preamble_does_not_hide_the_separator():
    text = "id;about\n" * 400 + "\n" + table(pd.date_range("2004", periods=900)).to_csv(sep=";")
    assert ew.read_table(text.encode()).shape == (900, 2)


@pytest.mark.parametrize("english", [True, False])
def test_a_ministrys_list_with_years_months_and_subtotals_written_once(english):
    sold, bought = "米ドル売り・日本円買い", "米ドル買い・日本円売り"
    rows = [
        "年,月,日,Year,Month,Day,金額,売買通貨",
        f"平成3年,5月,13日,1991,May,13,111,{sold}",
        f",,14日,,,14,222,{sold}",
        "平成3年4～6月期計,,,April - June 1991,,,333,",
        f',8月,2日,,Aug,2,"1,444",{bought}',
        '平成3年7～9月期計,,,July - September 1991,,,"1,444",',
        f"平成4年,1月,17日,1992,Jan,17,555,{bought}",
    ]
    text = "\n".join(row.split(",", 3)[3] if english else row for row in rows)
    found = ew.read_table(text.encode("cp932"))
    assert list(found.index.strftime("%y%m%d")) == ["910513", "910514", "910802", "920117"]
    assert found.fillna(0).to_dict("list") == {sold: [111, 222, 0, 0], bought: [0, 0, 1444, 555]}
