import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.http.framing import LARGEST_MESSAGE, Framer, Malformed
from pyttcn.stdlib.http.messages import read_url

CHUNKED = b"PUT /a HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n\xff\r\n0\r\n\r\n"
HEAD = b"HEAD /b HTTP/1.1\r\nHost: h\r\n\r\n"
START = b"PUT / HTTP/1.1\r\nHost: h\r\n"
CHUNKS = START + b"Transfer-Encoding: chunked\r\n\r\n"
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
        (START + b"Content-Length: 4194305\r\n\r\n", "announces more than the limit", 413),
        (START + b"a: " + b"b" * 65536 + b"\r\n\r\n", "limit of 65536 bytes", 431),
        (START + b"a: b\r\n" * 512 + b"\r\n", "limit of 512 headers", 431),
        (START + b"a:" + b" " * 60000 + b"\0\r\n\r\n", "blanks in a row", 431),
        (START + b"a:" + b"\r\n " * 20000 + b"\0\r\n\r\n", "blanks in a row", 431),
        (CHUNKS + b"1;" + b" " * 60000 + b"\n\0\r\n", "blanks in a row", 431),
        (CHUNKS + b"0\r\na:" + b"\t" * 60000 + b"\0\r\n\r\n", "blanks in a row", 431),
        (CHUNKS + b"0\r\n" + b"a: b\r\n" * 513 + b"\r\n", "limit of 512 headers", 431),
        pytest.param(CHUNKS + b"1\r\na\r\n" * 65537, "65536 chunks", 413, marks=pytest.mark.slow),
    ],
    ids=range(12),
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


def test_the_largest_head_and_a_large_blank_body_pass():
    head = (START + b"Content-Length: 4000000\r\na: ").ljust(65532, b"b") + b"\r\n\r\n"
    framer = Framer(is_server=True)
    framer.feed(head + b" " * 4_000_000)
    assert framer.read().message["body"] == {"text": " " * 4_000_000}


@pytest.mark.parametrize(("method", "status"), [("HEAD", 200), ("GET", 304)])
def test_a_large_length_with_no_body_behind_it_passes(method, status):
    framer = Framer(is_server=False)
    framer.write_request({"method": method, "headers": []}, read_url("http://h/"))
    framer.feed(b"HTTP/1.1 %d X\r\nContent-Length: 9000000\r\n\r\n" % status)
    assert framer.read().message["status"] == status
