"""The README's shell commands, as they are typed."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from erpt_widgets.cli.parser import build_parser
from tests import support

README = (support.ROOT / "README.md").read_text(encoding="utf-8")
MAKING, AFTERWARDS = re.findall(r"```sh\n(.*?)```", README, re.S)

pytestmark = pytest.mark.skipif(os.name == "nt", reason="The README has other words for Windows")


def test_make_knows_the_targets_and_lab_starts_the_environments_own_command():
    dry = MAKING.replace("make ", "make --dry-run ")
    printed = subprocess.check_output(["sh", "-ec", dry], cwd=support.ROOT, text=True)
    assert re.search(r"^\.venv/bin/erpt lab", printed, re.M)


def test_the_commands_work_in_a_new_terminal(tmp_path):
    """Exporting the course takes minutes and has its own tests, so its words are only parsed."""
    if not Path(sys.prefix, "bin/activate").exists():
        support.absent("The tests are not running in a virtual environment")
    (tmp_path / ".venv").symlink_to(sys.prefix)
    support.levels(names=["usd", "ppi", "cpi"]).to_excel(tmp_path / "prices.xlsx")
    script = AFTERWARDS.replace("erpt export", "echo ARGUMENTS export")
    environment = os.environ | {"PATH": os.defpath}
    printed = subprocess.check_output(
        ["sh", "-ec", script], cwd=tmp_path, env=environment, text=True
    )
    assert "pass-through" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert build_parser().parse_args(printed.partition("ARGUMENTS")[2].split()).all
