"""A program that opens one workbook, and answers each sheet's name with its cells.

The library that reads workbooks aborts its process when it runs out of memory, which one damaged
number in a small file can bring about. So it has a process of its own, and a notebook survives.
This file imports nothing of the package, to start in a few hundredths of a second.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

MOST_MEMORY = 1_500_000_000


def _answer(kind: str, value: Any) -> None:
    pickle.dump((kind, value), sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _serve() -> None:
    import python_calamine as calamine

    with suppress(ImportError, ValueError, OSError):  # not on Windows, nor below a lower limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    content, most_cells = pickle.load(sys.stdin.buffer)
    try:
        book = calamine.load_workbook(io.BytesIO(content))
        _answer("names", book.sheet_names)
        while True:
            sheet = book.get_sheet_by_name(pickle.load(sys.stdin.buffer))
            if (cells := (sheet.total_height + 1) * (sheet.total_width + 1)) > most_cells:
                _answer("cells", cells)
            else:
                _answer("grid", sheet.to_python(skip_empty_area=False) if sheet.height else [])
    except calamine.CalamineError as error:
        _answer("error", str(error))


if __name__ == "__main__":
    _serve()
