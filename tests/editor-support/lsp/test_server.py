import pytest

from support.lsp_client import Refused, position

MAIN = "suite/Main.ttcn"
BROKEN = """module B { type set U { U i } // 😀\r
function f(U p) { f(p.i, { i := "é\r
const U c := f(c).
"""
FEATURES = {
    **{each: {} for each in ("completion", "hover", "definition", "signatureHelp")},
    **{each: {} for each in ("documentHighlight", "prepareCallHierarchy", "prepareRename")},
    "references": {"context": {"includeDeclaration": True}},
    "rename": {"newName": "other"},
}


def test_every_request_at_every_offset_of_a_broken_file_gets_an_answer(editor):
    editor.close(MAIN)
    editor.open("b.ttcn", BROKEN)
    places = [position(BROKEN, each) for each in range(len(BROKEN) + 1)]
    for place in [*places, {"line": 99, "character": 0}, {"line": 0, "character": 999}]:
        for feature, more in FEATURES.items():
            asked = {"textDocument": {"uri": editor.uri("b.ttcn")}, "position": place, **more}
            try:
                editor.request(f"textDocument/{feature}", asked)
            except Refused as refusal:
                assert str(refusal).startswith("cannot rename"), (feature, place)


@pytest.mark.parametrize(
    "folder", ["file:///c%3A/My%20Suites/", "file:///C:/caf%C3%A9/", "file://host/share/"]
)
def test_windows_uris_come_back_as_they_were_sent(editor, folder):
    editor.open(folder + "A.ttcn", "module A { const integer c := 1 }")
    editor.open(folder + "B.ttcn", "module B { import from A all; const integer d := c }")
    assert editor.diagnostics(folder + "B.ttcn") == []
    assert editor.ask("definition", folder + "B.ttcn", ":= |c")["uri"] == folder + "A.ttcn"


def test_nothing_ends_the_server(editor):
    editor.send(b"{ not JSON")
    for method, params in [("textDocument/hover", {"position": 1}), ("no/such", {})]:
        with pytest.raises(Refused):
            editor.request(method, params)
    nowhere = {"textDocument": {"uri": editor.uri("no.ttcn")}, "position": position("", 0)}
    assert editor.request("textDocument/hover", nowhere) is None
    editor.open("deep.ttcn", "const integer c := " + "(" * 5000)
    assert "nested too deeply" in editor.diagnostics("deep.ttcn")[0]["message"]
    assert editor.ask("hover", MAIN, "|f_draw")


def test_a_projects_python_is_never_run(editor):
    trace = editor.root / "was_run"
    for name in ("fx.py", "a.py", "sitecustomize.py", "networkx.py"):
        (editor.root / name).write_text(f"open({str(trace)!r}, 'w')")
    editor.open("a.ttcn", "external function fx() return integer; const integer c := fx();")
    assert editor.diagnostics("a.ttcn") == []
    assert editor.ask("hover", "a.ttcn", ":= |fx") and not trace.exists()
