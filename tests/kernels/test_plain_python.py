"""With NUMBA_DISABLE_JIT=1 the kernels run as plain Python, where a debugger can follow them."""

import ast
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.kernels import small_models
from tests.support import ROOT


def in_plain_python(*arguments):
    # One worker, since the profiler that says which functions ran follows one thread.
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "ERPT_WORKERS": "1"}
    command = [sys.executable, "-W", "error::RuntimeWarning", *arguments]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "answers.pickle"
    in_plain_python("-m", small_models.__name__, path)
    return pickle.loads(path.read_bytes())


def test_every_model_gives_the_compiled_numbers(plain):
    answers, _ = plain
    for name, compiled in small_models.answers().items():
        assert compiled.select_dtypes(float).notna().any().all(), name
        # EM's extrapolation divides one tiny gain in the likelihood by another, and its standard
        # errors come from finite differences. Both magnify rounding, to about 1e-9.
        rounding = 1e-7 if name.startswith("Markov") else 1e-11
        pd.testing.assert_frame_equal(answers[name], compiled, rtol=0, atol=rounding, obj=name)


def test_the_small_models_call_every_kernel(plain):
    kernels = {
        (path.resolve(), node.name)
        for path in (ROOT / "erpt_widgets/kernels").rglob("*.py")
        for node in ast.parse(path.read_bytes()).body
        if "kernel" in map(ast.unparse, getattr(node, "decorator_list", ()))
    }
    assert kernels
    assert not kernels - {(Path(file).resolve(), name) for file, name in plain[1]}
