"""What a Phone answers, and what it then sends."""

import re

import pytest

from pyttcn.stdlib.media import descriptions
from pyttcn.stdlib.media.streams.agreement import PCMA

KEY = "a=crypto:5 AES_CM_128_HMAC_SHA1_32 inline:" + "A" * 40
OTHER_SUITE = "a=crypto:1 AEAD_AES_256_GCM inline:" + "A" * 60
OFFERS = {
    "srtp": (f"m=audio 7000 RTP/SAVP 0|{OTHER_SUITE}|{KEY}", ["RTP/SAVP"], True),
    "optional_srtp": (f"m=audio 7000 RTP/AVP 0|{KEY}", ["RTP/AVP"], False),
    "either": (f"m=audio 7000 RTP/SAVP 0|{KEY}|m=audio 7002 RTP/AVP 0", ["RTP/SAVP"], True),
    "only_plain": (
        f"m=audio 7000 RTP/SAVP 0|{OTHER_SUITE}|m=audio 7002 RTP/AVP 0",
        ["RTP/AVP"],
        False,
    ),
    "video_first": (
        "m=video 7002 RTP/AVP 31|m=audio 7000 RTP/AVP 97 0|a=rtpmap:97 AMR/8000",
        ["RTP/AVP"],
        False,
    ),
    "dtls": ("m=audio 7000 UDP/TLS/RTP/SAVPF 0", [], False),
}
SCRIPT = """
import from Media all;
function f_callee() runs on Phone {
  f_open("127.0.0.1:5062");
  var Dialog d := f_accept_call();
  setverdict(inconc, f_state(d).localSdp, f_media_figures(d));
  f_await_bye(d);
}
function f_call(charstring p_offer) runs on UserAgent {
  Phone.create.start(f_callee());
  f_pause(0.1);
  f_bye(f_establish("127.0.0.1:5062", p_body := { sdpMessageBody := p_offer }));
  all component.done;
}
"""


def sdp(media, host="127.0.0.1"):
    return f"v=0|o=- 1 1 IN IP4 {host}|s=-|c=IN IP4 {host}|t=0 0|{media}|".replace("|", "\r\n")


def test_one_audio_stream_is_accepted_with_the_security_that_it_asks_for(ttcn):
    cases = "".join(
        f'testcase tc_{name}() runs on UserAgent {{ f_call("{sdp(each[0])}") }}\n'
        for name, each in OFFERS.items()
    )
    outcome = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": SCRIPT + cases})
    for name, (_, profiles, is_secure) in OFFERS.items():
        reason = outcome.reasons[f"a.tc_{name}"]
        assert re.findall(r"m=\w+ [1-9]\d* (\S+) 0\b", reason) == profiles, reason
        assert ("a=crypto:5 AES_CM_128_HMAC_SHA1_32" in reason) == is_secure
        assert ('srtpSuite := "AES' in reason) == is_secure
    assert "DTLS-SRTP is not supported" in outcome.reasons["a.tc_dtls"]


OURS = sdp("m=audio 6000 RTP/AVP 0 8 101|a=rtpmap:101 telephone-event/8000")


def test_we_send_with_the_peers_preference_and_numbers():
    theirs = (
        "m=audio 7000 RTP/AVP 96 18 8 0|a=rtpmap:96 TELEPHONE-EVENT/8000|a=rtcp:9 IN IP4 127.0.0.9"
    )
    agreed = descriptions.agreement_of(OURS, sdp(theirs), None)
    assert (agreed.codec, agreed.event_type, agreed.reports_to) == (PCMA, 96, ("127.0.0.9", 9))
    assert set(agreed.incoming) == {0, 8, 96, 101}


@pytest.mark.parametrize(
    ("lines", "milliseconds"),
    [
        ("ptime:30", 30),
        ("ptime:40|a=maxptime:30", 30),
        ("ptime:0", 20),
        ("ptime:x", 20),
        ("ptime:1", 10),
    ],
)
def test_we_send_packets_of_the_length_that_the_peer_asks_for(lines, milliseconds):
    theirs = sdp(f"m=audio 7000 RTP/AVP 0|a={lines}")
    assert descriptions.agreement_of(OURS, theirs, None).milliseconds == milliseconds


@pytest.mark.parametrize("media", ["a=tool:x", "m=image 7000 udptl t38", "m=audio 0 RTP/AVP 0"])
def test_an_offer_with_no_audio_is_left_as_it_is(media):
    assert descriptions.answerable(sdp(media), needs_srtp=True) == sdp(media)


def test_a_peer_that_holds_with_no_address_gets_nothing_and_is_still_heard():
    before = "127.0.0.1", 7000
    agreed = descriptions.agreement_of(OURS, sdp("m=audio 7000 RTP/AVP 0", "0.0.0.0"), before)
    assert (agreed.sends, agreed.reports_to, agreed.remote) == (False, None, before)
