"""A data set put together, with each column from the first place that has all of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import DownloadError, listing, quoted, warn

from . import cache, client, copies
from .columns import Column, Supplier
from .holidays import fed_holidays
from .recipes import Recipe, recipes

WARNING = "In the data set"
"""How a warning starts if a set is not what was asked for."""

Offer = Callable[[], Column]


@dataclass(frozen=True)
class Choice:
    """The column that was taken, if any, the downloads that failed, and what a series lacked."""

    column: Column | None
    failures: tuple[str, ...] = ()
    shortfall: str = ""


def is_cached(name: str) -> bool:
    if not (recipe := recipes().get(name)):
        return False

    def is_there(column: str) -> bool:
        ways = [[cache.path_of(*key) for key in step.keys] for step in recipe.steps.get(column, ())]
        ways += [[copies.path_of(pin)] for pin in recipe.copies if column in pin.columns]
        return any(all(path.is_file() for path in way) for way in ways)

    return all(map(is_there, recipe.essential))


def assemble(
    name: str,
    names: Sequence[str],
    credit: str,
    *,
    latest: bool,
    refresh: bool,
    stored: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """`attrs` has the `source`, the columns that are `incomplete`, and any other labels and units.

    `credit` names the sources of the copies, whose place a `stored` table takes.
    What did not go to plan is also a warning.
    """
    recipe = recipes()[name]
    if refresh:
        client.forget_failures()
    choices = _choices(names, Supplier(recipe, refresh, latest), stored)
    found = {x: taken for x in names if (taken := choices[x].column) is not None}
    frame = _table(recipe, found, latest).reindex(columns=names)
    copied = "pinned copies" if stored is None else "the file in ERPT_DATA_DIR"
    labels = {x: step.stand_in for x in found if (step := found[x].step) and step.stand_in}
    stand_ins = " ".join(f"In place of {x!r}: {label}." for x, label in labels.items())
    if mishaps := " ".join(_mishaps(choices, latest, copied)):
        warn(_joined(f"{WARNING} {name!r},", mishaps, stand_ins, _first_failure(choices)))
    unsought = [x for x in names if frame[x].isna().all() and not choices[x].failures]
    source = _joined(
        credit * any(not column.step for column in found.values()),
        _origin(found, copied),
        stand_ins,
        mishaps,
        f"Left blank: {quoted(unsought)}." * bool(unsought),
        *_series_used(found),
    )
    units = {x: column.units for x, column in found.items() if column.units}
    frame.attrs = Glossary(labels, units).attrs() | {"source": source}
    if short := [x for x in names if recipe.copy_of(x) and (x not in found or found[x].shortfall)]:
        frame.attrs["incomplete"] = short
    return frame


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _choices(
    names: Sequence[str], supplier: Supplier, stored: pd.DataFrame | None
) -> dict[str, Choice]:
    """Essential columns come first, so that a set which cannot be had fails soon."""
    recipe, choices = supplier.recipe, {}
    for name in dict.fromkeys([*recipe.essential, *filter(recipe.copy_of, names), *names]):
        if supplier.latest or recipe.copy_of(name):
            choices[name] = _choose(_offers(name, supplier, stored))
        else:
            choices[name] = _unpinned(name, supplier)
        if choices[name].column is None and name in recipe.essential:
            raise DownloadError(" ".join(choices[name].failures))
    return choices


def _offers(name: str, supplier: Supplier, stored: pd.DataFrame | None) -> list[Offer]:
    recipe, copy = supplier.recipe, list[Offer]()
    if stored is not None and stored[name].notna().any():
        copy = [partial(Column, stored[name].dropna())]
    elif pin := recipe.copy_of(name):
        copy = [partial(supplier.from_copy, name, pin)]
    steps = recipe.steps.get(name, ())
    usual = [partial(supplier.from_publisher, name, x) for x in steps if not x.last_resort]
    last = [partial(supplier.from_publisher, name, x) for x in steps if x.last_resort]
    return [*usual, *copy, *last] if supplier.latest else [*copy, *usual, *last]


def _unpinned(name: str, supplier: Supplier) -> Choice:
    """No replication needs it. So it is asked for only along with the copies, and may be blank."""
    steps = supplier.recipe.steps.get(name, ())
    steps = tuple(replace(x, if_kept=x.if_kept or not supplier.has_downloaded) for x in steps)
    return Choice(_choose([partial(supplier.from_publisher, name, x) for x in steps]).column)


def _choose(offers: Sequence[Offer]) -> Choice:
    """If none has the whole span, the one that starts first."""
    failures, short = list[str](), list[Column]()
    for offer in offers:
        try:
            column = offer()
        except DownloadError as error:
            failures += filter(None, [str(error).partition(" Check the ")[0]])  # the id is ours
            continue
        failures += column.failures
        if not column.shortfall:
            return Choice(column, tuple(failures), short[0].shortfall if short else "")
        short.append(column)
    best = min(short, key=lambda column: column.series.index[0], default=None)
    return Choice(best, tuple(failures), best.shortfall if best else "")


def _table(recipe: Recipe, found: Mapping[str, Column], latest: bool) -> pd.DataFrame:
    first, last, frequency = recipe.dates
    end = max(column.series.index[-1] for column in found.values()) if latest else last
    dates = pd.date_range(first, end, freq=frequency, name="date", unit="us")
    frame = pd.DataFrame(index=dates)
    for name, column in found.items():
        series = column.series
        if name in recipe.monthly:
            means = series.groupby(series.index.to_period("M")).mean()
            series = means.reindex(dates.to_period("M")).set_axis(dates)
        frame[name] = series.reindex(dates)
    if recipe.fed_holidays:
        frame[recipe.fed_holidays] = dates.isin(fed_holidays(dates[0], dates[-1])).astype(float)
    return frame


def _origin(found: Mapping[str, Column], copied: str) -> str:
    """It names the columns of the smaller group."""
    places = {copied: [x for x in found if not found[x].step]}
    places["the publishers"] = [x for x in found if found[x].step]
    (other, few), (main, _) = sorted(places.items(), key=lambda place: len(place[1]))
    return f"Taken from {main}" + f", and {quoted(few)} from {other}" * bool(few) + "."


def _series_used(found: Mapping[str, Column]) -> Iterator[str]:
    """The copies' notes, and a sentence for each publisher and day."""
    ids: dict[str, list[str]] = {}
    for column in found.values():
        if not column.step:
            yield from column.sources
            continue
        for key, _, publisher in (source.partition(" from ") for source in column.sources):
            ids.setdefault(publisher, []).append(key)
    for publisher, keys in ids.items():
        yield f"{listing(dict.fromkeys(keys), most=len(keys))} from {publisher}"


