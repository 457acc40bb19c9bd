"""Encodings, web pages, archives, and other programs' files."""

import bz2
import datetime
import decimal
import gzip
import io
import lzma
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.data.reader.formats import typed
from erpt_widgets.errors import DataError, LimitError

R = Path(__file__).parent / "r"  # written by R itself, with make.R
TABLE = pd.DataFrame(
    {"rate": [1.5, 2.5, np.nan, 4.5], "cpi": [101, 102, 103, np.nan]},
    pd.date_range("2005-11", periods=4, freq="MS", name="date"),
)
CSV = TABLE.to_csv().encode()


def reads_as_the_table(source, **how):
    found = ew.read_table(source, **how)
    assert_frame_equal(found, TABLE, check_freq=False, check_index_type=False)
    return " ".join(found.attrs["notes"])


def zipped(**files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("gbk", "时间;居民消费价格指数"),
        ("gbk", "日期;人民币汇率中间价"),
        ("big5", "統計期;消費者物價指數"),
        ("cp949", "시점;소비자물가지수"),
        ("cp949", "일자;원/달러 환율"),
        ("cp932", "年月;為替"),
        ("cp932", "系列名称;東京市場 ドル・円 スポット"),
        ("cp1251", "Дата;Курс"),
        ("cp1251", "Date;Офіційний курс гривні"),
        ("koi8-r", "Месяц;Индекс потребительских цен"),
        ("cp1250", "Období;Index spotřebitelských cen"),
        ("cp1250", "Miesiąc;Wskaźnik cen towarów i usług"),
        ("cp1250", "Időszak;Fogyasztói árindex"),
        ("cp1250", "Mjesec;Tečaj"),
        ("cp1250", "data;pełny kurs, Węgry"),
        ("cp1254", "Tarih;Tüketici Fiyat Endeksi Değişim"),
        ("cp1253", "Μήνας;Δείκτης τιμών καταναλωτή"),
        ("cp1256", "التاريخ;سعر الصرف"),
        ("cp1252", "Año;Inflación"),
        ("cp1252", "Mês;Variação de preços"),
        ("cp1252", "Période;Dernière mise à jour"),
        ("cp1252", "Måned;Føde"),
        ("cp1252", "Date;¥ per £ – m³"),
        ("cp1252", "Date;Índice"),
    ],
)
def test_text_that_is_not_unicode(encoding, heading):
    found = ew.read_table(f"{heading}\n2020-01;1,5\n2020-02;2,5\n".encode(encoding))
    assert list(found) == [heading.partition(";")[2]]


def test_a_web_page_saved_as_a_workbook(tmp_path):
    page = """<html><head><meta charset="windows-1251"><style>td {color: red}</style></head><body>
    <table><tr><td>Printed 01.02.2020<td>3<tr><td>on 13.02.2020<td>4<tr><td><table>
    <tr><th rowspan=2>Дата<th colspan="2">Доллар<tr><th>покупка<sup>1</sup><th>продажа<br>банком
    <tr><td>31.12.2015<td><b>1&nbsp;061,25</b><sup>2</sup><td>62,5<!-- 9 -->
    <tr><td>30.12.2015<td>1&nbsp;061,40<td>&ndash;</table></table>"""
    (tmp_path / "rates.xls").write_bytes(page.encode("cp1251"))
    found = ew.read_table(tmp_path / "rates.xls")
    assert list(found) == ["Доллар | покупка", "Доллар | продажа банком"]
    assert found.loc["2015-12-31"].tolist() == [1061.25, 62.5]


def test_a_web_page_in_one_file_and_excels_xml():
    page = TABLE.reset_index().to_html(index=False, na_rep="").replace("=", "=3D")
    head = "Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable"
    archive = f'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n{head}'
    reads_as_the_table(f"{archive}\n\n{page}\n--b--\n".encode())
    rows = [["date", *TABLE], *((f"{x[0]:%FT%T}.000", *x[1:]) for x in TABLE.itertuples())]
    cells = [
        "".join(
            f'<Cell ss:Index="{k}"><Data ss:Type="String">{cell}</Data></Cell>'
            for k, cell in enumerate(row, 2)
            if pd.notna(cell)
        )
        for row in rows
    ]
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    reads_as_the_table(
        f'<?xml version="1.0"?><Workbook xmlns={space} xmlns:ss={space}><Worksheet ss:Name="a">'
        f"<Table><Row>{'</Row><Row>'.join(cells)}</Row></Table></Worksheet></Workbook>".encode()
    )


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_text(pack):
    reads_as_the_table(pack(CSV))
    with pytest.raises(DataError, match="damaged"):
        ew.read_table(pack(CSV)[:-20])


def test_an_archive_gives_its_table_and_not_its_metadata():
    files = {"Metadata_1.csv": b"a,b\n" * 99, "rates.csv": CSV, "few.csv": CSV[:50]}
    assert "'rates.csv' of the archive. To read 'few.csv'" in reads_as_the_table(zipped(**files))


