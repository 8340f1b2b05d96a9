import re
import time

import pytest

from pyttcn.interpreter.events import Logged

SUITE = """type port P message { inout integer }
type component C { port P p; timer t_guard := 0.3; var integer vc := 0 }
private function f_double(integer n) return integer {
  var integer twice := n * 2;
  return twice;
}
function f_echo() runs on C {
  var integer got;
  alt { [] p.receive(integer:?) -> value got { p.send(got + 1); repeat } }
}
altstep a_guard() runs on C {
  [] t_guard.timeout { setverdict(fail, "too late"); stop }
}
testcase tc() runs on C {
  var integer x := 1;
  x := f_double(x);
  for (var integer i := 0; i < 2; i := i + 1) {
    vc := vc + i;
  }
  if (x == 2) { setverdict(pass) } else { setverdict(fail, "x is ", x) }
}
testcase tc_talk(integer first := 1) runs on C {
  var C peer := C.create("peer");
  connect(self:p, peer:p);
  peer.start(f_echo());
  activate(a_guard());
  t_guard.start(60.0);
  p.send(first);
  alt {
    [] p.receive(5) { setverdict(fail, "five") }
    [vc > 0] p.receive(integer:?) { setverdict(inconc) }
    [] p.receive(2) { p.send(float2int(rnd() * 1000.0) + 10) }
  }
  p.receive(integer:?);
  setverdict(pass);
}
testcase tc_branches() runs on C {
  var integer outer := 1;
  p.send(1); p.send(2);
  interleave {
    [] p.receive(1) {
      log(outer) }
    [] p.receive(2) {}
  }
  select (outer) { case (7) { setverdict(pass) } case else { setverdict(fail) } }
}
testcase tc_endless() runs on C { log("now"); while (true) {} }
control {
  execute(tc());
  execute(tc_talk());
}
"""


def lines_of(printed):
    return [int(each) for each in re.findall(r"suite\.ttcn:(\d+) in", printed)]


@pytest.mark.parametrize(
    ("commands", "lines"),
    [
        ("step " * 7, [15, 16, 4, 5, 17, 18, 18, 20]),
        ("next " * 3, [15, 16, 17, 18]),
        ("next step finish", [15, 16, 4, 17]),
        ("next step next next", [15, 16, 4, 5, 17]),
    ],
)
def test_steps(sit, commands, lines):
    typed = "\n".join(f":{each}" for each in ["debug tc", *commands.split()])
    assert lines_of(sit(SUITE)(typed)) == lines


def test_a_control_part_is_stepped_into_and_over(sit):
    desk = sit(SUITE)
    assert lines_of(desk(":debug control\n:step\n:finish")) == [49, 15, 50]
    assert "PASS  suite.tc_talk" in desk(":next")


def test_breakpoints_on_lines_and_functions(sit):
    desk = sit(SUITE)
    assert desk(":break 18\n:break f_double\n:break suite.ttcn:19").split("\n") == [
        "breakpoint 1 at suite.ttcn:18",
        "breakpoint 2 in suite.f_double",
        "breakpoint 3 at suite.ttcn:20",
    ]
    assert lines_of(desk(":run tc\n:c\n:c\n:c")) == [4, 18, 18, 20]
    assert desk(":delete 3\n:delete 3").endswith("there is no breakpoint 3")
    assert "no statement on line 99" in desk(":break 99")
    assert "did you mean f_double" in desk(":break f_dubble")
    assert desk(":delete all\n:continue").startswith("PASS")


def test_variables_are_read_and_set_in_any_frame(sit):
    desk = sit(SUITE)
    desk(":break 5\n:run tc")
    assert desk(":where") == "> 0 suite.f_double at suite.ttcn:5\n  1 suite.tc at suite.ttcn:16"
    assert desk(":locals") == "n := 1\ntwice := 2"
    assert "x is not defined" in desk("x")
    assert desk("twice := f_double(twice + 1)\ntwice") == "6"
    assert desk(":frame 1\nx + vc").endswith("\n1")
    assert "division by zero" in desk("x / vc")
    assert "x is 6" in desk(":continue")


def test_a_loop_counter_can_be_set_and_ends_with_its_loop(sit):
    desk = sit(SUITE)
    assert lines_of(desk(":break 18\n:run tc\ni := 5\n:next")) == [18, 20]
    assert desk("vc") == "5"
    assert "i is not defined" in desk("i")


def test_a_branch_of_an_interleave_sees_its_routine(sit):
    desk = sit(SUITE, loopback=True)
    assert "PASS" in desk(":break 42\n:run tc_branches\nouter := 7\n:continue")


def test_a_breakpoint_on_fail_stops_where_it_is_set(sit):
    desk = sit(SUITE)
    printed = desk(":break fail\n:run tc_talk(4)")
    assert "breakpoint 1, fail: suite.ttcn:30" in printed
    assert printed.endswith("\n  five")
    assert desk("first") == "4"
    assert "FAIL  suite.tc_talk" in desk(":delete all\n:continue")


