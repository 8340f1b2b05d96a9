import re
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.dsl.preprocessor import preprocess
from pyttcn.dsl.text.diagnostics import SourceError


def words(text, **defines):
    text = "".join(f"#define {name} {value}\n" for name, value in defines.items()) + text
    return " ".join(preprocess("M.ttcnpp", text, []).text.split())


EXPANSIONS = [
    ("#define A 1\nA AB A\n#undef A\nA", "1 AB 1 A"),
    ('#define A 1\n"A \\" A" A', '"A \\" A" 1'),
    ("#define A B\n#define B A + 1\nA", "A + 1"),
    ("#define A (x)\nA", "(x)"),
    ("  #  define A 1 \\\n + 2 // why\nA;", "1 + 2;"),
    ("#define F(a, b) b - a\nF((1, 2),\n F(3, 4)) F", "4 - 3 - (1, 2) F"),
    ("#define F() x\n#define G F\nG ()G()", "x x"),
    ('#define S(a) # a\nS( p  "q" )', '"p \\"q\\""'),
    ("#define N 1\n#define tc_N 2\n#define J(a, b) a ## b\nJ(tc_, N) J(, x) J(,)", "2 x"),
    ("#define L(a, ...) log(a, __VA_ARGS__)\nL(1, 2, 3)", "log(1, 2, 3)"),
    ("#define L(a, more...) f(#a, ## more)\nL(1) L(1, 2, 3)", 'f("1") f("1",2, 3)'),
    ("#ifdef A\na\n#elif 1\nb\n#elif 1 / 0\nc\n#else\nd\n#endif", "b"),
    ("#if 0\n#if 1\n#error no\n#else\nit's \"\n#bad\n#endif\n#else\nb\n#endif", "b"),
    ("#define A\n#ifndef A\na\n#endif\n#\nb", "b"),
]


@pytest.mark.parametrize(("text", "expected"), EXPANSIONS)
def test_expansion(text, expected):
    assert words(text) == expected


@pytest.mark.peer
@pytest.mark.parametrize(("text", "expected"), EXPANSIONS)
def test_the_c_preprocessor_agrees(text, expected):
    result = subprocess.run(["cpp", "-P"], input=text, capture_output=True, text=True, check=True)
    assert "".join(result.stdout.split()) == "".join(expected.split())


def test_comments_and_literals_are_left_alone():
    text = "/*\n#error B */ '01'B // B\n\"a\n#error\""
    assert preprocess("M.ttcnpp", "#define B 1\n" + text, []).text == text


@pytest.mark.parametrize(
    ("condition", "result"),
    [
        ("defined V && defined(V) && !defined ( W )", True),
        ("V >= 0x10 && V == 020L", True),
        ("W", False),
        ("1 + 2 * 3 == 7 && -7 / 2 == -3 && -7 % 2 == -1", True),
        ("(1 << 4 | 1) ^ 17", False),
        ("0 && 1 / 0 || (1 ? ~0 : 1 / 0)", True),
    ],
)
def test_conditions(condition, result):
    assert words(f"#if {condition}\nTrue\n#else\nFalse\n#endif", V="16") == str(result)


def test_places_point_at_the_original_files(tmp_path):
    (tmp_path / "lib").mkdir()
    header = tmp_path / "lib" / "a.ttcnin"
    header.write_text("#pragma once\n#define F(x) made + x\n  inner // no line end", "utf-16")
    text = '#include "a.ttcnin"\n#include <a.ttcnin>\n#if 0\n#endif\n F(\n  given) after\n'
    source = preprocess("M.ttcnpp", text, [str(header.parent)])

    def place(word):
        return tuple(source.place(source.text.index(word)))

    assert source.text.count("inner") == 1
    assert source.included == [str(header)]
    assert place("inner") == (str(header), 3, 3)
    assert place("made") == place("+") == ("M.ttcnpp", 5, 2)
    assert place("given") == ("M.ttcnpp", 6, 3)
    assert place("fter") == ("M.ttcnpp", 6, 11)
    assert source.line_at(source.text.index("made")) == " F("
    assert source.place(len(source.text)).line == 7


def test_warnings():
    source = preprocess("M.ttcnpp", "#warning old\n#pragma pack\n", [])
    assert [each.message for each in source.warnings] == ["#warning old", "#pragma has no effect"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n#error can't go on", "2:2: error: #error can't go on"),
        ("#ifdef A\n", "1:2: error: this #ifdef has no #endif"),
        ("#endif", "has no #if"),
        ("#if 1\n#else\n#elif 1\n#endif", "3:2: error: #elif cannot follow #else"),
        ("#ifdef\n#endif", "needs the name"),
        ("#defin A", "#defin is not a preprocessor directive"),
        ('#include "none"', '1:10: error: cannot find "none" in .'),
        ("#include none", "needs a file name"),
        ("#if 1 / 0", "'/' cannot have 0"),
        ("#if (1", "lacks a ')'"),
        ("#if A and B", "found 'and'"),
        ("#if defined", "needs a name"),
        ("#if " + "(" * 2000, "nested too deeply"),
        ("#define F(a a\n", "have no ')'"),
        ("#define F(a, a)\n", "new parameter name"),
        ("#define F ## a\n", "on each side"),
        ("#define F(a) a\nF(1, 2)", "2:1: error: macro F takes 1 argument, not 2"),
        ("#define F(a) a\nF(1", "have no ')'"),
        ("#define F(a) a\n" + "F(" * 200 + ")" * 200, "nested too deeply"),
        ("a /* b", "1:3: error: this comment is never closed"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(text, message):
    with pytest.raises(SourceError, match=re.escape(message)):
        words(text)


def test_a_file_that_includes_itself(tmp_path):
    file = tmp_path / "a.ttcnin"
    file.write_text('#include "a.ttcnin"')
    with pytest.raises(SourceError, match="included without end"):
        preprocess(str(file), file.read_text(), [])


_PIECES = ["\n#define F(a,b) ", "\n#define A ", "\n#if ", "\n#endif\n", "##", *'\n AFab(),#"1/*']


@settings(derandomize=True, max_examples=300)
@given(st.lists(st.sampled_from(_PIECES), max_size=25).map("".join))
def test_any_text_is_located_or_refused(text):
    try:
        source = preprocess("M.ttcnpp", text, [])
    except SourceError:
        return
    for offset in range(len(source.text) + 1):
        assert source.line_at(offset) == text.split("\n")[source.place(offset).line - 1]
