import pytest

from pyttcn.dsl.highlighting.keywords import words_of
from pyttcn.dsl.schemas.names import KEYWORDS, Names


@pytest.mark.parametrize(
    ("kind", "written", "expected"),
    [
        ("type", "a.b-c __x__y_ é1 é é xSD note Note", "A_b_c X_y X1 X X_1 XSD_1 Note Note_1"),
        ("field", "Ab 1 é type Type type log a_ a-", "ab x1 x type_ type_1 type_2 log_ a a_1"),
        ("module", "urn:a-b http://a/ http://a_ 3gpp port", "urn_a_b http_a_ http_a_1 x3gpp port_"),
    ],
)
def test_names_of_one_scope(kind, written, expected):
    names = Names(["XSD"])
    assert " ".join(map(getattr(names, f"of_{kind}"), written.split())) == expected


def test_no_name_is_a_word_that_the_parser_reserves():
    assert set(words_of("RESERVED")) <= KEYWORDS
