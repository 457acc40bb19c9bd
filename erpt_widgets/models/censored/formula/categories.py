"""Categorical factors: their levels, and the contrasts that turn them into columns."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import quoted

MISSING = -1
"""The code of a row that has no category."""


@dataclass(frozen=True, eq=False)
class Categorical:
    """Data that a formula has marked as categorical."""

    data: Any
    contrast: Any = None
    levels: Any = None

    @classmethod
    def of(cls, data: Any, contrast: Any = None, levels: Any = None) -> "Categorical":
        """`C` in a formula."""
        if not is_marked(data):
            return cls(data, contrast, levels)
        contrast = data.contrast if contrast is None else contrast
        return cls(data.data, contrast, data.levels if levels is None else levels)

    def found_levels(self) -> tuple[Any, ...]:
        """As given, or as pandas has them, or else sorted."""
        if self.levels is not None:
            return tuple(self.levels)
        kind = getattr(self.data, "dtype", None)
        if isinstance(kind, pd.CategoricalDtype):
            return tuple(kind.categories)
        seen = [value for value in dict.fromkeys(self._cells) if pd.isna(value) is not True]
        if kind == np.dtype(bool) or all(isinstance(value, bool) for value in seen):
            return False, True
        try:
            return tuple(sorted(seen))
        except TypeError:  # numbers among text
            return tuple(sorted(seen, key=lambda x: (0, x) if isinstance(x, Real) else (1, str(x))))

    def codes(self, levels: tuple[Any, ...]) -> np.ndarray:
        """Each row's place among the levels, or `MISSING`."""
        places, cells = {level: place for place, level in enumerate(levels)}, self._cells
        for value in dict.fromkeys(cells):
            if pd.isna(value) is not True and value not in places:
                raise ValueError(f"{value!r} is not among the levels {quoted(levels)}.")
        return np.array([places.get(value, MISSING) for value in cells], dtype=int)

    @property
    def has_fixed_levels(self) -> bool:
        """Whether the user listed the levels, or gave a number for each of them."""
        by_rule = self.contrast is None or hasattr(self.contrast, "code_without_intercept")
        scored = getattr(self.contrast, "scores", None) is not None
        return self.levels is not None or scored or not by_rule

    @property
    def _cells(self) -> Any:
        """A nullable column yields NumPy's scalars, whose type would show in a column's name."""
        return self.data.tolist() if isinstance(self.data, pd.Series) else self.data


def is_marked(value: Any) -> bool:
    """Whether `C` made this value."""
    fields = getattr(value, "__dict__", {})
    return all(name in fields for name in ("data", "contrast", "levels"))


def is_categorical(value: Any) -> bool:
    """Text, booleans and dates are categorical without being marked."""
    if is_marked(value) or isinstance(getattr(value, "dtype", None), pd.CategoricalDtype):
        return True
    return not np.issubdtype(np.asarray(value).dtype, np.number)


@dataclass(frozen=True, eq=False)
class ContrastMatrix:
    """matrix[level, column], and what each column adds to the factor's name."""

    matrix: Any
    column_suffixes: list[str]

    def after_constant(self, suffix: str) -> "ContrastMatrix":
        matrix = np.column_stack([np.ones(len(self.matrix)), self.matrix])
        return ContrastMatrix(matrix, [suffix, *self.column_suffixes])


@dataclass(frozen=True)
class Treatment:
    """Each level against a reference, by default the first."""

    reference: Any = None

    def code_with_intercept(self, levels: list[Any]) -> ContrastMatrix:
        return ContrastMatrix(np.eye(len(levels)), _suffixes("", levels))

    def code_without_intercept(self, levels: list[Any]) -> ContrastMatrix:
        place = _place(self.reference, levels, 0)
        others = levels[:place] + levels[place + 1 :]
        return ContrastMatrix(_coding("treatment", levels, base=place), _suffixes("T.", others))


@dataclass(frozen=True)
class Sum:
    """Each level but one, by default the last, against the mean of all."""

    omit: Any = None

    def code_with_intercept(self, levels: list[Any]) -> ContrastMatrix:
        return self.code_without_intercept(levels).after_constant("[mean]")

    def code_without_intercept(self, levels: list[Any]) -> ContrastMatrix:
        place, last_omitted = _place(self.omit, levels, -1), _coding("sum", levels)
        matrix = np.insert(last_omitted[:-1], place, last_omitted[-1], axis=0)
        return ContrastMatrix(matrix, _suffixes("S.", levels[:place] + levels[place + 1 :]))


