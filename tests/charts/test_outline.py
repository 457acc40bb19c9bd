from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup

from erpt_widgets.charts.web.page import page


def parsed(body):
    return BeautifulSoup(page("Title", body), "html.parser")


def entries(html):
    return [(a.text, unquote(a["href"][1:])) for a in html.select(".erpt-contents a")]


def test_ids_are_jupyters_and_never_repeat():
    html = parsed(
        '<h1>Title</h1><h2>Why <em>OLS</em> fails?</h2>\r\n<h2>x</h2><H2 class="a">x</H2>'
        '<h3 id="own">Own</h3><h2>settings</h2><pre id="settings"></pre>'
        "<h2>50% 物価</h2><h4>Deep</h4>"
    )
    ids = ["Why-OLS-fails?", "x", "x-2", "own", "settings-2", "50%-物価"]
    assert [x["id"] for x in html.select("h1, h2, h3, h4")] == ["Title", *ids, "Deep"]
    assert [target for _, target in entries(html)] == ids
    assert [a.text for a in html.select(".erpt-contents [data-depth='1']")] == ["Own"]
    assert html.h1.find_next_sibling().name == "nav"


def test_headings_in_comments_and_scripts_are_not_listed():
    unlisted = '<!-- <h2>b</h2> --><script>"<h2>c</h2>"</script><![odd]><h2> </h2>'
    assert not parsed(f"<h1>T</h1><h2>1</h2><h2>2</h2>{unlisted.replace('<![odd]>', '')}").nav
    html = page("", f"{unlisted}<h2>1</h2><h2>2</h2><h2>3</h2>")
    assert unlisted in html
    assert html.count('<a href="#') == 3


@pytest.mark.parametrize("name", ["<img src=x onerror=alert(1)>", "\"><b>'&amp;"])
def test_a_heading_stays_text_in_its_id_and_in_the_list(name):
    text = name.replace("&", "&amp;").replace("<", "&lt;")
    html = parsed(f'<h2>{text}</h2><h2><a href="x">b</a></h2><h2>c</h2>')
    assert entries(html) == [(name, name.replace(" ", "-")), ("b", "b"), ("c", "c")]
    assert html.h2["id"] == name.replace(" ", "-")
    assert not html.select("img, b")
