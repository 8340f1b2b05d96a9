"""The interop scripts against small peers on real sockets; tests/peers has the real programs."""

import re
import socket
import threading
from pathlib import Path

import pytest

from support.sip_bench import response
from support.sip_scripts import free_address

INTEROP = Path(__file__).parents[2] / "examples" / "interop"


@pytest.fixture
def peer():
    with socket.socket(type=socket.SOCK_DGRAM) as opened:
        opened.bind(("127.0.0.1", 0))
        opened.settimeout(60)
        yield opened


def address_of(opened):
    return "{}:{}".format(*opened.getsockname())


def call(ttcn, remote, *options, **keywords):
    return ttcn("run", INTEROP / "caller.ttcn", "-p", f"px_remote={remote}", *options, **keywords)


def test_the_caller_names_a_refusal(ttcn, peer):
    def refuse():
        invite, source = peer.recvfrom(65535)
        peer.sendto(b"not SIP", source)
        peer.sendto(response(invite, 486).replace(b"486 X", b"486 Busy Here"), source)

    thread = threading.Thread(target=refuse)
    thread.start()
    run = call(ttcn, address_of(peer), findings=["message-syntax"])
    thread.join()
    assert run.status == 1
    assert "INVITE was answered with 486 Busy Here" in run.stdout


def test_the_caller_names_a_silent_peer(ttcn, peer):
    configuration = ttcn.folder / "quick.cfg"
    configuration.write_text('[TESTPORT_PARAMETERS]\n*.sip.t1 := "0.005"\n')
    run = call(ttcn, address_of(peer), "-c", configuration)
    assert run.status == 1
    assert f"no response to INVITE from {address_of(peer)} over UDP" in run.stdout


def test_the_caller_names_a_closed_port(ttcn):
    remote = free_address()
    run = call(ttcn, remote)
    assert run.status == 1
    assert f"{remote} over UDP: port unreachable (ICMP)" in run.stdout


def test_the_callee_names_a_port_in_use(ttcn, peer):
    run = ttcn("run", INTEROP / "callee.ttcn", "-p", f"px_local={address_of(peer)}")
    assert run.status == 1
    assert f"the UDP port {address_of(peer)} is already in use" in run.stdout


PEERS = """
module Peers {
  import from SIP all;
  // Answers only when three calls ring at once, after 10, 20 and 1,234 ms.
  function f_three_at_once() runs on UserAgent {
    f_open(p_local := "127.0.0.1:5060");
    var Dialog calls[3] := { f_await_invite(), f_await_invite(), f_await_invite() };
    var float pauses[3] := { 0.01, 0.01, 1.214 };
    for (var integer i := 0; i < 3; i := i + 1) {
      timer t := pauses[i]; t.start; t.timeout;
      f_answer(calls[i]);
      f_await_bye(calls[i]);
    }
  }
  function f_phone() runs on UserAgent {
    f_open(p_local := "127.0.0.1:5060");
    while (true) { f_await_bye(f_accept_call()) }
  }
  function f_busy_once() runs on UserAgent {
    f_open(p_local := "127.0.0.1:5060");
    f_reject(f_await_invite());
    f_phone();
  }
  function f_call(boolean p_hangs_up) runs on UserAgent {
    var Dialog dialog := f_establish("127.0.0.1:5060");
    timer t := 10.0; t.start; t.timeout;
    if (p_hangs_up) { f_bye(dialog) }
  }
  function f_four_calls() runs on UserAgent {
    for (var integer i := 0; i < 4; i := i + 1) { UserAgent.create.start(f_call(true)) }
    all component.done;
  }
  function f_one_never_hangs_up() runs on UserAgent {
    UserAgent.create.start(f_call(false));
    timer t := 20.0; t.start; t.timeout;
    UserAgent.create.start(f_call(true));
    all component.done;
  }
}
"""


def simulate(ttcn, script, stand_in, **parameters):
    peers = ttcn.folder / "Peers.ttcn"
    peers.write_text(PEERS)
    given = [f"-ppx_{name}={value}" for name, value in parameters.items()]
    return ttcn("run", INTEROP / script, peers, "--simulate", "--sut", f"Peers.{stand_in}", *given)


def simulated_seconds(run, counts):
    return float(re.search(rf"([\d.]+) mtc: {counts}", run.stdout)[1])


def test_the_caller_places_calls_at_once_and_gives_percentiles(ttcn):
    run = simulate(ttcn, "caller.ttcn", "f_three_at_once", calls=3, parallel=3)
    assert run.status == 0
    assert "3 good calls, 0 failed, 0 not placed" in run.stdout
    assert "set-up time in ms: 50% 20.0, 90% 1300.0, 99% 1300.0, 100% 1300.0" in run.stdout


@pytest.mark.parametrize("parallel", [1, 4, 50])
def test_the_caller_keeps_its_rate(ttcn, parallel):
    run = simulate(ttcn, "caller.ttcn", "f_phone", calls=21, parallel=parallel, rate=2)
    assert simulated_seconds(run, "21 good calls") == pytest.approx(10, abs=0.1)


def test_the_caller_counts_a_failed_call_and_those_not_placed(ttcn):
    run = simulate(ttcn, "caller.ttcn", "f_busy_once", calls=6, parallel=2, rate=1)
    assert run.status == 1
    assert "3 good calls, 1 failed, 2 not placed" in run.stdout


@pytest.mark.parametrize(("parallel", "seconds"), [(0, 10), (2, 20), (1, 40)])
def test_the_callee_takes_only_so_many_calls_at_once(ttcn, parallel, seconds):
    run = simulate(ttcn, "callee.ttcn", "f_four_calls", calls=4, parallel=parallel)
    assert run.status == 0
    assert simulated_seconds(run, "4 good calls, 0 failed") == pytest.approx(seconds, abs=1)


def test_the_callee_frees_the_line_of_a_failed_call(ttcn):
    run = simulate(ttcn, "callee.ttcn", "f_one_never_hangs_up", calls=2, parallel=1)
    assert run.status == 1
    assert "1 good calls, 1 failed" in run.stdout


def test_register_and_call_has_at_most_15_lines():
    lines = (INTEROP / "register_and_call.ttcn").read_text().splitlines()
    assert sum(bool(line.strip()) and not line.strip().startswith("//") for line in lines) <= 15
