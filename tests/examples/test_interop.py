"""The interop scripts against small peers on real sockets; tests/peers has the real programs."""

import socket
import threading
from pathlib import Path

import pytest
from sip_bench import response
from sip_scripts import free_address

INTEROP = Path(__file__).parents[2] / "examples" / "interop"


@pytest.fixture
def peer():
    with socket.socket(type=socket.SOCK_DGRAM) as opened:
        opened.bind(("127.0.0.1", 0))
        opened.settimeout(60)
        yield opened


def address_of(opened):
    return "{}:{}".format(*opened.getsockname())


def call(ttcn, remote, *options):
    return ttcn("run", INTEROP / "caller.ttcn", "-p", f"px_remote={remote}", *options)


def test_the_caller_names_a_refusal(ttcn, peer):
    def refuse():
        invite, source = peer.recvfrom(65535)
        peer.sendto(b"not SIP", source)
        peer.sendto(response(invite, 486).replace(b"486 X", b"486 Busy Here"), source)

    thread = threading.Thread(target=refuse)
    thread.start()
    run = call(ttcn, address_of(peer))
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


def test_register_and_call_has_at_most_15_lines():
    lines = (INTEROP / "register_and_call.ttcn").read_text().splitlines()
    assert sum(bool(line.strip()) and not line.strip().startswith("//") for line in lines) <= 15
