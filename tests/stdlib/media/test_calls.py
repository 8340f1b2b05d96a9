"""Runs calls.ttcn, in which two Phones call each other."""

from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("calls.ttcn")
REASONS = {
    "without_srtp": "488: the peer's offer has no SRTP",
    "on_another_tone": "484 Hz for 0.3 s within 5.3 s, but heard a tone of 440 Hz at -15 dBov from",
    "on_silence": "but heard only silence from 127.0.0.1:",
    "on_a_beep": "for only 0.16 s",
    "on_a_tone_for_speech": "expected speech within 5 s, but heard a tone of 440 Hz",
    "on_a_tone_for_silence": "expected silence, but heard a tone of 440 Hz",
    "on_silence_for_sound": "heard only silence",
    "when_the_peer_hangs_up": "before the call ended with the peer's BYE",
    "on_silence_after_the_end": "before the call ended",
    "without_telephone_event": "has not agreed to telephone-event, only to PCMU",
    "on_audio_from_before_a_hold": "the SDP does not let the peer send",
    "to_send_digits_on_hold": "the SDP does not let us send",
    "on_a_digit_too_many": "expected the DTMF digits 12, but 12# came",
    "on_digits_by_the_other_method": "no digit came, but 1# did by RFC 4733",
    "to_encode_another_codec": "only as PCMU or PCMA, and the call has AMR-WB/16000",
    "to_judge_another_codec": "is AMR-WB/16000, not decoded",
    "before_the_answer": "no offer and answer have been exchanged yet",
    "on_no_rtp": "but no RTP came from the peer to 127.0.0.1:",
}


@pytest.fixture(scope="module")
def outcome(module_ttcn):
    return module_ttcn("run", SCRIPT, "--simulate", "--seed", "1")


def test_the_stream_follows_its_call(outcome):
    verdicts = {name: each for name, each in outcome.verdicts.items() if "_fails" not in name}
    assert len(verdicts) == SCRIPT.read_text().count("\ntestcase ") - len(REASONS)
    assert set(verdicts.values()) == {"pass"}, outcome.stdout


@pytest.mark.parametrize("name", REASONS)
def test_a_failure_says_why(outcome, name):
    assert outcome.verdicts[f"calls.tc_fails_{name}"] == "fail"
    assert REASONS[name] in outcome.reasons[f"calls.tc_fails_{name}"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_calls_pass_on_a_network_that_repeats_and_reorders(ttcn, seed):
    names = ["every_digit_both_ways", "digits_by_info", "early_media", "pcma", "srtp"]
    network = {"bad.cfg": "[PYTTCN]\nloss := 0.02\nreorder := 0.05\nrepeat := 0.1\n"}
    chosen = [word for each in names for word in ("-k", f"tc_{each}")]
    options = "--simulate", "--seed", str(seed), "-c", "bad.cfg", *chosen
    outcome = ttcn("run", SCRIPT, *options, files=network)
    assert list(outcome.verdicts.values()) == ["pass"] * len(names), outcome.stdout
