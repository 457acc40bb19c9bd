"""The distributed lag's and the local projections' intervals and tests."""

from collections.abc import Iterator

import erpt_widgets as ew
from benchmarks.economies import FAST

from .chains import ROLES, Chain, MovingSum
from .experiment import Experiment, Finding, Sample, band, holds, rejections, says

_SLOW, _FAST = MovingSum(), MovingSum(FAST)
_REVERTING = MovingSum(FAST, rate=((1, -0.9), (1,)))
_WEAK = "may be zero"


def distributed_lag(sample: Sample) -> Iterator[Finding]:
    frame, slow = _FAST.draw(sample), _SLOW.draw(sample)
    model = ew.DistributedLag(frame, **ROLES)
    fit, old = model.fit(), model.fit(cov_type="hac")
    yield band("Coefficient", holds(fit.conf_int().loc["L1.e"], FAST[1]), level=0.95)
    for name, each, default in (
        ("Pass-through after a year", fit, True),
        ("The same, slow", ew.DistributedLag(slow, **ROLES).fit(), True),
        ("The same, Newey-West", old, False),
    ):
        covers = holds(each.pass_through(horizons=12).to_frame().iloc[0], 0.3)
        yield band(name, covers, default=default)
    none = ew.DistributedLag(MovingSum(0 * FAST).draw(sample), **ROLES).fit()
    pvalues = (x.elasticities().loc["long_run", "pvalue_zero"] for x in (none, fit))
    yield rejections("No pass-through in the long run", *pvalues)
    frames = frame, MovingSum(FAST, appreciations=0).draw(sample)
    fits = (ew.DistributedLag(x, **ROLES, asymmetric=True).fit() for x in frames)
    yield rejections("Symmetry", *(x.symmetry_test().pvalue for x in fits))


def projections(sample: Sample) -> Iterator[Finding]:
    chain = Chain()
    model = ew.LocalProjections(frame := chain.draw(sample)[0], **ROLES)
    slow, weak = (ew.LocalProjections(x.draw(sample), **ROLES).fit() for x in (_SLOW, _REVERTING))
    states = ew.LocalProjections(frame, **ROLES, state="ppi").fit()
    ratio, sums = chain.pass_through(12), chain.responses(12).sum(axis=0)
    for name, method, truth, default in (
        ("Pass-through after a year", model.fit().pass_through, ratio, True),
        ("The same, slow", slow.pass_through, _SLOW.pass_through(12), True),
        ("The same, when the rate reverts", weak.pass_through, _REVERTING.pass_through(12), True),
        ("The same, in one of two states", states.pass_through, ratio, True),
        ("The difference between states", states.pass_through_difference, 0, True),
        ("Pass-through, Newey-West", model.fit(cov_type="hac").pass_through, ratio, False),
        ("With relative=False", model.fit(relative=False).pass_through, sums[2] / 2, False),
    ):
        result = method(horizons=12)
        covers, warned = holds(result.to_frame().iloc[0], truth), says(result, _WEAK, "understates")
        yield band(name, covers, warned=warned, default=default)


EXPERIMENTS = (
    Experiment(
        "Distributed lag",
        "The study's fast economy, or its slow one, whose effects outlast the 12 lags fitted. The "
        "tests' alternatives are a pass-through of 0.3, and 0.3 for depreciations alone.",
        distributed_lag,
        (108, 300),
        1000,
        (
            "DistributedLagResult.pass_through",
            "DistributedLagResult.elasticities",
            "DistributedLagResult.symmetry_test",
        ),
    ),
    Experiment(
        "Local projections",
        "The VAR's chain with two lags as controls; the study's slow economy, for which two are "
        "too few; and a fast one in which nine tenths of a depreciation is undone next month. "
        "The states are by the sign of producer inflation, and do not differ.",
        projections,
        (108, 300),
        1000,
        ("LocalProjectionsResult.pass_through", "LocalProjectionsResult.pass_through_difference"),
    ),
)
