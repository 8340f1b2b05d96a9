"""Syntax errors: each is found, placed and put in the user's words."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.text.source import Source

VALID = """module M {
  type record R { integer a, charstring b optional }
  template R mw_r(integer p_a) := { a := p_a, b := pattern "x*" ifpresent };
  function f(inout R r) runs on C return integer {
    for (var integer i := 0; i < 3; i := i + 1) { r.a := r.a * (i + 1) }
    alt { [r.a > 0] p.receive(mw_r(1)) -> value r { repeat } [else] {} }
    return 1;
  }
  group G { const bitstring c := '01'B } with { extension "x" }
  control { execute(tc(), 1.0) }
}
"""


def errors(text):
    found = parse(Source("m.ttcn", text)).diagnostics
    return [(each.place.line, each.place.column, each.message) for each in found]


@pytest.mark.parametrize("wrapper", ["{}", "module M {{ {} }}", "module M {{ group G {{ {} }} }}"])
def test_three_broken_definitions_give_three_errors(wrapper):
    text = """
const integer c_a := ;
const integer c_fine := 1;
function f_b() { if (true { log(1) } }
type record Fine { integer a }
type record C { integer }
function f_fine() {}
"""
    assert [line for line, _, _ in errors(wrapper.format(text))] == [2, 4, 6]


def test_a_missing_brace_costs_one_error_and_names_the_open_block():
    ((line, _, message),) = errors(
        "function f_a() {\n  if (true) {\n    log(1);\n}\nfunction f_b() {}\nfunction f_c() {}\n"
    )
    assert line == 2
    assert "going by indentation, its '}' belongs after line 3" in message


def test_a_missing_brace_is_found_without_indentation_too():
    ((line, _, message),) = errors("function f_a() {\nif (true) {\nlog(1);\n}\nfunction f_b() {}\n")
    assert line == 5
    assert "the '{' on line 1 is still open" in message


@pytest.mark.parametrize(
    "name",
    "timer1 notify timeouts order android modem variable iffy in_use value_ ports "
    "expected nothing within Timer x4b".split(),
)
def test_a_keyword_inside_a_name_is_no_keyword(name):
    text = f"function f() {{ var boolean {name} := true; {name} := not {name} or {name} }}"
    assert errors(text) == []


@pytest.mark.parametrize(
    ("text", "column", "phrase"),
    [
        ("const charstring c := \u201ca\u201d;", 23, "typographic quote, as word processors"),
        ("const bitstring c := \u201801\u2019B;", 22, "typographic quote"),
        ("const integer c := \u20131;", 20, "typographic dash"),
        ("template R m := { a := 1, \u2026 };", 27, "typographic ellipsis"),
        ("const integer c = 1;", 17, "':=' assigns and '==' compares"),
        ("const integer value := 1;", 15, "'value', which is a keyword"),
        ('const charstring c := "a;', 23, "this string is never closed"),
        ("const charstring c := 'a';", 23, "text takes double quotes"),
        ("const integer c := 1; /* a", 23, "this comment is never closed"),
        ("const octetstring c := 'ABC'O;", 24, "two hexadecimal digits"),
        ("const bitstring c := '012'B;", 22, "'2' cannot be part of a bitstring"),
        ("#define A 1", 1, "only a .ttcnpp file is preprocessed"),
        ("const integer c := 1 +", 23, "the end of the file"),
        ("const integer c\u200b := 1;", 16, "U+200B ZERO WIDTH SPACE"),
    ],
)
def test_one_mistake_gives_one_error_that_names_it(text, column, phrase):
    ((line, at, message),) = errors(text)
    assert (line, at) == (1, column)
    assert phrase in message


def test_typographic_quotes_are_fine_in_strings_and_comments():
    assert errors('// \u201ca\u201d\nconst universal charstring c := "\u201ca\u201d"') == []


def test_braces_in_strings_and_comments_do_not_end_a_definition():
    text = 'function f() { log("}"); /* } */ // }\n log(;) }\nconst integer c := 1'
    assert [line for line, _, _ in errors(text)] == [2]


def test_deep_nesting_is_an_error_and_no_crash():
    ((_, _, message),) = errors(f"const integer c := {'(' * 20_000}1{')' * 20_000}")
    assert "nested too deeply" in message


@settings(
    max_examples=200,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    at=st.integers(0, len(VALID)),
    removed=st.integers(0, 30),
    added=st.sampled_from(["", *"{}()[];,\"'", "/*", " function ", " module ", ":="]),
)
def test_any_damage_gives_errors_that_lie_in_the_file(at, removed, added):
    text = VALID[:at] + added + VALID[at + removed :]
    lines = text.split("\n")
    for line, column, message in errors(text):
        assert message
        assert 1 <= column <= len(lines[line - 1]) + 1
