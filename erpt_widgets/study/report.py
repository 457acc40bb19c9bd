"""The pass-through report."""

import platform
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from html import escape
from importlib.metadata import version
from typing import Any

import pandas as pd

from erpt_widgets.charts.page import page, snapshot_html
from erpt_widgets.charts.snapshot import Frame, Snapshot
from erpt_widgets.charts.summary import counted
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.transforms.chain import pricing_chain
from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.inference.results import Result
from erpt_widgets.models.regimes.threshold.model import ThresholdVAR
from erpt_widgets.models.var.model import VAR

from . import guesses
from .methods import compare_methods
from .settings import Settings
from .sources import Source, levels


@dataclass(frozen=True, eq=False)
class Study:
    """The VAR that the settings describe, and what is asked of it."""

    levels: pd.DataFrame
    settings: Settings

    @cached_property
    def frame(self) -> pd.DataFrame:
        return pricing_chain(self.levels, **self.settings.roles)

    @property
    def calendar(self) -> Calendar:
        return Calendar.of(self.frame.index)

    @property
    def year(self) -> int:
        return self.calendar.per_year or 12

    @cached_property
    def terms(self) -> dict[str, Any]:
        """The VAR's keywords. Unless given, lags are by AIC, up to half a year's."""
        seasonal = self.settings.seasonal == "dummies"
        if not (lags := self.settings.lags):
            most = min(max(self.year // 2, 2), max(len(self.frame) // (4 * self.frame.shape[1]), 1))
            model = VAR(self.frame, lags=1, seasonal=seasonal)
            lags = max(model.select_order(max_lags=most).selected["aic"], 1)
        return {"lags": lags, "seasonal": seasonal}

    @property
    def horizon(self) -> int:
        return self.settings.horizon or max(3 * self.year, 6)

    @property
    def ratio(self) -> dict[str, Any]:
        given = {
            name: getattr(self.settings, name)
            for name in ("exchange_rate", "prices", "draws", "level", "seed")
        }
        return given | {"horizons": range(1, self.horizon + 1)}

    def sections(self) -> Iterator[tuple[str, str, Callable[[], Result]]]:
        """A heading, how to read it, and the result. The first must succeed."""
        model = VAR(self.frame, **self.terms)
        rate = self.settings.exchange_rate
        rows = len(self.frame)
        fit = model.fit()
        shocks, fewer = fit.recursive(), self.ratio | {"draws": min(self.settings.draws, 300)}
        order = " → ".join(map(Glossary.of(self.frame).phrase, self.frame))
        yield (
            "Pass-through",
            f"Within a {self.calendar.noun}, shocks pass one way: {order}.",
            lambda: shocks.pass_through(**self.ratio),
        )
        rate_and_prices = {
            name: self.ratio[name] for name in ("exchange_rate", "prices", "draws", "level", "seed")
        }
        yield (
            "A 10% depreciation that lasts",
            "",
            lambda: shocks.scenario(**rate_and_prices, horizon=self.horizon),
        )
        methods: dict[str, Any] = fewer | {
            "prices": self.settings.prices[-1],
            "horizons": range(1, min(self.horizon, 2 * self.year) + 1),
        }
        yield (
            "Do other methods agree?",
            "",
            lambda: compare_methods(self.frame, **methods, **self.terms),
        )
        window = min(max(10 * self.year, 8 * self.frame.shape[1]), 3 * rows // 4)
        rolling: dict[str, Any] = fewer | {
            "horizons": self.year,
            "window": window,
            "step": max(1, (rows - window) // 40),
        }
        yield (
            "Has it changed?",
            f"The same VAR, refitted on each run of {counted(window, self.calendar.noun)}.",
            lambda: shocks.rolling_pass_through(**rolling),
        )

        @cache
        def split() -> Any:
            return (
                ThresholdVAR(self.frame, **self.terms, threshold_variable=rate, threshold=0)
                .fit()
                .recursive()
            )

        yield (
            "After appreciations and depreciations",
            "A VAR for each, by the sign of the last change.",
            lambda: split().pass_through(**fewer),
        )
        yield "Is that difference real?", "", lambda: split().pass_through_difference(**fewer)
        yield (
            "Data",
            "Prices and the exchange rate are 100 × changes in logs, and output is a gap from "
            "trend.",
            model.describe,
        )
        yield "Diagnostics", "", fit.diagnostics


def write(sources: list[Source], settings: Settings) -> str:
    """The whole page. A side analysis that fails leaves its reason in its place."""
    study, parts, words = Study(levels(sources, settings), settings), [], []
    with collect_warnings() as about_the_data:
        calendar = study.calendar
    with collect_warnings():  # each result shows its own
        for k, (title, guide, compute) in enumerate(study.sections()):
            try:
                result = compute()
                frame = Frame("", result._chart(), summary := result._brief())
                words += (
                    []
                    if title in ("Data", "Diagnostics") or not summary.reading
                    else [(title, summary.reading, bool(summary.warnings))]
                )
            except ErptError as error:
                if not k:
                    raise
                frame = Frame("", None, None, f"This could not be computed. {error}")
            parts += [
                f"<h2>{escape(title)}</h2><p>{escape(guide)}</p>",
                snapshot_html(Snapshot("", (frame,), 0), f"s{k}"),
            ]
            if title == "Data":
                parts.append(guesses.understood(study.levels, list(study.levels)).as_html())
        used = settings.changed(lags=study.terms["lags"], horizon=study.horizon)
    caution = " <mark>See its warning.</mark>"
    points = "".join(
        f"<li><b>{escape(title)}{'.' * (title[-1] != '?')}</b> "
        f"{escape(text)}{caution * warned}</li>"
        for title, text, warned in words
    )
    rate = Glossary.of(study.levels).phrase(str(settings.exchange_rate))
    notice = Glossary.of(study.levels).notice
    chosen = "" if settings.lags else ", chosen by AIC" + " from one or more" * (used.lags == 1)
    opening = (
        f"{calendar.span}. A rise in “{rate}” is read as "
        f"{'an' if settings.up_is[0] == 'a' else 'a'} {settings.up_is}. The VAR has "
        f"{counted(used.lags or 0, 'lag')}{chosen}."
    )
    versions = ", ".join(
        f"{name} {version(name)}"
        for name in ("erpt-widgets", "numpy", "pandas", "scipy", "numba", "statsmodels")
    )
    ending = (
        "<h2>To reproduce this</h2><p>Save the settings below as settings.json, and run "
        "<code>erpt report FILE --settings settings.json</code> on the same data:</p>"
        f"<ul>{''.join(f'<li>{escape(each.description)}</li>' for each in sources)}</ul>"
        f'<pre class="erpt-code" id="settings">{escape(used.to_json())}</pre>'
        f"<p><small>Python {platform.python_version()}, {versions}.</small></p>"
    )
    title = "Exchange-rate pass-through"
    flags = "".join(f"<p><mark>Warning: {escape(text)}</mark></p>" for text in about_the_data)
    top = (
        f"<h1>{title}</h1><p><mark>{escape(notice)}</mark> "
        f"{escape(opening)}</p>{flags}<h2>Summary</h2><ul>{points}</ul>"
    )
    return page(title, "\n".join([top, *parts, ending]))
