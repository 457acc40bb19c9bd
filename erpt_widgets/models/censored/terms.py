"""How a regression's columns are made from the raw series: lags, trends and products."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.options import TRENDS, Trend
from erpt_widgets.errors import DataError, OptionError, quoted

TIME = (-1, 0)
"""The factor that counts periods."""


@dataclass(frozen=True, eq=False)
class Terms:
    """A factor is (series, lag), and series 0 is the outcome. A column is a product of factors.

    `origin` is the calendar's count for the period in which a trend is zero.
    """

    series: tuple[str, ...]
    factors: tuple[tuple[int, int], ...]
    columns: tuple[tuple[int, ...], ...]
    names: tuple[str, ...]
    origin: int

    @classmethod
    def of(
        cls,
        series: tuple[str, ...],
        lags: int,
        exog_lags: Mapping[str, Any] | None,
        interactions: Sequence[Sequence[str]],
        trend: Trend,
        origin: int,
    ) -> "Terms":
        if not isinstance(exog_lags, Mapping | None):
            raise OptionError(
                "exog_lags must map columns to lags, as in {'x': 2} or {'x': [1, 3]}."
            )
        wanted = {
            options.choice("exog_lags", str(k), series[1:]): v for k, v in (exog_lags or {}).items()
        }
        powers = TRENDS[trend]
        is_trending = len(powers) > 1
        factors = [TIME] * is_trending + [(0, lag) for lag in range(1, lags + 1)]
        for place, name in enumerate(series[1:], 1):
            factors += (
                [(place, lag) for lag in _lags(name, wanted[name])]
                if name in wanted
                else [(place, 0)]
            )
        columns: list[tuple[int, ...]] = [(0,) * power for power in range(len(powers))]
        columns += [(k,) for k in range(is_trending, len(factors))]
        for product in options.several(interactions or (), "interactions"):
            if len(options.several(product, "interactions")) < 2:
                raise OptionError("interactions must list products, as in [('x', 'dummy')].")
            parts = [
                TIME if is_trending and name == "trend" else _factor(name, series)
                for name in map(str, product)
            ]
            factors += [part for part in dict.fromkeys(parts) if part not in factors]
            columns.append(tuple(map(factors.index, parts)))
        if not columns:
            raise OptionError("There are no regressors. Give exog or lags, or trend='c'.")
        labels = [_label(factor, series) for factor in factors]
        names = (*powers, *(":".join(labels[k] for k in each) for each in columns[len(powers) :]))
        if len(set(names)) < len(names):
            twice = quoted({name for name in names if names.count(name) > 1})
            raise DataError(f"{twice} appears twice. Rename or drop one.")
        return cls(series, tuple(factors), tuple(columns), names, origin)

    @property
    def lags(self) -> int:
        """The longest lag of the outcome."""
        return max((lag for series, lag in self.factors if series == 0), default=0)

    @property
    def labels(self) -> list[str]:
        """The factors' names."""
        return [_label(factor, self.series) for factor in self.factors]

    def own_lags(self, params: np.ndarray) -> np.ndarray:
        """ρ₁, ..., ρₚ out of params[..., regressor]."""
        rho = np.zeros((*params.shape[:-1], self.lags))
        for k, column in enumerate(self.columns):
            if len(column) == 1 and self.factors[column[0]][0] == 0:
                rho[..., self.factors[column[0]][1] - 1] = params[..., k]
        return rho

    def only(self, keep: Sequence[int]) -> "Terms":
        columns, names = (tuple(each[k] for k in keep) for each in (self.columns, self.names))
        return replace(self, columns=columns, names=names)  # type: ignore[arg-type]

    def lagged(self, values: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """[row, factor]. A lag that would reach before the sample, or across a hole, is NaN."""
        out = values.take([series for series, _ in self.factors], axis=1)
        for k, (series, lag) in enumerate(self.factors):
            if (series, lag) == TIME:
                out[:, k] = counts - self.origin
            elif lag:
                rows = np.searchsorted(counts, counts - lag)
                out[:, k] = np.where(counts[rows] == counts - lag, values[rows, series], np.nan)
        return out

    def products(self, factors: np.ndarray) -> np.ndarray:
        """[..., regressor] from [..., factor]."""
        padded = np.concatenate([factors, np.ones((*factors.shape[:-1], 1))], axis=-1)
        out = padded.take([column[0] if column else -1 for column in self.columns], axis=-1)
        for k, column in enumerate(self.columns):
            for factor in column[1:]:
                out[..., k] *= factors[..., factor]
        return out

    def build(self, values: np.ndarray, counts: np.ndarray) -> np.ndarray:
        if self.names == ("const", *self.series[1:]):  # the usual case needs one copy, not three
            out = values.copy()
            out[:, 0] = 1
            return out
        return self.products(self.lagged(values, counts))


def _lags(name: str, wanted: Any) -> Sequence[int]:
    """A number means all lags up to it."""
    lags = {
        options.whole(f"exog_lags[{name!r}]", lag, 0, 1000)
        for lag in options.several(wanted, "exog_lags")
    }
    return sorted(lags) if isinstance(wanted, Iterable) else range(wanted + 1)


def _label(factor: tuple[int, int], series: tuple[str, ...]) -> str:
    if factor == TIME:
        return "trend"
    return f"L{factor[1]}.{series[factor[0]]}" if factor[1] else series[factor[0]]


def _factor(name: str, series: tuple[str, ...]) -> tuple[int, int]:
    head, _, tail = name.partition(".")
    if (
        name not in series
        and head[:1] == "L"
        and head[1:].isdecimal()
        and int(head[1:])
        and tail in series
    ):
        return series.index(tail), int(head[1:])
    return series.index(options.choice("interactions", name, series[1:]), 1), 0
