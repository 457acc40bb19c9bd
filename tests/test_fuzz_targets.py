"""A seeded sample of what `scripts/fuzz.py` tries."""

import json
from collections import Counter
from random import Random

import pytest

from erpt_widgets.errors import ErptError, collect_warnings
from scripts.damage import damaged
from scripts.fuzz_targets import TARGETS


def outcome(target, content):
    try:
        with collect_warnings():
            target.run(content)
    except ErptError:
        return "refused"
    return "used"


@pytest.mark.parametrize("name", TARGETS)
def test_the_fuzzer_starts_from_files_that_open(name):
    assert {outcome(TARGETS[name], seed) for seed in TARGETS[name].seeds} == {"used"}


@pytest.mark.parametrize(("name", "edits"), [("settings", 200), ("snapshot", 500)])
def test_a_randomly_edited_file_is_used_or_refused_with_our_own_error(name, edits):
    target, rng = TARGETS[name], Random(0)
    files = (damaged(json.loads(rng.choice(target.seeds)), rng, target.words) for _ in range(edits))
    outcomes = Counter(outcome(target, json.dumps(file).encode()) for file in files)
    assert min(outcomes["used"], outcomes["refused"]) > edits / 10
