"""The simultaneous Tobit's speed."""

import warnings

import erpt_widgets as ew
from erpt_widgets.papers import akashi

from .harness import seconds, within


def speed() -> None:
    data = akashi.daily(or_simulate=True)

    def everything() -> None:
        model = ew.SimultaneousTobit.from_daily(data, **akashi.ROLES, sample=akashi.PERIODS[0])
        model.fit().summary()

    with warnings.catch_warnings(action="ignore"):
        within(
            "The paper's model, from daily levels to its summary",
            *seconds(everything, repeats=21),
            0.05,
        )
