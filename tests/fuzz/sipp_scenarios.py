"""SIPp scenarios. Each is refused at a line, or gives a script in which its text is only text."""

import re

from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.plugin import InputError
from pyttcn.stdlib.sipp.translation.converter import script_of
from support.sipp_scenarios import PAIRS

WORDS = [
    *(b"<![CDATA[", b"]]>", b"<!--", b"-->", b"/>", b'\\"', b"&lt;", b"\\x", b"[$a]", b"[len]"),
    *(b'optional="global"', b'next="again"', b'condexec="n"', b'ontimeout="end"', b"[:alpha:]"),
]
_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*+"|//[^\n]*', re.DOTALL)


def seeds():
    for name in ("arithmetic", "keys and globals", "global and unexpected", "ereg", "timeout"):
        yield PAIRS[name].caller.encode()
        yield PAIRS[name].callee.encode()


def check(data):
    lines = data.count(b"\n") + data.count(b"\r") + 1
    try:
        script = script_of(data, "a.xml", lambda text, line: None)
    except InputError as error:
        assert 1 <= error.line <= lines + data.count(b"\\n")
        return
    assert len(script.lines) == script.text.count("\n") and min(script.lines) >= 1
    assert script.text.replace("\n", "").isprintable()
    assert _STRING_OR_COMMENT.sub("", script.text).isascii()
    assert parse(Source("a.ttcn", script.text), strict=False).diagnostics == []
