"""The dynamic Tobit explorer: a simulator, or an estimator on the user's data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.censored.regression import Missing
from erpt_widgets.models.censored.tobit.simulation import ERRORS
from erpt_widgets.study.intervention import tables
from erpt_widgets.study.settings import Settings as WorkbenchSettings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    NumberBox,
    Percent,
    Real,
    Slider,
    Tabs,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Scope, Script, Table, ew
from erpt_widgets.widgets.framework.setting import random_seed

from .modes import estimator_only, is_estimator, is_simulator, simulator_only

_VIEWS = (
    View(
        "estimates",
        "One sample",
        {"censored": (0.05, 0.2, 0.4, 0.6, 0.8), "errors": 5},
        when=is_simulator,
    ),
    View("monte_carlo", "Many samples", when=is_simulator),
    View("estimates", "Three estimators", {"lags": 6, "cov_type": 3}, when=is_estimator),
    View("tobit", "Tobit", shows_data=True, when=is_estimator),
    View("clad", "CLAD", shows_data=True, when=is_estimator),
    View("response", "Response", {"lags": 6, "cov_type": 3}, when=is_estimator),
)
_ERRORS = {name: label.capitalize() for name, label in ERRORS.items()}
_COVARIANCES = {"hessian": "Hessian", "sandwich": "Sandwich", "hac": "HAC"}


@dataclass(frozen=True, eq=False)
class _Data:
    table: Table
    y: str
    offered: list[str]
    fixed: dict[str, Any]  # the model's keywords that no control sets


def _script(given: _Data | None, settings: Settings) -> Script:
    script, view = Script(), settings["view"]
    if given is None:
        process = {
            "rho": [settings["rho_1"], settings["rho_2"]],
            **pick(settings, "censored", "nobs", "errors", "seed"),
        }
        sample = script.let("sample", ew.Tobit.simulate(**process))
        if view == "monte_carlo":
            return script.returning(sample.monte_carlo(replications=settings["replications"]))
        return script.returning(sample.compare_estimators())
    data, seed = script.given("data", given.table), pick(settings, "seed")
    kind = ew.CLAD if view == "clad" else ew.Tobit
    columns = data[given.y], data[list(settings["regressors"])]
    model = script.let("model", kind(*columns, lags=settings["lags"], **given.fixed))
    results = {
        "estimates": model.compare_estimators(**seed),
        "tobit": model.fit(cov_type=settings["cov_type"]),
        "clad": model.fit(**seed),
        "response": model.fit().irf(**seed),
    }
    return script.returning(results[view])


def _with_sample(chart: Chart, settings: Settings, scope: Scope) -> Chart:
    """In the simulator, the sample itself goes beside the estimates."""
    if "sample" not in scope:
        return chart
    sample = scope["sample"]._chart()
    return replace(chart, title=sample.title, panels=sample.panels + chart.panels, columns=3)


def _from_workbench(sources: list[Source], settings: WorkbenchSettings) -> dict[str, Any]:
    data = tables.changes(sources, settings)
    return {"data": data, "y": data.columns[0], "seed": settings.seed}


class DynamicTobitExplorer(
    Explorer,
    title=lambda data: "Dynamic Tobit simulator" if is_simulator(data) else "Censored regression",
    views=_VIEWS,
    script=_script,
    chart=_with_sample,
    workbench=MenuEntry("Censored regression", _from_workbench, rank=10),
):
    """See where least squares, Tobit and CLAD find the truth, or try them on your own data.

    The model is the dynamic censored regression of de Jong and Herrera (2009).

    Parameters
    ----------
    data
        With None it is a simulator. With a table it is an estimator.
    y, exog
        The censored column, and the regressors on offer: by default all the others.
    left, right, missing
        As for `Tobit`.

    Examples
    --------
    >>> explorer = ew.DynamicTobitExplorer(rho_1=0.5, censored=0.6)
    >>> slopes = explorer.result.to_frame().query("regressor == 'x'")  # the truth is 1
    >>> slopes.set_index("estimator")["estimate"].round(2).to_dict()
    {'OLS': 0.34, 'Tobit': 0.95, 'CLAD': 0.94}
    """

    rho_1 = simulator_only(
        Real,
        "First lag, ρ₁",
        "The weight on last period's y.",
        default=0.4,
        least=-0.9,
        most=1.2,
        step=0.05,
    )
    rho_2 = simulator_only(
        Real,
        "Second lag, ρ₂",
        "The weight on y two periods ago.",
        default=0.1,
        least=-0.9,
        most=0.9,
        step=0.05,
    )
    censored = simulator_only(
        Percent,
        "Censored",
        "The share of zeros in the long run.",
        default=0.4,
        least=0.05,
        most=0.85,
    )
    nobs = simulator_only(
        Slider, "Sample size", "Observations in each sample.", default=1000, least=50, most=3000
    )
    errors = simulator_only(
        Tabs,
        "Errors",
        "The errors' distribution. Tobit assumes the first.",
        default="normal",
        choices=_ERRORS,
    )
    replications = simulator_only(
        NumberBox,
        "Samples",
        "How many samples to draw.",
        default=200,
        least=10,
        most=100_000,
        step=100,
        place=("monte_carlo",),
    )

    lags = estimator_only(
        Slider,
        "Lags",
        "Lags of the observed outcome.",
        default=lambda data: int(isinstance(data.table.frame.index, pd.DatetimeIndex)),
        least=0,
        most=6,
    )
    regressors = estimator_only(
        Several,
        "Regressors",
        "The regressors to include.",
        default=lambda data: tuple(data.offered),
        choices=lambda data: {x: Glossary.of(data.table.frame).label(x) for x in data.offered},
    )
    cov_type = estimator_only(
        Choice,
        "Errors from",
        "Where the Tobit's standard errors come from.",
        default="hessian",
        choices=_COVARIANCES,
        place=("tobit",),
    )

    seed = random_seed()

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        y: str | None = None,
        exog: str | Sequence[str] | None = None,
        left: float | None = 0.0,
        right: float | None = None,
        missing: Missing = "raise",
        **settings: Any,
    ) -> None:
        if data is None:
            if y is not None or exog is not None:
                raise OptionError("y and exog name columns of data, and no data were given.")
            super().__init__(None, settings)
            return
        columns = list(as_frame(data).columns)
        if y is None:
            raise OptionError(
                f"Say which column is censored, with y=... They are {quoted(columns)}."
            )
        y = options.choice("y", str(y), columns)
        others = [name for name in columns if name != y]
        offered = others if exog is None else list(options.names("exog", exog, others))
        table = Table.of(data, [y, *offered], ordered=False)
        limits = {"left": left, "right": right}
        fixed = {k: x if x is None else options.finite(k, x) for k, x in limits.items()}
        super().__init__(_Data(table, y, offered, {**fixed, "missing": missing}), settings)
