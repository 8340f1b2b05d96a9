import subprocess
import sys
from random import Random

import pytest

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.network.contract import PortInUseError
from pyttcn.interpreter.network.simulated import SimulatedNetwork


def arrivals(seed=1, **settings):
    """Send 1,000 numbered datagrams at time 0, and return (number, time) as they come."""
    clock, heard = VirtualClock(), []
    network = SimulatedNetwork(clock, Random(seed), settings)
    socket = network.bind(
        ("127.0.0.1", 0), lambda data, _: heard.append((int(data), clock.now())), print
    )
    for number in range(1000):
        socket.send(b"%d" % number, socket.local)
    while (due := clock.next_due()) is not None:
        clock.move_to(due)
        clock.ring_due()
    return heard


def test_loss_and_repeats_come_at_their_rates():
    assert 860 < len(arrivals(loss="10%")) < 940
    assert 1160 < len(arrivals(repeat="0.2")) < 1240


def test_delay_keeps_the_order_and_reorder_does_not():
    delayed = arrivals(delay="0.1..0.3")
    assert [number for number, _ in delayed] == list(range(1000))
    assert all(0.1 <= when <= 0.3 for _, when in delayed)
    numbers = [number for number, _ in arrivals(reorder="0.1")]
    assert numbers != sorted(numbers) == list(range(1000))


def test_a_seed_repeats_a_run():
    settings = {"loss": "0.1", "repeat": "0.1", "reorder": "0.1", "delay": "0..0.1"}
    assert arrivals(7, **settings) == arrivals(7, **settings) != arrivals(8, **settings)


@pytest.mark.parametrize(
    ("name", "text"),
    [("loss", "1.5"), ("repeat", "often"), ("reorder", "nan"), ("delay", "2..1"), ("delay", "-1")],
)
def test_a_bad_setting_is_named(name, text):
    with pytest.raises(UsageError, match=f"{name} must be .* not '{text}'"):
        arrivals(**{name: text})


@pytest.mark.parametrize("hosts", [("0.0.0.0", "127.0.0.1"), ("127.0.0.1", "0.0.0.0")])
def test_the_wildcard_address_shares_its_port_only_with_the_other_family(hosts):
    network = SimulatedNetwork(VirtualClock(), Random(0), {})
    for host in (hosts[0], "::"):
        network.bind((host, 5060), print, print)
    with pytest.raises(PortInUseError):
        network.bind((hosts[1], 5060), print, print)


def test_a_peer_never_sees_the_wildcard_address():
    clock, seen = VirtualClock(), []
    network = SimulatedNetwork(clock, Random(0), {})
    server = "127.0.0.1", 5060
    network.bind(server, lambda _, source: seen.append(source), print)
    network.listen(server, lambda stream: seen.append(stream.remote))
    network.bind(("0.0.0.0", 1), print, print).send(b"x", server)
    network.connect(("0.0.0.0", 2), server, None)
    clock.ring_due()
    assert seen == [("127.0.0.1", 1), ("127.0.0.1", 2)]


def test_it_needs_no_socket():
    program = (
        "import sys, pyttcn.interpreter.network.simulated;"
        "sys.exit('asyncio' in sys.modules or 'socket' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
