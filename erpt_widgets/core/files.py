"""Writing files."""

import errno
import os
import shutil
import stat
import sys
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from erpt_widgets.errors import OptionError

from .options import shown


def save(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write a file in one step, so that a failure leaves an earlier one as it was.

    An earlier file keeps its permissions, and a link to it stays a link. A device or a pipe is
    written to, and never replaced. Text is UTF-8.
    """
    return save_together([(path, content)])[0]


def save_together(files: Iterable[tuple[str | os.PathLike[str], str | bytes]]) -> list[Path]:
    """As `save`. No earlier file is replaced until all the new ones are on the disk.

    If one then cannot be, as when it is open in Excel, those before it are put back.
    """
    paths, drafts = list[Path](), list[tuple[Path, Path]]()
    with ExitStack() as cleanup, ExitStack() as undo:
        try:
            for given, content in files:
                paths.append(path := checked_path(given))
                # A file name that is not UTF-8 reaches a report as lone surrogates.
                content = content.encode(errors="replace") if isinstance(content, str) else content
                earlier = _status(path)
                if stream := standard_stream(path):
                    _write_to_stream(stream, content)
                elif earlier and not stat.S_ISREG(earlier.st_mode):
                    path.write_bytes(content)
                else:
                    _refuse_read_only(path, earlier)
                    drafts.append((path, _draft(path.resolve(), content, earlier, cleanup)))
            for path, draft in drafts:
                target, old = path.resolve(), None
                if draft is not drafts[-1][1] and (earlier := _status(target)):
                    old = _draft(target, target.read_bytes(), earlier, cleanup)
                    os.utime(old, ns=(earlier.st_atime_ns, earlier.st_mtime_ns))
                draft.replace(target)
                undo.callback(partial(old.replace, target) if old else target.unlink)
        except OSError as error:
            raise OptionError(f"Cannot write {path}: {_explained(error)}") from error
        undo.pop_all()
    return paths


def check_writable(path: Path) -> None:
    """Refuse before long work a path that `save` would plainly refuse after it."""
    path = checked_path(path)
    try:
        earlier = _status(path)
    except OSError as error:
        raise OptionError(f"Cannot write {path}: {_explained(error)}") from error
    if stat.S_ISDIR(earlier.st_mode) if earlier else not path.resolve().parent.is_dir():
        raise OptionError(f"Cannot write {path}. Name a file in a folder that exists.")
    if not standard_stream(path):
        _refuse_read_only(path, earlier)


def make_folder(folder: Path) -> None:
    try:
        checked_path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OptionError(f"Cannot make the folder {folder}: {_explained(error)}") from error


def checked_path(path: Any) -> Path:
    """A path that the system can be asked about, with any `~` spelled out."""
    with suppress(TypeError, UnicodeError, RuntimeError):  # the last is for an unknown ~user
        if b"\0" not in os.fsencode(found := Path(path).expanduser()):
            return found
    raise OptionError(f"{shown(path)} cannot be the path of a file or folder. Choose another.")


def standard_stream(path: Path) -> int | None:
    """1 or 2 if standard output or error goes to `path`, as for /dev/stdout."""
    for descriptor in 1, 2:
        with suppress(OSError):
            status = path.stat()
            # On Windows, devices and pipes all have the number 0.
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def _refuse_read_only(path: Path, earlier: os.stat_result | None) -> None:
    """The system would let it be replaced, since that only changes its folder."""
    if earlier and not (earlier.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise OptionError(f"{path} is read-only. Make it writable, or choose another path.")


def _write_to_stream(descriptor: int, content: bytes) -> None:
    """Opening it afresh would wipe out what a shell has already sent to the same file."""
    for printed in filter(None, [sys.stdout, sys.stderr]):
        printed.flush()
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(content)


def _draft(
    target: Path, content: bytes, earlier: os.stat_result | None, cleanup: ExitStack
) -> Path:
    draft = target.parent / f".{uuid4().hex}.tmp"
    draft.touch(0o600 if earlier else 0o666, exist_ok=False)  # private until it is known not to be
    cleanup.callback(draft.unlink, missing_ok=True)
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # a network disk may only now say that it is full
    if earlier:
        _inherit(draft, target, earlier)
    return draft


def _inherit(draft: Path, target: Path, earlier: os.stat_result) -> None:
    """Take over the group, owner, mode and access list, as far as the system allows."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, earlier.st_gid)
            os.chown(draft, earlier.st_uid, -1)
    with suppress(OSError):
        shutil.copystat(target, draft)
    with suppress(OSError):
        draft.touch()  # the times were copied too


def _explained(error: OSError) -> str:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return f"{error.strerror}. {'Make room, or choose' if full else 'Choose'} another path."
