import inspect
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.predefined import conversions as c
from pyttcn.interpreter.values.unbound import UNBOUND, UnboundError

RESULTS = [
    (c.int2char, (65,), "A"),
    (c.int2unichar, (0x171,), "ű"),
    (c.int2bit, (5, 4), "0101"),
    (c.int2bit, (0, 0), ""),
    (c.int2hex, (171, 3), "0AB"),
    (c.int2oct, (258, 3), b"\0\1\2"),
    (c.int2str, (-7,), "-7"),
    (c.int2float, (4,), 4.0),
    (c.float2int, (-3.9,), -3),
    (c.float2str, (3.14,), "3.140000"),
    (c.float2str, (-1e10,), "-1.000000e+10"),
    (c.float2str, (math.nan,), "not_a_number"),
    (c.char2int, ("A",), 65),
    (c.char2oct, ("Hi",), b"Hi"),
    (c.unichar2int, ("ű",), 0x171),
    (c.unichar2char, ("a",), "a"),
    (c.unichar2oct, ("ű",), b"\xc5\xb1"),
    (c.unichar2oct, ("A", "UTF-16"), b"\0A"),
    (c.unichar2oct, ("A", "UTF-32LE"), b"A\0\0\0"),
    (c.bit2int, ("",), 0),
    (c.bit2int, ("0110",), 6),
    (c.bit2hex, ("000011010",), "01A"),
    (c.bit2oct, ("000011010",), b"\0\x1a"),
    (c.bit2str, ("01",), "01"),
    (c.hex2int, ("0B1",), 177),
    (c.hex2bit, ("0A",), "00001010"),
    (c.hex2oct, ("1D7",), b"\x01\xd7"),
    (c.hex2str, ("AB",), "AB"),
    (c.oct2int, (b"\1\0",), 256),
    (c.oct2bit, (b"\1",), "00000001"),
    (c.oct2hex, (b"\x0a",), "0A"),
    (c.oct2str, (b"\xab",), "AB"),
    (c.oct2char, (b"Hi",), "Hi"),
    (c.oct2unichar, (b"\0A", "UTF-16"), "A"),
    (c.oct2unichar, (b"\xff\xfeA\0", "UTF-16"), "A"),
    (c.str2int, ("-007",), -7),
    (c.str2float, ("+01.5E2",), 150.0),
    (c.str2float, ("-infinity",), -math.inf),
    (c.str2bit, ("10",), "10"),
    (c.str2hex, ("1d7",), "1D7"),
    (c.str2oct, ("aFF",), b"\x0a\xff"),
    (c.get_stringencoding, ("é".encode(),), "UTF-8"),
    (c.get_stringencoding, (b"\xff\xfe\0\0A\0\0\0",), "UTF-32LE"),
    (c.get_stringencoding, (b"\xfe\xff\0A",), "UTF-16BE"),
    (c.get_stringencoding, (b"\xc0",), "<unknown>"),
    (c.remove_bom, (b"\xef\xbb\xbfA",), b"A"),
    (c.remove_bom, (b"\xfe",), b"\xfe"),
    (c.encode_base64, (b"ab",), "YWI="),
    (c.encode_base64, (bytes(60), True), "A" * 76 + "\r\nAAAA"),
    (c.decode_base64, ("YW\r\nI=",), b"ab"),
    (c.regexp, ("sip:bob@a@b", "sip:(*)@(*)", 0), "bob@a"),
    (c.regexp, ("a1b22c", r"*[a-z]*[a-z](\d+)*", 0), "22"),
    (c.regexp, ("xay", "(a)", 0), ""),
    (c.regexp, ("b", "(a)|(b)", 0), ""),
    (c.regexp, ("AB", "(a(b))", 1, True), "B"),
]


@pytest.mark.parametrize(("function", "arguments", "result"), RESULTS)
def test_results(function, arguments, result):
    assert function(*arguments) == result
    assert type(function(*arguments)) is type(result)


@pytest.mark.parametrize(("function", "arguments"), [row[:2] for row in RESULTS])
def test_an_unbound_argument_raises(function, arguments):
    for index in range(len(arguments)):
        with pytest.raises(UnboundError):
            function(*arguments[:index], UNBOUND, *arguments[index + 1 :])


def test_every_function_has_an_example():
    public = {
        function
        for name, function in inspect.getmembers(c, inspect.isfunction)
        if function.__module__ == c.__name__ and not name.startswith("_")
    }
    assert public == {row[0] for row in RESULTS}


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (c.int2char, (128,), "from 0 to 127, not 128"),
        (c.int2char, (2**20000,), "a number of 20001 bits"),
        (c.int2unichar, (-1,), "from 0 to 1114111"),
        (c.int2bit, (-1, 8), "negative number -1"),
        (c.int2bit, (1, -1), "needs a length"),
        (c.int2hex, (256, 2), "256 needs 3 hexadecimal digits, but the length is 2"),
        (c.int2oct, (1, 0), "needs 1 octet,"),
        (c.int2oct, (1, 10**15), "needs a length"),
        (c.int2float, (10**400,), "too large"),
        (c.float2int, (math.inf,), "infinity has no integer value"),
        (c.float2int, (math.nan,), "not_a_number has no integer value"),
        (c.char2int, ("ab",), "one character"),
        (c.char2oct, ("aé",), "at index 1"),
        (c.unichar2int, ("",), "one character"),
        (c.unichar2char, ("é",), "not in ISO 646"),
        (c.unichar2oct, ("a", "utf8"), "not one of UTF-8,"),
        (c.unichar2oct, ("\ud800",), "surrogate U+D800"),
        (c.oct2char, (b"a\x80",), "'80'O at index 1"),
        (c.oct2unichar, (b"a\xff",), "index 1 are not UTF-8"),
        *((c.str2int, (text,), "needs digits") for text in ("", "-", "1_0", " 1", "1-", "٣")),
        *((c.str2float, (text,), "needs a number") for text in ("", "nan", "1,5", "1e")),
        (c.str2float, ("1E999",), "too large"),
        (c.str2bit, ("012",), '"2" at index 2'),
        (c.str2hex, ("0x1",), '"x" at index 1'),
        (c.str2oct, ("0a 0b",), '" " at index 2'),
        (c.decode_base64, ("YW!=",), "not Base64"),
        (c.regexp, ("a", "(a)", 1), "no group 1: the pattern has 1 group "),
        (c.regexp, ("a", "(a)", -1), "no group -1"),
        (c.regexp, ("a", "(a", 0), "has no ')'"),
    ],
)
def test_errors_name_the_function_and_the_cause(function, arguments, message):
    with pytest.raises(RunError, match=f"^{function.__name__}.*{re.escape(message)}"):
        function(*arguments)


def test_integers_have_no_limit():
    digits = "-1" + "0" * 5000
    assert c.str2int(digits) == -(10**5000)
    assert c.int2str(-(10**5000)) == digits


@settings(derandomize=True)
@given(st.binary())
def test_round_trips(octets):
    assert c.bit2oct(c.hex2bit(c.oct2hex(octets))) == octets
    assert c.hex2oct(c.bit2hex(c.oct2bit(octets))) == octets
    assert c.int2oct(c.oct2int(octets), len(octets)) == octets
    assert c.str2oct(c.oct2str(octets)) == octets
    assert c.decode_base64(c.encode_base64(octets, True)) == octets
