import pytest

MAIN = "suite/Main.ttcn"


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("|", ["at", "p_count", "t_dry", "wire"]),
        ("at.|", ["x", "y"]),
        ("wire.|", ["send", "receive", "trigger"]),
        ("wire.receive(Shape:{ centre := ?, |", ["colour"]),
        ("var Light l := |", ["green", "amber"]),
    ],
)
def test_in_a_half_typed_statement(editor, typed, first):
    editor.replace(MAIN, "red });", "red });\n" + typed.replace("|", ""))
    items = editor.ask("completion", MAIN, "red });\n" + typed)
    items.sort(key=lambda each: each["sortText"])
    assert [each["label"] for each in items[: len(first)]] == first


def test_items_say_what_they_are(editor):
    items = {each["label"]: each for each in editor.ask("completion", MAIN, "|f_draw(1)")}
    assert items["f_draw"]["detail"] == "function f_draw(integer p_count) runs on Painter"
    assert (items["f_invite"]["kind"], items["Shapes"]["kind"]) == (3, 9)


def test_modules_to_import(editor):
    labels = {each["label"] for each in editor.ask("completion", MAIN, "from |Shapes")}
    assert {"Shapes", "Other", "SIP"} <= labels and "Main" not in labels


@pytest.mark.parametrize(
    ("typed", "active"),
    [("f_move(|", 0), ("f_move({ 1, 2| ", 0), ("f_move(at, |", 1), ("f_move(p_by := (1 + |", 1)],
)
def test_signature_help(editor, typed, active):
    editor.replace(MAIN, "red });", "red });\n" + typed.replace("|", ""))
    answer = editor.ask("signatureHelp", MAIN, "red });\n" + typed)
    (signature,) = answer["signatures"]
    assert signature["label"] == "function f_move(Point p_from, integer p_by := 1) return Point"
    assert [e["label"] for e in signature["parameters"]] == ["Point p_from", "integer p_by := 1"]
    assert answer["activeParameter"] == active


def test_signature_help_after_a_whole_argument_and_outside_a_call(editor):
    editor.replace(MAIN, "at, 3)", 'at, "a,b" )')
    assert editor.ask("signatureHelp", MAIN, '"a,b" |)')["activeParameter"] == 1
    assert editor.ask("signatureHelp", MAIN, '"a,b" )|') is None
