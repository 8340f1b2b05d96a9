"""What a failure says when a message does not match."""

import pytest

from pyttcn.interpreter.plugin import ANY, ANY_OR_NONE, OMIT, OTHERS, PluginError
from pyttcn.interpreter.values.explanation import differences
from pyttcn.stdlib.sip.codec.messages import decode
from pyttcn.stdlib.sip.codec.wording import explain
from pyttcn.stdlib.sip.text.functions import f_headers, like, like_uri
from support.library_types import LibraryTypes

PLAIN = b"BYE sip:a SIP/2.0\r\nCSeq: 2 BYE\r\nk: timer\r\n\r\n"
ODD = b"BYE sip:a SIP/2.0\r\nX-Mode: a\r\nExpires: soon\r\n\r\n"


def only(**fields):
    return {**fields, OTHERS: ANY_OR_NONE}


@pytest.mark.parametrize(
    ("data", "template", "words"),
    [
        (
            PLAIN,
            only(msgHeader=like("Alert-Info: <urn:alert:service:call-waiting>")),
            ["Alert-Info: expected <urn:alert:service:call-waiting>, but the header is absent"],
        ),
        (
            PLAIN,
            only(msgHeader=like("CSeq: 2 BYE\nk: path")),
            ["Supported: expected path, but it is timer"],
        ),
        (
            PLAIN,
            only(msgHeader=like("X-Mode: b")),
            ["expected X-Mode: b, but no such header is there"],
        ),
        (
            ODD,
            only(msgHeader=like("x-mode: b\nX-More:")),
            [
                "x-mode: expected b, but it is a",
                "X-More: expected any value, but the header is absent",
            ],
        ),
        (
            ODD,
            only(msgHeader=like("Expires: 5")),
            [
                "Expires: expected 5, but the header is absent",
                "Expires: expected 5, but it is soon (malformed: expected a number at offset 0)",
            ],
        ),
        (
            PLAIN,
            only(msgHeader=only(cSeq=only(seqNumber=1), require=ANY, subject=OMIT)),
            [
                "CSeq (seqNumber): expected 1, but it is 2",
                "Require: expected any value, but the header is absent",
            ],
        ),
        (
            PLAIN,
            only(requestLine=only(method="ACK_E", requestUri=like_uri("sip:b")), messageBody=ANY),
            [
                "Method: expected ACK, but it is BYE",
                "Request-URI: expected sip:b, but it is sip:a",
                "Body: expected any value, but it is absent",
            ],
        ),
    ],
)
def test_a_mismatch_is_put_in_sips_words(data, template, words):
    found = differences(decode(data).value, template, LibraryTypes("SIP_Types")["Request"])
    assert list(map(explain, found)) == words


def test_pasted_lines_may_be_indented_and_folded():
    pasted = "\n    Contact: <sip:a>,\r\n      sip:b\n\n    Expires: 5\n  "
    assert f_headers(pasted) == f_headers("m: <sip:a>, sip:b\nExpires: 5")


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ("CSeq: 1", "bad CSeq '1': expected a space at the end"),
        ("To: <sip:a> x", "bad To '<sip:a> x': unexpected text at ' x'"),
        ("SIP/2.0 200 OK", "'SIP/2.0 200 OK' is not a header line: expected a name and ':'"),
    ],
)
def test_a_users_bad_line_is_an_error(lines, complaint):
    with pytest.raises(PluginError) as error:
        like(lines)
    assert str(error.value) == complaint
