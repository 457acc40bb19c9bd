"""The base of every explorer: settings as traits, with the result, its code and its report."""

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import traitlets

from erpt_widgets.core import options
from erpt_widgets.core.files import save
from erpt_widgets.core.runner import monitored
from erpt_widgets.errors import ErptError, OptionError, quoted, warn

from .controls.basic import Tabs
from .copies.frames import Freezer, report
from .copies.lull import lull
from .copies.notebook import Output
from .declaration import Declaration
from .plan import Answer, Settings, View
from .scheduler import Scheduler
from .screen.download import csv_bytes
from .screen.screen import DOWNLOADS, Screen
from .script import Code
from .setting import Setting, declared, docstring_section
from .solving import solve


class Explorer(traitlets.HasTraits):
    """What every explorer can do. Each setting is an attribute, and a keyword of the constructor.

    A setting changed from Python is computed at once. One changed in the browser is computed in
    the background, where the latest change wins.
    """

    view = Setting(Tabs, "", "The tab in view.", place=None)
    _declaration = Declaration()

    def __init_subclass__(cls, **declaration: Any) -> None:
        """Take the keywords of a `Declaration`, and list the settings in the docstring."""
        super().__init_subclass__()
        cls._declaration = replace(cls._declaration, **declaration)
        if cls.__doc__ and cls._declaration.views:
            cls.__doc__ = _with_settings(cls.__doc__, cls._declaration.views, declared(cls))

    def __init__(self, data: Any, settings: Settings) -> None:
        super().__init__()
        declaration = self._declaration
        plan = declaration.plan(declared(type(self)), data)
        assert declaration.script
        self._script = partial(declaration.script, data)
        self._work = Scheduler(partial(solve, declaration, plan, data), declaration.preview_draws)
        self._quiet = False  # whether a change of a trait or a widget is our own doing
        self._plan = plan
        for name, control in plan.controls.items():
            self.set_trait(name, control.default)
        self.update(**settings)
        self._opening = self.settings
        self.observe(self._on_trait, list(plan.controls))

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
        return self._work.outdated or self._work.error

    @property
    def widget(self) -> widgets.Widget:
        """The explorer as one widget, to place in a layout of your own."""
        work = self._work
        with work.lock:
            if work.screen is None:
                actions: dict[str, Callable[[], None]] = {
                    "Reset": self._reset_from_browser,
                    "code": lambda: self._assign({}),
                    **{kind: partial(self._download, kind) for kind in DOWNLOADS},
                }
                work.screen = Screen(self._plan, lambda k, v: self._from_browser({k: v}), actions)
                self._assign({})
                work.redraw()
            return work.screen.widget

    def update(self, **settings: Any) -> None:
        """Change several settings, and compute once. If one is refused, none is changed.

        Parameters
        ----------
        **settings
            New values, by the names in `settings`.

        Examples
        --------
        >>> explorer = ew.PassThroughExplorer(draws=0)
        >>> explorer.update(lags=12, sample=("1995-01", "2010-12"))
        >>> explorer.lags
        12
        """
        self._assign(settings)
        if screen := self._work.screen:
            screen.moving(dragged=False)
        if output := self._work.output:
            output.fall_behind()
        self._work.now(self.settings)

    def reset(self) -> None:
        """Go back to the opening settings."""
        self._start_afresh()
        self.update(**self._opening)

    def code(self, *, with_data: bool = True) -> Code:
        """A plain script that leaves exactly this result in `result`.

        Parameters
        ----------
        with_data
            Write your own data into it, so that it runs anywhere.

        Returns
        -------
        Code
            Text, which a notebook shows as lines.
        """
        return self._script(self.settings).text(with_data=options.flag("with_data", with_data))

    def to_html(self, path: str | os.PathLike[str] | None = None) -> Path | str:
        """Write a report of every view, as one page that works offline.

        Parameters
        ----------
        path
            The file to write.

        Returns
        -------
        Path or str
            The file written or, with no path, the page's text.
        """
        settings = self._answer().settings
        output = self._work.output
        freezer = output.freezer.twin() if output else Freezer(self._plan)
        text = report(freezer, settings, self._work.solver, self.code(with_data=False))
        return text if path is None else save(path, text)

    def close(self) -> None:
        """Stop any work, and release the widgets."""
        work = self._work
        work.cancel()
        with work.lock:
            if work.screen:
                work.screen.close()
            if work.output:
                work.output.cancel()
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
        widget, _ = self.widget, self.error  # which computes the settings, if that is still to do
        if work.output:
            work.output.cancel()
        work.output = self._output()
        with lull.broken():
            work.output.show(widget, self.settings)

    def _output(self) -> Output:
        work = self._work
        return Output(
            self._plan, work.solver, work.show_copy, bool(self._script(self._opening).tables)
        )

    def _follow(self, other: "Explorer") -> None:
        """Take over the data and opening settings of a new explorer of this kind, in place.

        A control that the user has moved stays where it is, if it still can.
        """
        for name, value in self.settings.items():
            if value != self._opening[name] == other._opening.get(name):
                with suppress(ErptError):
                    other._assign({name: value})
        old = self._work
        old.cancel()
        with self._quietly():
            self._script, self._plan, self._opening = other._script, other._plan, other._opening
            self._work = other._work
            for name, value in other.settings.items():
                setattr(self, name, value)
        self.observe(self._on_trait, list(self._plan.controls))
        self.error  # noqa: B018  (which computes the moved controls)
        with old.lock:
            screen, output, old.screen, old.output = old.screen, old.output, None, None
        if screen and self.widget and self._work.screen:
            self._work.screen.take_place_of(screen)
        if output:
            self._work.output = self._output()
            self._work.output.take_place_of(output)
            self._work.output.follow(self.settings)

    def _fall_behind(self, reason: Exception) -> None:
        """Mark the result stale, since the data that it should follow give none."""
        self._work.outdated = reason
        self._work.redraw()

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
        checked = {**self._declaration.implied(changed), **checked}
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
        self.update(**self._declaration.implied({change.name: change.new}))

    def _from_browser(self, settings: Settings) -> None:
        with self._work.lock, self._work.errors_in_place():
            if not self._quiet:
                self._assign(settings)
                if screen := self._work.screen:
                    screen.moving(dragged=True)
                self._work.soon(self.settings)

    def _reset_from_browser(self) -> None:
        self._start_afresh()
        self._from_browser(self._opening)

    def _start_afresh(self) -> None:
        if screen := self._work.screen:
            screen.forget()

    def _download(self, kind: str) -> None:
        from erpt_widgets.charts.static import image

        work = self._work
        with work.errors_in_place(), work.busy(f"Preparing the {kind} file…"):
            answer = self._answer()
            if kind == "CSV":
                content = csv_bytes(answer.result.to_frame(), answer.chart.notice)
            elif kind == "PNG":
                content = image(work.screen.drawn if work.screen else answer.chart, "png")
            else:
                with monitored(lambda *_: None):
                    content = str(self.to_html()).encode()
            if work.screen:
                name = "report" if kind == "HTML" else self.view
                work.screen.downloader.deliver(f"{name}.{kind.lower()}", content)


def _with_settings(docstring: str, views: Sequence[View], settings: Mapping[str, Setting]) -> str:
    names = quoted(dict.fromkeys(view.name for view in views), most=20, last="or")
    manuals = {"view": f"The tab in view: {names}."}
    manuals |= {name: setting.manual for name, setting in settings.items() if name != "view"}
    before, heading, rest = inspect.cleandoc(docstring).partition("\n\nExamples\n")
    return f"{before}\n\n{docstring_section(manuals)}{heading}{rest}"
