"""--titan, -D and implicit_omit. titan/ has a script for each row of the table of differences."""

from pathlib import Path

import pytest

import pyttcn
from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.differences import Difference
from pyttcn.lsp.dialects import dialect_of
from pyttcn.lsp.documents import Documents

HERE = Path(__file__).parent
USUAL = ("-I", HERE / "library", "--simulate", "--timeout", "120")
NAMES = [each.lower() for each in Difference.__members__]
REPEATED = """
type component C {}
testcase tc() runs on C { select (1) { case (1) { setverdict(pass) } case (1) {} } }
"""
SETTING = "[PYTTCN]\ntitan := true\n"


@pytest.fixture(scope="module")
def under_titan(module_ttcn):
    """A control part would run alone, so the test cases are asked for apart from it."""
    runs = [module_ttcn("run", HERE / "titan", "--titan", *USUAL, *e) for e in ([], ["-k", "*"])]
    assert {each.status for each in runs} <= {0, 1}, runs[0].stderr
    return [testcase for each in runs for testcase in each.report["testcases"]]


def test_there_is_one_script_for_each_difference():
    assert sorted(each.stem for each in HERE.glob("titan/*")) == sorted(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_the_script_passes_under_titan(under_titan, name):
    own = [e for e in under_titan if e["name"].startswith(f"{name}.")]
    assert {each["verdict"] for each in own} == {"pass"}, own


@pytest.mark.parametrize("name", NAMES)
def test_otherwise_it_does_not_pass_and_each_error_names_the_option(ttcn, name):
    outcome = ttcn("run", HERE / f"titan/{name}.ttcn", *USUAL)
    errors = [each for each in outcome.stderr.splitlines() if ": error: " in each]
    assert outcome.status == (2 if errors else 1), outcome.stderr
    assert [each for each in errors if "--titan accepts this" not in each] == []


@pytest.mark.parametrize("command", ["check", "list", "run"])
def test_the_cache_keeps_the_dialects_apart(ttcn, command):
    assert ttcn(command, "a.ttcn", "--titan", files={"a.ttcn": REPEATED}).status == 0
    assert ttcn(command, "a.ttcn").status == 2
    assert ttcn(command, "a.ttcn", files={"ttcn.cfg": SETTING}).status == 0
    assert ttcn(command, "a.ttcn", "--strict").status == 2


def test_check_takes_the_setting_from_a_named_configuration(ttcn):
    files = {"a.ttcn": REPEATED, "lab.cfg": SETTING}
    assert ttcn("check", "a.ttcn", "lab.cfg", files=files).status == 0


def test_check_does_not_judge_a_configuration_that_it_was_not_given(ttcn):
    assert ttcn("check", ".", files={"a.ttcn": "const integer c := 1", "ttcn.cfg": "?"}).status == 0


def test_the_debugger_and_statements_follow_the_option(ttcn):
    assert ttcn("run", "a.ttcn", "--debug", "--titan", files={"a.ttcn": REPEATED}).status == 0
    statement = "select (1) { case (1) { setverdict(pass) } case (1) {} }"
    assert ttcn("run", "-e", statement, "--titan", "--simulate").status == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--titan", "--strict"], "only one of them"), (["-D", "1=2"], "expected NAME or NAME=")],
)
def test_bad_usage(ttcn, options, words):
    outcome = ttcn("check", "a.ttcn", *options, files={"a.ttcn": REPEATED})
    assert outcome.status == 2
    assert words in outcome.stderr


def test_macros_from_outside(ttcn):
    text = """
    type component C {}
    #if FAST
    testcase tc() runs on C { if (TWICE(SIZE) == 8) { setverdict(pass) } }
    #endif
    """
    usual = ("run", "a.ttcnpp", "-DFAST", "-D", "TWICE(n)=2*n")
    assert ttcn(*usual, "-DSIZE=4", files={"a.ttcnpp": text}).verdicts == {"a.tc": "pass"}
    assert ttcn(*usual, "-DSIZE=5").verdicts == {"a.tc": "none"}


def test_implicit_omit_yields_to_an_attribute(ttcn):
    text = """
    type component C {}
    type record R { integer a, integer b optional }
    template R m_open := { a := 1 }
    template R m_explicit := { a := 1 } with { optional "explicit omit" }
    testcase tc() runs on C {
      var R v := { a := 1 };
      if (match(v, m_open) and v.b == omit and not isbound(m_explicit.b)) { setverdict(pass) }
    }
    """
    assert ttcn("run", "a.ttcn", files={"a.ttcn": text}).verdicts == {"a.tc": "error"}
    setting = {"ttcn.cfg": "[PYTTCN]\nimplicit_omit := true"}
    assert ttcn("run", "a.ttcn", files=setting).verdicts == {"a.tc": "pass"}


def test_the_python_api(tmp_path):
    (path := tmp_path / "a.ttcnpp").write_text(REPEATED.replace("pass", "VERDICT"))
    assert pyttcn.check(path, defines="VERDICT=pass").errors
    assert not pyttcn.check(path, titan=True, defines="VERDICT=pass").errors
    assert pyttcn.run(path, titan=True, defines=["VERDICT=inconc"]).verdict == "inconc"


