"""RFC 3261 clause 18: connections that close, reset or are refused, simulated and on sockets."""

import re
import time
from random import Random

import pytest

from pyttcn.interpreter.network.clock import RealClock, VirtualClock
from pyttcn.interpreter.network.contract import PortInUseError, Tls, format_address
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.interpreter.network.sockets import SocketNetwork
from pyttcn.stdlib.sip.adapter import SipAdapter
from pyttcn.stdlib.sip.codec.messages import decode, label
from pyttcn.stdlib.sip.composing import response_to, within_transaction
from pyttcn.stdlib.sip.stack import stack_of
from support.certificates import write_certificate
from support.loopback_peers import PATIENCE, reset
from support.sip_bench import request, response

WAYS = [
    ("simulated", "TCP", "127.0.0.1"),
    ("simulated", "TLS", "::1"),
    ("sockets", "TCP", "127.0.0.1"),
    ("sockets", "TCP", "::1"),
    ("sockets", "TLS", "127.0.0.1"),
]
each_ending = pytest.mark.parametrize("ending", ["close", "reset"])


class Link:
    """The peer's end of a connection."""

    def __init__(self, lab):
        self.lab, self.stream = lab, None

    def received(self, data):
        for message in data.split(b"\r\n\r\n")[:-1]:
            self.lab.heard.append((message + b"\r\n\r\n", self))

    def closed(self, cause):
        pass

    def end(self, how):
        """The port hears of it only when the network next runs."""
        if self.lab.network.is_simulated:
            self.stream.close()
            return
        self.lab.peer_network.wait(0)
        if how == "reset":
            reset(self.stream._socket.dup())
            self.stream.abandon("reset")
        else:
            self.stream.close()
        for _ in range(5):
            self.lab.peer_network.wait(0)


class Lab:
    """A SIP port with no interpreter above it, and a peer with UDP and a listener at one port."""

    is_reported = False

    def given_parameter(self, name):
        return None

    def __init__(self, kind, transport, host, certificate):
        if kind == "simulated":
            self.clock = VirtualClock()
            self.network = SimulatedNetwork(self.clock, Random(1), {"delay": "0.01"})
            self.peer_network = self.network
        else:
            self.clock = RealClock()
            self.network, self.peer_network = SocketNetwork(self.clock), SocketNetwork(self.clock)
        self.transport, self.ip, self.certificate = transport, host, certificate
        self.random, self.shared, self.environment = Random(1), {}, self
        self.host, self.load = self, None
        self.queue, self.heard = [], []
        self.tls = Tls(*certificate, verify=False) if transport == "TLS" else None
        for _ in range(50):
            self.udp = self.peer_network.bind((host, 0), self._hear, lambda *_: None)
            try:
                self.listener = self.peer_network.listen(self.udp.local, self._accept, self.tls)
                break
            except PortInUseError:
                self.udp.close()
        self.peer = format_address(self.udp.local)
        self.uri = f"sip:bob@{self.peer};transport={transport.lower()}"

    def open(self, **settings):
        files = dict(zip(("certificate", "key"), self.certificate, strict=True))
        self.settings = {**files, "verify": "false", **settings}
        self.adapter = SipAdapter(self)
        self.adapter.map()
        self.delivery = stack_of(self).delivery

    def listen(self, **settings):
        local = f"{format_address((self.ip, 0))};transport={self.transport}"
        self.open(local=local, **settings)
        return self.connect(self.adapter._agent.local_address())

    def _hear(self, data, source):
        self.heard.append((data, source))

    def _accept(self, stream):
        link = Link(self)
        link.stream = stream
        return link

    def connect(self, address):
        link = Link(self)
        link.stream = self.peer_network.connect((self.ip, 0), address, link, self.tls)
        return link

    def deliver(self, value, *types, sender=None, packet=None):
        self.queue.append(value)

    def trace(self, packet):
        pass

    def log(self, text):
        self.last_logged = text

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            if self.network.is_simulated:
                assert self.clock.next_due() is not None
                self.clock.move_to(self.clock.next_due())
            self.peer_network.wait(0)
            self.network.wait(0.001)
            self.clock.ring_due()

    def hear(self, start):
        """The peer's next message, and its connection or its source."""
        self.until(lambda: self.heard)
        data, way = self.heard.pop(0)
        assert data.startswith(start.encode())
        transport = self.transport if isinstance(way, Link) else "UDP"
        assert f"Via: SIP/2.0/{transport} ".encode() in data
        return data, way

    def take(self):
        self.until(lambda: self.queue)
        value = self.queue.pop(0)
        self.taken = value
        return value["reason"] if "dialog" in value else label(value)

    def send(self, method, uri=None, *lines, to=None, **options):
        """The port writes the Via."""
        data = request(method, *lines, **options)
        data = data.replace(b"sip:bob@127.0.0.1:5070", (uri or self.uri).encode(), 1)
        message = decode(re.sub(rb"Via:.*\r\n", b"", data)).value
        self.adapter.send(message, None, to)

    def ask(self, link, method, sent_by=None):
        link.stream.send(request(method, via=f"{self.transport} {sent_by or self.peer}"))
        assert self.take() == method

    def respond(self, status):
        self.adapter.send(response_to(self.taken, status, "b"), None, None)

    def call(self, *lines):
        self.send("INVITE")
        invite, link = self.hear("INVITE")
        link.stream.send(response(invite, 200, *lines))
        assert self.take() == "200 X"
        return link

    def await_end(self):
        self.until(lambda: "ended" in getattr(self, "last_logged", ""))

    def assert_all_sent(self):
        self.until(lambda: not self.delivery.is_sending())
        assert (self.queue, self.delivery.failure()) == ([], None)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return write_certificate(tmp_path_factory.mktemp("tls"))


