"""SIP, as a datagram, as a stream and as a saved file."""

from contextlib import suppress
from random import Random

from fuzz.codec_rules import check_type, samples_of

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.sip.codec import messages
from pyttcn.stdlib.sip.codec.framing import PING, Framer
from pyttcn.stdlib.sip.codec.headers import BY_NAME
from pyttcn.stdlib.sip.codec.saved import as_sent
from support.library_types import LibraryTypes

WORDS = [
    *(f"\r\n{name}: ".encode() for name in BY_NAME),
    *rb'sip: sips: tel: urn: [::1] ;a=b ?a=b& <sip:a> "" \" () Digest SIP/2.0 % @ * ,'.split(),
    *(b"\r\n", b"\r\n ", PING, "é".encode(), b"\xef\xbb\xbf", b"\xff\xfe"),
]


def seeds():
    invite = samples_of("sip/codec/test_messages.py")["INVITE"]
    yield from (invite, PING + invite + PING + invite, b"SIP/2.0 100 \r\n\r\n")
    generate = samples_of("sip/codec/test_headers.py")["generate_headers"]
    types, random = LibraryTypes("SIP_Types"), Random(1)
    request = messages.decode(b"BYE sip:a SIP/2.0\r\n\r\n").value
    for field in types["MessageHeader"].fields:
        yield messages.encode({**request, "msgHeader": generate(types, [field], random)}, raw=True)


def check(data):
    check_message(data)
    cut = data[-1] + 1 if data else 1
    assert _framed([data]) == _framed(data[i : i + cut] for i in range(0, len(data), cut))
    pieces, broken, rest = _framed([data])
    for piece in pieces[: -1 if broken else None]:
        if piece != PING:
            assert messages.decode_prefix(piece)[1] == len(piece)
    if rest or broken:
        assert "reason" in messages.decode(rest or pieces[-1]).value, "half a message passed"
    with suppress(DecodeError):
        messages.decode(as_sent(data)[0])


def check_message(data):
    value, types = messages.decode(data)
    check_type(value, types[0])
    assert messages.label(value)
    again = messages.decode(messages.encode(value, raw=True)).value
    has_grown = "limit of" in again.get("reason", "")  # a list may get a line for each element
    assert again == value or has_grown, f"{value!r} came back as {again!r}"
    return value


def _framed(chunks):
    framer = Framer()
    return [piece for each in chunks for piece in framer.feed(each)], framer.broken, framer.close()
