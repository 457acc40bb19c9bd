"""Information criteria and lag length, as in EViews and Cozmâncă and Manea (2009), Table 7."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.errors import listing

from .results import Result

_FORMATS = {"llf": ".3f", "lr": ".3f", "lr_pvalue": ".3f", "fpe": ".5g"}
_HEADINGS = {"llf": "Log-likelihood", "lr_pvalue": "p-value"}


def akaike(llf: float, parameters: int) -> float:
    return float(-2 * llf + 2 * parameters)


def schwarz(llf: float, parameters: int, nobs: int) -> float:
    return float(-2 * llf + parameters * np.log(nobs))


def information_criteria(llf: float, parameters: int, nobs: int) -> dict[str, float]:
    """(−2 log-likelihood + penalty) / observations."""
    totals = {
        "aic": akaike(llf, parameters),
        "sc": schwarz(llf, parameters, nobs),
        "hq": float(-2 * llf + parameters * (2 * np.log(np.log(nobs)))),
    }
    return {name: total / nobs for name, total in totals.items()}


def criteria_text(criteria: Mapping[str, float]) -> str:
    values = ", ".join(f"{name.upper()} {value:.4f}" for name, value in criteria.items())
    return f"per observation, {values}"


def criteria_table(llfs: Sequence[float], *, nobs: int, variables: int, terms: int) -> pd.DataFrame:
    """The criteria for lags 0, 1, ..., from their log-likelihoods on one common sample."""
    from scipy.special import chdtrc

    llf = np.asarray(llfs, dtype=float)
    regressors = terms + variables * np.arange(len(llf))
    # Sims' small-sample correction scales the statistic by (T − regressors) / T.
    lr = 2 * np.diff(llf, prepend=np.nan) * (nobs - regressors) / nobs
    log_determinant = -2 * llf / nobs - variables * (1 + np.log(2 * np.pi))
    log_fpe = log_determinant + variables * np.log((nobs + regressors) / (nobs - regressors))
    with np.errstate(over="ignore"):
        columns = {
            "llf": llf,
            "lr": lr,
            "lr_pvalue": chdtrc(variables**2, lr),
            "fpe": np.exp(log_fpe),
        }
    pairs = zip(llf, (variables * regressors).tolist(), strict=True)
    criteria = pd.DataFrame([information_criteria(value, count, nobs) for value, count in pairs])
    return pd.DataFrame(columns).join(criteria).rename_axis("lags")


def chosen_lags(table: pd.DataFrame) -> dict[str, int]:
    """Each criterion's minimum, and the longest lag that the LR test finds needed at 5%."""
    needed = table.index[table["lr_pvalue"] < 0.05]
    lowest = {
        name: int(table[name].idxmin()) for name in ("fpe", "aic", "sc", "hq") if name in table
    }
    return {"lr": int(max(needed, default=0)), **lowest}


@dataclass(frozen=True, eq=False, repr=False)
class LagSelection(Result):
    """Criteria for each lag length from 0, as `select_order()` gives them.

    All lengths are fitted on the sample that the longest leaves. AIC, SC and HQ are per
    observation, (−2 log-likelihood + penalty) / observations as in EViews, so they differ from a
    fit's `aic` and `bic`. On one sample they rank the lengths as those would.
    """

    _table: pd.DataFrame
    _span: str
    _notice: str
    warnings: tuple[str, ...] = ()

    @property
    def selected(self) -> dict[str, int]:
        """The choice of 'lr', 'aic', 'sc' (Schwarz's, which is BIC), 'hq' and, for a VAR, 'fpe'."""
        return chosen_lags(self._table)

    def to_frame(self) -> pd.DataFrame:
        """Rows are lags. Columns are llf, lr, lr_pvalue, fpe (for a VAR), aic, sc and hq."""
        return self._table.copy()

    def summary(self) -> Summary:
        selected = self.selected
        cells = {
            _HEADINGS.get(name, name.upper()): [
                number(value, _FORMATS.get(name, ".4f")) + "*" * (selected.get(name) == lags)
                for lags, value in column.items()
            ]
            for name, column in self._table.items()
        }
        table = Table.of(f"Lag length, on {self._span}", pd.DataFrame(cells).rename_axis("Lags"))
        choices = listing(f"{lags} by {name.upper()}" for name, lags in selected.items())
        note = "* marks each criterion's choice. LR tests down from the longest lag, at 5%."
        reading = f"The lag length chosen is {choices}."
        return Summary("Lag selection", reading, (table,), (note,), self.warnings, self._notice)

    def _panel(self) -> Panel:
        lags, marks = self._table.index.to_numpy(), []
        for colour, name in enumerate(("aic", "hq", "sc"), 1):
            values, best = self._table[name].to_numpy(), [self.selected[name]]
            marks.append(Line(lags, values, name.upper(), colour))
            marks.append(Line(lags[best], values[best], "", colour, "points"))
        return Panel("Information criteria", "lags", "lower is better", tuple(marks))

    def _chart(self) -> Chart:
        subtitle = f"Dots mark the minima. {self._span}."
        return Chart("Lag selection", subtitle, (self._panel(),), notice=self._notice)
