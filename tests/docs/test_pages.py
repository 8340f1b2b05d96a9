"""Every fenced block of every page is run, here or by the test that doc_exceptions.py names.

tests/peers/test_pages.py adds the commands that need sockets or other programs.
"""

import re
import tomllib

import pytest

from support.doc_exceptions import BLOCKS_NOT_RUN, BLOCKS_RUN_ELSEWHERE, COMMANDS_RUN_ELSEWHERE
from support.doc_pages import PAGES, ROOT, Block, block_with, blocks_of, prose_of
from support.doc_reader import Reader

# These compile a whole suite.
SLOW = ("examples/", "docs/how-to/ims.md", "docs/how-to/isc.md")


@pytest.mark.parametrize(
    "page", [pytest.param(e, marks=[pytest.mark.slow] * e.startswith(SLOW)) for e in PAGES]
)
def test_the_page_is_true(ttcn, page):
    assert "```" not in prose_of(page), "a fence is left open"
    Reader(ttcn).follow(blocks_of(page))


SCRIPT = "type component C {}\ntestcase tc() runs on C { setverdict(%s) }\n"


@pytest.mark.parametrize(
    "blocks",
    [
        [("yaml", "a: b\n")],
        [("", "ttcn --version\n")],
        [("cfg", "[EXECUTE]\n")],
        [("python", "print()\n")],
        [("ttcn", "const integer c := 1;\n")],
        [("ttcn", SCRIPT % "fail")],
        [("sh", "ttcn list --no-such-option\n")],
        [("sh", "ttcn --version  # fails\n")],
        [("console", "$ ttcn --version\nanother program\n")],
        [("console", "$ ttcn --help\nUsage: ...\n")],
        [("sh", "sipp 192.0.2.1\n")],
        [("ttcn", SCRIPT % "pass"), ("sh", "ttcn run . --simulate\n"), ("ttcn", "mistake\n")],
    ],
)
def test_a_wrong_or_unused_block_is_noticed(ttcn, blocks):
    with pytest.raises(AssertionError):
        Reader(ttcn).follow(Block("a.md", at, *each, "") for at, each in enumerate(blocks))


def test_the_exceptions_are_up_to_date():
    for page, words in BLOCKS_RUN_ELSEWHERE | BLOCKS_NOT_RUN:
        assert not words or block_with(page, words)
    for (page, _), test in BLOCKS_RUN_ELSEWHERE.items():
        assert page.rpartition("/")[2] in (ROOT / test).read_text(), test
    for file, words in COMMANDS_RUN_ELSEWHERE.values():
        assert words in (ROOT / file).read_text(), file


def test_the_editors_that_are_not_here_start_the_language_server():
    helix = tomllib.loads(block_with("docs/how-to/editors.md", "[language-server.ttcn]"))
    assert helix["language-server"]["ttcn"] == {"command": "ttcn", "args": ["lsp"]}
    emacs = block_with("docs/how-to/editors.md", "eglot")
    assert '"ttcn" "lsp"' in emacs
    code = re.sub(r'".*?"', "", emacs)
    assert code.count("(") == code.count(")")
