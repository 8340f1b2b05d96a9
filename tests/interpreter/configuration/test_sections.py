import re
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.configuration import read_configuration


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, encoding="utf-8", **others):
        for name, other in others.items():
            (tmp_path / "sub").mkdir(exist_ok=True)
            (tmp_path / "sub" / name).write_text(other, "utf-8")
        (tmp_path / "a.cfg").write_text(text, encoding)
        return read_configuration("a.cfg")

    return read


def executed(configuration):
    return [f"{each.module}.{each.name}" for each in configuration.execute]


def test_no_file_is_an_empty_configuration():
    configuration = read_configuration(None)
    assert not (configuration.settings or configuration.execute or configuration.warnings)
    assert configuration.port_settings(["mtc"], ["sip"]) == {}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_settings(read, encoding):
    text = '# Jörg\r\n[ PYTTCN ]\r\nsut := M.f; loss = 0.1 // x\r\n  a := "é\\t""" b := -1'
    configuration = read(text, encoding)
    assert configuration.settings == {"sut": "M.f", "loss": "0.1", "a": 'é\t"', "b": "-1"}
    assert str(configuration.setting_names["a"].diagnostic("").place) == "a.cfg:4:3"


def test_execute(read):
    configuration = read("[EXECUTE]\nA\nB.control; C.*\n/* [LOGGING] */ D.tc #D.no")
    assert executed(configuration) == ["A.control", "B.control", "C.*", "D.tc"]
    assert str(configuration.execute[2].diagnostic("no C")).startswith("a.cfg:3:12: error: no C")


def test_the_more_specific_port_setting_wins(read):
    configuration = read("""
        [TESTPORT_PARAMETERS]
        system.sip.a := "both"    *.sip.a := "port"    *.sip.b := "port";
        mtc.*.b := "component"    mtc.*.c := "compo" & "nent"
        *.*.c := "any"            *.*.d := "first"     *.*.d := "last"
        "ue-1".sip[1 + 1].a := "element"   3.other.e := "other"
    """)
    expected = {"a": "both", "b": "port", "c": "component", "d": "last"}
    assert configuration.port_settings(("mtc", "system"), ("sip",)) == expected
    assert configuration.port_settings(["ue-1"], ["sip[2]"])["a"] == "element"
    assert configuration.port_settings(["ue-1"], ["sip[0]"])["a"] == "port"


def test_sections_that_mean_nothing_here(read):
    configuration = read("""
        [LOGGING]
        "a-b".FileMask := LOG_ALL | DEBUG; LogFile := $UNSET_MACRO "[EXECUTE]"
        [MAIN_CONTROLLER] LocalAddress := fe80::1%eth0
        [LOGGING]
        [EXTERNAL_COMMANDS]
        BeginTestCase := "start.sh"
    """)
    assert configuration.left_aside == ["LOGGING", "MAIN_CONTROLLER"]
    (warning,) = configuration.warnings
    assert str(warning).startswith("a.cfg:6:9: warning: pyttcn never runs [EXTERNAL_COMMANDS]")


def test_macros(read, monkeypatch):
    monkeypatch.setenv("FROM_SHELL", 'a\\n"')
    monkeypatch.setenv("HOST", "hidden")
    configuration = read("""
        [PYTTCN]
        a := $HOST  b := ${ URI , charstring }  c := $FROM_SHELL  d := ${N, float}  e := "$N"
        f := ${MINUS, integer}  g := $JSON
        [DEFINE]
        HOST := first
        HOST:=::1   URI = "sip:["${HOST}"]:"$HOST
        N := 2  N := $N*1.5  MINUS := -8  JSON := "{1}"
    """)
    assert list(configuration.settings.values()) == (
        ["::1", "sip:[::1]:::1", 'a\\n"', "3.0", "$N", "-8", "{1}"]
    )


def test_the_order_of_included_files(read):
    configuration = read(
        '[INCLUDE] "sub/late" "./sub/late" [EXECUTE] A [ORDERED_INCLUDE] "sub/here" "sub/here"'
        "[EXECUTE] B",
        late='[EXECUTE] Late [INCLUDE] "../a.cfg"',
        here='[ORDERED_INCLUDE] "inner"',
        inner="[EXECUTE] Inner",
    )
    assert [each.module for each in configuration.execute] == ["A", "Inner", "Inner", "B", "Late"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a := 1", "1:1: error: expected a section"),
        ("[Module Parameters]\n", "did you mean MODULE_PARAMETERS?"),
        ("[EXECUTE]\nM.", "2:2: error: expected a test case, 'control' or '*' after this"),
        ('[PYTTCN]\na := "b', "2:6: error: this string is never closed"),
        ("[PYTTCN]\na := \u201cb\u201d", "typographic quote"),
        ("[PYTTCN]\na :=\nb := 1", "2:3: error: expected a value"),
        ("/* a", "this comment is never closed"),
        ("[MODULE_PARAMETERS]\na := {1,\n[EXECUTE]", "2:6: error: this '{' is never closed"),
        ("[MODULE_PARAMETERS]\na :=\nb := 1", "2:3: error: expected a value"),
        ("[MODULE_PARAMETERS]\na 1", "expected ':=', but found '1'"),
        ('[TESTPORT_PARAMETERS]\nsip.a := "b"', "as in system.sip.name"),
        ("[TESTPORT_PARAMETERS]\n*.*.a := b", "expected a string in quotes"),
        ("[DEFINE] HOST_A := 1 [PYTTCN] a := $HOST_B", "variable HOST_B; did you mean HOST_A?"),
        ("[DEFINE] A := x [PYTTCN] a := ${A, integer}", 'is "x", which is no valid integer'),
        ("[DEFINE] A := x [PYTTCN] a := ${A, int}", "int is not one of charstring"),
        ("[DEFINE] A := x*2", "only numbers can be multiplied"),
        ("[DEFINE] A := x" + " A := $A$A" * 30, "more than 1,000,000 characters"),
        ('[INCLUDE]\n"none.cfg"', '2:1: error: cannot include "none.cfg"'),
        ('[ORDERED_INCLUDE] "a.cfg"', "includes itself"),
    ],
    ids=lambda value: value[:25],
)
def test_errors(read, text, message):
    with pytest.raises(SourceError, match=re.escape(message)):
        read(text)


_PIECES = [
    *("[DEFINE]", "[PYTTCN]", "[EXECUTE]", "[MODULE_PARAMETERS]", "[TESTPORT_PARAMETERS]"),
    *("a", " a := ", "$a", "${a,float}", '"x"', "*.*", '\\"', *"1.*;[]{}(&\n"),
]


@settings(derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(_PIECES[:5]), st.lists(st.sampled_from(_PIECES), max_size=10))
def test_any_text_is_read_or_located(read, heading, pieces):
    try:
        read(heading + "".join(pieces))
    except SourceError as error:
        assert error.diagnostics[0].place.path == "a.cfg"


def test_a_run_that_sets_no_parameter_does_not_load_the_parser(read):
    read('[PYTTCN] a := "b" [TESTPORT_PARAMETERS] *.p[0].a := "b"')
    script = (
        "import sys; from pyttcn.interpreter.configuration import *;"
        "parameter_values(read_configuration('a.cfg'), [], []);"
        "sys.exit('pyttcn.dsl.parser.parsing' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
