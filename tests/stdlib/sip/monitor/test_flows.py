"""What networks, forks and proxies do to a flow is nobody's fault; and the monitor's limits."""

import tracemalloc
from itertools import islice

import pytest

from pyttcn.stdlib.sip.monitor import calls
from pyttcn.stdlib.sip.monitor.monitor import Monitor
from support.sip_flows import (
    FLOWS,
    as_bytes,
    edited,
    exchange,
    findings,
    moved_after,
    packet_of,
    request,
    response,
    sdp,
    with_after,
    without,
)

INVITE = FLOWS["call"]["invite"]


@pytest.mark.parametrize("viewer", "ab")
@pytest.mark.parametrize("name", FLOWS)
def test_a_repeat_of_any_message_at_any_later_time_is_no_finding(name, viewer):
    steps = list(FLOWS[name].values())
    for transport in ("UDP", "TCP"):
        assert findings(FLOWS[name], viewer, transport) == []
    for index, step in enumerate(steps):
        for later in range(index + 1, len(steps) + 1):
            flow = dict(enumerate([*steps[:later], step, *steps[later:]]))
            assert findings(flow, viewer) == [], (index, later)


@pytest.mark.parametrize("viewer", "ab")
@pytest.mark.parametrize("name", FLOWS)
def test_a_watch_may_begin_and_end_at_any_message(name, viewer):
    steps = list(FLOWS[name].items())
    for index in range(len(steps)):
        assert findings(dict(steps[:index]), viewer, end=1.0) == [], index
        assert findings(dict(steps[index:]), viewer) == [], index


@pytest.mark.parametrize(
    ("viewer", "flow"),
    [
        ("a", moved_after("call", "invite 200", "100", "180")),
        ("a", moved_after("cancel", "487", "cancel 200")),
        ("a", moved_after("subscribe", "last 200", "subscribe 200")),
        ("a", moved_after("subscribe", "last 200", "notify", "notify 200")),
        ("a", moved_after("refer", "notify 200", "refer 202")),
        ("a", moved_after("prack", "invite ack", "prack 200", "second prack 200")),
        ("b", moved_after("update", "info 200", "update", "update 200")),
        ("b", moved_after("hold", "hold ack", "invite ack")),
    ],
)
def test_a_message_may_be_overtaken(viewer, flow):
    assert findings(flow, viewer) == []


def test_a_reliable_response_may_overtake_any_but_the_first():
    third = {"181": response(INVITE, 181, "Require: 100rel", "RSeq: 7")}
    flow = with_after("prack", "prack 200", third)
    assert findings(flow, "a") == []
    assert findings(flow, "a", "TCP")[0] == ("rseq-order", "b")
    skipped = without(flow, "180", "second prack", "second prack 200")
    assert findings(skipped, "a", end=1.0) == [("rseq-order", "b")]


def test_nothing_overtakes_on_a_connection():
    flow = moved_after("update", "info 200", "update", "update 200")
    assert findings(flow, "b", "TCP") == [("cseq-order", "a")]


def test_each_fork_has_its_own_answer_target_and_numbers():
    second = {
        "other 200": response(INVITE, 200, body=sdp("c", 5)),
        "other ack": request("a", "ACK", 1),
        **exchange("other bye", request("a", "BYE", 2)),
    }
    second = edited(second, "|".join(second), "tag=tb", "tag=tc", "sip:b@127", "sip:c@127")
    flow = with_after("hold", "invite ack", second)
    assert findings(flow, "a") == []
    assert findings(without(flow, "other ack", "other bye", "other bye 200"), "a") == [
        ("ack-missing", "a")
    ]


def through_a_proxy(flow):
    """Both ends are the watched side's, as when one test plays the caller and the callee."""
    monitor, via = Monitor(), "Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKproxy{}\nVia"
    for index, (_, text) in enumerate(flow.values()):
        is_response, branch = text.startswith("SIP/"), text.partition("branch=")[2].split()[0]
        far = text.replace("Via", via.format(branch), 1)
        for by, each in zip("ab", (far, text) if is_response else (text, far), strict=True):
            monitor.observe(index / 1000, packet_of(by, as_bytes(each), "a"))
    monitor.finish(40.0)
    return [(each.rule.id, each.is_local) for each in monitor.breaches]


@pytest.mark.parametrize("name", ["call", "hold", "prack", "late offer", "subscribe", "refer"])
def test_a_call_may_pass_the_watched_side_twice(name):
    assert through_a_proxy(FLOWS[name]) == []


def test_our_own_fault_is_not_the_peers_when_it_comes_back():
    unversioned = edited("hold", "hold 200", "7 2", "7 1")
    assert through_a_proxy(unversioned) == [("origin-version", True)]
    assert through_a_proxy(without("hold", "hold ack", "bye", "bye 200")) == [("ack-missing", True)]


@pytest.mark.parametrize("header", ["Via", "From", "To", "Call-ID", "CSeq"])
@pytest.mark.parametrize("line", ["", r"\1: < <\n"])
def test_a_response_is_not_blamed_for_what_it_copies(header, line):
    flow = edited("call", "bye|bye 200", rf"^({header}):.*\n", line)
    assert findings(flow, "a") == [("header-syntax" if line else "header-missing", "a")]


