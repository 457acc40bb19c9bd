"""Granger causality: Wald tests that some variables' lags are absent from others' equations."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Bars, Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.core.options import Names
from erpt_widgets.errors import ErptError, EstimationError, OptionError, listing, quoted
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, FTest, chi2_pvalue, wald
from erpt_widgets.inference.results import Result

from .design import Design
from .estimates import Estimates
from .residual_checks import variance_changes, variance_warning

CausalityKind = Literal["f", "wald"]
CausalityCovType = Literal["nonrobust", "HC3"]

_ALL = "all others"
_COVARIANCE_NOTES: dict[CausalityCovType, str] = {
    "nonrobust": "The tests assume errors of constant variance. If it changes, they reject too "
    "often: use cov_type='HC3'.",
    "HC3": "The covariance is robust to heteroskedasticity (HC3). A test rejects too often if it "
    "has under about 50 observations a degree of freedom.",
}


class _Row(NamedTuple):
    causing: str
    statistic: float
    df: int
    pvalue: float


@dataclass(frozen=True, eq=False, repr=False)
class GrangerTests(Result):
    """The Granger causality, or block exogeneity, tests of a VAR, from `fit.granger_tests()`.

    Each equation has a Wald test for the lags of each other variable, and one for all of them.
    `plot()` draws the statistics beside their critical values.
    """

    _design: Design
    _tests: dict[str, list[_Row]]  # by equation
    _cov_type: CausalityCovType
    warnings: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Columns caused, causing, statistic (χ²), df and pvalue.

        In each equation's last row, causing is 'all others'.
        """
        rows = [(caused, *test) for caused, tests in self._tests.items() for test in tests]
        frame = pd.DataFrame(rows, columns=["caused", *_Row._fields])
        frame.attrs = self._design.sample.glossary.notice_attrs()
        return frame

    def summary(self) -> Summary:
        glossary, tables, findings = self._design.sample.glossary, [], []
        for caused, tests in self._tests.items():
            rows = tuple(
                (label, number(test.statistic, ".2f"), str(test.df), number(test.pvalue, ".4f"))
                for label, test in zip(self._labels(caused), tests, strict=True)
            )
            header = ("Excluded", "Chi-square", "df", "p-value")
            tables.append(Table(f"Equation: {glossary.label(caused)}", header, rows))
            if causes := [glossary.phrase(x.causing) for x in tests[:-1] if x.pvalue < 0.05]:
                findings.append(f"{glossary.phrase(caused)} by {listing(causes)}")
        reading = "At 5%, no one variable helps to predict another."
        if findings:
            reading = f"At 5%, these are Granger-caused: {'; '.join(findings)}."
        notes = [
            "A small p-value says that the excluded lags help to predict the equation's variable. "
            "No allowance is made for the number of tests.",
            _COVARIANCE_NOTES[self._cov_type],
            *["Lags that the exogenous block leaves out are not tested."]
            * bool(self._design.block),
        ]
        title = f"Granger causality tests: {self._design.description}"
        return Summary(title, reading, tuple(tables), tuple(notes), self.warnings, glossary.notice)

    def _labels(self, caused: str) -> tuple[str, ...]:
        label = self._design.sample.glossary.label
        return (*(label(test.causing) for test in self._tests[caused][:-1]), _ALL.capitalize())

    def _chart(self) -> Chart:
        from scipy.special import chdtri

        glossary, panels = self._design.sample.glossary, []
        for caused, tests in self._tests.items():
            x, (_, statistics, df, _) = np.arange(len(tests)), zip(*tests, strict=True)
            marks = (
                Bars(x, np.array(statistics), "Wald statistic"),
                Line(x, chdtri(df, 0.05), "5% critical value", 1, "points"),
            )
            title, labels = f"Equation: {glossary.label(caused)}", self._labels(caused)
            panels.append(Panel(title, "lags excluded", "chi-square", marks, categories=labels))
        subtitle = f"A bar that passes its dot helps to predict. {self._design.description}."
        columns = 1 if len(self._design.names) > 3 else 2  # the names need the room
        return Chart("Granger causality tests", subtitle, tuple(panels), columns, glossary.notice)


def causality_test(
    estimates: Estimates,
    caused: Names,
    causing: Names | None,
    kind: CausalityKind,
    cov_type: CausalityCovType,
    warnings: tuple[str, ...],
) -> FTest | ChiSquareTest:
    """See `VARResult.test_causality`."""
    kind = options.choice("kind", kind, get_args(CausalityKind))
    exclusions, names = _Exclusions(estimates, cov_type), estimates.design.names
    caused = options.names("caused", caused, names)
    if not (others := [name for name in names if name not in caused]):
        raise OptionError("caused holds every variable, so none is left to cause. Leave some out.")
    causing = options.names("causing", others if causing is None else causing, names)
    if both := [name for name in causing if name in caused]:
        raise OptionError(
            f"caused and causing both have {quoted(both)}, and Granger causality runs from one "
            "variable to another. Name each on one side only."
        )
    for name in caused:
        if absent := [x for x in causing if x not in exclusions.causes(name)]:
            raise OptionError(
                f"{name!r} is in the exogenous block, which sets its coefficients on the lags of "
                f"{quoted(absent)} to zero. To test them, fit the VAR without exogenous_block."
            )
    statistic, df = exclusions.test(caused, causing)
    warnings += exclusions.warnings()
    title = "Granger causality" + f" ({cov_type})" * (cov_type != "nonrobust")
    verb = "does" if len(causing) == 1 else "do"
    hypothesis = f"{listing(causing)} {verb} not Granger-cause {listing(caused, last='or')}"
    if kind == "wald":
        return ChiSquareTest(title, hypothesis, statistic, df, warnings)
    return FTest(title, hypothesis, statistic / df, (df, len(names) * estimates.df_resid), warnings)


