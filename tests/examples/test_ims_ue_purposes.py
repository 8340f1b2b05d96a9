"""Mistakes that go against the purpose of one test case of the UE suite, and other right ways."""

import re

import pytest

from support.tampering.rewriting import header, later, run, sip, text

OTHER = "sip:other@other.example"
VIDEO = r"(?s)(m=video.*?)"
ACCESS = "(?<=P-Access-Network-Info: ).*\r"
ANSWER = r"^SIP/2.0 200.*CSeq: 1 INVITE"
SOS = "^INVITE urn:"
LOCATION_UPDATE = "^UPDATE.*Geolocation"
NEW_PARTY = r"^(ACK|BYE) sip:User-C"


def location_alone(message, _):
    pidf = re.search("<presence.*</presence>", message.body)[0]
    alone = message.with_body(pidf, "application/pidf+xml")
    return [alone.with_header("Content-ID", "<here@phone.invalid>")]


# A name, a test case, words of the reason, and the change.
FAULTS = [
    ("second refresh too late", "TC_8_2", "half of 1200 s", later("^REGISTER.*CSeq: 4", 400.0)),
    ("first SPIs again", "TC_9_1", "new SPIs",
     sip("^REGISTER.*CSeq: 3", lambda e, earlier: [
         e.with_header("Security-Client", earlier[0]["Security-Client"])])),
    ("CSeq skipped in a refusal", "TC_9_2", "one above", text("auts=", "CSeq: 2", "CSeq: 3")),
    ("video in another codec", "TC_12_21", "H264", text("m=video", "H264", "VP8")),
    ("video with no profile", "TC_12_22", "profile-level-id", text("m=video", "profile-", "x-")),
    ("video without AVPF", "TC_12_21", "RTP/AVPF", text("m=video", "RTP/AVPF", "RTP/AVP")),
    ("video one way", "TC_12_21", "same direction",
     text("m=video", VIDEO + "a=sendrecv", r"\1a=sendonly")),
    ("video from another port", "TC_12_22", "RTP must come from",
     text("m=video", "m=video 4", "m=video 3")),
    ("video that asks for no confirmation", "TC_12_22", "ask to confirm",
     text("m=video", VIDEO + "a=conf.*?\n", r"\1")),
    ("EVS with too much redundancy", "TC_12_23", "max-red",
     text("^INVITE", "(swb; max-red=)220", r"\g<1>400")),
    ("EVS at another bit rate", "TC_12_24", "br for EVS", text("EVS", "br=13.2", "br=24.4")),
    ("EVS mode lost in the second answer", "TC_12_26", "evs-mode-switch",
     text(r"^SIP/2.0 200.*\d UPDATE", "evs-mode-switch=1; ", "")),
    ("AMR in octets", "TC_16_2", "octet-align", text("AMR", "mode-set", "octet-align=1; mode-set")),
    ("privacy of another kind", "TC_15_2a", "Privacy",
     text("^INVITE", "Privacy: id", "Privacy: user")),
    ("answer without privacy", "TC_15_4a", "in the 200", text(ANSWER, "Privacy: id\r\n", "")),
    ("ACK to the party that did not reply", "TC_15_8", "remote target",
     text(NEW_PARTY, "sip:User-C-Contact", "sip:User-B-Contact")),
    ("exception for another user", "TC_15_13", "every caller but",
     text("^PUT", "sip:user@domain.com", OTHER)),
    ("barring in the other direction", "TC_15_14b", "must bar outgoing",
     text("^PUT", "(?<=[<])(/?)outgoing", r"\1incoming")),
    ("party thrown out of the conference", "TC_15_19", "Refer-To",
     text("^REFER", "(Refer-To: <[^>]*)", r"\1;method=BYE")),
    ("one party invited twice", "TC_15_21a", "(REFER): Re",
     text("^REFER", "(?<=Refer-To: <sip:User-)C", "B")),
    ("audio held when video is added", "TC_17_1", "sendrecv",
     text("^INVITE.*m=video", "(?s)a=sendrecv(.*m=video)", r"a=inactive\1")),
    ("anonymous call with a protected call's headers", "TC_19_4_6", "sec-agree",
     header(SOS, "Require: sec-agree")),
    ("anonymous call by the home network", "TC_19_4_5", "Route",
     text(SOS, "(Route: .*)\r", r"\1, <sip:orig@scscf.3gpp.org;lr>" "\r")),
    ("anonymous call from another's address", "TC_19_4_7", "own address",
     text(SOS, "phone@127.0.0.1", "phone@127.0.0.9")),
    ("refused credentials without sec-agree", "TC_19_4_5", "Proxy-Require",
     text("^REGISTER.*CSeq: 2.*;sos", "Proxy-Require.*\n", "")),
    ("GIBA without sos", "TC_19_1_6", "sos", text("^REGISTER.*From: <sip:0010", ";sos", "")),
    ("emergency refresh without sos", "TC_19_5_6", "sos", text("^REGISTER.*CSeq: 3", ";sos", "")),
    ("location in the UPDATE off the globe", "TC_19_3_1", "latitude",
     text(LOCATION_UPDATE, "43.62", "143.62")),
    ("expired session ended too late", "TC_22_2", "must end a session", later("^BYE", 45.0)),
    ("refresher handed over", "TC_22_1", "keep the UE as the refresher",
     text(";refresher=uac", "refresher=uac", "refresher=uas")),
    ("interval raised", "TC_22_6", "Session-Expires", text(ANSWER, "Expires: 90", "Expires: 120")),
    ("timer required of a caller that has none", "TC_22_8", "timer",
     header(ANSWER, "Require: timer")),
    ("a cell in a PRACK on a WLAN", "TC_G_12_1", "IEEE-802.11",
     text("^PRACK", ACCESS, "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101\r")),
    ("access point cut short", "TC_G_8_1", "i-wlan-node-id", text("node-id", "02005e", "")),
    ("a 3G cell for category M1", "TC_J_18_2", "E-UTRAN", text("^MESSAGE", "E-UTRAN", "UTRAN")),
    ("access as if from the network", "TC_J_12_2", "network-provided",
     text("^SIP/2.0 183", "(cell-id-3gpp=\\w+)", r"\1;network-provided")),
]  # fmt: skip

