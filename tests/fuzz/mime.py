"""Multipart bodies and message summaries. The input is a Content-Type, an empty line and a body."""

from fuzz.codec_rules import samples_of
from fuzz.sip import check_message

from pyttcn.stdlib.sip.codec.bodies import write_body

WORDS = [
    *(b"\r\n", b"\r\n\r\n", b"\r\n--b\r\n", b"\r\n--b--", b"\r\n--0\r\n", b";boundary="),
    *(f"\r\nContent-{name}: ".encode() for name in "Type ID Disposition Encoding Length".split()),
    *b"Content-Transfer-Encoding: base64 binary identity multipart/mixed text/plain +xml".split(),
    *b"application/sdp message/sipfrag application/vnd.3gpp.sms Message-Account: (0/2)".split(),
]
_START = b"MESSAGE sip:a SIP/2.0\r\nc: "


def seeds():
    tests = samples_of("sip/codec/test_bodies.py")
    multipart, summary = tests["MULTIPART"] + b"\r\n\r\n", tests["SUMMARY"] + b"\r\n\r\n"
    yield multipart + (
        b"--b\r\nContent-ID: <1@a>\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n\r\n"
        b"--b\r\n\r\nplain\r\n"
        b"--b\r\nContent-Type: a/b\r\nContent-Transfer-Encoding: binary\r\n\r\n\xff\r\n--b--\r\n"
    )
    yield multipart + b"preamble\r\n--b \r\ncontent-type:text/plain\r\n\r\n--b\r\n--b--\r\nepilogue"
    yield summary + (
        b"Messages-Waiting: yes\r\nMessage-Account: tel:1\r\n"
        b"Voice-Message: 4/8 (0/2)\r\nFax-Message: 0/1\r\n\r\nSubject: a\r\n\r\nSubject: b\r\n"
    )
    for depth in (2, 8):
        yield tests["nested"](depth).removeprefix(_START)


def check(data):
    value = check_message(_START + data)
    if "messageBody" in value and "contentLength" not in value["msgHeader"]:
        assert write_body(value["messageBody"], True) == data.partition(b"\r\n\r\n")[2]
