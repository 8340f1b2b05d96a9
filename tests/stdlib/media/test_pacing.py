"""What a sender does when its process has been busy."""

import struct
from random import Random
from types import SimpleNamespace

import pytest

from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.stdlib.media.streams.agreement import Agreement
from pyttcn.stdlib.media.streams.sender import Sender
from pyttcn.stdlib.media.streams.ticker import ticker_of


@pytest.fixture
def side():
    network = SimpleNamespace(is_simulated=True)
    return SimpleNamespace(clock=VirtualClock(), network=network, random=Random(1), shared={})


def start(side, sent):
    sender = Sender(side, lambda data: sent.append(struct.unpack_from("!HI", data, 2)))
    sender.agree(Agreement.plain(("127.0.0.1", 7000)))
    return sender


def test_streams_that_begin_at_different_times_share_one_alarm(side):
    for now in (0.001, 0.007, 0.019):
        side.clock.move_to(now)
        start(side, [])
    assert len(side.clock.alarms) == 1


@pytest.mark.parametrize(("stall", "count", "late"), [(0.03, 1, 0), (0.11, 5, 4), (2.01, 0, 99)])
def test_overdue_packets_count_as_late_and_a_long_stall_gives_no_burst(side, stall, count, late):
    sent = []
    sender = start(side, sent)
    side.clock.move_to(stall)
    ticker_of(side).catch_up()
    assert (len(sent), sender.late) == (count, late)
    side.clock.move_to(stall + 0.011)
    side.clock.ring_due()
    assert [number - sent[0][0] for number, _ in sent] == list(range(count + 1))
    assert [stamp - sent[0][1] for _, stamp in sent] == list(range(0, 160 * count + 1, 160))
