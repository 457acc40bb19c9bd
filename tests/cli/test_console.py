"""Output that is redirected, and Ctrl-C."""

import ast
import errno
import io
import os
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from erpt_widgets.cli import main
from erpt_widgets.cli.console import with_safe_output
from tests import support

ERPT = [sys.executable, "-m", "erpt_widgets.cli"]


def test_a_replication_is_printed_and_saved_under_a_windows_code_page(tmp_path):
    command = [*ERPT, "replicate", "fackler", "--csv", tmp_path / "ρ.csv"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output(command, env=environment, encoding="cp1252")
    assert printed.endswith("rho.csv\n")
    assert "matches" in set(pd.read_csv(tmp_path / "ρ.csv")["verdict"])


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("ascii", "Cozmanca: rho <= -1 x Delta lambda, e \\u5186"),
        ("cp1252", "Cozmânca: rho <= -1 × Delta lambda, é \\u5186"),
        ("utf-8", "Cozmâncă: ρ ≤ −1 × Δ λ, é 円"),
    ],
)
def test_what_an_encoding_lacks_is_spelled_out(encoding, expected, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    with_safe_output(lambda: print("Cozmâncă: ρ ≤ −1 × Δ λ, é 円", end="") or 0)
    assert stream.buffer.getvalue().decode(encoding) == expected


def test_help_can_be_printed_in_ascii(monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    with pytest.raises(SystemExit):
        main(["app", "--help"])
    assert b"Voila" in stream.buffer.getvalue()


def test_a_reader_that_has_left_does_not_stop_the_saving(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*ERPT, "replicate", "akashi", "--csv", tmp_path / "all.csv"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
    assert len(pd.read_csv(tmp_path / "all.csv")) > 10


def test_output_to_a_full_disk_is_reported_once_the_work_is_done(capsys, monkeypatch):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError(errno.ENOSPC, "No space left on device")

    done = []
    monkeypatch.setattr(sys, "stdout", Full())
    assert with_safe_output(lambda: print("table") or done.append("saved") or 0) == 1
    assert done == ["saved"]
    assert "No space left" in capsys.readouterr().err


def test_a_report_sent_to_standard_output_is_the_page_alone(tmp_path, capfd):
    support.levels(names=["usd_rate", "ppi", "cpi"]).to_csv(tmp_path / "levels.csv")
    (link := tmp_path / "stdout").symlink_to("/dev/stdout")
    roles = ["--exchange-rate=usd_rate", "--prices=cpi", "--draws=0"]
    assert main(["report", str(tmp_path / "levels.csv"), "-o", str(link), *roles]) == 0
    page = capfd.readouterr().out
    assert page.startswith("<!DOCTYPE html>")
    assert page.endswith("</html>\n")


def test_text_files_are_opened_with_a_named_encoding():
    def is_unsafe(call):
        name = ast.unparse(call.func).rpartition(".")[2]
        words = [ast.unparse(x).strip("'") for x in [*call.args, *call.keywords]]
        if name == "open":  # the workbench has a method of that name
            is_file = "workspace" not in ast.unparse(call.func)
            return is_file and not {"rb", "wb", "encoding='utf-8"} & set(words)
        return name in ("read_text", "write_text") and "encoding='utf-8" not in words

    assert not [
        f"{path.name}:{node.lineno}"
        for path in (support.ROOT / "erpt_widgets").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and is_unsafe(node)
    ]


# Python runs this as it starts. It presses Ctrl-C when the named module is imported.
CTRL_C = """
import signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)

def press():
    signal.raise_signal(signal.SIGINT)

def disguised():
    try:
        press()
    except KeyboardInterrupt:
        pass
    raise ImportError("a library failed to load")

def dropped():
    type("Garbage", (), {{"__del__": lambda self: press()}})()
    for _ in range(6000):
        time.sleep(0.01)
    print("It went on.")

sys.addaudithook(lambda event, about: event == "import" and about[0] == {module!r} and {how}())
"""


def interrupted(command, folder, module, how="press"):
    (folder / "sitecustomize.py").write_text(CTRL_C.format(module=module, how=how))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(support.ROOT)])}
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("module", "how"),
    [("numpy", "press"), ("nbformat", "press"), ("nbformat", "disguised"), ("nbformat", "dropped")],
)
def test_ctrl_c_during_an_import_ends_the_command_quietly(tmp_path, module, how):
    assert interrupted([*ERPT, "export", "n.ipynb"], tmp_path, module, how) == (130, "")


def test_ctrl_c_as_the_installed_script_starts_ends_it_quietly(tmp_path):
    (script := tmp_path / "erpt").write_text("from erpt_widgets.cli import main\nmain()")
    assert interrupted([sys.executable, script, "--version"], tmp_path, "numpy") == (130, "")


def test_a_users_own_program_still_gets_its_interrupt(tmp_path):
    program = "try: import erpt_widgets\nexcept KeyboardInterrupt: print('mine')"
    assert interrupted([sys.executable, "-c", program], tmp_path, "numpy") == (0, "mine\n")


def test_ctrl_c_while_a_notebook_runs_ends_the_export(tmp_path):
    source = "import os, signal, time; os.kill(os.getppid(), signal.SIGINT); time.sleep(60)"
    for name, code in ("first", source), ("second", "1"):
        nbformat.write(new_notebook(cells=[new_code_cell(code)]), tmp_path / f"{name}.ipynb")
    command = [*ERPT, "export", *sorted(tmp_path.iterdir())]
    status, printed = interrupted(command, tmp_path, "none")
    assert status == 130
    assert "erpt_widgets" not in printed  # the kernel may have last words of its own
    assert not list(tmp_path.glob("*.html"))
