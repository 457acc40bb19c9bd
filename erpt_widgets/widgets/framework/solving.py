"""From an explorer's settings to its answer."""

from dataclasses import replace
from typing import Any

from erpt_widgets.core import blas

from .declaration import Declaration
from .plan import Answer, Plan, Settings
from .script import Memo


@blas.one_thread()
def solve(
    declaration: Declaration, plan: Plan, data: Any, settings: Settings, memo: Memo
) -> Answer:
    assert declaration.script
    script = declaration.script(data, settings)
    scope, warnings = script.run(memo)
    summary = scope["result"]._brief()
    summary = replace(summary, notes=(*summary.notes, *script.notes))
    # The result may repeat a warning with a word on where it arose.
    others = [x for x in warnings if not any(x in told for told in summary.warnings)]
    summary = replace(summary, warnings=tuple(dict.fromkeys([*summary.warnings, *others])))
    chart = declaration.chart(scope["result"]._chart(), settings, scope)
    return Answer(settings, scope, chart, summary)
