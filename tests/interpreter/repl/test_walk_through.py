"""Replays docs/repl.md through the real command."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

from repl_bench import FIRST_CALL, PATIENCE, TTCN

from pyttcn.interpreter.repl.commands import COMMANDS

PAGE = (Path(__file__).parents[3] / "docs" / "repl.md").read_text()
FILES = dict(re.findall(r"```ttcn\n// (\S+)\n(.*?)```", PAGE, re.DOTALL))
TYPED = re.compile(r"\w+> (.*)| +\.\.\. (.*)")
# How long a test case took, and how deep the library's own calls go.
VARYING = re.compile(r"(?<=  )\d+\.\d\d s$|^> \d+")


def pattern_of(line):
    if line == "...":
        return r"(?:.*\n)*?"
    return ".*".join(map(re.escape, VARYING.split(line))) + "\n"


def test_the_walk_through_prints_what_it_shows(tmp_path, ttcn):
    shutil.copytree(FIRST_CALL, tmp_path, dirs_exist_ok=True)
    (tmp_path / "ringing.ttcn").write_text(f"// ringing.ttcn\n{FILES['ringing.ttcn']}")
    command, *lines = "".join(re.findall(r"```console\n(.*?)```", PAGE, re.DOTALL)).splitlines()
    typed = [found[found.lastindex] for each in lines if (found := TYPED.fullmatch(each))]
    printed = subprocess.run(
        [TTCN, *shlex.split(command)[2:]],
        cwd=tmp_path,
        input="\n".join(typed),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=PATIENCE,
    ).stdout

    pattern = ""
    for line in (each for each in lines if not TYPED.fullmatch(each)):
        pattern += pattern_of(line)
        assert re.match(pattern, printed), f"{line!r} is not in its place in:\n{printed}"
    assert re.fullmatch(pattern, printed)
    assert (tmp_path / "by_hand.ttcn").read_text() == FILES["by_hand.ttcn"]
    advice = re.search(r"run it with: ttcn (.*)", printed)[1]
    assert ttcn(*shlex.split(advice)).verdicts == {"by_hand.tc_by_hand": "pass"}


def test_every_command_is_described():
    table = PAGE.partition("## Commands")[2]
    assert [each.name for each in COMMANDS if f"`:{each.name}" not in table] == []
