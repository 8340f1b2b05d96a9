"""A SIP port with no interpreter above it, and a peer that writes its messages by hand."""

import re
from random import Random

from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.stdlib.sip.adapter import SipAdapter
from pyttcn.stdlib.sip.codec.messages import decode, label
from pyttcn.stdlib.sip.composing import response_to

HERE, PEER = ("127.0.0.1", 5060), ("127.0.0.1", 5070)


def request(method, *lines, number=1, branch="z9hG4bK1", to_tag="", via="UDP 127.0.0.1:5070"):
    head = [
        f"{method} sip:bob@127.0.0.1:5070 SIP/2.0",
        f"Via: SIP/2.0/{via};branch={branch}",
        "From: <sip:alice@127.0.0.1>;tag=a",
        "To: <sip:bob@127.0.0.1>" + (f";tag={to_tag}" if to_tag else ""),
        "Call-ID: c",
        f"CSeq: {number} {method}",
        *lines,
    ]
    return "\r\n".join([*head, "Content-Length: 0", "", ""]).encode()


def response(to, status, *lines, tag="b"):
    copied = re.findall(r"(?m)^(?:Via|From|To|Call-ID|CSeq):[^\r]*", to.decode())
    copied = [
        f"{line};tag={tag}" if line.startswith("To:") and "tag=" not in line else line
        for line in copied
    ]
    return "\r\n".join(
        [f"SIP/2.0 {status} X", *copied, *lines, "Content-Length: 0\r\n\r\n"]
    ).encode()


class Bench:
    """It is its own environment and mapped port."""

    def __init__(self, **settings):
        self.clock, self.random, self.shared = VirtualClock(), Random(1), {}
        self.network = SimulatedNetwork(self.clock, self.random, {})
        self.environment, self.settings = self, {"local": "127.0.0.1:5060", **settings}
        self.queue, self.packets, self.heard, self.logged = [], [], [], []
        self.host, self.load = self, None
        self.peer = self.network.bind(PEER, lambda data, _: self._hear(data), print)
        self.adapter = SipAdapter(self)
        self.adapter.map()

    def _hear(self, data):
        self.heard.append((round(self.clock.now(), 3), data))

    def deliver(self, value, *types, sender=None, packet=None):
        self.queue.append(value)

    def trace(self, packet):
        self.packets.append(packet)

    def log(self, text):
        self.logged.append(text)

    is_reported = False

    def given_parameter(self, name):
        return None

    def send(self, data, to=None):
        self.adapter.send(decode(data).value, None, to)
        self.wait(0)

    def respond(self, status, to=None, **headers):
        message = response_to(to or self.queue[0], status, "b")
        message["msgHeader"] |= headers
        self.adapter.send(message, None, None)
        self.wait(0)

    def peer_sends(self, data):
        self.peer.send(data, HERE)
        self.wait(0)

    def wait(self, seconds):
        end = self.clock.now() + seconds
        while (due := self.clock.next_due()) is not None and due <= end:
            self.clock.move_to(due)
            self.clock.ring_due()
        self.clock.move_to(end)

    def times(self, start):
        """When the peer got messages that start so."""
        return [when for when, data in self.heard if data.startswith(start.encode())]

    def delivered(self):
        return [each["reason"] if "dialog" in each else label(each) for each in self.queue]

    def remarks(self):
        return [packet.remark for packet in self.packets if packet.remark and not packet.sent]
