"""Headings in the manner of publishers' downloads. Every name and number is invented."""

import io

import pandas as pd
import pytest

import erpt_widgets as ew

MONTHS = ["2020-01", "2020-02", "2020-03"]


def read(head, row, separator=","):
    """`row` has a place for each month and for its value."""
    rows = [row.format(month, k + 0.5) for k, month in enumerate(MONTHS)]
    return ew.read_table("\n".join([*head.split("|"), *rows]).replace(",", separator).encode())


def about(frame):
    labels, units = (frame.attrs.get(key, {}) for key in ("labels", "units"))
    return [(name, labels.get(name), units.get(name)) for name in frame]


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        (
            "Title,All prices|CDID,ZZ01|Source dataset ID,ZZ|PreUnit,|Unit,Index"
            "|Release date,18-02-2026|Next release,25 March 2026|Important notes,Provisional",
            ("ZZ01", "All prices", "Index"),
        ),
        (
            ",XX.M.ABC|,Kronen je Euro|Einheit,KRN|Dimension,Eins|Kategorie,WEDK"
            "|Stand vom,14.04.2022 16:01:15 Uhr",
            ("XX.M.ABC", "Kronen je Euro", "KRN"),
        ),
        (
            "Libellé,Indice des prix|idBank,000001|Dernière mise à jour,05/04/2023 08:45|Période,",
            ("Indice des prix", None, None),
        ),
        (
            "Titre :,Cours de la couronne|Code série :,EXR.M.KRN|Unité :,Couronne"
            "|Magnitude :,Unités (0)|Méthode d'observation :,Moyenne|Source :,La banque",
            ("EXR.M.KRN", "Cours de la couronne", "Couronne"),
        ),
        (
            "Título,Tipo de cambio|Periodo disponible,Ene 1969 - Dic 2023|Periodicidad,Mensual"
            "|Cifra,Tipo de Cambio|Unidad,Pesos por dólar|Base,"
            "|Tipo de información,Niveles|Fecha,SF1",
            ("SF1", "Tipo de cambio", "Pesos por dólar"),
        ),
        (
            "Series code,ZZ01'A|Name of time-series,Crowns per dollar|Unit,Crowns|Frequency,MONTHLY"
            "|Start of time-series,1973/01|End of time-series,2020/03|Last update,2020/04/02",
            ("Crowns per dollar", None, "Crowns"),
        ),
        (
            "系列名称,為替|単位,円|収録開始期,1973/01|最終更新日,2020/04/02",
            ("為替", None, "円"),
        ),
        (
            ",Index numbers; all groups|Unit,Index Numbers|Series Type,Original|Frequency,Month"
            "|Series Start,1948-09-01|No. Obs,3|Series ID,A001C",
            ("A001C", "Index numbers; all groups", "Index Numbers"),
        ),
        ("Seri,Dolar kuru|Güncelleme,02.04.2020", ("Dolar kuru", None, None)),
        (",Crowns per dollar|,Last updated: 2 April 2020", ("Crowns per dollar", None, None)),
        ("Prices|(Unit: percent)|Month,Inflation", ("Inflation", None, "percent")),
        ("End of period,Reserves", ("Reserves", None, None)),
        ("Release date,Actual", ("Actual", None, None)),
    ],
)
def test_one_series_is_named_for_its_title_or_code(head, expected):
    assert about(read(head, "{},{}")) == [expected]


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        (
            "RATES,,|Title,K$1=USD,K$1=JPY|Frequency,Daily,Daily|Units,USD,JPY|,,|,,"
            "|Source,Vendor,Bank|Publication date,30-Oct-2025,31-Oct-2025|Series ID,FXA,FXB",
            [("K$1=USD", None, "USD"), ("K$1=JPY", None, "JPY")],
        ),
        (
            "Source,Vendor,Bank|Last update,2020-04-01,2020-04-02|Code,FXA,FXB|Name,Dollar,Yen",
            [("FXA", "Dollar", None), ("FXB", "Yen", None)],
        ),
        ("Money market,Rates,|Date,1M,3M", [("1M", None, None), ("3M", None, None)]),
        ("Source: a bank,USD,EUR", [("USD", None, None), ("EUR", None, None)]),
        (
            "Price,Close,High|Ticker,KRN=X,KRN=X|Date,,",
            [("Close", None, None), ("High", None, None)],
        ),
    ],
)
def test_several_series(head, expected):
    assert about(read(head, "{0},{1},1{1}")) == expected


