"""An explorer frozen for a report: every view over a grid of settings, and the page of them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from html import escape
from itertools import product
from typing import Any

from erpt_widgets.charts.snapshot import Frame, PageControl, Snapshot, Tab
from erpt_widgets.charts.web.figure import snapshot_html
from erpt_widgets.charts.web.page import page
from erpt_widgets.core import runner
from erpt_widgets.errors import ErptError
from erpt_widgets.widgets.framework.controls.basic import Control
from erpt_widgets.widgets.framework.plan import Answer, Plan, Settings

Solver = Callable[[Settings], Answer]
Stops = Mapping[str, Sequence[Any]]

_SLOW = "This view takes long to compute, so it needs the notebook."
_PRIVATE = "This view shows your data, which are not saved with it, so it needs the notebook."
_UNFINISHED = (
    "The notebook was saved before this explorer's copy for reports was ready, so its other views "
    "and its controls are missing. Wait until the explorer says that it is, or use erpt export."
)


@dataclass
class Freezer:
    """Makes snapshots. It keeps the last one's frames, most of which the next will need."""

    plan: Plan
    _known: dict[str, Frame] = field(default_factory=dict)

    def freeze(
        self,
        settings: Settings,
        solver: Callable[[], Solver],
        *,
        private: bool = False,
        in_turn: bool = False,
    ) -> Snapshot:
        """Every view. If the data are `private`, those that show them are left out.

        Unless they must go `in_turn`, views are computed side by side, each with its own solver.
        """
        views = self.plan.views
        absent = {k: _SLOW for k, view in views.items() if view.slow and k != settings["view"]}
        absent |= {k: _PRIVATE for k, view in views.items() if view.shows_data and private}
        chosen = {name: {**settings, "view": name} for name in views if name not in absent}
        solve = solver()
        stops = {name: self._stops(each, solve) for name, each in chosen.items()}
        grids = {name: _grid(chosen[name], stops[name]) for name in chosen}
        # Views of the same fit are computed together, so that it is fitted and drawn from once.
        shared = [x for name in grids if stops[name] for x in grids[name]]
        lanes = [sorted(shared, key=_fit_order(settings))]
        lanes += [grids[name] for name in grids if not stops[name]]
        self._compute(lanes, solver, in_turn)
        frames = {name: [self._known[repr(each)] for each in grids[name]] for name in chosen}
        tabs = tuple(
            self._tab(chosen[name], stops[name], frames[name])
            if name in chosen
            else Tab(view.label, (), (Frame(None, None),), absent=absent[name])
            for name, view in views.items()
        )
        opening = settings["view"] if settings["view"] in chosen else next(iter(chosen))
        return Snapshot(tabs, [*views].index(opening))

    def twin(self) -> "Freezer":
        """One that starts from these frames, for another thread."""
        return Freezer(self.plan, dict(self._known))

    def sketch(self, settings: Settings, solve: Solver) -> Snapshot:
        """Only what is in view, to stand until the whole is ready."""
        return Snapshot((self._tab(settings, {}, [_frame(settings, solve)]),), remark=_UNFINISHED)

    def _compute(
        self, lanes: list[list[Settings]], solver: Callable[[], Solver], in_turn: bool
    ) -> None:
        def run(lane: list[Settings]) -> None:
            solve = solver()
            for each in lane:
                if repr(each) not in self._known:
                    self._known[repr(each)] = _frame(each, solve)

        if in_turn:
            for lane in lanes:
                run(lane)
        else:
            with runner.monitored(lambda *_: None):  # bars from two threads would garble each other
                runner.each(run, lanes)
        self._known = {repr(each): self._known[repr(each)] for lane in lanes for each in lane}

    def _stops(self, settings: Settings, solve: Solver) -> Stops:
        sliders = self.plan.views[settings["view"]].sliders
        try:
            scope = solve(settings).scope if sliders else {}
        except ErptError:
            scope = {}
        stops = {
            name: _offered(self.plan.controls[name], settings[name], scope, wanted)
            for name, wanted in sliders.items()
            if name in self.plan.controls
        }
        return {name: values for name, values in stops.items() if len(values) > 1}

    def _tab(self, settings: Settings, stops: Stops, frames: list[Frame]) -> Tab:
        controls = tuple(
            PageControl(
                control.label,
                tuple(map(control.text, values)),
                values.index(settings[name]),
                control.slides,
            )
            for name, values in stops.items()
            for control in [self.plan.controls[name]]
        )
        fixed = tuple(self.plan.described(settings, skip=stops))
        return Tab(self.plan.views[settings["view"]].label, controls, tuple(frames), fixed)


def report(freezer: Freezer, settings: Settings, solver: Callable[[], Solver], code: str) -> str:
    """Every view as a tab, then the settings that the page opens on, and the script."""
    plan = freezer.plan
    figure = snapshot_html(freezer.freeze(settings, solver), "explorer", whole=True)
    described = dict(
        pair for view in plan.views for pair in plan.described({**settings, "view": view})
    )
    rows = "".join(
        f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in described.items()
    )
    parts = [f"<h1>{escape(plan.title)}</h1>", figure]
    parts += ["<h2>Opening settings</h2>", f'<div class="erpt-prose"><table>{rows}</table></div>']
    parts += ["<h2>Script</h2>", f'<pre class="erpt-code">{escape(code)}</pre>']
    return page(plan.title, "\n".join(parts))


def _offered(
    control: Control, value: Any, scope: Mapping[str, Any], wanted: int | tuple[Any, ...]
) -> Sequence[Any]:
    """Of values that are listed, the data may not allow all."""
    if isinstance(wanted, int):
        return control.stops(value, scope, wanted)
    allowed = {value}
    for each in wanted:
        with suppress(ErptError):
            allowed.add(control.check(each))
    return sorted(allowed)


def _grid(settings: Settings, stops: Stops) -> list[Settings]:
    return [{**settings, **dict(zip(stops, x, strict=True))} for x in product(*stops.values())]


def _fit_order(opening: Settings) -> Callable[[Settings], list[str]]:
    """The opening settings come first, since their fit is at hand."""
    names = [name for name in opening if name != "view"]
    return lambda each: [repr(each[name]) * (each[name] != opening[name]) for name in names]


def _frame(settings: Settings, solve: Solver) -> Frame:
    try:
        answer = solve(settings)
    except ErptError as error:
        return Frame(None, None, str(error))
    return Frame(answer.chart, answer.summary)
