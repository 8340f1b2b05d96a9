"""The monitor in a run: its settings, whose verdict it changes, and what the reports say."""

import pytest

import pyttcn

SCRIPT = """import from SIP all;
modulepar charstring px_ours := "", px_theirs := "-Max-Forwards";
function f_phone() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  f_bye(f_accept_call(), px_theirs);
}
function f_call() runs on UserAgent { f_await_bye(f_establish("127.0.0.1:5062", px_ours)) }
testcase tc() runs on UserAgent { f_call() }
testcase tc_strict() runs on UserAgent { f_enforce_sip_rules(); f_call() }
testcase tc_waiving() runs on UserAgent { f_waive_sip_rules("to-tag max-forwards"); f_call() }
"""
RULE = ["max-forwards"]


def run(ttcn, *options, script=SCRIPT, findings=RULE):
    files = {"a.ttcn": script}
    return ttcn("run", "a.ttcn", "--simulate", *options, files=files, findings=findings)


def with_phone(ttcn, *options, **keywords):
    return run(ttcn, "--sut", "a.f_phone", *options, **keywords)


@pytest.mark.parametrize(
    ("settings", "verdicts", "found_in"),
    [
        ([], "pass fail pass", "tc tc_strict"),
        (["px_sip_monitor=warn"], "pass pass pass", "tc tc_strict"),
        (["px_sip_monitor=fail"], "fail fail pass", "tc tc_strict"),
        (["px_sip_monitor=off"], "pass pass pass", ""),
        (["px_sip_monitor=fail", "px_sip_waived=to-tag, max-forwards"], "pass pass pass", ""),
        (["px_sip_monitor=fail", "px_sip_waived=to-tag"], "fail fail pass", "tc tc_strict"),
    ],
)
def test_the_settings(ttcn, settings, verdicts, found_in):
    outcome = with_phone(ttcn, *(f"-p{each}" for each in settings))
    assert list(outcome.verdicts.values()) == verdicts.split()
    assert [name[2:] for name, _ in outcome.findings] == found_in.split()


def test_a_wrong_setting_is_refused(ttcn):
    outcome = with_phone(ttcn, "-p", "px_sip_monitor=strict")
    assert outcome.status == 2 and "px_sip_monitor" in outcome.stderr
    outcome = with_phone(ttcn, "-k", "tc", "-p", "px_sip_waived=max-forward")
    assert outcome.verdicts == {"a.tc": "error"}
    assert "no rule 'max-forward' to waive; did you mean max-forwards?" in outcome.stdout


def test_a_control_part_cannot_enforce_the_rules(ttcn):
    assert run(ttcn, script=SCRIPT + "control { f_enforce_sip_rules(); execute(tc()) }").status


def test_the_tests_own_fault_is_reported_and_fails_nothing(ttcn):
    outcome = with_phone(ttcn, "-k", "tc_strict", "-ppx_ours=-Max-Forwards", '-ppx_theirs=""')
    assert outcome.status == 0
    assert [(e["side"], e["message"]) for _, e in outcome.findings] == [("test", "INVITE")]


def test_another_component_of_the_test_is_no_peer(ttcn):
    both = "testcase tc_both() runs on UserAgent { UserAgent.create.start(f_phone()); f_call() }"
    outcome = run(ttcn, "-k", "tc_both", "-ppx_sip_monitor=fail", script=SCRIPT + both)
    assert outcome.status == 0
    assert [(e["side"], e["message"]) for _, e in outcome.findings] == [("test", "BYE")]


def test_raw_mode_is_exempt(ttcn):
    raw = """testcase tc_raw() runs on UserAgent {
      f_set("raw", "true");
      sip.send(f_request(f_new_dialog("127.0.0.1:5062"), OPTIONS_E, "-Max-Forwards"));
      sip.send(RawMessage:{ 'FF00'O });
      expect sip.receive(Response:?);
    }"""
    outcome = with_phone(ttcn, "-k", "tc_raw", "-ppx_sip_monitor=fail", script=SCRIPT + raw)
    assert (outcome.status, outcome.findings) == (0, [])