@pytest.mark.parametrize(
    ("head", "row", "expected"),
    [
        (
            "DATASET,SERIES_CODE,COUNTRY,INDICATOR,UNIT",
            "ORG:ER(4.0),ZZZ.USD.M,Ruritania,Crowns per dollar,Crowns",
            ("ZZZ.USD.M", "Crowns per dollar", "Crowns"),
        ),
        (
            "통계표,계정항목,단위,변환",
            "소비자물가,총지수,2020=100,원자료",
            ("총지수", None, "2020=100"),
        ),
        ("FREQ,Last update,Reference area", "M,2020-04-02,Ruritania", ("Ruritania", None, None)),
    ],
)
def test_a_series_in_a_row(head, row, expected):
    found = ew.read_table(f"{head},{','.join(MONTHS)}\n{row},1.5,2.5,3.5".encode())
    assert about(found) == [expected]


def test_a_long_table_keeps_its_labels_and_units():
    head = "DATAFLOW,LAST UPDATE,REF_AREA,Reference area,Unit of measure,TIME_PERIOD,OBS_VALUE"
    head += ",DECIMALS"
    rows = "ORG:X(1.0),14/11/25 11:00:00,RUR,Ruritania,Index,{0},{1},1"
    assert about(read(head, rows)) == [("OBS_VALUE", "Ruritania", "Index")]
    rows += "\nORG:X(1.0),15/11/25 11:00:00,FRE,Freedonia,Percent,{0},1{1},1"
    assert about(read(head, rows)) == [
        ("RUR", "Ruritania", "Index"),
        ("FRE", "Freedonia", "Percent"),
    ]


@pytest.mark.parametrize("codes", [("111", "112"), ("1M", "3M"), ("01", "Core")])
def test_codes_that_look_like_numbers_tell_series_apart(codes):
    found = read("code,month,rate", f"{codes[0]},{{0}},{{1}}\n{codes[1]},{{0}},1{{1}}")
    assert found.iloc[0].to_dict() == dict(zip(codes, [0.5, 10.5], strict=True))


def test_codes_beside_names_and_row_numbers_are_not_series():
    assert list(read("code,name,month,rate", "7,a,{0},{1}\n8,b,{0},1{1}")) == ["a", "b"]
    numbered = b"No,month,x\n1,2020-03,5\n2,2020-02,6\n3,2020-01,8"
    assert list(ew.read_table(numbered)) == ["x"]
    assert list(ew.read_table(numbered.replace(b"No", b"trend"))) == ["trend", "x"]


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        (
            "Index",
            {"Series": ["a", "b"], "Series Start": ["1948-09", "1972-09"], "No. Obs.": [3, 9]},
        ),
        ("Sheet1", {"Table": ["a", "b", "c"], "Last update": MONTHS[::-1], "Rows": [3, 9, 4]}),
        (
            "Contents",
            {"Table": list("abcd"), "Since": ["1990", "1995", "1995", "2004"], "Page": range(4)},
        ),
        ("List", {"Table": ["All prices", "Food prices"], "From": MONTHS[:2], "Page": [3, 9]}),
    ],
)
def test_a_sheet_of_contents_is_passed_over(name, contents):
    data, file = pd.DataFrame({"month": MONTHS, "cpi": [1.5, 2.5, 3.5]}), io.BytesIO()
    with pd.ExcelWriter(file) as book:
        pd.DataFrame(contents).to_excel(book, sheet_name=name, index=False)
        data.to_excel(book, sheet_name="Data1", index=False)
        data.to_excel(book, sheet_name="Data2", index=False)
    found = ew.read_table(file.getvalue())
    assert found["cpi"].tolist() == [1.5, 2.5, 3.5]
    assert "you can read 'Data2' instead" in " ".join(found.attrs["notes"])


def test_a_price_index_on_a_sheet_called_index_is_data():
    file, months = io.BytesIO(), pd.date_range("2020", periods=6, freq="MS")
    with pd.ExcelWriter(file) as book:
        for name in "Index", "Change":
            pd.DataFrame({name: range(6)}, months).to_excel(book, sheet_name=name)
    assert list(ew.read_table(file.getvalue())) == ["Index"]


def test_other_measurements_beside_the_value_are_kept():
    found = read("month,flow,Value,Quantity", "{0},Import,{1},1{1}\n{0},Export,2{1},3{1}")
    assert found.iloc[0].to_dict() == {
        "Import": 0.5,
        "Import | Quantity": 10.5,
        "Export": 20.5,
        "Export | Quantity": 30.5,
    }


def test_words_under_codes_are_their_labels_and_not_their_units():
    found = read(",PN01,PN02|,Consumer prices in Lima,Interbank rate of exchange", "{0},{1},1{1}")
    assert about(found)[0] == ("PN01", "Consumer prices in Lima", None)
    assert about(read(",PN01,PN02|,Million soles,% a year", "{0},{1},1{1}"))[1][2] == "% a year"
