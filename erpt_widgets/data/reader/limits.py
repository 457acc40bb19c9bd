"""How large a file may be."""

from erpt_widgets.errors import LimitError

MOST_BYTES = 50_000_000
MOST_UNPACKED = 200_000_000
MOST_CELLS = 5_000_000
MOST_CHARACTERS = 200_000_000


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise LimitError(
            f"It has over {MOST_BYTES // 10**6} MB, the limit. Save only the series that you need."
        )


def check_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise LimitError(
            f"It spans {cells:,} cells, and the limit is {MOST_CELLS:,}. Save only the series that "
            "you need, and clear any stray cell far from them."
        )


def check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED:
        raise LimitError(
            f"It unpacks to over {MOST_UNPACKED // 10**6} MB, the limit. Save only the series that "
            "you need."
        )


def check_characters(characters: int) -> None:
    """A file may store a text once, and show it in any number of cells."""
    if characters > MOST_CHARACTERS:
        raise LimitError(
            f"Its cells hold {characters:,} characters of text, and the limit is "
            f"{MOST_CHARACTERS:,}. Clear the long texts, or save only the series that you need."
        )
