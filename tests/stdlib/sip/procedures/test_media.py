"""No call without a live stream: each kind of offer and answer, in each place that it can have."""

import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
FUNCTIONS = re.findall(
    r"function (f_(?:answer|offer)_\w+)\(charstring p_sdp\)", (HERE / "Positions.ttcn").read_text()
)
NO_ADDRESS = "v=0|o=- 1 9 IN IP4 a|s=-|t=0 0|m=audio 4 RTP/AVP 0|"
DTMF_ALONE = "m=audio 4 RTP/AVP 101|a=rtpmap:101 TELEPHONE-EVENT/8000|"
# A description, and words of the reason for which it fails; none if it passes.
LEGAL = {
    "m=audio 4 RTP/AVP 18 8|": "",
    "m=audio 4 RTP/AVP 96|a=rtpmap:96 pcmu/8000/1|": "",
    "v=0|o=- 1 9 IN IP6 [::1]|s=-|c=IN IP4 a|t=0 0|m=audio 4 RTP/AVP 0|": "",
}
ANSWERS = LEGAL | {
    "": "no SDP answer",
    "nonsense": "answer is bad: SDP line 1",
    "m=audio 0 RTP/AVP 0|": "audio is refused with port 0",
    "m=audio 4 RTP/AVP 18|": "is answered with audio RTP/AVP g729/8000",
    "m=audio 4 RTP/AVP 0|a=rtpmap:0 PCMU/16000|": "is answered with audio RTP/AVP pcmu/16000",
    "m=audio 4 RTP/SAVP 0|": "is answered with audio RTP/SAVP",
    "m=video 4 RTP/AVP 0|": "is answered with video",
    DTMF_ALONE: "is answered with audio RTP/AVP telephone-event",
    NO_ADDRESS: "has no c= line",
}
OFFERS = LEGAL | {
    "m=audio 4 RTP/AVP 0|m=video 0 RTP/AVP|": "",
    "nonsense": "offer is bad: SDP line 1",
    "m=audio 0 RTP/AVP 0|": "no stream with a port other than 0",
    "m=audio 4 RTP/AVP 18|": "in common with vc_sip_accepted: audio RTP/AVP g729/8000",
    "m=audio 4 RTP/SAVP 0|": "in common",
    "m=image 4 udptl t38|": "in common",
    DTMF_ALONE: "in common",
    NO_ADDRESS: "has no c= line",
}


@pytest.mark.parametrize(("role", "kinds"), [("answer", ANSWERS), ("offer", OFFERS)])
def test_a_procedure_passes_only_with_a_live_stream(ttcn, role, kinds):
    cases = {
        f"tc{function[1:]}_{number}": (f'{function}("{sdp}")', words)
        for function in FUNCTIONS
        if function.startswith(f"f_{role}")
        for number, (sdp, words) in enumerate(kinds.items())
    }
    assert len(cases) > 100
    lines = [f"testcase {name}() runs on UserAgent {{ {e[0]} }}" for name, e in cases.items()]
    ttcn.write({"t.ttcn": "\n".join(["import from SIP all; import from Positions all;", *lines])})
    run = ttcn("run", "t.ttcn", "-I", HERE, "--simulate", "-q", "-p", "px_sip_monitor=off")
    assert run.report, run.stderr
    wrong = {
        name: (call, run.verdicts[f"t.{name}"], run.reasons[f"t.{name}"])
        for name, (call, words) in cases.items()
        if run.verdicts[f"t.{name}"] != ("fail" if words else "pass")
        or words not in run.reasons[f"t.{name}"]
    }
    assert wrong == {}
