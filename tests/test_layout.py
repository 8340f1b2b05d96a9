"""The shape of the project: which way imports point, and what is packaged."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]

# For each package, what it may import of pyttcn besides itself.
ALLOWED = {
    "pyttcn.dsl": (),
    "pyttcn.interpreter": ("pyttcn.dsl",),
    "pyttcn.stdlib": ("pyttcn.interpreter.plugin",),
    "pyttcn.lsp": ("pyttcn.dsl",),
}


def imported_names(text):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would hide its direction"
            yield from (f"{node.module}.{each.name}" for each in node.names)


def wrong_imports(package, text):
    allowed = tuple(f"{each}." for each in (package, *ALLOWED[package]))
    names = imported_names(text)
    return [e for e in names if e.startswith("pyttcn") and not f"{e}.".startswith(allowed)]


@pytest.mark.parametrize(("package", "folder"), SETUPTOOLS["package-dir"].items())
def test_imports_point_one_way(package, folder):
    paths = list((ROOT / folder).rglob("*.py"))
    assert paths
    wrong = {str(each): wrong_imports(package, each.read_text()) for each in paths}
    assert {path: names for path, names in wrong.items() if names} == {}


@pytest.mark.parametrize(
    ("package", "line"),
    [
        ("pyttcn.dsl", "from pyttcn.interpreter import plugin"),
        ("pyttcn.interpreter", "def late():\n    import pyttcn.stdlib.sip"),
        ("pyttcn.stdlib", "from pyttcn.interpreter.runtime import ports"),
    ],
)
def test_a_wrong_import_is_noticed(package, line):
    assert wrong_imports(package, line)


def test_every_package_is_installed():
    found = {
        ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
        for package, folder in SETUPTOOLS["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert found == set(SETUPTOOLS["packages"])


def test_every_data_file_is_installed():
    patterns = [each for listed in SETUPTOOLS["package-data"].values() for each in listed]
    left_out = [
        path
        for folder in SETUPTOOLS["package-dir"].values()
        for path in (ROOT / folder).rglob("*")
        if path.is_file()
        and not re.search(r"\.pyc?$", path.name)
        and not any(path.match(each) for each in patterns)
    ]
    assert left_out == []