def _mishaps(choices: Mapping[str, Choice], latest: bool, copied: str) -> Iterator[str]:
    """A sentence for each kind, and then one for each series that was short."""
    groups: dict[str, list[str]] = {}
    for name, choice in choices.items():
        if choice.failures or choice.shortfall:
            groups.setdefault(_outcome(choice.column, latest, copied), []).append(name)
    yield from (f"{quoted(names)} {outcome}." for outcome, names in groups.items())
    for name, choice in choices.items():
        if choice.shortfall:
            yield f"The publisher's {name!r} {choice.shortfall}."


def _first_failure(choices: Mapping[str, Choice]) -> str:
    failures = list(dict.fromkeys(x for choice in choices.values() for x in choice.failures))
    if len(failures) > 1:
        return f"{failures[0]} {counted(len(failures) - 1, 'other download')} failed too."
    return "".join(failures)


def _outcome(column: Column | None, latest: bool, copied: str) -> str:
    if column is None:
        return "had to be left blank"
    if column.shortfall:
        return "came incomplete from the publisher"
    if not column.step:
        return f"fell back to {copied}"
    if column.failures:
        return "could not be renewed, and came from the cache"
    if latest:
        return "fell back to another series"
    return "fell back to the publisher, so figures may differ from the scorecard's"
