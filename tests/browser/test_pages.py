"""The shell of an exported page: on a laptop and a phone, light and dark, and on paper."""

import base64
import io

import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure
from matplotlib.image import imread
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect

from erpt_widgets.charts import static
from erpt_widgets.charts.chart import Band, Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.report.exporter import ReportExporter

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 800}
X = np.arange(9)
MARKS = Band(X, X - 1, X + 1), Line(X, X * 1.0, "Estimate")
CHART = Chart("Pass-through", "With a band", (Panel("Prices", "months", "percent", MARKS),))
SUM = " + ".join(f"a_{k} x_{k}" for k in range(10))
PROSE = f"""# A lesson

See [the end](#Last-words), <small>small print</small>, `code` and x<sup>2</sup>.

## The $\\beta$ case

In a line, ${SUM}$, and alone: $$y = {SUM} + {SUM}$$

{"| heading " * 12}|
{"|---" * 12}|
{"| 0.12345 " * 12}|

###### A small heading

```
{"unbroken_" * 30}
```

## Results
"""
TEXTS = """() => {
  const found = [], walk = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const rgb = colour => colour.match(/[\\d.]+/g).map(Number);
  while (walk.nextNode()) {
    const owner = walk.currentNode.parentElement, style = getComputedStyle(owner), layers = [];
    if (!walk.currentNode.data.trim() || owner.closest("svg") || !owner.checkVisibility()) continue;
    for (let x = owner; x; x = x.parentElement)
      layers.push(rgb(getComputedStyle(x).backgroundColor));
    const ground = layers.reduceRight(
      (under, [r, g, b, a = 1]) => [r, g, b].map((x, k) => a * x + (1 - a) * under[k]),
      [255, 255, 255]);
    found.push([walk.currentNode.data, parseFloat(style.fontSize), rgb(style.color), ground]);
  }
  return found;
}"""


def output(thing):
    return new_output("display_data", DisplayFormatter().format(thing)[0])


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    figure, own, png = static.draw(CHART), Figure(figsize=(3, 2)), io.BytesIO()
    figure.axes[0].axvspan(5, 8, color="black")  # a user's addition
    own.subplots()
    own.savefig(png, transparent=True)
    wide = pd.DataFrame(np.full((2, 14), 0.123), columns=[f"column_{k}" for k in range(14)])
    table = Table("Table", ("", "1"), (("cpi", "0.5 [0.1, 0.9]"), ("ppi", "0.5 (0.4)")))
    outputs = [
        *map(output, [figure, wide, Summary("Fit", "Read.", (table,), ("Note.",), ("Weak.",))]),
        new_output("stream", name="stderr", text="ErptWarning: Two draws failed.\n"),
        new_output("error", ename="E", evalue="", traceback=["ValueError: no"]),
        new_output("display_data", {"image/png": base64.b64encode(png.getvalue()).decode()}),
        new_output("display_data", {"text/html": static.themed_svg(CHART)}),
    ]
    code = f"import numpy as np\nfit({', '.join(['argument=1'] * 20)}, name='last')"
    cells = [new_markdown_cell(PROSE), new_code_cell(code, outputs=outputs)]
    cells.append(new_markdown_cell("## Last words\n\nThe end."))
    path = tmp_path_factory.mktemp("pages") / "lesson.html"
    html, _ = ReportExporter().from_notebook_node(new_notebook(cells=cells))
    path.write_text(html, encoding="utf-8")
    return path


def greys(element):
    return imread(io.BytesIO(element.screenshot()))[..., :3].mean(axis=2)


def contrast(ink, ground):
    """As WCAG 2 defines it."""
    levels = np.array([ink[:3], ground]) / 255
    linear = np.where(levels < 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    dark, light = sorted(linear @ [0.2126, 0.7152, 0.0722] + 0.05)
    return light / dark


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_a_page_fits_and_can_be_read(lesson, offline, size, scheme):
    page = offline(lesson)
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=scheme)
    assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
    for text, pixels, ink, ground in page.evaluate(TEXTS):
        assert pixels >= 11, text
        assert contrast(ink, ground) >= 3, text
        assert (max(ground) < 80) == (scheme == "dark"), text
    for drawing in ".erpt-picture", ".erpt-svg", ".erpt-math":
        picture = greys(page.locator(drawing))
        assert (np.median(picture) < 0.1) == (scheme == "dark"), drawing
        assert np.ptp(picture) > 0.6, drawing
    assert np.median(greys(page.get_by_alt_text("Figure"))) > 0.8  # black lines need white paper
    for unshrunk in ".erpt-picture img", ".erpt-math svg", ".erpt-long-formula svg":
        element = page.locator(unshrunk)
        assert element.bounding_box()["width"] > float(element.get_attribute("width")) - 1

    contents, last = page.get_by_role("navigation", name="Contents"), page.locator("h2").last
    for link in page.get_by_role("link", name="the end"), contents.get_by_text("Last words"):
        page.evaluate("scrollTo(0, 0)")
        expect(last).not_to_be_in_viewport()
        link.click()
        expect(last).to_be_in_viewport()
    if size is LAPTOP:
        expect(contents).to_be_in_viewport()


def test_what_a_user_drew_in_black_shows_on_a_dark_page(lesson, offline):
    page = offline(lesson)
    page.emulate_media(color_scheme="dark")
    picture = greys(page.locator(".erpt-picture img"))
    assert picture[int(0.7 * len(picture)), 750] > 0.9
    assert "image/png" not in page.locator(".erpt-picture").inner_html()


def test_paper_is_light_and_nothing_is_cut_off(lesson, offline):
    page = offline(lesson)
    page.set_viewport_size({"width": 680, "height": 1000})  # A4, within its margins
    page.emulate_media(media="print", color_scheme="dark")
    assert all(min(ground) > 200 for *_, ground in page.evaluate(TEXTS))
    for drawing in ".erpt-picture", ".erpt-svg":
        assert np.median(greys(page.locator(drawing))) == 1
    beyond = """all => all.filter(x => x.scrollWidth > x.clientWidth + 1 && x.clientWidth
        || x.getBoundingClientRect().right > 681).map(x => x.outerHTML.slice(0, 60))"""
    assert not page.locator("main :not(svg *)").evaluate_all(beyond)


def test_a_heading_is_never_the_last_thing_on_a_sheet(lesson, offline):
    """Columns break as sheets do, and a script can see where."""
    page = offline(lesson)
    page.emulate_media(media="print")
    stranded = """() => {
      const main = document.querySelector("main"), found = [];
      const column = x => Math.floor(x.getClientRects()[0].left / 680);
      const next = x => x.nextElementSibling ?? next(x.parentElement);
      for (let height = 400; height < 1000; height += 10) {
        main.style = `width: 680px; margin: 0; columns: 680px; gap: 0; column-fill: auto;
          height: ${height}px`;
        for (const x of main.querySelectorAll("h2, h6"))
          if (column(x) != column(next(x))) found.push([height, x.id]);
      }
      return found;
    }"""
    assert not page.evaluate(stranded)
