"""Past a limit one stream ends and says why, and the others go on."""

import os
import resource
import socket
from contextlib import ExitStack

import pytest

from pyttcn.interpreter.network import admission, tcp, udp
from pyttcn.interpreter.network.clock import RealClock
from pyttcn.interpreter.network.contract import Tls
from pyttcn.interpreter.network.sockets import SocketNetwork
from support.certificates import write_certificate
from support.loopback_peers import reset, run_until

HERE = "127.0.0.1", 0
MEBIBYTE = bytes(1 << 20)


class Ear:
    def __init__(self, stream=None):
        self.data, self.cause, self.stream = b"", None, stream

    def received(self, data):
        self.data += data

    def closed(self, cause):
        self.cause = cause


class Bench(ExitStack):
    def __init__(self):
        super().__init__()
        self.network, self.ears = SocketNetwork(RealClock()), []
        self.callback(self.network.close)

    def listen(self, tls=None):
        self.address = self.network.listen(HERE, self._accept, tls).local

    def _accept(self, stream):
        self.ears.append(Ear(stream))
        return self.ears[-1]

    def call(self, peer=None):
        peer, before = peer or self.enter_context(socket.socket()), len(self.ears)
        peer.connect(self.address)
        self.wait(lambda: len(self.ears) > before)
        self.network.wait(0)
        return peer, self.ears[-1]

    def wait(self, condition):
        run_until(self.network, condition)

    def check_alive(self, peer, ear):
        peer.sendall(b"alive")
        self.wait(lambda: ear.data == b"alive")
        assert ear.cause is None


@pytest.fixture
def bench():
    with Bench() as made:
        yield made


@pytest.fixture
def tls(tmp_path):
    return Tls(*write_certificate(tmp_path))


@pytest.mark.parametrize("transport", ["TCP", "TLS"])
def test_too_many_connections(bench, monkeypatch, tls, transport):
    monkeypatch.setitem(admission.MOST_STREAMS, transport, 3)
    bench.listen(tls if transport == "TLS" else None)
    *admitted, (peer, refused) = [bench.call() for _ in range(4)]
    bench.wait(lambda: refused.cause)
    assert f"the limit of 3 accepted {transport} connections" in refused.cause
    assert peer.recv(1) == b""
    assert [ear.cause for _, ear in admitted] == [None] * 3
    admitted[0][0].close()
    bench.wait(lambda: admitted[0][1].cause)
    bench.network.wait(0)
    assert bench.call()[1].cause is None


def test_peers_cannot_use_up_the_open_files(bench):
    bench.listen()
    peers = [bench.enter_context(socket.socket()) for _ in range(100)]
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    bench.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
    resource.setrlimit(resource.RLIMIT_NOFILE, (peers[-1].fileno() + 50, limits[1]))
    calls = [bench.call(peer) for peer in peers]
    bench.wait(lambda: calls[-1][1].cause)
    assert "open files is near; raise `ulimit -n`" in calls[-1][1].cause
    bench.check_alive(*calls[0])
    os.close(os.open(os.devnull, os.O_RDONLY))


def test_peers_that_do_not_read_share_one_limit_and_the_worst_goes(bench):
    bench.listen()
    (_, worst), other = bench.call(), bench.call()
    bench.network.wait(0.01)
    for ear, mebibytes in ((worst, 56), (other[1], 30)):
        for _ in range(mebibytes):
            ear.stream.send(MEBIBYTE)
    bench.wait(lambda: worst.cause)
    assert "stopped reading, and more than the limit of 67108864 bytes" in worst.cause
    bench.check_alive(*other)


def test_what_waits_for_a_handshake_counts_too(bench):
    silent, ear = bench.enter_context(socket.create_server(HERE)), Ear()
    stream = bench.network.connect(HERE, silent.getsockname(), ear, Tls(verify=False))
    for _ in range(70):
        stream.send(MEBIBYTE)
    bench.wait(lambda: ear.cause)
    assert "limit of 67108864 bytes" in ear.cause


def test_datagrams_that_cannot_leave_are_bounded(bench, monkeypatch):
    causes = []
    sender = bench.network.bind(HERE, print, lambda _, cause: causes.append(cause))
    monkeypatch.setattr(udp.UdpSocket, "_try_to_send", lambda *_: False)
    for _ in range(4097):
        sender.send(b"x", sender.local)
    bench.wait(lambda: causes)
    assert causes == ["dropped: the limit of 4096 datagrams are unsent"]


@pytest.mark.parametrize(
    ("die", "cause"),
    [
        (socket.socket.close, "closed by the peer during the TLS handshake"),
        (reset, "connection reset by peer during the TLS handshake"),
        (id, "the TLS handshake was not over within 0.5 s"),
    ],
)
def test_a_client_that_dies_or_stalls_in_the_handshake(bench, monkeypatch, tls, die, cause):
    if die is id:
        monkeypatch.setattr(tcp, "_SECONDS_FOR_A_HANDSHAKE", 0.5)
    bench.listen(tls)
    peer, ear = bench.call()
    peer.sendall(b"\x16\x03\x01\x02\x00\x01")
    die(peer)
    bench.wait(lambda: ear.cause)
    assert ear.cause == cause
