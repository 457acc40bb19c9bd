"""Sign restrictions: reading them, and checking candidates against them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import EstimationError, Message, OptionError, remedy
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.signs import check
from erpt_widgets.models.var.structural_form import StructuralForm

Sign = Literal["+", "-", "−", 1, -1]
SignRule = Sign | tuple[Sign, int, int]
"""A sign, alone or with the first and last horizons at which it holds."""

_SIGNS: dict[Sign, int] = {"+": 1, "-": -1, "−": -1, 1: 1, -1: -1}
_MOST_HORIZON = 240


@dataclass(frozen=True, eq=False)
class Restrictions:
    """One entry a restriction, sorted so that the order in which they were listed is lost."""

    names: tuple[str, ...]
    horizons: np.ndarray
    variables: np.ndarray
    signs: np.ndarray
    accumulate: np.ndarray

    @classmethod
    def of(
        cls, signs: Any, names: tuple[str, ...], horizon: int, accumulate: Any, lags: int
    ) -> "Restrictions":
        horizon = options.whole("horizon", horizon, 0, _MOST_HORIZON)
        if not isinstance(signs, Mapping) or not signs:
            raise OptionError(
                "Restrict at least one variable"
                + Message(f", as in signs={{{names[0]!r}: '+'}}.", ".")
            )
        entries, summed = [], options.subset("accumulate", accumulate, names)
        for name, rule in zip(options.names("signs", signs, names), signs.values(), strict=True):
            option, parts = f"signs[{name!r}]", options.several(rule, "signs")
            if len(parts) not in (1, 3):
                raise OptionError(
                    f"{option} must be '+', '-' or (sign, first, last), not {rule!r}."
                )
            sign, first, last = (*parts, 0, horizon)[:3]
            first = options.whole(f"The first horizon of {option}", first, 0, _MOST_HORIZON)
            last = options.whole(f"The last horizon of {option}", last, first, _MOST_HORIZON)
            sign = _SIGNS[options.choice(option, sign, _SIGNS)]
            if not lags and not summed[names.index(name)]:
                if first:
                    raise OptionError(
                        f"{option} starts at horizon {first}, and with lags=0 every response is "
                        "zero after the impact. Start at 0, or fit the VAR with lags."
                    )
                last = 0
            entries += [(h, names.index(name), sign) for h in range(first, last + 1)]
        horizons, variables, directions = np.array(sorted(entries)).T
        return cls(names, horizons, variables, directions, summed)

    def rows(self, cholesky_form: StructuralForm) -> np.ndarray:
        """[draw, restriction, n]: the direction α has the signs if rows · α ≥ 0 (equation 44)."""
        last, shocks = int(self.horizons[-1]), range(len(self.names))
        paths = cholesky_form.responses(last, shocks, accumulate=self.accumulate)
        signed = paths[self.horizons, self.variables] * self.signs[:, None, None]
        return plain(signed.transpose(2, 0, 1))

    def refusal(self, rows: np.ndarray, accepted: int, tried: int) -> EstimationError:
        """The error for restrictions that almost nothing satisfies. It names the worst."""
        rng = np.random.default_rng(0)
        rows = rows[:100]
        met = rows @ rng.standard_normal((len(rows), rows.shape[2], 5000 // len(rows))) >= 0
        # A candidate and its opposite are one try, so each is judged by the better of the two.
        met = np.where(met.mean(axis=1, keepdims=True) >= 0.5, met, ~met)
        failures = 1 - met.mean(axis=(0, 2))
        worst = int(failures.argmax())
        name, sign = self.names[self.variables[worst]], "+" if self.signs[worst] > 0 else "-"
        return EstimationError(
            f"{accepted:,} of {tried:,} candidate shocks satisfy the restrictions, which is too "
            f"few. The one that fails most is {name!r} {sign} at horizon {self.horizons[worst]}, "
            f"in {failures[worst]:.0%} of them."
            + remedy("Drop it, or use a shorter horizon.", "free it", "lower {sign_horizon}")
        )


def try_rotations(
    rows: np.ndarray, each: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Try `each` uniform directions on every model. Returns the model and the α of each success."""
    candidates = rng.standard_normal((len(rows), each, rows.shape[2]))
    verdict = np.empty((len(rows), each), dtype=np.int8)
    check(rows, candidates, verdict)
    models, places = np.nonzero(verdict)
    kept = candidates[models, places]
    return models, kept * (verdict[models, places] / np.linalg.norm(kept, axis=1))[:, None]
