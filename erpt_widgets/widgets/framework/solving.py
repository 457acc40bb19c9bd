"""From an explorer's settings to its answer."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from erpt_widgets.core import blas
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import (
    ConvergenceWarning,
    ErptError,
    ErptWarning,
    InstabilityWarning,
    Message,
    ReplicationWarning,
    WeakIdentificationWarning,
    message_of,
)

from .declaration import Declaration
from .plan import Answer, Plan, Settings
from .script import Memo
from .wording import Wording

# The gravest first. None stands for a doubt about the data, which no model has raised.
_GRAVITY = (
    ConvergenceWarning,
    InstabilityWarning,
    None,
    WeakIdentificationWarning,
    ErptWarning,
    ReplicationWarning,
)


@blas.one_thread()
def solve(
    declaration: Declaration, plan: Plan, data: Any, settings: Settings, memo: Memo
) -> Answer:
    """The answer in the explorer's own words. So is any error."""
    assert declaration.script
    script = declaration.script(data, settings)

    def wording(values: Iterable[object]) -> Wording:
        tables = [x for x in values if isinstance(x, pd.DataFrame)]
        glossary = getattr(data, "glossary", Glossary())
        for table in tables:  # a transformed series goes by its new label
            glossary = Glossary.of(table).merged(glossary)
        columns = frozenset(glossary.labels).union(*(map(str, table) for table in tables))
        return Wording(plan, settings["view"], columns, glossary)

    try:
        scope, warnings = script.run(memo)
        summary = scope["result"]._brief()
        chart = declaration.chart(scope["result"]._chart(), settings, scope)
    except ErptError as error:
        done = (memo[name][1] for name in script.statements if name in memo)
        plain = wording([*script.tables.values(), *done]).message(message_of(error))
        raise type(error)(plain) from error

    words, as_given = wording(scope.values()), wording(script.tables.values())
    # The result may repeat a warning with a word on where it arose.
    others = [x for x in warnings if not any(x in told for told in summary.warnings)]
    ranked = sorted([*summary.warnings, *others], key=lambda x: _GRAVITY.index(Message.of(x).kind))
    flags = ((as_given if x in script.warnings else words).message(x) for x in ranked)
    notes = *map(words.message, summary.notes), *map(as_given.message, script.notes)
    summary = replace(words.summary(summary), warnings=tuple(dict.fromkeys(flags)), notes=notes)
    return Answer(settings, scope, words.chart(chart), summary)
