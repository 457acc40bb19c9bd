"""The threshold explorer."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from erpt_widgets.charts.chart import Chart, grid_columns
from erpt_widgets.core import options
from erpt_widgets.errors import ErptError
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    Control,
    ControlWidget,
    Percent,
    Slider,
    Switch,
)
from erpt_widgets.widgets.framework.controls.notches import move_to, spread
from erpt_widgets.widgets.framework.controls.typed import TypedBox, typed_number
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.plan import Answer, Settings, View, pick
from erpt_widgets.widgets.framework.script import Scope, Term, ew
from erpt_widgets.widgets.framework.setting import Setting

from . import shared
from .chain import Chain
from .regimes import RegimeExplorer, after_recount, regime_count, regime_script, regime_views

_CRITERIA = {
    "logdet": "Pooled log determinant",
    "ssr": "Sum of squares",
    "likelihood": "Likelihood",
}
_COVARIANCES = {"switching": "One a regime", "common": "Common"}


@dataclass(frozen=True)
class Threshold(Control):
    """A slider over the candidates of the latest fit. None estimates the threshold."""

    def check(self, value: Any) -> Any:
        def one(item: Any) -> Any:
            if isinstance(item, str) or hasattr(item, "year"):  # a period, for a split by date
                return str(item)
            number = options.finite(self.name, item)
            return int(item) if isinstance(item, int | np.integer) else number

        values = () if value is None else tuple(map(one, options.several(value)))
        return values if len(values) > 1 else next(iter(values), None)

    def text(self, value: Any) -> str:
        values = () if value is None else options.several(value)
        return " and ".join(x if isinstance(x, str) else f"{x:.4g}" for x in values) or "estimated"

    def stops(self, value: Any, scope: Mapping[str, Any], count: int) -> Sequence[Any]:
        candidates, current = _candidates(scope["fit"]) if scope else ([], [])
        if len(current) != 1 or not candidates:
            return [value]
        return [
            value if x == current[0] else x for x in sorted({*spread(candidates, count), *current})
        ]

    def build(self, on_change: Callable[[Any], None]) -> ControlWidget:
        sliders = [widgets.SelectionSlider(options=[""], description=self.label) for _ in range(2)]
        button = widgets.Button(description="Estimate", tooltip="Go to the best fit")
        button.on_click(lambda _: on_change(None))
        boxes: list[TypedBox] = []
        following: set[int] = set()  # threads that are moving the sliders themselves
        state: dict[str, Any] = {"count": 1, "dragged": None}

        def moved(place: int, change: Any) -> None:
            if change.new is not None:  # as it is for a moment when the candidates change
                boxes[place].show(self.text(change.new))
            if threading.get_ident() not in following:
                state["dragged"] = self.check([x.value for x in sliders[: state["count"]]])
                on_change(state["dragged"])

        def typed(place: int, text: str) -> None:
            values = [x.value for x in sliders[: state["count"]]]
            values[place] = text.strip() if isinstance(values[place], str) else typed_number(text)
            on_change(values)

        def show(value: Any) -> None:
            button.disabled = value is None
            state["dragged"] = value if value == state["dragged"] else None

        def follow(answer: Answer) -> None:
            candidates, current = _candidates(answer.scope["fit"])
            choices = tuple((self.text(x), x) for x in sorted({*candidates, *current}))
            state["count"] = len(current)
            boxes[1].widget.layout.display = None if len(current) == 2 else "none"
            if state["dragged"] is not None and choices == sliders[0].options:
                return  # the hand may be further on than this answer
            following.add(threading.get_ident())
            try:
                for slider, value in zip(sliders, current, strict=False):
                    move_to(slider, value, choices)
            finally:
                following.clear()

        for k, slider in enumerate(sliders):
            slider.add_class("erpt-control").observe(partial(moved, k), "value")
            boxes.append(TypedBox(slider, partial(typed, k)))
        row = widgets.HBox([*(box.widget for box in boxes), button])
        return ControlWidget(row.add_class("erpt-threshold"), show, follow)


def _candidates(fit: Any) -> tuple[list[Any], list[Any]]:
    """The thresholds that the search would try, and those in use, as the control holds them."""
    split = fit._dynamics.estimator.split
    held = split.text if split.is_date and split.design.calendar.frequency else split.public
    try:
        profile = fit.profile(draws=0)
        tried = profile._candidates[np.isfinite(profile._ratios).any(axis=0)]
    except ErptError:
        tried = []
    return [held(x) for x in tried], [held(x) for x in fit._dynamics.system.switch]


def _fit(chain: Chain, frame: Term, settings: Settings, **terms: Term) -> Term:
    split = {"threshold_variable": chain.named(settings["threshold_variable"], settings)}
    split |= pick(settings, "delay", "absolute", "threshold", "regimes", "trim", "criterion")
    model = pick(settings, "lags", "covariance", "seasonal")
    return ew.ThresholdVAR(frame, **split, **model, **terms).fit()


def _implied(changed: Settings) -> Settings:
    if changed.get("threshold") is not None:
        return {"regimes": min(len(options.several(changed["threshold"])), 2) + 1}
    resplit = {"threshold_variable", "absolute", "regimes"} & set(changed)
    return {**after_recount(changed), **({"threshold": None} if resplit else {})}


def _with_profile(chart: Chart, settings: Settings, scope: Scope) -> Chart:
    """The profile goes beside the result, so that the slider can be seen moving along it."""
    if settings["view"] not in ("pass_through", "difference") or not _candidates(scope["fit"])[0]:
        return chart
    panels = (scope["fit"].profile(draws=0)._panel(critical=False), *chart.panels)
    return replace(chart, panels=panels, columns=grid_columns(len(panels)))


class ThresholdExplorer(
    RegimeExplorer,
    title="Threshold pass-through",
    views=(*regime_views({"threshold": 7, "lags": (1, 2, 4)}), View("profile", "Profile")),
    script=partial(regime_script, _fit),
    chart=_with_profile,
    implied=_implied,
    workbench=MenuEntry("Thresholds", shared.from_workbench, rank=6),
):
    """Split the sample by a variable, its size or the date, and compare pass-through.

    It opens on the periods after an appreciation, against those after a depreciation. That asks
    whether last period's move changes pass-through. Whether depreciations themselves pass through
    more is another question, for `DistributedLag(asymmetric=True)`. The model is the threshold VAR,
    as in Cozmâncă and Manea (2009).

    Examples
    --------
    >>> explorer = ew.ThresholdExplorer(draws=0)
    >>> explorer.absolute = True  # large moves against small ones
    >>> explorer.threshold is None  # and so it is estimated
    True
    """

    threshold = Setting(
        Threshold,
        "Threshold",
        "Where one regime gives way to the next.",
        note="Two make three regimes. None estimates it, as does any change in what is split.",
        default=0,
    )
    threshold_variable = Setting(
        Choice,
        "Split by",
        "What decides the regime.",
        note="A variable, or 'date'.",
        default=lambda chain: chain.rate,
        choices=lambda chain: chain.labels | {"date": chain.labels.get("date", "Date")},
    )
    absolute = Setting(
        Switch,
        "By its size, whatever its sign",
        "Split by the variable's absolute value.",
        default=False,
    )
    delay = Setting(
        Slider, "Delay", "How many {period}s back the regime looks.", default=1, least=0, most=6
    )
    lags = shared.few_lags(most=6)

    regimes = regime_count("folded")
    trim = Setting(
        Percent,
        "Least share",
        "The least share of the sample in each regime.",
        default=0.15,
        least=0.05,
        most=0.33,
        place="folded",
    )
    criterion = Setting(
        Choice,
        "Criterion",
        "What the search minimises.",
        default="logdet",
        choices=_CRITERIA,
        place="folded",
    )
    covariance = Setting(
        Choice,
        "Covariance",
        "Whether the residuals' covariance differs by regime.",
        default="switching",
        choices=_COVARIANCES,
        place="folded",
    )
