"""A test case that runs away ends as an error that says so, and the next one still runs."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from pyttcn.interpreter.runtime import watchdog
from pyttcn.interpreter.session import execution

PRELUDE = """
type port Wire message { inout integer, charstring }
type component Node { port Wire p }
type record of integer Numbers;
type record Chain { Chain next optional }
function f_tree(integer n) return integer {
  if (n < 2) { return n }
  return f_tree(n - 1) + f_tree(n - 2);
}
function f_deep(integer n) return integer { return f_deep(n + 1) + 1 }
function f_wait() runs on Node { p.receive }
altstep a_deep() runs on Node { [] a_deep(); }
testcase tc_next() runs on Node { setverdict(pass) }
"""
LONG_TEXT = 'var charstring v := "a"; while (lengthof(v) < 500000) { v := v & v }'
AMBIGUOUS = "(a|aa)+" * 3 + "b"


def script(body):
    return {"m.ttcn": f"testcase tc_a() runs on Node {{ setverdict(pass); {body} }}{PRELUDE}"}


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE", 0.02)


@pytest.mark.parametrize(
    "body",
    [
        "log(f_tree(200))",
        "@try { log(f_tree(200)) } @catch (v) {}",
        "var integer v := 3; while (true) { v := v * v }",
    ],
)
def test_the_timeout_ends_work_that_never_pauses(ttcn, impatient, body):
    handler = signal.getsignal(signal.SIGALRM)
    outcome = ttcn("run", "m.ttcn", "--timeout", "0.1", files=script(body))
    assert outcome.verdicts == {"m.tc_a": "error", "m.tc_next": "pass"}
    assert "--timeout of 0.1 s" in outcome.reasons["m.tc_a"]
    assert "in m.tc_a at m.ttcn:1" in outcome.stdout or "in m.f_tree" in outcome.stdout
    assert signal.getsignal(signal.SIGALRM) == handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_the_timeout_ends_a_stand_in_that_never_listens(ttcn, impatient):
    files = script("")
    files["m.ttcn"] += "function f_busy() runs on Node { log(f_tree(200)) }"
    outcome = ttcn("run", "m.ttcn", "--timeout", "0.1", "--sut", "m.f_busy", files=files)
    assert set(outcome.verdicts.values()) == {"error"}


def test_the_timeout_ends_a_constant_that_takes_for_ever(ttcn, impatient, monkeypatch):
    monkeypatch.setattr(execution, "_LEAST_FOR_CONSTANTS", 0.1)
    files = script("")
    files["m.ttcn"] += "const integer c_late := f_tree(200);"
    outcome = ttcn("run", "m.ttcn", "--timeout", "0.1", files=files)
    assert outcome.status == 1
    assert "constants did not end within the --timeout" in outcome.stdout


def test_the_watchdog_works_outside_the_main_thread(impatient):
    def spin():
        with pytest.raises(watchdog.Overdue), watchdog.watching(0.01):
            for _ in range(10**9):
                pass

    with ThreadPoolExecutor() as pool:
        pool.submit(spin).result()


def test_a_test_case_that_overran_its_limit_without_pausing_does_not_pass(ttcn):
    files = script("log(f_tree(25))")
    files["m.ttcn"] += "control { execute(tc_a(), 0.001) }"
    assert "its time limit" in ttcn("run", "m.ttcn", files=files).reasons["m.tc_a"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "phrase"),
    [
        ("log(f_deep(0))", "nested too deeply"),
        ("a_deep()", "nested too deeply"),
        ("connect(self:p, self:p); while (true) { p.send(1) }", "the queue of mtc:p is full"),
        ("while (true) { Node.create.start(f_wait()) }", " components"),
        ("while (true) { var Node v := Node.create }", "at most 50000 components"),
        ('var charstring v := "x"; while (true) { v := v & v }', "not enough memory"),
        ("var Numbers v := { 1 }; while (true) { v := v & v }", "not enough memory"),
        (f'{LONG_TEXT} log(regexp(v, "{AMBIGUOUS}", 0))', "too many ways"),
        (f'{LONG_TEXT} log(match(v, pattern "{AMBIGUOUS}"))', "too many ways"),
        ("var Numbers v; v[1000000000000] := 1", "beyond the last one"),
        ("var integer n := 1000000000000; log(int2oct(1, n))", "a length from 0 to"),
        (
            "var Chain v := { omit }; for (var integer i := 0; i < 500000; i := i + 1)"
            " { v := { v } } var Chain w := { v }; log(v == w, v)",
            "nested too deeply",
        ),
    ],
)
def test_a_runaway_is_refused_within_a_gigabyte(ttcn, body, phrase):
    ttcn.write(script(body))
    command = Path(sys.executable).with_name("ttcn")
    done = subprocess.run(
        ["sh", "-c", 'ulimit -v 1048576; ulimit -t 10; exec "$0" run m.ttcn', command],
        cwd=ttcn.folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1, done.stdout + done.stderr
    assert phrase in done.stdout
    assert "PASS  m.tc_next" in done.stdout


@pytest.mark.parametrize("watching", [watchdog._by_signal, watchdog._by_thread])
def test_a_time_out_that_lands_in_a_finaliser_is_not_printed(monkeypatch, watching):
    class Endless:
        def __del__(self):
            while True:
                pass

    class Faulty:
        def __del__(self):
            raise ValueError

    printed = []
    monkeypatch.setattr(sys, "unraisablehook", lambda each: printed.append(each.exc_type))
    monkeypatch.setattr(watchdog, "GRACE", 0.2)
    with watching(600):
        Faulty()
    with pytest.raises(watchdog.Overdue), watching(0.1):
        Endless()
        while True:
            pass
    assert printed == [ValueError]
