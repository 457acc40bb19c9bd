"""Reasons to distrust the headline, the gravest first."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from erpt_widgets.charts.summary import counted
from erpt_widgets.data.transforms.breaks import pegged_periods
from erpt_widgets.errors import DataError, ErptError, collect_warnings, listing
from erpt_widgets.models.var.reduced_form.residual_checks import OUTLIERS

from .checks import IN_THE_WORKBENCH, Check, figure, note, warning
from .data import StudyData
from .headline.estimates import Headline
from .headline.high_inflation import high_inflation
from .headline.regression import Fit, is_full
from .headline.score_tests import ScoreTests
from .second_opinion import SecondOpinion

_SPIKE, _MOST_SPIKES = 5.0, 6  # in standard deviations of the residuals nearby
_SHORT_LAGS = {12: 2, 4: 1, 1: 1}


def with_currencies_settled(data: StudyData) -> StudyData:
    """Look at foreign prices whose heading gives no currency, and that move with the rate.

    Moving with it proves nothing, since a commodity may be what moves the rate. So one is turned
    into foreign currency only if that also mends a wrong sign. Otherwise both answers are given.
    """
    for name in data.unnamed:
        changes = data.changes
        rate, price = changes.select((data.rate, name)).values.T
        if name in data.currencies or Headline(data).refusal or not price.std():
            continue
        fit = np.corrcoef(rate, price)[0, 1]
        slope = fit * price.std() / rate.std()
        if slope < 0.4 or fit * np.sqrt(len(rate) - 2) < 3.5 * np.sqrt(max(1 - fit**2, 0)):
            continue
        other, last = data.converted([name], "foreign"), data.settings.prices[-1]
        try:
            now, then = (Headline(x).fits[last].after_a_year(0.9) for x in (data, other))
        except ErptError:
            continue
        text = f"{name!r} rises by {slope:.2f}% with each 1% of depreciation"
        if now.estimate < 0 < then.lower:
            data, otherwise = other, now
            text += (
                f", and as it stands gives a pass-through of {figure(now)}. So it is taken to be "
                "in the home currency, and turned into the foreign one. If that is wrong, set its "
                "currency to foreign" + IN_THE_WORKBENCH + "."
            )
        else:
            otherwise = then
            text += (
                ", so it may be in the home currency. If it is, set its currency to home"
                + IN_THE_WORKBENCH
                + f", and pass-through to {last!r} becomes {figure(then)}."
            )
        data = replace(data, checks=(*data.checks, warning("currency", name, text, otherwise)))
    return data


def doubts(headline: Headline, opinion: SecondOpinion) -> list[Check]:
    data = headline.data
    if headline.refusal:
        return [warning("peg", data.rate, headline.refusal), *data.checks]
    found = [check for price in headline.fits for check in sign_and_size(headline, price)]
    found += [*data.checks, *_gaps(data), *high_inflation(data), *_pegs_and_episodes(data)]
    for price, fit in headline.fits.items():
        found += [*_spikes(headline, price), *_diagnostics(fit)]
    return [*found, *_specification(headline, opinion), *second_opinion(headline, opinion)]


def sign_and_size(headline: Headline, price: str) -> Iterator[Check]:
    data, value = headline.data, headline.fits[price].after_a_year(0.9)
    start = f"Pass-through to {price!r}"
    if value.estimate < 0:
        unknown = [name for name in data.unnamed if name not in data.currencies]
        other = "a depreciation" if data.settings.sign < 0 else "an appreciation"
        causes = [
            f"a rise in {data.rate!r} is really {other}",
            *[f"{price!r} is in foreign currency"] * (price not in data.currencies),
            *(f"{name!r} is in the home currency" for name in unknown),
            *["commodity prices, which are left out, move both"] * (not data.settings.foreign),
            "booms, or the central bank, strengthen the currency as prices rise",
        ]
        text = (
            f"{start} has the wrong sign: it says that a depreciation lowers prices. Do not use it."
            if value.upper < 0
            else f"{start} has the wrong sign, though its band holds zero: none can be measured."
        )
        yield warning("wrong sign", data.rate, f"{text} {_likely(causes)}")
    elif value.estimate > 1:
        converted = data.currencies.get(price) == "foreign"
        text = (
            f"{start} is more than complete, which is not believable."
            if value.lower > 1
            else f"{start} is above 1, but its band holds 1: read it as complete at most."
        )
        causes = [
            "a spell of high inflation drove both the rate and prices",
            f"{price!r} is a change on the year or at an annual rate",
            *[f"{price!r} was in the home currency already"] * converted,
            f"{data.rate!r} is not the rate at which imports are paid for",
        ]
        yield warning("size", price, f"{text} {_likely(causes)}")
    if value.upper - value.lower > 1:
        text = f"{start} is so uncertain that the data cannot tell none from complete."
        yield warning("precision", price, text)


def _likely(causes: list[str]) -> str:
    return f"Likely causes: {'; '.join(causes[:-1])}; or {causes[-1]}."


def _gaps(data: StudyData) -> Iterator[Check]:
    """Past the regression's sample, a missing value is no error, but nothing after it is used."""
    for name in data.rate, data.lead:
        end = data.growth.select((name,)).complete().calendar
        later = data.table.select((name,))[
            int(end.counts[-1] - data.table.calendar.counts[0]) + 1 :
        ]
        if not np.isnan(later.values).all():
            text = (
                f"{name!r} has no usable value for {later.calendar.label(0)}, so recent inflation "
                f"and the forecast stop at {end.label(-1)}. Fill it in."
            )
            yield warning("gap", name, text)


