"""The pages whose commands need sockets or other programs, in a network with no way out."""

import re
import subprocess

import pytest

from support.doc_pages import PAGES, blocks_of, code_spans, prose_of
from support.doc_reader import Reader, needs_lab

pytestmark = pytest.mark.peer


@pytest.mark.parametrize("page", list(filter(needs_lab, PAGES)))
def test_the_whole_page_is_true(ttcn, lab, page):
    Reader(ttcn, lab).follow(blocks_of(page))


def test_sipp_has_the_options_in_the_table():
    offered = subprocess.run(["sipp", "-h"], capture_output=True, text=True).stdout
    cells = re.findall(r"(?m)^\| (`-.*?) \|", prose_of("docs/how-to/from-sipp.md"))
    options = code_spans(" ".join(cells))
    assert options
    assert [each for each in options if not re.search(rf"(?m)^ +{each} *:", offered)] == []
