import os
import pty
import re
import subprocess

import pytest

from pyttcn.dsl.highlighting.colouring import coloured
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Source
from support.lsp_client import TTCN

COLOUR = re.compile(r"\x1b\[[\d;]*m")


@pytest.mark.parametrize("path", ["a.ttcn", "a.cfg"])
@pytest.mark.parametrize("line", ["\tconst integer a := 1", '"\x1b[2J \r /*', ""])
def test_without_its_colours_the_text_is_the_plain_one(path, line):
    error = Diagnostic.at(Source(path, line), 0, 1, "two\nlines")
    assert COLOUR.sub("", coloured(error)) == str(error)


@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_on_a_terminal(tmp_path, no_color, is_coloured):
    (tmp_path / "a.ttcn").write_text("const integer a := ;")
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
    subprocess.run([TTCN, "check", "a.ttcn"], cwd=tmp_path, stderr=theirs, env=environment)
    os.close(theirs)
    shown = b""
    while b"^" not in shown:
        shown += os.read(ours, 4096)
    os.close(ours)
    assert ("\x1b[34mconst" in shown.decode(), b"\x1b" in shown) == (is_coloured, is_coloured)


def test_a_pipe_gets_plain_text_and_pygments_is_not_imported(tmp_path):
    (tmp_path / "a.ttcn").write_text("const integer a := ;")
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    command = [TTCN, "check", "a.ttcn"]
    printed = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True).stderr
    assert b"a.ttcn:1:20: error:" in printed and b"pyttcn.dsl.parser.parsing" in printed
    assert b"pygments" not in printed and b"\x1b" not in printed
