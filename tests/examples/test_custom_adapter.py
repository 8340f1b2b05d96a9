"""The example plug-in runs from its folder, and as a package of its own."""

import ast
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "custom_adapter"
UNINSTALLED, INSTALL, *INSTALLED = re.findall(
    r"^\$ (.*)", (EXAMPLE / "README.md").read_text(), re.M
)


def free_address():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return f"px_meter=127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def copy(ttcn):
    shutil.copytree(EXAMPLE, ttcn.folder, dirs_exist_ok=True)
    return ttcn.folder


def test_it_is_short_and_imports_only_the_contract():
    (path,) = (EXAMPLE / "ttcn_meter").glob("*.py")
    text = path.read_text()
    assert len(text.splitlines()) < 80
    imports = [e for e in ast.walk(ast.parse(text)) if isinstance(e, ast.Import | ast.ImportFrom)]
    ours = [line for line in map(ast.unparse, imports) if "pyttcn" in line]
    assert ours == ["from pyttcn.interpreter import plugin"]


def test_it_runs_from_its_folder(ttcn, copy):
    for words in (shlex.split(UNINSTALLED)[1:], ["run", ".", "-p", free_address()]):
        outcome = ttcn(*words)
        assert (outcome.status, list(outcome.verdicts.values())) == (0, ["pass"] * 3), outcome


def test_its_suite_fails_with_no_meter(ttcn, copy):
    outcome = ttcn("run", ".", "--simulate", "--sut", "none")
    assert set(outcome.verdicts.values()) == {"fail"}
    assert "port unreachable" in outcome.stdout


@pytest.mark.slow
def test_it_installs_and_passes(copy, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")

    def run(command, *more):
        program, *words = shlex.split(command)
        return subprocess.run(
            [Path(sys.executable).with_name(program), *words, *more],
            cwd=copy,
            env=os.environ | {"PYTHONPATH": str(site)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    assert "cannot find the module Meter" in run("ttcn run suite --simulate").stdout
    done = run(INSTALL, "--target", site)
    assert done.returncode == 0, done.stdout
    shutil.rmtree(copy / "ttcn_meter")
    for command in INSTALLED:
        done = run(command, *["-p", free_address()] * command.startswith("ttcn"))
        assert done.returncode == 0 and re.search(r"\d passed in", done.stdout), done.stdout
