"""The threshold explorer."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as widgets
import numpy as np

from erpt_widgets.charts.chart import Chart, grid_columns
from erpt_widgets.core import options
from erpt_widgets.errors import ErptError
from erpt_widgets.widgets.framework.controls.basic import (
    Built,
    Choice,
    Control,
    Percent,
    Slider,
    Switch,
)
from erpt_widgets.widgets.framework.controls.notches import move_to
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Answer, Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Scope, Term, ew

from .chain import Chain
from .regimes import RegimeExplorer, folded_controls, regime_count, view_controls, views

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

    def stops(self, value: Any, scope: Mapping[str, Any]) -> Sequence[Any]:
        candidates, current = _candidates(scope["fit"]) if scope else ([], [])
        if len(current) != 1 or not candidates:
            return [value]
        spread = [candidates[round(k)] for k in np.linspace(0, len(candidates) - 1, 7)]
        return [value if x == current[0] else x for x in sorted({*spread, *current})]

    def build(self, on_change: Callable[[Any], None]) -> Built:
        sliders = [widgets.SelectionSlider(options=[""], description=self.label) for _ in range(2)]
        button = widgets.Button(description="Estimate", tooltip="Go to the best fit")
        button.on_click(lambda _: on_change(None))
        following: set[int] = set()  # threads that are moving the sliders themselves
        state: dict[str, Any] = {"count": 1, "dragged": None}

        def moved(_: object) -> None:
            if threading.get_ident() not in following:
                state["dragged"] = self.check([x.value for x in sliders[: state["count"]]])
                on_change(state["dragged"])

        def show(value: Any) -> None:
            button.disabled = value is None
            state["dragged"] = value if value == state["dragged"] else None

        def follow(answer: Answer) -> None:
            candidates, current = _candidates(answer.scope["fit"])
            choices = tuple((self.text(x), x) for x in sorted({*candidates, *current}))
            state["count"] = len(current)
            sliders[1].layout.display = None if len(current) == 2 else "none"
            if state["dragged"] is not None and choices == sliders[0].options:
                return  # the hand may be further on than this answer
            following.add(threading.get_ident())
            try:
                for slider, value in zip(sliders, current, strict=False):
                    move_to(slider, value, choices)
            finally:
                following.clear()

        for slider in sliders:
            slider.add_class("erpt-control").observe(moved, "value")
        return Built(widgets.HBox([*sliders, button]).add_class("erpt-threshold"), show, follow)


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


class ThresholdExplorer(RegimeExplorer):
    """Split the sample by a variable, its size or the date, and compare pass-through.

    It opens on appreciations against depreciations. `threshold=None` estimates the threshold, as
    does any change in what is split.
    """

    threshold, threshold_variable, delay, absolute = Setting(), Setting(), Setting(), Setting()
    trim, criterion, covariance = Setting(), Setting(), Setting()

    def _fit(self, frame: Term, settings: Settings) -> Term:
        split = {"threshold_variable": self._chain.named(settings["threshold_variable"], settings)}
        split |= pick(settings, "delay", "absolute", "threshold", "regimes", "trim", "criterion")
        return ew.ThresholdVAR(
            frame, **split, **pick(settings, "lags", "covariance", "seasonal")
        ).fit()

    def _implied(self, changed: Settings) -> Settings:
        if changed.get("threshold") is not None:
            return {"regimes": min(len(options.several(changed["threshold"])), 2) + 1}
        resplit = {"threshold_variable", "absolute", "regimes"} & set(changed)
        return {**super()._implied(changed), **({"threshold": None} if resplit else {})}

    def _chart(self, settings: Settings, scope: Scope) -> Chart:
        """The profile goes beside the result, so that the slider can be seen moving along it."""
        chart = super()._chart(settings, scope)
        if (
            settings["view"] not in ("pass_through", "difference")
            or not _candidates(scope["fit"])[0]
        ):
            return chart
        panels = (scope["fit"].profile(draws=0)._panel(critical=False), *chart.panels)
        return replace(chart, panels=panels, columns=grid_columns(len(panels)))

    def _make_plan(self, chain: Chain) -> Plan:
        noun, rate = chain.calendar.noun, chain.roles["exchange_rate"]
        variables = chain.labels | {"date": chain.labels.get("date", "Date")}
        return Plan(
            "Threshold pass-through",
            views(slider="threshold") | {"profile": View("Profile")},
            main=[
                Threshold("threshold", "Threshold", 0, "Where one regime gives way to the next."),
                Choice(
                    "threshold_variable", "Split by", rate, "What decides the regime.", variables
                ),
                Switch(
                    "absolute", "By its size, whatever its sign", False, "Use its absolute value."
                ),
                Slider("delay", "Delay", 1, f"How many {noun}s back the regime looks.", 0, 6),
                chain.lag_control(most=6),
            ],
            by_view=view_controls(chain, test_draws=199),
            folded=[
                regime_count(),
                Percent("trim", "Least share", 0.15, "Of the sample, in each regime.", 0.05, 0.33),
                Choice("criterion", "Criterion", "logdet", "What the search minimises.", _CRITERIA),
                Choice("covariance", "Covariance", "switching", "Of the residuals.", _COVARIANCES),
                *folded_controls(chain, draws=500),
            ],
        )
