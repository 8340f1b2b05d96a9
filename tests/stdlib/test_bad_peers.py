"""A peer that dies mid-message, stalls or sends too much, on real sockets."""

import socket
from contextlib import ExitStack
from random import Random

import pytest

from pyttcn.interpreter.network.clock import RealClock
from pyttcn.interpreter.network.sockets import SocketNetwork
from pyttcn.stdlib.http.adapter import HttpAdapter
from pyttcn.stdlib.sip.adapter import SipAdapter
from pyttcn.stdlib.transport import backlog
from pyttcn.stdlib.transport.streams import TcpAdapter
from support.loopback_peers import dying_server, pour, reset, run_until
from support.sip_bench import request
from support.sip_scripts import free_address

DEATHS = {"closed by the peer": socket.socket.close, "connection reset by peer": reset}
each_death = pytest.mark.parametrize("cause", DEATHS)
SIP = request("MESSAGE").replace(b"Length: 0", b"Length: %d")
HTTP = b"PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: %d\r\n\r\n"
MESSAGES = {
    "sip": lambda size: SIP % size + b"x" * size,
    "http": lambda size: HTTP % size + b"x" * size,
    "lines": lambda size: b"x" * size + b"\n",
    "counted": lambda size: size.to_bytes(4) + b"x" * size,
}
each_protocol = pytest.mark.parametrize("port", MESSAGES, indirect=True)


class Port(ExitStack):
    """A port that listens, with no interpreter above it. It is its own environment."""

    def __init__(self, protocol):
        super().__init__()
        self.clock, self.random, self.shared, self.environment = RealClock(), Random(1), {}, self
        self.host, self.load = self, None
        self.network, self.message = SocketNetwork(self.clock), MESSAGES[protocol]
        self.callback(self.network.close)
        self.whole, self.complaints, self.settings, self.local = [], [], {}, free_address()
        if protocol == "sip":
            self.settings = {"local": self.local}
            self.adapter = SipAdapter(self)
            self.adapter.map()
        elif protocol == "http":
            self.adapter = HttpAdapter(self)
            self.adapter.send({"local": self.local, "secure": False}, None, None)
        else:
            self.adapter = TcpAdapter(self)
            self.adapter.map(self.local, "", "LINES_E" if protocol == "lines" else "LENGTH_32_E")

    def deliver(self, value, *types, sender=None, packet=None):
        if isinstance(value, dict) and "reason" in value:
            self.complaints.append(value["reason"])
        elif value:
            self.whole.append(packet.data)

    def trace(self, packet):
        pass

    is_reported = False

    def given_parameter(self, name):
        return None

    def log(self, text):
        self.complaints.append(text)

    def call(self, data):
        host, _, number = self.local.partition(":")
        peer = self.enter_context(socket.create_connection((host, int(number))))
        pour(self.network, peer, data)
        return peer

    def await_complaint(self, words):
        run_until(self.network, lambda: any(words in each for each in self.complaints))

    def check_another_gets_through(self):
        self.call(self.message(9))
        run_until(self.network, lambda: self.whole)
        assert self.whole == [self.message(9)]


@pytest.fixture
def port(request):
    with Port(request.param) as made:
        yield made


@each_protocol
@each_death
def test_a_client_that_dies_at_any_byte_delivers_nothing_and_is_named(port, cause):
    message = port.message(9)
    for size in range(1, len(message)):
        peer = port.call(message[:size])
        run_until(port.network, lambda size=size: f" {size} " in port.adapter.explain_silence())
        DEATHS[cause](peer)
        port.await_complaint(cause)
        port.complaints.clear()
    port.check_another_gets_through()


@each_protocol
def test_a_client_that_drips_holds_up_no_other_and_is_heard_in_the_end(port):
    message = port.message(9).replace(b"z9hG4bK1", b"z9hG4bK2")
    peer = port.call(b"")
    for byte in message[:-1]:
        pour(port.network, peer, bytes([byte]))
    port.check_another_gets_through()
    pour(port.network, peer, message[-1:])
    run_until(port.network, lambda: len(port.whole) == 2)
    assert (port.whole[1], port.complaints) == (message, [])


@each_protocol
def test_a_message_that_is_too_long_names_the_limit(port):
    port.call(port.message(5 << 20))
    port.await_complaint("4194304" if port.message is MESSAGES["http"] else "1048576")
    port.check_another_gets_through()


@each_protocol
def test_unfinished_messages_share_one_limit(port, monkeypatch):
    monkeypatch.setattr(backlog, "MOST_BYTES", 250_000)
    message = port.message(100_000).replace(b"z9hG4bK1", b"z9hG4bK2")
    first = port.call(message[:-1])
    run_until(port.network, lambda: f" {len(message) - 1} " in port.adapter.explain_silence())
    port.call(port.message(200_000)[:-1])
    port.await_complaint("unfinished messages together exceed the limit")
    port.check_another_gets_through()
    pour(port.network, first, message[-1:])
    run_until(port.network, lambda: message in port.whole)
    port.call(port.message(240_000).replace(b"z9hG4bK1", b"z9hG4bK3"))
    run_until(port.network, lambda: len(port.whole) == 3)


CLIENTS = """import from SIP all; import from HTTP all; import from UpperTester all;
modulepar charstring px_peer;
testcase tc_sip() runs on UserAgent {
  f_set("t1", "0.02");
  f_establish("sip:" & px_peer & ";transport=tcp");
}
testcase tc_sips() runs on UserAgent { f_establish("sips:" & px_peer) }
testcase tc_http() runs on HttpAgent { f_http_fetch(m_http_request("GET", "http://" & px_peer)) }
testcase tc_https() runs on HttpAgent { f_http_fetch(m_http_request("GET", "https://" & px_peer)) }
type component Modem { port UtPort ut }
testcase tc_modem() runs on Modem {
  var UtResult result;
  map(self:ut, system:ut) param (px_peer);
  ut.send(UtCommand:{ at := { "A", {} } });
  ut.receive(UtResult:{ false, ?, ? }) -> value result;
  setverdict(fail, result.reason);
}
"""
OK = b"HTTP/1.1 200 OK\r\n"


@pytest.mark.slow
@each_death
@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("sip", b"SIP/2.0 20", "ends in its first line"),
        ("sip", b"SIP/2.0 200 OK\r\nVia", "cut short"),
        ("sip", b"SIP/2.0 200 OK\r\nl: 9\r\n\r\nv=0", "cut short"),
        ("sips", b"\x16\x03\x03", "during the TLS handshake"),
        ("http", OK + b"Content-Le", "no whole response"),
        ("http", OK + b"Content-Length: 9\r\n\r\nhalf", "no whole response"),
        ("http", OK + b"Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n", "no whole response"),
        ("https", b"\x16\x03\x03", "during the TLS handshake"),
        ("modem", b"\r\nOK", "no answer from"),
    ],
    ids=range(9),
)
def test_a_server_that_dies_fails_the_test_case_and_is_named(
    module_ttcn, name, answer, words, cause
):
    with dying_server(answer, DEATHS[cause]) as address:
        options = "-k", f"tc_{name}", "-p", f"px_peer={address}"
        run = module_ttcn(
            "run",
            "a.ttcn",
            *options,
            files={"a.ttcn": CLIENTS},
            findings=["message-syntax", "content-length"],
        )
    assert run.report, run.stderr
    assert run.verdicts == {f"a.tc_{name}": "fail"}
    assert words in run.stdout and cause in run.stdout, run.stdout
