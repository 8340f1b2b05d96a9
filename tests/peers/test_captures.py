"""A call with a real phone is captured by dumpcap, converted, and made again."""

import signal
import subprocess
from collections import Counter

import pytest

pytestmark = pytest.mark.peer

BUSY = """import from SIP all;
testcase tc_busy() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5090");
  f_reject(f_await_invite(p_limit := 120.0), 486);
}"""


def start_phone(lab, name):
    """It answers by itself. This returns its user and its address."""
    if name == "baresip":
        lab.baresip("<sip:alice@127.0.0.1>;regint=0")
        return "alice", "127.0.0.1:5110"
    phone = lab.linphonec()
    phone.type("autoanswer enable")
    phone.wait_until(lambda: "Auto answer enabled" in phone.output)
    return "lin", "127.0.0.1:5200"


@pytest.mark.parametrize("name", ["baresip", "linphonec"])
def test_a_captured_call_passes_against_its_phone_and_fails_against_a_busy_one(lab, ttcn, name):
    user, address = start_phone(lab, name)
    dumpcap = lab.start("dumpcap", "-i", "any", "-q", "-w", "call.pcapng")
    dumpcap.wait_until(lambda: "File: " in dumpcap.output)
    lab.sipp("-sn", "uac", "-s", user, "-m", "1", "-d", "200", address).ends_with(0)
    capture = lab.folder / "call.pcapng"
    dumpcap.wait_until(lambda: capture.read_bytes().count(b"2 BYE") >= 2)
    dumpcap.process.send_signal(signal.SIGTERM)
    dumpcap.ends_with(0)

    calls = ttcn("inspect", capture, "--json", "calls.json").report["calls"]
    fields = ["tshark", "-r", capture, "-Y", "sip && !icmp", "-T", "fields", "-e", "sip.Call-ID"]
    theirs = subprocess.run(fields, capture_output=True, text=True, check=True).stdout.split()
    assert {each["call_id"]: each["messages"] for each in calls} == Counter(theirs)

    assert ttcn("convert", capture, "-o", lab.folder / "call.ttcn").status == 0
    lab.ttcn("call.ttcn", px_remote=address).ends_with(0)
    (lab.folder / "busy.ttcn").write_text(BUSY)
    lab.ttcn("busy.ttcn").wait_for_port(5090)
    failure = lab.ttcn("call.ttcn", px_remote="127.0.0.1:5090").ends_with(1)
    assert "INVITE was answered with 486 Busy Here" in failure

    if name == "linphonec":  # The same capture also gives a callee, which the phone then calls.
        callee = ttcn("convert", capture, "--as", "callee", "-o", lab.folder / "callee.ttcn")
        assert callee.status == 0
        test = lab.ttcn("callee.ttcn", px_local="127.0.0.1:5092")
        test.wait_for_port(5092)
        phone = lab.programs[0]
        phone.type("call sip:callee@127.0.0.1:5092")
        phone.wait_until(lambda: "established with sip:callee@" in phone.output)
        phone.type("terminate all")
        test.ends_with(0)
