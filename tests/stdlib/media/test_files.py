"""Playing files and captures, recording, and what is wrong with an argument."""

import struct
import wave
from array import array

import pytest

from pyttcn.stdlib.media.audio.levels import level_of
from pyttcn.stdlib.media.audio.tones import Spectrum

SCRIPT = """
import from Media all;
function f_echo() runs on Phone {
  f_open("127.0.0.1:5062");
  if (px_law == "A") { vc_sip_accepted := { c_sdp_pcma, c_sdp_dtmf } }
  var Dialog d := f_accept_call();
  f_play(d, c_echo);
  f_send_dtmf(d, f_read_dtmf(d));
  f_await_bye(d);
}
modulepar charstring px_law := "mu";
function f_call() runs on Phone return Dialog { return f_establish("127.0.0.1:5062") }
testcase tc_record() runs on Phone {
  var Dialog d := f_call();
  f_record(d, "heard.wav");
  f_play(d, f_tone(600.0, 0.5));
  f_pause(1.0);
  f_send_dtmf(d, "4#");
  f_hear_dtmf(d, "4#");
  f_stop_recording(d);
  f_record(d, "short.wav", 0.25);
  f_pause(1.0);
}
testcase tc_replay() runs on Phone {
  var Audio captured := f_capture("call.pcap"), recorded := f_wav("heard.wav");
  var Dialog d := f_call();
  f_play(d, captured);
  f_hear_tone(d, 600.0);
  f_hear_dtmf(d, "4#");
  f_await_played(d);
  f_hear_silence(d);
  f_play(d, recorded, p_repeat := true);
  f_pause(3.0);
  f_hear_tone(d, 600.0);
  f_check_quality(d, 0.0);
}
"""
ERRORS = {
    'f_wav("none.wav"); f_call()': "cannot read the WAV file none.wav: no such file",
    'f_wav("a.ttcn")': "cannot read the WAV file a.ttcn: it does not begin with RIFF",
    'f_wav(".")': "it is not a file",
    'f_capture("heard.wav")': "cannot read the capture heard.wav: ",
    'f_capture("call.pcap", 2)': "no RTP stream 2, only 0 from 127.0.0.1:",
    'f_record(f_call(), "no/such.wav")': "cannot write the recording no/such.wav",
    "f_tone(4000.0)": "the frequency of a tone must be from 1 to 3999, not 4000",
    "f_tone(not_a_number)": "the frequency of a tone must be",
    "f_frames({})": "the number of frames must be 1 or more",
    "f_hear_tone(f_call(), 0.0)": "must be from 100 to 3900, not 0",
    "f_hear_silence(f_call(), 0.0)": "p_seconds must be from 0.1",
    'f_send_dtmf(f_call(), "1x")': "'x' in '1x' is no DTMF digit",
    "var Dialog d := f_call(); f_play(d, c_echo); f_await_played(d)": "would wait for ever",
}
USUAL = "run", "a.ttcn", "--simulate", "--sut", "a.f_echo"


@pytest.fixture(scope="module")
def recorded(module_ttcn):
    wrong = (f"testcase tc_wrong{at}() runs on Phone {{ {e} }}\n" for at, e in enumerate(ERRORS))
    options = "-k", "tc_record", "-p", "px_media_trace=true", "--pcap", "call.pcap"
    outcome = module_ttcn(*USUAL, *options, files={"a.ttcn": SCRIPT + "".join(wrong)})
    assert outcome.status == 0, outcome.stdout + outcome.stderr
    return outcome


def samples_in(path):
    with wave.open(str(path)) as file:
        assert (file.getnchannels(), file.getsampwidth(), file.getframerate()) == (1, 2, 8000)
        return array("h", file.readframes(file.getnframes()))


def test_a_recording_has_what_came_at_its_time(module_ttcn, recorded):
    samples = samples_in(module_ttcn.folder / "heard.wav")
    assert 2 * 8000 < len(samples) < 3 * 8000
    assert Spectrum(samples[3600:3920]).has_tone(600, 1)
    assert level_of(samples[:160]) == level_of(samples[4400:]) == -96


def test_a_recording_is_bounded_and_written_when_the_test_case_ends(module_ttcn, recorded):
    assert len(samples_in(module_ttcn.folder / "short.wav")) == 2000
    assert "the recording short.wav was cut at its limit" in recorded.stdout


def test_digits_are_sent_in_the_numbering_of_the_stream(module_ttcn, recorded):
    from pyttcn.stdlib.captures.packets.reader import PayloadReader

    with (module_ttcn.folder / "call.pcap").open("rb") as file:
        found = [each for each in PayloadReader(file, print) if each.data[0] == 0x80]
    ours = [each.data for each in found if each.source == found[0].source]
    _, kinds, numbers, stamps, sources = zip(
        *(struct.unpack_from("!BBHII", e) for e in ours), strict=True
    )
    assert len(set(sources)) == 1 and list(numbers) == list(range(numbers[0], numbers[-1] + 1))
    first = kinds.index(0x80 | 101)
    assert kinds[first : first + 8] == (0x80 | 101, *[101] * 6, 0x80)
    assert [each - stamps[first] for each in stamps[first - 1 : first + 8]] == [
        -160,
        *[0] * 7,
        1120,
    ]
    events = [struct.unpack("!BBH", each[12:]) for each in ours[first : first + 7]]
    assert events == [(4, 10, 160 * n) for n in range(1, 5)] + [(4, 0x8A, 800)] * 3


def test_a_capture_and_a_recording_play_in_the_other_law(module_ttcn, recorded):
    outcome = module_ttcn(*USUAL, "-k", "tc_replay", "-p", "px_law=A")
    assert outcome.status == 0, outcome.stdout


def test_a_wrong_argument_is_an_error_that_names_it(module_ttcn, recorded):
    outcome = module_ttcn(*USUAL, "-k", "tc_wrong*")
    assert list(outcome.verdicts.values()) == ["error"] * len(ERRORS)
    for reason, words in zip(outcome.reasons.values(), ERRORS.values(), strict=True):
        assert words in reason
    assert "figures" not in outcome.report["testcases"][0]


@pytest.mark.parametrize(
    ("ports", "words"),
    [("9001-9005", "127.0.0.1:9004"), ("9001", "must be FIRST-LAST"), ("9002", "no free pair")],
)
def test_calls_keep_to_their_range_of_ports(module_ttcn, recorded, ports, words):
    outcome = module_ttcn(*USUAL, "-k", "tc_replay", "-p", f"px_media_ports={ports}")
    assert words in str(outcome.report["testcases"])
