"""The files in docs/plugins.md make a suite that passes, and an adapter that keeps the contract."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "plugins.md"


@pytest.fixture
def commands(ttcn):
    blocks = {}
    for kind, text in re.findall(r"^```(\w+)\n(.*?)^```", PAGE.read_text(), re.M | re.S):
        blocks.setdefault(kind, []).append(text)
    (plugin, test), (suite,) = blocks["python"], blocks["ttcn"]
    files = {"lamp.py": plugin, "test_lamp.py": test, "lamp.ttcn": suite}
    ttcn.write(files | {"ttcn.cfg": "".join(blocks["cfg"])})
    return {words[1]: words[2:] for words in map(shlex.split, blocks["console"])}


def test_the_suite(ttcn, commands):
    assert ttcn(*commands["ttcn"]).verdicts == {"lamp.tc_on": "pass"}


@pytest.mark.slow
def test_the_contract(ttcn, commands):
    command = [sys.executable, "-m", "pytest", *commands["pytest"]]
    done = subprocess.run(command, cwd=ttcn.folder, capture_output=True, text=True)
    assert done.returncode == 0 and " passed in " in done.stdout, done.stdout
