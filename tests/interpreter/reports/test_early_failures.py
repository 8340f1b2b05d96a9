"""A failure in one of several components: when it shows, what it ends, and how to repeat it."""

import shlex

import pytest

SCRIPT = """
import from SIP all;
const charstring c_bob := "127.0.0.1:5062";
modulepar charstring px_password := "";

function f_bob(verdicttype p_failure) runs on UserAgent {
  vc_sip_failure := p_failure;
  f_open(p_local := c_bob);
  f_reach("listening");
  f_accept_call(like("Subject: lunch"));
}
altstep a_postamble() runs on UserAgent {
  [] t_sip_gave_up.timeout { f_pause(2.0); log("tidied up"); stop }
}
testcase tc() runs on UserAgent {
  var UserAgent bob := UserAgent.create("bob");
  bob.start(f_bob(%s));
  f_await_reached("listening");
  var Dialog dialog := f_invite(c_bob);
  %s;
  log("went on");
}
"""
GIVE_UP = "[PYTTCN]\ngive_up_after_failure := true\n"
WAITS = [
    "f_await_answer(dialog)",
    "f_pause(30.0)",
    'f_await_reached("never")',
    "expect sip.receive(mw_response(dialog, 200)) within 30.0",
    "timer t := 1.0; t.start; t.timeout; f_await_answer(dialog)",
]


def run(ttcn, wait, *options, failure="fail", configuration=""):
    files = {"a.ttcn": SCRIPT % (failure, wait), "ttcn.cfg": configuration}
    return ttcn("run", "a.ttcn", "--simulate", *options, files=files)


def test_it_is_printed_before_what_follows_it(ttcn):
    lines = run(ttcn, 'f_pause(3.0); log("later")').stdout.splitlines()
    assert lines[:3] == [
        "    0.000 bob(1): fail: a.ttcn:10:3: INVITE does not match",
        "      Subject: expected lunch, but the header is absent",
        "    3.000 mtc: later",
    ]


def test_it_is_printed_once_if_the_test_case_ends_with_it(ttcn):
    assert run(ttcn, "bob.done").stdout.count("does not match") == 1


@pytest.mark.parametrize(
    ("failure", "wait"), [("inconc", WAITS[0]), ("fail", "f_await_invite(?, 5.0)"), ("fail", "")]
)
def test_it_is_given_as_the_cause(ttcn, failure, wait):
    outcome = run(ttcn, wait or "timer t; t.timeout", failure=failure)
    assert "INVITE does not match" in outcome.reasons["a.tc"]
    assert "Subject: expected lunch" in outcome.reasons["a.tc"]


@pytest.mark.parametrize("wait", WAITS)
@pytest.mark.parametrize("how", ["option", "setting"])
def test_the_others_give_up_and_add_no_verdict(ttcn, wait, how):
    options, configuration = (["-x"], "") if how == "option" else ([], GIVE_UP)
    outcome = run(ttcn, wait, *options, failure="inconc", configuration=configuration)
    assert outcome.verdicts == {"a.tc": "inconc"}
    assert "went on" not in outcome.stdout


def test_without_the_setting_they_go_on(ttcn):
    assert "30.000 mtc: went on" in run(ttcn, WAITS[1]).stdout


def test_a_postamble_may_wait(ttcn):
    wait = "vc_sip_has_postamble := true; activate(a_postamble()); f_await_answer(dialog)"
    assert "2.000 mtc: tidied up" in run(ttcn, wait, "-x").stdout


def test_the_setting_is_true_or_false(ttcn):
    outcome = run(ttcn, "bob.done", configuration=GIVE_UP.replace("true", "often"))
    assert outcome.status == 2 and "must be true or false" in outcome.stderr


def test_library_frames_show_only_under_v(ttcn):
    assert "SIP_" not in run(ttcn, "bob.done").stdout
    assert "in SIP_Callee.f_accept_call" in run(ttcn, "bob.done", "-v").stdout


def test_a_deadlock_names_the_procedure_that_waits(ttcn):
    script = "import from SIP all;\ntestcase tc() runs on UserAgent { f_await_invite(?, infinity) }"
    stdout = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": script}).stdout
    assert "mtc waits for\n      a.ttcn:2: f_await_invite\n" in stdout


REPEATED = """
type component C {}
modulepar charstring px_name := "", px_password := "";
testcase tc_good() runs on C { setverdict(pass) }
testcase tc_bad() runs on C { setverdict(fail, px_name, rnd()) }
testcase tc_row(charstring p) runs on C {
  if (p == "ok") { setverdict(pass) } else { setverdict(fail, p, rnd()) }
}
"""


@pytest.mark.parametrize(
    ("more", "options", "executions"),
    [
        ("", ["-p", "px_name=it's a $name", "--timeout", "9"], 1),
        ("", ["--data", "t.csv"], 1),
        ("control { execute(tc_good()); execute(tc_bad()) }", [], 1),
        ('control { execute(tc_good()); execute(tc_row("x")) }', [], 2),
        ("control { execute(tc_bad()); execute(tc_bad()) }", [], 2),
    ],
)
def test_the_last_command_repeats_the_last_failure(ttcn, more, options, executions):
    files = {"my suite.ttcn": REPEATED + more, "t.csv": "p\nok\n*21[#' \"\n"}
    first = ttcn("run", "my suite.ttcn", *options, files=files)
    command = first.stdout.rpartition("to repeat it: ")[2].splitlines()[0]
    again = ttcn(*shlex.split(command)[1:])
    assert len(again.report["testcases"]) == executions
    assert again.report["testcases"][-1]["reason"] == first.report["testcases"][-1]["reason"]


def test_the_command_holds_no_password(ttcn):
    outcome = ttcn("run", "a.ttcn", "-p", "px_password=it's s3cret", files={"a.ttcn": REPEATED})
    assert "to repeat it" in outcome.stdout and "s3cret" not in outcome.stdout
