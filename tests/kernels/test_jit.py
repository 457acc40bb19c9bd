import os
import shutil
import subprocess
import sys
import time

import pytest

from tests.support import ROOT

PROGRAM = "from kernels.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


def make_package(folder, value):
    package = folder / "kernels"
    package.mkdir(exist_ok=True)
    shutil.copy(ROOT / "erpt_widgets/kernels/jit.py", package)
    head = "from .jit import kernel\n"
    (package / "inner.py").write_text(f"{head}@kernel\ndef inner():\n    return {value}\n")
    if not (package / "outer.py").exists():
        body = "from .inner import inner\n@kernel\ndef outer():\n    return inner()\n"
        (package / "outer.py").write_text(head + body)


def run(folder, cache, program=PROGRAM):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-B", "-c", program]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_the_cache_is_used_until_a_helper_in_another_file_changes(tmp_path):
    make_package(tmp_path, 1)
    assert run(tmp_path, tmp_path / "cache") == ["1", "0"]
    assert run(tmp_path, tmp_path / "cache") == ["1", "1"]
    make_package(tmp_path, 2)
    assert run(tmp_path, tmp_path / "cache") == ["2", "0"]


def test_kernels_work_where_no_cache_can_be_written(tmp_path):
    make_package(tmp_path, 1)
    (tmp_path / "file").touch()
    assert run(tmp_path, tmp_path / "file" / "cache") == ["1", "0"]
    assert not list(tmp_path.rglob("*.nbi"))


def cut_short(content):
    return content[: len(content) // 2]


def blanked(content):
    """Zeros in the machine code leave a pickle that still loads."""
    start = content.index(b"ELF") + 60 if b"ELF" in content else len(content) // 2
    return content[:start] + bytes(200) + content[start + 200 :]


@pytest.mark.parametrize(
    ("files", "damage"), [("*.nbi", cut_short), ("*.nbc", cut_short), ("*.nbc", blanked)]
)
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, files, damage):
    make_package(tmp_path, 1)
    run(tmp_path, tmp_path / "cache")
    for path in tmp_path.rglob(files):
        path.write_bytes(damage(path.read_bytes()))
    assert run(tmp_path, tmp_path / "cache") == ["1", "0"]
    assert run(tmp_path, tmp_path / "cache") == ["1", "1"]


def with_room_for(size, program):
    return f"import resource as r; r.setrlimit(r.RLIMIT_FSIZE, ({size}, {size})); {program}"


def test_kernels_work_on_a_full_disk(tmp_path):
    make_package(tmp_path, 1)
    assert run(tmp_path, tmp_path / "cache", with_room_for(0, PROGRAM)) == ["1", "0"]
    assert not list(tmp_path.rglob("*.nb*"))


def test_an_index_saved_without_its_data_does_not_lead_to_other_code(tmp_path):
    make_package(tmp_path, 1)
    source = "from .jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
    (tmp_path / "kernels/twice.py").write_text(source)
    program = "from kernels.twice import twice; print(twice({}))"
    run(tmp_path, tmp_path / "cache", program.format(1))
    (index,) = tmp_path.rglob("*.nbi")
    room = index.stat().st_size + 500
    index.unlink()
    run(tmp_path, tmp_path / "cache", with_room_for(room, program.format(0.25)))
    assert index.exists()
    assert run(tmp_path, tmp_path / "cache", program.format(0.25)) == ["0.5"]


def test_a_process_outlives_its_cache_folder(tmp_path):
    make_package(tmp_path, 1)
    program = PROGRAM.replace("; ", "; import shutil; shutil.rmtree('cache'); ")
    assert run(tmp_path, tmp_path / "cache", program) == ["1", "0"]


def age(folder, days):
    for path in [folder, *folder.rglob("*")]:
        os.utime(path, (time.time() - days * 86400,) * 2, follow_symlinks=False)


def test_only_our_own_long_unused_folders_are_removed(tmp_path):
    def made(name, days, file="var_" + "a" * 40 + "/responses.factor-39.py311.nbi"):
        (path := tmp_path / "cache" / name / file).parent.mkdir(parents=True)
        path.touch()
        age(tmp_path / "cache" / name, days)
        return path

    old = made("kernels-" + "0" * 16, 40)
    recent, read_lately = made("kernels-" + "1" * 16, 20), made("kernels-" + "2" * 16, 40)
    os.utime(read_lately, (time.time(), 0))
    others = [made("kernels-" + "3" * 16, 40, "notes.txt"), made("kernels-mine", 40)]
    linked = made("elsewhere", 40)
    (tmp_path / "cache" / ("kernels-" + "4" * 16)).symlink_to("elsewhere")
    make_package(tmp_path, 1)
    run(tmp_path, tmp_path / "cache", "import kernels.outer")
    assert not old.parents[1].exists()
    assert all(path.exists() for path in [recent, read_lately, *others, linked])


def test_two_installs_in_use_keep_their_caches(tmp_path):
    installs = [tmp_path / "a", tmp_path / "b"]
    for value, install in enumerate(installs):
        install.mkdir()
        make_package(install, value)
    run(installs[0], tmp_path / "cache")
    age(tmp_path / "cache", 40)
    run(installs[0], tmp_path / "cache", "import kernels.outer")
    run(installs[1], tmp_path / "cache")
    assert run(installs[0], tmp_path / "cache") == ["0", "1"]
