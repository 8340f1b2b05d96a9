import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.dsl.patterns import (
    PatternError,
    Reference,
    character_set,
    compile_pattern,
    escape,
    references,
)
from pyttcn.dsl.patterns.backtracking import Backtracker
from pyttcn.dsl.patterns.simplification import simplified
from pyttcn.dsl.patterns.syntax import parse


def matches(pattern, text, nocase=False):
    return compile_pattern(pattern, nocase).fullmatch(text) is not None


@pytest.mark.parametrize(
    ("pattern", "accepted", "refused"),
    [
        ("", [""], ["a"]),
        ("a?c", ["abc", "a\nc"], ["ac", "abc\n"]),
        ("a*c", ["ac", "a\r\nc"], ["acb"]),
        (r"\?\*\\\[\]\"\y", ['?*\\[]"y'], []),
        ("a.^$-]{b}", ["a.^$-]{b}"], ["ax^$-]{b}"]),
        ("ab|c|", ["ab", "c", ""], ["ac"]),
        (r"\d", "09", "a٣"),
        (r"\w", "aZ0", "_é"),
        (r"\s", " \t\n\v\f\r", "\x1c\xa0"),
        (r"\n", "\n\v\f\r", " \tn"),
        (r"\t\r", ["\t\r"], ["\t\n"]),
        (r"?\b?", ["a ", "\n;"], ["a;", "  ", "ab"]),
        (r"\q{0,0,1,113}\q{ U+171, u41 }", ["űűA"], []),
        ("[a-cx]", "abcx", "d-"),
        ("[^a-c]", "d\n", "b"),
        ("[]a]", "]a", "["),
        ("[^]-]", "a", "]-"),
        ("[-a^]", "-a^", "b"),
        ("[?*(|#+[&&~~]", "?*(|#+[&~", "a"),
        (r"[\d\-\]\q{U170}-\q{U172}]", "5-]ű", "a\\"),
        ("a#23", ["aa3"], ["a" * 23]),
        ("a#(12)", ["a" * 12], ["a"]),
        ("a#( 2 , 3 )", ["aa", "aaa"], ["a", "aaaa"]),
        ("a#(2,)b#(,1)", ["aa", "aaab"], ["ab", "aabb"]),
        ("a#()b#(,)c#0", ["", "aabb"], ["c"]),
        ("(ab)+", ["ab", "abab"], ["", "abb"]),
        ("a#2+", ["aa", "aaaa"], ["aaa"]),
        ("a*?", ["ab", "abc"], ["a"]),
    ],
)
def test_metacharacters(pattern, accepted, refused):
    assert [text for text in (*accepted, *refused) if matches(pattern, text)] == list(accepted)


def test_nocase():
    assert matches("[a-c]é", "BÉ", nocase=True)
    assert not matches("[^a]", "A", nocase=True)
    assert not matches("a", "A")


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("(a", "has no ')'"),
        ("a)", "with no '('"),
        ("[a", "has no ']'"),
        ("[]", "the set is empty"),
        ("[^]", "the set is empty"),
        ("[z-a]", "z-a in the pattern runs backwards"),
        (r"[\d-z]", "one character on each side"),
        (r"[\b]", "cannot be in a set"),
        ("+49", r"write \+"),
        ("a|#2", "follows nothing"),
        ("a#b", "needs a count"),
        ("a#(3,2)", "lower bound is above"),
        ("a#(99999999999)", "at most"),
        ("a\\", "ends with a backslash"),
        (r"\q{1,2}", "four numbers"),
        (r"\q{0,0,0,256}", "four numbers"),
        (r"\q", "four numbers"),
        (r"\q{1,0,0,0}", "beyond the last character"),
        (r"\Nx", "needs a name"),
        ("(" * 999, "nested too deeply"),
        ("a" + "#2" * 999, "nested too deeply"),
        pytest.param("a" * 100_001, "the limit is 100,000 characters", id="long"),
        pytest.param("[a-\uffff]" * 201, "too many ranges", id="wide"),
    ],
)
def test_malformed_patterns(pattern, message):
    with pytest.raises(PatternError, match=re.escape(message)):
        compile_pattern(pattern, False)


def test_references():
    assert references(r"{a}{\M.b}[]{x}\N{c}]\{y}\q{U41}{ d }{1}") == [
        Reference("a", "pattern", 0, 3),
        Reference("M.b", "literal", 3, 9),
        Reference("c", "set", 14, 19),
        Reference("d", "pattern", 31, 36),
    ]


def test_character_sets_work_inside_and_outside_a_set():
    several = character_set([("a", "c"), ("]", "]"), ("}", "}")])
    assert references(several) == []
    assert matches(f"{several}+", "ab]}")
    assert matches(f"[x{several}y]+", "xa]y")
    assert not matches(f"[^{several}]", "b")
    assert matches(f"[{character_set([('e', 'e')])}-t]", "s")
    assert not matches(character_set([]), "a")


