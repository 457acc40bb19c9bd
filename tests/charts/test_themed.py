import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from bs4 import BeautifulSoup
from IPython.core.formatters import DisplayFormatter
from lxml import etree
from matplotlib.image import imread

from erpt_widgets.charts import static
from erpt_widgets.charts.chart import Band, Chart, Line, Panel
from tests import support

X = np.arange(5)
PANEL = Panel("Panel", "months", "percent", (Line(X, X / 2, "a", 1, "points"), Band(X, X, X + 1)))
CHART = Chart("Title", "Subtitle", (PANEL, replace(PANEL, categories=tuple("abcd$"))))


def shown(figure):
    bundle, _ = DisplayFormatter().format(figure)
    return bundle, BeautifulSoup(bundle["text/html"], "html.parser").img


def pixels(encoded):
    return imread(io.BytesIO(base64.b64decode(encoded.split(",")[-1])))


def test_charts_with_different_salts_share_no_id_and_each_finds_its_own():
    first, second = (etree.fromstring(static.themed_svg(CHART, salt=salt)) for salt in "ab")
    ids = first.xpath("//@id")
    assert len(ids) == len(set(ids) - set(second.xpath("//@id"))) > 0
    wanted = {x.split("#")[1].rstrip(")") for x in first.xpath("//@href | //@clip-path")}
    assert wanted == set(ids)


@pytest.mark.parametrize("name", [*support.HOSTILE, "1.23456; fill: red", "a\x01b"])
def test_a_name_stays_text(name):
    root = etree.fromstring(static.themed_svg(replace(CHART, title=name)))
    name = name.replace("\x01", "")
    assert (root.get("role"), root.get("aria-label")) == ("img", f"{name}. Subtitle")
    assert name in root.itertext()


def test_the_quick_picture_is_the_one_that_plot_draws():
    quick = pixels(BeautifulSoup(static.img_tag(CHART), "html.parser").img["src"])
    full = pixels(shown(static.draw(CHART))[0]["image/png"])
    assert (np.abs(quick - full).max(axis=2) > 0.2).mean() < 1e-4


def test_a_notebook_keeps_a_white_png_for_viewers_that_refuse_the_svg():
    bundle, image = shown(static.draw(CHART))
    assert set(bundle) == {"text/plain", "text/html", "image/png"}
    assert image["srcset"].startswith("data:image/svg+xml")
    for png in bundle["image/png"], image["src"]:
        assert pixels(png)[0, 0].tolist() == [1, 1, 1, 1]


def test_a_figure_with_a_bitmap_keeps_its_colours():
    figure = static.draw(CHART)
    figure.axes[0].imshow(np.eye(2))
    assert "srcset" not in shown(figure)[1].attrs


def test_a_saved_svg_does_not_follow_the_theme():
    figure, file = static.draw(CHART), io.BytesIO()
    shown(figure)
    figure.savefig(file, format="svg")
    assert b"prefers-color-scheme" not in file.getvalue() + static.image(CHART, "svg")
