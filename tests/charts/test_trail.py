"""What a live chart remembers from move to move."""

import numpy as np
import pytest

from erpt_widgets.charts import axes
from erpt_widgets.charts.chart import Chart, EarlierLine, Line, Panel
from erpt_widgets.charts.trail import Shown, Trail


def panel(top, title="P", periods=2):
    return Panel(title, "months", "%", (Line(np.arange(periods), top * np.arange(periods)),))


def move(trail, *panels, lags, preview=False):
    trail.before_a_move()
    return trail.follow(Shown(Chart("T", "", panels), {"Lags": str(lags)}), preview=preview).panels


def earlier(panel):
    return [(m.label, m.y[-1]) for m in panel.marks if isinstance(m, EarlierLine)]


def test_the_result_before_stays_under_its_setting():
    trail = Trail()
    assert earlier(move(trail, panel(1.0), lags=1)[0]) == []
    move(trail, panel(0.9), lags=2)
    assert earlier(move(trail, panel(0.8), lags=3)[0]) == [("Before: Lags 2", 0.9)]


@pytest.mark.parametrize(
    ("top", "preview", "held"), [(0.5, False, True), (0.05, False, False), (0.05, True, True)]
)
def test_the_axis_holds_still_unless_that_would_flatten_the_result(top, preview, held):
    trail = Trail()
    (first,) = move(trail, panel(1.0), lags=1)
    assert (move(trail, panel(top), lags=2, preview=preview)[0].y_range == first.y_range) == held


def test_the_axis_grows_to_keep_a_result_in_view():
    trail = Trail()
    move(trail, panel(1.0), lags=1)
    assert move(trail, panel(3.0), lags=2)[0].y_range[1] >= 3


def test_a_pinned_result_stays_in_view_through_any_moves():
    trail = Trail()
    move(trail, panel(1.0), lags=1)
    trail.pinned = trail.current
    assert earlier(move(trail, panel(0.02), lags=2)[0]) == [("Pinned: Lags 1", 1.0)]
    (last,) = move(trail, panel(0.01), lags=3)
    assert earlier(last) == [("Pinned: Lags 1", 1.0), ("Before: Lags 2", 0.02)]
    assert last.y_range[1] >= 1


def test_lines_follow_their_panels_when_those_change_places():
    trail = Trail()
    move(trail, panel(1.0, "A"), panel(2.0, "B"), lags=1)
    b, a = move(trail, panel(2.1, "B"), panel(1.1, "A"), lags=2)
    assert (earlier(a)[0][1], earlier(b)[0][1]) == (1.0, 2.0)


def test_a_shorter_horizon_fills_its_axis_and_leaves_no_ghost():
    trail = Trail()
    move(trail, panel(1.0, periods=36), lags=1)
    (shorter,) = move(trail, panel(1.0, periods=24), lags=2)
    assert (shorter.x_range, earlier(shorter)) == ((0, 23), [])


@pytest.mark.parametrize(("small", "shared"), [(0.7, True), (0.1, False)])
def test_panels_share_an_axis_unless_one_would_be_flat(small, shared):
    large, other = axes.sharing_y([panel(1.0), panel(small)])
    assert (large.y_range == other.y_range) == shared
    assert small > 0.5 * axes.height(other.y_range)
