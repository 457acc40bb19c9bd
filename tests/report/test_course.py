"""The tutorials as a student gets them, without outside data. The browser tests have it."""

import re
import warnings
from contextlib import redirect_stdout

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import erpt_widgets as ew
from erpt_widgets.charts import static
from erpt_widgets.cli import main
from erpt_widgets.report import course

NEED_THE_USERS_DATA = ("rate.csv", '"industrial_production"}', "hicp")


def code_of(notebook):
    """The cells, and then the exercises' solutions."""
    cells = nbformat.read(notebook, as_version=4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    solutions = re.findall(r"```python\n(.*?)```", prose, re.S)
    runnable = [code for code in solutions if not any(x in code for x in NEED_THE_USERS_DATA)]
    return [cell.source for cell in cells if cell.cell_type == "code"] + runnable


@pytest.mark.parametrize("notebook", course.tutorials(), ids=lambda path: path.stem)
def test_each_tutorial_and_its_solutions_run_without_outside_data(
    notebook, no_outside_data, monkeypatch
):
    charts, banners, scope = [], [], {}
    real_banner = ew.papers.banner
    monkeypatch.setattr(static, "draw", charts.append)
    monkeypatch.setattr(ew.papers, "banner", lambda data: banners.append(str(real_banner(data))))
    with warnings.catch_warnings(action="ignore", category=ew.ErptWarning), redirect_stdout(None):
        for code in code_of(notebook):
            charts.clear()
            exec(code, scope)
            # After a banner that says so, no chart may pass for one of real data.
            if any("Simulated" in banner for banner in banners):
                assert all("Simulated" in chart.notice for chart in charts), code
    stand_ins = notebook.name[:2] in ("02", "03", "04", "05", "06", "07")
    assert any("Simulated" in banner for banner in banners) == stand_ins


def test_every_link_between_tutorials_leads_to_one():
    names = {notebook.name for notebook in course.tutorials()}
    text = "".join(notebook.read_text(encoding="utf-8") for notebook in course.tutorials())
    assert set(re.findall(r"\]\(([\w-]+\.ipynb)\)", text)) == names - {min(names)}


def test_the_site_links_its_pages_to_each_other_and_to_the_index(tmp_path, monkeypatch):
    notebooks = [tmp_path / f"{name}.ipynb" for name in ("one", "two")]
    for path in notebooks:
        cells = [new_markdown_cell(f"# Part *{path.stem}*\n\nWhy?"), new_code_cell("6 * 7")]
        nbformat.write(new_notebook(cells=cells), path)
    monkeypatch.setattr(course, "tutorials", lambda: notebooks)
    monkeypatch.chdir(tmp_path)
    assert main(["export", "--all"]) == 0

    def links(name):
        page = BeautifulSoup((tmp_path / "erpt-course" / name).read_bytes(), "html.parser")
        return {link["href"]: link.text for link in page.select("a")}

    assert links("index.html") == {"one.html": "Part one", "two.html": "Part two"}
    assert links("one.html") == {"index.html": "Tutorial 1 of 2", "two.html": "Part two"}
    assert links("two.html") == {"index.html": "Tutorial 2 of 2", "one.html": "Part one"}
