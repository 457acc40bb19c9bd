"""Whether knowing the exchange rate would have improved past forecasts of inflation."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table, counted, number
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.transforms.events import during
from erpt_widgets.errors import DataError
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.inference.results import Result
from erpt_widgets.models.regression.cosine import CosineErrors
from erpt_widgets.study.data import StudyData
from erpt_widgets.study.headline.regression import COARSE, Blocks
from erpt_widgets.study.headline.splits import SIZE

from .forecast import YEARS
from .wording import Figures, spoken

MODELS = {
    "autoregression": "Past inflation alone",
    "past rate": "With the rate so far",
    "actual rate": "With the rate's future too",
}
_OWN: dict[int, Blocks] = {
    12: (range(1, 2), range(2, 3), range(3, 13)),
    4: (range(1, 2), range(2, 5)),
    1: (range(1, 2),),
}
_LEAST_YEARS = {12: 5, 4: 7, 1: 12}  # to learn from, before the first forecast
_LEAST_CYCLES = 2


def backtest(data: StudyData) -> "StudyBacktest":
    """Each forecast is refitted on the years before it, and sees nothing later."""
    year, recent = data.year, data.recent
    (rate, price), calendar = recent.values.T, recent.calendar
    first = max(_LEAST_YEARS[year] * year + year, len(price) // 3, len(price) - (YEARS + 1) * year)
    origins = np.arange(first, len(price) - year + 1)  # each forecast's first period
    if len(origins) < 2 * year + 2:
        needed = counted((_LEAST_YEARS[year] + 4) * year + 2, calendar.noun)
        raise DataError(f"A back-test needs {needed}, and the sample has {len(price) + 1}.")
    seasons = 1.0 * (calendar.counts[:, None] % year == np.arange(year))
    usual = ~during(calendar, data.events)
    published, price = price, _without_events(price, usual, year)

    own = _params(price, [(price, _OWN[year])], seasons, usual, origins)
    both = _params(price, [(price, _OWN[year]), (rate, COARSE[year])], seasons, usual, origins)
    rows = origins[:, None] + np.arange(-year, year)
    pace = np.array([rate[max(t - YEARS * year, 0) : t].mean() for t in origins])
    unknown = np.where(rows < origins[:, None], rate[rows], pace[:, None])
    paths = [
        _iterated(params, price[rows], moves, seasons[rows[:, year:]])
        for params, moves in ((own, None), (both, unknown), (both, rate[rows]))
    ]
    sums = np.stack([published[rows[:, year:]], *paths]).cumsum(axis=-1)
    clear = usual[rows[:, year:]].all(axis=1)  # no forecast is judged on an event
    if clear.sum() < year + 2:
        raise DataError("The events leave too few forecasts for a back-test. Give fewer.")
    judged = sums[:, clear]
    scores = [
        (steps, *_scores(judged[0, :, steps - 1], judged[[1, k], :, steps - 1], steps))
        for steps in sorted({max(year // 4, 1), year})
        for k in (1, 2, 3)
    ]
    table = pd.DataFrame(scores, columns=["horizon", "rmse", "ratio", "pvalue", "verdict"])
    table.insert(0, "model", [*MODELS] * (len(table) // 3))
    table.loc[table["model"] == "autoregression", "verdict"] = ""
    table["forecasts"] = int(clear.sum())
    yearly = 100 * np.expm1(sums[..., -1] / 100)
    return StudyBacktest(table, yearly, calendar[origins + year - 1], data.lead, data.glossary)


def _without_events(price: np.ndarray, usual: np.ndarray, year: int) -> np.ndarray:
    """As a lag, an event's change is that of a year before."""
    price = price.copy()
    for t in np.flatnonzero(~usual):
        price[t] = price[t - year] if t >= year else np.median(price[:year])
    return price


def _sums(windows: np.ndarray, blocks: Blocks) -> np.ndarray:
    """[any, block], from windows[any, period] whose last period is lag 0."""
    return np.column_stack([windows[:, ::-1][:, x.start : x.stop].sum(axis=1) for x in blocks])


def _params(
    price: np.ndarray,
    series: list[tuple[np.ndarray, Blocks]],
    seasons: np.ndarray,
    usual: np.ndarray,
    origins: np.ndarray,
) -> np.ndarray:
    """[origin, regressor]: the seasons, and then each series' blocks of lags."""
    year = seasons.shape[1]
    rows = np.arange(year, len(price))[:, None] + np.arange(-year, 1)
    lags = (_sums(values[rows], blocks) for values, blocks in series)
    table = np.column_stack([seasons[year:], *lags, price[year:]]) * usual[year:, None]
    windows = (table[max(t - year - YEARS * year, 0) : t - year] for t in origins)
    # While a rate is pegged its lags are collinear, and then get no weight.
    return np.array([np.linalg.lstsq(x[:, :-1], x[:, -1], rcond=1e-6)[0] for x in windows])


def _iterated(
    params: np.ndarray, price: np.ndarray, rate: np.ndarray | None, seasons: np.ndarray
) -> np.ndarray:
    """[origin, step], from [origin, period] over the year before and the year ahead."""
    year, price = seasons.shape[1], price.copy()
    for step in range(year):
        so_far = slice(year + step + 1)
        x = [seasons[:, step], _sums(price[:, so_far], _OWN[year])]
        x += [] if rate is None else [_sums(rate[:, so_far], COARSE[year])]
        price[:, year + step] = (np.hstack(x) * params).sum(axis=1)
    return price[:, year:]


