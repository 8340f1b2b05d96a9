import pytest

from support.etsi_suites import EXAMPLES
from support.tampering.checks import Rule, TamperingChecks
from support.tampering.wire import Tampering

MCID_REQUEST = (
    '<mcid xmlns="http://uri.etsi.org/ngn/params/xml/simservs/mcid">'
    "<request><McidRequestIndicator>1</McidRequestIndicator></request></mcid>"
)


class TestMcidUnderTampering(TamperingChecks):
    folder = EXAMPLES / "mcid"
    sample = 350
    harmless = (
        Rule("Allow is optional, and no purpose names it.", change="Allow: .*"),
        Rule("No purpose is about charging.", change="P-Charging-Vector: .*"),
        Rule("No purpose names the holding indicator.", change="XML HoldingIndicator .*"),
        Rule("A sender chooses its own Contact.", change="Contact: user changed"),
        Rule(
            "A sender chooses its first o= line on a leg. The monitor holds later ones to it.",
            change="SDP o= (session changed|version raised)",
            message="INVITE|200 (re-)?INVITE|ACK",
        ),
        Rule(
            "A sender chooses its first CSeq, and its last may leave a gap.",
            change="CSeq: (raised|lowered)",
            message="BYE|INFO|NOTIFY|REFER|re-INVITE",
        ),
        Rule(
            "A server may give another tag, as a proxy does whose request has forked.",
            change="To: tag changed",
            message="(18.|487) INVITE|200 CANCEL",
        ),
        Rule(
            "The 183 is in no flow.",
            change="dropped|status changed to 181",
            message="183 INVITE",
        ),
        Rule("In CASE B, the INFO is the first to give a tag.", "From: tag changed", "INFO"),
        Rule(
            "The 183 has given the dialog its target.",
            change="Contact: dropped",
            message="180 INVITE",
            case=".*N01_(009|010|011)",
        ),
        Rule(
            "The phone chooses the address and formats of its first SDP.",
            change="SDP (a=(fmtp|rtpmap) .*|c= address changed|m= (port changed|.*format .*))",
            message="ACK",
            case=".*U01.*",
        ),
        Rule(
            "How the transfer goes on is not part of the purpose.",
            change="doubled|Subscription-State: .*changed|Contact: dropped|Referred-By: .*",
            message="(20. )?(NOTIFY|REFER)",
        ),
        Rule(
            "The test equipment is the last hop of an ACK outside the test body.",
            change="Max-Forwards: zero",
            message="ACK",
            phase="preamble|postamble",
        ),
        Rule(
            "The postamble only ends the call: any final response will do, and any request.",
            change="status changed to (403|500)|extra .*",
            phase="postamble",
        ),
    )
    illegal = (
        Rule(
            "The caller must not hear ringing while T_O-ID runs.",
            change="after an extra 180",
            message="183 INVITE",
            case=".*N01_(009|010|011)",
            verdict="fail",
        ),
        Rule(
            "It cannot be told from the MCID request, passed on without its body.",
            change="extra idle re-INVITE",
            message="200 re-INVITE",
            case=".*N01_005",
            verdict="fail",
        ),
    )


class TestMcidInCaseB(TestMcidUnderTampering):
    parameters = ("px_case=case_b",)
    sample = 150


@pytest.mark.parametrize(
    ("case", "label", "change", "words"),
    [
        ("N01_011", "INVITE", "Request-URI: user changed", "Request-URI"),
        ("N01_009", "INVITE", "SDP a=fmtp dropped", "fmtp"),
        ("N01_001", "INVITE", "Route: dropped", "Route"),
        ("N01_001", "BYE", "Max-Forwards: zero", "Max-Forwards"),
        ("N01_001", "BYE", "extra new INVITE, after the last step", "flow does not have"),
        ("N01_002", "487 INVITE", "dropped", "487"),
        ("N01_007", "CANCEL", "extra UPDATE with other media", "flow does not have"),
        ("N01_011", "INFO", "From: tag changed", "dialogue"),
        ("N01_010", "INFO", "doubled", "flow does not have"),
        ("N02_001", "re-INVITE", "SDP a=sendonly made sendrecv", "direction"),
        ("N02_001", "202 REFER", "extra REFER", "flow does not have"),
        ("U01_002", "ACK", "SDP a=sendrecv made inactive", "modifies the session"),
        ("U01_003", "re-INVITE", "Via: transport changed", "via-transport"),
    ],
)
def test_a_fault_fails_and_the_reason_names_it(case, label, change, words):
    bench, case = TestMcidUnderTampering.bench(), f"TC_MCID_{case}"
    tampering = next(e for e in bench.tamperings(case) if (e.label, e.change) == (label, change))
    outcome = bench.attempt(case, tampering)
    assert outcome.verdict == "fail", outcome
    assert words in outcome.reason


@pytest.mark.parametrize("method", ["UPDATE", "INVITE", "INFO", "MESSAGE"])
def test_the_mcid_body_reaches_the_caller_in_no_request(method):
    bench, case = TestMcidUnderTampering.bench(), "TC_MCID_N01_005"
    point = next(each for each in bench.points(case) if each.label == "200 re-INVITE")
    caller = next(each for each in point.legs if not each.is_caller)
    request = point.request(method, caller, ("Session-Expires", "1800"))
    request = request.with_body(MCID_REQUEST, "application/vnd.etsi.mcid+xml")
    outcome = bench.attempt(case, Tampering("passed on", False, point, added=request))
    assert outcome.verdict == "fail"
    assert "flow does not have" in outcome.reason
