"""Both networks keep the same contract; only real sockets check certificates."""

import time
from random import Random

import pytest

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import RealClock, VirtualClock
from pyttcn.interpreter.network.contract import PortInUseError, Tls, format_address
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.interpreter.network.sockets import SocketNetwork
from support.certificates import write_certificate

pytestmark = pytest.mark.filterwarnings("error")
real_only = pytest.mark.parametrize("bench", ["real"], indirect=True)
both_families = pytest.mark.parametrize("host", ["127.0.0.1", "::1"])


class Bench:
    def __init__(self, kind):
        self.clock = RealClock() if kind == "real" else VirtualClock()
        self.network = (
            SocketNetwork(self.clock)
            if kind == "real"
            else SimulatedNetwork(self.clock, Random(1), {})
        )

    def run_until(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline
            self.network.wait(0.05)
            self.clock.ring_due()

    def bind(self, host, port=0):
        heard = []

        def note(*what):
            heard.append(what)

        return self.network.bind((host, port), note, note), heard


class Ear:
    def __init__(self):
        self.data, self.cause, self.stream = b"", None, None

    def accept(self, stream):
        self.stream = stream
        return self

    def received(self, data):
        self.data += data

    def closed(self, cause):
        self.cause = cause


@pytest.fixture(params=["real", "simulated"])
def bench(request):
    made = Bench(request.param)
    yield made
    made.network.close()


@both_families
def test_the_largest_datagram_arrives_with_its_source(bench, host):
    (sender, _), (receiver, heard) = bench.bind(host), bench.bind(host)
    sender.send(b"x" * 65507, receiver.local)
    assert not heard
    bench.run_until(lambda: heard)
    assert heard == [(b"x" * 65507, sender.local)]


def test_a_datagram_that_is_too_long_is_reported(bench):
    sender, heard = bench.bind("127.0.0.1")
    sender.send(b"x" * 65508, sender.local)
    bench.run_until(lambda: heard)
    assert heard == [(sender.local, "message too long")]


@both_families
def test_an_icmp_error_names_its_destination_and_spares_the_next_datagram(bench, host):
    (sender, errors), (gone, _), (receiver, heard) = (bench.bind(host) for _ in range(3))
    gone.close()
    sender.send(b"lost", gone.local)
    sender.send(b"kept", receiver.local)
    bench.run_until(lambda: errors and heard)
    assert errors == [(gone.local, "port unreachable (ICMP)")]
    assert heard == [(b"kept", sender.local)]


def test_a_port_in_use_is_named(bench):
    first, _ = bench.bind("127.0.0.1")
    with pytest.raises(PortInUseError, match=f"UDP port {format_address(first.local)} is"):
        bench.bind(*first.local)
    listener = bench.network.listen(("127.0.0.1", 0), Ear().accept)
    with pytest.raises(PortInUseError, match=f"TCP port {format_address(listener.local)} is"):
        bench.network.listen(listener.local, Ear().accept)


@both_families
@pytest.mark.parametrize("secure", [False, True])
def test_a_stream_carries_both_ways_and_tells_of_its_end(bench, host, secure, tmp_path):
    certificate, key = write_certificate(tmp_path)
    server, client = Ear(), Ear()
    listener = bench.network.listen(
        (host, 0), server.accept, Tls(certificate, key) if secure else None
    )
    trust = Tls(authorities=certificate) if secure else None
    stream = bench.network.connect((host, 0), listener.local, client, trust)
    stream.send(b"early")
    bench.run_until(lambda: server.data == b"early")
    assert server.stream.remote == stream.local
    server.stream.send(bytes(range(256)) * 4000)
    server.stream.close()
    bench.run_until(lambda: client.cause)
    assert client.data == bytes(range(256)) * 4000
    assert (client.cause, server.cause) == ("closed by the peer", None)


def test_a_refused_connection_says_so(bench):
    listener = bench.network.listen(("127.0.0.1", 0), Ear().accept)
    listener.close()
    client = Ear()
    bench.network.connect(("127.0.0.1", 0), listener.local, client).send(b"never")
    bench.run_until(lambda: client.cause)
    assert client.cause == "connection refused"


@real_only
@pytest.mark.parametrize(
    ("trusted", "options", "cause"),
    [
        (False, {}, "bad certificate: self-signed certificate"),
        (True, {"server_name": "other.test"}, "bad certificate: Hostname mismatch"),
        (False, {"verify": False}, None),
    ],
)
def test_certificates_are_verified_unless_switched_off(bench, tmp_path, trusted, options, cause):
    certificate, key = write_certificate(tmp_path)
    server, client = Ear(), Ear()
    listener = bench.network.listen(("127.0.0.1", 0), server.accept, Tls(certificate, key))
    trust = Tls(authorities=certificate if trusted else None, **options)
    bench.network.connect(("127.0.0.1", 0), listener.local, client, trust).send(b"secret")
    bench.run_until(lambda: server.data or (client.cause and server.cause))
    if cause is None:
        assert server.data == b"secret"
    else:
        assert client.cause.startswith(cause)
        assert server.data == b""


@real_only
def test_a_listener_with_authorities_refuses_an_unknown_client(bench, tmp_path):
    certificate, key = write_certificate(tmp_path)
    server = Ear()
    tls = Tls(certificate, key, authorities=certificate)
    listener = bench.network.listen(("127.0.0.1", 0), server.accept, tls)
    trust = Tls(authorities=certificate)
    bench.network.connect(("127.0.0.1", 0), listener.local, Ear(), trust).send(b"secret")
    bench.run_until(lambda: server.cause)
    assert (server.cause, server.data) == ("TLS error: peer did not return a certificate", b"")


@real_only
def test_a_missing_certificate_is_named(bench, tmp_path):
    with pytest.raises(RunError, match=r"absent\.pem: no such file"):
        bench.network.listen(("127.0.0.1", 0), Ear().accept, Tls(str(tmp_path / "absent.pem")))


@real_only
def test_closing_sends_what_is_buffered(bench):
    server, other = Ear(), SocketNetwork(bench.clock)
    listener = bench.network.listen(("127.0.0.1", 0), server.accept)
    other.connect(("127.0.0.1", 0), listener.local, Ear()).send(b"last words")
    assert other.can_wake
    other.close()
    bench.run_until(lambda: server.cause)
    assert server.data == b"last words"


@real_only
def test_what_a_callback_raises_comes_out_of_wait(bench):
    socket = bench.network.bind(("127.0.0.1", 0), lambda *_: 1 / 0, print)
    socket.send(b"x", socket.local)
    with pytest.raises(ZeroDivisionError):
        bench.network.wait(20)


def test_an_address_resolves_to_its_shortest_form(bench):
    assert bench.network.resolve("0:0::1") == ["::1"]
    assert bench.network.source_for("127.0.0.1") == "127.0.0.1"


@real_only
def test_a_callback_may_poll_the_network(bench):
    heard = []

    def hear(data, source):
        bench.network.wait(0)
        heard.append(data)

    receiver, (sender, _) = (
        bench.network.bind(("127.0.0.1", 0), hear, print),
        bench.bind("127.0.0.1"),
    )
    for data in (b"1", b"2", b"3"):
        sender.send(data, receiver.local)
    bench.run_until(lambda: len(heard) == 3)
    assert heard == [b"1", b"2", b"3"]


@real_only
def test_datagrams_that_never_stop_leave_a_stream_its_turn(bench):
    def again(data, source):
        own.send(data, source)

    own, ear = bench.network.bind(("127.0.0.1", 0), again, print), Ear()
    own.send(b"round", own.local)
    listener = bench.network.listen(("127.0.0.1", 0), ear.accept)
    stream = bench.network.connect(("127.0.0.1", 0), listener.local, Ear())
    for count in (1, 2, 3):
        stream.send(b"x")
        bench.run_until(lambda count=count: len(ear.data) == count)
