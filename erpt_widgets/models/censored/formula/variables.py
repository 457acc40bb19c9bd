"""How a formula's columns change when one of the variables behind them does."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
import pandas as pd

from .categories import Categorical, base_and_others, is_categorical
from .design import Formula
from .expression import Expression, taken

STEP = 1e-5
"""Of a numerical derivative, in standard deviations."""

_MOST_LEVELS = 30  # text with more is not switched, unless it enters as a category itself

States = dict[str, np.ndarray]
"""For each factor, what `Factor.read` gives."""


@dataclass(frozen=True, eq=False)
class Change:
    """The columns that a move affects, before and after. A switch has no `width`."""

    label: str
    low: pd.DataFrame
    high: pd.DataFrame
    width: np.ndarray | None


class Variables:
    """A formula's variables on some rows of its sample, or at their means over those rows.

    At the means, a category or a 0/1 variable is at its shares, independently of the others.
    """

    def __init__(
        self, formula: Formula, rows: np.ndarray, shares: np.ndarray, at_mean: bool
    ) -> None:
        self._formula, self._shares, self._at_mean = formula, shares, at_mean
        self._parts = {code: Expression(x, formula.sample) for code, x in formula.factors.items()}
        self._observed = {code: part.observed[..., rows] for code, part in self._parts.items()}
        self._values = {
            name: taken(values, rows)
            for part in self._parts.values()
            for name, values in part.variables.items()
        }
        self._levels = {name: found for name in self._values if (found := self._switches(name))}
        self._smooth = {x for x in self._values if not is_categorical(self._values[x])}
        self._smooth -= self._levels.keys()
        self._states = {code: self._state(code, {}) for code in self._parts}

    @property
    def held(self) -> list[str]:
        """The factors that cannot follow a variable of theirs which others use too."""
        parts = self._parts.items()
        return [code for code, part in parts if not (part.is_rowwise or self._is_alone(code))]

    def columns(self) -> pd.DataFrame:
        return self._formula.assembled(self._states, self._count)

    def changes(self) -> Iterator[Change]:
        """One for each variable, or for each level of it, and some for factors as they stand."""
        for name in self._values:
            users = [x for x, part in self._parts.items() if name in part.variables]
            users = [code for code in users if self._parts[code].is_rowwise]
            if name in self._levels and users:
                yield from self._switched(name, users)
            elif name in self._smooth and (users := [x for x in users if not self._is_step(x)]):
                yield self._nudged(name, users)
        for code in filter(self._stands_alone, self._parts):
            yield from self._moved_factor(code)

    @property
    def _count(self) -> int:
        return 1 if self._at_mean else len(self._shares)

    def _switches(self, name: str) -> dict[str, int]:
        """A row that holds each level of a discrete variable, by label. The base comes first."""
        values = self._values[name]
        for code, part in self._parts.items():
            if part.is_plain and part.factor.is_categorical and name in part.variables:
                suffixes, is_treatment = part.factor.switches()
                return _first_rows(code if is_treatment else name, suffixes, self._observed[code])
        if not is_categorical(values):
            numbers = values.to_numpy(float, na_value=np.nan)
            binary = set(numbers[~np.isnan(numbers)]) == {0, 1}
            return _first_rows(name, {0: "[0]", 1: ""}, numbers) if binary else {}
        if values.dtype.kind in "mM" or values.isna().any() or values.nunique() > _MOST_LEVELS:
            return {}
        levels = Categorical.of(values).found_levels()
        codes = Categorical.of(values).codes(levels)
        return _first_rows(name, base_and_others(None, list(levels))[0], codes)

    def _is_step(self, code: str) -> bool:
        """Whether the factor is discrete though a variable of it is not, as x > 1 is."""
        part = self._parts[code]
        discrete = part.factor.is_categorical or _is_binary(self._observed[code])
        return discrete and not part.variables.keys() <= self._levels.keys()

    def _is_alone(self, code: str) -> bool:
        own = self._parts[code].variables.keys()
        return not any(own & x.variables.keys() for key, x in self._parts.items() if key != code)

    def _stands_alone(self, code: str) -> bool:
        """Whether the factor has an effect of its own, with all else held fixed."""
        part = self._parts[code]
        movable = part.variables.keys() & (self._smooth | self._levels.keys())
        if not (part.is_rowwise and movable) or self._is_step(code):
            return True
        single = part.factor.is_categorical or len(part.observed) == 1
        return single and not part.is_plain and self._is_alone(code)

    def _state(self, code: str, moves: dict[str, Callable[[pd.Series], pd.Series]]) -> np.ndarray:
        part, values, shares = self._parts[code], self._values, self._shares
        centred = self._at_mean and part.is_rowwise and not self._is_step(code)
        if centred:
            values, shares = self._means(list(part.variables))
        if moves or centred:
            state = part.at(values | {name: move(values[name]) for name, move in moves.items()})
        else:
            state = self._observed[code]
        if not self._at_mean:
            return state
        if part.factor.is_categorical:
            return np.bincount(state, shares, len(part.factor.levels))[:, None]
        return state @ shares[:, None]

    def _means(self, names: list[str]) -> tuple[dict[str, pd.Series], np.ndarray]:
        """Every combination of the discrete variables, the others' means, and each one's share."""
        options, shares = [], list[np.ndarray]()
        for name in names:
            values = self._values[name]
            if name in self._smooth:
                options.append(pd.Series([self._mean(name)]))
                shares.append(np.ones(1))
            else:
                codes = pd.factorize(values, use_na_sentinel=False)[0]
                options.append(taken(values, np.unique(codes, return_index=True)[1]))
                shares.append(np.bincount(codes, self._shares))
        picks = np.indices([len(each) for each in options]).reshape(len(names), -1)
        grid = dict(zip(names, map(taken, options, picks), strict=True))
        return grid, reduce(np.multiply.outer, shares).ravel()

    def _mean(self, name: str) -> float:
        values = self._values[name].to_numpy(float, na_value=np.nan)
        seen = ~np.isnan(values)
        return float(np.average(values[seen], weights=self._shares[seen])) if seen.any() else np.nan

    def _switched(self, name: str, users: list[str]) -> Iterator[Change]:
        def set_as(row: int, values: pd.Series) -> pd.Series:
            return taken(self._values[name], np.full(len(values), row))

        def columns(row: int) -> pd.DataFrame:
            return self._columns({x: self._state(x, {name: partial(set_as, row)}) for x in users})

        (_, base), *others = self._levels[name].items()
        low = columns(base)
        return (Change(label, low, columns(row), None) for label, row in others)

    def _nudged(self, name: str, users: list[str]) -> Change:
        """Within the sample's range, since a spline or a logarithm may not go beyond it."""
        seen = self._values[name].astype(float)
        least, most, spread = seen.min(), seen.max(), seen.std()

        def nudge(sign: int, values: pd.Series) -> pd.Series:
            values = values.astype(float)
            sizes = values.clip(upper=spread) if least > 0 else spread
            return (values + sign * STEP * sizes).clip(least, most)

        low, high = {}, {}
        for code in users:
            down, here, up = (self._state(code, {name: partial(nudge, k)}) for k in (-1, 0, 1))
            # A row that sits on a jump, as in x * (x > 1), takes the slope of its own side.
            jump = 1e-3 * pd.DataFrame(self._observed[code].T).std().to_numpy()[:, None]
            fall, rise = np.abs(here - down), np.abs(up - here)
            low[code] = np.where(fall > jump + 100 * rise, 2 * here - up, down)
            high[code] = np.where(rise > jump + 100 * fall, 2 * here - down, up)
        start = pd.Series([self._mean(name)]) if self._at_mean else seen
        width = (nudge(1, start) - nudge(-1, start)).to_numpy()
        return Change(name, self._columns(low), self._columns(high), width)

    def _moved_factor(self, code: str) -> Iterator[Change]:
        factor, state = self._parts[code].factor, self._states[code]
        if factor.is_categorical:
            (base, _), *others = factor.switches()[0].items()
            low = self._columns({code: np.full(self._count, base)})
            for level, suffix in others:
                high = self._columns({code: np.full(self._count, level)})
                yield Change(code + suffix, low, high, None)
            return
        for k, observed in enumerate(self._observed[code]):
            down, up, width = state.copy(), state.copy(), None
            if _is_binary(observed):
                down[k], up[k] = 0, 1
            else:
                step = STEP * pd.Series(observed).std()
                down[k], up[k] = state[k] - step, state[k] + step
                width = up[k] - down[k]
            label = code if len(state) == 1 else f"{code}[{k}]"
            yield Change(label, self._columns({code: down}), self._columns({code: up}), width)

    def _columns(self, moved: States) -> pd.DataFrame:
        return self._formula.assembled(self._states | moved, self._count, only=moved.keys())


def _is_binary(values: np.ndarray) -> bool:
    return bool(((values == 0) | (values == 1) | np.isnan(values)).all())


def _first_rows(stem: str, suffixes: dict[int, str], codes: np.ndarray) -> dict[str, int]:
    seen = {code: suffix for code, suffix in suffixes.items() if (codes == code).any()}
    return {stem + suffix: int(np.argmax(codes == code)) for code, suffix in seen.items()}
