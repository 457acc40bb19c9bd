"""Dates as they are spelled, and as they are spread over rows and columns."""

import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets.errors import DataError

# Typed from each language, and not taken from the locale data that the reader uses.
YEARS = {
    "Indonesian": "Januari Februari Maret April Mei Juni "
        "Juli Agustus September Oktober Nopember Desember",
    "Indonesian, short": "Jan Peb Mar Apr Mei Jun Jul Agt Sep Okt Nov Des",
    "Peruvian": "Ene Feb Mar Abr May Jun Jul Ago Set Oct Nov Dic",
    "French": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "Austrian": "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "Turkish": "OCAK ŞUBAT MART NİSAN MAYIS HAZİRAN TEMMUZ AĞUSTOS EYLÜL EKİM KASIM ARALIK",
    "Polish": "styczeń luty marzec kwiecień maj czerwiec "
        "lipiec sierpień wrzesień październik listopad grudzień",
    "Polish, short": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "Croatian": "siječanj veljača ožujak travanj svibanj lipanj "
        "srpanj kolovoz rujan listopad studeni prosinac",
    "Czech": "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
    "Slovene": "jan feb mar apr maj jun jul avg sep okt nov dec",
    "Finnish": "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
    "Hungarian": "január február március április május június "
        "július augusztus szeptember október november december",
    "Russian": "янв. фев. март апр. май июнь июль авг. сен. окт. ноя. дек.",
    "Ukrainian": "січень лютий березень квітень травень червень "
        "липень серпень вересень жовтень листопад грудень",
    "Greek": "Ιαν Φεβ Μαρ Απρ Μαΐ Ιουν Ιουλ Αυγ Σεπ Οκτ Νοε Δεκ",
    "Arabic": "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
    "Thai": "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค.",
    "Chinese": "一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月",
    "Korean": " ".join(f"{k}월" for k in range(1, 13)),
    "Roman": "I II III IV V VI VII VIII IX X XI XII",
}  # fmt: skip


def dates_of(text):
    """The dates, in the order of their values, which count from 1."""
    series = ew.read_table(text.encode()).squeeze(axis=1).dropna().sort_values()
    assert series.tolist() == list(range(1, len(series) + 1))
    return list(series.index)


def column(cells):
    return "period;x\n" + "".join(f"{cell};{k}\n" for k, cell in enumerate(cells, 1))


@pytest.mark.parametrize("language", YEARS)
@pytest.mark.parametrize("layout", ["{m} {y}", "{y} {m}", "{y};{m}", "across"])
def test_months_in_many_languages(language, layout):
    names = YEARS[language].split()
    if layout == "across":
        rows = [";".join(map(str, [2019 + k, *range(12 * k + 1, 12 * k + 13)])) for k in range(3)]
        text = "\n".join([";".join(["", *names]), *rows])
    else:
        text = column(layout.format(m=m, y=y) for y in (2019, 2020, 2021) for m in names)
        text = ";" * layout.count(";") + text
    assert dates_of(text) == list(pd.date_range("2019", periods=36, freq="MS"))


@pytest.mark.parametrize(
    "cells",
    [
        "2001M01D30|2001M01D31|2001M02D01",
        "2001년 1월 30일|2001년 1월 31일|2001년 2월 1일",
        "2001. január 30.|2001. január 31.|2001. február 1.",
        "30 января 2001 г.|31 января 2001 г.|1 февраля 2001 г.",
        "30 de enero de 2001|31 de enero de 2001|1 de febrero de 2001",
        "30 de gener de 2001|31 de gener de 2001|1 de febrer de 2001",
        "January 30th, 2001|January 31st, 2001|February 1st, 2001",
        "30Ene01|31Ene01|01Feb01",
        "30.01.2001.|31.01.2001.|01.02.2001.",
        "30012001|31012001|01022001",
        "1/30/2001 12:00:00 a.m.|1/31/2001 12:00:00 a.m.|2/1/2001 12:00:00 a.m.",
        "H13.1.30|H13.1.31|H13.2.1",
        "平成13年1月30日|平成13年1月31日|平成13年2月1日",
        "30 ม.ค. 2544|31 ม.ค. 2544|1 ก.พ. 2544",
        "X2001.01.30|X2001.01.31|X2001.02.01",
    ],
)
def test_days(cells):
    assert dates_of(column(cells.split("|"))) == list(pd.date_range("2001-01-30", periods=3))


