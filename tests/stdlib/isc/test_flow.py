"""f_isc_enforce_flow, against a server that takes a call and then does as each test says."""

import pytest

SCRIPT = """
import from SIP all;
import from ISC all;

function f_pause(float p_seconds) {{ timer t := p_seconds; t.start; t.timeout }}
function f_send(Dialog p_leg, Method p_method, template MessageBody p_body := omit)
runs on UserAgent {{ sip.send(f_request(p_leg, p_method, "", p_body)) }}
function f_own(Dialog p_leg) return SDP_Message {{ return f_sdp_decode(f_state(p_leg).localSdp) }}
function f_elsewhere() runs on UserAgent return Dialog {{ return f_new_dialog("127.0.0.1:5070") }}

function f_server() runs on UserAgent {{
  var Request request;
  f_open(p_local := px_isc_as);
  var Dialog leg := f_accept_call();
  var SDP_Message before := f_sdp_decode(f_state(leg).remoteSdp);
  {server}
  // The tester's media must not have changed through anything that it answered by itself.
  if (f_state(leg).phase == CONFIRMED_E and f_sdp_decode(f_state(leg).remoteSdp) != before) {{
    f_send(leg, INFO_E);
  }}
  alt {{
    [] sip.receive(mw_any_request(BYE_E)) -> value request {{ f_respond(request); repeat }}
    [] sip.receive {{ repeat }}
  }}
}}

testcase tc() runs on IscTester {{
  {enforce}
  f_isc_preamble();
  var Dialog leg := f_isc_invite(ORIGINATING_E, "sip:a@ims.example", "sip:b@ims.example", "",
                                 m_sdp(f_sdp_offer("127.0.0.1", 4000, {{ c_sdp_pcma }})));
  f_await_answer(leg);
  {steps}
  f_isc_postamble();
}}
"""
HOLD = "m_sdp(f_sdp_hold(f_own(leg)))"
UNEXPECTED = "came, which the flow does not have"


def outcome(
    ttcn, server, steps="f_isc_test_body();", *options, enforce="f_isc_enforce_flow();", findings=()
):
    files = {"a.ttcn": SCRIPT.format(server=server, steps=steps, enforce=enforce)}
    options = "--sut", "a.f_server", "-ppx_isc_local=127.0.0.1:5070", *options
    run = ttcn("run", "a.ttcn", "--simulate", *options, files=files, findings=findings)
    assert run.status in (0, 1), run.stderr
    return run.verdicts["a.tc"], run.reasons["a.tc"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("server", "method"),
    [
        ("f_send(leg, BYE_E);", "BYE"),
        ("f_pause(1.9); f_send(leg, INFO_E);", "INFO"),
        ("f_send(leg, NOTIFY_E);", "NOTIFY"),
        (f"f_send(leg, INVITE_E, {HOLD});", "INVITE"),
        (f"f_send(leg, UPDATE_E, {HOLD});", "UPDATE"),
        ('f_send(leg, UPDATE_E, m_text("x"));', "UPDATE"),
        ("f_send(f_elsewhere(), INVITE_E);", "INVITE outside any dialog"),
        ("f_send(f_elsewhere(), MESSAGE_E);", "MESSAGE outside any dialog"),
        ('sip.send(f_request(leg, UPDATE_E, "Call-ID: other"));', "UPDATE with the Call-ID other"),
    ],
)
def test_a_request_that_the_flow_does_not_have_fails(ttcn, server, method):
    broken = ["event-missing", "subscription-state", "dialog-tags"]
    verdict, reason = outcome(ttcn, server, findings=broken)
    assert (verdict, reason[: len(method)]) == ("fail", method)
    assert UNEXPECTED in reason


def test_it_fails_in_a_preamble_too_and_while_a_step_waits(ttcn):
    server = 'sip.send(f_request(leg, BYE_E, "Call-ID: other"));'
    verdict, reason = outcome(
        ttcn, server, "f_await_no_request(leg, INFO_E, 1.0);", findings=["dialog-tags"]
    )
    assert (verdict, reason[:13]) == ("fail", "Preamble: BYE")


