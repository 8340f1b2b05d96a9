"""Links lead somewhere, and the commands, options, paths and names in prose exist."""

import functools
import posixpath
import re
import shlex

import pytest

from pyttcn.interpreter.frontends.cli.main import ttcn as COMMAND_LINE
from pyttcn.interpreter.frontends.pytest_plugin.options import _OPTIONS
from support.doc_commands import steps_of
from support.doc_pages import PAGES, ROOT, blocks_of, code_spans, prose_of, text_of

pytestmark = pytest.mark.parametrize("page", PAGES)

OF_PYTEST = {"--ttcn", "--dist", "--tx", *(f"--ttcn-{each}" for each in _OPTIONS)}
MADE_UP = set("px_other px_uri px_K px_authKey px_api_token px_subscriber".split())
# The parameters of converted tests.
MADE_UP |= {"px_service", "px_media_host", "px_target", "px_refer_to", "px_redirect_to"}
SOURCE_FOLDERS = ("benchmarks/", "docs/", "editor-support/", "examples/", "stdlib/", "tests/")


def options_of(*commands):
    return {"--help", *(name for c in commands for each in c.params for name in each.opts)}


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def commands_of(page):
    """With those of its blocks, for the sake of the ones that are not run."""
    steps = [each for some in steps_of(blocks_of(page)).values() for each in some]
    return [*code_spans(prose_of(page)), *(shlex.join(each.words) for each in steps)]


@functools.cache
def defined_names():
    files = (*ROOT.glob("stdlib/**/*.ttcn"), *ROOT.glob("examples/**/*.ttcn"))
    code = re.sub(r"//.*", "", "\n".join(each.read_text("utf-8") for each in files))
    return set(re.findall(r"\w+", code))


def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"`[^`]*`", "", prose_of(page))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def test_the_index_leads_to_the_page(page):
    """The library reference has an index of its own."""
    is_in_library = page.startswith("docs/reference/library/") and not page.endswith("README.md")
    index = "docs/reference/library/README.md" if is_in_library else "docs/README.md"
    if page == "docs/README.md":
        index = "README.md"
    assert f"]({posixpath.relpath(page, posixpath.dirname(index) or '.')})" in text_of(index)


def test_commands_and_options_exist(page):
    commands = COMMAND_LINE.commands
    targets = re.findall(r"(?m)^(\w+):(?!=)", (ROOT / "Makefile").read_text())
    for line in commands_of(page):
        first, *rest = words = line.split() or [""]
        options = {each.partition("=")[0] for each in words if re.match(r"--?[a-zA-Z]", each)}
        if first == "ttcn" and rest and rest[0] != "=":
            assert rest[0] in commands or options, line
            assert options <= options_of(commands.get(rest[0], COMMAND_LINE)), line
        elif re.match(r"--[a-z]", first):
            assert options <= options_of(COMMAND_LINE, *commands.values()) | OF_PYTEST, line
        elif first == "make" and rest and "=" not in rest[0]:
            assert rest[0] in targets, line


def test_paths_exist(page):
    words = [word for line in commands_of(page) for word in line.split()]
    paths = [each for each in words if each.startswith(SOURCE_FOLDERS)]
    here = (ROOT / page).parent
    assert [e for e in paths if not any(ROOT.glob(e)) and not any(here.glob(e))] == []


def test_names_of_the_library_exist(page):
    spans = " ".join(code_spans(prose_of(page)))
    names = set(re.findall(r"(?<![\w.])(?:f|a|m|mw|vc|pc|px)_\w+", spans))
    own = set(re.findall(r"\w+", " ".join(each.text for each in blocks_of(page))))
    assert names - defined_names() - own - MADE_UP == set()
