"""The JSON codec, called from Python."""

import math

import pytest

from pyttcn.interpreter.plugin import DecodeError, IncompleteError, PluginError
from pyttcn.stdlib.json import documents
from pyttcn.stdlib.json.codec import JsonCodec
from support.json_types import json_type

CODEC = JsonCodec()


def encoded(name, value):
    return CODEC.encode_text(value, json_type(name))


def decoded(name, source):
    decode = CODEC.decode if isinstance(source, bytes) else CODEC.decode_text
    value, used = decode(source, json_type(name))
    assert used == len(source)
    return value


def member(name, **value):
    return {"name": name, "value_": value}


BOTH_WAYS = [
    ("Wrapped", {"a": 1}, '{"instructions.Wrapped":{"a":1}}'),
    ("Renamed", {"a": 1}, '{"outer":{"a":1}}'),
    ("JSON.Integer", -3, '{"JSON.Integer":-3}'),
    ("Wrapped_Choice", {"b": "x"}, '{"instructions.Wrapped_Choice":"x"}'),
    ("Titan_Choice", {"b": "x"}, '{"b":"x"}'),
    ("Int", 2**64 + 1, "18446744073709551617"),
    ("Real", 1e22, "1e+22"),
    ("Real", -math.inf, '"-infinity"'),
    ("Three_Digits", 3.14, "3.14"),
    ("Three_Digits", 3.1415, "31.415E-1"),
    ("Three_Digits", -0.0001, "-0.001E-1"),
    ("Three_Digits", 1.23456e30, "123.456E28"),
    ("No_Digits", 3.14, "314E-2"),
    ("No_Digits", 30.0, "30E0"),
    ("No_Digits", 1.5e30, "15E29"),
    ("No_Digits", 0.0, "0E1"),
    ("Text", 'é"\\/\t\x07\ud800', '"é\\"\\\\/\\t\\u0007\\uD800"'),
    ("Short", '"\\/\t\x07', '"\\"\\\\\\/\\t\\u0007"'),
    ("Usi", 'a"\\/\t', '"a\\u0022\\u005C/\\u0009"'),
    ("Transparent", "/\t\x07", '"/\\t\\u0007"'),
    ("All_Usi", ["\n"], '["\\u000A"]'),
    ("Bits", "011", '"011"'),
    ("Hex", "1AF", '"1AF"'),
    ("Octets", b"\x0a\xff", '"0AFF"'),
    ("Verdict", "inconc", '"inconc"'),
    ("Oid", (1, 3, 6), '"1.3.6"'),
    ("Pair", [1, 2], "[1,2]"),
    ("Counts", {"a b": 1}, '{"a b":1}'),
    ("Colour", "other(12)", '"other(12)"'),
    ("Colour_Number", "green", "5"),
    ("Colour_Number", "other(12)", "12"),
    ("Colour_Text", "red", '"dark red"'),
    ("Any", {"obj": {}}, "{}"),
    ("Any", {"strArray": []}, "[]"),
    ("Any", {"numArray": [1.5]}, "[1.5]"),
    ("Any", {"array": [{"int": 2**53 + 1}, {"num": 1.5}]}, "[9007199254740993,1.5]"),
    ("Any", {"array": [{"null_": "null_"}, {"bool": True}, {"int": 1}]}, "[null,true,1]"),
    ("One_Member", member("a", num=1.0), '{"a":1.0}'),
    (
        "Names",
        {"firstOne": 1, "second": 2, "third": {"a": 3}},
        '{"FirstOne":1,"2nd one":2,"Third":{"a":3}}',
    ),
    ("Cases", {"lowerCase": 1}, '{"LOWERCASE":1}'),
    ("Cases", {"Upper": 1}, '{"upper":1}'),
    ("Cases", {"plain": 1}, '{"unquoted":1}'),
    ("Nulls", {}, '{"a":null}'),
    ("Nulls", {"a": 1, "c": "null_"}, '{"a":1,"c":null}'),
    ("All_Nulls", {}, '{"a":null,"b":null}'),
    ("Holder", {}, "{}"),
    ("Spaced", {"a": [1, 2], "b": []}, '{ "a" : [ 1 , 2 ] , "b" : [ ] }'),
    (
        "Open",
        {
            **{"order": ["x", "b_", "x", "a"], "a": 1, "b_": 2},
            "memberList": [member("x", int=3), member("x", str="")],
        },
        '{"x":3,"b":2,"x":"","a":1}',
    ),
    ("Nested", {"items": [{"small": 9}, {"large": 10}]}, '{"items":[9,10]}'),
    ("Itself", {"flag": True}, "true"),
    ("Both", {"a": 1}, '{"a":1}'),
]


@pytest.mark.parametrize(("name", "value", "text"), BOTH_WAYS)
def test_a_value_and_its_text_give_each_other(name, value, text):
    assert encoded(name, value) == text
    assert decoded(name, text) == value


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("Wrapped", ' {\r\n\t"a" : 1 } ', {"a": 1}),
        ("Int", "-0", 0),
        ("Real", "12", 12.0),
        ("Real", "-0e5", 0.0),
        ("Minus", "-0", -0.0),
        ("Real", '"not_a_number"', math.nan),
        ("Text", '"\\ud83d\\ude00"', "\U0001f600"),
        ("Octets", '"0a\\n ff"', b"\x0a\xff"),
        ("Nulls", '{"b":null}', {}),
        ("Kept", "[1]", "[1]"),
    ],
)
def test_other_spellings_are_read(name, text, value):
    assert repr(decoded(name, text)) == repr(value)


