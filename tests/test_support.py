"""What a test does when something outside the repository is missing."""

import json
import re

import pytest

from tests import support

SKIPPED, FAILED = pytest.skip.Exception, pytest.fail.Exception


def outcome(function, *arguments):
    """Caught here, because a skip that escaped would hide the test."""
    try:
        function(*arguments)
    except (SKIPPED, FAILED) as stop:
        return type(stop)
    return None


@pytest.fixture
def plain_clone(monkeypatch):
    for name in "CI", "ERPT_REQUIRE_ALL", "ERPT_DATA_DIR", "ERPT_REFERENCE_DIR":
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({}, SKIPPED),
        ({"CI": "true"}, SKIPPED),
        ({"ERPT_REQUIRE_ALL": "0"}, SKIPPED),
        ({"ERPT_REQUIRE_ALL": "1"}, FAILED),
    ],
)
def test_only_our_own_variable_makes_a_skip_fail(environment, expected, plain_clone, monkeypatch):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert outcome(support.absent, "There is no browser") is expected
    assert outcome(support.folder, "ERPT_DATA_DIR") is expected
    assert outcome(support.reference, "var_canada_p2") is expected


def test_the_ci_script_requires_everything():
    script = (support.ROOT / ".ci" / "run").read_text()
    assert re.search(r"^export .*\bERPT_REQUIRE_ALL=1\b", script, re.MULTILINE)


def test_committed_answers_need_nothing_outside_and_name_their_sources(plain_clone):
    paths = list((support.PEERS / "answers").glob("*/*.json"))
    assert paths
    for path in paths:
        assert outcome(support.reference, f"peers/{path.parent.name}/{path.stem}") is None
        case = json.loads(path.read_text())
        assert case["data"].startswith("data/simulated_")
        assert all(re.match(r"\d+\.\d", version) for version in case["peers"].values())
        assert case["peers"]
        assert case["calls"]
