import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.http.framing import LARGEST_MESSAGE, Framer, Malformed
from pyttcn.stdlib.http.messages import read_url

CHUNKED = b"PUT /a HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n\xff\r\n0\r\n\r\n"
HEAD = b"HEAD /b HTTP/1.1\r\nHost: h\r\n\r\n"
OK = {"status": 200, "reason": "OK", "headers": [], "body": {"text": "é"}}


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_a_stream_decodes_alike_however_it_is_cut(size):
    framer, stream, arrivals, answers = Framer(is_server=True), CHUNKED + HEAD, [], []
    for start in range(0, len(stream), size):
        framer.feed(stream[start : start + size])
        while arrival := framer.read():
            arrivals.append(arrival)
            answers.append(framer.write_response(OK))
            assert framer.start_again()
    assert [each.data for each in arrivals] == [CHUNKED, HEAD]
    assert arrivals[0].message["body"] == {"octets": b"\xff"}
    head = b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n"
    assert answers == [head + "é".encode(), head]


@pytest.mark.parametrize(
    ("data", "words", "status"),
    [
        (b"hello\r\n\r\n", "illegal request line", 400),
        (b"GET / HTTP/1.1\r\n\r\n", "Host", 400),
        (b"x" * (LARGEST_MESSAGE + 1), "limit", 413),
    ],
    ids=["line", "host", "size"],
)
def test_what_is_not_http_keeps_its_bytes(data, words, status):
    framer = Framer(is_server=True)
    framer.feed(data)
    found = framer.read()
    assert isinstance(found, Malformed) and words in found.reason
    assert (found.data, found.status) == (data, status)


@pytest.mark.parametrize(
    ("url", "text"),
    [("http://h/", "a\r\nB: c"), ("http://h/a b", ""), ("/path", ""), ("http://h:x/", "")],
)
def test_text_cannot_break_a_request(url, text):
    request = {"method": "GET", "headers": [{"name": "A", "text": text}]}
    with pytest.raises(PluginError):
        Framer(is_server=False).write_request(request, read_url(url))