def test_it_passes_unless_the_flow_is_enforced(ttcn):
    assert outcome(ttcn, "f_send(leg, INFO_E);", enforce="") == ("pass", "")


@pytest.mark.slow
@pytest.mark.parametrize(("quiet", "verdict"), [(2.9, "pass"), (3.1, "fail")])
def test_the_watch_ends_with_the_quiet_time(ttcn, quiet, verdict):
    server = "f_pause(3.0); f_send(f_elsewhere(), MESSAGE_E);"
    assert outcome(ttcn, server, "f_isc_test_body();", f"-ppx_isc_quiet={quiet}")[0] == verdict


@pytest.mark.parametrize(
    "server",
    [
        "f_exchange(leg, OPTIONS_E); f_exchange(f_elsewhere(), OPTIONS_E);",
        'f_update(leg, "Session-Expires: 90"); f_update(leg, "", m_sdp(f_own(leg)));',
        "f_reinvite(leg); f_reinvite(leg);",
        'f_reinvite(leg, "", omit);',
    ],
)
def test_a_harmless_request_is_answered_and_changes_nothing(ttcn, server):
    steps = "f_isc_test_body(); f_accept(leg, MESSAGE_E);"
    assert outcome(ttcn, f"{server} f_send(leg, MESSAGE_E);", steps) == ("pass", "")


@pytest.mark.parametrize(
    ("server", "verdict"),
    [
        ("", "pass"),
        ("f_exchange(leg, INFO_E);", "pass"),
        ("f_exchange(leg, INFO_E); f_send(leg, INFO_E);", "fail"),
        ("f_pause(1.5); f_exchange(leg, INFO_E); f_pause(1.5); f_send(leg, MESSAGE_E);", "fail"),
    ],
)
def test_an_allowed_request_may_come_once(ttcn, server, verdict):
    steps = "f_isc_test_body(); f_isc_allow(mw_request(leg, INFO_E));"
    assert outcome(ttcn, server, steps)[0] == verdict


@pytest.mark.parametrize(("allowed", "verdict"), [(488, "pass"), (480, "fail")])
def test_a_final_response_that_no_step_awaits_must_be_allowed(ttcn, allowed, verdict):
    steps = f"f_isc_test_body(); f_send(leg, INVITE_E); f_isc_allow_response(leg, {allowed});"
    server = "f_await_request(leg, INVITE_E); f_reject(leg, 488);"
    assert outcome(ttcn, server, steps)[0] == verdict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("server", "verdict", "words"),
    [
        ('f_update(leg); f_hold(leg, UPDATE_E, "Subject: a");', "pass", ""),
        ('f_hold(leg, UPDATE_E, "Subject: b");', "fail", "subject"),
        ('f_update(leg, "Subject: a");', "fail", "no request that changes the session"),
    ],
)
def test_a_change_is_awaited_past_a_refresh(ttcn, server, verdict, words):
    steps = 'f_isc_test_body(); f_respond(f_isc_await_change(leg, UPDATE_E, like("Subject: a")));'
    got, reason = outcome(ttcn, f"{server} before := f_sdp_decode(f_state(leg).remoteSdp);", steps)
    assert got == verdict
    assert words.lower() in reason.lower()


@pytest.mark.slow
@pytest.mark.parametrize(("subject", "verdict"), [("a", "pass"), ("b", "fail")])
def test_progress_is_awaited_past_responses_that_do_not_match(ttcn, subject, verdict):
    server = f"""f_await_request(leg, INVITE_E); f_progress(leg, 183, false, "", omit);
      f_progress(leg, 183, false, "Subject: {subject}", omit); f_await_cancel(leg);"""
    steps = """f_isc_test_body(); f_send(leg, INVITE_E, m_sdp(f_own(leg)));
      f_isc_await_progress(leg, 183, like("Subject: a"), 1.0);"""
    got, reason = outcome(ttcn, server, steps)
    assert (got, "183 does not match" in reason) == (verdict, verdict == "fail")
