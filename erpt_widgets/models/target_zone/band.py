"""The band, and the rule that defends it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError

InterventionRule = Literal["edge", "inside", "gradual", "late"]

RULES: dict[InterventionRule, str] = {
    "edge": "To the edge",
    "inside": "To a point inside",
    "gradual": "Gradually",
    "late": "A period late",
}


@dataclass(frozen=True, eq=False)
class Zone:
    """centre[period], and the distances to the edges, which may be infinite."""

    centre: np.ndarray
    below: float
    above: float
    rule: InterventionRule
    share: float

    @classmethod
    def of(
        cls,
        half_width: Any,
        centre: Any,
        crawl: float,
        horizon: int,
        rule: InterventionRule,
        share: float,
    ) -> "Zone":
        sides = options.several(half_width, "half_width")
        if len(sides) not in (1, 2) or any(map(_is_several, sides)):
            raise OptionError("half_width must be one distance, or (below, above).")
        below, above = (
            np.inf
            if side is None or side == np.inf
            else 0.0
            if side == 0
            else options.between("half_width", side, 0)
            for side in (sides[0], sides[-1])
        )
        path = np.array([options.finite("centre", x) for x in options.several(centre, "centre")])
        if len(path) not in (1, horizon):
            raise OptionError(
                f"centre has {len(path)} values. Give one, or one for each of {horizon} periods."
            )
        path = path + options.finite("crawl", crawl) * np.arange(1, horizon + 1)
        share = 1.0 if share == 1 else options.between("share", share, 0, 1)
        return cls(path, below, above, options.choice("rule", rule, RULES), share)

    @property
    def edges(self) -> np.ndarray:
        """[2, period]."""
        return self.centre + np.array([[-self.below], [self.above]])

    def sides(self, values: np.ndarray, t: int) -> np.ndarray:
        """+1 above the band, −1 below it and 0 inside."""
        centre = self.centre[t]
        return (values > centre + self.above).astype(np.int8) - (values < centre - self.below)

    def goals(self, values: np.ndarray, sides: np.ndarray, t: int) -> np.ndarray:
        """Where the bank takes values that are outside the band."""
        reach = np.where(sides > 0, self.above, -self.below)
        if self.rule == "gradual":
            return values + self.share * (self.centre[t] + reach - values)
        return self.centre[t] + reach * (1 - self.share * (self.rule == "inside"))

    def describe(self, percent: bool) -> str:
        if np.ptp(self.centre):
            return f"{self.width(percent)} around a moving centre"
        centre = f"{100 * self.centre[0]:g}%" if percent else f"{self.centre[0]:g}"
        return self.width(percent) + f" around a centre of {centre}" * bool(self.centre[0])

    def width(self, percent: bool) -> str:
        below, above = (f"{100 * x:g}%" if percent else f"{x:g}" for x in (self.below, self.above))
        if self.below == self.above:
            return (
                "a float" if self.above == np.inf else f"±{above}" if self.above else "a hard peg"
            )
        if np.inf in (self.below, self.above):
            return f"a ceiling at +{above}" if self.below == np.inf else f"a floor at −{below}"
        return f"−{below} to +{above}"


def _is_several(value: Any) -> bool:
    return isinstance(value, range) or np.ndim(value) > 0  # NumPy would spell a range out
