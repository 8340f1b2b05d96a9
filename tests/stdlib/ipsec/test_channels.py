import socket
from random import Random
from types import SimpleNamespace

import pytest

from pyttcn.interpreter.network.clock import RealClock, VirtualClock
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.interpreter.network.sockets import SocketNetwork
from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.ipsec.channels import Keys, Receivers, open_channel
from pyttcn.stdlib.ipsec.esp import Association

KEYS = Keys("hmac-md5-96", "des-ede3-cbc", bytes(range(16)), bytes(range(16, 32)))
HOST = "127.0.0.1"


class End:
    def __init__(self, network, own, peer, keys=KEYS, lasting=None):
        """A number is both a port and the SPI that it receives under."""
        self.heard, self.refused, self.logged = [], [], []
        side = SimpleNamespace(network=network, random=Random(1), shared={}, log=self.logged.append)
        side.lasting = {} if lasting is None else lasting
        ends = (HOST, own), (HOST, peer)
        receivers = Receivers(self.heard.append, None, self.refused.append)
        self.channel = open_channel(side, *ends, own, peer, keys, receivers)


def simulated(**conditions):
    clock = VirtualClock()

    def settle():
        clock.move_to(clock.now() + 1)
        clock.ring_due()

    return SimulatedNetwork(clock, Random(1), conditions), settle


def test_both_ends_on_one_host_hear_each_message_once():
    network, settle = simulated(repeat="100%")
    one, two = End(network, 1000, 2000), End(network, 2000, 1000)
    one.channel.send(b"ping")
    two.channel.send(b"pong")
    settle()
    assert (one.heard, two.heard, one.refused, two.refused) == ([b"pong"], [b"ping"], [], [])
    assert "replay of packet 1" in two.logged[0]
    two.channel.close()
    one.channel.send(b"late")
    settle()
    assert two.heard == [b"ping"]
    with pytest.raises(PluginError, match="is released"):
        two.channel.send(b"late")


@pytest.mark.parametrize(
    ("spi", "keys", "protocol", "words"),
    [
        (1000, KEYS._replace(ik=bytes(16)), 17, "key IK"),
        (1000, KEYS, 6, "TCP header claims 0 of 20 octets"),
        (1000, KEYS, 132, "protocol 132, not UDP or TCP"),
        (1000, KEYS, 17, "UDP length"),
        (3000, KEYS, 17, "no security association has its SPI"),
    ],
)
def test_a_bad_packet_is_reported_with_its_octets(spi, keys, protocol, words):
    network, settle = simulated()
    end = End(network, 1000, 2000)
    packet = Association(spi, keys).seal(bytes(20), protocol, Random(1).randbytes)
    network.bind_raw(HOST, 50, lambda *_: None).send(packet, HOST)
    settle()
    assert end.heard == []
    assert words in end.refused[0] and packet[:32].hex().upper() in end.refused[0]


def test_one_host_cannot_use_an_spi_both_ways():
    with pytest.raises(PluginError, match="both ends"):
        End(simulated()[0], 1000, 1000)


def test_without_the_right_the_setting_is_named(monkeypatch):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    network = SocketNetwork(RealClock())
    with monkeypatch.context() as patch, pytest.raises(PluginError) as raised:
        patch.setattr(socket, "socket", refuse)
        End(network, 1000, 2000)
    network.close()
    assert "right to open a raw socket" in str(raised.value)
    assert "px_IMS_UseESP := false" in str(raised.value)


@pytest.mark.parametrize("spi", [1000, 3000])
def test_a_late_packet_of_an_earlier_test_case_is_not_held_against_the_peer(spi):
    """On a real network, which this one stands for, the peer's TCP may outlive a test case."""
    lasting, other = {}, KEYS._replace(ik=bytes(16))
    for own, keys in ((spi, other), (1000, KEYS)):
        network, settle = simulated()
        network.is_simulated = False
        end = End(network, own, 2000, keys, lasting)
    raw = network.bind_raw("127.0.0.1", 50, lambda *_: None)
    for keys, complaints in ((other, 0), (other._replace(ik=b"x" * 16), 1)):
        raw.send(Association(spi, keys).seal(bytes(20), 6, bytes), HOST)
        settle()
        assert len(end.refused + end.logged) == complaints
