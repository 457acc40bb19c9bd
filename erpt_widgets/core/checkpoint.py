"""Finished replications on disk, so that a long run can resume."""

import hashlib
import io
import time
from collections.abc import Iterator
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from .files import make_folder, save
from .version import __version__

VERSION = 1
_EVERY = 5.0  # seconds between saves


class Checkpoint:
    """Each file holds a run of replications, and is named after the job and the first of them.

    Another release could give other numbers, so it starts afresh. With no folder nothing is saved.
    """

    def __init__(self, folder: Path | None, job: object) -> None:
        self._folder, self._saved_at = folder, time.monotonic()
        self._name = hashlib.sha256(repr((VERSION, __version__, job)).encode()).hexdigest()[:16]
        self._unsaved: list[tuple[np.ndarray, ...]] = []
        self._next = 0
        if folder:
            make_folder(folder)

    def earlier(self) -> Iterator[tuple[np.ndarray, ...]]:
        """What earlier runs have saved. It must be read before anything is added."""
        while self._folder:
            try:
                with np.load(self._path(self._folder)) as stored:
                    part = tuple(stored[name] for name in stored.files)
            except (OSError, ValueError, EOFError, BadZipFile):  # the next is absent or damaged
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
            save(self._path(self._folder), file.getvalue())
            self._unsaved, self._saved_at = [], time.monotonic()
            self._next += arrays[0].shape[-1]

    def _path(self, folder: Path) -> Path:
        return folder / f"{self._name}-{self._next}.npz"
