"""Formatting of a document, and of a range."""

import pytest

from support.lsp_client import offset

NAME = "suite/untidy.ttcn"
UNTIDY = 'function f(){\nlog("😀",1) ;\n\tlog( 2 );\n      }'
TIDY = 'function f() {\n  log("😀", 1);\n  log(2);\n}\n'


def formatted(editor, text, feature="formatting", **more):
    editor.open(NAME, text)
    options = {"tabSize": 8, "insertSpaces": False}
    asked = {"textDocument": {"uri": editor.uri(NAME)}, "options": options, **more}
    edits = editor.request(f"textDocument/{feature}", asked) or []
    spans = [[offset(text, each["range"][end]) for end in ("start", "end")] for each in edits]
    for (start, end), each in reversed([*zip(spans, edits, strict=True)]):
        assert not text[start:end].strip()
        text = text[:start] + each["newText"] + text[end:]
    return text


@pytest.mark.parametrize(("mark", "line_end"), [("", "\n"), ("\ufeff", "\r\n")])
def test_a_document_is_formatted_by_edits_of_its_blanks(editor, mark, line_end):
    untidy, tidy = (mark + each.replace("\n", line_end) for each in (UNTIDY, TIDY))
    assert formatted(editor, untidy) == tidy
    assert editor.capabilities["documentFormattingProvider"]


@pytest.mark.parametrize("end", [{"line": 1, "character": 3}, {"line": 2, "character": 0}])
def test_a_range_changes_only_its_lines(editor, end):
    span = {"start": {"line": 1, "character": 2}, "end": end}
    wanted = UNTIDY.replace('log("😀",1) ;', '  log("😀", 1);')
    assert formatted(editor, UNTIDY, "rangeFormatting", range=span) == wanted


def test_a_document_that_does_not_parse_is_left_alone(editor):
    assert formatted(editor, UNTIDY + "}") == UNTIDY + "}"