@pytest.mark.parametrize(
    ("status", "mode", "waits", "lost", "verdict"),
    [
        (200, "fail", "", 99, "pass"),
        (200, "fail", "f_await_owed_messages()", 99, "fail"),
        (486, "fail", "f_await_owed_messages()", 99, "fail"),
        (486, "fail", "", 99, "fail"),
        (486, "fail", "", 3, "pass"),
        (486, "warn", "", 99, "pass"),
    ],
)
def test_an_ack_that_never_comes(ttcn, status, mode, waits, lost, verdict):
    script = f"""import from SIP all;
    function f_phone() runs on UserAgent {{
      timer t := 0.1; t.start; t.timeout; f_await_response(f_invite("127.0.0.1:5062"), {status});
    }}
    testcase tc() runs on UserAgent {{
      f_open(p_local := "127.0.0.1:5062");
      f_respond(f_await_new_request(INVITE_E), {status});
      var default ignoring := activate(a_any());
      {waits}
    }}
    altstep a_any() runs on UserAgent {{ [] sip.receive {{ repeat }} }}"""
    loses = f"data[:3] == b'ACK' and next(count) < {lost}"
    tamper = f"def tamper(data, _, count=iter(range(99))):\n    return [] if {loses} else None"
    ttcn.write({"t.py": tamper})
    outcome = with_phone(ttcn, "--tamper", "t.py", f"-ppx_sip_monitor={mode}", script=script)
    assert outcome.verdicts == {"a.tc": verdict}
    assert [e["rule"] for _, e in outcome.findings] == ["ack-missing"] * (verdict == "fail")


def test_every_report_names_the_rule_the_message_and_the_side(ttcn):
    outcome = with_phone(ttcn, "-k", "tc_strict", "--html", "r.html", "--junit", "r.xml")
    sentence = (
        "the peer breaks max-forwards (RFC 3261 8.1.1.6): BYE, received from 127.0.0.1:5062: "
        "it has no Max-Forwards"
    )
    page, junit = ((ttcn.folder / name).read_text() for name in ("r.html", "r.xml"))
    for text in (outcome.stdout, page, junit):
        assert sentence in text and "BYE [!max-forwards]" in text
    assert f"<li>{sentence}</li>" in page
    assert outcome.reasons == {"a.tc_strict": sentence}
    ((_, found),) = outcome.findings
    assert found | {"destination": ""} == {
        "rule": "max-forwards",
        "clause": "RFC 3261 8.1.1.6",
        "side": "peer",
        "message": "BYE",
        "text": "it has no Max-Forwards",
        "source": "127.0.0.1:5062",
        "destination": "",
        "clock_seconds": 0.0,
    }
    result = pyttcn.run(ttcn.folder / "a.ttcn", select="tc", simulate=True, sut="a.f_phone")
    assert [(e.rule, e.side) for e in result.testcases[0].findings] == [("max-forwards", "peer")]


def test_a_peers_text_stays_text(ttcn):
    mark = b"<img src=x>\\x1b[2J\\xff"
    edit = f"data.replace(b'SIP/2.0 200 OK', b'SIP/2.0 200 {mark.decode()}\\r\\nDate: x')"
    ttcn.write({"t.py": f"def tamper(data, theirs):\n    return [{edit}] if theirs else None"})
    outcome = with_phone(ttcn, "-k", "tc_strict", "--tamper", "t.py", "--html", "r.html")
    assert "header-syntax" in outcome.stdout and "\x1b" not in outcome.stdout
    assert "<img" not in (ttcn.folder / "r.html").read_text()


def test_many_findings_of_a_kind_are_counted(ttcn):
    many = """testcase tc_many() runs on UserAgent {
      for (var integer i := 0; i < 60; i := i + 1) { f_options("127.0.0.1:5062", "-Max-Forwards") }
    }"""
    outcome = with_phone(ttcn, "-k", "tc_many", script=SCRIPT + many)
    assert (len(outcome.findings), outcome.report["testcases"][0]["findings_left_out"]) == (50, 10)
    assert outcome.stdout.count("breaks max-forwards") == 3
    assert "57 more of the same rules" in outcome.stdout and "60 findings" in outcome.stdout
