"""The Excel workbook. Every cell is a value: no text is ever a formula, a link or a number."""

import io
import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts import theme
from erpt_widgets.charts.lettering import length

from .record import SHEET, Record
from .sheets import Plot, Sheet

_MOST_LETTERS = 32_000  # in a cell
_WIDEST, _LEAST_TEXT = 80, 90  # letters, of a column and of the lines above a table
_CHART = {"width": 560, "height": 320}  # pixels
_HEADINGS = {"pvalue": "p-value", "rmse": "RMSE"}
_LINES: dict[str, dict[str, Any]] = {
    "estimate": {"color": theme.PALETTE[0], "width": 2.25},
    "inflation": {"color": theme.GREY, "width": 1.75},
}
_BAND = {"color": theme.PALETTE[5], "width": 1, "dash_type": "dash"}


def excel_file(sheets: Iterable[Sheet], record: Record, notice: str) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        styles: dict[str, dict[str, Any]] = {
            "title": {"bold": True, "font_size": 14},
            "line": {"text_wrap": True, "valign": "top"},
            "heading": {"bold": True, "bottom": 1, "bg_color": "#f4f6f8", "text_wrap": True},
            "text": {"valign": "top", "text_wrap": True, "align": "left", "indent": 1},
            "number": {"num_format": "0.000", "valign": "top"},
            "exact": {"valign": "top"},
        }
        styles["over text"] = styles["heading"] | {"align": "left", "indent": 1}
        styles["over numbers"] = styles["heading"] | {"align": "right"}
        formats = {name: book.add_format(style) for name, style in styles.items()}
        for sheet in sheets:
            _write(book, sheet, formats, notice)
        hidden, text = book.add_worksheet(SHEET), record.as_text()
        for row, start in enumerate(range(0, len(text), _MOST_LETTERS)):
            hidden.write_string(row, 0, text[start : start + _MOST_LETTERS])
        hidden.hide()
    return out.getvalue()


def _write(book: Any, sheet: Sheet, formats: dict[str, Any], notice: str) -> None:
    page, table = book.add_worksheet(sheet.name), sheet.table
    page.hide_gridlines(2)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    lines = [line for line in (notice, *sheet.lines) if line]
    top, widths = len(lines) + 2, []
    for place, (name, column) in enumerate(table.items()):
        is_number = column.dtype.kind in "iuf"
        heading = str(name) if sheet.name.startswith("Data") else _heading(str(name))
        _text(page, top, place, heading, formats["over numbers" if is_number else "over text"])
        cells = column.tolist()
        style = formats["number" if sheet.rounded and column.dtype.kind == "f" else "exact"]
        for row, value in enumerate(cells, top + 1):
            _cell(page, row, place, value, style if is_number else formats["text"], formats["text"])
        longest = 0 if is_number else max((length(str(x)) for x in cells), default=0)
        widths.append(min(max(longest, min(length(heading), 22), 8) + 3, _WIDEST))
        page.set_column(place, place, widths[-1])
    _text(page, 0, 0, sheet.title, formats["title"])
    # Lines are merged over enough columns to be read. Those past the table have the usual width.
    reach = np.cumsum([*widths, *[9] * 10])
    last = max(int(np.searchsorted(reach, _LEAST_TEXT)), 1)
    for row, line in enumerate(lines, 1):
        page.merge_range(row, 0, row, last, "", formats["line"])
        _text(page, row, 0, line, formats["line"])
        page.set_row(row, min(15 * math.ceil(1.05 * length(line) / reach[last]), 400))
    if len(table) > 30 and not sheet.plots:
        page.freeze_panes(top + 1, 0)
    for k, plot in enumerate(x for x in sheet.plots if len(x.rows)):
        page.insert_chart(top + 17 * k, len(widths) + 1, _chart(book, sheet, plot, top))


def _heading(name: str) -> str:
    return _HEADINGS.get(name, name[:1].upper() + name[1:].replace("_", " "))


def _text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    """XlsxWriter would take a text in <r> and </r> for its own markup."""
    text = text[:_MOST_LETTERS].encode(errors="replace").decode()
    page.write_string(row, column, text + " " * text.endswith("</r>"), style)


def _cell(page: Any, row: int, column: int, value: Any, number: Any, text: Any) -> None:
    if isinstance(value, bool | np.bool_):
        _text(page, row, column, "yes" if value else "no", text)
    elif isinstance(value, Real) and math.isfinite(value):
        page.write_number(row, column, value, number)
    elif isinstance(value, Real) and math.isinf(value):
        _text(page, row, column, "unbounded", text)
    elif not pd.isna(value):
        _text(page, row, column, str(value).removesuffix(" 00:00:00"), text)


def _chart(book: Any, sheet: Sheet, plot: Plot, top: int) -> Any:
    chart, columns = book.add_chart({"type": plot.kind}), list(sheet.table)
    first, last = (top + 1 + int(row) for row in plot.rows[[0, -1]])

    def cells(name: str) -> list[Any]:
        return [sheet.name, first, columns.index(name), last, columns.index(name)]

    for name in plot.columns:
        line = {"line": _LINES.get(name, _BAND)}
        looks = line if plot.kind == "line" else {"fill": {"color": theme.PALETTE[0]}, "gap": 60}
        series = {"name": _heading(name), "categories": cells(plot.x), "values": cells(name)}
        chart.add_series(series | looks)
    plain = {"size": 9, "bold": False, "color": theme.MUTED}
    grid = {"visible": True, "line": {"color": theme.GRID}}
    values = {"name": plot.unit, "name_font": plain, "num_font": plain, "major_gridlines": grid}
    values |= {"num_format": "General", "line": {"none": True}}
    places = {"label_position": "low", "num_font": plain, "line": {"color": theme.GREY}}
    if plot.kind == "bar":
        chart.set_x_axis(values | {"label_position": "high"})
        chart.set_y_axis(places | {"reverse": True})
    else:
        every = max(len(plot.rows) // 8, 1)
        if sheet.table[plot.x].dtype.kind not in "if":  # dates would run into one another
            places["num_font"] = plain | {"rotation": -45}
        chart.set_x_axis(places | {"name": plot.x, "name_font": plain, "interval_unit": every})
        chart.set_y_axis(values)
    # A title that looked like a range would be read as one. No range ends in a space.
    title = f"{plot.title.replace('!', ' ')} ".lstrip("=")
    chart.set_title({"name": title, "name_font": {"size": 11}})
    chart.set_legend({"position": "bottom"} if plot.columns[1:] else {"none": True})
    chart.set_size(
        _CHART | {"height": max(_CHART["height"], 18 * len(plot.rows) * (plot.kind == "bar"))}
    )
    return chart
