"""The Tobit-VAR explorer: a simulator with Colombia beside it, or an estimator on given data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as widgets
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.core import options
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.censored.tobit_var.estimation import METHODS
from erpt_widgets.models.censored.tobit_var.process import ERRORS
from erpt_widgets.papers.ordonez.countries import COLOMBIA_EXOG
from erpt_widgets.study.intervention import tables
from erpt_widgets.study.settings import Settings as WorkbenchSettings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    NumberBox,
    Real,
    Slider,
    Tabs,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Scope, Script, Table, Term, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

from .modes import estimator_only, is_estimator, is_simulator, simulator_only

_VIEWS = (
    View("latent", "The latent series", {"iteration": 11, "threshold": (0, 1)}, when=is_simulator),
    View("responses", "Responses", {"threshold": (0,), "covariance": (0,)}, when=is_simulator),
    View("monte_carlo", "Many samples", when=is_simulator),
    # Slow, since the data may have to be downloaded.
    View("colombia", "Colombia", slow=True, when=is_simulator),
    View(
        "responses", "Latent responses", {"lags": (1, 2, 3), "horizon": (6, 24)}, when=is_estimator
    ),
    View(
        "observed",
        "Observed responses",
        {"size": (-2, -1, 1, 2), "lags": (1, 2)},
        when=is_estimator,
    ),
    View(
        "multipliers",
        "Multipliers",
        {"lags": (1, 2, 3), "horizon": (6, 24)},
        when=lambda data: data and data.exog,
    ),
    View("latent", "Estimates", shows_data=True, when=is_estimator),
)
_SIMULATED = ("latent", "responses", "monte_carlo")
_SHOWN = {
    "latent": "Estimates",
    "responses": "Latent responses",
    "observed": "Observed responses",
    "multipliers": "Multipliers",
}
_TITLES = {
    "latent": "The dollars that the bank bought, and the latent wish to buy",
    "responses": "Responses of latent purchases and of the policy rate",
    "observed": "Responses of the dollars actually bought",
    "multipliers": "Responses to higher inflation, faster output growth and a weak peso",
}
_DRIVERS = [name for name in COLOMBIA_EXOG if not name.startswith("year")]
_COLOMBIA = (
    "The model is that of Table 7 in Ordoñez-Callamand and others (2017), by month and without the "
    "bank's net position. The policy rate and yearly inflation enter as changes, and output as "
    "its growth over a year. The peso is weak when it is cheaper than its past year's mean."
)
_ERRORS = {name: label.replace("normal", "Normal") for name, label in ERRORS.items()}
_PATHS = ("horizon", "draws", "level", "seed")
_LAST = 10


@dataclass(frozen=True)
class Iteration(Slider):
    """The top stop stands for the last iteration, however many there are."""

    def text(self, value: int) -> str:
        return "last" if value == self.most else str(value)

    def _widget(self) -> widgets.Widget:
        stops = [(self.text(value), value) for value in range(self.least, self.most + 1)]
        return widgets.SelectionSlider(options=stops, value=self.default)


@dataclass(frozen=True, eq=False)
class _Data:
    table: Table
    exog: list[str]
    fixed: dict[str, Any]  # the model's keywords that no control sets


def _script(given: _Data | None, settings: Settings) -> Script:
    script, view = Script(), settings["view"]
    if given:
        data = script.given("data", given.table)
        variables = data[[name for name in given.table.frame if name not in given.exog]]
        exog = data[given.exog] if given.exog else None
        model = ew.TobitVAR(variables, **given.fixed, lags=settings["lags"], exog=exog)
        return _estimated(script, model, view, settings, given.exog)
    if view == "colombia":
        script.notes = (_COLOMBIA,)
        data = script.let("data", ew.papers.ordonez.colombia(or_simulate=True))
        model = ew.TobitVAR(data, censored="fxi", exog=COLOMBIA_EXOG)
        return _estimated(script, model, settings["show"], settings, _DRIVERS)
    process = pick(settings, "covariance", "threshold", "nobs", "errors", "seed")
    sample = script.let("sample", ew.TobitVAR.simulate(**process))
    if view == "monte_carlo":
        if not settings["methods"]:
            raise OptionError("Choose at least one of “Methods”.")
        return script.returning(sample.monte_carlo(**pick(settings, "replications", "methods")))
    data = script.let("data", sample.to_frame())
    model = ew.TobitVAR(
        data[["fxi", "rate"]],
        censored="fxi",
        exog=data[["z1", "z2", "z3"]],
        threshold=settings["threshold"],
    )
    fit = script.let("fit", model.fit(**pick(settings, "method", "seed")))
    if view == "latent":
        step = None if settings["iteration"] == _LAST else settings["iteration"]
        return script.returning(sample.recovery(fit, iteration=step))
    estimated = script.let("estimated", fit.recursive().irf(**pick(settings, *_PATHS)))
    truth = script.let("truth", sample.recursive().irf(horizon=settings["horizon"]))
    return script.returning(ew.compare({METHODS[settings["method"]]: estimated, "Truth": truth}))


def _estimated(
    script: Script, model: Term, shown: str, settings: Settings, exog: list[str]
) -> Script:
    """`exog` names the columns whose multipliers are shown."""
    fit = script.let("fit", model.fit(**pick(settings, "method", "seed")))
    if shown == "latent":
        return script.returning(fit)
    shocks, paths = script.let("shocks", fit.recursive()), pick(settings, *_PATHS)
    results = {
        "responses": shocks.irf(**paths),
        "observed": shocks.observed_irf(size=settings.get("size", 1.0), **paths),
        "multipliers": shocks.multipliers(exog=exog, **paths),
    }
    return script.returning(results[shown])


def _chart(chart: Chart, settings: Settings, scope: Scope) -> Chart:
    """On Colombia's tab, say what is drawn and where the data are from."""
    if settings["view"] != "colombia":
        return chart
    source = "Colombia's public monthly data."
    if chart.notice:
        source = "Colombia's own data are not on this computer."
    return replace(chart, title=_TITLES[settings["show"]], subtitle=f"{chart.subtitle} {source}")


