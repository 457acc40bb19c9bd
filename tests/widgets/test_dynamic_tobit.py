import pytest
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from tests import support
from tests.widgets.test_explorer import run, shown


def estimator():
    sample = ew.Tobit.simulate(nobs=200).to_frame().set_axis(support.HOSTILE, axis=1)
    return ew.DynamicTobitExplorer(sample, y=support.HOSTILE[0], exog=support.HOSTILE[2], lags=1)


@pytest.mark.parametrize("make", [lambda: ew.DynamicTobitExplorer(replications=20), estimator])
def test_every_view_draws_and_its_code_reproduces_it(make):
    explorer = make()
    screen = shown(explorer)
    for view in explorer._plan.views:
        explorer.view = view
        assert not screen.messages.value + screen.warnings.value
        assert_frame_equal(
            run(explorer.code()).to_frame(), explorer.result.to_frame(), check_exact=True
        )
    assert "<img" not in explorer.to_html()


@pytest.mark.parametrize("share", [0.1, 0.8])
def test_the_censoring_slider_sets_the_share_of_zeros(share):
    explorer = ew.DynamicTobitExplorer(censored=share, nobs=3000, errors="skewed")
    zeros = explorer._work.answer.scope["sample"].to_frame()["y"] == 0
    assert zeros.mean() == pytest.approx(share, abs=0.04)


def test_it_says_when_the_tobits_assumptions_fail():
    assert not ew.DynamicTobitExplorer().result.warnings
    assert "Tobit: The errors are not normal" in ew.DynamicTobitExplorer(errors="skewed").to_html()


@pytest.mark.parametrize(("first", "second"), [(1.2, 0.9), (1.0, 0.1)])
def test_an_explosive_process_is_reported_in_place(first, second):
    explorer = ew.DynamicTobitExplorer(rho_1=first, rho_2=second)
    assert isinstance(explorer.error, ew.ErptError)
    assert "the process explodes" in shown(explorer).messages.value


def test_a_setting_of_the_other_mode_is_refused():
    with pytest.raises(ew.ErptError, match="no setting 'lags'"):
        ew.DynamicTobitExplorer().lags = 2
