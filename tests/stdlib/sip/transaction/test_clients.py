import pytest

from pyttcn.interpreter.plugin import PluginError
from support.sip_bench import Bench, request, response

INVITE, BYE = request("INVITE"), request("BYE")
RELIABLE = "Require: 100rel"


def test_timers_a_and_b():
    bench = Bench()
    bench.send(INVITE)
    bench.wait(31.9)
    assert bench.times("INVITE") == [0, 0.5, 1.5, 3.5, 7.5, 15.5, 31.5]
    assert bench.queue == []
    bench.wait(0.2)
    assert bench.delivered() == [
        "no response to INVITE from 127.0.0.1:5070 over UDP within 32 s (Timer B; sent 7 times)"
    ]


def test_timers_e_and_f():
    bench = Bench()
    bench.send(BYE)
    bench.wait(40)
    assert bench.times("BYE") == [0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5]
    assert "Timer F" in bench.delivered()[0]


def test_a_provisional_response_stops_timer_a_and_slows_timer_e():
    bench = Bench()
    for message in (INVITE, BYE):
        bench.send(message)
        bench.peer_sends(response(message, 100))
    bench.wait(100)
    assert bench.times("INVITE") == [0]
    assert bench.times("BYE")[:4] == [0, 0.5, 4.5, 8.5]
    assert [text[:24] for text in bench.delivered()[2:]] == ["no final response to BYE"]


def test_t1_is_a_setting():
    bench = Bench(t1="0.1")
    bench.send(INVITE)
    bench.wait(7)
    assert bench.times("INVITE")[:3] == [0, 0.1, 0.3]
    assert "within 6.4 s" in bench.delivered()[0]


def test_a_refusal_is_acknowledged_each_time_until_timer_d():
    bench = Bench()
    bench.send(INVITE)
    for pause in (31, 2, 0):
        bench.peer_sends(response(INVITE, 486))
        bench.wait(pause)
    assert bench.times("ACK") == [0, 31]
    assert b"branch=z9hG4bK1" in bench.heard[1][1]
    assert b"tag=b" in bench.heard[1][1]
    assert (bench.delivered(), bench.remarks()) == (["486 X"], ["repeat", "stray"])


def test_timer_k_absorbs_repeats():
    bench = Bench()
    bench.send(BYE)
    for pause in (4.9, 0.2, 0):
        bench.peer_sends(response(BYE, 200))
        bench.wait(pause)
    assert (bench.delivered(), bench.remarks()) == (["200 X"], ["repeat", "stray"])


def test_each_repeated_2xx_is_acknowledged_again_and_each_fork_is_new():
    bench = Bench()
    bench.send(INVITE)
    bench.peer_sends(response(INVITE, 200))
    bench.peer_sends(response(INVITE, 200))
    bench.send(request("ACK", branch="z9hG4bK2", to_tag="b"))
    bench.wait(1)
    bench.peer_sends(response(INVITE, 200))
    bench.peer_sends(response(INVITE, 200, tag="fork"))
    bench.peer_sends(response(INVITE, 180))
    assert bench.times("ACK") == [0, 1]
    assert bench.delivered() == ["200 X", "200 X"]
    assert bench.remarks() == ["repeat", "repeat", "late"]


def test_raw_mode_adds_absorbs_and_repeats_nothing():
    bench = Bench(raw="true")
    bench.send(INVITE)
    for status in (200, 200, 180, 486):
        bench.peer_sends(response(INVITE, status))
    bench.wait(60)
    assert bench.delivered() == ["200 X", "200 X", "180 X", "486 X"]
    assert [data for _, data in bench.heard] == [INVITE]


def test_provisional_responses_come_once_and_reliable_ones_in_order():
    bench = Bench()
    bench.send(INVITE)
    for lines in [(), (), ("Subject: new",)]:
        bench.peer_sends(response(INVITE, 180, *lines))
    for number in (7, 7, 9, 8, 9):
        bench.peer_sends(response(INVITE, 183, RELIABLE, f"RSeq: {number}"))
    numbers = [each["msgHeader"].get("rSeq", {}).get("responseNum") for each in bench.queue]
    assert numbers == [None, None, 7, 8, 9]
    assert bench.remarks() == ["repeat", "repeat", "out of order"]


@pytest.mark.parametrize(
    "other", [request("INVITE", branch="z9hG4bK2"), request("INVITE", number=2), request("CANCEL")]
)
def test_a_response_belongs_to_its_request_by_branch_and_cseq(other):
    bench = Bench()
    bench.send(INVITE)
    bench.peer_sends(response(other, 200))
    assert (bench.queue, bench.remarks()) == ([], ["stray"])
    assert (
        "200 X from 127.0.0.1:5070 over UDP matched no request" in bench.adapter.explain_silence()
    )


def test_a_closed_port_ends_the_transaction_after_a_second_try():
    bench = Bench()
    bench.peer.close()
    bench.send(INVITE)
    assert "127.0.0.1:5070 over UDP: port unreachable (ICMP)" in bench.adapter.explain_silence()
    bench.wait(1.5)
    assert bench.delivered() == [
        "no response to INVITE from 127.0.0.1:5070 over UDP: port unreachable (ICMP)"
    ]


def test_a_refused_connection_ends_it_at_once():
    bench = Bench(transport="tcp")
    bench.send(INVITE)
    assert bench.delivered() == [
        "no response to INVITE from 127.0.0.1:5070 over TCP: connection refused"
    ]


def test_sending_a_request_twice_needs_raw_mode():
    bench = Bench()
    bench.send(BYE)
    with pytest.raises(PluginError, match="only raw mode can send it again"):
        bench.send(BYE)
