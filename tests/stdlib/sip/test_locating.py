"""Locating servers (RFC 3263), and requests that are too large for UDP."""

import socket
from pathlib import Path
from random import Random

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.messages import decode
from pyttcn.stdlib.sip.settings import Settings
from pyttcn.stdlib.sip.transport.hops import Hop
from pyttcn.stdlib.sip.transport.location import Server, in_order
from support.loopback_peers import PATIENCE
from support.sip_bench import Bench, request, response
from support.sip_scripts import free_address

TRIED = (
    "tried 127.0.0.2:5070 over UDP ({0}), then 127.0.0.3:5070 over UDP ({0}); DNS at 127.0.0.1:53"
)
FAILURES = {
    "tc_no_such_name": ("error", "NAPTR example.test gave no such name; SRV _sip._udp.example"),
    "tc_no_name_server": ("error", "127.0.0.9:53: NAPTR example.test gave port unreachable"),
    "tc_no_service": ("error", "SRV _sip._udp.example.test gave 0 0 0 ."),
    "tc_all_dead": ("fail", TRIED.format("port unreachable (ICMP)")),
    "tc_all_overloaded": ("fail", TRIED.format("503 Service Unavailable")),
    "tc_sips_is_never_plain": ("fail", "tried 127.0.0.3:5070 over TLS (connection refused); DNS"),
    "tc_another_refusal": ("fail", "OPTIONS was answered with 500"),
    "tc_heard_of": ("fail", "no final response to OPTIONS from 127.0.0.2:5070"),
}


def test_the_scenarios(ttcn):
    script = Path(__file__).with_name("locating.ttcn")
    outcome = ttcn("run", script, "--simulate", "--seed", "1", "-ppx_sip_monitor=fail")
    assert len(outcome.verdicts) == script.read_text().count("\ntestcase ")
    for name, verdict in outcome.verdicts.items():
        expected, words = FAILURES.get(name.partition(".")[2], ("pass", ""))
        assert verdict == expected and words in outcome.reasons[name], (name, outcome.reasons[name])


def test_the_order_follows_the_seed_and_not_the_response():
    servers = [Server((0, n // 4), n % 4, [Hop("UDP", "127.0.0.1", n)]) for n in range(8)]
    orders = {tuple(e.port for e in in_order(servers, Random(seed))) for seed in range(20)}
    assert len(orders) > 5
    assert all(set(each[:3]) == {1, 2, 3} and each[3::4] == (0, 4) for each in orders)
    assert in_order(servers[::-1], Random(1)) == in_order(servers, Random(1))


SLOW_RESOLVER = """import from SIP all;
modulepar charstring px_phone, px_name, px_resolver;
function f_phone() runs on UserAgent { f_open(p_local := px_phone); f_accept_new(OPTIONS_E) }
function f_other() runs on UserAgent {
  timer pause := 0.05;
  pause.start;
  pause.timeout;
  f_invite(px_resolver);
  pause.start(60.0);
  pause.timeout;
}
testcase tc() runs on UserAgent {
  UserAgent.create.start(f_phone());
  UserAgent.create.start(f_other());
  f_options(px_name);
}
"""


def test_the_systems_resolver_stalls_no_other_component(ttcn, monkeypatch):
    usual, phone = socket.getaddrinfo, free_address()
    with socket.socket(type=socket.SOCK_DGRAM) as sign_of_life:
        sign_of_life.bind(("127.0.0.1", 0))
        sign_of_life.settimeout(PATIENCE)

        def resolve(host, *arguments, **keywords):
            if host == "slow.test":
                sign_of_life.recv(1)
            return usual("127.0.0.1", *arguments, **keywords)

        monkeypatch.setattr(socket, "getaddrinfo", resolve)
        options = f"-ppx_phone={phone}", f"-ppx_name={phone.replace('127.0.0.1', 'slow.test')}"
        options += ("-ppx_resolver={}:{}".format(*sign_of_life.getsockname()),)
        files = {"a.ttcn": SLOW_RESOLVER}
        outcome = ttcn("run", "a.ttcn", *options, files=files, findings=["response-missing"])
    assert outcome.verdicts == {"a.tc": "pass"}


@pytest.mark.parametrize("text", ["ns.example.test", "127.0.0.1:0", "127.0.0.1,", "::1]"])
def test_a_bad_name_server_is_refused(text):
    with pytest.raises(PluginError, match="dns_server must be IP addresses"):
        Settings().updated({"dns_server": text})


def test_the_forms_of_a_name_server():
    servers = Settings().updated({"dns_server": "192.0.2.1, [0::1]:5353,::2"}).dns_server
    assert servers == (("192.0.2.1", 53), ("::1", 5353), ("::2", 53))


def send_of_size(bench, size):
    """The port writes the Via."""
    message = decode(request("OPTIONS", "Subject: x", "Contact: <sip:ttcn@127.0.0.1:5060>")).value
    del message["msgHeader"]["via"]
    probe = Bench()
    probe.adapter.send(message, None, None)
    message["msgHeader"]["subject"] = {
        **message["msgHeader"]["subject"],
        "summary": "x" * (1 + size - len(probe.packets[0].data)),
    }
    bench.adapter.send(message, None, None)
    bench.wait(0)


@pytest.mark.parametrize(("size", "transports"), [(1300, ["UDP"]), (1301, ["TCP", "UDP"])])
def test_a_large_request_returns_to_udp_if_tcp_is_refused(size, transports):
    bench = Bench(switch_to_tcp="true")
    send_of_size(bench, size)
    assert [each.transport for each in bench.packets] == transports
    for packet in bench.packets:
        assert len(packet.data) == size and f"SIP/2.0/{packet.transport} ".encode() in packet.data
        assert b"Contact: <sip:ttcn@127.0.0.1:5060>" in packet.data
    bench.peer_sends(response(bench.heard[0][1], 200))
    bench.wait(40)
    assert bench.delivered() == ["200 X"]
