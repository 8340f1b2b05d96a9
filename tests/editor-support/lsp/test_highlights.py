import pytest

from support.lsp_client import offset

HEADING = """import from Shapes all;
function f_get(in Point p_in, out Point p_out) { var integer v := 1, x; log(v, x) }
function f() runs on Painter {
"""
MARKS = {1: "=", 2: "<", 3: ">"}


@pytest.mark.parametrize(
    "expected",
    [
        # Before each: = for a definition, < for reading, and > for writing.
        'var Point =v; log("v😀", <v); >v.x := <v.x // v',
        "var integer >v := 0, n[2]; n[<v] := 1",
        "var Point =v; f_get(<v, >v); f_get(p_out := >v, p_in := <v)",
        "var Shape =v; wire.receive(<v) -> value >v",
        "{ var integer =v; log(<v) } { var integer v; log(v) }",
        "var integer =v; log(nonsense, <v)",
        "var Point a := { <x := 1, y := 2 }; a.>x := a.<x; var integer x",
        'var charstring =v; log(pattern "v{<v}")',
    ],
)
def test_the_mentions_of_one_definition(editor, expected):
    marked = expected.replace("-> ", "~ ").replace(":= ", "# ")
    first = min(at for at, each in enumerate(marked) if each in "=<>")
    parts = [
        "".join(e for e in part if e not in "=<>") for part in (marked[:first], marked[first:])
    ]
    before, after = (each.replace("~", "->").replace("#", ":=") for each in parts)
    text = shown = f"{HEADING}{before}{after}\n}}"
    editor.open("a.ttcn", text)
    for each in reversed(editor.ask("documentHighlight", "a.ttcn", f"{before}|{after}")):
        at = offset(text, each["range"]["start"])
        shown = shown[:at] + MARKS[each["kind"]] + shown[at:]
    assert shown == f"{HEADING}{expected}\n}}"


def test_a_keyword_has_none(editor):
    assert editor.ask("documentHighlight", "suite/Main.ttcn", "|function") == []
