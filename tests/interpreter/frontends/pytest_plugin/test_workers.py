"""With pytest-xdist, on real sockets."""

import json
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
EXAMPLES = Path(__file__).parents[4] / "examples"


def on_two_workers(folder, *arguments):
    """The verdicts by name, and the output."""
    command = [sys.executable, "-m", "pytest", "--ttcn", "-n", "2", "--junitxml=junit.xml"]
    command += ["-p", "no:cacheprovider", "-p", "no:hypothesispytest", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    junit = (folder / "junit.xml").read_text()
    return dict(re.findall(r'<property name="(.*?)" value="(.*?)"', junit)), done.stdout


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_scc_as_gets_the_verdicts_of_ttcn_run(ttcn):
    # The fault makes the verdicts differ from each other; the latency is for a busy machine.
    given = ["px_fault=no_waiting", "px_isc_latency=3.0", "px_isc_quiet=0.2"]
    suite = EXAMPLES / "scc_as"
    command = [Path(sys.executable).with_name("ttcn"), "run", suite, "--json", "run.json"]
    command += [f"-p{each}" for each in (*given, f"px_isc_as=127.0.0.1:{free_port()}")]
    with subprocess.Popen(command, cwd=ttcn.folder, stdout=subprocess.DEVNULL):
        verdicts, text = on_two_workers(ttcn.folder, suite, *(f"--ttcn-param={e}" for e in given))
    report = json.loads((ttcn.folder / "run.json").read_text())
    assert verdicts == {each["name"]: each["verdict"] for each in report["testcases"]}, text
    assert len(verdicts) == 68
    assert set(verdicts.values()) == {"pass", "fail"}


def test_a_stand_in_needs_no_true_port(ttcn):
    ttcn("init", "demo")
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        configuration = f"""[MODULE_PARAMETERS] px_phone := "127.0.0.1:{taken.getsockname()[1]}"
            [TESTPORT_PARAMETERS] *.sip.transport := "tcp"
            [PYTTCN] sut := phone.f_phone"""
        ttcn.write({"demo/ttcn.cfg": configuration})
        verdicts, text = on_two_workers(ttcn.folder, "demo")
        assert list(verdicts.values()) == ["pass"] * 2, text
        verdicts, text = on_two_workers(ttcn.folder, "demo", "--ttcn-ports=true")
        assert list(verdicts.values()) == ["error"] * 2
        assert "already in use" in text


def test_equipment_sees_the_true_port_of_each_worker(ttcn):
    script = """import from SIP all;
        modulepar charstring px_peer; modulepar integer px_worker; modulepar Ports px_ports;
        type record of integer Ports;
        testcase tc() runs on UserAgent {
          f_open(p_local := "127.0.0.1:" & int2str(px_ports[px_worker]));
          f_invite(px_peer);
          setverdict(pass);
        }
        testcase tc_left_out(integer n) runs on UserAgent {}"""
    ports = {free_port(), free_port()}
    with socket.socket(type=socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.1", 0))
        peer.settimeout(20)
        configuration = f"""[MODULE_PARAMETERS] px_worker := ${{PYTTCN_WORKER, integer}}
            px_ports := {ports}; px_peer := "127.0.0.1:{peer.getsockname()[1]}" """
        ttcn.write({"a.ttcn": script, "ttcn.cfg": configuration})
        _, text = on_two_workers(ttcn.folder, "--dist", "each")
        assert "2 passed" in text
        assert text.count("would run them: a.tc_left_out") == 1
        while ports:
            data, (_, port) = peer.recvfrom(65535)
            assert f"Via: SIP/2.0/UDP 127.0.0.1:{port};".encode() in data
            ports.discard(port)
