"""One answer about intervention, and the rule that turns an estimate into a verdict."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from erpt_widgets.study.headline.splits import SIZE

Question = Literal["first period", "afterwards", "volatility", "effect"]
Verdict = Literal["yes", "opposite", "no evidence", "cannot tell"]


@dataclass(frozen=True)
class Finding:
    """`reason` says why the verdict is 'cannot tell', as a clause that can follow 'as'."""

    question: Question
    method: str
    unit: str
    estimate: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    pvalue: float = np.nan
    verdict: Verdict = "cannot tell"
    reason: str = ""


def judged(gain: float, pvalue: float, margin: float, large: float) -> tuple[Verdict, str]:
    """The verdict, and any reason. `gain` is positive in the direction that the bank intends.

    To find nothing means something only if the `margin` of error rules out a `large` effect.
    """
    if pvalue <= SIZE:
        return "yes" if gain > 0 else "opposite", ""
    if abs(gain) + margin < large:
        return "no evidence", ""
    return "cannot tell", "even a large effect could hide in these data"
