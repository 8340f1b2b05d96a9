"""Descriptions that break the grammar as real phones do: the call goes on, with a finding."""

import pytest

GOOD = "v=0\no=- 1 1 IN IP4 127.0.0.1\ns=-\nc=IN IP4 127.0.0.1\nt=0 0\nm=audio 4000 RTP/AVP 0\n"
SCRIPT = """import from SIP all;
modulepar charstring px_sdp;
function f_caller() runs on UserAgent {
  timer t := 1.0; t.start; t.timeout;
  f_bye(f_establish("127.0.0.1:5062", p_body := { sdpMessageBody := px_sdp }));
}
testcase tc() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  var Dialog dialog := f_accept_call();
  var SdpBody offer := f_state(dialog).remoteSdp;
  if (f_sdp_fault(offer) == "" or not ispresent(f_sdp_decode(offer).media_list)) {
    setverdict(fail);
  }
  f_await_bye(dialog);
}
"""


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("good", "bad", "named"),
    [
        ("1 IN IP4 127.0.0.1", "1 IN IP6 [::1]", "line 2 of the SDP, o=, has its address in brack"),
        ("c=IN IP4 127.0.0.1", "c=IN IP6 [::1]", "line 4 of the SDP, c=, has its address in brack"),
        ("AVP 0\n", "AVP 0\nm=video 0 RTP/AVP\n", "line 7 of the SDP, m=, has no format"),
        ("AVP 0\n", "AVP 0\nm=video 0 RTP/AVP \n", "line 7 of the SDP, m=, has no format"),
        ("t=0 0\n", "t=0 0\n\n", "line 6 of the SDP is empty"),
        ("t=0 0\n", "b=AS:64.0\nt=0 0\n", "line 5 of the SDP, b=, is malformed"),
        ("t=0 0\n", "b=AS:\nt=0 0\n", "line 5 of the SDP, b=, is malformed"),
        ("s=-\n", "", "no s= line"),
        ("t=0 0\n", "", "no t= line"),
    ],
)
def test_the_call_goes_on(module_ttcn, good, bad, named, end):
    sdp = GOOD.replace(good, bad).replace("\n", end)
    words = "run", "a.ttcn", "--simulate", "--sut", "a.f_caller", "-p", f"px_sdp={sdp}"
    outcome = module_ttcn(*words, files={"a.ttcn": SCRIPT}, findings=["sdp-syntax"])
    assert outcome.verdicts == {"a.tc": "pass"}
    ((_, finding),) = outcome.findings
    assert finding["side"] == "peer" and named in finding["text"]