def test_a_faulty_request_excuses_only_the_responses_of_its_own_call():
    faulty = edited("busy", "invite", "^From:.*\n", "", "ID: call", "ID: x", "INVITE1", "x")
    flow = {"faulty": faulty["invite"]} | edited("call", "180", "^From:.*\n", "")
    assert findings(flow, "a") == [("header-missing", "a"), ("header-missing", "b")]


def test_a_response_that_copies_a_wrong_method_is_not_missing():
    assert findings(edited("call", "bye|bye 200", "9 BYE", "9 INFO"), "a") == [("cseq-method", "a")]


def test_what_we_owe_does_not_excuse_what_the_peer_owes_in_another_transaction():
    flow = without("call", "bye 200") | {"info": request("b", "INFO", 1)}
    assert findings(flow, "a") == [("response-missing", "b"), ("response-missing", "a")]


@pytest.mark.parametrize(
    ("flow", "step", "rule", "too_late"),
    [
        (without("call", "invite ack"), "bye", "ack-missing", 4.0),
        (without("callee hangs up", "invite ack"), "bye", "ack-missing", 32.0),
        (without("prack", "second prack", "second prack 200"), "invite 200", "prack-missing", 32.0),
    ],
)
def test_going_on_does_not_excuse_a_message_that_is_long_overdue(flow, step, rule, too_late):
    for pause in (too_late - 0.9, too_late):
        monitor, now = Monitor(), 0.0
        for name, (by, text) in flow.items():
            now += pause * (name == step)
            monitor.observe(now, packet_of(by, as_bytes(text), "b"))
        monitor.finish(now)
        assert [each.rule.id for each in monitor.breaches] == [rule] * (pause == too_late)


def test_a_request_with_new_credentials_needs_a_new_number_at_another_port_too():
    again = edited("register", "again", "q: 2", "q: 1")
    retry = edited(again, "again", "^Expires", 'Authorization: Digest realm="r"\nExpires')
    for flow, found in ((again, []), (retry, ["cseq-order"])):
        monitor = Monitor()
        for port, (by, text) in enumerate(without(flow, "again 200").values(), 5070):
            packet = packet_of(by, as_bytes(text), "b")
            monitor.observe(0.0, packet._replace(destination=("127.0.0.1", port)))
        assert [each.rule.id for each in monitor.breaches] == found


@pytest.mark.parametrize(("end", "found"), [(3.9, []), (4.1, [("response-missing", "b")])])
def test_an_early_end_gives_the_benefit_of_the_doubt(end, found):
    assert findings(without("call", "bye 200"), "a", end=end) == found


@pytest.mark.parametrize(("port", "found"), [(5070, [("origin-step", "b")]), (5999, [])])
def test_only_a_proxy_explains_a_version_that_is_skipped(port, found):
    route = "<sip:127.0.0.1:5070;lr>"
    flow = edited("hold", "hold 200", "7 2", "7 9")
    flow = edited(flow, "invite 200", "^CSeq", f"Record-Route: {route}\nCSeq")
    flow = edited(flow, "invite ack|hold|hold ack|bye", "^CSeq", f"Route: {route}\nCSeq")
    moved = {
        name: (by, text.replace("b@127.0.0.1:5070", f"b@127.0.0.1:{port}"))
        for name, (by, text) in flow.items()
    }
    assert findings(moved, "a") == found


def test_stun_on_the_sip_port_is_a_keep_alive():
    monitor = Monitor()
    monitor.observe(0.0, packet_of("b", bytes.fromhex("000100002112a442") + bytes(12), "a"))
    assert monitor.breaches == []


def test_a_finding_quotes_no_password_of_a_uri():
    monitor = Monitor()
    for by, text in edited("call", "bye", "^BYE sip:b", "BYE sip:b:hunter2").values():
        monitor.observe(0.0, packet_of(by, as_bytes(text), "a"))
    (found,) = monitor.breaches
    assert "hunter2" not in found.text


def endless(kind):
    filler = f"Subject: {'x' * 20_000}"
    for number in range(2, 1_000_000):
        if kind == "calls":
            by, text = request("b", "INVITE", 1, filler, first=True)
            yield by, text.replace("ID: call", f"ID: {number}").replace("INVITE1", str(number))
        elif kind == "parameters":
            yield request("b", "OPTIONS", number, "Reason: x" + f";p={number}" * 500, first=True)
        elif kind == "requests":
            yield request("b", "MESSAGE", number, filler, first=True)
        else:
            yield INVITE
            by, text = response(INVITE, 180, filler)
            yield by, text.replace("tag=tb", f"tag={number}")


@pytest.mark.parametrize("kind", ["calls", "requests", "parameters", "forks"])
def test_no_flood_fills_the_memory(kind, monkeypatch):
    monkeypatch.setattr(calls, "MOST_BYTES", 1 << 20)
    monitor = Monitor()
    tracemalloc.start()
    try:
        for by, text in islice(endless(kind), 400):
            monitor.observe(0.0, packet_of(by, as_bytes(text), "a"))
        assert tracemalloc.get_traced_memory()[0] < 3 << 20
    finally:
        tracemalloc.stop()
    assert monitor.breaches == []
