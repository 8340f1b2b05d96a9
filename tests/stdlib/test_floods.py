"""What a peer or a component can make the tester hold is bounded by bytes."""

import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.interpreter.reports import steps
from pyttcn.interpreter.runtime import queue_sizes
from pyttcn.stdlib.sip import agent, recent, sizes
from pyttcn.stdlib.sip.codec.messages import decode
from pyttcn.stdlib.sip.composing import response_to
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.stack import stack_of
from support.loopback_peers import PATIENCE
from support.sip_bench import Bench, request, response
from support.sip_scripts import free_address

LIMIT = 1 << 20
QUEUES = """import from SIP all; import from UDP all; import from TCP all;
type record Parcel { integer number, record of octetstring parts }
type port Link message { inout Parcel, octetstring }
type component Node { port Link p, q; port UdpPort udp; port TcpPort server, client }
const charstring c_here := "127.0.0.1:5062";
const octetstring c_load := int2oct(0, 40000);
function f_fresh(integer i) return octetstring { return c_load & int2oct(i, 2) }
function f_pause() { timer t := 0.001; t.start; t.timeout }
function f_link() runs on Node {
  connect(self:p, self:p);
  connect(self:q, self:q);
  setverdict(pass);
}

testcase tc_strings() runs on Node {
  f_link();
  for (var integer i := 0; i < 40; i := i + 1) { p.send(f_fresh(i)) }
}
testcase tc_records_on_two_ports() runs on Node {
  f_link();
  for (var integer i := 0; i < 20; i := i + 1) {
    p.send(Parcel:{ i, { f_fresh(i) } });
    q.send(Parcel:{ i, { f_fresh(i) } });
  }
}
testcase tc_udp() runs on Node {
  map(self:udp, system:udp) param (c_here, c_here);
  for (var integer i := 0; i < 40; i := i + 1) { udp.send(f_fresh(i)); f_pause() }
}
testcase tc_tcp() runs on Node {
  map(self:server, system:server) param (c_here, "", LENGTH_32_E);
  map(self:client, system:client) param ("", c_here, LENGTH_32_E);
  for (var integer i := 0; i < 40; i := i + 1) { client.send(f_fresh(i)); f_pause() }
}
function f_flood() runs on UserAgent {
  f_set("raw", "true");
  for (var integer i := 0; i < 60; i := i + 1) {
    sip.send(f_request(f_new_dialog(c_here), MESSAGE_E, "", { commonBinary := f_fresh(i) }));
    f_pause();
  }
}
testcase tc_set_aside() runs on UserAgent {
  f_open(p_local := c_here);
  UserAgent.create.start(f_flood());
  f_await_invite();
}
testcase tc_taken_in_time() runs on Node {
  f_link();
  for (var integer i := 0; i < 200; i := i + 1) {
    p.send(f_fresh(i));
    if (i >= 10) { p.receive }
  }
}
testcase tc_shared() runs on Node {
  f_link();
  for (var integer i := 0; i < 200; i := i + 1) { p.send(Parcel:{ i, { c_load } }) }
}
"""


