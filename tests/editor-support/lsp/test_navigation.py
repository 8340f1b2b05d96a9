import pytest

from support.lsp_client import covered

MAIN = "suite/Main.ttcn"
EVERYWHERE = {"context": {"includeDeclaration": True}}


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("f_mo|ve", ("shapes.ttcn", 14, "f_move")),
        ("f_move(|at", ("Main.ttcn", 8, "at")),
        ("x := p_count|", ("Main.ttcn", 7, "p_count")),
        ("|y := 2", ("shapes.ttcn", 7, "y")),
        ("|green", ("shapes.ttcn", 2, "green")),
        ("|wire", ("shapes.ttcn", 11, "wire")),
        ("from |Shapes", ("shapes.ttcn", 1, "Shapes")),
    ],
)
def test_definitions_resolve_through_imports_into_closed_files(editor, marked, expected):
    assert editor.shown(editor.ask("definition", MAIN, marked)) == expected


def test_a_shared_label_resolves_by_the_expected_type(editor):
    assert editor.shown(editor.ask("definition", "suite/Closed.ttcn", "|green"))[1] == 3


def test_a_definition_in_the_standard_library(editor):
    name, _, text = editor.shown(editor.ask("definition", MAIN, "|f_invite"))
    assert name.startswith("SIP_") and text == "f_invite"


@pytest.mark.parametrize("broken", ["at := ;", 'log("open);', "if (at.x { /*", "if (true) {"])
def test_navigation_in_a_half_typed_file(editor, broken):
    editor.replace(MAIN, "red });", f"red }}); {broken}")
    assert editor.shown(editor.ask("definition", MAIN, "on |Painter { f_"))[1] == 11
    assert editor.shown(editor.ask("definition", MAIN, "f_move(|at"))[1] == 8


def test_positions_follow_an_edit(editor):
    editor.replace(MAIN, "var Point", "\n\nvar Point")
    editor.replace(MAIN, "{ f_invite(p_to)", "{ log(1); f_invite(p_to)")
    assert editor.shown(editor.ask("definition", MAIN, "(|p_to)")) == ("Main.ttcn", 15, "p_to")


@pytest.mark.parametrize(
    ("marked", "code", "comment"),
    [
        (
            "|f_move",
            "function f_move(Point p_from, integer p_by := 1) return Point",
            "\nMoves a point.\nNever fails.",
        ),
        ("|x := 1", "integer x", "\nFrom the \\<left>."),
        ("|y := 2", "integer y optional", ""),
        ("f_move(|at", "var Point at := { x := p_count, y := 2 }", ""),
        ("|m_dot", "template Shape m_dot", ""),
        ("|red", "Colour.red(0)", ""),
        (
            "|Point",
            "type record Point {\n  integer x, // From the <left>.\n  integer y optional\n}",
            "\nA place on the canvas.",
        ),
    ],
)
def test_hover(editor, marked, code, comment):
    assert (
        editor.ask("hover", MAIN, marked)["contents"]["value"] == f"```ttcn3\n{code}\n```{comment}"
    )


def test_references_leave_out_namesakes(editor):
    found = [editor.shown(e)[:2] for e in editor.ask("references", MAIN, "|f_move", **EVERYWHERE)]
    assert found == [("shapes.ttcn", 14), ("Closed.ttcn", 3), ("Main.ttcn", 9)]
    uses = editor.ask("references", MAIN, "|green", context={"includeDeclaration": False})
    assert [editor.shown(each) for each in uses] == [("Main.ttcn", 5, "green")]


def test_document_symbols(editor):
    editor.replace(MAIN, "at, 3", "at, ")
    (module,) = editor.ask("documentSymbol", MAIN)
    names = [each["name"] for each in module["children"]]
    assert names == ["drawing", "f_draw", "tc_draw", "tc_call"]
    (template,) = module["children"][0]["children"]
    assert covered(editor.text(editor.uri(MAIN)), template["selectionRange"]) == "m_dot"


def test_workspace_symbols(editor):
    found = editor.request("workspace/symbol", {"query": "F_MOVE"})[:2]
    assert [(e["containerName"], editor.shown(e["location"])[1:]) for e in found] == [
        ("Other", (1, "f_move")),
        ("Shapes", (14, "f_move")),
    ]


def test_code_lenses_stand_above_the_test_cases_that_need_no_argument(editor):
    lenses = editor.ask("codeLens", MAIN)
    arguments = [editor.uri(MAIN), "Main.tc_draw", [str((editor.root / "lib").resolve())]]
    assert [(e["range"]["start"]["line"], e["command"]) for e in lenses] == [
        (11, {"title": "Run", "command": "ttcn.run", "arguments": arguments}),
        (11, {"title": "Debug in REPL", "command": "ttcn.debug", "arguments": arguments}),
    ]


def test_the_users_module_and_the_librarys_of_one_name_are_told_apart(editor):
    editor.open("own/SIP_Agent.ttcn", "const integer px_sip_wait := 1;\n")
    editor.open(
        "own/SIP.ttcn",
        "import from SIP all;\nimport from SIP_Agent all;\n"
        "function f() runs on UserAgent { f_bye(f_establish(int2str(px_sip_wait))) }\n",
    )
    assert editor.diagnostics("own/SIP.ttcn") == []
    mine, theirs = (editor.ask("definition", "own/SIP.ttcn", e) for e in ("|px_sip", "|UserAgent"))
    assert editor.shown(mine) == ("SIP_Agent.ttcn", 1, "px_sip_wait")
    name, line, _ = editor.shown(theirs)
    assert name == "SIP_Agent.ttcn" and line > 1


def test_an_edit_that_was_not_saved_goes_with_its_document(editor):
    editor.ask("hover", MAIN, "|f_draw")
    editor.replace(MAIN, "var Point", "\n\nvar Point")
    editor.close(MAIN)
    editor.open("b.ttcn", "import from Main all; control { execute(tc_draw()) }")
    assert editor.shown(editor.ask("definition", "b.ttcn", "|tc_draw"))[1:] == (12, "tc_draw")
