"""A report is written whole or not at all, wherever it goes and whatever goes wrong."""

import json
import os
import signal
import stat
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from pyttcn.interpreter.reports.files import write_whole
from support import faulty_machine as machine

GOOD = "type component C {} testcase tc() runs on C { setverdict(pass) }"
EARLIER = '{"verdict": "earlier"}'


@pytest.fixture
def folder(ttcn):
    ttcn.write({"a.ttcn": GOOD, "r.json": EARLIER, "r.html": EARLIER})
    return ttcn.folder


def verdict(path):
    return json.loads(path.read_text())["verdict"]


def names(folder):
    return {each.name for each in folder.iterdir()}


def test_a_link_is_followed_and_the_permissions_stay(ttcn, folder):
    (folder / "r.json").chmod(0o600)
    (folder / "link").symlink_to("r.json")
    assert ttcn("run", "a.ttcn", "--json", "link").status == 0
    assert (folder / "link").is_symlink() and verdict(folder / "r.json") == "pass"
    assert stat.S_IMODE((folder / "r.json").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("target", "phrase"),
    [
        ("a.ttcn", "source file"),
        ("B.TTCN", "source file"),
        ("link", "symbolic links"),
        ("no/r", "No such"),
    ],
)
def test_a_link_that_leads_astray_is_refused(ttcn, folder, target, phrase):
    (folder / "link").symlink_to(target)
    outcome = ttcn("run", "a.ttcn", "--html", "link")
    assert (outcome.status, outcome.stdout) == (2, "") and phrase in outcome.stderr
    assert (folder / "a.ttcn").read_text() == GOOD


def test_the_longest_name_will_do(ttcn, folder):
    assert ttcn("run", "a.ttcn", "--json", "r" * 255).verdicts == {"a.tc": "pass"}


def test_a_named_pipe_gets_the_report_and_stays_a_pipe(ttcn, folder):
    os.mkfifo(folder / "pipe")
    reading = os.open(folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with open(reading, "rb") as pipe:
        assert ttcn("run", "a.ttcn", "--json", "pipe").status == 0
        assert json.load(pipe)["verdict"] == "pass"
    assert (folder / "pipe").is_fifo()


def test_a_plugin_that_changes_folder_does_not_move_the_report(ttcn, folder):
    source = "external function f_go();" + GOOD.replace("setverdict", "f_go(); setverdict")
    plugin = "import os\ndef f_go(): os.chdir('away')"
    files = {"a.ttcn": source, "away/m.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "away/m.py"'}
    assert ttcn("run", "a.ttcn", "--json", "r.json", files=files).verdicts == {"a.tc": "pass"}


def test_a_capture_needs_no_temporary_folder(ttcn, folder, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "absent"))
    assert ttcn("run", "a.ttcn", "--pcap", "r.pcap").status == 0
    assert (folder / "r.pcap").stat().st_size == 24


def test_reports_that_are_written_at_once_do_not_mix(folder):
    contents = [[bytes([each]) * 10_000] * 20 for each in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write_whole, [str(folder / "r.html")] * 8, contents))
    assert (folder / "r.html").read_bytes() in map(b"".join, contents)


@pytest.mark.slow
def test_a_full_disk_costs_only_the_report_that_does_not_fit(folder):
    before = names(folder)
    line = "run a.ttcn --json r.json --html r.html"
    status, output, errors = machine.run(folder, line, before=machine.full_at(2000))
    assert (status, errors) == (2, "ttcn: error: cannot write r.html: File too large\n")
    assert "1 passed" in output and names(folder) == before
    assert (verdict(folder / "r.json"), verdict(folder / "r.html")) == ("pass", "earlier")


@pytest.mark.slow
def test_a_capture_that_outgrows_the_disk_is_no_verdict(folder):
    (folder / "a.ttcn").write_text("""import from UDP all;
        testcase tc() runs on UdpAgent {
          var IpEndpoint here := f_udp_open();
          for (var integer i := 0; i < 20; i := i + 1) { udp.send(int2oct(0, 1000)) to here }
          setverdict(pass);
        }""")
    line = "run a.ttcn --simulate --json r.json --pcap r.pcap"
    status, _, errors = machine.run(folder, line, before=machine.full_at(2000))
    assert (status, errors) == (2, "ttcn: error: cannot write r.pcap: File too large\n")
    assert verdict(folder / "r.json") == "pass" and "r.pcap" not in names(folder)


@pytest.mark.slow
def test_a_kill_in_the_middle_of_a_write_leaves_the_earlier_report(folder):
    killing = """
from pyttcn.interpreter.reports.html_report import HtmlReport
def render(self):
    yield bytes(100_000)
    os.kill(os.getpid(), signal.SIGKILL)
HtmlReport.render = render"""
    assert machine.run(folder, "run a.ttcn --html r.html", before=killing)[0] == -signal.SIGKILL
    (half,) = folder.glob(".*.part")
    assert half.stat().st_size and verdict(folder / "r.html") == "earlier"
    assert machine.run(folder, "run a.ttcn --html r.html")[0] == 0
    assert "</html>" in (folder / "r.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("locked", ["r.json", "."])
def test_what_is_read_only_is_refused_before_the_run(folder, locked):
    (folder / locked).chmod(0o555)
    try:
        outcome = machine.run(folder, "run a.ttcn --json r.json", prefix=machine.UNPRIVILEGED)
    finally:
        (folder / locked).chmod(0o755)
    assert outcome[:2] == (2, "") and outcome[2].endswith(": Permission denied\n")
    assert verdict(folder / "r.json") == "earlier"


@pytest.mark.slow
@pytest.mark.parametrize("path", ["/dev/stdout", "out"])
def test_a_report_shares_a_file_with_the_console_and_neither_overwrites_the_other(folder, path):
    assert machine.run(folder, f"run a.ttcn --json {path} >out")[0] == 0
    first, *report, last = (folder / "out").read_text().splitlines()
    assert first.startswith("PASS") and last.startswith("1 passed")
    assert json.loads("".join(report))["verdict"] == "pass"