def _from_workbench(sources: list[Source], settings: WorkbenchSettings) -> dict[str, Any]:
    data = tables.changes(sources, settings)
    return {"data": data, "censored": data.columns[0], "seed": settings.seed}


class TobitVARExplorer(
    Explorer,
    title=lambda data: (
        "Tobit-VAR, simulated and in Colombia" if is_simulator(data) else "Tobit-VAR"
    ),
    views=_VIEWS,
    script=_script,
    chart=_chart,
    workbench=MenuEntry("Tobit-VAR", _from_workbench, rank=11),
):
    """Watch a censored series being recovered, or fit a Tobit-VAR to your own data.

    The model is that of Ordoñez-Callamand, Hernandez-Leal and Villamizar-Villegas (2017).

    Parameters
    ----------
    data
        With None it is a simulator, and its last tab fits Colombia's data: these are loaded when
        the tab is chosen, and a simulated stand-in is labelled so. With a table it is an estimator.
    censored, threshold
        As for `TobitVAR`. In the simulator, `threshold` is a setting.
    exog
        The columns that are exogenous. The others are the VAR's.

    Examples
    --------
    >>> explorer = ew.TobitVARExplorer(threshold=1.75, nobs=500)
    >>> print(explorer.result.summary().reading)
    After iteration 18 of 18, the latent series is 1.01 from the truth.
    The observed series is 2.73 from it.
    """

    threshold = simulator_only(
        Real,
        "Threshold",
        "Intervention is seen only above it.",
        default=1.75,
        least=-6,
        most=3,
        step=0.25,
        place=_SIMULATED,
    )
    covariance = simulator_only(
        Real,
        "Covariance",
        "The covariance of the two policy shocks.",
        default=0.4,
        least=-0.9,
        most=0.9,
        step=0.05,
        place=_SIMULATED,
    )
    nobs = simulator_only(
        Slider,
        "Sample size",
        "Periods in each sample.",
        default=500,
        least=100,
        most=3000,
        place=_SIMULATED,
    )
    errors = simulator_only(
        Tabs,
        "Errors",
        "The errors' distribution. Every method assumes the first.",
        default="normal",
        choices=_ERRORS,
        place=_SIMULATED,
    )
    lags = estimator_only(Slider, "Lags", "Lags of every variable.", default=1, least=1, most=6)
    horizon = Setting(
        Slider,
        "Horizon",
        "Periods after the shock.",
        default=10,
        least=2,
        most=60,
        place=lambda data: "folded" if is_simulator(data) else "main",
    )
    method = Setting(
        Tabs,
        "Method",
        "IITV is from Ordoñez-Callamand and others (2017). Exact is maximum likelihood.",
        default="iitv",
        choices=METHODS,
        place=lambda data: ("latent", "responses", "colombia") if is_simulator(data) else "main",
    )

    iteration = simulator_only(
        Iteration,
        "Iteration",
        "The iteration to show: 0 is the observed series, and the top stop is the last.",
        default=_LAST,
        least=0,
        most=_LAST,
        place=("latent",),
    )
    methods = simulator_only(
        Several,
        "Methods",
        "The estimators to compare. Exact is slower.",
        default=("naive", "step1", "iitv"),
        choices=METHODS,
        place=("monte_carlo",),
    )
    replications = simulator_only(
        NumberBox,
        "Samples",
        "How many samples to draw.",
        default=100,
        least=10,
        most=100_000,
        step=100,
        place=("monte_carlo",),
    )
    show = simulator_only(
        Choice,
        "Show",
        "What to show of the fit to Colombia's data.",
        default="latent",
        choices=_SHOWN,
        place=("colombia",),
    )
    size = estimator_only(
        Real,
        "Shock",
        "The shock's size, in standard deviations.",
        default=1.0,
        least=-4,
        most=4,
        step=0.25,
        place=("observed",),
    )

    level = band_level()
    draws = band_draws(200)
    seed = random_seed()

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        censored: str | None = None,
        exog: str | Sequence[str] = (),
        threshold: float | None = None,
        **settings: Any,
    ) -> None:
        if data is None:
            if censored is not None or options.several(exog, "exog"):
                raise OptionError("censored and exog name columns of data, and no data were given.")
            given = {} if threshold is None else {"threshold": threshold}
            super().__init__(None, given | settings)
            return
        columns = list(as_frame(data).columns)
        if censored is None:
            raise OptionError(
                f"Say which column is censored, with censored=... They are {quoted(columns)}."
            )
        name = options.choice("censored", str(censored), columns)
        others = [column for column in columns if column != name]
        exog = list(options.names("exog", exog, others)) if options.several(exog, "exog") else []
        table = Table.of(data, columns)
        limit = None if threshold is None else options.finite("threshold", threshold)
        fixed = {"censored": name, "threshold": limit}
        super().__init__(_Data(table, exog, fixed), settings)