@pytest.fixture(params=WAYS, ids="-".join)
def lab(request, certificate):
    made = Lab(*request.param, certificate)
    yield made
    made.network.close()
    made.peer_network.close()


def sent_by(data):
    host, port = re.search(rb"Via: \S+ \[?([^;\]]+)\]?:(\d+);", data).groups()
    return host.decode(), int(port)


@each_ending
@pytest.mark.parametrize("local", [None, "UDP", "TLS"])
def test_a_response_may_come_on_a_new_connection_to_the_via(lab, ending, local):
    lab.open(local=f"{format_address((lab.ip, 0))};transport={local}" if local else "")
    lab.send("INVITE")
    invite, link = lab.hear("INVITE")
    link.end(ending)
    lab.await_end()
    lab.connect(sent_by(invite)).stream.send(response(invite, 486))
    assert lab.take() == "486 X"
    ack, way = lab.hear("ACK")
    assert way is not link and sent_by(ack) == sent_by(invite)
    lab.assert_all_sent()


def test_the_via_of_a_datagram_takes_tcp_too(lab):
    lab.open()
    lab.send("OPTIONS", f"sip:{lab.peer}")
    lab.tls, lab.transport = None, "TCP"
    lab.ask(lab.connect(sent_by(lab.hear("OPTIONS")[0])), "INFO")


@each_ending
@pytest.mark.parametrize("is_noticed", [True, False])
@pytest.mark.parametrize("method", ["ACK", "BYE", "CANCEL"])
def test_a_later_request_reconnects(lab, ending, is_noticed, method):
    lab.open()
    lab.send("INVITE")
    invite, link = lab.hear("INVITE")
    link.stream.send(response(invite, 180 if method == "CANCEL" else 200))
    lab.take()
    link.end(ending)
    if is_noticed:
        lab.await_end()
    if method == "CANCEL":
        lab.adapter.send(within_transaction(decode(invite).value, "CANCEL"), None, None)
    else:
        lab.send(method, to_tag="b", number=1 if method == "ACK" else 2)
    later, way = lab.hear(method)
    assert way is not link and sent_by(later) == sent_by(invite)
    if method != "ACK":
        way.stream.send(response(later, 200))
        assert lab.take() == "200 X"
    lab.assert_all_sent()


@each_ending
@pytest.mark.parametrize("is_noticed", [True, False])
@pytest.mark.parametrize("has_listener", [True, False])
def test_a_response_reconnects_to_the_via_or_is_reported(lab, ending, is_noticed, has_listener):
    link = lab.listen()
    # The name is not looked up, since the request's source stands for it.
    lab.ask(link, "MESSAGE", f"b.invalid:{lab.udp.local[1]}")
    if not has_listener:
        lab.listener.close()
    link.end(ending)
    if is_noticed:
        lab.await_end()
    lab.respond(200)
    if has_listener:
        assert lab.hear("SIP/2.0 200")[1] is not link
        lab.assert_all_sent()
    else:
        where = f"{lab.peer} over {lab.transport}"
        assert lab.take() == f"200 OK to MESSAGE could not be sent to {where}: connection refused"


@each_ending
def test_a_response_that_was_read_is_not_lost_with_its_connection(lab, ending):
    link = lab.listen()
    lab.listener.close()
    for method in ("OPTIONS", "INFO", "MESSAGE"):  # by the third, TCP delays its ACKs
        lab.ask(link, method)
        lab.respond(200)
        lab.hear("SIP/2.0 200")
    link.end(ending)
    lab.await_end()
    lab.assert_all_sent()


@pytest.mark.parametrize("has_listener", [True, False])
def test_a_2xx_is_repeated_on_a_new_connection_and_awaits_its_ack(lab, has_listener):
    link = lab.listen(t1="0.05")
    lab.ask(link, "INVITE")
    lab.respond(200)
    lab.hear("SIP/2.0 200")
    if not has_listener:
        lab.listener.close()
    link.end("close")
    if has_listener:
        lab.until(lambda: any(way is not link for _, way in lab.heard))
    else:
        lab.until(lambda: "refused" in lab.adapter.explain_silence())
    ack = request("ACK", to_tag="b", branch="z9hG4bK2", via=f"{lab.transport} {lab.peer}")
    lab.connect(link.stream.remote).stream.send(ack)
    assert lab.take() == "ACK"
    lab.assert_all_sent()


