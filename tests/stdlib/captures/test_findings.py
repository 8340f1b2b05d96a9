"""What `ttcn inspect` finds in a capture must be true, whatever the capture has lost."""

from itertools import combinations

import pytest

from pyttcn.stdlib.captures.findings import findings_of
from pyttcn.stdlib.captures.hops import sightings_of
from pyttcn.stdlib.captures.messages.captured import Captured
from support import captured_calls as calls
from support.captured_calls import ALICE, BOB, INVITE, PROXY, request, response

CALLS = {
    "plain": calls.plain_call(),
    "long": calls.long_call(),
    "cancelled": calls.cancelled_call(),
    "proxied": calls.proxied(calls.long_call()),
    "bypassed": calls.proxied(calls.plain_call(), records_route=False),
}


def captured(call, gap=0.2):
    return [Captured(n, n * gap, "UDP", *it[1:], it[0]) for n, it in enumerate(call, 1)]


def found(messages, end=1000.0):
    return [(e.rule.id, e.culprit) for e in findings_of(sightings_of(messages), end)]


@pytest.mark.parametrize("name", CALLS)
def test_a_right_call_has_no_finding_whichever_part_is_captured(name):
    call = captured(CALLS[name])
    for at in range(len(call)):
        assert found(call[at:]) == found(call[: at + 1], end=call[at].time) == [], at
        assert found(call[:at] + call[at + 1 :]) == [], at
        assert found([*call[:at], call[at].cut_short(), *call[at + 1 :]]) == [], at
    for host in (ALICE, BOB):
        assert found([each for each in call if each.source == host]) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_nor_if_two_messages_are_lost(name):
    call = captured(CALLS[name])
    for lost in combinations(call, 2):
        # Nothing is left to show that a 487 and its ACK were ever there.
        is_traceless = name == "cancelled" and list(lost) == call[-2:]
        expected = [("cancel-unfinished", BOB)] * is_traceless
        assert found([e for e in call if e not in lost]) == expected, [e.place for e in lost]


def test_a_frame_that_is_captured_many_times_is_no_repeat():
    assert found(captured([(INVITE, ALICE, BOB)] * 6, gap=0.001)) == []


def test_parties_and_a_proxy_on_one_host_are_told_apart_by_their_ports():
    ports = {ALICE: 5062, PROXY: 5060, BOB: 5064}
    call = [(data, *(("::1", ports[e]) for e in ends)) for data, *ends in CALLS["proxied"]]
    assert found(captured(call)) == []
    assert found(captured(changed(call, b"CSeq: 8 BYE", b"CSeq: 7 BYE"))) == [
        ("cseq-order", ("::1", 5064))
    ]


def test_a_log_with_no_addresses_or_times_gives_no_finding_against_a_proxy():
    call = [Captured(n, None, "", ("", 0), ("", 0), it[0]) for n, it in enumerate(CALLS["proxied"])]
    assert found(call, None) == []


def changed(call, old, new, where=b""):
    assert any(old in data and where in data for data, *_ in call)
    return [(data.replace(old, new) if where in data else data, *ends) for data, *ends in call]


@pytest.mark.parametrize(
    ("old", "new", "where", "rule", "culprit"),
    [
        (b"Max-Forwards: 70\r\n", b"", b"3 UPDATE", "max-forwards", ALICE),
        (b"ACK sip:bob@192.0.2.2", b"ACK sip:bob@192.0.2.9", b"1 ACK", "remote-target", ALICE),
        (b"CSeq: 1 ACK", b"CSeq: 2 ACK", b"", "ack-unmatched", ALICE),
        (b"tag=a", b"tag=x", b"8 BYE", "dialog-tags", BOB),
        (b"RAck: 1 1", b"RAck: 5 1", b"", "rack", ALICE),
        (b"a=recvonly", b"a=sendrecv", b"", "answer-direction", ALICE),
        (b"o=- 1 3", b"o=- 1 2", b"a=sendonly", "origin-version", BOB),
        (b"bKUPDATE3", b"bKother", b"SIP/2.0 200", "response-via", BOB),
    ],
)
@pytest.mark.parametrize("name", ["long", "proxied"])
def test_a_fault_is_found_once_and_where_it_begins(name, old, new, where, rule, culprit):
    findings = found(captured(changed(CALLS[name], old, new, where)))
    assert [each for each in findings if each[0] == rule] == [(rule, culprit)]


OK = response(INVITE, 200, body=calls.sdp(BOB))


@pytest.mark.parametrize(
    ("call", "finding"),
    [
        ([(INVITE, ALICE, BOB)] * 4, ("response-missing", BOB)),
        (calls.proxied([(INVITE, ALICE, BOB)] * 4), ("response-missing", BOB)),
        ([(INVITE, ALICE, BOB), *[(OK, BOB, ALICE)] * 4], ("ack-missing", ALICE)),
        (calls.proxied([(INVITE, ALICE, BOB), *[(OK, BOB, ALICE)] * 4]), ("ack-missing", ALICE)),
    ],
)
def test_repeats_prove_a_silence(call, finding):
    assert found(captured(call, gap=1.0)) == [finding]


def test_what_comes_late_is_not_said_to_be_missing():
    call = [*[(INVITE, ALICE, BOB)] * 5, *[(OK, BOB, ALICE)] * 5, (request("ACK", 1), ALICE, BOB)]
    assert found(captured(call, gap=10.0)) == []


def test_repeats_prove_a_silence_in_a_log_with_no_times():
    call = captured([(INVITE, ALICE, BOB), *[(OK, BOB, ALICE)] * 4])
    assert found([each._replace(time=None) for each in call], None) == [("ack-missing", ALICE)]


def test_a_notify_is_missing_only_if_the_capture_goes_on_long_enough():
    subscribe = request("SUBSCRIBE", 1, "Event: presence", "Expires: 60", tag="")
    call = captured(
        [(subscribe, ALICE, BOB), (response(subscribe, 200, "Expires: 60"), BOB, ALICE)]
    )
    assert found(call, end=40.0) == [("notify-missing", BOB)]
    assert found(call, end=5.0) == found(call, end=None) == []


def test_what_was_decrypted_before_the_capture_may_name_tls_in_via():
    call = captured(changed(CALLS["plain"], b"2.0/UDP", b"2.0/TLS"))
    assert found([each._replace(transport="TCP") for each in call]) == []
    assert {rule for rule, _ in found(call)} == {"via-transport"}