def _pegs_and_episodes(data: StudyData) -> Iterator[Check]:
    rate, calendar, year = data.changes.values[:, 0], data.changes.calendar, data.year
    pegged = pegged_periods(rate, calendar)
    if pegged.any():
        spells = listing(f"from {spell.span}" for spell in calendar.runs(pegged))
        text = f"{data.rate!r} is pegged or crawls {spells}. The answer is for the other periods."
        yield (warning if pegged.mean() > 1 / 3 else note)("peg", data.rate, text)
    moved = (rate - np.median(rate)) ** 2
    shares = np.convolve(moved, np.ones(year), "valid") / moved.sum()
    if shares.max() > max(0.6, 3 * year / len(rate)):
        episode = calendar[shares.argmax() : shares.argmax() + year]
        when = episode.span if year > 1 else episode.label(0)
        text = (
            f"One episode, {when}, holds {shares.max():.0%} of the variation in {data.rate!r}. "
            "The answer is mostly what happened then, and its band may be too narrow."
        )
        yield warning("one episode", data.rate, text)


def _spikes(headline: Headline, price: str) -> Iterator[Check]:
    """They are named and left in, since a spike may be the very effect of a depreciation."""
    first = fit = headline.fits[price]
    calendar = fit.equation.calendar
    found = np.zeros(len(calendar), bool)
    with suppress(DataError):
        while found.sum() < _MOST_SPIKES and (row := _worst_period(fit)) is not None:
            fit = headline.without(price, more := found | (np.arange(len(found)) == row))
            found = more
    if not found.any():
        return
    rate = fit.equation.changes[:, 0]
    large = np.abs(rate - rate.mean()) > 4 * rate.std()
    crisis = found & (np.convolve(large, np.ones(3))[: len(rate)] > 0)
    now, then = first.after_a_year(0.9), fit.after_a_year(0.9)
    shift = max(abs(then.lower - now.lower), abs(then.upper - now.upper))
    what, events = (
        ("spikes", "those as events") if found.sum() > 1 else ("a spike", "an event then")
    )
    text = f"{price!r} has {what} in {listing(calendar.labels(found))}"
    text += (
        f". That of {listing(calendar.labels(crisis))} came with a large move in the rate, and may "
        "be pass-through itself."
        if crisis.any()
        else ", as from a change in tax."
    )
    text += f" With {events}, pass-through is {figure(then)}."
    yield (warning if shift > (now.upper - now.estimate) / 2 else note)("spike", price, text, then)