@pytest.mark.parametrize(
    "cells",
    [
        "2019-M11|2019-M12|2020-M01",
        "2019MM11|2019MM12|2020MM01",
        "2019M11|2019M12*|2020M01*",
        "2019. 11|2019. 12|2020. 01 p)",
        "2019년 11월|2019년 12월|2020년 1월",
        "2019年11月份|2019年12月份|2020年01月份",
        "令和元年11月|令和元年12月|令和2年1月",
        "108年11月|108年12月|109年1月",
        "Tháng 11/2019|Tháng 12/2019|Tháng 1/2020",
        "พ.ย. 62|ธ.ค. 62|ม.ค. 63",
        "Nov 2019|Dec 2019 (r)|Jan 2020 1/",
        "Kasım-November 2019|Aralık-December 2019|Ocak-January 2020",
        "تشرين الثاني 2019|كانون الأول 2019|كانون الثاني 2020",
        "2019 m. lapkritis|2019 m. gruodis|2020 m. sausis",
        "MO112019|MO122019|MO012020",
        "108M11|108M12|109M01",
        "2019/11|2019/12 /p1|2020/01 /p1",
        "Sep-Nov 2019|Oct-Dec 2019|Nov-Jan 2020",
        "set-out-nov 2019|out-nov-dez 2019|nov-dez-jan 2020",
    ],
)
def test_months(cells):
    assert dates_of(column(cells.split("|"))) == list(
        pd.date_range("2019-11", periods=3, freq="MS")
    )


@pytest.mark.parametrize(
    "spelling",
    [
        "{y}K{q}", "{y}KW0{q}", "{y}-Ç{q}", "{y} {q}Q", "{q}Q{yy}", "T{q}{yy}", "{y} {q}/4",
        "{y}.{q}/4", "{q}º trimestre {y}", "{q}. Quartal {y}", "{y} {q}e kwartaal", "{y} Qtr {q}",
        "{r} kw. {y}", "{r} квартал {y} г.", "{y}. {r}. negyedév", "Triwulan {r} {y}", "{y}-{r}",
        "{r} {y}", "{y}年{q}季度", "{y}년 {q}분기", "{y}年第{q}四半期", "{span} {y}", "{fraction}",
        "{y}{q}", "{y}/0{q}",
    ],
)  # fmt: skip
def test_quarters(spelling):
    quarters = pd.period_range("2019Q3", periods=7, freq="Q")
    cells = [
        spelling.format(
            y=x.year,
            yy=x.year % 100,
            q=x.quarter,
            r=["I", "II", "III", "IV"][x.quarter - 1],
            span=["Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec"][x.quarter - 1],
            fraction=f"{x.year + (x.quarter - 1) / 4:g}",
        )
        for x in quarters
    ]
    assert dates_of(column(cells)) == list(quarters.start_time)


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        ("1999 [YR1999]|2000 [YR2000]|2001 [YR2001]", "1999 2000 2001"),
        ("1999JJ00|2000JJ00|2001JJ00", "1999 2000 2001"),
        ("1999 г.|2000 г.|2001 г.", "1999 2000 2001"),
        ("FY1999|FY2000|FY2001", "1999 2000 2001"),
        ("1698|1699|1700", "1698 1699 1700"),
        ("1999.|2000.|2001.", "1999 2000 2001"),
        ("1994/ 7- 9.|10-12.|1995/ 1- 3.|4- 6.", "1994-07 1994-10 1995-01 1995-04"),
        ("Nov-00|Dec-00|1-Jan|1-Feb", "2000-11 2000-12 2001-01 2001-02"),
        ("20/01/30|20/01/31|20/02/03|20/02/04", "2020-01-30 2020-01-31 2020-02-03 2020-02-04"),
        ("2019-S2|2020-S1|2020-S2", "2019-07 2020-01 2020-07"),
        ("2020-W52|2020-W53|2021-W01", "2020-12-21 2020-12-28 2021-01-04"),
        ("2005.083|2005.167|2005.25|2005.333", "2005-02 2005-03 2005-04 2005-05"),
    ],
)
def test_years_halves_and_weeks(cells, dates):
    assert dates_of(column(cells.split("|"))) == list(map(pd.Timestamp, dates.split()))