@settings(derandomize=True)
@given(st.text() | st.text("?*\\[]{}|()#+^-adNq\n"))
def test_an_escaped_string_matches_itself(text):
    assert references(escape(text)) == []
    assert matches(escape(text), text)
    assert not matches(escape(text), text + "a")


@pytest.mark.parametrize(
    "pattern",
    [
        *("*" * 50 + "b", "*a" * 30 + "*b", "?+a+" * 30 + "*b", "(a+)+b", "(*a)#(,)b", "*++b"),
        *("(a|aa)#(1,)b", "(a#(0,))#(0,)b", "(a+a+)+b", "(a|A|?)+b", "(*a)" * 9 + "b"),
        *("((a#(1,4))#(1,5))#(1,20)b", "a#(0,1)" * 40 + "a#(40,)b", "(|)" * 40 + "*b"),
    ],
    ids=lambda each: each[:30],
)
def test_patterns_that_would_backtrack_for_ever(pattern):
    assert not matches(pattern, "a" * 200)
    assert matches(pattern, "a" * 200 + "b")


def test_letters_that_differ_in_case_are_ambiguous_with_nocase():
    assert not matches("(k|K|\u212a)+b", "k" * 100, nocase=True)


def test_an_ambiguous_pattern_keeps_its_groups():
    found = compile_pattern("((a|aa)+)(a#2)(b|c)+(x)#(0,1)", False).fullmatch("a" * 99 + "bc")
    assert [found[each] or "" for each in range(1, 6)] == ["a" * 97, "a", "aa", "c", ""]


@pytest.mark.parametrize(
    "pattern",
    [
        *("*.example", "CSeq: ([0-9]+) *", "*a*b*", "((INVITE|INFO|ACK),)+", "AMR(-WB)#(0,1)"),
        *(r"(;\w+(=\w+)#(0,1))#(0,)*", r"(\d#(1,3).)#3\d#(1,3)", "sip:[^@]+@[^;]+(;lr)#(0,1)"),
    ],
)
@pytest.mark.parametrize("nocase", [False, True])
def test_ordinary_patterns_are_plain_regular_expressions(pattern, nocase):
    assert isinstance(compile_pattern(pattern, nocase), re.Pattern)


@pytest.mark.parametrize("pattern", ["(*)@(*)", "*tag=(*);*", "(?#(0,65535))@(?#(0,65535));"])
def test_it_is_the_subject_that_makes_a_pattern_slow(pattern):
    compiled = compile_pattern(pattern, False)
    assert compiled.is_quick("x" * 30_000 + "@;tag=1;" + "x" * 30_000)
    assert not compiled.is_quick("@tag=" * 12_000)


@pytest.mark.parametrize("pattern", ["(a#(1,100))#(1,100)b", "(()#(2000000000))#(2000000000)b"])
def test_a_match_ends_at_the_limit_of_steps(pattern):
    assert not compile_pattern(pattern, False).is_quick("a" * 1000)
    with pytest.raises(PatternError, match="the limit is 5,000 steps"):
        Backtracker(simplified(parse(pattern)), False, 5000).fullmatch("a" * 1000)


_ATOMS = st.sampled_from([("a", "a"), ("b", "b"), ("?", "."), ("*", "(?:.*)"), ("[ab]", "[ab]")])
_COUNTS = st.sampled_from([("", ""), ("", ""), ("+", "+"), ("#(,)", "*"), ("#(1,2)", "{1,2}")])


def _sequences(atoms):
    return st.lists(st.tuples(atoms, _COUNTS), max_size=4).map(
        lambda parts: tuple("".join(a[side] + n[side] for a, n in parts) for side in (0, 1))
    )


_GROUPS = _sequences(_ATOMS).map(lambda pair: (f"({pair[0]})", f"({pair[1]})"))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(_sequences(_ATOMS | _GROUPS), st.lists(st.text("abc", max_size=4), min_size=5))
def test_the_short_cuts_change_no_answer(pair, texts):
    ours, plain = compile_pattern(pair[0], False), re.compile(pair[1])
    assert ours.groups == plain.groups
    for text in texts:
        assert bool(ours.fullmatch(text)) == bool(plain.fullmatch(text))
        found = ours.fullmatch(text)
        groups = found and [found[each] or "" for each in range(ours.groups + 1)]
        assert Backtracker(simplified(parse(pair[0])), False).fullmatch(text) == groups


@settings(derandomize=True, max_examples=300)
@given(st.text("?*\\[]{}|()#+^-,1adNq", max_size=12))
def test_any_text_compiles_or_is_refused(text):
    try:
        assert compile_pattern(text, False).groups <= text.count("(")
    except PatternError as error:
        assert str(error)
