import shlex
from pathlib import Path

from pyttcn.interpreter.events import Logged, Mismatched
from support.repl_bench import FIRST_CALL

SUITE = """
type record Msg { integer code, charstring text }
type port P message { inout Msg }
type component C { port P p; var integer vc_count := 0 }
function f_echo() runs on C {
  var Msg m;
  alt { [] p.receive(Msg:?) -> value m { p.send(m); repeat } }
}
function f_give_up() runs on C { setverdict(fail, "no use"); stop }
testcase tc() runs on C { setverdict(pass) }
"""


def test_the_prompt_sends_and_receives(sit):
    desk = sit(SUITE, loopback=True)
    desk(":use C")
    assert desk.shell.prompt == "C> "
    assert 'mtc <- system: Msg: { code := 1, text := "a" }' in desk('p.send({ 1, "a" })')
    assert desk(":queue") == 'p:\n  #2 Msg: { code := 1, text := "a" }'
    assert "code: expected 2" in desk(":why { code := 2, ... }")
    assert desk(":why Msg:?").endswith("matches")
    assert desk("var Msg m; p.receive(Msg:?) -> value m; m.text\n:queue") == '"a"\np: empty'
    assert 'Msg: { code := 1, text := "a" }' in desk(":show 1")
    assert "the last is 2" in desk(":show 3")


def test_a_failure_ends_the_line_but_not_the_component(sit):
    desk = sit(SUITE, loopback=True)
    desk(':use C\np.send({ 1, "a" })\nvc_count := 5')
    assert desk("expect p.receive(Msg:{ 2, ? }); vc_count := 6").startswith("FAIL")
    assert "code: expected 2" in desk(":why")
    assert "no use" in desk("f_give_up()")
    assert desk("expect p.receive(Msg:{ 1, ? })\nvc_count\ngetverdict") == "5\npass"


def test_other_components_run_between_lines(sit):
    desk = sit(SUITE, simulate=False)
    desk(":use C\nvar C peer := C.create; connect(self:p, peer:p); peer.start(f_echo())")
    assert "C(1) -> mtc" in desk('p.send({ 1, "a" })')
    desk('function f_late() { timer t := 0.05; t.start; t.timeout; log("late") }')
    early = desk("C.create.start(f_late())")
    desk.idle_until(lambda text: "C(2): late" in early + text)
    assert desk(":components").split("\n")[1] == "  C(1): C, waiting, verdict none"


def test_a_busy_component_leaves_the_prompt_its_turn(sit):
    desk = sit(SUITE)
    assert desk(":use C\nfunction f() { while (true) {} }\nC.create.start(f())\n1 + 1") == "2"


def test_an_interruption_ends_only_the_line(sit):
    desk = sit(SUITE, simulate=False, loopback=True)
    desk(":use C\nvar integer n := 1\ntimer t := 3600.0")
    interrupt = desk.shell.interruption.on_signal
    desk.shell.runner.live.events.on(Logged, lambda _: interrupt(2, None))
    for endless in (
        "while (true) {}",
        "t.start; t.timeout",
        "@try { while (true) {} } @catch (e) {}",
    ):
        assert desk(f'{{ n := n + 1; log("now"); {endless} }}').endswith("now\ninterrupted")
    assert desk("n") == "4"


def test_the_sip_library_recovers_from_an_interrupted_procedure(sit):
    desk = sit(paths=[str(FIRST_CALL)], sut="phone.f_phone")
    desk(':use UserAgent\nvar Dialog d := f_invite(px_phone, "Answer-Mode: Manual")')
    once = [desk.shell.interruption.on_signal]
    desk.shell.runner.live.events.on(Mismatched, lambda _: once and once.pop()(2, None))
    assert desk("f_await_answer(d)").startswith("interrupted")
    desk("sip.send(f_request(d, CANCEL_E))")
    assert "does not match" in desk("expect sip.receive(mw_response(d, 603))")


def test_a_test_case_ends_the_component_and_its_timers(sit):
    desk = sit(SUITE)
    printed = desk(":use C\ntimer t; var integer n := 1; vc_count := 1\n:run tc")
    assert "gone with their component: t" in printed
    assert "PASS  suite.tc" in printed
    assert desk("n; vc_count") == "1\n0"


def test_what_worked_is_saved_as_a_test_case_that_passes(sit, ttcn):
    desk = sit(SUITE, loopback=True)
    desk(
        """:use C
template Msg m(integer n) := { n, "old" }
template Msg m(integer n) := { n, "two
lines" }
function f_next() runs on C return integer { vc_count := vc_count + 1; return vc_count }
var integer x := f_next()
p.send(m(x))
expect p.receive(m(99))
x + nothing
x + 40
f_next() + 1
var Msg x
expect p.receive(m(1)) -> value x
if (x.text != "two
lines" or vc_count != 2) {
  setverdict(fail)
}"""
    )
    Path("out").mkdir()
    command = desk(":save out/call.ttcn").partition("run it with: ttcn ")[2]
    saved = Path("out/call.ttcn").read_text()
    assert not any(each in saved for each in ("old", "99", "nothing", "40"))
    assert "var Msg x_2;" in saved
    assert ttcn(*shlex.split(command)).verdicts == {"call.tc_call": "pass"}
    assert "saved" in desk(":save out/call.ttcn")


def test_save_needs_no_component_and_spares_other_files(sit, ttcn):
    desk = sit(SUITE)
    assert "nothing to save" in desk(":save a.ttcn")
    assert "exists already" in desk("var integer x := 1\n:save suite.ttcn")
    assert "must end in .ttcn" in desk(":save a")
    assert "cannot write" in desk(":save no/folder.ttcn")
    assert Path("suite.ttcn").read_text() == SUITE
    desk(":save a.ttcn")
    assert ttcn("run", "a.ttcn").status == 0


def test_save_says_when_the_file_no_longer_checks(sit):
    desk = sit()
    desk("const integer c := 1\nvar integer x := c\nconst boolean c := true")
    assert "needs mending" in desk(":save a.ttcn")
