"""Every command with a closed or full standard stream."""

import json
import os
import signal

import pytest

from support import faulty_machine as machine

pytestmark = pytest.mark.slow

FILES = {
    "good.ttcn": """type component C {}
        testcase tc() runs on C { log("ran"); setverdict(pass) }
        function f_brief() runs on C { log("served") }
        function f_long() runs on C { timer t := 900.0; t.start; t.timeout }""",
    "bad.ttcn": "type component C {} testcase tc() runs on C { setverdict(fail) }",
    "wrong.ttcn": "const integer c := 1.0",
    "message": "OPTIONS sip:a SIP/2.0\r\nVia: SIP/2.0/UDP a\r\nFrom: <sip:a>\r\nTo: <sip:a>\r\n"
    "Call-ID: 1\r\nCSeq: 1 OPTIONS\r\n\r\n",
    "typed": "1 + 1\n",
    "requests": "".join(
        f"Content-Length: {len(body)}\r\n\r\n{body}"
        for each in [
            {"id": 1, "method": "initialize", "params": {"processId": None, "capabilities": {}}},
            {"id": 2, "method": "shutdown"},
            {"method": "exit"},
        ]
        for body in [json.dumps({"jsonrpc": "2.0", **each})]
    ),
}
# Each of these writes to standard output.
STATUSES = {
    "run good.ttcn --json r.json": 0,
    "run bad.ttcn --json r.json": 1,
    "list good.ttcn": 0,
    "serve good.ttcn good.f_brief": 0,
    "decode sip message": 0,
    "decode sip message --encode": 0,
    "init demo": 0,
    "repl <typed": 0,
    "lsp <requests": 0,
    "--help": 0,
}


@pytest.fixture
def folder(ttcn):
    ttcn.write(FILES)
    return ttcn.folder


@pytest.fixture
def abandoned_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def check_report(folder, line):
    if line.startswith("run"):
        report = json.loads((folder / "r.json").read_text())
        assert report["verdict"] == ("pass" if "good" in line else "fail")


@pytest.mark.parametrize("line", STATUSES)
def test_a_reader_that_goes_away_changes_nothing(folder, line, abandoned_pipe):
    assert machine.run(folder, line, stdout=abandoned_pipe) == (STATUSES[line], None, "")
    check_report(folder, line)


@pytest.mark.parametrize("line", STATUSES)
@pytest.mark.parametrize(
    ("redirection", "cause"), [(">&-", "it is closed"), (">/dev/full", "No space left on device")]
)
def test_lost_output_is_told_and_is_no_success(folder, line, redirection, cause):
    status, _, errors = machine.run(folder, f"{line} {redirection}")
    assert errors == f"ttcn: error: cannot write to standard output: {cause}\n"
    assert status == (STATUSES[line] or 2)
    check_report(folder, line)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full", "<&- >&- 2>&-"])
@pytest.mark.parametrize(
    ("line", "status"),
    [("check good.ttcn", 0), ("check wrong.ttcn", 2), ("run bad.ttcn --json r.json", 1)],
)
def test_the_status_holds_with_nowhere_to_complain(folder, line, status, redirection):
    outcome = machine.run(folder, f"{line} {redirection}")
    assert outcome[0] == status and "error:" not in outcome[1]
    check_report(folder, line)


@pytest.mark.parametrize(("line", "status"), [("repl", 0), ("lsp", 1), ("decode sip -", 2)])
def test_closed_input_is_empty(folder, line, status):
    assert machine.run(folder, f"{line} <&-")[0] == status


def test_a_report_to_lost_output_is_no_success(folder, abandoned_pipe):
    line = "run good.ttcn --json /dev/stdout"
    for more, options in [(" >&-", {}), ("", {"stdout": abandoned_pipe})]:
        status, _, errors = machine.run(folder, line + more, **options)
        assert status == 2 and "cannot write /dev/stdout: " in errors


def test_a_pipe_that_does_not_block_loses_nothing(folder):
    (folder / "good.ttcn").write_text(FILES["good.ttcn"].replace("ran", "x" * 1_000_000))
    status, output, _ = machine.run(folder, "run good.ttcn", before="os.set_blocking(1, False)")
    assert (status, output.count("x")) == (0, 1_000_000)


def test_a_plugin_can_print_to_a_reader_that_has_gone(ttcn, folder, abandoned_pipe):
    source = "external function f_say();" + FILES["good.ttcn"].replace('log("ran")', "f_say()")
    plugin = "def f_say(): print('a word', flush=True)"
    ttcn.write({"good.ttcn": source, "m.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "m.py"'})
    assert machine.run(folder, "run good.ttcn", stdout=abandoned_pipe)[0] == 0


def test_a_stand_in_ends_quietly_when_its_terminal_hangs_up(folder):
    usual = "signal.signal(signal.SIGHUP, signal.SIG_DFL)"
    process = machine.start(folder, "serve good.ttcn good.f_long", before=usual)
    assert process.stdout.readline().startswith("serving")
    process.send_signal(signal.SIGHUP)
    assert machine.finish(process) == (0, "", "")