class Helmert:
    """Each level against the mean of those before it."""

    def code_with_intercept(self, levels: list[Any]) -> ContrastMatrix:
        return self.code_without_intercept(levels).after_constant("[H.intercept]")

    def code_without_intercept(self, levels: list[Any]) -> ContrastMatrix:
        return ContrastMatrix(_coding("helmert", levels), _suffixes("H.", levels[1:]))


class Diff:
    """Each level against the one before it."""

    def code_with_intercept(self, levels: list[Any]) -> ContrastMatrix:
        matrix = self.code_without_intercept(levels).after_constant("").matrix
        return ContrastMatrix(matrix, _suffixes("D.", levels))

    def code_without_intercept(self, levels: list[Any]) -> ContrastMatrix:
        # Whole numbers of 1 / n, each rounded only once.
        matrix = np.round(_coding("diff", levels) * len(levels)) / len(levels)
        return ContrastMatrix(matrix, _suffixes("D.", levels[:-1]))


@dataclass(frozen=True, eq=False)
class Poly:
    """Orthogonal polynomials in the levels' scores, which by default are evenly spaced."""

    scores: Any = None

    def code_with_intercept(self, levels: list[Any]) -> ContrastMatrix:
        return self.code_without_intercept(levels).after_constant(".Constant")

    def code_without_intercept(self, levels: list[Any]) -> ContrastMatrix:
        scores = None if self.scores is None else [float(score) for score in self.scores]
        words = {1: ".Linear", 2: ".Quadratic", 3: ".Cubic"}
        suffixes = [words.get(degree, f"^{degree}") for degree in range(1, len(levels))]
        return ContrastMatrix(_coding("poly", levels, scores=scores), suffixes)


def contrast_columns(contrast: Any, levels: list[Any], reduced: bool) -> dict[str, np.ndarray]:
    """Each column's suffix, and its value at every level.

    `contrast` is a matrix, or has the two methods of those above. It is `reduced` when other terms
    already span a constant.
    """
    contrast = Treatment if contrast is None else contrast
    contrast = contrast() if callable(contrast) else contrast
    if hasattr(contrast, "code_without_intercept"):
        code = contrast.code_without_intercept if reduced else contrast.code_with_intercept
        contrast = code(levels)
    matrix = np.asarray(getattr(contrast, "matrix", contrast), dtype=float)
    if matrix.ndim != 2 or len(matrix) < len(levels):
        raise ValueError(f"a contrast needs a row for each of the levels {quoted(levels)}.")
    custom = _suffixes("custom", list(range(matrix.shape[1])))
    return dict(zip(getattr(contrast, "column_suffixes", custom), matrix.T, strict=True))


def base_and_others(contrast: Any, levels: list[Any]) -> tuple[dict[int, str], bool]:
    """Each level's place and its suffix in treatment coding, with the base level first.

    Also whether the contrast is that coding. If not, the base is the first level.
    """
    suffixes = dict(enumerate(_suffixes("T.", levels)))
    columns = contrast_columns(contrast, levels, True).keys()
    bases = [place for place, suffix in suffixes.items() if suffix not in columns]
    base = bases[0] if len(bases) == 1 else 0
    return {base: suffixes[base]} | suffixes, len(bases) == 1


def _coding(kind: str, levels: list[Any], **settings: Any) -> np.ndarray:
    from formulaic.transforms import ContrastsRegistry

    if len(levels) < 2:
        return np.empty((len(levels), 0))
    contrasts = getattr(ContrastsRegistry, kind)(**settings)
    return contrasts.get_coding_matrix(list(range(len(levels)))).to_numpy()


def _place(level: Any, levels: list[Any], default: int) -> int:
    """A level is given by its value or, failing that, by its place."""
    if level is not None and level in levels:
        return levels.index(level)
    place = default if level is None else level
    if not (isinstance(place, int) and -len(levels) <= place < len(levels)):
        raise ValueError(f"{level!r} is not among the levels {quoted(levels)}.")
    return place % len(levels)


def _suffixes(prefix: str, levels: list[Any]) -> list[str]:
    texts = (x.decode(errors="backslashreplace") if isinstance(x, bytes) else x for x in levels)
    return [f"[{prefix}{text if isinstance(text, str) else repr(text)}]" for text in texts]