LEGAL = [
    ("AVPF as a capability", "TC_12_21",
     text("^INVITE", r"(?s)(m=video \d+ RTP/AVP)F(.*?)(?=a=rtpmap)",
          r"\1\2" "a=tcap:1 RTP/AVPF\r\na=pcfg:1 t=1\r\n")),
    ("feedback for one payload type", "TC_12_22", text("m=video", r"rtcp-fb:\*", "rtcp-fb:102")),
    ("only EVS once it is agreed", "TC_12_23",
     text("^(UPDATE|PRACK).*v=0", r"(?<=AVP 96) 97 98|a=(rtpmap|fmtp):9[78].*\n", "")),
    ("codec parameters in another order", "TC_16_4",
     text("mode-set", r"(mode-set=[\d,]+); (.*)\r", r"\2;\1" "\r")),
    ("privacy for the headers", "TC_15_2a", text("^INVITE", "Privacy: id", "Privacy: id;header")),
    ("Refer-To with its method", "TC_15_21a",
     text("^REFER", "(Refer-To: <[^>?]*)", r"\1;method=INVITE")),
    ("the location as the whole body", "TC_19_3_1", sip(LOCATION_UPDATE, location_alone)),
    ("a longer interval in a refresh", "TC_22_7",
     text("^INVITE", "Session-Expires: 90", "Session-Expires: 120")),
    ("an access point in quotes, with more", "TC_G_12_2",
     text("node-id", ACCESS, 'IEEE-802.11; country=FR; i-wlan-node-id="02005E100001"\r')),
    ("a TDD cell with a long MNC", "TC_J_8_1",
     text("cell-id", ACCESS, "3GPP-E-UTRAN-TDD; utran-cell-id-3gpp=3102600A100B0C01F\r")),
]  # fmt: skip


ROWS = [
    *(pytest.param("fail", *row, id=name, marks=pytest.mark.slow) for name, *row in FAULTS),
    *(pytest.param("pass", case, "", change, id=name) for name, case, change in LEGAL),
]


@pytest.mark.parametrize(("wanted", "case", "words", "change"), ROWS)
def test_the_verdict_and_its_reason(wanted, case, words, change):
    verdict, reason = run(case, change)
    assert verdict == wanted and words in reason, f"{verdict} {reason}"
