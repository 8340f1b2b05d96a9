import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
SERVER = ROOT / "examples" / "scc_as"
(EXAMPLE,) = re.findall(r"```ttcn\n(.*?)```", (ROOT / "docs/how-to/isc.md").read_text(), re.DOTALL)


def run_changed(ttcn, old="", new="", *, timer=2.0):
    assert old in EXAMPLE
    options = ["-I", SERVER, "--sut", "stand_in.f_scc_as", f"-ppx_operator_timer={timer}"]
    files = {"a.ttcn": EXAMPLE.replace(old, new, 1)}
    run = ttcn("run", "a.ttcn", "--simulate", "-v", *options, files=files)
    assert run.status in (0, 1), run.stderr
    (result,) = run.report["testcases"]
    return result["verdict"], result["reason"], re.findall(r"mtc -> \S+ (\w+)", run.stdout)


@pytest.mark.parametrize(
    ("timer", "verdict", "reason"),
    [
        (1.7, "fail", "BYE came after 1700 ms, not after 2000 ms"),
        (1.9, "pass", ""),
        (3.1, "pass", ""),
        (3.3, "fail", "no BYE within 3.2 s"),
    ],
)
def test_a_timer_is_judged_by_tolerance_and_latency(ttcn, timer, verdict, reason):
    got, words, _ = run_changed(ttcn, timer=timer)
    assert (got, words[: len(reason)]) == (verdict, reason)


@pytest.mark.parametrize(
    ("old", "new", "verdict", "reason"),
    [
        ("f_isc_test_body();", 'f_give_up("no");', "inconc", "Preamble: no"),
        ("f_isc_mark_time();", 'f_give_up("no");', "fail", "no"),
        (
            "f_isc_mark_time();",
            'f_options("x", "", like("Subject: none"));',
            "fail",
            "200 OK does not match",
        ),
    ],
)
def test_a_failure_leads_to_the_postamble(ttcn, old, new, verdict, reason):
    got, words, sent = run_changed(ttcn, old, new)
    assert (got, words[: len(reason)]) == (verdict, reason)
    assert "BYE" in sent
    assert sent[-1] == "REGISTER"


@pytest.mark.parametrize(
    ("wait", "verdict"),
    [
        ("f_await_no_request(legs.callee, BYE_E, 1.9);", "pass"),
        ("f_await_no_request(legs.callee, BYE_E, 2.1);", "fail"),
        ("f_await_no_request(legs.caller, BYE_E, 2.1);", "pass"),
        (
            "sip.send(f_request(legs.callee, OPTIONS_E));"
            "f_await_no_request(legs.caller, BYE_E, 2.1);"
            "f_await_no_request(legs.callee, BYE_E, 0.0);",
            "fail",
        ),
    ],
)
def test_a_forbidden_request_fails_even_from_the_back_of_the_queue(ttcn, wait, verdict):
    got, words, _ = run_changed(ttcn, "f_isc_await_after(legs.callee, BYE_E, 2.0);", wait)
    assert got == verdict
    assert ("BYE came, and must not" in words) == (verdict == "fail")


@pytest.mark.parametrize(
    ("timer", "busy", "verdict", "reason"),
    [
        (0.1, 2.0, "fail", "BYE came after 100 ms, not after 2000 ms"),
        (2.0, 5.0, "pass", ""),
        (4.0, 5.0, "fail", "BYE came after 4000 ms, not after 2000 ms"),
    ],
)
def test_a_queued_message_counts_from_its_arrival(ttcn, timer, busy, verdict, reason):
    step = f"f_await_no_request(legs.caller, BYE_E, {busy}); f_isc_await_after("
    assert run_changed(ttcn, "f_isc_await_after(", step, timer=timer)[:2] == (verdict, reason)


def test_a_timer_check_needs_its_mark(ttcn):
    verdict, reason, _ = run_changed(ttcn, "f_isc_mark_time();")
    assert verdict == "error"
    assert "f_isc_mark_time" in reason


def test_changes_replace_and_remove_the_usual_headers(ttcn):
    new = """alice, bob, "p-asserted-identity: <tel:+1555>\\n  -P-Charging-Vector");
      var MessageHeader got := f_pending(f_isc_await_invite()).msgHeader;
      if (f_header_text(got, "P-Asserted-Identity") != "<tel:+1555>"
          or f_has_header(got, "P-Charging-Vector")) { setverdict(fail) }
      stop;"""
    assert run_changed(ttcn, "alice, bob);", new)[0] == "pass"


@pytest.mark.parametrize("method", ["INVITE", "UPDATE"])
def test_the_postamble_answers_a_queued_request_only_once(ttcn, method):
    new = f"""sip.send(f_request(legs.caller, {method}_E));
      f_await_no_request(legs.callee, BYE_E, 0.1);
      vc_isc_dialogs := {{ legs.callee, legs.caller }};
      f_isc_postamble();
      stop;"""
    assert run_changed(ttcn, "f_isc_mark_time();", new)[:2] == ("pass", "")
