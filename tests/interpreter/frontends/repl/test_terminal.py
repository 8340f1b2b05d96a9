"""Each command that helps a newcomer, typed into a pseudo-terminal."""

import json

import pytest

from support.repl_bench import Terminal

SUITE = """type port P message { inout integer }
type component C { port P p; var integer vc_seen := 7 }
// Halves what it is given.
function f_half(integer p_whole, boolean p_up := false) return integer {
  var integer half := p_whole / 2;
  return half;
}
testcase tc_loop() runs on C {
  for (var integer i := 0; i < 50; i := i + 1) {
    vc_seen := f_half(i);
  }
  setverdict(pass);
}
testcase tc_bad() runs on C {
  var integer wanted := 5;
  p.send(6);
  expect p.receive(wanted);
}
testcase tc_last() runs on C { setverdict(pass) }
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "suite.ttcn").write_text(SUITE)
    return tmp_path


def test_help_and_the_debugger(folder):
    with Terminal(folder, "suite.ttcn", "--simulate", "--loopback") as terminal:
        terminal.answers("help", ":up", ":type")
        terminal.answers("f_half?", r"function f_half\(integer p_whole", "Halves what it is given")
        terminal.answers(":help lengthof", r"function lengthof\(", "number of elements")
        terminal.answers(":type f_half(2) > 1", "boolean")
        terminal.answers(":list f_half", r" 4  function f_half", r" 7  \}")

        terminal.begin("var n := f_half(84, ")
        terminal.sees(r"function f_half\(integer p_whole, boolean p_up := false\) return integer")
        assert "4mboolean p_up := false" in terminal.raw
        terminal.press("true)\r")
        terminal.answers("n", "42")

        terminal.answers(":break f_half if p_whole == n", "in suite.f_half if p_whole == n")
        terminal.answers(":run tc_loop", "breakpoint 1: suite.ttcn:5")
        terminal.answers(":up", "frame 1: suite.ttcn:10")
        terminal.answers("i + 1000", "1042")
        terminal.answers(":down", "frame 0: suite.ttcn:5")
        terminal.answers(":list", r">   5    var integer half")
        terminal.answers(":step", "stopped: suite.ttcn:6")
        terminal.begin("\x03")
        terminal.answers("half", "21")
        terminal.enter("")
        terminal.sees("stopped: suite.ttcn:10")
        terminal.enter("")
        terminal.sees("stopped: suite.ttcn:5")

        terminal.answers(":run tc_bad", "FAIL  suite.tc_bad", "stopped at the failure")
        terminal.answers(":why", r"p.receive\(wanted\)", "integer: 6 does not match")
        terminal.answers(":locals", "wanted := 5", "vc_seen := 7")
        terminal.answers(":queue", r"#\d integer: 6")
        terminal.enter("exit")
        assert terminal.status() == 0


@pytest.mark.slow
def test_a_bare_prompt_leads_to_a_first_message(tmp_path):
    with Terminal(tmp_path, "--simulate") as terminal:
        line = 'var d := f_invite("127.0.0.1:5062")'
        terminal.answers(line, "press Enter for 'import from SIP all'")
        terminal.enter("")
        terminal.sees("press Enter for ':use UserAgent'")
        terminal.enter("")
        terminal.sees("mtc -> 127.0.0.1:5062: INVITE")
        terminal.answers("var m := valueof(f_request(d, OPTIONS_E)); m", "OPTIONS sip:.* SIP/2.0\n")
        terminal.answers(":value m", "requestLine := ")
        terminal.answers(":locals", r"m := OPTIONS .* \.\.\.\n", "variables of the library")
        terminal.answers(":locals all", "vc_sip_failure := fail")
        terminal.enter("quit()")
        assert terminal.status() == 0


@pytest.mark.parametrize(
    ("leaving", "verdicts"),
    [(":continue", "pass fail pass"), pytest.param("exit", "pass fail", marks=pytest.mark.slow)],
)
def test_run_with_debug_stands_at_the_failure(folder, leaving, verdicts):
    options = ("--debug", "--simulate", "--loopback", "--json", "r.json")
    with Terminal(folder, "suite.ttcn", *options, command="run") as terminal:
        terminal.sees("(?s)PASS  suite.tc_loop.*FAIL  suite.tc_bad")
        terminal.answers("wanted + 100", "105")
        terminal.enter(leaving)
        terminal.sees("passed, 1 failed")
        assert terminal.status() == 1
    reported = json.loads((folder / "r.json").read_text())["testcases"]
    assert [each["verdict"] for each in reported] == verdicts.split()
