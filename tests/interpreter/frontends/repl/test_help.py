from pathlib import Path

import pytest

from pyttcn.interpreter.frontends.repl.completion import suggestions
from pyttcn.interpreter.frontends.repl.signatures import signature_at

SUITE = """// The colours of a lamp.
type enumerated Light { red, green }
type record Msg {
  integer code,  // What happened.
  record { Light light } inner
}
type component C {}
modulepar charstring px_password := "pw1";
/* Logs in. */
function f_log_in(charstring p_user, charstring p_password := "pw2", Msg p_m := { 1, { red } })
    runs on C return Msg {
  return p_m;
}
template Msg mw_code(integer p_code) := { p_code, ? }
"""


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("f_log_in?", "runs on C return Msg\nLogs in.\ndefined at suite.ttcn:10"),
        ("?suite.mw_code", "template Msg mw_code(integer p_code)\n"),
        ("help(Light)", "type enumerated Light { red, green }\nThe colours of a lamp."),
        ("help green", "type enumerated Light"),
        ("Msg.code ?", "integer code\nWhat happened."),
        ("var Msg m\n:help m.inner.light", "Light light"),
        ("var m := mw_code(1)\nm?", "var template Msg m"),
        ("substr?", "function substr(string or list inpar, integer index, integer count)"),
        ("alt?", "alt is a keyword"),
        ("f_bye?", "it needs: import from SIP all;"),
        ("f_log_on?", "f_log_on is not defined; did you mean f_log_in?"),
        ("help step", ":step "),
        (":help :nothing", "there is no command :nothing"),
        ("?", ":continue"),
        ("where", "for the command, write :where"),
        ('f_log_in("a")', "first type ':use C'"),
        (":use UserAgent", "add 'import from SIP all;'"),
        (":list Msg", "    5    record { Light light } inner\n    6  }"),
        (":list suite.ttcn:14", "   14  template"),
        (":list 99", "suite.ttcn has only 14 lines"),
        (":list", "no test case is stopped"),
        (":list nothing", "there is no definition nothing"),
        (":type x := 1", "expected an expression"),
        (":value x := 1", "expected an expression"),
    ],
)
def test_what_is_asked_is_answered(sit, typed, printed):
    assert printed in sit(SUITE)(typed)


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("lengthof(px_password) > 1", "boolean"),
        ('f_log_in("a").inner', "Msg.inner"),
        ("mw_code(1)", "template Msg"),
        ("mw_code", "template Msg mw_code(integer p_code)"),
        ("Msg.inner.light", "Light"),
    ],
)
def test_types(sit, expression, printed):
    assert sit(SUITE)(f":type {expression}") == printed


def test_a_type_is_told_without_running_anything(sit):
    assert sit()('function f() return float { log("ran"); return 1.0 }\n:type f()') == "float"


def test_a_name_of_the_user_wins_over_a_word_of_the_prompt(sit):
    desk = sit()
    assert desk("var help := 1; var exit := 2\nhelp\nexit") == "1\n2"
    assert desk("match(1, (2,\n?\n))") == "true"
    assert not desk.shell.is_over


def test_help_shows_no_secret(sit):
    desk = sit(SUITE, parameters=["px_password=opensesame"])
    printed = desk("px_password?\nf_log_in?\n:type f_log_in\n:list 9\n:list f_log_in")
    printed += "".join(
        signature_at(desk.shell.scope(), "f_log_in(", desk.shell.namespace.masked_code)
    )
    assert printed.count("p_password") == 5
    assert not any(each in printed for each in ("pw1", "pw2", "opensesame"))


def test_the_signature_follows_the_argument(sit):
    scope = sit(SUITE).shell.scope()
    for typed, active in {
        "f_log_in(": "charstring p_user",
        'var m := suite.f_log_in("a, (b", ': 'charstring p_password := "pw2"',
        'f_log_in("a", "b", { 1, { ': "Msg p_m := { 1, { red } }",
        'f_log_in(p_m := { 1, 2 }, p_user := "': "charstring p_user",
        "f_log_in(int2str(1), substr(x, (1 + ": "integer index",
        "p.receive(mw_code(": "integer p_code",
        "mw_code(1, ": "",
        "mw_code(1)": None,
        "function f_log_in(": None,
        "unknown(": None,
    }.items():
        found = signature_at(scope, typed, str)
        assert (found and found.active) == active, typed


def test_completion_sees_past_a_declaration_with_no_type(sit):
    desk = sit(SUITE)
    desk("var m := Msg:{ 1, { red } }")
    for typed in ("var x := m.inn", ":type m.inn", ":help m.inn", ":break 12 if m.inn"):
        assert [each.text for each in suggestions(desk.shell, typed)] == ["inner"]


def test_an_offer_repeats_only_what_has_not_run_and_lasts_one_line(sit):
    desk = sit(SUITE)
    desk.shell.runner.is_attended = True
    assert "press Enter for ':use C'" in desk('var n := 1; n := n + 1; f_log_in("a").code + n')
    assert desk("").endswith("\n3")
    assert desk("") == ""
    desk(':use none\nf_log_in("a")\n1')
    assert desk("") == ""


def test_inferred_types_are_written_out_in_a_saved_script(sit, ttcn):
    Path("Far.ttcn").write_text("module Far { type record Far_Type { integer n } }")
    Path("Near.ttcn").write_text(
        "module Near { import from Far all; const Far_Type c_far := { 4 };"
        " function f() return Far_Type { return c_far } }"
    )
    desk = sit(SUITE)
    printed = desk(
        """import from Near all
const c_half := 0.5
function f_sum() return integer {
  var sum := 0;
  for (var i := 1; i < 4; i := i + 1) { sum := sum + i }
  return sum;
}
:use C
var m := f_log_in("a"), copy := m
var inner := m.inner; var light := inner.light
var wanted := mw_code(1)
var template any_code := 3
var integer grid[2][1 .. 2] := { { 1, 2 }, { 3, 4 } }
var row := grid[1]; var all_rows := grid
var far := f()
var peer := C.create
var light := "shadowed"
if (not match(m, wanted) or row[2] + far.n + f_sum() != 14) { setverdict(fail) }
:save out.ttcn"""
    )
    assert printed.startswith("saved tc_out; run it"), printed
    saved = Path("out.ttcn").read_text()
    for each in ("var Msg.inner inner", "var integer row[1 .. 2]", "var template Msg wanted"):
        assert each in saved
    assert ttcn("run", "out.ttcn").verdicts == {"out.tc_out": "pass"}


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("{ 1, 2 }", "is not known here"),
        ("null", "has no name"),
        ("red", "not expected here"),
        ("nothing", "nothing is not defined"),
        ('1, y := "s"', "expected integer"),
    ],
)
def test_a_value_that_gives_no_type_is_refused(sit, value, said):
    desk = sit(SUITE)
    assert said in desk(f"var x := {value}")
    assert "x is not defined" in desk("x")


def test_a_file_must_name_its_types(ttcn):
    outcome = ttcn("check", "a.ttcn", files={"a.ttcn": "function f() { var x := 1 }"})
    assert outcome.status == 2
