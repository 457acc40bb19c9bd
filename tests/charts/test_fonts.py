import io
import warnings

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from erpt_widgets import ErptWarning
from erpt_widgets.charts import fonts, static
from erpt_widgets.charts.chart import Bars, Chart, Panel
from erpt_widgets.charts.summary import Table

NAME = "のの"  # a wide character that DejaVu Sans lacks, and matplotlib's STIX has


def chart(name):
    bars = Bars(np.arange(2), np.ones(2), name)
    return Chart(name, name, (Panel(name, name, name, (bars,), categories=(name, "b")),) * 3)


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    """The files of the system's fonts. At first matplotlib knows of none with NAME."""
    manager, files = font_manager.fontManager, []
    own = [entry for entry in manager.ttflist if entry.fname.startswith(mpl.get_data_path())]
    own = [entry for entry in own if "STIX" not in entry.name]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    fonts._fallbacks.cache_clear()
    yield files
    fonts._fallbacks.cache_clear()


@pytest.fixture
def japanese(installed, tmp_path):
    """A font that has NAME but no bold, and a damaged one."""
    (tmp_path / "damaged.ttf").write_text("not a font")
    installed += [f"{mpl.get_data_path()}/fonts/ttf/STIXGeneral.ttf", str(tmp_path / "damaged.ttf")]


@pytest.mark.filterwarnings("error")
def test_every_name_is_written_in_a_font_installed_since_matplotlib_made_its_list(japanese, caplog):
    settings = dict(mpl.rcParams.copy())
    figure = static.draw(chart(NAME))
    Figure.draw(figure, FigureCanvasAgg(figure).get_renderer())  # which warns of a missing glyph
    pdf = static.image(chart(NAME), "pdf")
    assert b"STIXGeneral" in pdf
    assert b"LastResort" not in pdf
    assert not caplog.records
    assert dict(mpl.rcParams.copy()) == settings


@pytest.mark.filterwarnings("error")
def test_a_users_own_axes_get_the_font_too(japanese):
    figure, file = Figure(), io.BytesIO()
    static.draw_on(chart(NAME), figure.subplots(1, 3)).savefig(file, format="pdf")
    assert b"STIXGeneral" in file.getvalue()


def test_without_a_font_there_is_one_warning_and_a_preview_has_none():
    with warnings.catch_warnings(record=True, action="always") as heard:
        static.image(chart(NAME), "png")
        assert NAME in static.themed_svg(chart(NAME))
        assert not heard
        static.draw(chart(NAME)).savefig(io.BytesIO())
    assert [warning.category for warning in heard] == [ErptWarning]
    assert repr(NAME[0]) in str(heard[0].message)


def test_wide_characters_stay_within_their_room(japanese):
    figure = static.draw(chart(NAME * 40))
    FigureCanvasAgg(figure).draw()
    assert all(text.get_window_extent().x1 < figure.bbox.x1 for text in figure.texts)
    first, second = (ax._left_title.get_window_extent() for ax in figure.axes[:2])
    assert first.x1 < second.x0
    first, second = (text.get_window_extent() for text in figure.axes[0].get_xticklabels())
    assert first.x1 < second.x0


def test_a_text_table_lines_up_under_wide_characters():
    lines = Table.of("", pd.DataFrame({"x": [1, 2]}, [NAME, "cpi"])).as_text().splitlines()
    assert lines[-2:] == [f"{NAME}  1", "cpi   2"]
