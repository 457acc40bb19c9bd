"""Which coefficients of the policy block are free, fixed or tied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError, quoted


@dataclass(frozen=True, eq=False)
class Pattern:
    """u = G u + ε, with I − G = fixed − Σₖ g[k] places[k]. `block` holds column numbers."""

    block: tuple[int, ...]
    labels: tuple[str, ...]
    fixed: np.ndarray
    places: np.ndarray

    @classmethod
    def of(cls, equations: Any, variables: Sequence[str]) -> "Pattern":
        if not isinstance(equations, Mapping):
            raise OptionError(
                "equations must map each policy variable to those that move it, as in {'e': ['i'], "
                "'i': []}."
            )
        names = options.names("equations", list(equations), variables)
        n = len(names)
        fixed, places = np.eye(n), dict[str, np.ndarray]()
        for row, (name, terms) in enumerate(zip(names, equations.values(), strict=True)):
            if not isinstance(terms, Mapping):
                terms = {
                    other: f"{name} ← {other}"
                    for other in options.several(terms, f"equations[{name!r}]")
                }
            for other, weight in terms.items():
                if str(other) in variables and str(other) not in names:
                    raise OptionError(
                        f"{other!r} has no equation, so it is a fundamental and moves every policy "
                        f"variable already. Take it out of {name!r}, or give it an equation."
                    )
                column = names.index(
                    options.choice(
                        f"A term of {name!r}", str(other), [x for x in names if x != name]
                    )
                )
                if not isinstance(weight, str):
                    fixed[row, column] = -options.finite(f"{name} ← {other}", weight)
                    continue
                tied = isinstance(equations[list(equations)[row]], Mapping) and weight.startswith(
                    "-"
                )
                places.setdefault(weight[tied:], np.zeros((n, n)))[row, column] = -1 if tied else 1
        block = tuple(map(variables.index, names))
        pattern = cls(block, tuple(places), fixed, np.array([*places.values()]).reshape(-1, n, n))
        pattern._check()
        return pattern

    @property
    def spare(self) -> int:
        """Covariances less coefficients: the number of over-identifying restrictions."""
        n = len(self.block)
        return n * (n - 1) // 2 - len(self.labels)

    def matrix(self, g: np.ndarray) -> np.ndarray:
        """I − G, from g[..., coefficient]."""
        return self.fixed - np.tensordot(g, self.places, 1)

    def information(self, g: np.ndarray, scales: np.ndarray) -> np.ndarray:
        """One observation's expected information on g and the logs of the shocks' `scales`."""
        slopes = self.slopes(g, scales)
        return slopes @ slopes.T

    def slopes(self, g: np.ndarray, scales: np.ndarray) -> np.ndarray:
        """[parameter, pair of shocks]: how those move the shocks' covariance, over √2."""
        n = len(self.block)
        moves = -self.places @ (np.linalg.inv(self.matrix(g)) * scales) / scales[:, None]
        moves = np.concatenate([moves, -np.eye(n)[:, None] * np.eye(n)])
        return (moves + moves.mT).reshape(len(moves), -1) / np.sqrt(2)

    def _check(self) -> None:
        n, count = len(self.block), len(self.labels)
        if self.spare < 0:
            raise OptionError(
                f"The order condition fails: {n} policy variables can identify "
                f"{count + self.spare} coefficients, and there are {count}. Remove or tie at least "
                f"{-self.spare}."
            )
        # The rank is the same at almost every point, so one arbitrary point decides it.
        rng = np.random.default_rng(0)
        g, scales = rng.uniform(0.3, 0.9, count) * rng.choice([-1, 1], count), rng.uniform(1, 2, n)
        if abs(np.linalg.det(self.matrix(g))) < 1e-12:
            raise OptionError("The fixed coefficients make the equations singular. Change one.")
        values, vectors = np.linalg.eigh(self.information(g, scales))
        if (flat := values < 1e-12 * values[-1]).any():
            loose = np.abs(vectors[:count, flat]).max(axis=1) > 1e-5
            lost = quoted(label for label, flag in zip(self.labels, loose, strict=True) if flag)
            raise OptionError(
                f"The rank condition fails: the data cannot tell {lost} apart. Remove one, or give "
                "one of their equations a variable that the others lack."
            )
