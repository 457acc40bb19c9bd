"""The base of every explorer: settings as traits, with the result, its code and its report."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import traitlets

from erpt_widgets.charts.chart import Chart
from erpt_widgets.core import options
from erpt_widgets.core.files import save
from erpt_widgets.core.runner import monitored
from erpt_widgets.errors import OptionError, quoted, warn

from .download import csv_bytes
from .frames import report
from .notebook import Output
from .plan import Answer, Plan, Settings
from .scheduler import Scheduler
from .screen import DOWNLOADS, Screen
from .script import Code, Scope, Script


class Setting(traitlets.TraitType[Any, Any]):
    """A trait whose values are checked by the control of the same name."""

    def validate(self, obj: "Explorer", value: Any) -> Any:
        return obj._checked(str(self.name), value)


class Explorer(traitlets.HasTraits):
    """Controls plus a pure function. A subclass gives a `Plan` and writes `_script`.

    A setting changed from Python is computed at once. One changed in the browser is computed in
    the background, where the latest change wins.
    """

    view = Setting()

    def __init__(self, plan: Plan, settings: Settings) -> None:
        super().__init__()
        self._plan, self._work = plan, Scheduler(self._script, self._chart, plan.preview_draws)
        self._quiet = False  # whether a change of a trait or a widget is our own doing
        for name, control in plan.controls.items():
            self.set_trait(name, control.default)
        self.update(**settings)
        self._opening = self.settings
        self.observe(self._on_trait, list(plan.controls))

    def _script(self, settings: Settings) -> Script:
        """The calculation for these settings, in terms of the public interface."""
        raise NotImplementedError

    def _chart(self, settings: Settings, scope: Scope) -> Chart:
        """The chart to show, given the values that the script left."""
        return scope["result"]._chart()

    def _implied(self, changed: Settings) -> Settings:
        """Settings that must change with these, unless they are given too."""
        return {}

    @property
    def settings(self) -> dict[str, Any]:
        """Every control's value, by name."""
        with self._work.lock:
            return {name: getattr(self, name) for name in self._plan.controls}

    @property
    def result(self) -> Any:
        """The current view's result. If the settings fail: the last good one, with a warning."""
        if (error := self.error) and self._work.answer:
            warn(f"This result is stale: it is from the last settings that worked. {error}")
            return self._work.answer.result
        return self._answer().result

    @property
    def error(self) -> Exception | None:
        """Why the current settings give no result, or None if they do."""
        if self._work.answered != (settings := self.settings):
            self._work.now(settings)
        return self._work.error

    @property
    def widget(self) -> widgets.Widget:
        """The explorer as one widget, to place in a layout of your own."""
        work = self._work
        with work.lock:
            if work.screen is None:
                actions: dict[str, Callable[[], None]] = {
                    "Reset": lambda: self._from_browser(self._opening),
                    "code": lambda: self._assign({}),
                    **{kind: partial(self._download, kind) for kind in DOWNLOADS},
                }
                work.screen = Screen(self._plan, lambda k, v: self._from_browser({k: v}), actions)
                self._assign({})
                work.redraw()
            return work.screen.widget

    def update(self, **settings: Any) -> None:
        """Change several settings, and compute once. If one is refused, none is changed."""
        self._assign(settings)
        self._work.now(self.settings)

    def reset(self) -> None:
        """Go back to the opening settings."""
        self.update(**self._opening)

    def code(self, *, with_data: bool = True) -> Code:
        """A plain script that leaves exactly this result in `result`.

        Your own data are written into it, unless `with_data` is False.
        """
        return self._script(self.settings).text(with_data=options.flag("with_data", with_data))

    def to_html(self, path: str | os.PathLike[str] | None = None) -> Path | str:
        """Write a report of every view that works offline. With no path, return its text."""
        settings = self._answer().settings
        text = report(self._plan, settings, self._work.solver(), self.code(with_data=False))
        return text if path is None else save(path, text)

    def close(self) -> None:
        """Stop any work, and release the widgets."""
        work = self._work
        work.cancel()
        with work.lock:
            if work.screen:
                work.screen.close()
            work.screen = work.output = None

    def __setattr__(self, name: str, value: Any) -> None:
        # A mistyped setting would otherwise be accepted, and do nothing.
        if not name.startswith("_") and hasattr(self, "_plan") and not hasattr(type(self), name):
            self._checked(name, value)
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._plan.title}>"

    def _ipython_display_(self) -> None:
        work = self._work
        work.output = Output(self._plan, self.widget, None if self.error else work.answer)
        # The kernel hears the controls only once the cell ends, so say why they wait.
        with work.busy("Preparing the copy for reports…"), monitored(lambda *_: None):
            work.output.save(self.settings, work.solver())

    def _answer(self) -> Answer:
        if error := self.error:
            raise error
        assert self._work.answer
        return self._work.answer

    def _checked(self, name: str, value: Any) -> Any:
        if name not in self._plan.controls:
            known = quoted(self._plan.controls, most=40)
            raise OptionError(f"There is no setting {name!r}. The settings are {known}.")
        return self._plan.controls[name].check(value)

    def _assign(self, settings: Settings) -> None:
        """Set traits and show them, without computing."""
        checked = {name: self._checked(name, value) for name, value in settings.items()}
        changed = {name: value for name, value in checked.items() if value != getattr(self, name)}
        checked = {**self._implied(changed), **checked}
        with self._quietly():
            for name, value in checked.items():
                setattr(self, name, value)
            if screen := self._work.screen:
                screen.show_settings(self.settings)
                if screen.code_button.value:
                    screen.show_code(self.code(with_data=False))

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        with self._work.lock:
            before, self._quiet = self._quiet, True
            try:
                yield
            finally:
                self._quiet = before

    def _on_trait(self, change: Any) -> None:
        with self._work.lock:
            if self._quiet:
                return
        self.update(**self._implied({change.name: change.new}))

    def _from_browser(self, settings: Settings) -> None:
        with self._work.lock, self._work.errors_in_place():
            if not self._quiet:
                self._assign(settings)
                self._work.soon(self.settings)

    def _download(self, kind: str) -> None:
        from erpt_widgets.charts.static import image

        work = self._work
        with work.errors_in_place(), work.busy(f"Preparing the {kind} file…"):
            answer = self._answer()
            if kind == "CSV":
                content = csv_bytes(answer.result.to_frame(), answer.chart.notice)
            elif kind == "PNG":
                content = image(answer.chart, "png")
            else:
                with monitored(lambda *_: None):
                    content = str(self.to_html()).encode()
            if work.screen:
                name = "report" if kind == "HTML" else self.view
                work.screen.downloader.deliver(f"{name}.{kind.lower()}", content)
