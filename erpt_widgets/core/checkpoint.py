"""Finished replications on disk, so that a long run can resume."""

import hashlib
import io
import time
from collections.abc import Iterator, Sequence
from contextvars import Context
from pathlib import Path

import numpy as np

from erpt_widgets.errors import OptionError, warn

from .files import make_folder, save
from .version import __version__

VERSION = 1
_EVERY = 5.0  # seconds between saves
Shapes = Sequence[tuple[int, ...]]
"""The shape of one replication in each of a task's arrays of floats."""


class Checkpoint:
    """Each file holds a run of replications, and is named after the job and the first of them.

    Another release could give other numbers, so it starts afresh. With no folder nothing is saved.
    """

    def __init__(self, folder: Path | None, what: str, total: int, chunk: int, seed: int) -> None:
        self._folder, self._saved_at = folder, time.monotonic()
        self._what, self._total, self._chunk = what, total, chunk
        job = VERSION, __version__, (what, total, chunk, seed)
        self._name = hashlib.sha256(repr(job).encode()).hexdigest()[:16]
        self._unsaved: list[tuple[np.ndarray, ...]] = []
        self._next = 0
        if folder:
            make_folder(folder)

    def earlier(self, shapes: Shapes) -> Iterator[tuple[np.ndarray, ...]]:
        """What earlier runs have saved, up to any damage. Read it before anything is added."""
        while self._folder and self._next < self._total:
            if (part := _arrays(path := self._path(self._folder))) is None:
                return
            if not self._fits(part, shapes):
                _tell(
                    f"The checkpoint {path} is damaged, so {self._total - self._next:,} "
                    f"{self._what} are computed again."
                )
                return
            self._next += part[0].shape[-1]
            yield part

    def add(self, part: tuple[np.ndarray, ...]) -> None:
        if self._folder:
            self._unsaved.append(part)
        if time.monotonic() - self._saved_at > _EVERY:
            self._save()

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._save()

    def _save(self) -> None:
        if self._folder and self._unsaved:
            arrays = [np.concatenate(x, axis=-1) for x in zip(*self._unsaved, strict=True)]
            np.savez(file := io.BytesIO(), *arrays)
            try:
                save(self._path(self._folder), file.getvalue())
            except OptionError as error:  # the results are still worth having
                self._folder = None
                _tell(f"The {self._what} go on without a checkpoint. {error}")
            self._unsaved, self._saved_at = [], time.monotonic()
            self._next += arrays[0].shape[-1]

    def _fits(self, part: tuple[np.ndarray, ...], shapes: Shapes) -> bool:
        """Whether it holds whole chunks of this job."""
        size = part[0].shape[-1] if part and part[0].ndim else 0
        left = self._total - self._next
        return (
            (size == left or (0 < size < left and size % self._chunk == 0))
            and [x.shape for x in part] == [(*shape, size) for shape in shapes]
            and all(x.dtype == np.float64 for x in part)
        )

    def _path(self, folder: Path) -> Path:
        return folder / f"{self._name}-{self._next}.npz"


def _tell(message: str) -> None:
    """Warn in a fresh context, since a replication keeps its models' warnings to itself."""
    Context().run(warn, message)


def _arrays(path: Path) -> tuple[np.ndarray, ...] | None:
    """None if there is no such file, and no arrays if it cannot be read."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            return tuple(np.asarray(stored[name]) for name in stored.files)
    except FileNotFoundError:
        return None
    except Exception:  # zipfile, zlib and NumPy raise many unrelated kinds
        return ()