@pytest.mark.parametrize(
    "rows",
    [
        "2019,|Nov,1|Dec,2|2020,|Jan,3|Feb,4",
        "2019,|Nov,1|Dec,2|,|2020,|Jan,3|Feb*,4",
        "2019,77|Nov,1|Dec,2|2020,78|Jan,3|Feb (p),4",  # with each year's mean
        "Nov,1|Dec,2|2019,77|Jan,3|Feb,4|2020,78",  # which may come after its months
        "2019 Nov,1|Dec,2|2020 Jan,3|Feb,4",
        "2019 Nov,1|Dec,2|Jan,3|Feb,4",
        "2020,|Feb,4|Jan,3|2019,|Dec,2|Nov,1",
        "2019/20,|Nov,1|Dec,2|Jan,3|Feb,4",
        "2017,70|2018,75|2019,77|2019,|Nov,1|Dec,2|2020,|Jan,3|Feb,4|Mar,|Apr,",
    ],
)
@pytest.mark.parametrize("across", [False, True])
def test_a_year_that_is_written_once_for_its_months(rows, across):
    grid = pd.DataFrame([row.split(",") for row in ["period,x", *rows.split("|")]])
    text = (grid.T if across else grid).to_csv(header=False, index=False)
    assert dates_of(text) == list(pd.date_range("2019-11", periods=4, freq="MS"))


@pytest.mark.parametrize(
    "text",
    [
        "year,month,x\n2019,,\n,Nov,1\n,Dec,2\n2020,,\n,Jan,3\n,Feb,4",
        "year,place,month,x\n2019,A,Nov,1\n2019,A,Dec,2\n2020,A,Jan,3\n2020,A,Feb,4",
        "year,quarter,month,x\n2019,4,11,1\n2019,4,12,2\n2020,1,1,3\n2020,1,2,4",
        "year,place,month,x\n2019,A,11,1\n2019,A,12,2\n2020,A,1,3\n2020,A,2,4",
        "year,month,x\n,Nov,1\n2019,Dec,2\n,Jan,3\n2020,Feb,4",
        "year,month,x\n2019-20,Nov,1\n,Dec,2\n,Jan,3\n,Feb,4",
        "Year Code,Year,Months,Value,Flag\n2019,2019,Nov,1,A\n2019,2019,Dec,2,A\n"
        "2020,2020,Jan,3,A\n2020,2020,Feb,4,A",
        ",2019,,,2020,\n,Nov,Dec,Tahunan,Jan,Feb\nx,1,2,77,3,4",
        ",2019,2020\nJan,,3\nFeb,,4\n"
        + "".join(f"{m},,\n" for m in ["Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct"])
        + "Nov,1,\nDec,2,\nAvg,77,78",
    ],
)
def test_years_and_months_in_lines_of_their_own(text):
    assert dates_of(text) == list(pd.date_range("2019-11", periods=4, freq="MS"))


@pytest.mark.parametrize(
    "rows",
    ["2001,Jan,30|,,31|,Feb,1", "30,1,2001|31,1,2001|1,2,2001", "1,30,2001|1,31,2001|2,1,2001"],
)
def test_days_in_three_columns(rows):
    text = "a,b,c,x\n" + "".join(f"{row},{k}\n" for k, row in enumerate(rows.split("|"), 1))
    assert dates_of(text) == list(pd.date_range("2001-01-30", periods=3))


def test_a_year_alone_on_its_line_does_not_hide_the_separator():
    commas = ew.read_table(b"2019;\nNov;71,5\nDec;72,5\n2020;\nJan;73,5\nFeb;74,5")
    assert commas.squeeze().tolist() == [71.5, 72.5, 73.5, 74.5]  # and 'Nov;71' is not 1971
    text = "2019\nNov;1\nDec;2\n2020\nJan;3\nFeb;4"
    assert dates_of(text) == list(pd.date_range("2019-11", periods=4, freq="MS"))


