"""The brief as a Word file: styled text and a real table, with the charts as pictures."""

import io
import re
from typing import TYPE_CHECKING, Any

from erpt_widgets.charts import theme
from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Table

from .brief import CHART_INCHES, Block, Brief

if TYPE_CHECKING:
    from docx.document import Document

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]")
# Size, colour, bold, and the points before and after.
_STYLES = {
    "Normal": (10.5, theme.INK, False, 0, 4),
    "Title": (22, theme.INK, True, 0, 2),
    "Subtitle": (10.5, theme.MUTED, False, 0, 12),
    "Heading 1": (12.5, theme.PALETTE[0], True, 10, 3),
    "Answer": (13, theme.INK, False, 0, 6),
    "Caption": (10.5, theme.INK, True, 10, 1),
    "Note": (8.5, theme.MUTED, False, 0, 2),
}


def word_file(brief: Brief, author: str) -> bytes:
    document = _blank()
    about = document.core_properties
    about.title, about.author = _clean(brief.title)[:255], _clean(author)[:255]
    about.comments = about.last_modified_by = ""
    _add(document, brief.title, "Title")
    _add(document, f"{brief.byline}  {brief.notice}".strip(), "Subtitle")
    for k, sentence in enumerate(brief.answer):
        _add(document, sentence, "Answer").runs[0].bold = not k
    _pair(document, brief.charts[:2])
    _table(document, brief.table)
    _blocks(document, brief.news)
    _add(document, "", "Note").paragraph_format.page_break_before = not brief.is_full
    _pair(document, brief.charts[2:])
    _blocks(document, brief.blocks)
    _add(document, f"{brief.source} {brief.notice}".strip(), "Note")
    document.save(out := io.BytesIO())
    return out.getvalue()


def _blank() -> "Document":
    import docx
    from docx.enum.style import WD_STYLE_TYPE
    from docx.shared import Mm, Pt, RGBColor

    document = docx.Document()
    sheet = document.sections[0]
    sheet.page_width, sheet.page_height = Mm(210), Mm(297)
    sheet.left_margin = sheet.right_margin = sheet.top_margin = sheet.bottom_margin = Mm(15)
    for name, (size, colour, bold, before, after) in _STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = document.styles[name]
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:rPr/w:spacing"):
            inherited.getparent().remove(inherited)  # the template's theme would win
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.italic = "Calibri", Pt(size), bold, False
        font.color.rgb = RGBColor.from_string(colour[1:])
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    return document


def _clean(text: str) -> str:
    return _NOT_XML.sub("", text)


def _add(place: Any, text: str, style: str) -> Any:
    return place.add_paragraph(_clean(text), style)


def _fill(cell: Any, text: str, style: str) -> Any:
    """A new cell has one empty paragraph."""
    paragraph = cell.paragraphs[0]
    paragraph.style, paragraph.text = style, _clean(text)
    return paragraph


def _blocks(document: "Document", blocks: tuple[Block, ...]) -> None:
    for title, texts in blocks:
        _add(document, title, "Heading 1")
        for text in texts:
            _add(document, text, "Normal")


def _pair(document: "Document", charts: tuple[Chart, ...]) -> None:
    """Two abreast, in a table with no lines."""
    from docx.shared import Inches

    from erpt_widgets.charts.static import image

    if not charts:
        return
    grid = document.add_table(rows=2, cols=2)
    for k, chart in enumerate(charts):
        _fill(grid.cell(0, k), chart.title, "Caption")
        _add(grid.cell(0, k), chart.subtitle, "Note")
        picture = io.BytesIO(image(chart, "png", dpi=250, inches=CHART_INCHES))
        run = grid.cell(1, k).paragraphs[0].add_run()
        shape = run.add_picture(picture, width=Inches(CHART_INCHES[0] - 0.08))
        shape._inline.docPr.set("descr", _clean(f"{chart.title}. {chart.subtitle}"))


def _table(document: "Document", table: Table) -> None:
    """Each row of estimates has its band in the row below."""
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.shared import Mm, Pt

    _add(document, table.title, "Caption").paragraph_format.keep_with_next = True
    lines, count = (table.header, *table.rows), len(table.header)
    grid = document.add_table(rows=len(lines), cols=count, style="Light Shading")
    widths = Mm(48), *[Mm(132 // (count - 1))] * (count - 1)
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    for k, (row, texts) in enumerate(zip(grid.rows, lines, strict=True)):
        is_band = k > 0 and k % 2 == 0
        for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            cell.width = widths[place]
            paragraph = _fill(cell, text, "Note" if is_band else "Normal")
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if place else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(1)
            for run in paragraph.runs:
                run.bold = not is_band
    grid._tbl.tblPr.xpath("w:tblLook")[0].attrib.update(
        {_W + "noHBand": "1", _W + "val": "0620", _W + "firstColumn": "0"}
    )


_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
