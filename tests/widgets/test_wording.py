"""Explorers speak in labels and controls. The models behind them still speak Python."""

import ast
import pickle
import re

import numpy as np
import pytest

import erpt_widgets as ew
from erpt_widgets.charts.axes import y_axis
from erpt_widgets.data.transforms import event_dummies
from erpt_widgets.errors import DataError, collect_warnings
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.widgets.framework.setting import declared
from tests import support
from tests.widgets.test_explorer import run, shown

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")

CODE = r"\w=|\w\(\)|\bew\.|\b[a-z]+_[a-z]|\bexog\b|\b[A-Z][a-z]+VAR\b"
RAW = re.compile(CODE + r"|\bL\d+\.|\bconst\b|\bfxi\b|[Rr]egime \d|'\w\w+'|[{}]")
SHORT = {"sample": ("2010-01", "2012-06")}
BRAZIL = {"data": "brazil", "draws": 20, "horizon": 12}

# Each explorer's opening, and changes from it that must bring a new warning or an error.
WALKS = {
    "PassThroughExplorer": (
        BRAZIL | {"lags": 2},
        [{"draws": 3}, {"view": "rolling", "window": 10}, SHORT | {"lags": 12}],
    ),
    "ComparisonExplorer": (BRAZIL | {"lags": 2}, [{"methods": []}, {"methods": ["markov"]}]),
    "ScenarioExplorer": ({}, []),
    "ShockExplorer": (BRAZIL, [{"small_economy": False}, {"shown": []}, {"signs": {}}]),
    "SignRestrictionExplorer": (BRAZIL | {"lags": 2}, [{"signs": {}}, {"form": "levels"}]),
    "ThresholdExplorer": (
        BRAZIL | {"test_draws": 3},
        [
            {"delay": 0},
            {"delay": 0, "view": "generalised"},
            {"delay": 0, "view": "profile"},
            {"threshold": 9},
            {"threshold": None, "regimes": 3},
            {"view": "generalised", "sizes": []},
        ],
    ),
    "MarkovSwitchingExplorer": (BRAZIL | {"starts": 2, "test_draws": 1}, [SHORT, {"regimes": 3}]),
    "TargetZoneExplorer": ({"trials": 50}, [{"lags": 12}, {"view": "widths", "weights": {}}]),
    "InterventionExplorer": (
        {"draws": 20},
        [{"regressors": []}, {"sample": ("2003-01-01", "2003-01-08"), "part": "whole"}],
    ),
    "DynamicTobitExplorer": (
        {"nobs": 200, "replications": 10},
        [{"rho_1": 1.2, "rho_2": 0.9}, {"nobs": 50, "censored": 0.85}, {"errors": "skewed"}],
    ),
    "TobitVARExplorer": (
        {"draws": 20, "replications": 10, "nobs": 200},
        [{"nobs": 100, "threshold": 3}, {"view": "monte_carlo", "methods": []}],
    ),
} | {name: ({}, []) for name in support.TEACHING_EXPLORERS}

# No explorer reaches these, or their warnings.
ONLY_PYTHON = {
    "censored/by_row.py",
    "censored/formula/design.py",
    "censored/model.py",
    "tobit/covariance.py",
    "tobit/marginal_effects.py",
    "tobit/result.py",
}


def said(explorer):
    """All the words of the current view."""
    if explorer.error:
        assert isinstance(explorer.error, ew.ErptError)
        return [str(explorer.error)]
    summary, chart = explorer._work.answer.summary, explorer._work.answer.chart
    words = [summary.reading, *summary.warnings, *summary.notes, chart.title, chart.subtitle]
    words += [mark.label for mark in chart.legend]
    for panel in chart.panels:
        words += [panel.title, panel.x_label, panel.y_label, *panel.categories]
    for table in summary.tables:
        words += [table.title, *table.header, *(cell for row in table.rows for cell in row)]
    return words


def warnings_of(explorer):
    return explorer._work.answer.summary.warnings


def test_every_explorer_is_walked():
    assert set(WALKS) == {name for name in ew.__all__ if name.endswith("Explorer")}


@pytest.mark.parametrize("kind", WALKS)
def test_no_view_warning_or_error_has_code_or_a_raw_name(kind):
    opening, troubles = WALKS[kind]
    explorer = getattr(ew, kind)(**opening)
    words, usual = [], warnings_of(explorer)
    for control in explorer._plan.controls.values():
        words += getattr(control, "choices", {}).values()
    for view in explorer._plan.views:
        explorer.view = view
        assert explorer.error is None
        words += said(explorer)
        answer = explorer._work.answer
        assert 0 < len(answer.summary.reading) <= 230
        assert not [mark.label for mark in answer.chart.legend if mark.label[0].islower()]
    for trouble in troubles:
        explorer.update(**explorer._opening | trouble)
        assert explorer.error or set(warnings_of(explorer)) - set(usual), trouble
        words += said(explorer)
    assert not [text for text in words if RAW.search(text)]


