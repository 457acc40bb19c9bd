"""Finished replications on disk, so that a long run can resume."""

import hashlib
import io
import time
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
        self.parts: list[tuple[np.ndarray, ...]] = []
        if folder:
            make_folder(folder)
        while folder:
            try:
                with np.load(self._path(folder, self.count)) as stored:
                    self.parts.append(tuple(stored[name] for name in stored.files))
            except (OSError, ValueError, EOFError, BadZipFile):  # the next is absent or damaged
                break
        self._saved, self._next = len(self.parts), self.count

    @property
    def count(self) -> int:
        return sum(part[0].shape[-1] for part in self.parts)

    def add(self, part: tuple[np.ndarray, ...]) -> None:
        self.parts.append(part)
        if time.monotonic() - self._saved_at > _EVERY:
            self._save()

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._save()

    def _save(self) -> None:
        if self._folder and (fresh := self.parts[self._saved :]):
            np.savez(
                file := io.BytesIO(),
                *(np.concatenate(x, axis=-1) for x in zip(*fresh, strict=True)),
            )
            save(self._path(self._folder, self._next), file.getvalue())
            self._saved, self._next, self._saved_at = len(self.parts), self.count, time.monotonic()

    def _path(self, folder: Path, first: int) -> Path:
        return folder / f"{self._name}-{first}.npz"
