"""One end of a WebSocket, against handshakes and frames that are written by hand."""

import base64
import hashlib
import re

import pytest

from pyttcn.stdlib.sip.codec.limits import MESSAGE_BYTES
from pyttcn.stdlib.sip.transport.hops import Upgrade
from pyttcn.stdlib.sip.transport.websocket import HANDSHAKE_BYTES, WebSocket

GET = (
    b"GET /sip?token=1 HTTP/1.1\r\nHost: a.test\r\nUpgrade: WebSocket\r\n"
    b"Connection: keep-alive, Upgrade\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"
    b"Sec-WebSocket-Protocol: chat, sip\r\nSec-WebSocket-Extensions: permessage-deflate\r\n"
    b"Sec-WebSocket-Version: 13\r\n\r\n"
)
MORE, TEXT, BINARY, CLOSE, PING, PONG, LAST = 0, 1, 2, 8, 9, 10, 0x80


def frame(first, payload=b""):
    """A client's, with a mask of zeros."""
    size = len(payload)
    length = bytes([0x80 | size]) if size < 126 else b"\xff" + size.to_bytes(8)
    return bytes([first]) + length + bytes(4) + payload


def server(path=None):
    return WebSocket(Upgrade("", path), is_client=False)


def open_server():
    end = server()
    end.feed(GET)
    end.take_output()
    return end


def acceptance(request):
    key = re.search(rb"Sec-WebSocket-Key: (\S+)", request)[1]
    token = base64.b64encode(hashlib.sha1(key + b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11").digest())
    return (
        b"HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: upgrade\r\n"
        b"Sec-WebSocket-Protocol: sip\r\nSec-WebSocket-Accept: %b\r\n\r\n" % token
    )


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_text_binary_and_fragments_however_they_arrive(size):
    data = GET + frame(LAST | TEXT, b"one") + frame(LAST | BINARY, b"\xff") + frame(TEXT, b"\xc3")
    data += frame(LAST | PING, b"p") + frame(LAST | PONG) + frame(MORE) + frame(LAST, b"\xa9")
    end = server("/sip")
    messages = [each for at in range(0, len(data), size) for each in end.feed(data[at : at + size])]
    assert messages == [b"one", b"\xff", "é".encode()]
    head, _, rest = end.take_output().partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 101 ") and b"Sec-WebSocket-Protocol: sip" in head
    assert b"deflate" not in head
    assert (rest, end.ended) == (b"\x8a\x01p", None)


def test_only_utf8_goes_as_text():
    assert [open_server().frame(each)[0] for each in ("é".encode(), b"\xe9")] == [0x81, 0x82]


def test_a_close_is_answered_and_ends_the_messages():
    end = open_server()
    data = frame(LAST | TEXT, b"a") + frame(LAST | CLOSE, b"\x03\xe9bye") + frame(LAST | TEXT, b"b")
    assert end.feed(data) == [b"a"]
    assert end.ended == "closed by the peer, with the WebSocket status 1001 'bye'"
    assert end.take_output()[0] == LAST | CLOSE and not end.has_failed


@pytest.mark.parametrize(
    ("data", "fault", "status"),
    [
        (b"\x81\x01a", "unmasked frame", 1002),
        (frame(LAST | TEXT, b"\xff"), "its text is not UTF-8", 1007),
        (frame(LAST | MORE), "unexpected CONTINUATION", 1002),
        (frame(TEXT) + frame(TEXT), "expected CONTINUATION", 1002),
        (frame(LAST | 0x40 | TEXT), "Reserved bit", 1002),
        (frame(LAST | 3), "Invalid opcode", 1002),
        (frame(PING), "fragment control frame", 1002),
    ],
)
def test_a_bad_frame_is_named(data, fault, status):
    end = open_server()
    assert end.feed(data) == [] and fault in end.ended and end.has_failed
    assert end.take_output() == b"\x88\x02" + status.to_bytes(2)


def test_the_limit_of_a_message_counts_its_fragments():
    end, half = open_server(), bytes(MESSAGE_BYTES // 2)
    assert end.feed(frame(BINARY, half) + frame(LAST, half)) == [half + half]
    end.feed(frame(BINARY, half) + frame(MORE, half) + frame(MORE, b"x"))
    assert f"limit of {MESSAGE_BYTES} bytes" in end.ended and end.unfinished == 0
    assert end.take_output() == b"\x88\x02" + (1009).to_bytes(2)


@pytest.mark.parametrize(
    ("old", "new", "status", "fault"),
    [
        (b"/sip?", b"/other?", 404, "the client asked for /other, not for /sip"),
        (b"chat, sip", b"chat", 400, "did not offer the subprotocol sip"),
        (b"Version: 13", b"Version: 8", 426, "the version is not 13"),
        (b"Upgrade: WebSocket\r\n", b"", 400, "missing header, 'Upgrade: websocket'"),
        (b"a.test", b"xn--\xff", 400, "bad HTTP message"),
        (b"Host: ", b"Host ", 400, "bad HTTP message"),
        (b"GET /sip?token=1 HTTP/1.1", b"OPTIONS sip:a SIP/2.0", 400, "sent 'OPTIONS sip:a SIP"),
        (b"GET", b"\x16\x03\x01", 400, "the peer sent TLS"),
        pytest.param(b"a.test", b"a" * HANDSHAKE_BYTES, 431, "limit of 16384 bytes", id="long"),
    ],
)
def test_the_server_refuses(old, new, status, fault):
    end = server("/sip")
    end.feed(GET.replace(old, new))
    assert end.take_output().startswith(b"HTTP/1.1 %d " % status)
    assert fault in end.ended and not end.has_opened


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (b"101 OK", b"403 Forbidden", "GET /ws was answered with '403 Forbidden'"),
        (b"Sec-WebSocket-Protocol: sip\r\n", b"", "did not agree to the subprotocol sip"),
        (b"Protocol: sip", b"Protocol: chat", "unrecognized subprotocol chat"),
        (b"Accept: ", b"Accept: x", "bad accept token"),
        (b"Upgrade: ", b"Sec-WebSocket-Extensions: zip\r\nUpgrade: ", "unrecognized extension"),
        (b"HTTP/1.1 101 OK", b"SIP/2.0 400 Bad", "the peer sent 'SIP/2.0 400 Bad' in its place"),
        (b"", b"", None),
    ],
)
def test_the_client_judges_the_answer(old, new, fault):
    end = WebSocket(Upgrade("a.test:8080", "/ws", "https://a.test"), is_client=True)
    request = end.take_output()
    assert request.startswith(b"GET /ws HTTP/1.1\r\nHost: a.test:8080\r\n")
    assert b"Origin: https://a.test\r\n" in request
    messages = end.feed(acceptance(request).replace(old, new) + b"\x81\x01a")
    assert (messages == [] and fault in end.ended) if fault else messages == [b"a"]
