import asyncio
import dataclasses
import gc
import io
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pyttcn

VERDICTS = """
modulepar charstring px_password := "open sesame";
modulepar boolean pc_fax := false;
type component C {}
testcase tc_pass() runs on C { log("hello"); setverdict(pass) }
testcase tc_none() runs on C {}
testcase tc_fail() runs on C { setverdict(fail, "it is ", px_password) }
testcase tc_fax() runs on C { setverdict(pass) } with { extension "select pc_fax" }
"""
ON_SOCKETS = """
import from SIP all;
function f_depth(integer n) return integer { if (n == 0) { return 0 } return 1 + f_depth(n - 1) }
testcase tc() runs on UserAgent {
  timer t := 0.01;
  f_open(p_local := "127.0.0.1:0");
  t.start; t.timeout;
  if (f_depth(3000) == 3000) { setverdict(pass) }
}
"""


@pytest.fixture(autouse=True)
def _files(module_ttcn, monkeypatch):
    module_ttcn.write({"a.ttcn": VERDICTS, "sockets.ttcn": ON_SOCKETS})
    monkeypatch.chdir(module_ttcn.folder)


def script(folder, text):
    (folder / "s.ttcn").write_text(f"type component C {{}}\n{text}")
    return folder / "s.ttcn"


def test_the_results_are_those_of_the_command_and_nothing_is_printed(module_ttcn, capfd):
    result, command = pyttcn.run("a.ttcn"), module_ttcn("run", "a.ttcn")
    assert {each.name: each.verdict for each in result.testcases} == command.verdicts
    assert {each.name: each.reason for each in result.testcases} == command.reasons
    assert (result.verdict, result.passed) == ("fail", False)
    assert "sesame" not in repr(result)
    assert [bool(each) for each in result.testcases] == [True, False, False, False]
    assert capfd.readouterr() == ("", "")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.passed = True


def test_a_run_is_true_only_if_all_passed():
    assert pyttcn.run(Path("a.ttcn"), select=["tc_pass", "tc_fax"])
    with_none = pyttcn.run("a.ttcn", select="tc_[pn]*")
    assert (with_none.verdict, bool(with_none)) == ("pass", False)


@pytest.mark.parametrize(
    "text", ["control { execute(tc()); log(1 / px) }", "const integer c := 1 / f();"]
)
def test_an_error_outside_the_test_cases_does_not_pass(tmp_path, text):
    start = """modulepar integer px := 0; function f() return integer { return px }
        testcase tc() runs on C { setverdict(pass) }"""
    result = pyttcn.run(script(tmp_path, start + text))
    assert (result.passed, result.verdict) == (False, "error")
    assert "zero" in result.errors[0]


def test_output_gets_the_lines_of_the_console():
    output = io.StringIO()
    pyttcn.run("a.ttcn", select="tc_pass", output=output)
    assert all(each in output.getvalue() for each in ("hello", "PASS  a.tc_pass", "1 passed in"))


def test_a_reason_can_be_printed_whatever_bytes_it_quotes(tmp_path, ttcn):
    path = script(tmp_path, "external function f(); testcase tc() runs on C { f() }")
    plugin = r"def f(): raise ValueError(b'a\xffb'.decode(errors='surrogateescape'))"
    ttcn.write({"ttcn.cfg": '[PYTTCN] plugin := "p.py"', "p.py": plugin})
    reason = pyttcn.run(path).testcases[0].reason
    assert reason.encode().endswith(rb"a\udcffb")
    assert ttcn("run", path).reasons == {"s.tc": reason}


def test_a_narrow_output_does_not_cost_the_result(tmp_path):
    path = script(tmp_path, 'testcase tc() runs on C { log("é"); setverdict(pass) }')
    output = io.TextIOWrapper(io.BytesIO(), "ascii")
    assert pyttcn.run(path, output=output)
    assert rb"mtc: \xe9" in output.buffer.getvalue()


@pytest.mark.parametrize(
    ("of", "value", "notation"),
    [
        ("boolean", True, "true"),
        ("integer", -(10**30), "-1" + "0" * 30),
        ("float", 1e-7, "0.0000001"),
        ("float", -1e22, "-1E22"),
        ("float", float("-inf"), "-infinity"),
        ("float", float("nan"), "not_a_number"),
        ("charstring", 'a="b"', '"a=""b"""'),
        ("octetstring", "'0A'O", "'0A'O"),
    ],
)
def test_a_parameter_arrives(tmp_path, of, value, notation):
    text = f"""modulepar {of} px;
        testcase tc() runs on C {{ if (px == {notation}) {{ setverdict(pass) }} }}"""
    assert pyttcn.run(script(tmp_path, text), parameters={"px": value})
    assert not pyttcn.run(tmp_path), "the next run must not inherit it"


