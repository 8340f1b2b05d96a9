"""`ttcn convert` with a converter that is not the library's."""

import pytest

from pyttcn.dsl.modules.libraries import _all_entry_points
from pyttcn.interpreter.plugin import Converter, InputError, PluginError, Script
from pyttcn.interpreter.plugins import discovery


class Lists(Converter):
    kind = "a list"

    def recognises(self, path, start):
        return start.startswith(b"list\n")

    def convert(self, conversion):
        with open(conversion.path) as file:
            word = file.read().split()[1]
        conversion.warn("mended \x1b[2J", 2)
        if word == "wrong":
            raise InputError("no such item", 2, 3)
        if word == "hopeless":
            raise PluginError("nothing to convert")
        return {"good": Script("const integer c := 1;\n"), "nothing": None}[word]


@pytest.fixture(autouse=True)
def _installed(monkeypatch):
    monkeypatch.setitem(_all_entry_points(), "converters", {"lists": "lists:Lists"})
    monkeypatch.setattr(discovery, "load", lambda group, name: Lists)


def test_the_script_is_printed_and_a_warning_stays_text(ttcn):
    outcome = ttcn("convert", "a.txt", files={"a.txt": "list\ngood"})
    assert (outcome.status, outcome.stdout) == (0, "const integer c := 1;\n")
    assert outcome.stderr == "a.txt:2:1: warning: mended \\x1b[2J\n"


def test_a_file_is_replaced_only_when_asked(ttcn):
    files = {"a.txt": "list\ngood", "a.ttcn": "mine"}
    refused = ttcn("convert", "a.txt", "-o", "a.ttcn", files=files)
    assert refused.status == 2 and "--force" in refused.stderr
    assert (ttcn.folder / "a.ttcn").read_text() == "mine"
    assert ttcn("convert", "a.txt", "-o", "a.ttcn", "--force").status == 0
    assert (ttcn.folder / "a.ttcn").read_text() == "const integer c := 1;\n"
    assert ttcn("convert", "a.txt", "-o", "a.txt", "--force").status == 2


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("list\n  wrong", [], "a.txt:2:3: error: no such item\n    wrong\n    ^"),
        ("list\nhopeless", [], "ttcn: error: a.txt: nothing to convert"),
        ("list\nnothing", [], "the converter for a list returned no Script"),
        ("list\nunknown", [], "the converter for a list raised KeyError"),
        ("list\ngood", ["--call", "1"], "a.txt is a list, which takes neither --call nor --as"),
        ("other", [], "cannot convert a.txt: it is not a list"),
        ("", [], "a.txt is empty"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(ttcn, text, options, said):
    outcome = ttcn("convert", "a.txt", "-o", "a.ttcn", *options, files={"a.txt": text})
    assert outcome.status == 2 and said in outcome.stderr
    assert not (ttcn.folder / "a.ttcn").exists()
