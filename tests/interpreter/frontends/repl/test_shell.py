from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.frontends.repl.commands.table import COMMANDS
from pyttcn.interpreter.frontends.repl.shell import is_complete


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("1 + 2", "3"),
        ('"a" & "b";', '"ab"'),
        ("-1.5", "-1.5"),
        ("lengthof('0102'O)", "2"),
        ("match(3, (1 .. 5))", "true"),
        ("var integer x; x", "UNINITIALIZED"),
        ("var integer x := 1, y := 2; x := x + y; x", "3"),
        ("var integer a[2] := { 1, 2 }; a[1] := 5; a", "{ 1, 5 }"),
        ("type record R { integer a optional }\nvar R r := { omit }\nr.a", "omit"),
        ("template integer t(integer n) := (0 .. n)\nt(3)", "(0 .. 3)"),
        ("var integer n := 2\ntemplate integer t := (0 .. n)\nt", "(0 .. 2)"),
        ("function f(inout integer n) { n := 7 }\nvar integer x := 0\nf(x)\nx", "7"),
        ("function f() return integer { return 1 }\nf()\nf();", "1"),
        ("function f()\n  return integer\n{\n\n  return 4\n}\nf()", "4"),
        ("group g {\n  const integer c := 1\n}\nc", "1"),
        ("modulepar integer px := 3\npx", "3"),
        ('"one\n:two"', '"one\\n:two"'),
        ("// only a comment", ""),
        ("var integer x := 1\nvar @fuzzy integer y := x\nx := 2\ny", "2"),
        ("timer t := 60.0; t.start; t.timeout; t.running", "false"),
        ("setverdict(pass)\ngetverdict", "pass"),
        ("var integer n := 0\n{ label again; n := n + 1; if (n < 3) { goto again } }\nn", "3"),
    ],
)
def test_what_is_typed_prints(sit, typed, printed):
    assert sit()(typed) == printed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((each, True) for each in ("", "x", "1 2", "f(]", ":help", "signature S()", "if (a) {}")),
        *((each, False) for each in ("1 +", "f(1,", '"a', "/* a", "x :=", "function f()", "alt {")),
        ("group g {", False),
    ],
)
def test_input_goes_on_until_more_could_not_help(text, expected):
    assert is_complete(text) is expected


def test_labels_resolve_by_the_expected_type(sit):
    desk = sit("type enumerated Light { red, green }")
    desk("type enumerated Wine { white, red }")
    assert desk("var Light l := red; var Wine w := red; enum2int(l); enum2int(w)") == "0\n1"
    assert desk("function f(Wine p) return integer { return enum2int(p) }\nf(red)") == "1"
    assert desk("l == red and w == red") == "true"
    assert desk("Wine:red") == "red"
    assert "that type is not expected here" in desk("red")


def test_a_definition_entered_again_reaches_those_that_use_it(sit):
    desk = sit()
    desk("const integer c := 1\ntemplate integer t := c + 1")
    desk("function f() return integer { return valueof(t) * 10 }")
    assert desk("f()") == "20"
    assert desk("const integer c := 5\nf()") == "60"
    assert desk('var integer x := 1\nvar charstring x := "s"\nx') == '"s"'


def test_only_variables_of_a_changed_type_are_lost(sit):
    desk = sit()
    desk("type enumerated E { a }\ntype record of E Es\ntype enumerated F { b }")
    desk("var Es es := { a }; var E pair[1] := { a }; var F f := b")
    assert desk("type enumerated E { z }") == "gone with their old type: es, pair"
    assert desk("f == b") == "true"


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ("const integer c := ", "end of the input"),
        ('const integer c := "s"', "expected integer"),
        ('const charstring c := "s"', "but c is charstring"),
        ("const integer d := 1 / (f() - 2)", "division by zero"),
        ("function f() return integer { return nothing }", "nothing is not defined"),
        ("var integer x := 1 / (x0 - 7)", "division by zero"),
        ("x := 1 / (x0 - 7); x := 0", "division by zero"),
        ("const integer p := 0", "p was defined together with q"),
        ("import from Nowhere all", "cannot find the module Nowhere"),
        ("return 1", "nothing to return from"),
        ("break", "break can stand only inside"),
        ("goto l", "must be in one block"),
        ("execute(tc())", "executed with :run"),
        ("timer t; t.timeout", "would wait for ever"),
        (":load missing.ttcn", "missing.ttcn"),
        (":nonsense", "there is no command :nonsense"),
        (":stpe", "did you mean :step?"),
        (":f", ":f could be"),
        (":next", "no test case is stopped"),
        (":use", "write :use COMPONENT"),
        (":use c", "there is no component type c"),
        (":timers now", "takes no argument"),
        (":show one", "no message has passed"),
    ],
)
def test_a_mistake_costs_nothing(sit, mistake, said):
    desk = sit()
    desk("const integer c := 1\nfunction f() return integer { return c + 1 }")
    desk("var integer x := 3, x0 := 7\nconst integer p := 1, q := 2")
    assert said in desk(f"{mistake}\n:break")
    assert desk("c; f() + 0; x; p + q\nf()").split() == ["1", "3", "3", "2"]


