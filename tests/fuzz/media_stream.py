"""A peer's SDP, and then its datagrams, as a Phone's stream takes them. Empty lines part them."""

from random import Random
from types import SimpleNamespace

from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.stdlib.media import descriptions, figures
from pyttcn.stdlib.media.streams.sources import Echo
from pyttcn.stdlib.media.streams.stream import Stream
from pyttcn.stdlib.sdp.streams import fault_of

HEAD = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio "
FORMATS = " 0 8 101\r\na=rtpmap:101 telephone-event/8000\r\n"
KEY = "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + "A" * 40
OURS = f"{HEAD}6000 RTP/AVP{FORMATS}{KEY}\r\n"


def seeds():
    packets = [
        "8000 0001 00000000 00000007 ff00ff00",
        "80e5 0002 000000a0 00000007 018a0320",
        "b108 0004 00000140 00000007 00000009 bede0001 10aa0000 d5d5 0002",
        "81c8 000c 00000007" + "00000001" * 11,
    ]
    return [
        b"\n\n".join([f"{HEAD}7000 RTP/AVP{FORMATS}{more}".encode(), *map(bytes.fromhex, packets)])
        for more in ("a=ptime:30\r\na=rtcp:7001 IN IP4 127.0.0.1", f"{KEY}|2^20|1:4")
    ]


def check(data):
    text, *packets = data.split(b"\n\n")
    theirs = text.decode("latin-1")
    if not fault_of(theirs):
        assert not fault_of(descriptions.answerable(theirs, needs_srtp=True))
        descriptions.security_fault(theirs, needs_srtp=True)
    try:
        agreement = descriptions.agreement_of(OURS, theirs, None)
    except descriptions.NoAgreementError:
        return
    clock, random = VirtualClock(), Random(1)
    network = SimulatedNetwork(clock, random, {})
    stream = Stream(SimpleNamespace(clock=clock, network=network, random=random, shared={}))
    stream.open("127.0.0.1", [6000])
    stream.agree(agreement)
    stream.play(Echo())
    stream.sender.press("1", 40, 40)
    peer = network.bind(("127.0.0.1", 7000), lambda *_: None, lambda *_: None)
    for packet in packets:
        peer.send(packet, ("127.0.0.1", 6000))
        peer.send(packet, ("127.0.0.1", 6001))
        clock.move_to(clock.now() + 0.05)
        clock.ring_due()
    stream.close()
    found = figures.record_of(stream, agreement)
    assert found["packetsReceived"] <= len(packets) + found["packetsSent"]
    assert found["packetsLost"] >= 0 and 1 <= found.get("mos", 1) <= 4.5
