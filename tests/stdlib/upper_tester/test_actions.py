"""Where the text of an action statement goes."""

import pytest

SUITE = """
import from UpperTester all;
type component C {}
function f_ask(charstring p) runs on C { action(p) }
testcase tc() runs on C {
  timer t := 1.0;
  var C v := C.create;
  action("SWITCH_" & "ON");
  v.start(f_ask("SWITCH_OFF"));
  all component.done;
  t.start; t.timeout;
  setverdict(pass);
}
function f_obey(charstring p_text) runs on UtClient { f_ut(m_mmi(p_text)); log("did ", p_text) }
function f_phone() runs on UtDevice {
  f_ut_listen();
  alt {
    [] ut_device.receive(m_mmi(pattern "SWITCH_ACCEPTED")) { f_ut_accept(); repeat }
    [] ut_device.receive { f_ut_refuse("no"); repeat }
  }
}
"""


def run(ttcn, accepted="*", setting="a.f_obey"):
    configuration = f'[PYTTCN]\naction := "{setting}"\nsut := "a.f_phone"'
    files = {"a.ttcn": SUITE.replace("ACCEPTED", accepted), "ttcn.cfg": configuration}
    return ttcn("run", "a.ttcn", "--simulate", files=files)


def test_the_operator_sees_it_even_in_a_quiet_run(ttcn):
    outcome = ttcn("run", "a.ttcn", "--simulate", "-q", files={"a.ttcn": SUITE})
    assert "ACTION: SWITCH_ON" in outcome.stdout


def test_the_upper_tester_gets_each_in_turn(ttcn):
    outcome = run(ttcn)
    assert outcome.verdicts == {"a.tc": "pass"}
    assert outcome.stdout.index("did SWITCH_ON") < outcome.stdout.index("did SWITCH_OFF")


def test_a_refusal_counts(ttcn):
    assert run(ttcn, accepted="ON").verdicts == {"a.tc": "inconc"}


@pytest.mark.parametrize("setting", ["a.f_phone", "a.f_absent", "a.tc"])
def test_the_setting_must_name_a_function_that_takes_a_text(ttcn, setting):
    outcome = run(ttcn, setting=setting)
    assert outcome.status == 2
    assert "ttcn.cfg:2:1: error: action names" in outcome.stderr
