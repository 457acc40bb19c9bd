"""Writing files."""

import os
from pathlib import Path
from uuid import uuid4

from erpt_widgets.errors import OptionError


def save(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write a file in one step, so that a failure leaves an earlier one as it was."""
    path = Path(path).expanduser()
    draft = path.parent / f".{uuid4().hex}.tmp"
    try:
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OptionError(f"Cannot write {path}: {error.strerror}. Choose another path.") from error
    return path


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OptionError(f"Cannot make the folder {folder}: {error.strerror}.") from error
