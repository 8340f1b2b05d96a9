"""Session descriptions."""

from fuzz.codec_rules import check_codec, samples_of

from pyttcn.stdlib.sdp import codec

WORDS = [
    *(f"\r\n{kind}=".encode() for kind in "vosiuepcbtrzkam"),
    *b"rtpmap: fmtp: curr: des: conf: ptime: type: sendrecv e2e IP4 IP6 /1 (a) <a> [ ]".split(),
    "é".encode(),
]


def seeds():
    tests = samples_of("sdp/test_codec.py")
    return [tests["SHORT"].encode(), tests["FULL"].encode()]


def check(data):
    text = data.decode("utf-8", "surrogateescape")
    check_codec(text, codec.decode, codec.encode, "SDP_Types.SDP_Message")
