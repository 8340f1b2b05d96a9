"""WebSocket's handshake and frames. The first byte chooses the role, and whether it is open."""

from pyttcn.stdlib.sip.transport.hops import Upgrade
from pyttcn.stdlib.sip.transport.websocket import WebSocket

WORDS = [b"GET / HTTP/1.1\r\n", b"HTTP/1.1 101 ", b"Sec-WebSocket-Protocol: sip\r\n", b"\r\n\r\n"]
_UPGRADE = Upgrade("example.test", "/")


def _end(*, is_client, is_open):
    client, server = WebSocket(_UPGRADE, is_client=True), WebSocket(_UPGRADE, is_client=False)
    if is_open:
        server.feed(client.take_output())
        client.feed(server.take_output())
    return client if is_client else server


def seeds():
    client, server = (_end(is_client=each, is_open=False) for each in (True, False))
    request = client.take_output()
    server.feed(request)
    yield b"\0" + request + b"\x81\x81\0\0\0\0a"
    yield b"\1" + server.take_output()
    yield b"\2\x01\x82\0\0\0\0a\xc3\x89\x80\0\0\0\0\x80\x81\0\0\0\0\xa9\x88\x82\0\0\0\0\x03\xe8"
    yield b"\3\x02\x01\xff\x8a\x00\x80\x7e\x00\x80" + bytes(128) + b"\x88\x04\x03\xe9ok"
    yield b"\1HTTP/1.1 403 Forbidden\r\nContent-Length: 2\r\n\r\nno"


def check(data):
    choice, data, results = sum(data[:1]), data[1:], []
    for pieces in ([data], [data[i : i + 3] for i in range(0, len(data), 3)]):
        end = _end(is_client=bool(choice & 1), is_open=bool(choice & 2))
        messages = [message for piece in pieces for message in end.feed(piece)]
        assert end.ended is None or end.ended.isprintable()
        assert end.has_opened or not messages
        results.append((messages, end.has_opened, end.has_failed, end.ended is None))
    assert results[0] == results[1], "how the bytes arrive makes a difference"
    sender, receiver = (_end(is_client=each, is_open=True) for each in (True, False))
    assert receiver.feed(sender.frame(data)) == [data]