def is_call(node, *names):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in names


def texts(node):
    """The text below a node, less docstrings, errors, and what only Python is told."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.Raise):
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield re.sub(r"\{[\w:]*\}?", "", node.value)
    children = node.args[1:] if is_call(node, "Message", "remedy") else ast.iter_child_nodes(node)
    for child in children:
        yield from texts(child)


def sources():
    package = support.ROOT / "erpt_widgets"
    for folder in "models", "inference", "data/transforms", "papers/fackler", "study/methods":
        for path in (package / folder).rglob("*.py"):
            yield "/".join(path.parts), ast.parse(path.read_text("utf-8"))


def test_a_warning_that_speaks_python_has_a_plain_form():
    """Give it one with `Message` or `remedy`."""
    found = []
    for path, tree in sources():
        warners = [
            node
            for node in ast.walk(tree)
            if isinstance(node, ast.FunctionDef) and any(is_call(x, "warn") for x in ast.walk(node))
        ]
        if warners and not path.endswith(tuple(ONLY_PYTHON)):
            constants = [node for node in tree.body if isinstance(node, ast.Assign)]
            words = (text for node in warners + constants for text in texts(node))
            found += [text for text in words if " " in text and re.search(CODE, text)]
    # Of a short-run VAR's own tests and errors, which no explorer shows.
    assert [x for x in found if "cov_type='sandwich'" not in x and "standard_errors" not in x] == []


def test_every_remedy_names_a_setting_or_a_view_that_exists():
    """A misspelt one would be dropped without a word."""
    kinds = [getattr(ew, kind) for kind in WALKS]
    known = {name for kind in kinds for name in declared(kind)} - {"view"}
    known |= {f"view:{view.name}" for kind in kinds for view in kind._declaration.views}
    named = {
        name
        for _, tree in sources()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and "\n" not in node.value
        for name in re.findall(r" \{(view:\w+|[a-z_\d]+(?=[:}]))", node.value)
    }
    assert {"lags", "view:profile"} <= named <= known


def test_python_keeps_its_remedy_where_the_explorer_names_its_control():
    explorer = ew.PassThroughExplorer("brazil", draws=0)
    (plain,), (python,) = warnings_of(explorer), run(explorer.code()).warnings
    assert plain.startswith("Estimates lean on 3 outlying months, and bands may miss. ")
    assert "“Output gap”. To set them aside, list them in “Events” (under More settings)." in plain
    assert "'industrial_production'" in python
    assert python.endswith("exog=ew.transforms.event_dummies(data, periods).")
    assert pickle.loads(pickle.dumps(python)).steps == python.steps != ()


def test_no_control_is_advised_that_the_explorer_lacks():
    settings = BRAZIL | {"lags": 2, "draws": 0}
    own = " ".join(warnings_of(ew.MarkovSwitchingExplorer(**settings)))
    other = " ".join(warnings_of(ew.ComparisonExplorer(**settings, methods=["markov"])))
    assert "parameters of its own" in own
    assert "parameters of its own" in other
    for control in "“What switches”", "“Linearity test”":
        assert control in own
        assert control not in other


def test_an_unstable_fit_is_told_before_the_outliers_that_were_found_first():
    explorer = ew.TargetZoneExplorer(half_width=0, trials=50, coefficient_uncertainty=True)
    with collect_warnings() as in_order:
        exec(explorer.code(), {})
    assert in_order[0].startswith("Outliers")
    assert "Estimates lean on" not in warnings_of(explorer)[0]
    assert any("Estimates lean on" in text for text in warnings_of(explorer))


def test_an_error_keeps_its_kind_and_a_name_stays_as_it_was_typed():
    names = [*support.HOSTILE[:2], "{lags} \\ 'b'"]
    levels, sample = support.levels(names=names), ("2001-01", "2001-08")
    explorer = ew.ThresholdExplorer(levels, exchange_rate=names[0], prices=names[1:], sample=sample)
    assert type(explorer.error) is DataError
    assert f"“{names[1]}” and “{names[2]}” need" in str(explorer.error)
    assert str(explorer.error).endswith(
        "Lower “Lags” to 1, or widen “Sample” (under More settings)."
    )


def toggles(screen):
    buttons = screen.controls["shown"].widget.children[1:]
    return [x.description for x in buttons if x.layout.display != "none"]


def test_regimes_have_one_name_in_toggles_menu_legend_sentence_and_table():
    explorer = ew.ThresholdExplorer("brazil", draws=0, start=1)
    screen = shown(explorer)
    menu = screen.controls["start"].widget
    for change, names in [
        ({}, ["Below the threshold", "Above the threshold"]),
        ({"threshold_variable": "date"}, ["Before the break", "After the break"]),
        ({"threshold_variable": "brl_per_usd", "threshold": (-1, 1)}, ["Low", "Middle", "High"]),
    ]:
        explorer.update(**change)
        answer = explorer._work.answer
        assert toggles(screen) == [label for label, _ in menu.options[1:]] == names
        assert [mark.label for mark in answer.chart.legend][-len(names) :] == names
        assert explorer.start == menu.value == 1
        for name, row in zip(names, answer.summary.tables[0].rows, strict=True):
            assert f"({name.lower()})" in answer.summary.reading
            assert row[0] == f"Consumer prices: {name.lower()}"
    menu.label = "High"
    assert explorer.start == 2


def test_a_fit_that_fails_offers_no_third_regime():
    explorer = ew.MarkovSwitchingExplorer("brazil", **SHORT)
    assert explorer.error
    assert len(toggles(shown(explorer))) == 2


def test_a_table_of_methods_still_numbers_the_regimes():
    explorer = ew.ComparisonExplorer("brazil", lags=2, draws=0, methods=["threshold"])
    assert set(explorer.result.to_frame()["method"]) == {
        "Threshold VAR: Regime 0, exchange rate ≤ 0",
        "Threshold VAR: Regime 1, exchange rate > 0",
    }
    assert explorer._work.answer.chart.legend[0].label == "Threshold VAR: Below the threshold"


def test_a_few_wild_windows_do_not_flatten_rolling_pass_through():
    explorer = ew.PassThroughExplorer("brazil", view="rolling", draws=50)
    table, chart = explorer.result.to_frame(), explorer._work.answer.chart
    axis = y_axis(chart.panels[0])
    assert axis.high - axis.low < (table["upper"].max() - table["lower"].min()) / 2
    assert table["estimate"].between(axis.low, axis.high).mean() > 0.9
    assert "off the chart" in chart.subtitle


def test_an_explosive_regime_does_not_flatten_the_responses_of_the_others():
    explorer = ew.ThresholdExplorer("brazil", view="responses", draws=0)
    assert not any(panel.y_range for panel in explorer._work.answer.chart.panels)
    explorer.update(regimes=3)
    assert "is not stable" in warnings_of(explorer)[0]
    rate = explorer.result.to_frame().query("response == 'brl_per_usd'")
    axis = y_axis(explorer._work.answer.chart.panels[2])
    assert axis.high - axis.low < rate["estimate"].abs().max() / 10
    assert rate.query("horizon < 3")["estimate"].between(axis.low, axis.high).all()


def test_a_reaction_that_is_all_but_unknown_does_not_flatten_the_tobits():
    explorer = ew.InterventionExplorer()
    values = explorer.result.to_frame()
    if values.attrs.get("notice"):
        support.absent("Japan's data are not on this computer")
    fiml, tobit = values.query("parameter == 'reaction'").eval("upper - lower")
    axis = y_axis(explorer._work.answer.chart.panels[1])
    assert fiml > 100 * tobit
    assert axis.high - axis.low < 20 * tobit
    assert explorer._work.answer.summary.reading.startswith("One trillion yen of intervention")


def test_events_take_their_months_out_of_a_target_zones_outliers():
    explorer = ew.TargetZoneExplorer(trials=50)
    assert "2018-05" in " ".join(warnings_of(explorer))
    assert "event" not in explorer.code()
    explorer.events = ["2018-05"]
    assert "2018-05" not in " ".join(warnings_of(explorer))
    assert run(explorer.code()).to_frame().equals(explorer.result.to_frame())


def test_an_event_in_the_last_period_does_not_go_on_into_the_future():
    data = support.simulate(60, 0)
    design = Design.of(data, 1, "c", False, event_dummies(data, ["2004-12"]))
    assert np.array_equal(design.terms_from(59, 3), [[1, 1], [1, 0], [1, 0]])


@pytest.mark.parametrize("show", ["latent", "responses", "observed", "multipliers"])
def test_colombias_tab_reads_each_result_in_words(show):
    explorer = ew.TobitVARExplorer(view="colombia", show=show, draws=0)
    assert explorer._work.answer.summary.reading
    assert not [text for text in said(explorer) if RAW.search(text) or "logarithm" in text]
