"""The Tobit-VAR explorer: a simulator, or an estimator on the user's data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.censored.tobit_var.estimation import METHODS
from erpt_widgets.models.censored.tobit_var.process import ERRORS
from erpt_widgets.widgets.framework.controls.basic import (
    Control,
    NumberBox,
    Real,
    Slider,
    Tabs,
    band_controls,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.explorer import Explorer, Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Table, ew

_SIMULATOR_VIEWS = {
    "latent": View("The latent series", ("method", "iteration"), "iteration"),
    "responses": View("Responses", ("method",), "threshold"),
    "monte_carlo": View("Many samples", ("methods", "replications")),
}
_ESTIMATOR_VIEWS = {
    "responses": View("Latent responses", slider="lags"),
    "observed": View("Observed responses", ("size",), "size"),
    "multipliers": View("Multipliers", slider="lags"),
    "latent": View("Estimates", shows_data=True),
}
_METHOD = Tabs(
    "method", "Method", "iitv", "IITV is the paper's. Exact is maximum likelihood.", METHODS
)
_LAST = 10
_HORIZON = Slider("horizon", "Horizon", 10, "Periods after the shock.", 2, 60)


@dataclass(frozen=True)
class Iteration(Slider):
    """The top stop stands for the last iteration, however many there are."""

    def text(self, value: int) -> str:
        return "last" if value == self.most else str(value)

    def _widget(self) -> widgets.Widget:
        stops = [(self.text(value), value) for value in range(self.least, self.most + 1)]
        return widgets.SelectionSlider(options=stops, value=self.default)


class TobitVARExplorer(Explorer):
    """Watch a censored series being recovered, or fit a Tobit-VAR to your own data.

    Parameters
    ----------
    data
        With None it is a simulator. With a table it is an estimator.
    censored, threshold
        As for `TobitVAR`. In the simulator, `threshold` is a setting.
    exog
        The columns that are exogenous. The others are the VAR's.
    """

    covariance, threshold, nobs, errors, method, iteration = (Setting() for _ in range(6))
    methods, replications, lags, size, horizon, level, draws, seed = (Setting() for _ in range(8))

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        censored: str | None = None,
        exog: str | Sequence[str] = (),
        threshold: float | None = None,
        **settings: Any,
    ) -> None:
        self._table: Table | None = None
        if data is None:
            if censored is not None or options.several(exog):
                raise OptionError("censored and exog name columns of data, and no data were given.")
            given = {} if threshold is None else {"threshold": threshold}
            super().__init__(_simulator_plan(), given | settings)
            return
        columns = list(as_frame(data).columns)
        if censored is None:
            raise OptionError(
                f"Say which column is censored, with censored=... They are {quoted(columns)}."
            )
        name = options.choice("censored", str(censored), columns)
        others = [column for column in columns if column != name]
        self._exog = list(options.names("exog", exog, others)) if options.several(exog) else []
        self._table = Table.of(data, columns)
        limit = None if threshold is None else options.finite("threshold", threshold)
        self._fixed = {"censored": name, "threshold": limit}
        super().__init__(_estimator_plan(bool(self._exog)), settings)

    def _script(self, settings: Settings) -> Script:
        script, view = Script(), settings["view"]
        how = pick(settings, "method", "seed")
        paths = pick(settings, "horizon", "draws", "level", "seed")
        if self._table:
            data = script.given("data", self._table)
            variables = data[[name for name in self._table.frame if name not in self._exog]]
            exog = data[self._exog] if self._exog else None
            model = ew.TobitVAR(variables, **self._fixed, lags=settings["lags"], exog=exog)
            fit = script.let("fit", model.fit(**how))
            if view == "latent":
                return script.returning(fit)
            shocks = script.let("shocks", fit.recursive())
            results = {
                "responses": shocks.irf(**paths),
                "observed": shocks.observed_irf(size=settings["size"], **paths),
                "multipliers": shocks.multipliers(**paths),
            }
            return script.returning(results[view])
        process = pick(settings, "covariance", "threshold", "nobs", "errors", "seed")
        sample = script.let("sample", ew.TobitVAR.simulate(**process))
        if view == "monte_carlo":
            return script.returning(sample.monte_carlo(**pick(settings, "replications", "methods")))
        data = script.let("data", sample.to_frame())
        model = ew.TobitVAR(
            data[["fxi", "rate"]],
            censored="fxi",
            exog=data[["z1", "z2", "z3"]],
            threshold=settings["threshold"],
        )
        fit = script.let("fit", model.fit(**how))
        if view == "latent":
            step = None if settings["iteration"] == _LAST else settings["iteration"]
            return script.returning(sample.recovery(fit, iteration=step))
        estimated = script.let("estimated", fit.recursive().irf(**paths))
        truth = script.let("truth", sample.recursive().irf(horizon=settings["horizon"]))
        return script.returning(
            ew.compare({METHODS[settings["method"]]: estimated, "Truth": truth})
        )


def _simulator_plan() -> Plan:
    errors = {name: label.replace("normal", "Normal") for name, label in ERRORS.items()}
    main = [
        Real("threshold", "Threshold", 1.75, "Intervention is seen only above it.", -6, 3, 0.25),
        Real("covariance", "Covariance", 0.4, "Of the two policy shocks.", -0.9, 0.9, 0.05),
        Slider("nobs", "Sample size", 500, "Periods in each sample.", 100, 3000),
        Tabs("errors", "Errors", "normal", "Every method assumes the first.", errors),
    ]
    by_view = [
        _METHOD,
        Iteration("iteration", "Iteration", _LAST, "0 is the observed series.", 0, _LAST),
        Several("methods", "Methods", ("naive", "step1", "iitv"), "Exact is slower.", METHODS),
        NumberBox("replications", "Samples", 100, "How many to draw.", 10, 100_000, 100),
    ]
    return Plan(
        "Tobit-VAR simulator",
        _SIMULATOR_VIEWS,
        main,
        by_view,
        [_HORIZON, *band_controls(draws=200)],
    )


def _estimator_plan(has_exog: bool) -> Plan:
    views = {
        name: view for name, view in _ESTIMATOR_VIEWS.items() if has_exog or name != "multipliers"
    }
    main: list[Control] = [Slider("lags", "Lags", 1, "Of every variable.", 1, 6), _HORIZON, _METHOD]
    size = Real("size", "Shock", 1.0, "In standard deviations.", -4, 4, 0.25)
    return Plan("Tobit-VAR", views, main, [size], band_controls(draws=200))
