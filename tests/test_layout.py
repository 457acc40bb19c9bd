"""What import-linter's contracts leave out."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import grimp

import erpt_widgets as ew
from tests.support import ROOT

PACKAGE = ROOT / "erpt_widgets"


def test_no_modules_import_one_another_in_a_circle():
    """Imports inside functions, and those for type checkers, count too."""
    graph = grimp.build_graph("erpt_widgets", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 200


def test_a_folder_fits_on_a_screen():
    folders = [path.parent for path in PACKAGE.rglob("__init__.py")]
    sizes = {folder: len([x for x in folder.iterdir() if x.name[0] != "_"]) for folder in folders}
    assert not {folder: size for folder, size in sizes.items() if size > 15}


def test_every_explorer_that_is_written_is_registered():
    written = {
        node.name
        for path in PACKAGE.glob("widgets/explorers/**/*.py")
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef) and "script" in [each.arg for each in node.keywords]
    }
    assert written == {name for name in ew.__all__ if name.endswith("Explorer")}


def test_the_benchmarks_still_find_what_they_import():
    program = "import benchmarks.accuracy.__main__, benchmarks.speed"
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
