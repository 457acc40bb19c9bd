"""Excel and OpenDocument workbooks."""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from erpt_widgets.data.reader.limits import MOST_CELLS, check_cells
from erpt_widgets.errors import DataError

from . import workbook_process
from .book import Book, Sheet


@contextmanager
def workbook(content: bytes) -> Iterator[Book]:
    process = subprocess.Popen(
        [sys.executable, "-P", workbook_process.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    try:
        names = _ask(process, (content, MOST_CELLS))
        yield Book(
            names, lambda name: Sheet.of_rows(_ask(process, name)), "Sheet {} of the workbook."
        )
    finally:
        process.kill()
        with suppress(OSError):
            process.__exit__(None, None, None)


def _ask(process: Any, question: Any) -> Any:
    try:
        pickle.dump(question, process.stdin)
        process.stdin.flush()
        kind, answer = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        raise DataError(
            f"It is damaged, or takes over {workbook_process.MOST_MEMORY / 1e9} GB to open. Save "
            "only the series that you need, as xlsx or CSV."
        ) from None
    if kind == "cells":
        check_cells(answer)
    if kind == "error":
        raise DataError(
            f"It is not a workbook that can be opened ({answer[:200]}). Save it again as xlsx."
        )
    return answer
