import pytest

from support.lsp_client import Refused

MAIN = "suite/Main.ttcn"


def renamed(editor, marked, new):
    changes = editor.ask("rename", MAIN, marked, newName=new)["changes"]
    edits = [{"uri": uri, **each} for uri, some in changes.items() for each in some]
    assert {each["newText"] for each in edits} == {new}
    return [editor.shown(each) for each in edits]


def test_a_field_in_open_and_closed_files(editor):
    assert editor.ask("prepareRename", MAIN, "|x := 1")["start"] == {"line": 4, "character": 42}
    places = [
        ("shapes", 6),
        ("shapes", 15),
        ("shapes", 15),
        ("Closed", 3),
        ("Main", 5),
        ("Main", 8),
    ]
    expected = [(f"{name}.ttcn", line, "x") for name, line in places]
    assert renamed(editor, "|x := 1", "across") == expected


def test_a_name_in_a_statement_with_an_error(editor):
    editor.replace(MAIN, "f_draw(1)", "log(nonsense, f_draw(1))")
    assert [line for _, line, _ in renamed(editor, "|f_draw(integer", "f_sketch")] == [7, 12]


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("|f_invite", "f_ring", "belongs to a library"),
        ("|f_draw", "alt", "not a name"),
        ("|f_draw", "f draw", "not a name"),
        ("|f_draw", "m_dot", "already the name of the template"),
        ("|Shapes", "Forms", "by hand"),
        ("|p_count", "f_move", "would have an error"),
    ],
)
def test_refusals(editor, marked, new, reason):
    with pytest.raises(Refused, match=reason):
        renamed(editor, marked, new)
    assert "cannot rename" not in (editor.root / "server.log").read_text()


def test_a_new_name_may_not_capture_another(editor):
    editor.open("a.ttcn", "import from Closed all; function f(integer n) { log(n, c_home) }")
    with pytest.raises(Refused, match="would stand for something else"):
        editor.ask("rename", "a.ttcn", "log(|n", newName="c_home")
