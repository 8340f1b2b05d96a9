"""What every suite of test purposes under examples/ must do. A test class derives from it."""

import csv
import json
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import ClassVar

import pytest

from support.sip_scripts import free_address

EXAMPLES = Path(__file__).parents[2] / "examples"
TTCN = str(Path(sys.executable).with_name("ttcn"))
PLAIN_PROXY = Path(__file__).parents[1] / "peers" / "files" / "plain_proxy.cfg"
UNRULY_NETWORK = '[PYTTCN]\nrepeat := 0.2\nreorder := 0.1\ndelay := "0.001..0.05"\n'
PATIENCE = 300


@contextmanager
def running(command, log):
    assert shutil.which(command[0]), f"{command[0]} is not installed"
    with log.open("wb") as output:
        process = subprocess.Popen([*map(str, command)], stdout=output, stderr=subprocess.STDOUT)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(PATIENCE)


def wait_until_listening(process, address, log):
    port, deadline = int(address.rpartition(":")[2]), time.monotonic() + PATIENCE
    tables = [Path("/proc/net", name) for name in ("udp", "tcp")]
    while not any(f" 0100007F:{port:04X} 00000000:0000 " in each.read_text() for each in tables):
        assert process.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.05)


def by_name(report, key="verdict"):
    return {each["name"].rpartition(".")[2]: each[key] for each in report["testcases"]}


def settings(addresses):
    return [f"-p{name}={address}" for name, address in addresses.items()]


