from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pygments import lexers
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, String, Whitespace

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.highlighting.keywords import keywords
from pyttcn.dsl.highlighting.lexer import ConfigurationLexer, Ttcn3Lexer
from pyttcn.dsl.modules.workspace import files_under
from pyttcn.dsl.text.reading import read_text

ROOT = Path(__file__).parents[3]


def tokens(text, lexer=Ttcn3Lexer):
    found = list(lexer().get_tokens(text))
    assert "".join(spelling for _, spelling in found) == text
    return [(spelling, token) for token, spelling in found if token is not Whitespace]


def with_errors(paths):
    return [each for each in paths if Error in dict(tokens(read_text(each))).values()]


def test_the_entry_points():
    for name in ("a.ttcn", "a.ttcn3", "a.ttcnpp"):
        assert isinstance(lexers.get_lexer_for_filename(name), Ttcn3Lexer)
    assert isinstance(lexers.get_lexer_by_name("ttcn3"), Ttcn3Lexer)
    guessed = lexers.guess_lexer_for_filename("lab.cfg", "[MODULE_PARAMETERS]\npx := 1\n")
    assert isinstance(guessed, ConfigurationLexer)
    assert isinstance(lexers.get_lexer_for_filename("ttcn.cfg"), ConfigurationLexer)
    assert lexers.get_lexer_for_filename("setup.cfg").name == "INI"


def test_the_classes_hold_every_word_of_the_grammar_once():
    classed = sorted(word for words in keywords() for word in words)
    assert classed == sorted(each for each in loading.compiled()["LITERALS"] if each[-1].isalnum())
    assert [e for e in loading.compiled()["RESERVED"] if tokens(e)[0][1] is Name] == []


@pytest.mark.parametrize(
    ("text", "piece", "token"),
    [
        ("timer timer1", "timer1", Name),
        ("function /* */ notify()", "notify", Name.Function),
        ("expect no p.receive during 2.0", "during", Keyword),
        ("var float during := 1", "during", Name),
        ("(1..2)", "..", Operator),
        ("1.5e-3", "1.5e-3", Number.Float),
        ('"a""b\\"//"', '"a""b\\"//"', String.Double),
        ('c := "\\"; d := "$"', '"$"', String.Double),
        ("'0A ?'O", "'0A ?'O", String.Other),
        ("#define A \\\n 1\nx", "#define A \\\n 1", Comment.Preproc),
        ('f("open);\n}\nfunction g() { log("x") }', "function", Keyword),
        ("/* open", "/* open", Comment.Multiline),
        ("a = 1", "=", Error),
    ],
)
def test_a_token(text, piece, token):
    assert dict(tokens(text))[piece] is token


def test_a_configuration():
    found = dict(
        tokens("[DEFINE] # a\nD := /a~b\n[EXECUTE]\np[I] := ${D} & true", ConfigurationLexer)
    )
    assert (found["[EXECUTE]"], found["# a"]) == (Keyword.Namespace, Comment.Single)
    assert (found["${D}"], found["true"], found["I"]) == (Name.Variable, Keyword.Constant, Name)
    assert Error not in found.values()


@settings(derandomize=True, deadline=None, database=None)
@given(st.text("\"'\\/*#$[]{}@.\n aB1é"), st.sampled_from([Ttcn3Lexer, ConfigurationLexer]))
def test_the_tokens_of_any_text_join_back(text, lexer):
    tokens(text, lexer)


@pytest.mark.parametrize("folder", ["stdlib", "examples", "tests/dsl/parser/dialect"])
def test_no_error_token_in_our_own_files(folder):
    paths = list(files_under(str(ROOT / folder)))
    assert paths and with_errors(paths) == []


@pytest.mark.shared
def test_no_error_token_in_a_valid_file_of_the_conformance_suite():
    paths = files_under(str(ROOT.parent / "shared" / "etsi-conformance"))
    valid = [each for each in paths if not Path(each).name.startswith("Neg")]
    assert len(valid) > 1000 and with_errors(valid) == []