def test_the_language_server_follows_the_nearest_configuration(tmp_path):
    (tmp_path / "src").mkdir()
    (path := tmp_path / "src/a.ttcn").write_text(REPEATED)
    documents = Documents()
    documents.roots = [str(tmp_path)]
    assert documents.check(str(path)).diagnostics
    (tmp_path / "ttcn.cfg").write_text('[INCLUDE]\n"own.cfg"\n"ttcn.cfg"')
    (tmp_path / "own.cfg").write_text(f"{SETTING}// implicit_omit := true")
    assert dialect_of(str(path), STANDARD) == Dialect(titan=True)
    assert not documents.check(str(path)).diagnostics


@pytest.mark.parametrize(
    ("definitions", "use", "words"),
    [
        ("type class Stack {}", "var Stack v", "not supported: the class Stack"),
        (
            "import from Ranap_PDU all",
            "var Cause v",
            "not supported: Cause, of the ASN.1 module Ranap_PDU",
        ),
        ('import from X language "ASN.1:1997" all', "var X.Y v", "ASN.1 module X"),
        ('type integer N with { encode "RAW"; variant "" }', "log(encvalue(N:1))", "not supported"),
        ('type integer N with { encode "TEXT" }', "log(encvalue(N:1))", "TEXT"),
    ],
)
def test_what_stays_out_can_be_declared_but_not_used(ttcn, definitions, use, words):
    text = (
        f"{definitions}; type component C {{}} testcase tc() runs on C {{ USE; setverdict(pass) }}"
    )
    files = {
        "a.ttcn": text.replace("USE;", ""),
        "r.asn": "Ranap-PDU DEFINITIONS ::= BEGIN Cause ::= NULL END",
    }
    assert ttcn("run", "a.ttcn", "--titan", files=files).status == 0
    outcome = ttcn("run", "a.ttcn", "--titan", files={"a.ttcn": text.replace("USE", use)})
    assert outcome.status in (1, 2)
    assert words in outcome.stderr + outcome.stdout


def test_a_parameter_takes_a_character_beyond_unicode_only_under_titan(ttcn):
    text = """
    type component C {}
    modulepar universal charstring px_text;
    testcase tc() runs on C { if (unichar2int(px_text) == 16777216) { setverdict(pass) } }
    """
    usual = ("run", "a.ttcn", "-p", "px_text=char(1, 0, 0, 0)")
    assert "--titan accepts this" in ttcn(*usual, files={"a.ttcn": text}).stderr
    assert ttcn(*usual, "--titan").verdicts == {"a.tc": "pass"}


def test_a_field_that_leads_back_to_itself_is_refused_under_titan_too(ttcn):
    text = "type record R { integer a, integer b } template R m := { a := m.b, b := m.a }"
    assert (
        "is defined by itself" in ttcn("check", "a.ttcn", "--titan", files={"a.ttcn": text}).stderr
    )


def test_a_template_function_still_needs_its_component_when_it_runs(ttcn):
    text = """
    type component C {} type component D { var integer n := 1 }
    function f() runs on D return template integer { return n }
    template integer m_early := f();
    testcase tc_other() runs on C { log(f()); setverdict(pass) }
    testcase tc_early() runs on D { if (match(1, m_early)) { setverdict(pass) } }
    """
    other, early = ttcn("run", "a.ttcn", "--titan", files={"a.ttcn": text}).report["testcases"]
    assert "runs on D, which mtc is not" in other["reason"]
    assert "runs on D, which control is not" in early["reason"]


def test_a_suite_in_many_folders_is_read_as_if_it_were_in_one(ttcn):
    files = {
        "a.ttcnpp": 'import from SDP_Types all;\n#include "own.ttcnin"\n',
        "deps/sdp/src/types.ttcn": "module SDP_Types { const integer c_theirs := 1 }",
        "deps/parts/own.ttcnin": "const integer c := c_theirs;",
    }
    assert ttcn("check", "a.ttcnpp", "--titan", "-I", "deps", files=files).status == 0


def test_the_list_of_an_import_still_chooses_between_two_of_one_name(ttcn):
    text = """
    module A { const integer c := 1; private const integer c_own := 1 }
    module B { const integer c := 2 }
    module M { import from A all except { const c }; import from B all; type integer Row[c - 1]; }
    """
    assert ttcn("check", "a.ttcn", "--titan", files={"a.ttcn": text}).status == 0
    files = {"a.ttcn": text.replace("c - 1", "c_own")}
    assert "is private to A" in ttcn("check", "a.ttcn", "--titan", files=files).stderr


@pytest.mark.parametrize(
    ("options", "attribute", "rest"),
    [([], "", "omit"), (["--titan"], "", "<uninit"), (["--titan"], "implicit", "omit")],
)
def test_what_a_configuration_leaves_out_of_a_template(ttcn, options, attribute, rest):
    text = f"""
    type component C {{}} type record R {{ integer a, integer b optional }}
    modulepar template R px_part with {{ optional "{attribute or "explicit"} omit" }}
    modulepar template R px_kept := {{ 1, 2 }};
    testcase tc() runs on C {{ setverdict(fail, log2str(px_part), log2str(px_kept)) }}
    """
    given = ("-p", "px_part={ a := 1 }", "-p", "px_kept={ 3, - } ifpresent")
    outcome = ttcn("run", "a.ttcn", *options, *given, files={"a.ttcn": text})
    assert f"b := {rest}" in outcome.report["testcases"][0]["reason"]
    assert "{ a := 3, b := 2 } ifpresent" in outcome.report["testcases"][0]["reason"]
