import pytest

from support.lsp_client import Refused, covered

MAIN = "suite/Main.ttcn"
TEXT = """import from Shapes all;
template Point m_at(integer p_x) := { p_x, omit }
altstep a_dry() runs on Painter { [] t_dry.timeout { f_paint() } }
function f_paint() runs on Painter {
  log("😀", m_at(1), Shapes.f_move(valueof(m_at(2))), int2str(1));
  activate(a_dry());
  f_paint();
}
testcase tc() runs on Painter { var Painter other := Painter.create; other.start(f_paint()) }
control { execute(tc()) }
"""


def item(editor, name, marked):
    (found,) = editor.ask("prepareCallHierarchy", name, marked)
    return found


def calls(editor, direction, of):
    """The other end of each, with the lines of the calls."""
    found = {}
    for each in editor.request(f"callHierarchy/{direction}Calls", {"item": of}):
        caller, callee = each.get("from", of), each.get("to", of)
        spans = each["fromRanges"]
        assert {covered(editor.text(caller["uri"]), e) for e in spans} == {callee["name"]}
        other = each.get("from") or each["to"]
        found[f"{other['detail']}.{other['name']}"] = [e["start"]["line"] + 1 for e in spans]
    return found


def test_callers_in_open_and_closed_files(editor):
    callee = item(editor, MAIN, "|f_move")
    assert covered(editor.text(callee["uri"]), callee["range"]).startswith("function f_move(")
    assert calls(editor, "incoming", callee) == {"Closed.c_home": [3], "Main.f_draw": [9]}


@pytest.mark.parametrize("error", ["", "nonsense, ", ", "])
def test_every_way_to_run_a_routine_is_a_call(editor, error):
    editor.open("a.ttcn", TEXT.replace('"😀", ', f'"😀", {error}').replace("\n", "\r\n"))
    paint = item(editor, "a.ttcn", "function |f_paint")
    assert calls(editor, "incoming", paint) == {"a.a_dry": [3], "a.f_paint": [7], "a.tc": [9]}
    expected = {"a.m_at": [5, 5], "Shapes.f_move": [5], "a.a_dry": [6], "a.f_paint": [7]}
    if error == ", ":
        # Nothing after a syntax error can be checked, and a qualified name needs the checker.
        del expected["Shapes.f_move"]
    editor.warnings.clear()
    assert calls(editor, "outgoing", paint) == expected
    assert len(editor.warnings) == (error == ", ")
    assert calls(editor, "incoming", item(editor, "a.ttcn", "|tc(")) == {"a.control": [10]}


def test_an_item_outlasts_edits_until_its_definition_goes(editor):
    draw = item(editor, MAIN, "|f_draw")
    editor.replace(MAIN, "  group", "\n\n  group")
    assert calls(editor, "incoming", draw) == {"Main.tc_draw": [14]}
    editor.replace(MAIN, "function f_draw", "function f_drawn")
    with pytest.raises(Refused, match="f_draw is no longer defined"):
        calls(editor, "incoming", draw)


@pytest.mark.parametrize("marked", ["|m_dot", "|p_count", "|Painter", "|function"])
def test_what_cannot_be_called_has_no_item(editor, marked):
    assert editor.ask("prepareCallHierarchy", MAIN, marked) is None
