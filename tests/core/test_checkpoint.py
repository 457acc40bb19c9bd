import io
from random import Random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import erpt_widgets as ew
from erpt_widgets.core.runner import checkpointed, repeat
from erpt_widgets.errors import collect_warnings
from erpt_widgets.papers.cells import PUBLISHED
from erpt_widgets.papers.dejong_herrera import comparison as dejong_herrera
from erpt_widgets.papers.ordonez import simulations as ordonez

CHILDREN = np.random.SeedSequence(0).spawn(3)
TRUTH = np.hstack([np.random.default_rng(child).random((2, 10)) for child in CHILDREN])


def run(folder):
    def task(numbers, rng):
        return (rng.random((2, len(numbers))),)

    with checkpointed(folder):
        return repeat(task, 30, chunk=10, seed=0, what="samples", durable=[(2,)]).arrays[0]


def packed(*arrays, save=np.savez):
    save(file := io.BytesIO(), *arrays)
    return file.getvalue()


@pytest.fixture
def saved(tmp_path):
    run(tmp_path)
    (path,) = tmp_path.iterdir()
    return path


MISSHAPEN = {
    "empty": b"",
    "cut short": packed(TRUTH)[:300],
    "no arrays": packed(),
    "not an archive": packed(TRUTH, save=np.save),
    "a scalar": packed(1.0),
    "no replications": packed(TRUTH[:, :0]),
    "part of a chunk": packed(TRUTH[:, :15]),
    "too many": packed(np.hstack([TRUTH, TRUTH])),
    "a row short": packed(TRUTH[:1]),
    "flat": packed(TRUTH[0]),
    "an array more": packed(TRUTH, TRUTH),
    "text": packed(TRUTH.astype(str)),
    "integers": packed(TRUTH.astype(int)),
    "objects": packed(TRUTH.astype(object)),
}


@pytest.mark.parametrize("damage", MISSHAPEN)
def test_a_misshapen_checkpoint_is_computed_again_with_one_warning(saved, damage):
    saved.write_bytes(MISSHAPEN[damage])
    with pytest.warns(ew.ErptWarning, match="damaged, so 30 samples are computed again"):
        assert_array_equal(run(saved.parent), TRUTH)
    assert_array_equal(run(saved.parent), TRUTH)  # a second warning would be an error


@pytest.mark.filterwarnings("ignore:The checkpoint")
def test_no_changed_byte_changes_the_numbers(saved):
    whole, rng = saved.read_bytes(), Random(0)
    for _ in range(200):
        content = bytearray(whole)
        content[rng.randrange(len(content))] = rng.randrange(256)
        saved.write_bytes(content)
        assert_array_equal(run(saved.parent), TRUTH)


def test_the_warning_is_heard_where_those_of_models_are_kept_quiet(saved):
    saved.write_bytes(b"")
    with pytest.warns(ew.ErptWarning, match="damaged"), collect_warnings():
        run(saved.parent)


def test_a_checkpoint_in_format_1_is_taken_up(saved):
    saved.write_bytes(packed(np.full((2, 20), 7.0)))
    assert_array_equal(run(saved.parent), np.hstack([np.full((2, 20), 7.0), TRUTH[:, 20:]]))


def test_a_checkpoint_that_cannot_be_saved_does_not_lose_the_results(saved):
    saved.unlink()
    saved.symlink_to("absent/folder")
    with pytest.warns(ew.ErptWarning, match="go on without a checkpoint"):
        assert_array_equal(run(saved.parent), TRUTH)


def test_the_papers_take_up_their_own_checkpoints(tmp_path):
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv")
    tables = [cells[cells["n_exog"] == count].head(1) for count in cells["n_exog"].unique()]
    with checkpointed(tmp_path), collect_warnings():  # a checkpoint's would still be errors
        for _ in range(2):
            list(dejong_herrera._monte_carlo(4, 2, 0))
            for table in tables:
                list(ordonez.monte_carlo(table, 3, 0))
    assert len(list(tmp_path.iterdir())) == 1 + len(tables)


def test_a_checkpoint_of_another_calibration_is_not_taken_up(tmp_path, monkeypatch):
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv").query("nobs == 500").head(1)
    with checkpointed(tmp_path):
        before = list(ordonez.monte_carlo(cells, 3, 0))
        monkeypatch.setattr(ordonez, "_THRESHOLD", 1.0)
        after = list(ordonez.monte_carlo(cells, 3, 0))
    assert before != after == list(ordonez.monte_carlo(cells, 3, 0))