def test_why_lists_live_alternatives_and_takes_nothing(sit):
    desk = sit(SUITE)
    assert "breakpoint 1, message #2" in desk(":break message integer:2\n:run tc_talk")
    desk(":focus mtc")
    before = desk(":queue\n:timers\n:components")
    assert before.split("\n")[:3] == [
        "p:",
        "  #2 integer: 2",
        "mtc: t_guard of 60 s, 60.000 s left",
    ]
    assert [each for each in desk(":why").split("\n") if not each.startswith("    exp")] == [
        "suite.ttcn:30: p.receive(5)",
        "  integer: 2 does not match",
        "suite.ttcn:32: p.receive(2)",
        "  integer: 2 matches",
        "defaults:",
        "  suite.ttcn:12: t_guard.timeout",
        "    60.000 s left",
    ]
    assert desk(":queue\n:timers\n:components") == before
    assert "suite.ttcn:31" in desk("vc := 1\n:why")
    assert "INCONC" in desk("vc := 0; p.send(0); vc := 1\n:delete all\n:continue")


def test_why_does_not_run_an_alternative_that_needs_no_message(sit):
    desk = sit(
        "type component C { var integer n := 0 }\n"
        "altstep a() runs on C { [else] { n := 1 } }\n"
        "testcase tc() runs on C { alt { [] a() { n := 2 } } }"
    )
    assert desk(":debug tc\n:why\nn").split("\n")[-2:] == [
        "suite.ttcn:2: is taken, unless one of the above is",
        "0",
    ]


def test_nothing_waits_at_a_stop(sit):
    desk = sit(SUITE)
    assert "this would wait" in desk(":break 28\n:run tc_talk\np.receive")
    assert "PASS" in desk(":continue")


@pytest.mark.parametrize("ending", ["stop", "mtc.kill", 'testcase.stop("enough")'])
@pytest.mark.parametrize("where", [":break 28", ":break 9", ":break message integer:2"])
def test_a_test_case_can_be_ended_from_a_stop(sit, ending, where):
    desk = sit(SUITE)
    desk(f"{where}\n:run tc_talk\n:delete all")
    printed = desk(f"{ending}\n:continue\n:continue")
    assert re.search(r"suite\.tc_talk( has ended|  \d)", printed)
    assert "PASS" in desk(":run tc_talk")


def test_an_interruption_is_a_stop(sit):
    desk = sit(SUITE)
    desk(":debug tc_endless")
    interrupt = desk.shell.interruption.on_signal
    desk.shell.runner.debugger.stepper.events.on(Logged, lambda _: interrupt(2, None))
    assert "interrupted: suite.ttcn:47" in desk(":continue")
    assert desk(":abort") == "suite.tc_endless is abandoned"


def test_timers_stand_still_during_a_stop_that_outlasts_them(sit):
    """The guard is long, for a loaded machine; the real clock is put forward past it."""
    desk = sit(SUITE, simulate=False, timeout=3600.0)
    desk(":break 28\n:run tc_talk")
    before = desk(":timers\nt_guard.read")
    world = desk.shell.runner.debugger.stepper.runs[0].scheduler.clock.of_adapters
    world.now = lambda: time.monotonic() + 600.0
    desk.shell.runner.serve_background()
    assert desk(":timers\nt_guard.read") == before
    assert "PASS  suite.tc_talk" in desk(":continue")


STATE = ":where\n:locals\n:components\n:queue\n:timers\n:ladder\n:why"


def test_back_repeats_chance_and_what_was_changed(sit):
    desk = sit(SUITE)
    desk(":run tc\n:debug tc_talk\nfirst := 0\n:back")
    desk("first := 1; vc := -5\n:signal\n:signal\n:signal")
    third = desk(STATE)
    assert "vc := -5" in third
    desk(":signal\n:next\n:back\n:back")
    assert desk(STATE) == third
    assert "PASS" in desk(":continue")
    desk(":back")
    assert desk(STATE) == third


def test_back_is_refused_where_it_cannot_work(sit):
    assert "no earlier stop" in sit(SUITE)(":debug tc\n:back")
    desk = sit(SUITE, simulate=False)
    assert "needs --simulate" in desk(":debug tc\n:next\n:back")
    assert "PASS" in desk(":continue")


def test_a_normal_run_has_no_hooks(tmp_path):
    from pyttcn.dsl.modules.workspace import Workspace
    from pyttcn.interpreter.compiler.build import build

    (tmp_path / "suite.ttcn").write_text(SUITE)
    (unit,) = build(Workspace([str(tmp_path)]))
    routines = [
        each for code in unit["code"] for each in code.co_consts if hasattr(each, "co_names")
    ]
    assert len(routines) > 5
    assert not any("reached" in each.co_names for each in routines)
