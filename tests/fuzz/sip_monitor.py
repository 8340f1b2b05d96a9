"""The SIP monitor, on a series of messages. Each begins with a letter that says who sends it."""

from fuzz.sip import WORDS as SIP_WORDS

from pyttcn.stdlib.sip.monitor.monitor import Monitor
from support.sip_flows import FLOWS, as_bytes, packet_of

BETWEEN = b"\x00\x01"
WORDS = [*SIP_WORDS, BETWEEN, b"\r\nm=audio 0 RTP/AVP 0", b"\r\na=sendonly", b"\r\nc=IN IP6 ff::1"]


def seeds():
    for flow in FLOWS.values():
        yield BETWEEN.join(by.encode() + as_bytes(text) for by, text in flow.values())


def check(data):
    for viewer in "ab":
        monitor = Monitor()
        for second, piece in enumerate(data.split(BETWEEN)):
            by = "a" if piece[:1] == b"a" else "b"
            monitor.observe(float(second), packet_of(by, piece[1:], viewer))
        monitor.finish(1000.0)
        assert all(0 < len(each.text) < 1000 for each in monitor.breaches)
