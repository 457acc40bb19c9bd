"""The tutorials: where they are, a working copy of them, and what makes their reports a site."""

import json
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from urllib.parse import quote

from erpt_widgets.charts.web.page import page
from erpt_widgets.core.files import make_folder, save
from erpt_widgets.errors import OptionError

_TITLE = "Exchange-rate econometrics that you can touch"


def tutorials() -> list[Path]:
    package = Path(__file__).parents[1]
    installed = (package / "tutorials").is_dir()  # in a checkout they lie beside the package
    return sorted((package if installed else package.parent).glob("tutorials/*.ipynb"))


def copy_tutorials(folder: Path) -> list[str]:
    """Copy those that are missing. Returns the names of any whose cells have been changed."""
    make_folder(folder)
    edited = []
    for source in tutorials():
        target = folder / source.name
        try:
            edited += [target.name] * (_cells(target) != _cells(source))
        except FileNotFoundError:
            save(target, source.read_bytes())
        except OSError as error:
            raise OptionError(f"Cannot read {target}: {error.strerror}. Try --folder.") from error
    return edited


def _cells(notebook: Path) -> list[str] | None:
    """Each cell's source, which running it leaves alone. None if the file is no notebook."""
    try:
        return ["".join(cell["source"]) for cell in json.loads(notebook.read_bytes())["cells"]]
    except (ValueError, LookupError, TypeError, RecursionError):
        return None


def index(notebooks: Sequence[Path]) -> str:
    """A page that gives each notebook's heading and opening, and links to its report."""
    items = "".join(
        f"<li><b>{_link(notebook)}</b><p>{escape(_opening(notebook)[1])}</p></li>"
        for notebook in notebooks
    )
    about = (
        "Each page works offline, with each explorer's main controls. For every control, open "
        "the same tutorials in JupyterLab with <code>erpt lab</code>."
    )
    return page(_TITLE, f'<h1>{_TITLE}</h1><p>{about}</p><ol class="erpt-index">{items}</ol>')


def navigation(notebooks: Sequence[Path], place: int) -> str:
    """Links to the report before, the index and the report after."""
    before = f"← {_link(notebooks[place - 1])}" if place else ""
    after = f"{_link(notebooks[place + 1])} →" if place + 1 < len(notebooks) else ""
    home = f'<a href="index.html">Tutorial {place + 1} of {len(notebooks)}</a>'
    return f"<nav>{''.join(f'<span>{link}</span>' for link in (before, home, after))}</nav>"


def _link(notebook: Path) -> str:
    return f'<a href="{quote(notebook.stem)}.html">{escape(_opening(notebook)[0])}</a>'


def _opening(notebook: Path) -> tuple[str, str]:
    """The heading and the first paragraph, as plain text."""
    first = "".join(json.loads(notebook.read_bytes())["cells"][0]["source"])
    title, text, *_ = re.sub(r"[*`#]", "", first).split("\n\n")
    return title.strip(), text
