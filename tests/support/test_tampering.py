"""The tampering harness itself: what it sends must be what the name of a change says."""

import pytest

from support.etsi_suites import EXAMPLES
from support.tampering.bench import Bench, Outcome
from support.tampering.checks import Rule, TamperingChecks, sampled
from support.tampering.message import Message
from support.tampering.wire import Wire

CASE = "TC_MCID_N01_001"


@pytest.fixture(scope="module")
def bench():
    return Bench(EXAMPLES / "mcid")


@pytest.fixture(scope="module")
def tamperings(bench):
    return bench.tamperings(CASE)


def find(tamperings, label, change):
    return next(each for each in tamperings if (each.label, each.change) == (label, change))


def test_each_message_of_the_stand_in_has_its_phase(bench):
    assert [f"{each.phase} {each.label}" for each in bench.points(CASE)] == [
        "preamble 100 INVITE",
        "preamble INVITE",
        "preamble 180 INVITE",
        "preamble 200 INVITE",
        "preamble ACK",
        "body 200 BYE",
        "body BYE",
    ]


def test_every_tampering_changes_something_and_keeps_content_length_right(tamperings):
    for tampering in filter(lambda each: each.point, tamperings):
        data = bytes(tampering.point.message)
        sent = Wire(tampering)(data, True)
        assert sent != [data], tampering.change
        for each in sent:
            message = Message.read(each[1] if isinstance(each, tuple) else each)
            if message and message["Content-Length"] and "Content-Length" not in tampering.change:
                assert int(message["Content-Length"]) == len(message.body), tampering.change


def test_repeats_are_changed_alike_unless_one_copy_is_lost(bench, tamperings):
    assert bench.attempt(CASE, find(tamperings, "BYE", "dropped")).verdict == "fail"
    assert bench.attempt(CASE, find(tamperings, "BYE", "lost once")).verdict == "pass"


def test_each_side_sees_its_own_cseq_after_an_added_request(bench, tamperings):
    options = [e for e in tamperings if (e.label, e.change) == ("ACK", "extra OPTIONS")]
    tampering = next(e for e in options if e.added["Call-ID"] == e.point.message["Call-ID"])
    wire, arrived = Wire(tampering), []

    def watch(data, from_stand_in):
        sent = wire(data, from_stand_in)
        messages = map(Message.read, [data] if sent is None else sent)
        arrived.extend((from_stand_in, each["CSeq"]) for each in messages)
        return sent

    assert bench.run(CASE, watch)[0] == "pass"
    assert (True, "2 OPTIONS") in arrived
    assert (False, "2 OPTIONS") not in arrived
    assert arrived[-2:] == [(True, "3 BYE"), (False, "2 BYE")]


def test_a_sample_is_seeded_and_tries_each_change_before_any_twice(tamperings):
    changes = {each.change for each in tamperings}
    sample = sampled(tamperings, len(changes), "a")
    assert {each.change for each in sample} == changes
    assert (
        sample == sampled(tamperings, len(changes), "a") != sampled(tamperings, len(changes), "b")
    )


@pytest.mark.parametrize(
    ("label", "change", "verdict", "is_accepted"),
    [
        ("BYE", "dropped", "fail", True),
        ("BYE", "dropped", "inconc", False),
        ("ACK", "dropped", "inconc", True),
        ("ACK", "dropped", "pass", False),
        ("INVITE", "Allow: dropped", "pass", True),
        ("INVITE", "Allow: dropped", "error", False),
        ("BYE", "repeated", "pass", True),
        ("BYE", "repeated", "fail", False),
    ],
)
def test_which_verdicts_are_accepted(tamperings, label, change, verdict, is_accepted):
    class Checks(TamperingChecks):
        harmless = (Rule("It is optional.", change="Allow: .*|repeated", verdict=".*"),)

    outcome = Outcome(CASE, find(tamperings, label, change), verdict, "")
    assert bool(outcome.is_right or Checks.rule_for(outcome)) == is_accepted