class SuiteChecks:
    folder: Path
    count: int
    stand_in: str
    """MODULE.FUNCTION"""
    addresses: tuple[str, ...] = ("px_isc_as",)
    """The parameters that say where the stand-in listens. The first is the server's."""
    patient: tuple[str, ...] = ()
    """Options for real sockets on a busy machine."""
    quirky: tuple[str, ...]
    """The ends of the names of test cases that meet each of the stand-in's quirks."""
    against_proxy: ClassVar[dict[str, str]] = {}
    """Test cases that a plain proxy must not pass, with words of the reason."""

    def simulate(self, ttcn, *options):
        run = ttcn("run", self.folder, "--simulate", "--seed=1", *options)
        assert run.status in (0, 1), run.stderr
        return run

    def names(self, ttcn):
        names = [line.rpartition(".")[2] for line in ttcn("list", self.folder).stdout.split()]
        assert len(set(names)) == len(names) == self.count
        return names

    def faults(self):
        with (self.folder / "faults.csv").open(newline="") as file:
            rows = list(csv.DictReader(file))
        assert all(list(row) == ["fault", "testcase", "what"] and row["what"] for row in rows)
        faults = defaultdict(list)
        for row in rows:
            faults[row["fault"]].append(row["testcase"])
        return faults

    @classmethod
    def free_addresses(cls):
        return {name: free_address() for name in cls.addresses}

    def assert_all_pass(self, report):
        reasons = by_name(report, "reason")
        verdicts = by_name(report)
        assert {name: reasons[name] for name in verdicts if verdicts[name] != "pass"} == {}
        assert len(verdicts) == self.count

    def test_all_pass_in_simulation(self, ttcn):
        self.assert_all_pass(self.simulate(ttcn).report)

    def test_legal_quirks_fail_nothing(self, ttcn):
        run = self.simulate(ttcn, "-ppx_quirks=true", *[f"-k*_{name}" for name in self.quirky])
        assert list(run.verdicts.values()) == ["pass"] * len(self.quirky), run.stdout

    def test_none_passes_with_no_system(self, ttcn):
        verdicts = by_name(self.simulate(ttcn, "--sut", "none").report)
        assert len(verdicts) == self.count
        assert set(verdicts.values()) <= {"inconc", "fail"}

    def test_each_has_a_fault_and_a_place_in_the_readme(self, ttcn):
        names, readme = self.names(ttcn), (self.folder / "README.md").read_text()
        assert {name for each in self.faults().values() for name in each} == set(names)
        assert [name for name in names if name not in readme] == []

    def test_an_unknown_fault_is_refused(self, ttcn):
        run = ttcn("run", self.folder, "--simulate", "-ppx_fault=no_such_fault")
        assert run.status == 2
        assert "no_such_fault" in run.stderr

    @pytest.mark.peer
    def test_each_fault_fails_its_test_cases(self, ttcn):
        for fault, names in self.faults().items():
            run = self.simulate(ttcn, f"-ppx_fault={fault}", *[f"-k{name}" for name in names])
            assert by_name(run.report) == dict.fromkeys(names, "fail"), f"{fault}\n{run.stdout}"

    @pytest.mark.peer
    def test_each_passes_alone(self, ttcn):
        for name in self.names(ttcn):
            run = self.simulate(ttcn, f"-k{name}")
            assert by_name(run.report) == {name: "pass"}, run.stdout

    @pytest.mark.peer
    def test_all_pass_for_20_seeds_with_delayed_and_repeated_datagrams(self, ttcn):
        ttcn.write({"unruly.cfg": f"{(self.folder / 'ttcn.cfg').read_text()}\n{UNRULY_NETWORK}"})
        for seed in range(20):
            options = f"--seed={seed}", f"-ppx_quirks={str(seed % 4 == 0).lower()}"
            run = ttcn("run", self.folder, "-c", "unruly.cfg", "--simulate", *options)
            self.assert_all_pass(run.report)

    @pytest.fixture(scope="class")
    @classmethod
    def real_runs(cls, tmp_path_factory):
        """Both runs on real sockets. They mostly wait for timers, so they go side by side."""
        folder, served = tmp_path_factory.mktemp("real"), cls.free_addresses()
        with ExitStack() as stack:
            log = folder / "serve.log"
            serve = [TTCN, "serve", cls.folder, cls.stand_in, *settings(served), *cls.patient]
            server = stack.enter_context(running(serve, log))
            for address in served.values():
                wait_until_listening(server, address, log)
            options = {
                "served": ["--sut", "none", *settings(served)],
                "beside": ["--pcap", folder / "beside.pcap", *settings(cls.free_addresses())],
            }
            runs = []
            for name, own in options.items():
                command = [TTCN, "run", cls.folder, "--json", folder / f"{name}.json", *own]
                runs.append(stack.enter_context(running([*command, *cls.patient], folder / name)))
            for run in runs:
                run.wait(PATIENCE)
            assert server.poll() is None, log.read_text()
        return folder

    @pytest.mark.peer
    def test_all_pass_on_real_sockets(self, real_runs):
        self.assert_all_pass(json.loads((real_runs / "beside.json").read_text()))

    @pytest.mark.peer
    def test_all_pass_against_ttcn_serve(self, real_runs):
        self.assert_all_pass(json.loads((real_runs / "served.json").read_text()))

    @pytest.mark.peer
    def test_tshark_finds_nothing_malformed(self, real_runs):
        assert shutil.which("tshark"), "tshark is not installed"

        def frames(condition):
            command = ["tshark", "-n", "-r", real_runs / "beside.pcap", "-Y", condition]
            command += ["-d", "udp.port==1024-65535,sip"]
            return subprocess.run(command, capture_output=True, text=True, check=True).stdout

        assert frames("not sip or _ws.malformed or _ws.expert.severity >= error") == ""
        assert len(frames('sip.Method == "INVITE"').splitlines()) >= self.count // 2

    @pytest.mark.peer
    def test_a_plain_proxy_does_not_pass_and_the_report_says_why(self, ttcn):
        address, log = free_address(), ttcn.folder / "kamailio.log"
        command = ["kamailio", "-f", PLAIN_PROXY, "-l", f"udp:{address}", "-DD", "-E", "-m", 32]
        with running([*command, "-w", ttcn.folder, "-Y", ttcn.folder], log) as proxy:
            wait_until_listening(proxy, address, log)
            chosen = [f"-k{name}" for name in self.against_proxy]
            where = settings({self.addresses[0]: address})
            run = ttcn("run", self.folder, "--sut", "none", *where, *chosen, *self.patient)
        assert by_name(run.report) == dict.fromkeys(self.against_proxy, "fail"), run.stdout
        for name, words in self.against_proxy.items():
            assert words in by_name(run.report, "reason")[name]
