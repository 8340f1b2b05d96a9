"""examples/interop/media_call.ttcn against a stand-in; tests/peers has the real phones."""

from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "interop" / "media_call.ttcn"
STAND_IN = """
import from Media all;
modulepar float px_played := 0.0;
function f_phone() runs on Phone {
  f_open("127.0.0.1:5060");
  var Dialog dialog := f_accept_call();
  if (px_played > 0.0) { f_play(dialog, f_tone(px_played)) }
  log("keys: ", f_read_dtmf(dialog, p_end := ""));
  f_await_bye(dialog);
}
function f_mute() runs on UserAgent { f_open("127.0.0.1:5060"); f_await_bye(f_accept_call()) }
"""


def test_it_has_at_most_ten_lines_of_code():
    lines = [each.strip() for each in EXAMPLE.read_text().splitlines()]
    assert sum(bool(each) and not each.startswith("//") for each in lines) <= 10


@pytest.mark.parametrize(
    ("peer", "played", "status", "words"),
    [
        ("f_phone", 1000.0, 0, "keys: 007*#\n"),
        ("f_phone", 1100.0, 1, "heard a tone of 1100 Hz"),
        ("f_phone", 0.0, 1, "heard only silence"),
        ("f_mute", 0.0, 1, "no RTP came"),
    ],
)
def test_it_hears_the_tone_or_says_why_not(module_ttcn, peer, played, status, words):
    given = {"tone": 1000.0, "digits": "007*#", "played": played, "media_wait": 1.0}
    options = "--simulate", "--sut", f"peer.{peer}", *(f"-ppx_{n}={e}" for n, e in given.items())
    outcome = module_ttcn("run", EXAMPLE, "peer.ttcn", *options, files={"peer.ttcn": STAND_IN})
    assert outcome.status == status and words in outcome.stdout, outcome.stdout + outcome.stderr
