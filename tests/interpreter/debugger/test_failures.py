"""A run stands at its failure, and at a breakpoint only if that one's condition holds."""

import pytest

from pyttcn.interpreter.plugins.discovery import PluginFile

SUITE = """type port P message { inout integer }
type component C { port P p; var integer vc := 0 }
function f_divide(integer by) return integer { var integer mark := 77; return 6 / by }
function f_peer() runs on C { var integer mark := 77; setverdict(fail, "peer") }
function f_broken_stand_in() runs on C { f_divide(0) }
testcase tc_expect() runs on C { var integer mark := 77; p.send(1); expect p.receive(2) }
testcase tc_inconc() runs on C { var integer mark := 77; setverdict(inconc); setverdict(inconc) }
testcase tc_error() runs on C { var integer zero := 0; vc := f_divide(zero) }
testcase tc_deadlock() runs on C { var integer mark := 77; p.receive }
testcase tc_peer() runs on C { C.create.start(f_peer()); all component.done }
testcase tc_stop() runs on C { var integer mark := 77; testcase.stop("enough") }
testcase tc_endless() runs on C { var integer mark := 77; while (true) {} }
testcase tc_good() runs on C {
  for (var integer i := 1; i < 5; i := i + 1) {
    vc := vc + f_divide(i);
  }
  setverdict(pass);
}
"""
FAILING = {
    **{"tc_expect": "FAIL", "tc_inconc": "INCONC", "tc_error": "ERROR", "tc_deadlock": "ERROR"},
    **{"tc_peer": "FAIL", "tc_stop": "ERROR"},
}


@pytest.mark.parametrize("leaving", [":continue", ":abort", ":next\n:continue", ":reload"])
def test_every_kind_of_failure_is_a_stop_and_is_then_reported(sit, leaving):
    desk = sit(SUITE, loopback=True)
    for name, verdict in FAILING.items():
        at_stop = desk(f":run {name}")
        assert at_stop.startswith(f"{verdict:5} suite.{name}\n")
        assert "mark := 77" in desk(":locals")
        assert desk("mark + 1") == "78"
        assert desk(":why").startswith(f"{verdict} suite.ttcn:")
        assert desk(":queue").startswith("p:")
        after = desk(leaving)
        assert after.count(f"suite.{name} has ended with the verdict {verdict.lower()}") == 1
        assert "^~" not in after
        assert desk.shell.prompt == "ttcn> "


def test_the_timeout_and_errors_outside_the_test_are_stops(sit):
    assert sit(SUITE, timeout=0.05)(":run tc_endless\nmark").endswith("\n77")
    assert sit(SUITE, sut="suite.f_broken_stand_in")(":run tc_good\nby").endswith("\n0")
    desk = sit(f"{SUITE} control {{ execute(tc_good()); f_divide(0) }}")
    assert desk(":run\nmark").endswith("\n77")
    assert desk(":continue") == ""
    assert desk.shell.runner.has_failure


def test_the_calls_that_an_error_has_unwound_can_be_visited(sit):
    desk = sit(SUITE)
    desk(":run tc_error")
    assert desk(":down") == "error: this is the innermost call"
    assert desk(":up 5\nzero").endswith("\n0")
    assert desk(":up") == "error: this is the outermost call"


def test_going_back_from_a_failure_and_to_it(sit):
    desk = sit(SUITE, loopback=True)
    desk(":debug tc_error\n:next\n:continue")
    assert desk(":back\nzero := 2\n:continue").count("ERROR") == 0
    at_failure = desk(":run tc_expect")
    desk(":continue")
    assert desk(":back") == at_failure


def test_a_worse_verdict_is_another_stop(sit):
    desk = sit(
        "type component C {} testcase tc() runs on C { setverdict(inconc); setverdict(fail) }"
    )
    assert desk(":run tc").startswith("INCONC")
    assert desk(":continue").startswith("FAIL  suite.tc\n")


