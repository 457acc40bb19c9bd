"""The dynamic Tobit explorer: a simulator, or an estimator on the user's data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.core import options
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.censored.tobit.simulation import ERRORS
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    Control,
    NumberBox,
    Percent,
    Real,
    Slider,
    Tabs,
    seed_control,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.explorer import Explorer, Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Scope, Script, Table, ew

_SIMULATOR_VIEWS = {
    "estimates": View("One sample", slider="censored"),
    "monte_carlo": View("Many samples", ("replications",)),
}
_ESTIMATOR_VIEWS = {
    "estimates": View("Three estimators", slider="lags"),
    "tobit": View("Tobit", ("cov_type",), shows_data=True),
    "clad": View("CLAD", shows_data=True),
    "response": View("Response", slider="lags"),
}
_COVARIANCES = {"hessian": "Hessian", "sandwich": "Sandwich", "hac": "HAC"}


class DynamicTobitExplorer(Explorer):
    """See where least squares, Tobit and CLAD find the truth, or try them on your own data.

    Parameters
    ----------
    data
        With None it is a simulator, whose settings are `rho_1`, `rho_2`, `censored`, `nobs` and
        `errors`. With a table it is an estimator, whose settings are `lags` and `regressors`.
    y, exog
        The censored column, and the regressors on offer: by default all the others.
    left, right, missing
        As for `Tobit`.
    """

    rho_1, rho_2, censored, nobs, errors, replications = (Setting() for _ in range(6))
    lags, regressors, cov_type, seed = (Setting() for _ in range(4))

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        y: str | None = None,
        exog: str | Sequence[str] | None = None,
        left: float | None = 0.0,
        right: float | None = None,
        missing: str = "raise",
        **settings: Any,
    ) -> None:
        self._table: Table | None = None
        if data is None:
            if y is not None or exog is not None:
                raise OptionError("y and exog name columns of data, and no data were given.")
            super().__init__(_simulator_plan(), settings)
            return
        columns = list(as_frame(data).columns)
        if y is None:
            raise OptionError(
                f"Say which column is censored, with y=... They are {quoted(columns)}."
            )
        self._y = options.choice("y", str(y), columns)
        others = [name for name in columns if name != self._y]
        offered = others if exog is None else list(options.names("exog", exog, others))
        self._table = Table.of(data, [self._y, *offered], ordered=False)
        limits = {"left": left, "right": right}
        self._fixed = {k: x if x is None else options.finite(k, x) for k, x in limits.items()} | {
            "missing": missing
        }
        dated = isinstance(self._table.frame.index, pd.DatetimeIndex)
        super().__init__(_estimator_plan(offered, lags=int(dated)), settings)

    def _script(self, settings: Settings) -> Script:
        script, view = Script(), settings["view"]
        if self._table is None:
            process = {
                "rho": [settings["rho_1"], settings["rho_2"]],
                **pick(settings, "censored", "nobs", "errors", "seed"),
            }
            sample = script.let("sample", ew.Tobit.simulate(**process))
            if view == "monte_carlo":
                return script.returning(sample.monte_carlo(replications=settings["replications"]))
            return script.returning(sample.compare_estimators())
        data, seed = script.given("data", self._table), pick(settings, "seed")
        kind = ew.CLAD if view == "clad" else ew.Tobit
        columns = data[self._y], data[list(settings["regressors"])]
        model = script.let("model", kind(*columns, lags=settings["lags"], **self._fixed))
        results = {
            "estimates": model.compare_estimators(**seed),
            "tobit": model.fit(cov_type=settings["cov_type"]),
            "clad": model.fit(**seed),
            "response": model.fit().irf(**seed),
        }
        return script.returning(results[view])

    def _chart(self, settings: Settings, scope: Scope) -> Chart:
        """In the simulator, the sample itself goes beside the estimates."""
        chart = super()._chart(settings, scope)
        if "sample" not in scope:
            return chart
        sample = scope["sample"]._chart()
        return replace(chart, title=sample.title, panels=sample.panels + chart.panels, columns=3)


def _simulator_plan() -> Plan:
    errors = {name: label.capitalize() for name, label in ERRORS.items()}
    return Plan(
        "Dynamic Tobit simulator",
        _SIMULATOR_VIEWS,
        main=[
            Real("rho_1", "First lag, ρ₁", 0.4, "The weight on last period's y.", -0.9, 1.2, 0.05),
            Real("rho_2", "Second lag, ρ₂", 0.1, "The weight on the one before.", -0.9, 0.9, 0.05),
            Percent("censored", "Censored", 0.4, "The share of zeros in the long run.", 0.05, 0.85),
            Slider("nobs", "Sample size", 1000, "Observations in each sample.", 50, 3000),
            Tabs("errors", "Errors", "normal", "Tobit assumes the first.", errors),
        ],
        by_view=[NumberBox("replications", "Samples", 200, "How many to draw.", 10, 100_000, 100)],
        folded=[seed_control()],
    )


def _estimator_plan(offered: list[str], *, lags: int) -> Plan:
    main: list[Control] = [
        Slider("lags", "Lags", lags, "Lags of the observed outcome.", 0, 6),
        Several(
            "regressors", "Regressors", tuple(offered), "Add or remove it.", {x: x for x in offered}
        ),
    ]
    by_view = [
        Choice("cov_type", "Errors from", "hessian", "The covariance estimate.", _COVARIANCES)
    ]
    return Plan("Censored regression", _ESTIMATOR_VIEWS, main, by_view, [seed_control()])
