"""A program written against any release keeps working. `scripts/interface.py` makes the records."""

import json

import pytest

import erpt_widgets as ew
from scripts import interface
from tests.support import ROOT

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8")) for path in ROOT.glob("tests/releases/*.json")
}

# These defaults gave bands that missed too often. The old value, if given, does what it did.
CORRECTED = {
    "ew.Minnesota: keyword tightness=0.2",
    "ew.VAR.fit.recursive: keyword bootstrap='residual'",
}


def broken_calls(old, new):
    """How a call that the old parameters took may fail, or mean something else, with the new."""
    if old is None or new is None:
        return ["was called, or was not"] * (old != new)
    positional = [p for p in old if not p.startswith(("keyword ", "**"))]
    by_name = {p.removeprefix("keyword ") for p in new}
    breaks = [p for p in old if p not in positional and p.removeprefix("keyword ") not in by_name]
    names = [p.partition("=")[0] for p in new]
    for place, was in enumerate(positional):
        here = "".join(new[place : place + 1])
        # It may have a new name, if its old one is kept as a keyword.
        respelled = f"keyword {was}" in new and here.partition("=")[2] == was.partition("=")[2]
        if was not in (here, here.partition("=")[0]) and (not respelled or "keyword " in here):
            breaks.append(f"{was} in place {place}")
    # A keyword that had to be given may since have gained a default.
    breaks = [p for p in breaks if p not in names]
    return breaks + [f"new {p}" for p in new if p not in old and "=" not in p and "*" not in p]


def broken_names(types, name, thing, path, seen):
    if (name, thing) in seen:
        return
    seen.add((name, thing))
    now = interface.members(thing)
    for key, (parameters, gives) in types[name].items():
        if key not in now:
            yield f"{path}.{key} is gone"
            continue
        for what in broken_calls(parameters, interface.parameters(now[key])):
            yield f"{path}.{key}: {what}"
        reached = interface.reached(now[key])
        if len(reached) < len(gives):
            yield f"{path}.{key} no longer gives {gives}"
        for old, new in zip(gives, reached, strict=False):
            yield from broken_names(types, old, new, f"{path}.{key}", seen)


def test_the_first_release_is_on_record():
    assert "fbd5c7e" in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_name_argument_and_default_is_still_there(release):
    assert (
        set(broken_names(RELEASES[release]["names"], "erpt_widgets", ew, "ew", set())) <= CORRECTED
    )


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_command_and_flag_is_still_there(release):
    now = interface.flags()
    for command, flags in RELEASES[release]["flags"].items():
        for flag, facts in flags.items():
            assert set(facts) <= set(now[command][flag]), (command, flag)


@pytest.mark.parametrize(
    ("new", "breaks"),
    [
        (["data", "lags=2", "keyword seed=0"], False),
        (["data=None", "lags=2", "seed=0", "keyword more=1"], False),
        (["data", "order=2", "keyword seed=0", "keyword lags=2"], False),
        (["data", "order=2", "keyword seed=0"], True),
        (["frame", "lags=2", "keyword seed=0"], True),
        (["data", "keyword lags=2", "keyword seed=0"], True),
        (["data", "lags=3", "keyword seed=0"], True),
        (["data", "trend='c'", "lags=2", "keyword seed=0"], True),
        (["data", "lags=2"], True),
        (["data", "lags=2", "keyword seed=0", "keyword needed"], True),
    ],
)
def test_the_check_tells_a_break_from_an_addition(new, breaks):
    assert bool(broken_calls(["data", "lags=2", "keyword seed=0"], new)) == breaks