def _scores(
    actual: np.ndarray, forecasts: np.ndarray, horizon: int
) -> tuple[float, float, float, str]:
    """The root mean squared error, its ratio, and Clark and West's (2007) one-sided test."""
    from scipy.special import stdtr

    plain, richer = forecasts
    before, after = (float(np.sqrt(np.mean((actual - x) ** 2))) for x in (plain, richer))
    gains = 2 * (actual - plain) * (richer - plain)
    ratio, cycles = after / max(before, 1e-300), len(gains) // (horizon + 1)
    if cycles < _LEAST_CYCLES or gains.std() <= 1e-9 * before**2:
        return after, ratio, np.nan, "cannot tell"
    fit = least_squares(np.ones((len(gains), 1)), gains, ["const"])
    errors = CosineErrors.of(fit, fit.weights)
    errors = replace(errors, cycles=min(errors.cycles, cycles))  # forecasts overlap
    statistic = gains.mean() / np.linalg.norm(errors.scores(fit.resid[:, None]))
    pvalue = float(stdtr(errors.cycles, -statistic))
    return after, ratio, pvalue, "yes" if pvalue < SIZE and ratio < 1 else "no evidence"


@dataclass(frozen=True, eq=False, repr=False)
class StudyBacktest(Result):
    """Past forecasts of inflation, out of sample, with and without the exchange rate.

    `Study.backtest` gives one. The model 'autoregression' has past inflation and the seasons.
    'past rate' adds the exchange rate as it was known. 'actual rate' is told its future too, which
    no forecaster is: it shows what a correct scenario would have been worth.
    """

    _scores: pd.DataFrame
    _yearly: np.ndarray  # [actual or model, forecast]
    _targets: Calendar
    _price: str
    _glossary: Glossary

    def to_frame(self) -> pd.DataFrame:
        """Columns model, horizon, rmse, ratio, pvalue, verdict and forecasts.

        The root mean squared error is of the price's change over the horizon, in percent, and the
        ratio is to the autoregression's. 'yes' needs a ratio below 1 and a p-value below 0.05.
        """
        frame = self._scores.copy()
        frame.attrs = self._glossary.notice_attrs()
        return frame

    def summary(self) -> Summary:
        rows = tuple(
            (
                MODELS[x.model],
                counted(x.horizon, self._glossary.period),
                *(number(value, ".2f") for value in (x.rmse, x.ratio)),
                number(x.pvalue, ".3f"),
                x.verdict,
            )
            for x in self._scores.itertuples()
        )
        count = int(self._scores["forecasts"].iloc[0])
        header = ("", "Ahead", "Typical error (RMSE)", "Ratio", "p-value", "Better?")
        notes = (
            f"{counted(count, 'forecast')} of {self._glossary.phrase(self._price)}, "
            f"each refitted on at most {YEARS} years before it. The data are as since revised.",
            "The p-value is Clark and West's, one-sided, for the exchange rate adding nothing. It "
            "allows for the noise of fitting more coefficients, and for forecasts that overlap. "
            "So it can be small where the ratio is not below 1, and a yes needs both.",
        )
        tables = (Table("", header, rows),)
        return Summary("Back-test", self._reading, tables, notes, (), self._glossary.notice)

    @property
    def _a_year_ahead(self) -> list[pd.Series]:
        return [row for _, row in self._scores.tail(2).iterrows()]

    @property
    def _reading(self) -> str:
        past, actual = self._a_year_ahead
        return (
            f"In forecasts of inflation a year ahead since {spoken(self._targets.label(0))}, "
            f"knowing the exchange rate's past {_gain(past, 'the typical error')}. Knowing its "
            f"future as well {_gain(actual, 'it')}."
        )

    def _figures(self) -> Figures:
        return {
            f"Back-test, {MODELS[x.model].lower()}: change in the error, percent": 100 * x.ratio
            - 100
            for x in self._a_year_ahead
        }

    def _chart(self) -> Chart:
        x, (actual, *models) = self._targets.axis, self._yearly
        lines = (
            Line(x, y, label, colour)
            for y, label, colour in zip(models, MODELS.values(), (1, 2, 0), strict=True)
        )
        marks = (Line(x, actual, "Inflation", NEUTRAL), *lines)
        past, future = (row.verdict == "yes" for row in self._a_year_ahead)
        title = (
            "The exchange rate has improved forecasts of inflation"
            if past
            else "The exchange rate has improved forecasts only when its future was known"
            if future
            else "The exchange rate has not clearly improved forecasts of inflation"
        )
        panel = Panel("", "", "percent on the year", marks)
        subtitle = "Inflation, and its forecasts from a year before."
        return Chart(title, subtitle, (panel,), 1, self._glossary.notice)


def _gain(row: pd.Series, error: str) -> str:
    change = round(100 * row.ratio - 100)
    if change >= 0:
        return f"raised {error} by {change}%" if change else f"left {error} as it was"
    doubt = ", which could be chance" * (row.verdict != "yes")
    return f"cut {error} by {-change}%{doubt}"
