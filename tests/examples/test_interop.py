"""The interop scripts against small peers on real sockets; tests/peers has the real programs."""

import socket
import threading
from pathlib import Path

import pytest
from sip_bench import response
from sip_scripts import Run, free_address

INTEROP = Path(__file__).parents[2] / "examples" / "interop"


@pytest.fixture
def peer():
    with socket.socket(type=socket.SOCK_DGRAM) as opened:
        opened.bind(("127.0.0.1", 0))
        opened.settimeout(60)
        yield opened


def address_of(opened):
    return "{}:{}".format(*opened.getsockname())


def call(folder, remote, *options):
    return Run(folder, INTEROP / "caller.ttcn", "-p", f"px_remote={remote}", *options)


def test_the_caller_names_a_refusal(tmp_path, peer):
    def refuse():
        invite, source = peer.recvfrom(65535)
        peer.sendto(b"not SIP", source)
        peer.sendto(response(invite, 486).replace(b"486 X", b"486 Busy Here"), source)

    thread = threading.Thread(target=refuse)
    thread.start()
    run = call(tmp_path, address_of(peer))
    thread.join()
    assert run.status == 1
    assert "INVITE was answered with 486 Busy Here" in run.output


def test_the_caller_names_a_silent_peer(tmp_path, peer):
    configuration = tmp_path / "quick.cfg"
    configuration.write_text('[TESTPORT_PARAMETERS]\n*.sip.t1 := "0.005"\n')
    run = call(tmp_path, address_of(peer), "-c", configuration)
    assert run.status == 1
    assert f"no response to INVITE from {address_of(peer)} over UDP" in run.output


def test_the_caller_names_a_closed_port(tmp_path):
    remote = free_address()
    run = call(tmp_path, remote)
    assert run.status == 1
    assert f"{remote} over UDP: port unreachable (ICMP)" in run.output


def test_the_callee_names_a_port_in_use(tmp_path, peer):
    run = Run(tmp_path, INTEROP / "callee.ttcn", "-p", f"px_local={address_of(peer)}")
    assert run.status == 1
    assert f"the UDP port {address_of(peer)} is already in use" in run.output


def test_register_and_call_has_at_most_15_lines():
    lines = (INTEROP / "register_and_call.ttcn").read_text().splitlines()
    assert sum(bool(line.strip()) and not line.strip().startswith("//") for line in lines) <= 15
