import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip import stack
from pyttcn.stdlib.sip.text.functions import f_headers
from support.sip_bench import Bench, request

INVITE, BYE = request("INVITE"), request("BYE")
DOUBLING_TO_T2 = [0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5]


def answered(status, message=INVITE, **headers):
    bench = Bench()
    bench.peer_sends(message)
    bench.respond(status, **headers)
    return bench


def test_a_slow_test_gets_100_trying_sent_and_repeated_for_it():
    bench = Bench()
    bench.peer_sends(INVITE)
    bench.wait(1)
    bench.peer_sends(INVITE)
    assert bench.times("SIP/2.0 100") == [0.2, 1]
    assert bench.delivered() == ["INVITE"]


def test_100_trying_has_the_timestamp_of_the_request():
    bench = Bench()
    bench.peer_sends(request("INVITE", "Timestamp: 54.2"))
    bench.wait(1)
    assert b"\r\nTimestamp: 54.2\r\n" in bench.heard[0][1]


def test_timers_g_and_h():
    bench = answered(486)
    bench.wait(40)
    assert bench.times("SIP/2.0") == DOUBLING_TO_T2
    assert bench.delivered()[1] == (
        "no ACK for 486 Busy Here from 127.0.0.1:5070 over UDP within 32 s (Timer H; sent 11 times)"
    )


@pytest.mark.parametrize(("status", "branch"), [(486, "z9hG4bK1"), (200, "z9hG4bK2")])
def test_the_ack_stops_the_repeats_and_comes_once(status, branch):
    bench = answered(status)
    bench.wait(1)
    for _ in range(2):
        bench.peer_sends(request("ACK", branch=branch, to_tag="b"))
    bench.peer_sends(INVITE)
    bench.wait(60)
    assert bench.times("SIP/2.0") == [0, 0.5]
    assert (bench.delivered(), bench.remarks()) == (["INVITE", "ACK"], ["repeat", "repeat"])


def test_a_2xx_is_repeated_until_its_own_ack():
    bench = answered(200)
    bench.peer_sends(request("ACK", branch="z9hG4bK2", to_tag="b", number=2))
    bench.wait(40)
    assert bench.times("SIP/2.0") == DOUBLING_TO_T2
    assert bench.delivered()[1].startswith("no ACK for 200 OK")
    assert "an ACK from 127.0.0.1:5070 over UDP matched no" in bench.adapter.explain_silence()


def test_a_reliable_provisional_response_is_repeated_until_its_prack():
    bench = answered(183, **f_headers("Require: 100rel\nRSeq: 5"))
    for number, rseq in ((2, 4), (3, 5)):
        bench.wait(2)
        bench.peer_sends(request("PRACK", f"RAck: {rseq} 1 INVITE", to_tag="b", number=number))
    bench.wait(60)
    assert bench.times("SIP/2.0 183") == [0, 0.5, 1.5, 3.5]


def test_timer_j():
    bench = answered(200, BYE)
    for pause in (31, 2):
        bench.wait(pause)
        bench.peer_sends(BYE)
    assert bench.times("SIP/2.0 200") == [0, 31]
    assert bench.delivered() == ["BYE", "BYE"]


def test_a_second_final_response_needs_raw_mode():
    with pytest.raises(PluginError, match="the BYE has had its final response"):
        answered(200, BYE).respond(500)


def test_too_many_unanswered_requests_are_refused(monkeypatch):
    monkeypatch.setattr(stack, "MOST_UNANSWERED", 3)
    bench = Bench()
    for number in range(4):
        bench.peer_sends(request("MESSAGE", number=number))
    assert (len(bench.queue), bench.times("SIP/2.0 503")) == (3, [0])
    assert bench.remarks() == ["over the limit of 3 unanswered requests"]
