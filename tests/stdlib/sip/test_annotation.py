"""What the HTML page is told of a SIP message."""

import pytest

from pyttcn.interpreter.plugin import Annotation
from pyttcn.stdlib.sip.annotation import annotation_of

AUDIO, VIDEO = "m=audio 4000 RTP/AVP 0\r\n", "m=video 4002 RTP/AVP 96\r\n"


def message(*headers, body="", first="INVITE sip:a@example.com SIP/2.0"):
    return "\r\n".join([first, *headers, "", body]).encode()


@pytest.mark.parametrize("header", ["Call-ID: x@y", "i:x@y", "CALL-ID :\r\n x@y"])
def test_the_call_is_the_call_id_however_it_is_spelt(header):
    assert annotation_of(message(header)) == Annotation("x@y")


def test_a_response_says_what_it_answers():
    assert annotation_of(message("CSeq: 2 PRACK", first="SIP/2.0 200 OK")).context == "to PRACK"
    assert annotation_of(message(first="SIP/2.0 200 OK")) == Annotation()


@pytest.mark.parametrize(
    ("lines", "mark"),
    [
        ("", "SDP"),
        (AUDIO + "a=sendrecv\r\n", "SDP"),
        (AUDIO + "a=sendonly\r\n", "SDP sendonly"),
        ("a=inactive\r\n" + AUDIO + VIDEO, "SDP inactive"),
        ("a=inactive\r\n" + AUDIO + "a=recvonly", "SDP recvonly"),
        (AUDIO + "a=sendonly\r\n" + VIDEO, "SDP"),
        (AUDIO + "a=curr:qos local sendonly\r\n", "SDP"),
    ],
)
def test_sdp_is_marked_with_a_direction_that_all_its_streams_have(lines, mark):
    assert annotation_of(message("c: Application/SDP", body="v=0\r\n" + lines)).marks == (mark,)


@pytest.mark.parametrize(("inner", "marks"), [("application/sdp", ("SDP",)), ("text/plain", ())])
def test_sdp_is_found_in_a_part(inner, marks):
    body = f"--b\r\nContent-Type: {inner}\r\n\r\nv=0\r\n\r\n--b--\r\n"
    data = message("Content-Type: multipart/mixed;boundary=b", body=body)
    assert annotation_of(data).marks == marks


def test_a_content_type_without_a_body_is_no_sdp():
    assert annotation_of(message("Content-Type: application/sdp")).marks == ()


@pytest.mark.parametrize("data", [b"", b"\r\n\r\n", b"\x00\xff", b"INVITE"])
def test_what_is_no_message_has_none(data):
    assert annotation_of(data) is None
