"""However a run ends, its reports are whole and say so."""

import json
import os
import signal
import time

import pytest
from junitparser import JUnitXml
from lxml import html

from pyttcn.interpreter.reports.junit_report import JunitReport

GOOD = 'type component C {} testcase tc_good() runs on C { log("it ran"); setverdict(pass) }\n'
WAYS_TO_WAIT = {"idle": "timer t := 900.0; t.start; t.timeout", "busy": "while (true) {}"}


@pytest.mark.parametrize(
    ("number", "way", "control"),
    [
        (signal.SIGINT, "idle", ""),
        pytest.param(signal.SIGHUP, "idle", "", marks=pytest.mark.slow),
        (signal.SIGTERM, "busy", "control { execute(tc_good()); execute(tc_long()) }"),
    ],
)
def test_a_signal_leaves_whole_reports_of_what_had_finished(start, ttcn, number, way, control):
    long = f'testcase tc_long() runs on C {{ log("waiting"); {WAYS_TO_WAIT[way]} }}'
    process = start(GOOD + long + control)
    assert any(b"waiting" in line for line in process.stdout)
    process.send_signal(number)
    assert b"the run was interrupted during a.tc_long\n1 passed" in process.stdout.read()
    assert (process.wait(), process.stderr.read().strip()) == (130, b"ttcn: interrupted")
    report = json.loads((ttcn.folder / "r.json").read_text())
    assert [each["name"] for each in report["testcases"]] == ["a.tc_good"]
    assert report["verdict"] == "error"
    (suite,) = JUnitXml.fromfile(str(ttcn.folder / "r.xml"))
    assert [(each.name, each.is_passed) for each in suite] == [
        ("tc_good", True),
        ("tc_long", False),
    ]
    page = html.parse(ttcn.folder / "r.html")
    assert page.xpath("//li/@data-verdict") == ["pass", "error"]
    assert len((ttcn.folder / "r.pcap").read_bytes()) == 24
    assert not list(ttcn.folder.glob(".*.part"))


def test_a_signal_does_not_break_into_the_writing(ttcn, monkeypatch):
    def replace(*paths, usual=os.replace):
        if paths[1].endswith("r.json"):
            signal.raise_signal(signal.SIGTERM)
        usual(*paths)

    monkeypatch.setattr(os, "replace", replace)
    outcome = ttcn("run", "a.ttcn", "--json", "r.json", files={"a.ttcn": GOOD})
    assert (outcome.status, outcome.verdicts) == (0, {"a.tc_good": "pass"})


def test_a_signal_that_lands_in_a_finaliser_still_ends_the_run(start):
    before = """
from pyttcn.interpreter.runtime.timers import Timer
Timer.__del__ = lambda self: signal.raise_signal(signal.SIGTERM)"""
    source = """type component C {} function f() { timer t }
        testcase tc() runs on C { f(); while (true) {} }"""
    process = start(source, "--timeout", "120", reports=(), before=before)
    assert process.wait() == 130


def wait_for(path):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert time.monotonic() < deadline, f"{path} never came"
        time.sleep(0.02)


@pytest.mark.slow
def test_a_reader_that_has_stopped_reading_does_not_hold_up_the_reports(start, ttcn):
    source = f"""type component C {{}}
        testcase tc() runs on C {{ while (true) {{ log("{"x" * 1_000_000}") }} }}"""
    process = start(source)
    os.read(process.stdout.fileno(), 1)
    process.terminate()
    wait_for(ttcn.folder / "r.html")
    assert json.loads((ttcn.folder / "r.json").read_text())["verdict"] == "error"
    assert b"the run was interrupted" in process.stdout.read()
    assert process.wait() == 130


@pytest.mark.slow
def test_a_pipe_that_nobody_opens_costs_no_file_and_a_signal_ends_the_wait(start, ttcn):
    os.mkfifo(ttcn.folder / "pipe")
    process = start(GOOD, reports=("--json", "pipe", "--junit", "r.xml"))
    wait_for(ttcn.folder / "r.xml")
    # One that comes while the file is still being put in place is ignored.
    for _ in range(1200):
        process.terminate()
        time.sleep(0.1)
        if process.poll() is not None:
            break
    assert process.poll() in (130, -signal.SIGTERM)


@pytest.mark.slow
def test_a_signal_inside_a_plugin_ends_the_run_and_is_not_blamed_on_it(start, ttcn):
    plugin = "import time\ndef f_wait(): print('waiting', flush=True); time.sleep(900)"
    ttcn.write({"mine.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "mine.py"'})
    process = start(GOOD + "external function f_wait(); testcase tc() runs on C { f_wait() }")
    assert any(b"waiting" in line for line in process.stdout)
    process.terminate()
    assert b"the run was interrupted during a.tc\n" in process.stdout.read()
    assert process.wait() == 130


@pytest.mark.parametrize("following", ["", "testcase tc_next() runs on C { setverdict(pass) }"])
def test_a_signal_that_a_plugin_swallows_still_ends_the_run(ttcn, following):
    plugin = "import signal\ndef f():\n try: signal.raise_signal(signal.SIGTERM)\n except: pass"
    source = "external function f();" + GOOD.replace('log("it ran")', "f()") + following
    files = {"a.ttcn": source, "mine.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "mine.py"'}
    outcome = ttcn("run", "a.ttcn", files=files)
    assert (outcome.status, outcome.report["verdict"]) == (130, "error")
    assert list(outcome.verdicts) == ["a.tc_good"]


def test_a_bug_in_one_report_does_not_cost_the_others(ttcn, monkeypatch):
    monkeypatch.setattr(JunitReport, "render", lambda _: 1 / 0)
    outcome = ttcn("run", "a.ttcn", "--junit", "r.xml", "--html", "r", files={"a.ttcn": GOOD})
    assert outcome.status == 3 and outcome.verdicts == {"a.tc_good": "pass"}
    assert "tc_good" in (ttcn.folder / "r").read_text()


def test_a_closed_pipe_costs_neither_the_run_nor_its_reports(start, ttcn):
    reading, writing = os.pipe()
    os.close(reading)
    process = start(GOOD, reports=("--json", "r.json"), stdout=writing)
    os.close(writing)
    assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert json.loads((ttcn.folder / "r.json").read_text())["verdict"] == "pass"


@pytest.mark.parametrize("option", ["--json", "--junit", "--html", "--pcap"])
@pytest.mark.parametrize("path", ["missing/r", ".", "new/", "a.ttcn/r", "a.ttcn", ""])
def test_a_path_that_cannot_be_written_is_refused_before_the_run(ttcn, option, path):
    words = ["--json", "r.json"] * (option != "--json") + [f"{option}={path}"]
    outcome = ttcn("run", "a.ttcn", *words, files={"a.ttcn": GOOD})
    assert (outcome.status, outcome.stdout) == (2, "")
    assert outcome.stderr.startswith("ttcn: error: ") and path in outcome.stderr
    assert [each.read_text() for each in ttcn.folder.iterdir()] == [GOOD]


def test_two_reports_cannot_share_a_file(ttcn):
    outcome = ttcn("run", "a.ttcn", "--html", "r", "--junit", "./r", files={"a.ttcn": GOOD})
    assert outcome.status == 2 and "--junit and --html would both write" in outcome.stderr


def test_a_report_that_fails_at_the_end_does_not_cost_the_others(ttcn):
    outcome = ttcn("run", "a.ttcn", "--junit", "/dev/full", "--html", "r", files={"a.ttcn": GOOD})
    assert outcome.status == 2 and "cannot write /dev/full: No space left" in outcome.stderr
    assert "tc_good" in (ttcn.folder / "r").read_text()
