"""The shape of the project: which way imports point, and what is packaged."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
# The examples are data. test_install.py compares the real wheel with the tree.
CODE = {name: path for name, path in SETUPTOOLS["package-dir"].items() if path != "examples"}

# For each package, what it may import of pyttcn besides itself.
ALLOWED = {
    "pyttcn": ("pyttcn.dsl", "pyttcn.interpreter"),
    "pyttcn.examples": ("pyttcn.interpreter.plugin", "pyttcn.interpreter.testing"),
    "pyttcn.dsl": (),
    "pyttcn.interpreter": ("pyttcn.dsl",),
    "pyttcn.stdlib": ("pyttcn.interpreter.plugin",),
    "pyttcn.lsp": ("pyttcn.dsl",),
}


def files_of(folder, pattern):
    """Without those of a folder inside it that is installed under another name."""
    inner = [ROOT / each for each in SETUPTOOLS["package-dir"].values() if each != folder]
    inner = [each for each in inner if each.is_relative_to(ROOT / folder)]
    found = (ROOT / folder).rglob(pattern)
    return [each for each in found if not any(map(each.is_relative_to, inner))]


def imported_names(text):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would hide its direction"
            yield from (f"{node.module}.{each.name}" for each in node.names)


def wrong_imports(package, text):
    own = ("pyttcn._calls", "pyttcn._results") if package == "pyttcn" else (package,)
    allowed = tuple(f"{each}." for each in (*own, *ALLOWED[package]))
    names = imported_names(text)
    return [e for e in names if e.startswith("pyttcn") and not f"{e}.".startswith(allowed)]


@pytest.mark.parametrize(("package", "folder"), SETUPTOOLS["package-dir"].items())
def test_imports_point_one_way(package, folder):
    paths = files_of(folder, "*.py")
    assert paths
    wrong = {str(each): wrong_imports(package, each.read_text()) for each in paths}
    assert {path: names for path, names in wrong.items() if names} == {}


@pytest.mark.parametrize(
    ("package", "line"),
    [
        ("pyttcn.dsl", "from pyttcn.interpreter import plugin"),
        ("pyttcn.dsl", "from pyttcn import run"),
        ("pyttcn", "import pyttcn.stdlib.sip"),
        ("pyttcn.interpreter", "def late():\n    import pyttcn.stdlib.sip"),
        ("pyttcn.stdlib", "from pyttcn.interpreter.runtime import ports"),
    ],
)
def test_a_wrong_import_is_noticed(package, line):
    assert wrong_imports(package, line)


def test_every_package_is_installed():
    found = {
        ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
        for package, folder in CODE.items()
        for path in files_of(folder, "*.py")
    }
    assert found | {"pyttcn.examples"} == set(SETUPTOOLS["packages"])


def test_every_data_file_is_installed():
    data = SETUPTOOLS["package-data"]
    patterns = [each for name in data.keys() - {"pyttcn.examples"} for each in data[name]]
    left_out = [
        path
        for folder in CODE.values()
        for path in (ROOT / folder).rglob("*")
        if path.is_file()
        and not re.search(r"\.pyc?$", path.name)
        and not any(path.match(each) for each in patterns)
    ]
    assert left_out == []


CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"][
    "contracts"
]
ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text()


def test_the_picture_shows_the_layers_that_are_checked():
    picture = ARCHITECTURE.split("```")[1].partition(" interpreter ")[2]
    rows = (re.findall(r"\| (\w+)(?:\.py)? *(?=\|)", line) for line in picture.splitlines())
    layers = [set(row.split(" | ")) for contract in CONTRACTS for row in contract["layers"]]
    assert [set(row) for row in rows if row] == layers


def test_the_architecture_page_names_only_paths_that_exist():
    paths = re.findall(r"`((?:dsl|interpreter|stdlib|tests)/[^`]*)`", ARCHITECTURE)
    assert paths and [each for each in paths if not (ROOT / each).exists()] == []


@pytest.mark.parametrize("folder", ["dsl", "interpreter"])
def test_few_files_lie_loose_and_each_folder_says_what_it_holds(folder):
    assert sum(each.is_file() for each in (ROOT / folder).iterdir()) <= 6
    for each in {path.parent for path in (ROOT / folder).rglob("*.py")}:
        assert ast.get_docstring(ast.parse((each / "__init__.py").read_text())), each
