"""One simulated sample, on which the methods can be tried against the truth."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.results import Result, TabulatedResult
from erpt_widgets.models.var.structural.model import StructuralVAR

from .estimation import METHODS, Method
from .process import ERRORS, Errors, Process
from .result import TobitVARResult

_NOTICE = "Simulated data, from a calibrated design."
_GLOSSARY = Glossary(
    {"fxi": "intervention", "rate": "interest rate"}
    | {f"z{k}": f"regressor {k}" for k in (1, 2, 3)},
    dict.fromkeys(("fxi", "rate"), "units"),
    _NOTICE,
)
_SHOWN = {
    "const_1": "Constant",
    "lag_fxi_1": "Own lag",
    "lag_rate_1": "Lag of the rate",
    "sigma_11": "Variance, σ₁₁",
    "sigma_12": "Covariance, σ₁₂",
    "sigma_22": "The rate's variance, σ₂₂",
}


class LatentSeriesRecovery(TabulatedResult):
    """What a simulated Tobit-VAR's `recovery` gives: the latent series, estimated and true.

    `to_frame()` has a row a period: fxi as observed, latent as it truly was, and recovered.
    """


class TobitVARMonteCarlo(TabulatedResult):
    """What a simulated Tobit-VAR's `monte_carlo` gives: each method's estimates over many samples.

    `to_frame()` has columns parameter, method, estimate (the mean), lower and upper (the middle
    90%), bias and rmse.
    """


@dataclass(frozen=True, eq=False, repr=False)
class TobitVARSimulation(Result):
    """The sample that `TobitVAR.simulate` gives.

    `to_frame()` has fxi, rate, z1 to z3 and latent.
    """

    _process: Process
    _table: pd.DataFrame
    _seed: int

    @classmethod
    def _of(
        cls, covariance: float, threshold: float, nobs: int, errors: Errors, seed: int | None
    ) -> "TobitVARSimulation":
        process = Process(
            options.between("covariance", covariance, -1, 1),
            options.choice("errors", errors, ERRORS),
            options.between("threshold", threshold, -1e6, 1e6),
        )
        seed = options.seed(seed)
        problem, latent = process.draw(
            options.whole("nobs", nobs, 20, 10**6), np.random.default_rng(seed)
        )
        values = np.column_stack([problem.y, problem.terms[:, 1:], latent])
        table = pd.DataFrame(values, columns=["fxi", "rate", "z1", "z2", "z3", "latent"])
        table.attrs = _GLOSSARY.attrs()
        return cls(process, table, seed)

    @property
    def params(self) -> pd.DataFrame:
        """The true coefficients, laid out as a fit's."""
        rows = ["const", "z1", "z2", "z3", "L1.fxi", "L1.rate"]
        table = pd.DataFrame(self._process.coefficients, rows, ["fxi", "rate"])
        table.attrs = _GLOSSARY.attrs()
        return table

    def recursive(self) -> StructuralVAR:
        """The true shocks, with intervention first."""
        return StructuralVAR.from_coefficients(self.params, sigma_u=self._process.sigma)

    def to_frame(self) -> pd.DataFrame:
        return self._table.copy()

    def recovery(
        self, fit: TobitVARResult, *, iteration: int | None = None
    ) -> LatentSeriesRecovery:
        """The latent series as `fit` had it after an iteration, beside the truth.

        Parameters
        ----------
        fit
            A `TobitVAR` fitted to this sample.
        iteration
            0 is the observed series. None, or one past the last, is the final estimate.

        Returns
        -------
        LatentSeriesRecovery
            Columns fxi, latent and recovered.
        """
        if not isinstance(fit, TobitVARResult) or len(fit._solution.latent) != len(self._table):
            raise OptionError("fit must be a TobitVAR fitted to this sample.")
        truth, observed = self._table["latent"].to_numpy(), self._table["fxi"].to_numpy()
        series = [observed, *(latent for _, latent in fit._solution.history)]
        last = len(series) - 1
        step = last if iteration is None else min(options.whole("iteration", iteration), last)
        misses = np.array([np.sqrt(np.mean((each - truth) ** 2)) for each in series])
        shown, steps = slice(0, 80), np.arange(len(series))
        t = np.arange(len(truth))[shown]
        found = fit._latent(0.9) if step == last else Interval.of(series[step], None, 0)
        marks = (
            Line(t, truth[shown], "Truth", NEUTRAL, "dashed"),
            *found[shown].marks(t, "90% band", label="Recovered", colour=1),
            Line(t, observed[shown], "Observed"),
        )
        own = np.array([a[-2, 0] for a, _ in fit._solution.history])
        now = Rule(step, "x", "This iteration", 2)
        target = Rule(self._process.coefficients[-2, 0], "y", "Truth", style="dashed")
        panels = (
            Panel("Intervention", "period", "units", marks),
            Panel(
                "Distance from the truth",
                "iteration",
                "root mean square",
                (Line(steps, misses, colour=1), now, Rule(0)),
            ),
            Panel(
                "Own lag",
                "iteration",
                "coefficient",
                (Line(steps[1:], own, colour=1, style="points"), target, now),
            ),
        )
        reading = (
            f"After iteration {step} of {last}, the latent series is {number(misses[step], '.2f')} "
            f"from the truth. The observed series is {number(misses[0], '.2f')} from it."
        )
        cells = {"Truth": self.params["fxi"], METHODS[fit.method]: fit.params.iloc[:, 0]}
        table = Table.of("The intervention equation, at the last iteration", pd.DataFrame(cells).T)
        title = "Recovering the latent series"
        return LatentSeriesRecovery(
            self._table[["fxi", "latent"]].assign(recovered=series[step]),
            Summary(title, reading, (table,), (), fit.warnings, _NOTICE),
            Chart(title, self._subtitle, panels, 3, _NOTICE),
        )

    def monte_carlo(
        self,
        *,
        replications: int = 100,
        methods: Method | Sequence[Method] = ("naive", "step1", "iitv"),
    ) -> TobitVARMonteCarlo:
        """Over many such samples: each method's mean, its middle 90%, its bias and its RMSE.

        Parameters
        ----------
        replications
            How many samples to draw, each as long as this one.
        methods
            Any of 'naive', 'step1', 'iitv' and 'exact', as in `TobitVAR.fit`.

        Returns
        -------
        TobitVARMonteCarlo
            Columns parameter, method, estimate, lower, upper, bias and rmse.

        Examples
        --------
        >>> table = ew.TobitVAR.simulate().monte_carlo(replications=20).to_frame()
        >>> variance = table[table["parameter"] == "sigma_22"].set_index("method")
        >>> variance["bias"].round(2).to_dict()
        {'naive': 0.07, 'step1': 0.07, 'iitv': 0.03}
        """
        process, nobs = self._process, len(self._table) - 1
        chosen = cast(tuple[Method, ...], options.names("methods", methods, list(METHODS)))
        count = options.whole("replications", replications, 10, 10**6)

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            return (np.stack([process.estimates(nobs, chosen, rng) for _ in numbers], axis=-1),)

        done = repeat(task, count, chunk=10, seed=self._seed, what="samples")
        misses = done.arrays[0] - process.truth[:, None]
        bias, rmse = misses.mean(axis=-1), np.sqrt((misses**2).mean(axis=-1))
        values = Interval.of(done.arrays[0].mean(axis=-1), done.arrays[0], 0.9)
        frame = values.to_frame({"method": chosen, "parameter": process.names}, _NOTICE)
        labels, places = [METHODS[name] for name in chosen], list(map(process.names.index, _SHOWN))
        panels = tuple(
            values[:, k].intervals(title, "estimate", labels, process.truth[k])
            for k, title in zip(places, _SHOWN.values(), strict=True)
        )
        table = Table.of("Bias", pd.DataFrame(bias[:, places].T, list(_SHOWN.values()), labels))
        best = labels[int((rmse**2).sum(axis=1).argmin())]
        subtitle = f"The mean and the middle 90% over {count:,} samples. {self._subtitle}"
        title = "Many samples"
        reading = f"{best} has the least mean squared error over all parameters."
        return TobitVARMonteCarlo(
            frame.assign(bias=bias.T.ravel(), rmse=rmse.T.ravel()),
            Summary(title, reading, (table,), (), done.warnings, _NOTICE),
            Chart(title, subtitle, panels, 3, _NOTICE),
        )

    def summary(self) -> Summary:
        return Summary(
            "A simulated Tobit-VAR",
            self._subtitle,
            (Table.of("Truth", self.params),),
            notice=_NOTICE,
        )

    @property
    def _subtitle(self) -> str:
        process = self._process
        share = (self._table["latent"] <= process.threshold).mean()
        return (
            f"{len(self._table) - 1:,} periods, {share:.0%} censored; {ERRORS[process.errors]} "
            f"shocks with covariance {process.covariance:g}."
        )

    def _chart(self) -> Chart:
        t, columns = np.arange(len(self._table)), self._table.to_numpy().T
        marks = Line(t, columns[-1], "Latent", NEUTRAL, "dashed"), Line(t, columns[0], "Observed")
        panels = (
            Panel("Intervention", "period", "units", marks),
            Panel("Interest rate", "period", "units", (Line(t, columns[1]),)),
        )
        return Chart("A simulated Tobit-VAR", self._subtitle, panels, 1, _NOTICE)