def test_an_average_is_not_the_slovene_august():
    months = YEARS["Peruvian"].replace("Ene", "Jan").split()[:3]
    text = column([f"2020 {name}" for name in [*months, "Avg"]])
    assert dates_of(text) == list(pd.date_range("2020", periods=3, freq="MS"))


@pytest.mark.parametrize("slip", ["20o5-06-01", "2005-06-31", "", "see note"])
def test_one_mistyped_date_costs_only_its_row(slip):
    cells = list(pd.date_range("2005", periods=24, freq="MS").strftime("%Y-%m-%d"))
    found = ew.read_table(column([*cells[:5], slip, *cells[6:]]).encode())
    assert found["x"].tolist() == [k for k in range(1, 25) if k != 6]
    assert (
        f"{repr(slip) if slip else 'The blank'} in row 7, column 1, is not a date"
        in found.attrs["notes"][-1]
    )
    with pytest.raises(DataError, match="is not a date"):
        ew.read_table(column([*cells[:5], *[slip] * 5, *cells[10:]]).encode())


def test_row_numbers_are_not_taken_for_years_or_days():
    rows = [f"{k + 1},{'ab'[k % 2]}{k // 24},2005-{k // 2 % 12 + 1:02},{k}.5" for k in range(2400)]
    found = ew.read_table("\n".join(["id,series,month,value", *rows]).encode())
    assert found.shape == (12, 200)
    assert found.loc["2005-02-01", "b0"] == 3.5


@pytest.mark.parametrize("layout", ["a row a month", "a row a year"])
def test_fiscal_years_run_on_into_the_next(layout):
    months = pd.date_range("2019-07", periods=36, freq="MS")
    names = list(months.strftime("%b"))
    if layout == "a row a month":
        rows = ["year,month,x", *(f"{2019 + k // 12},{x},{k + 1}" for k, x in enumerate(names))]
    else:
        rows = [",".join(["year", *names[:12]])]
        for k, year in enumerate(["2019-20", "2020-21", "2021-22"]):
            rows.append(",".join([year, *map(str, range(12 * k + 1, 12 * k + 13))]))
    assert dates_of("\n".join(rows)) == list(months)
    assert "in the next year" in " ".join(ew.read_table("\n".join(rows).encode()).attrs["notes"])


def test_quarters_of_a_fiscal_year_with_no_known_start_are_refused():
    with pytest.raises(DataError, match="in which month they start"):
        ew.read_table(b"year,quarter,x\n2015-16,Q3,1\n,Q4,2\n2016-17,Q1,3\n,Q2,4")


@pytest.mark.parametrize(
    ("heading", "series", "second"),
    [
        ("Decile", 2, "2019-01"),
        ("id", 2, "2019-01"),
        ("Semester", 1, "2018-07"),
        ("Trimestre", 1, "2018-04"),
        ("Miesiąc", 1, "2018-02"),
    ],
)
def test_a_number_beside_a_year_is_what_its_heading_says(heading, series, second):
    rows = [f"{year},{k},{year}.{k}5" for year in (2018, 2019, 2020) for k in (1, 2)]
    found = ew.read_table("\n".join([f"year,{heading},x", *rows]).encode())
    assert (found.shape[1], found.index[1]) == (series, pd.Timestamp(second))


def test_years_of_two_digits_run_on_without_a_jump():
    months = pd.date_range("1925", "1975", freq="MS")
    assert dates_of(column(months.strftime("%b-%y"))) == list(months)


def test_rows_after_the_last_date_that_is_understood_are_not_lost_in_silence():
    cells = pd.date_range("2005", periods=24, freq="MS").strftime("%Y-%m")
    with pytest.raises(DataError, match="'2006-01!!' in row 14"):
        ew.read_table(column([*cells[:12], *(cells[12:] + "!!")]).encode())


def test_a_rare_date_with_two_values_has_none():
    days = list(pd.bdate_range("2005", periods=400).strftime("%Y-%m-%d"))
    found = ew.read_table(column([*days[:9], days[3], *days[10:]]).encode())
    assert found["x"].dropna().tolist() == [k for k in range(1, 401) if k not in (4, 10)]
    assert f"on the same date: {days[3]}" in found.attrs["notes"][-1]
