import pytest

from pyttcn.lsp.index import Index
from support.lsp_client import Editor, covered

MAIN = "suite/Main.ttcn"


def marked(editor, name, **waiting):
    text = editor.text(editor.uri(name))
    return [covered(text, each["range"]) for each in editor.diagnostics(name, **waiting)]


def test_a_type_error_comes_and_goes_as_one_types(editor):
    assert editor.diagnostics(MAIN) == []
    editor.replace(MAIN, "at, 3", "at, true")
    (error,) = editor.diagnostics(MAIN)
    assert "integer" in error["message"] and error["severity"] == 1
    assert covered(editor.text(editor.uri(MAIN)), error["range"]) == "true"
    editor.replace(MAIN, "true", "4")
    assert editor.diagnostics(MAIN) == []


def test_three_broken_definitions_give_three_errors(editor):
    editor.open(
        "a.ttcn",
        "function timer1() { log(; }\nconst integer notify := ];\ntype record R { integer ) }\n",
    )
    assert marked(editor, "a.ttcn") == [";", "]", ")"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_positions_after_a_byte_order_mark_and_wide_characters(editor, line_end):
    text = '\ufeffconst integer a := b; // \f\u2028\nfunction f() { log("😀é", 1) }\n'
    editor.open("a.ttcn", text.replace("\n", line_end))
    editor.replace("a.ttcn", "1", "nothing")
    assert marked(editor, "a.ttcn") == ["b", "nothing"]


def test_an_editor_that_counts_bytes():
    with Editor(capabilities={"general": {"positionEncodings": ["utf-8"]}}) as editor:
        assert editor.capabilities["positionEncoding"] == "utf-8"
        editor.open("untitled:1", "/*😀é*/ const integer a := b;")
        assert editor.diagnostics("untitled:1")[0]["range"]["start"]["character"] == 30
        editor.request("shutdown", None)
        editor.notify("exit", None)
        assert editor.process.wait(180) == 0


def test_an_unsaved_change_reaches_the_importers(editor):
    editor.open("lib/shapes.ttcn")
    editor.replace("lib/shapes.ttcn", "red,", "crimson,")
    assert marked(editor, MAIN, until=bool) == ["red"]
    editor.close("lib/shapes.ttcn")
    assert marked(editor, MAIN, until=lambda found: not found) == []


def test_a_new_file_on_disk_is_found(editor):
    editor.open("a.ttcn", "import from Late all;")
    assert marked(editor, "a.ttcn") == ["Late"]
    late = editor.root / "lib" / "Late.ttcn"
    late.write_text("module Late {}", encoding="utf-16")
    changes = [{"uri": late.as_uri(), "type": 1}]
    editor.notify("workspace/didChangeWatchedFiles", {"changes": changes})
    assert marked(editor, "a.ttcn", until=lambda found: not found) == []


def test_a_preprocessed_file(editor):
    text = "#define N 100000\nconst integer a := N;\nconst boolean b := a;\n"
    editor.open("p.ttcnpp", text)
    assert marked(editor, "p.ttcnpp") == ["a"]
    assert editor.shown(editor.ask("definition", "p.ttcnpp", "b := |a")) == ("p.ttcnpp", 2, "a")
    editor.replace("p.ttcnpp", "#define", "#if")
    assert editor.diagnostics("p.ttcnpp")
    assert editor.ask("hover", "p.ttcnpp", "b := |a") is None


def test_the_preprocessor_warns_in_the_editor_too(editor):
    editor.open("w.ttcnpp", "#warning old\n")
    (shown,) = editor.diagnostics("w.ttcnpp")
    assert (shown["message"], shown["severity"]) == ("#warning old", 2)


def test_a_suffix_in_capitals_is_indexed_outside_the_workspace(tmp_path):
    (tmp_path / "OLD.TTCN").write_text("module Old {}")
    index = Index()
    index.scan([], [str(tmp_path)])
    assert index.files[str(tmp_path.resolve() / "OLD.TTCN")].modules == ["Old"]