def test_a_transparent_string_keeps_the_escapes_that_it_is_given():
    assert encoded("Transparent", "\\u00e9") == '"\\u00e9"'


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("Int", "1.0", "the JSON is 1.0, which is no Int"),
        ("Int", "1e2", "is 1e2"),
        ("Int", "true", "is true"),
        ("Int", '"1"', 'is "1"'),
        ("Real", "1e999", "is 1e999"),
        ("JSON.Number", '"infinity"', "does not fit"),
        ("Ascii", '"é"', "which is no Ascii"),
        ("Octets", '"ABC"', "which is no Octets"),
        ("Bits", '"012"', "which is no Bits"),
        ("Colour", '"other"', "which is no Colour"),
        ("Colour", '"other(21)"', "which is no Colour"),
        ("Colour_Text", '"red"', "which is no Colour_Text"),
        ("Pair", "[1]", "has 2 elements"),
        ("Counts", '{"a":1,"a":1}', "the member a comes twice"),
        ("Wrapped", '{"a":1,"a":1}', "the member a comes twice"),
        ("Wrapped", '{"a":null}', "the member a is null"),
        ("Wrapped", '{"other.Wrapped":{"a":1}}', 'the member ["other.Wrapped"] has no field'),
        ("Names", '{"FirstOne":1}', 'the member ["2nd one"] is missing'),
        ("Cases", '{"upper":1,"unquoted":1}', "has 2 members"),
        ("Cases", '{"Upper":1}', "the member Upper is no alternative"),
        ("Nested", '{"items":[1,{"items":[[]]}]}', "the member items[1].items[0] is an array"),
        ("Any", "[1,2,1e999]", "the member [2] is 1e999"),
        ("Itself", "1", "which is no Itself"),
        ("Lenient", '{"a":1}', "the member a is 1"),
        *(
            ("Any", each, "not well formed")
            for each in ("NaN", "[Infinity]", "01", "1.e", "truer", "[1,]", "{a:1}", '"\n"', "[1}")
        ),
    ],
)
def test_what_does_not_fit_is_named(name, text, reason):
    with pytest.raises(DecodeError) as raised:
        decoded(name, text)
    assert reason in str(raised.value)
    assert not isinstance(raised.value, IncompleteError)


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("Unknown_Variant", 1, 'not supported: the variant "as map"'),
        ("Clash", {"a": 1, "b": 2}, "the same name in JSON"),
        ("Wrong_Default", {"a": 1}, "the default of Wrong_Default.a is wrong"),
        ("Open", {"order": ["a"], "a": 1, "b_": 2}, 'lacks "b_"'),
        ("Open", {"order": ["a", "a"], "a": 1}, 'has "a" for no member'),
    ],
)
def test_a_mistake_in_the_script_is_an_error(name, value, reason):
    with pytest.raises(PluginError, match=reason):
        encoded(name, value)


DOCUMENT = '{"é":[-1.5e+3,true,false,null,"\\u00e9\\n"]}'
ENCODINGS = ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_document_reads_alike_in_every_encoding(encoding):
    data, value = DOCUMENT.encode(encoding), decoded("Any", DOCUMENT)
    assert decoded("Any", data) == value
    assert CODEC.decode(data + b"\xff\xdc\xff", json_type("Any")) == (value, len(data))


def test_text_may_have_a_byte_order_mark_or_be_utf_16_that_was_taken_for_utf_8():
    assert decoded("Pair", "\ufeff[1,2]") == [1, 2]
    assert decoded("Pair", "[1,2]".encode("utf-16-be").decode()) == [1, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_every_beginning_of_a_document_is_incomplete(encoding):
    data = DOCUMENT.encode(encoding)
    for end in range(2, len(data)):
        with pytest.raises(IncompleteError):
            decoded("Any", data[:end])


def test_an_integer_of_the_most_digits_stays_exact():
    value = -(10**documents.MOST_DIGITS) + 1
    assert decoded("Int", encoded("Int", value)) == value


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        pytest.param("[" * 1_000_000, documents.DEPTH_LIMIT, id="depth"),
        pytest.param('{"a":' * 101 + "1" + "}" * 101, documents.DEPTH_LIMIT, id="objects"),
        pytest.param("[" + "1," * documents.MOST_VALUES + "1]", documents.MOST_VALUES, id="values"),
        pytest.param("9" * (documents.MOST_DIGITS + 1), documents.MOST_DIGITS, id="digits"),
        pytest.param(f'"{" " * documents.MOST_CHARACTERS}"', documents.MOST_CHARACTERS, id="size"),
    ],
)
def test_a_document_beyond_a_limit_is_refused(text, limit):
    with pytest.raises(DecodeError, match=f"the limit of {limit}"):
        decoded("Any", text)


def test_brackets_in_a_string_do_not_nest():
    assert decoded("Any", '["\\"' + "[" * 200 + '"]') == {"strArray": ['"' + "[" * 200]}


def test_alternatives_that_fail_late_do_not_double_the_work_at_each_level():
    text = "1"
    for _ in range(documents.DEPTH_LIMIT // 2):
        text = f'[{{"a":{text}}},1]'
    assert encoded("Any", decoded("Any", text)) == text
