"""For the explorers that are simulators when they have no data, and estimators when they have.

Their `data` is None in the simulator.
"""

from typing import Any

from erpt_widgets.widgets.framework.controls.basic import Control
from erpt_widgets.widgets.framework.plan import Place
from erpt_widgets.widgets.framework.setting import Setting


def is_simulator(data: object) -> bool:
    return data is None


def is_estimator(data: object) -> bool:
    return data is not None


def simulator_only(
    kind: type[Control], label: str, help: str, *, place: Place = "main", **fields: Any
) -> Setting:
    note = "Only the simulator has it."
    return Setting(
        kind,
        label,
        help,
        note=note,
        place=lambda data: place if is_simulator(data) else None,
        **fields,
    )


def estimator_only(
    kind: type[Control], label: str, help: str, *, place: Place = "main", **fields: Any
) -> Setting:
    note = "Only the estimator has it."
    return Setting(
        kind,
        label,
        help,
        note=note,
        place=lambda data: place if is_estimator(data) else None,
        **fields,
    )
