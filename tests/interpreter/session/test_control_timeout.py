"""`--timeout` ends a control part that runs on by itself, and none that executes test cases."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import pyttcn
from pyttcn.interpreter.runtime import watchdog

PRELUDE = """
type component C {}
function f_tree(integer n) return integer {
  if (n < 2) { return n }
  return f_tree(n - 1) + f_tree(n - 2);
}
testcase tc(integer n := 0) runs on C { setverdict(pass) }
testcase tc_endless_default(integer n := f_tree(200)) runs on C { setverdict(pass) }
testcase tc_endless() runs on C { while (true) {} }
testcase tc_nap() runs on C { timer t := 0.05; t.start; t.timeout; setverdict(pass) }
"""
LOOP = "while (true) {}"
RECURSION = "log(f_tree(200))"
TICKING = "timer t := 0.01; while (true) { t.start; t.timeout }"
WORDS = "the control part neither ended nor executed a test case within the --timeout of 0.1 s"


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE", 0.05)


def script(*lines):
    return {"m.ttcn": "control {\n" + ";\n".join(lines) + "\n}" + PRELUDE}


@pytest.mark.parametrize(
    ("before", "endless", "options"),
    [
        (0, LOOP, ()),
        (1, LOOP, ("--simulate",)),
        (0, RECURSION, ("--simulate",)),
        (2, f"@try {{ {RECURSION} }} @catch (v) {{}}", ()),
        (1, TICKING, ()),
        (1, TICKING, ("--simulate",)),
        (1, "timer t := 1e6; t.start; t.timeout", ()),
    ],
)
def test_it_ends_as_an_error_at_its_place(ttcn, before, endless, options):
    handler = signal.getsignal(signal.SIGALRM)
    files = script(*["execute(tc())"] * before, endless)
    outcome = ttcn("run", "m.ttcn", "--timeout", "0.1", "--junit", "r.xml", *options, files=files)
    assert (outcome.status, outcome.report["verdict"]) == (1, "error")
    assert [each["verdict"] for each in outcome.report["testcases"]] == ["pass"] * before
    (error,) = outcome.report["errors"]
    assert WORDS in error["reason"]
    assert error["stack"][-1].startswith(f"m.ttcn:{before + 2}:")
    assert WORDS in outcome.stdout and WORDS in (ttcn.folder / "r.xml").read_text()
    assert signal.getsignal(signal.SIGALRM) == handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def in_a_thread(function, *arguments, **keywords):
    with ThreadPoolExecutor() as pool:
        return pool.submit(function, *arguments, **keywords).result()


@pytest.mark.slow
@pytest.mark.parametrize("call", [lambda f, *a, **k: f(*a, **k), in_a_thread])
def test_its_time_starts_anew_after_each_test_case(ttcn, call):
    nap = "t.start; t.timeout; execute(tc_nap())"
    ttcn.write(script("timer t := 0.05", *[nap] * 24, "execute(tc_endless())", nap))
    result = call(pyttcn.run, ttcn.folder / "m.ttcn", timeout=1)
    assert [each.verdict for each in result.testcases] == [*["pass"] * 24, "error", "pass"]
    assert result.errors == ()


def test_the_api_ends_it_outside_the_main_thread(ttcn):
    ttcn.write(script("execute(tc())", RECURSION))
    result = in_a_thread(pyttcn.run, ttcn.folder / "m.ttcn", timeout=0.1)
    assert (result.verdict, WORDS in result.errors[0]) == ("error", True)


@pytest.mark.slow
@pytest.mark.parametrize("endless", [LOOP, "execute(tc_endless_default())"])
def test_pytest_ends_it(ttcn, endless):
    ttcn.write(script("execute(tc())", endless))
    command = [sys.executable, "-m", "pytest", "--ttcn", "m.ttcn", "--ttcn-timeout=0.1"]
    done = subprocess.run(command, cwd=ttcn.folder, capture_output=True, text=True, timeout=60)
    assert (done.returncode, WORDS in done.stdout) == (1, True)
