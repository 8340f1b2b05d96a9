import socket
import time
from contextlib import closing

import pytest

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import RealClock
from pyttcn.interpreter.network.contract import PortInUseError
from pyttcn.interpreter.network.private_ports import PrivatePortsNetwork

both_families = pytest.mark.parametrize("host", ["127.0.0.1", "::1"])


class Ear:
    def __init__(self):
        self.heard, self.stream = [], None

    def note(self, *what):
        self.heard.append(what)

    received = closed = note

    def accept(self, stream):
        self.stream = stream
        return self


@pytest.fixture
def one():
    with closing(PrivatePortsNetwork(RealClock())) as network:
        yield network


other = one


def bind(network, address):
    ear = Ear()
    return network.bind(address, ear.note, ear.note), ear


def first_heard(network, ear):
    deadline = time.monotonic() + 20
    while not ear.heard:
        assert time.monotonic() < deadline
        network.wait(0.05)
    return ear.heard.pop(0)


@both_families
def test_two_networks_use_the_same_udp_ports_and_hear_only_themselves(one, other, host):
    ends = [(each, bind(each, (host, 5060)), bind(each, (host, 5062))) for each in (one, other)]
    for number, (_, (sender, _), _) in enumerate(ends):
        sender.send(bytes([number]), (host, 5062))
    for number, (network, _, (receiver, ear)) in enumerate(ends):
        assert receiver.local == (host, 5062)
        assert first_heard(network, ear) == (bytes([number]), (host, 5060))
        assert not ear.heard


@both_families
@pytest.mark.parametrize("source", [0, 5070])
def test_both_ends_of_a_stream_see_the_fixed_ports(one, other, host, source):
    server, client, stranger = Ear(), Ear(), Ear()
    assert one.listen((host, 5060), server.accept).local == (host, 5060)
    other.listen((host, 5060), stranger.accept)
    stream = one.connect((host, source), (host, 5060), client)
    stream.send(b"ping")
    assert first_heard(one, server) == (b"ping",)
    assert stream.remote == server.stream.local == (host, 5060)
    assert server.stream.remote == stream.local == (host, source or stream.local[1])
    server.stream.send(b"pong")
    assert first_heard(one, client) == (b"pong",)
    other.wait(0)
    assert stranger.stream is None


@pytest.mark.parametrize("port", [0, 5060])
def test_a_port_is_in_use_until_it_is_closed(one, port):
    for take in (lambda at: bind(one, at)[0], lambda at: one.listen(at, Ear().accept)):
        first = take(("127.0.0.1", port))
        with pytest.raises(PortInUseError, match=f":{first.local[1]} "):
            take(first.local)
        first.close()
        assert take(first.local).local == first.local


def test_another_program_can_be_called_and_can_answer(one):
    with socket.socket(type=socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.1", 0))
        peer.settimeout(20)
        ours, ear = bind(one, ("127.0.0.1", 5060))
        ours.send(b"ping", peer.getsockname())
        peer.sendto(b"pong", peer.recvfrom(9)[1])
        assert first_heard(one, ear) == (b"pong", peer.getsockname())


def test_a_raw_socket_on_loopback_is_refused(one):
    with pytest.raises(RunError, match="not supported: a raw socket"):
        one.bind_raw("127.0.0.1", 50, print)