@pytest.mark.parametrize("method", ["ACK", "BYE"])
def test_a_refused_connection_fails_at_once(lab, method):
    lab.open(t1="100")
    link = lab.call()
    lab.listener.close()
    link.end("close")
    if lab.transport == "TLS":
        lab.await_end()  # While TLS shuts down, the peer's host still acknowledges what is sent.
    lab.send(method, to_tag="b", number=1 if method == "ACK" else 2)
    assert lab.take().endswith(f"{lab.peer} over {lab.transport}: connection refused")
    assert lab.clock.now() < 100 or not lab.network.is_simulated


@pytest.mark.parametrize("lab", [WAYS[1], WAYS[4]], indirect=True)
def test_with_no_certificate_no_response_can_follow_a_closed_connection(lab):
    lab.open(certificate="", key="")
    lab.send("INVITE")
    lab.hear("INVITE")[1].end("close")
    assert lab.take().endswith("with no certificate the port takes no new TLS connection")


@pytest.mark.parametrize("lab", WAYS[:2], indirect=True)
def test_a_response_goes_to_the_default_port_and_then_to_the_sent_by(lab):
    other, port = ("::2", 5061) if lab.transport == "TLS" else ("127.0.0.2", 5060)
    lab.network.listen((other, port), lab._accept, lab.tls)
    link = lab.listen()
    lab.ask(link, "MESSAGE", format_address((other, 0)).removesuffix(":0"))
    link.end("close")
    lab.respond(200)
    assert lab.hear("SIP/2.0 200")[1].stream.local == (other, port)


def test_a_uri_with_no_transport_means_udp_in_a_dialog(lab):
    lab.open()
    lab.call()
    lab.send("BYE", f"sip:bob@{lab.peer}", to_tag="b", number=2)
    assert not isinstance(lab.hear("BYE")[1], Link)


def test_the_transport_setting_holds_for_the_dialogs_own_peer_only(lab):
    lab.open(transport=lab.transport)
    link = lab.call()
    lab.send("ACK", f"sip:bob@{lab.peer}", to_tag="b")
    assert lab.hear("ACK")[1] is link
    phone = lab.peer_network.bind((lab.ip, 0), lab._hear, print)
    lab.send("BYE", f"sip:bob@{format_address(phone.local)}", to_tag="b", number=2)
    assert not isinstance(lab.hear("BYE")[1], Link)


@pytest.mark.parametrize("method", ["ACK", "BYE"])
def test_a_peer_with_no_udp_is_reached_over_the_dialogs_transport(lab, method):
    lab.open()
    link = lab.call()
    lab.udp.close()
    lab.send(method, f"sip:bob@{lab.peer}", to_tag="b", number=1 if method == "ACK" else 2)
    assert lab.hear(method)[1] is link
    lab.assert_all_sent()


def test_the_first_route_decides_the_transport(lab):
    lab.open()
    lab.call()
    lab.send("BYE", None, f"Route: <sip:{lab.peer};lr>", to_tag="b", number=2)
    assert not isinstance(lab.hear("BYE")[1], Link)


@pytest.mark.parametrize("lab", [WAYS[1], WAYS[4]], indirect=True)
def test_a_sips_target_takes_tls_along_any_route(lab):
    lab.open()
    link = lab.call()
    lab.send("BYE", "sips:bob@b.invalid", f"Route: <sip:{lab.peer};lr>", to_tag="b", number=2)
    assert lab.hear("BYE")[1] is link


@pytest.mark.parametrize("lab", WAYS[2:4], indirect=True)
def test_a_peer_that_closes_only_its_own_half_has_its_response(lab):
    link = lab.listen()
    lab.listener.close()
    for method in ("OPTIONS", "INFO"):
        lab.ask(link, method)
        lab.respond(200)
        lab.hear("SIP/2.0 200")
    lab.ask(link, "MESSAGE")
    link.stream._transport.write_eof()
    lab.respond(200)
    lab.await_end()
    assert lab.hear("SIP/2.0 200")[1] is link
    lab.assert_all_sent()


@pytest.mark.parametrize("lab", [WAYS[0], WAYS[2]], indirect=True)
@pytest.mark.parametrize("rport", ["", ";rport"])
def test_a_response_that_meets_an_icmp_error_tries_the_via_or_is_reported(lab, rport):
    lab.open(local="127.0.0.1:0")
    other = lab.peer_network.bind((lab.ip, 0), print, print)
    other.send(request("INFO", via=f"UDP {lab.peer}{rport}"), lab.adapter._agent.local_address())
    lab.take()
    other.close()
    lab.respond(200)
    if rport:
        assert lab.take().endswith("over UDP: port unreachable (ICMP)")
    else:
        lab.hear("SIP/2.0 200")
        lab.assert_all_sent()