def _worst_period(fit: Fit) -> int | None:
    """Each residual is judged beside its neighbours, so that a turbulent year is not a spike."""
    sizes = np.abs(fit.estimates.resid) / np.sqrt(fit.room)
    half = min(max(fit.equation.year, 8), len(sizes) - 1)
    nearby = np.median(sliding_window_view(np.pad(sizes, half, "reflect"), 2 * half + 1), axis=1)
    ratios = 0.6745 * sizes / np.maximum(nearby, np.median(sizes)).clip(1e-9)
    return int(fit.equation.rows[ratios.argmax()]) if ratios.max() > _SPIKE else None


def _diagnostics(fit: Fit) -> Iterator[Check]:
    price, lags = fit.equation.names[1], min(max(fit.equation.year // 2, 2), fit.df // 4)
    if fit.own_lags.sum() >= 1:
        text = f"The change in {price!r} never settles in this sample, so the bands do not hold."
        yield warning("stability", price, text)
    elif ScoreTests(fit, 0).autocorrelation(lags) < 0.01:
        text = (
            f"The regression for {price!r} leaves autocorrelation in its residuals (p < 0.01), so "
            "its band may be too narrow or too wide."
        )
        yield warning("autocorrelation", price, text)


def _specification(headline: Headline, opinion: SecondOpinion) -> Iterator[Check]:
    data, form = headline.data, headline.form
    if not is_full(form, data.year) or len(data.changes) < 6 * data.year:
        text = (
            f"The sample has only {counted(len(data.changes), data.changes.calendar.noun)} of "
            "changes, so the regression is a simpler one and its band is rough."
        )
        yield warning("short sample", "", text)
    for name, fit in headline.fits.items():
        if fit.equation.form.trends:
            text = f"Inflation in {name!r} has a trend of its own, which is allowed for."
            yield note("trend", name, text)
    for name in opinion.seasonal_columns:
        if form.seasons > 1:
            yield note("seasonality", name, f"{name!r} is seasonal, and dummies allow for that.")
        else:
            text = f"{name!r} is seasonal, and there are no dummies, which widens the band."
            yield warning("seasonality", name, text)


def second_opinion(headline: Headline, opinion: SecondOpinion) -> Iterator[Check]:
    data = headline.data
    try:
        fit, lags = opinion.fit, opinion.lags
        given = opinion.after_a_year(fit)
        other = _SHORT_LAGS[data.year] if lags > data.year / 2 else data.year
    except ErptError as error:
        yield note("VAR", "", f"There is no VAR for a second opinion. {error}")
        return
    others = given
    with collect_warnings(), suppress(ErptError):  # a year of lags may be too many
        if other < lags or data.settings.lags:
            others = opinion.after_a_year(opinion.model(other).fit())
    if lags < data.year and not data.settings.lags:
        text = (
            f"The sample allows the VAR only {counted(lags, 'lag')}, and it may miss slow effects."
        )
        yield note("lags", "", text)
    for message in fit.warnings:
        # The headline has its own word on spikes.
        check = note if message.startswith(OUTLIERS) else warning
        yield check("VAR", "", "In the second opinion: " + message)
    for price, ours, theirs in zip(headline.fits, given, others, strict=True):
        value = headline.fits[price].after_a_year(0.9)
        margin = float(value.upper - value.estimate)
        if abs(theirs - ours) > max(margin / 2, abs(value.estimate) / 4):
            (short, few), (long, many) = sorted([(lags, ours), (other, theirs)])
            text = (
                f"Short lags change the VAR's answer for {price!r}: with {counted(short, 'lag')} "
                f"it is {'lower' if few < many else 'higher'} by {abs(many - few):.2f} than with "
                f"{long}. The headline's band is ±{margin:.2f}."
            )
            yield (warning if lags < other else note)("lags", price, text)
        if abs(ours - value.estimate) > max(2 * margin, 0.03):
            text = (
                f"The VAR puts pass-through to {price!r} well "
                f"{'below' if ours < value.estimate else 'above'} the headline's band, so the "
                "answer depends on the method."
            )
            yield warning("VAR", price, text)
