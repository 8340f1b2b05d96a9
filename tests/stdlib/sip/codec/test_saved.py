import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.sip.codec.messages import decode
from pyttcn.stdlib.sip.codec.plugins import SipDecoder


def message(body, content_type="application/sdp"):
    head = f'SIP/2.0 200 OK\r\nTo: "Zoë" <sip:z@h>\r\nc: {content_type}\r\n'
    return f"{head}Content-Length: {len(body.encode())}\r\n\r\n{body}"


SDP = message("v=0\r\ns=café\r\n")
SENT = {"none": message(""), "sdp": SDP, "lf": message("<a>\n<b/>\n</a>\n", "text/xml")}


def read(saved):
    return SipDecoder().decode(saved)[0]


@pytest.mark.parametrize("name", SENT)
def test_every_form_gives_the_message_that_was_sent(name):
    sent = SENT[name]
    for line_end in ("\r\n", "\n", "\r"):
        text = sent.replace("\r\n", "\n").replace("\n", line_end)
        for framed in (text, line_end * 2 + text, text + line_end * 2, text + "\x1a"):
            for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
                assert read(f"\ufeff{framed}".encode(encoding)) == decode(sent.encode()).value
            assert read(framed.encode()) == decode(sent.encode()).value


@pytest.mark.parametrize("name", ["none", "sdp"])
def test_the_last_line_ends_may_be_missing_where_nothing_else_can_be(name):
    assert read(SENT[name].rstrip().encode()) == decode(SENT[name].encode()).value


@pytest.mark.parametrize(
    ("saved", "reason"),
    [
        (b"\xef\xbb\xbf\r\n", "the file is empty"),
        (SDP.encode("utf-16-le"), "UTF-16 with no byte-order mark"),
        (SDP.encode("utf-16-be"), "UTF-16 with no byte-order mark"),
        (SDP.encode("utf-16")[:-1], "begins as UTF-16, but is damaged"),
        (b"SIP/2.0 200 OK", "cut short"),
        (b"hello\r\nTo: you\r\n\r\n", "expected a request line"),
    ],
    ids=range(6),
)
def test_any_other_form_is_refused_with_its_cause(saved, reason):
    with pytest.raises(DecodeError, match=reason):
        read(saved)


@pytest.mark.parametrize(
    ("saved", "warning"),
    [
        (SDP.encode() * 2, "several messages"),
        (SENT["none"].encode("cp1252"), "not UTF-8"),
        (SENT["lf"].replace(">\n", ">\r\n").encode(), "line ends were changed"),
        (b"SIP/2.0 200 OK \r\n\r\n", "ends with white space"),
        (b"SIP/2.0 200 \r\n\r\n", ""),
        (SDP.replace("\r", "").encode(), ""),
        (SENT["lf"].replace("\r", "").encode(), ""),
        (SDP.encode("cp1252"), "code page"),
        (SDP.encode() + b"a=added\r\n", "Content-Length was 14, and was set to the 23 bytes"),
        (SENT["lf"].encode()[:-2], "line ends were changed"),
        (b"SIP/2.0 200 OK\r\nCall-ID: a", "some may be missing"),
        (b"BYE sip:a SIP/2.0 \r\ni: c \r\n \r\n", "blanks at the end"),
        (b"  BYE sip:a SIP/2.0\r\n  i: c\r\n\r\n", "stands before"),
    ],
    ids=range(13),
)
def test_what_may_be_misread_gets_a_warning(saved, warning, capsys):
    read(saved)
    printed = capsys.readouterr().err
    assert warning in printed and bool(printed) == bool(warning)
