"""The largest inputs, shaped to make a decoder backtrack or search. Each ends, or names a limit."""

import time
from contextlib import suppress

import pytest

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.dhcp import v4, v6
from pyttcn.stdlib.dns import codec as dns
from pyttcn.stdlib.http.credentials import given_in
from pyttcn.stdlib.sdp import codec as sdp
from pyttcn.stdlib.sip.codec import messages
from pyttcn.stdlib.sip.codec.headers import HEADERS
from pyttcn.stdlib.sip.text.functions import f_sipfrag_headers, like
from pyttcn.stdlib.upper_tester.lines import read_command
from pyttcn.stdlib.xcap.server import Request, Server
from pyttcn.stdlib.xml.documents import parse

FILLERS = [" ", "a", "1", "a ", '"', "\\", "(", "<", ":", "@", "/", "1 ", "=", "%41", "[:"]
SDP = "v=0\r\no=- 1 2 IN IP4 h\r\ns=-\r\nt=0 0\r\n"


def runs(starts, size=65000):
    """Each ends in a character that no grammar takes, so that every way is tried."""
    return (f"{start}{each * (size // len(each))}\0" for start in starts for each in FILLERS)


def check_ends(read, texts):
    for text in texts:
        began = time.process_time()
        with suppress(DecodeError, PluginError):
            read(text)
        assert time.process_time() - began < 10, text[:60]


def sip(lines):
    return messages.decode(f"ACK sip:a SIP/2.0\r\n{lines}\r\n\r\n".encode()).value


@pytest.mark.slow
def test_sip_headers_and_uris():
    starts = ["", "a", "a;b=", "<sip:", "1 ", "a/b/c ", "Digest a="]
    check_ends(sip, runs(f"{each.name}: {start}" for each in HEADERS for start in starts))
    uris = runs(["", "sip:", "sip:a@", "sip:a;", "sip:a?", "tel:", "urn:"])
    check_ends(messages.decode, (f"ACK {uri} SIP/2.0\r\n\r\n".encode() for uri in uris))
    check_ends(like, runs(["", "X: ", "X: a\n "]))


@pytest.mark.slow
def test_sdp_lines():
    starts = [f"{kind}=" for kind in "vosiuepcbtrzkam"]
    starts += ["m=a 1 b ", "a=rtpmap:", "a=fmtp:1 ", "a=des:", "c=IN IP4 "]
    check_ends(sdp.decode, runs((SDP + start for start in starts), 1 << 20))


@pytest.mark.slow
def test_other_text_from_a_peer():
    def authorization(text):
        return given_in({"headers": [{"name": "authorization", "text": text}]})

    def xcap(target):
        return Server("e").answer(Request("GET", target.replace(" ", "%20")))

    check_ends(authorization, runs(["Digest ", "Digest a=", 'Digest a="']))
    check_ends(xcap, runs(["/a/~~/", "/a/~~/b[@c=", "/a/~~/b?", "/a/~~/b?xmlns(a="]))
    check_ends(read_command, runs(["AT", "AT+A=", 'AT+A="']))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        ("m: " + ",".join(["<sip:B>"] * 64), "m: " + "sip:a," * 4096 + "sip:b"),
        ("m: <sip:" + "%41" * 2700 + "@b>", "m: " + "sip:a," * 4096 + f"sip:{'A' * 2700}@b"),
        ('y: "' + "\\a" * 4000 + '"', "y: " + "a," * 4096 + "a" * 4000),
        ("z: b\n" * 512, "z: " + "a" * 60000 + "," * 4096 + "b"),
    ],
    ids=range(4),
)
def test_the_largest_like_finds_the_last_element_of_the_largest_list(wanted, found):
    ((field, value),) = sip(found)["msgHeader"].items()
    began = time.process_time()
    assert like(wanted)[field].matches(value, None)
    assert time.process_time() - began < 10


def xml_with(attribute, count):
    return "<a " + " ".join(attribute % number for number in range(count)) + "/>"


@pytest.mark.parametrize(
    ("read", "make", "limit"),
    [
        (like, lambda n: "z: a\n" * n, 512),
        (like, lambda n: "k: a\n" * n, 64),
        (like, lambda n: "o: a" + ";b" * n, 256),
        (like, lambda n: "s: " + "a" * n, 8192),
        (f_sipfrag_headers, lambda n: "k: a\n" * n, 512),
        (f_sipfrag_headers, lambda n: "k: a" + ",a" * n, 4096),
        (sdp.decode, lambda n: SDP + "a=x\r\n" * (n - 4), 1024),
        (sdp.decode, lambda n: SDP + "m=a 1 b 0\r\nm=a 1 b" + " 0" * (n - 1), 256),
        (parse, lambda n: "<a>" * n + "</a>" * n, 100),
        (parse, lambda n: "<a>" + "<b/>" * (n - 1) + "</a>", 100_000),
        (parse, lambda n: xml_with("a%d=''", n), 256),
        (parse, lambda n: xml_with("xmlns:a%d='u'", n), 256),
        (parse, lambda n: f"<a xmlns='{'u' * n}'/>", 1024),
        (v4.decode, lambda n: (bytes(236) + b"c\x82Sc\xff").ljust(n, b"\0"), 9216),
        (v6.decode, lambda n: b"\1\0\0\0\0\1" + (n - 8).to_bytes(2) + bytes(n - 8), 9216),
        (dns.decode, lambda n: bytes(4) + n.to_bytes(2) + bytes(6 + 5 * n), 1024),
    ],
    ids=range(16),
)
def test_a_limit_lies_where_it_says(read, make, limit):
    read(make(limit))
    with pytest.raises((DecodeError, PluginError), match=f"of {limit}"):
        read(make(limit + 1))


def test_namespaces_count_only_while_they_are_in_scope():
    assert len(parse("<a>" + "<b xmlns='u'/>" * 1000 + "</a>")) == 1000