@pytest.mark.parametrize(
    "frame",
    [
        TABLE,
        TABLE.to_period(),
        TABLE.tz_localize("Asia/Tokyo"),
        TABLE.reset_index().set_axis([7, 9, 12, 13]),
        TABLE.reset_index().convert_dtypes(),
        TABLE.astype("float32"),
        TABLE.set_axis([x.date() for x in TABLE.index]),
        TABLE.map(lambda x: None if np.isnan(x) else decimal.Decimal(str(x))),
        TABLE.stack().rename_axis(["date", "series"]).to_frame("value"),
        TABLE.assign(extra=[[1], [2, 3], None, []]),
    ],
)
def test_parquet(frame):
    reads_as_the_table(frame.to_parquet())


def test_arrows_own_file():
    TABLE.reset_index().to_feather(file := io.BytesIO())
    reads_as_the_table(file.getvalue())


@pytest.mark.parametrize("path", sorted(R.glob("*.rds")), ids=lambda path: path.stem)
def test_r_objects(path):
    reads_as_the_table(path)


def test_an_r_workspace_has_its_objects_for_sheets():
    assert "you can read 'gdp' instead" in reads_as_the_table(R / "workspace.RData")
    with pytest.raises(DataError, match="52 values a year"):
        ew.read_table(R / "workspace.RData", sheet="weekly")
    found = ew.read_table(R / "workspace.RData", sheet="gdp")["gdp"]
    assert found.to_dict() == dict(
        zip(pd.date_range("2005-10", periods=3, freq="QS"), [7, 8, 9], strict=True)
    )


@pytest.mark.parametrize("content", [TABLE.to_parquet(), (R / "row_names.rds").read_bytes()])
def test_a_damaged_file_is_named(content):
    with pytest.raises(DataError, match=r"damaged (R|Parquet) file"):
        ew.read_table(content[:-30])


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(typed, "find_spec", lambda name: None)
    with pytest.raises(DataError, match=r'pip install "erpt-widgets\[files\]"'):
        ew.read_table(TABLE.to_parquet())


def test_other_programs_files_are_named_with_the_way_out():
    import scipy.io

    scipy.io.savemat(matlab := io.BytesIO(), {"x": TABLE.to_numpy()})
    for content, words in (
        (b"New MicroTSP Workfile".ljust(400, b"\0") + b"\xff\xfe\xfd\xfc", "EViews.*wfsave"),
        (gzip.compress(b'{"_name": "a", "_pages": [{"_name": "b"}]}'), "EViews.*wfsave"),
        (matlab.getvalue(), "MATLAB.*writetimetable"),
        (pickle.dumps(TABLE), "pickle"),
        (b"%PDF-1.7\n", "PDF"),
        (b'{"dates": ["2005-01", "2005-02"]}', "JSON"),
    ):
        with pytest.raises(DataError, match=words):
            ew.read_table(content)


def parts_of_a_workbook(kind):
    """With one long text, at a date in a table."""
    frame = pd.DataFrame({"date": [datetime.date(2005, 1, 1)], "text": ["x" * 32_000]})
    frame.to_excel(file := io.BytesIO(), engine=kind, index=False)
    with zipfile.ZipFile(file) as book:
        return {name: book.read(name) for name in book.namelist()}


def test_a_long_text_in_very_many_cells_is_refused_before_it_is_unpacked():
    xlsx, ods = parts_of_a_workbook("openpyxl"), parts_of_a_workbook("odf")
    xlsx["xl/sharedStrings.xml"] = b"<sst><si><t>" + b"x" * 32_000 + b"</t></si></sst>"
    rows = (f'<row r="{k}"><c r="A{k}" t="s"><v>0</v></c></row>' for k in range(1, 200_001))
    xlsx["xl/worksheets/sheet1.xml"] = (
        f"<worksheet><sheetData>{''.join(rows)}</sheetData></worksheet>"
    )
    repeated = b'<table:table-row table:number-rows-repeated="200000">'
    ods["content.xml"] = ods["content.xml"].replace(b"<table:table-row>", repeated)
    for parts in xlsx, ods:
        with pytest.raises(LimitError, match="characters of text"):
            ew.read_table(zipped(**parts))


def test_a_workbook_that_aborts_its_reader_leaves_this_process_alive():
    import xlwt

    book = xlwt.Workbook()
    sheet, text = book.add_sheet("a"), "x" * 32_000
    for cell in range(60_000):  # 1.9 GB, in a format that cannot be measured beforehand
        sheet.write(cell // 200, cell % 200, text)
    book.save(file := io.BytesIO())
    with pytest.raises((DataError, LimitError), match=r"GB to open|characters of text"):
        ew.read_table(file.getvalue())


@pytest.mark.parametrize(
    "content",
    [
        b"<table>" + b'<tr><td colspan="999999999">a' * 6000,
        gzip.compress(bytes(10**6)) * 201,
    ],
    ids=["wide cells", "zeros"],
)
def test_small_files_that_stand_for_huge_tables_are_refused(content):
    with pytest.raises(LimitError):
        ew.read_table(content)
