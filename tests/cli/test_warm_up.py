import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from erpt_widgets.cli import warm_up
from erpt_widgets.errors import DataError
from erpt_widgets.kernels import jit


@pytest.fixture
def computed(monkeypatch, tmp_path):
    """Puts stand-ins in the explorers' place, on an empty cache. Lists what they are asked."""
    asked = []

    def stand_in(name):
        def update(view):
            asked.append(view)
            if view == "refused":
                raise DataError("Not with these data.")

        views = SimpleNamespace(views=["refused", f"{name} rolling"])
        return lambda: asked.append(name) or SimpleNamespace(_plan=views, update=update)

    for name in dir(warm_up.explorers):
        monkeypatch.setattr(warm_up.explorers, name, stand_in(name))
    monkeypatch.setattr(jit, "_cache_folder", lambda: str(tmp_path))
    monkeypatch.delenv("ERPT_WARM_UP", raising=False)
    return asked


def helpers_of(process):
    return [x for x in process.children() if warm_up.__name__ in " ".join(x.cmdline())]


def starts_a_process():
    with warm_up.in_background():
        started = helpers_of(psutil.Process())
        for each in started:
            each.kill()  # rather than wait for an idle process on a busy machine
    return bool(started)


def test_the_first_lesson_and_the_slowest_come_first_and_then_every_view(computed):
    names = dir(warm_up.explorers)
    assert warm_up.compile_all() == 0
    assert computed[:2] == ["PassThroughExplorer", "MarkovSwitchingExplorer"]
    assert sorted(computed[: len(names)]) == names
    assert {f"{name} rolling" for name in names} <= set(computed)


def test_nothing_starts_on_a_warm_cache_until_it_is_cleared_or_numba_changes(
    computed, monkeypatch, tmp_path
):
    assert starts_a_process()
    warm_up.compile_all()
    assert not starts_a_process()
    with monkeypatch.context() as later:
        later.setattr(warm_up.numba, "__version__", "99")
        assert starts_a_process()
    # Or the folder would outlive its release for ever.
    assert all(
        jit._INSIDE.fullmatch(x.relative_to(tmp_path).as_posix()) for x in tmp_path.rglob("*")
    )
    for compiled in tmp_path.rglob("*.nb?"):
        compiled.unlink()
    assert starts_a_process()
    monkeypatch.setenv("ERPT_WARM_UP", "0")
    assert not starts_a_process()


def test_a_failure_spares_the_rest_and_is_tried_again(computed, monkeypatch, capsys):
    monkeypatch.setattr(warm_up.explorers, "PassThroughExplorer", lambda: 1 / 0)
    assert warm_up.compile_all() == 1
    assert "MarkovSwitchingExplorer rolling" in computed
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert starts_a_process()


def test_the_explorers_offer_what_is_asked_of_them(monkeypatch, tmp_path):
    names = {"TargetZoneExplorer": warm_up.explorers.TargetZoneExplorer}
    monkeypatch.setattr(warm_up, "_FIRST", ())
    monkeypatch.setattr(
        warm_up, "explorers", type("Few", (), {"__dir__": lambda _: names, **names})()
    )
    monkeypatch.setattr(warm_up, "_marker", lambda: tmp_path / "done")
    assert warm_up.compile_all() == 0
    assert (tmp_path / "done").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="It asks for Linux's scheduling class")
def test_it_idles_beside_the_server_and_ends_when_that_is_killed(tmp_path):
    """`cat` stands in for the server, which takes the command's place by exec."""
    program = """
import os
from erpt_widgets.cli import warm_up
with warm_up.in_background():
    os.execvp("cat", ["cat"])"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "ERPT_WARM_UP": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], env=environment, **pipes) as server:
        server.stdin.write(b"up\n")
        server.stdin.flush()
        assert server.stdout.readline() == b"up\n"
        (helper,) = helpers_of(psutil.Process(server.pid))
        assert os.sched_getscheduler(helper.pid) == os.SCHED_IDLE
        assert helper.environ()["ERPT_OFFLINE"] == "1"
        with suppress(OSError):  # so that the other tests do not starve it
            os.sched_setscheduler(helper.pid, os.SCHED_OTHER, os.sched_param(0))
            helper.nice(0)
            Path(f"/proc/{helper.pid}/autogroup").write_text("0")
        until(lambda: helper.num_threads() > 1)
        assert not has_ended(helper)
        server.kill()
    until(lambda: has_ended(helper))
    assert not list(tmp_path.rglob("all.nbi"))  # it was cut short, and did not merely finish


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("It never happened.")