@pytest.mark.parametrize(
    ("paths", "options", "cause"),
    [
        ((), {}, "at least one"),
        ((["a.ttcn"],), {}, "is not a path"),
        (("absent.ttcn",), {}, "absent.ttcn"),
        (("a.ttcn",), {"config": "absent.cfg"}, "absent.cfg"),
        (("a.ttcn",), {"include": "absent"}, "no folder absent"),
        (("a.ttcn",), {"select": "absent"}, "nothing to run"),
        (("a.ttcn",), {"select": "tc_fax"}, "every test case was skipped"),
        (("a.ttcn",), {"parameters": {"px_absent": 1}}, "px_absent"),
        (("a.ttcn",), {"parameters": {"pc_fax": 1}}, "pc_fax"),
        (("a.ttcn",), {"parameters": {"pc_fax": None}}, "not NoneType"),
        (("a.ttcn",), {"timeout": 0}, "above 0"),
        (("a.ttcn",), {"timeout": float("nan")}, "above 0"),
        (("a.ttcn",), {"sut": "a.absent"}, "a.absent"),
        (("a.ttcn",), {"strict": True}, "--strict"),
    ],
)
def test_bad_input_raises_one_exception(paths, options, cause):
    with pytest.raises(pyttcn.Error, match=cause):
        pyttcn.run(*paths, **options)


@pytest.mark.parametrize("call", [pyttcn.run, pyttcn.check])
def test_an_argument_of_a_wrong_type_is_named(call):
    for name in call.__kwdefaults__:
        for wrong in (object(), b"a", [1], {1: 1}):
            with pytest.raises(pyttcn.Error, match=f"^{name} takes "):
                call("a.ttcn", **{name: wrong})


@pytest.mark.parametrize(
    "options",
    [{"simulate": "false"}, {"seed": "1"}, {"timeout": True}, {"output": io.BytesIO()}],
    ids=["simulate", "seed", "timeout", "output"],
)
def test_a_near_miss_is_not_guessed_at(options):
    with pytest.raises(pyttcn.Error, match=f"^{next(iter(options))} takes "):
        pyttcn.run("a.ttcn", **options)


def test_check_returns_the_errors_that_run_raises(tmp_path, module_ttcn):
    path = script(tmp_path, "const integer c := absent;")
    checked = pyttcn.check(path)
    (error,) = checked.errors
    assert not checked
    assert (error.path, error.line, error.column, error.severity) == (str(path), 2, 20, "error")
    assert f"{error}\n" == module_ttcn("check", path).stderr
    assert pyttcn.check(path, syntax_only=True)
    with pytest.raises(pyttcn.Error) as raised:
        pyttcn.run(path)
    assert raised.value.diagnostics == checked.errors


def test_warnings_are_returned(tmp_path):
    (tmp_path / "x.cfg").write_text('[EXTERNAL_COMMANDS]\nBeginTestCase := "x"')
    ran = pyttcn.run("a.ttcn", config=tmp_path / "x.cfg")
    assert [each.severity for each in ran.warnings] == ["warning"]
    assert pyttcn.check(tmp_path / "x.cfg").warnings == ran.warnings


def state_of_process():
    limits = sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.get_threshold()
    handlers = [signal.getsignal(each) for each in signal.valid_signals()]
    return limits, gc.isenabled(), handlers, sys.unraisablehook, os.listdir("/dev/fd"), sys.path[:]


def test_the_process_is_left_as_it_was():
    gc.collect()
    before = state_of_process()
    assert pyttcn.run("sockets.ttcn", timeout=60)
    with pytest.raises(pyttcn.Error):
        pyttcn.run("absent.ttcn")
    assert state_of_process() == before


def test_threads_may_call_at_once():
    limit = sys.getrecursionlimit()
    with ThreadPoolExecutor(3) as threads:
        assert all(threads.map(pyttcn.run, ["sockets.ttcn"] * 3))
    assert sys.getrecursionlimit() == limit


def test_inside_an_event_loop_it_needs_a_thread():
    async def main():
        assert pyttcn.check("a.ttcn")
        with pytest.raises(pyttcn.Error, match="to_thread"):
            pyttcn.run("sockets.ttcn")
        return await asyncio.to_thread(pyttcn.run, "sockets.ttcn")

    assert asyncio.run(main())


def test_a_call_from_inside_a_run_is_refused():
    refusals = []

    class Meddling(io.StringIO):
        def flush(self):
            with pytest.raises(pyttcn.Error, match="inside one of its own runs") as raised:
                pyttcn.check("a.ttcn")
            refusals.append(raised)

    assert pyttcn.run("a.ttcn", select="tc_pass", output=Meddling())
    assert refusals


def test_importing_the_package_imports_nothing_else():
    code = "import sys, pyttcn; print(*(each for each in sys.modules if each.startswith('pyttcn')))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "pyttcn\n"
    assert not hasattr(pyttcn, "absent")