def test_queues_name_their_limit(ttcn, monkeypatch):
    monkeypatch.setattr(queue_sizes, "MOST_BYTES", LIMIT)
    monkeypatch.setattr(agent, "MOST_BYTES_ASIDE", LIMIT)
    monkeypatch.setattr(steps, "MOST_LARGE_BYTES", LIMIT // 8)
    run = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": QUEUES})
    assert run.report, run.stderr
    within = {"a.tc_taken_in_time", "a.tc_shared"}
    assert len(run.verdicts) == 7
    for name, verdict in run.verdicts.items():
        assert verdict == ("pass" if name in within else "error"), run.stdout
        assert name in within or f"limit of {LIMIT} bytes" in run.reasons[name]
    ttcn("run", "a.ttcn", "--simulate", "-k", "tc_udp", "--html", "a.html")
    assert f"not kept: over the limit of {LIMIT // 8} bytes" in (ttcn.folder / "a.html").read_text()


def large(method, number, kind):
    """A request of its own transaction and call, which is large in one way."""
    lines = ["Event: mwi", "Subscription-State: active"]
    if kind == "elements":
        lines.append("Contact: " + ",".join(f"<a:{number}.{each}>" for each in range(200)))
    data = request(method, *lines, branch=f"z9hG4bK{number}")
    data = data.replace(b"Call-ID: c", b"Call-ID: %d" % number + b"c" * 40000 * (kind == "name"))
    return data.replace(b"Length: 0", b"Length: 40000") + b"x" * 40000 if kind == "body" else data


each_kind = pytest.mark.parametrize("kind", ["body", "name", "elements"])


@each_kind
def test_the_estimate_is_near_the_size(kind):
    data = large("MESSAGE", 1, kind)
    measured = sizes.measured_size(decode(data).value) + len(data)
    assert measured / 2 < sizes.estimated_size(data) < measured * 2


@each_kind
@pytest.mark.parametrize("raw", ["false", "true"])
def test_unanswered_requests_name_their_limit(monkeypatch, kind, raw):
    monkeypatch.setattr(sizes, "MOST_UNANSWERED_BYTES", LIMIT)
    bench = Bench(raw=raw)
    for number in range(20):
        bench.peer_sends(large("MESSAGE", number, kind))
        bench.adapter.send(answer(bench), None, None)
    with pytest.raises(PluginError, match=f"unanswered SIP requests exceed the limit of {LIMIT}"):
        for number in range(20, 40):
            bench.peer_sends(large("MESSAGE", number, kind))


def answer(bench):
    """With the tag that the library would give."""
    last = bench.queue[-1]
    return response_to(last, 200, stack_of(bench).dialogs.first_tag(Identity(last)))


@pytest.mark.parametrize("method", ["OPTIONS", "NOTIFY"])
def test_answered_requests_leave_a_bounded_trace(monkeypatch, method):
    monkeypatch.setattr(recent, "MOST_BYTES", LIMIT)
    bench = Bench()
    for number in range(60):
        bench.peer_sends(large(method, number, "name"))
        bench.adapter.send(answer(bench), None, None)
    stack = stack_of(bench)
    assert not stack.dialogs.in_use
    assert 5 < len(stack.dialogs.ended) <= LIMIT // 40000
    assert 5 < len(stack.servers.finished) <= LIMIT // 40000


def test_a_transaction_remembers_only_so_many_forks():
    bench = Bench()
    bench.send(request("INVITE"))
    for status, lines in ((180, ("Require: 100rel", "RSeq: 1")), (200, ())):
        for number in range(300):
            bench.peer_sends(response(bench.heard[0][1], status, *lines, tag=number))
        clients = stack_of(bench).clients
        (invite,) = (*clients.active.values(), *clients.finished.values())
        assert len(invite.rseqs or invite.acks) <= 257


@pytest.mark.slow
@pytest.mark.parametrize("report", [(), ("--html", "a.html")])
@pytest.mark.parametrize(
    ("method", "words"), [("MESSAGE", "exceed the limit of"), ("OPTIONS", "came instead: OPTIONS")]
)
def test_a_flood_is_survived_within_a_gigabyte(ttcn, method, words, report):
    address = free_address()
    body = f'f_open(p_local := "{address}"); f_await_new_request(INFO_E, p_limit := 15.0)'
    ttcn.write({"a.ttcn": f"import from SIP all; testcase tc() runs on UserAgent {{ {body} }}"})

    def flood():
        host, _, port = address.partition(":")
        deadline = time.monotonic() + PATIENCE
        with socket.socket() as link, suppress(OSError):
            while link.connect_ex((host, int(port))) and time.monotonic() < deadline:
                time.sleep(0.05)
            for number in range(1500):
                head = request(method, branch=f"z9hG4bK{number}", via=f"TCP {address}")
                link.sendall(head.replace(b"Length: 0", b"Length: 900000") + b"x" * 900_000)
            while link.recv(65536):
                pass

    thread = threading.Thread(target=flood, daemon=True)
    thread.start()
    command = Path(sys.executable).with_name("ttcn")
    done = subprocess.run(
        ["sh", "-c", 'ulimit -v 1048576; exec "$0" run a.ttcn "$@"', command, *report],
        cwd=ttcn.folder,
        capture_output=True,
        text=True,
    )
    thread.join()
    assert done.returncode == 1 and words in done.stdout, done.stdout + done.stderr
