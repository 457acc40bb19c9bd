"""What every result has from its base: intervals, and plots on a user's own axes."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import erpt_widgets as ew
from erpt_widgets.errors import OptionError


@pytest.fixture
def responses(frame):
    return ew.VAR(frame).fit().recursive().irf(shocks="e", horizon=6, draws=50)


def test_alpha_is_the_chance_of_a_miss_and_level_its_complement(frame):
    fit = ew.DistributedLag(frame, exchange_rate="e", prices="cpi", lags=1).fit(cov_type="hac")
    upper = fit.params + stats.norm.ppf(0.95) * fit.bse
    for interval in fit.conf_int(0.1), fit.conf_int(alpha=0.1), fit.conf_int(level=0.9):
        np.testing.assert_allclose(interval["upper"], upper, rtol=1e-12)
    with pytest.raises(OptionError, match="Give only alpha"):
        fit.conf_int(0.1, level=0.9)
    with pytest.raises(OptionError, match="alpha must be a number between 0 and 1"):
        fit.conf_int(5)


def test_each_panel_goes_on_one_of_the_users_axes(responses):
    figure = Figure()
    axes = figure.subplots(2, 2)
    assert responses.plot(ax=axes) is figure
    for ax, (_, rows) in zip(
        axes.flat, responses.to_frame().groupby("response", sort=False), strict=False
    ):
        drawn = [line.get_ydata() for line in ax.lines if len(line.get_ydata()) == 7]
        np.testing.assert_array_equal(drawn, [rows["estimate"]])
    assert not axes[1, 1].has_data()
    assert "90% band" in [text.get_text() for text in axes[0, 0].get_legend().get_texts()]


def test_simulated_data_are_labelled_on_the_users_axes_too():
    figure = Figure()
    axes = figure.subfigures(1, 2)[0].subplots(2)
    assert ew.Tobit.simulate().plot(axes) is figure
    assert "Simulated" in axes[0].texts[0].get_text()


def test_too_few_axes_or_something_else_are_refused_before_anything_is_drawn(responses):
    ax = Figure().subplots()
    with pytest.raises(OptionError, match=r"3 panels.*plt.subplots\(1, 3\)"):
        responses.plot(ax=ax)
    with pytest.raises(OptionError, match="not a Figure"):
        responses.plot(ax=ax.figure)
    assert not ax.has_data()


def test_long_names_of_categories_do_not_run_into_one_another():
    names = [f"industrial_production_{k}" for k in "abcdefg"]
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(100, 7)), columns=names)
    figure = ew.VAR(frame, lags=1).fit().granger_tests().plot()
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
    assert len(boxes) == 7
    assert not [box for box, after in pairwise(boxes) if box.x1 > after.x0]


def test_the_axes_of_a_mosaic_will_do(responses):
    axes = Figure().subplot_mosaic("abc")
    responses.plot(ax=axes)
    assert axes["c"].get_title("left") == "cpi"