def granger_tests(
    estimates: Estimates, cov_type: CausalityCovType, warnings: tuple[str, ...]
) -> GrangerTests:
    """See `VARResult.granger_tests`."""
    exclusions, tests = _Exclusions(estimates, cov_type), {}

    def row(label: str, caused: str, causing: list[str]) -> _Row:
        statistic, df = exclusions.test([caused], causing)
        return _Row(label, statistic, df, chi2_pvalue(statistic, df))

    for caused in estimates.design.names:
        if causes := exclusions.causes(caused):
            tests[caused] = [*(row(x, caused, [x]) for x in causes), row(_ALL, caused, causes)]
    return GrangerTests(estimates.design, tests, cov_type, warnings + exclusions.warnings())


class _Exclusions:
    """Wald tests that all the lags of some variables have coefficients of zero."""

    def __init__(self, estimates: Estimates, cov_type: CausalityCovType) -> None:
        self._estimates, self._design = estimates, estimates.design
        self._cov_type = options.choice("cov_type", cov_type, get_args(CausalityCovType))
        self._doubted: list[str] = []
        if len(self._design.names) < 2:
            raise OptionError("Granger causality needs at least two variables. Add another.")
        if not self._design.lags:
            raise OptionError(
                "Granger causality is a test of lags, and this VAR has lags=0. Fit it with lags."
            )
        if self._design.prior:
            raise OptionError(
                "The prior shrinks the coefficients that Granger causality tests, so the p-values "
                "would be wrong. Fit the VAR without a prior."
            )

    def causes(self, caused: str) -> list[str]:
        """The other variables whose lags are in an equation."""
        names = self._design.names
        free = self._estimates.free[-len(names) :, names.index(caused)]
        return [name for name, kept in zip(names, free, strict=True) if kept and name != caused]

    def test(self, caused: Sequence[str], causing: Sequence[str]) -> tuple[float, int]:
        """The statistic and its degrees of freedom."""
        names, regressors = self._design.names, len(self._estimates.coefficients)
        starts = range(len(self._design.term_names), regressors, len(names))
        rows = [start + names.index(name) for start in starts for name in causing]
        equations = [names.index(name) for name in caused]
        tested = self._estimates.coefficients[np.ix_(rows, equations)].ravel()
        options.within_limit(rows=len(tested), columns=len(tested))
        if self._cov_type == "HC3":
            return wald(tested, self._robust_covariance(rows, equations)), len(tested)
        statistic = wald(tested, self._estimates.coefficient_covariance(rows, equations))
        if chi2_pvalue(statistic, len(tested)) < 0.05 and self._variance_changes:
            with suppress(ErptError):  # there may be too many coefficients for a robust test
                robust = wald(tested, self._robust_covariance(rows, equations))
                if chi2_pvalue(robust, len(tested)) > 0.05:
                    self._doubted.append(f"from {quoted(causing, most=3)} to {quoted(caused)}")
        return statistic, len(tested)

    def warnings(self) -> tuple[str, ...]:
        """Of the rejections so far that the robust test does not share."""
        if not self._doubted:
            return ()
        consequence = (
            "this test rejects too often. Use cov_type='HC3', which at 5% finds no causality "
            f"{listing(dict.fromkeys(self._doubted), most=4, last='or')}."
        )
        return (variance_warning(consequence),)

    @cached_property
    def _variance_changes(self) -> bool:
        return variance_changes(self._estimates, 0.1)

    @cached_property
    def _regressions(self) -> list[tuple[np.ndarray, np.ndarray]]:
        return self._estimates.regressions()

    def _robust_covariance(self, rows: list[int], equations: list[int]) -> np.ndarray:
        """HC3: the cross-products of the changes that leaving out each observation would make."""
        nobs, count = self._design.nobs, len(rows) * len(equations)
        if count >= self._estimates.df_resid:
            raise OptionError(
                f"cov_type='HC3' cannot test {count:,} coefficients with {nobs:,} observations. "
                "Test fewer variables at a time, or use fewer lags."
            )
        options.within_limit(observations=nobs, restrictions=count)
        changes = np.zeros((nobs, len(rows), len(equations)))
        parts = zip(self._estimates.sampling_errors, self._regressions, strict=True)
        for error, (basis, residuals) in parts:
            weights, left = basis @ error.spread[rows].T, 1 - (basis**2).sum(axis=1)
            # A period with a dummy of its own is fitted exactly, and has no weight in the slopes.
            exact = left < 1e-8
            decisive = exact & (weights**2 > 1e-8 * (weights**2).sum(axis=0)).any(axis=1)
            if decisive.any() and residuals[:, equations].any():
                period = self._design.calendar.label(int(decisive.argmax()))
                raise EstimationError(
                    f"A tested coefficient rests on {period} alone, so its robust variance is "
                    "unknown. Move a variable that marks one period to exog, or use "
                    "cov_type='nonrobust'."
                )
            left[exact] = np.inf
            changes += weights[..., None] * (residuals[:, equations] / left[:, None])[:, None]
        flat = changes.reshape(nobs, count)
        return flat.T @ flat