@pytest.mark.parametrize(
    ("words", "status", "verdicts"),
    [
        ("run --debug -k tc_good", 0, "pass"),
        ("run --debug -k tc_e[xr]* -k tc_good", 1, "fail error pass"),
        ("run --debug -x", 1, "fail"),
        ("repl -k tc_e[xr]* -k tc_good", 1, "fail error pass"),
        ("repl -x", 1, "fail"),
    ],
)
def test_with_nobody_at_the_prompt_the_run_is_completed(ttcn, monkeypatch, words, status, verdicts):
    ttcn.write({"suite.ttcn": SUITE, "typed": ":run\n:quit" if "repl" in words else ""})
    with (ttcn.folder / "typed").open() as typed:
        monkeypatch.setattr("sys.stdin", typed)
        outcome = ttcn(*words.split(), "suite.ttcn", "--simulate", "--loopback", "--json", "r.json")
    assert outcome.status == status
    assert [each["verdict"] for each in outcome.report["testcases"]] == verdicts.split()


@pytest.mark.parametrize("source", ["const integer c := 1", "control {}"])
def test_a_debugged_run_of_nothing_does_not_pass(ttcn, source):
    outcome = ttcn("run", "--debug", "a.ttcn", files={"a.ttcn": source})
    assert (outcome.status, "nothing to run" in outcome.stderr) == (2, True)


@pytest.mark.slow
def test_the_statements_of_the_command_line_can_be_debugged(ttcn, monkeypatch):
    ttcn.write({"suite.ttcn": SUITE, "typed": "n + vc + 1"})
    with (ttcn.folder / "typed").open() as typed:
        monkeypatch.setattr("sys.stdin", typed)
        statements = "var integer n := 41; f_divide(1); n := n / vc"
        outcome = ttcn("run", "suite.ttcn", "--debug", "--simulate", "-e", statements)
    assert (outcome.status, "\n42\n" in outcome.stdout) == (1, True)


def test_a_condition_chooses_among_the_passes(sit):
    desk = sit(SUITE)
    desk(":break 15 if i mod 2 == 0 and vc > 0\n:break 15 if f_divide(i) == 2")
    assert desk(":break").endswith("breakpoint 2 at suite.ttcn:15 if f_divide(i) == 2")
    desk(":reload")
    stops = [desk(f"{each}\ni") for each in (":run tc_good", ":c", ":c", ":back")]
    assert [(each[11], each[-1]) for each in stops] == [
        ("1", "2"),
        ("2", "3"),
        ("1", "4"),
        ("2", "3"),
    ]


def test_a_false_condition_does_not_spoil_a_step(sit):
    assert "stopped: suite.ttcn:15" in sit(SUITE)(":break 15 if false\n:debug tc_good\n:step")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("15 if j > 1", "j is not defined"),
        ("15 if i", "expected boolean"),
        ("15 if i := 1", "expected a condition"),
        ("15 if", "write :break WHERE if CONDITION"),
        ("fail if true", "goes with a line or a function"),
        ("if true", "goes with a line or a function"),
    ],
)
def test_a_wrong_condition_sets_no_breakpoint(sit, typed, said):
    printed = sit(SUITE)(f":break {typed}\n:break")
    assert said in printed
    assert printed.endswith("there is no breakpoint")


def test_an_error_in_a_condition_is_a_stop_and_no_verdict(sit):
    desk = sit(SUITE)
    assert "division by zero" in desk(":break 15 if 1 / (i - 2) == 9\n:run tc_good")
    assert desk(":continue").startswith("PASS")


ADAPTER = """from pyttcn.interpreter.plugin import Adapter, Packet, Violation

class Strict(Adapter):
    def send(self, value, of, to):
        packet = Packet(True, "UDP", ("127.0.0.1", 1), ("127.0.0.1", 2), b"x", "X")
        self.port.trace(packet)
        environment = self.port.environment
        broken = Violation("rule", "1", "it is odd", "X", packet, False, "fail")
        report = lambda: environment.report(broken)
        if value == 0:
            report()
        elif value == 1:
            self.port.fail("it is odd")
        else:
            environment.clock.call_later(1, report)
"""


@pytest.mark.parametrize("way", range(3))
def test_an_adapters_verdict_is_a_stop_once_the_adapter_has_returned(sit, tmp_path, way):
    (tmp_path / "plugin.py").write_text(ADAPTER)
    desk = sit(
        'type port P message { inout integer } with { extension "adapter Strict" }'
        " type component C { port P p } testcase tc() runs on C {"
        f" var integer mark := 77; p.send({way}); timer t := 9.0; t.start; t.timeout }}",
        plugin=PluginFile("plugin.py"),
    )
    assert "stopped at the failure" in desk(":run tc")
    assert "it is odd" in desk(":why")
    assert desk("mark") == "77"
    assert "has ended with the verdict" in desk(":continue")
