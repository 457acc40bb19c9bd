"""An explorer frozen for a report: frames over its main control, and the page of all its views."""

from collections.abc import Callable
from html import escape

from erpt_widgets.charts.snapshot import Frame, Snapshot
from erpt_widgets.charts.web.figure import snapshot_html
from erpt_widgets.charts.web.page import page
from erpt_widgets.errors import ErptError
from erpt_widgets.widgets.framework.plan import Answer, Plan, Settings

Solver = Callable[[Settings], Answer]


def freeze(plan: Plan, settings: Settings, solve: Solver, *, slider: bool = True) -> Snapshot:
    """The view that `settings` names, at each stop of its main control."""
    name = plan.views[settings["view"]].slider if slider else None
    if name is None:
        return Snapshot("", (_frame("", settings, solve),), 0)
    control = plan.controls[name]
    try:
        values = control.stops(settings[name], solve(settings).scope)
    except ErptError:
        values = control.stops(settings[name], {})
    frames = tuple(_frame(control.text(x), {**settings, name: x}, solve) for x in values)
    return Snapshot(control.label, frames, values.index(settings[name]))


def report(plan: Plan, settings: Settings, solve: Solver, code: str) -> str:
    """The view in `settings` first; then the others, the settings, and the script."""
    sliding = {settings["view"], next(iter(plan.views))}
    parts = [f"<h1>{escape(plan.title)}</h1>"]
    described: dict[str, str] = {}
    for view in dict.fromkeys(
        [settings["view"], *(k for k, v in plan.views.items() if not v.slow)]
    ):
        chosen = {**settings, "view": view}
        snapshot = freeze(plan, chosen, solve, slider=view in sliding)
        parts += [f"<h2>{escape(plan.views[view].label)}</h2>", snapshot_html(snapshot, view)]
        described |= plan.described(chosen)
    rows = "".join(
        f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in described.items()
    )
    parts += ["<h2>Settings</h2>", f'<div class="erpt-prose"><table>{rows}</table></div>']
    parts += ["<h2>Script</h2>", f'<pre class="erpt-code">{escape(code)}</pre>']
    return page(plan.title, "\n".join(parts))


def _frame(label: str, settings: Settings, solve: Solver) -> Frame:
    try:
        answer = solve(settings)
    except ErptError as error:
        return Frame(label, None, None, str(error))
    return Frame(label, answer.chart, answer.summary)
