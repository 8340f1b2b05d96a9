"""A captured call becomes a test, which makes the same call with the other party."""

import re
from pathlib import Path

import pytest

from pyttcn.stdlib.captures.messages import trace

PARTIES = Path(__file__).with_name("parties.ttcn")
FLOWS = re.findall(r'case \("(\w+)"\)', PARTIES.read_text().partition("function f_callee")[0])
QUICK = ("challenged", "reliable")


def start_lines(path):
    with trace.read(str(path), print, lambda *_: None) as whole:
        lines = [it.data.split(b"\r\n")[0] for call in whole.calls() for it in call.messages]
    return [each.split()[each.startswith(b"SIP/")] for each in lines if b" 100 " not in each]


def run(ttcn, script, flow, sut, *options):
    words = "--simulate", "--sut", f"parties.{sut}", f"-ppx_flow={flow}"
    return ttcn("run", *script, PARTIES, *words, *options)


def converted(ttcn, flow, role):
    recording = run(ttcn, ["-k", "tc_record"], flow, "f_callee", "--pcap", "call.pcap")
    assert recording.status == 0, recording.stdout
    outcome = ttcn("convert", "call.pcap", "--as", role)
    assert (outcome.status, outcome.stderr) == (0, "")
    ttcn.write({"made.ttcn": outcome.stdout})
    return outcome.stdout


@pytest.mark.parametrize("role", ["caller", "callee"])
@pytest.mark.parametrize(
    "flow", [pytest.param(e, marks=[pytest.mark.slow] * (e not in QUICK)) for e in FLOWS]
)
def test_the_test_makes_the_captured_call(ttcn, flow, role):
    text = converted(ttcn, flow, role)
    assert "hunter2" not in text and "192.0.2." not in text and "z9hG4bK" not in text
    assert max(map(len, text.splitlines())) <= 100 and len(text.splitlines()) <= (
        80 if flow == "video" else 40
    )
    assert ("m=video" in text) == (flow == "video")
    assert ttcn("format", "--check", "made.ttcn").status == 0
    options = ["--pcap", "again.pcap", *["-ppx_password=hunter2-pw"] * ("px_password" in text)]
    other = "f_callee" if role == "caller" else "f_caller"
    outcome = run(ttcn, ["made.ttcn", "-k", "tc_call"], flow, other, *options)
    assert outcome.status == 0, outcome.stdout + outcome.stderr + text
    assert start_lines(ttcn.folder / "again.pcap") == start_lines(ttcn.folder / "call.pcap")


@pytest.mark.parametrize(
    ("captured", "met", "reason"),
    [
        ("plain", "busy", "answered with 486 Busy Here, not 180"),
        pytest.param("busy", "plain", "answered with 200 OK, not 486", marks=pytest.mark.slow),
        pytest.param(
            "challenged", "plain", "answered with 200 OK, not 407", marks=pytest.mark.slow
        ),
        pytest.param("callee_hangs_up", "late_offer", "BYE", marks=pytest.mark.slow),
    ],
)
def test_it_fails_against_a_peer_that_behaves_otherwise(ttcn, captured, met, reason):
    converted(ttcn, captured, "caller")
    outcome = run(ttcn, ["made.ttcn", "-k", "tc_call"], met, "f_callee")
    assert outcome.verdicts == {"made.tc_call": "fail"}
    assert reason in outcome.reasons["made.tc_call"]