def test_files_are_imported_loaded_and_reloaded(sit):
    Path("Lib.ttcn").write_text("module Lib { const integer c_lib := oops }")
    Path("more.ttcn").write_text("const integer c_more := 2")
    desk = sit("const integer c_own := 1")
    assert "oops is not defined" in desk("import from Lib all")
    Path("Lib.ttcn").write_text("module Lib { const integer c_lib := 4 }")
    assert desk("import from Lib all\n:load more.ttcn") == "loaded more"
    assert "loaded before" in desk(":load ./more.ttcn")
    assert desk("const integer c_sum := c_own + c_more + c_lib\nc_sum") == "7"

    Path("suite.ttcn").write_text("const integer c_own := ")
    assert "suite.ttcn:1" in desk("var integer x := 1\n:reload")
    assert desk("c_sum + x") == "8"
    Path("suite.ttcn").write_text("const integer c_own := 11")
    assert desk(":reload\nc_sum") == "reloaded; these variables are gone: x\n17"

    desk("const integer c_apart := 5")
    Path("suite.ttcn").write_text("const integer c_renamed := 11")
    assert "c_own is not defined" in desk(":reload")
    assert desk("c_apart + c_lib") == "9"


def test_load_says_that_it_leaves_a_configuration_aside(sit):
    Path("a.ttcn").write_text("const integer c := 1")
    Path("ttcn.cfg").write_text("[PYTTCN] sut := a.f")
    assert "ttcn.cfg is not read" in sit()(":load .")


def test_secrets_are_masked_and_text_does_not_steer_the_terminal(sit):
    desk = sit("modulepar charstring px_password", parameters=["px_password=opensesame"])
    printed = desk(
        'px_password\nlog(px_password, int2char(27), "[2J")\n'
        "var charstring s := px_password\n:locals"
    )
    assert "opensesame" not in printed
    assert "\x1b" not in printed + desk(":\x1b[2J") + desk("\x1b[2J")


def test_help_names_every_command(sit):
    printed = sit()(":help")
    assert all(f":{each.name} " in printed for each in COMMANDS)


_PIECES = [
    *"x t p f tc C E a 1 2.0 ( ) { } [ ] ; , . := == + - ? * : -> omit self null".split(),
    *"var const template timer type function integer receive send start stop kill".split(),
    *"alt else expect repeat done create import from all map unmap system log".split(),
    *(f"\n:{each.name} " for each in COMMANDS if each.name not in ("quit", "save", "load")),
    *("\n", "\n", "\n:debug tc\n", "\n:use C\n", '"s"', "p.send(1)", "p.receive"),
]


@settings(
    max_examples=100,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.lists(st.sampled_from(_PIECES), max_size=14))
def test_no_input_is_an_internal_error(sit, pieces):
    desk = sit(
        "type port P message { inout integer } type enumerated E { a }"
        " type component C { port P p; timer t := 1.0; var integer x := 0 }"
        " function f() runs on C { p.send(x) } testcase tc() runs on C { f(); p.receive(1) }",
        loopback=True,
    )
    desk(" ".join(pieces) + '\n"\n*/\n:abort')
    desk.shell.flush()
    assert not desk.shell.has_bug


@pytest.mark.parametrize("command", ["load", "save"])
def test_a_path_that_no_file_can_have_is_refused(sit, command):
    assert "is not a path" in sit()(f"var integer i := 1\n:{command} a\0.ttcn")
