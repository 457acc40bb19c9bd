"""What we import is declared in pyproject.toml, and does not merely come with something else."""

import ast
import sys
import tomllib
from functools import cache
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# Each folder of code, and the extras that are installed to run it.
EXTRAS = {"erpt_widgets": [], "tests": ["test"], "scripts": ["test"], "benchmarks": ["bench"]}
# These files alone need another extra.
OPTIONAL = {
    "erpt_widgets/cli/replicate.py": ["dask"],
    "erpt_widgets/data/reader/formats/typed.py": ["files"],
    "scripts/fuzz.py": ["fuzz"],
}

installed = cache(metadata.packages_distributions)


def requirements(extras):
    lists = [PROJECT["dependencies"], *(PROJECT["optional-dependencies"][x] for x in extras)]
    return [Requirement(line) for lines in lists for line in lines]


def imports(source):
    """The third-party packages that are imported anywhere, functions included."""
    modules = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module)
    return {name.partition(".")[0] for name in modules} - sys.stdlib_module_names - set(EXTRAS)


def undeclared(source, extras):
    """Those of them that are not listed with a lower bound."""
    declared = {
        canonicalize_name(each.name)
        for each in requirements(extras)
        if any(bound.operator == ">=" for bound in each.specifier)
    }
    return {
        name
        for name in imports(source)
        if declared.isdisjoint(map(canonicalize_name, installed().get(name, [name])))
    }


@pytest.mark.parametrize("folder", EXTRAS)
def test_every_import_is_declared_with_a_lower_bound(folder):
    files = {path.relative_to(ROOT).as_posix(): path for path in (ROOT / folder).rglob("*.py")}
    assert files
    missing = [
        f"{name} imports {package}"
        for name, path in files.items()
        if not name.startswith("tests/peers/scripts/")  # their README pins an environment apart
        for package in undeclared(path.read_bytes(), EXTRAS[folder] + OPTIONAL.get(name, []))
    ]
    assert not missing


def test_an_import_inside_a_function_is_found_and_an_extra_does_not_cover_the_package():
    source = "import os, numpy.linalg\ndef f():\n    from bs4 import Tag\n    import jinja2"
    assert undeclared(source, []) == {"bs4", "jinja2"}
    assert undeclared(source, ["test"]) == {"jinja2"}
