import shutil
import socket
import struct
import subprocess

import pytest

from pyttcn.interpreter.reports.packet_headers import Framer
from support.certificates import write_certificate

BETWEEN_COMPONENTS = """
import from SIP all;
function f_callee() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5070");
  f_respond(f_await_new_request(MESSAGE_E));
}
testcase tc() runs on UserAgent {
  var UserAgent callee := UserAgent.create("callee");
  callee.start(f_callee());
  f_exchange(f_new_dialog("127.0.0.1:5070"), MESSAGE_E);
}
"""


def records(run):
    data, at, found = (run.folder / "r.pcap").read_bytes(), 24, []
    while at < len(data):
        seconds, micros, size, _ = struct.unpack_from("<IIII", data, at)
        found.append((seconds + micros / 1e6, data[at + 16 : at + 16 + size]))
        at += 16 + size
    assert at == len(data)
    return found


def tshark(run, *arguments):
    assert shutil.which("tshark"), "install the Debian package tshark"
    checks = [f"-o{each}.check_checksum:TRUE" for each in ("ip", "udp", "tcp")]
    command = ["tshark", "-n", "-r", run.folder / "r.pcap", *checks, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def assert_tshark_agrees(run):
    fields = tshark(run, "-Ysip", "-Tfields", "-esip.Request-Line", "-esip.Status-Line")
    shown = [row["bytes"].split("\n")[0] for rows in run.ladders for row in rows if "bytes" in row]
    assert len(shown) >= 15 and [each.strip() for each in fields] == shown
    assert tshark(run, "-Y", "_ws.malformed or _ws.expert.severity >= warning or not sip") == []


@pytest.mark.peer
@pytest.mark.parametrize(
    ("transport", "phone"),
    [
        ("udp", "127.0.0.1:5062"),
        ("udp", "[::1]:5060"),
        ("tcp", "127.0.0.1:5062"),
        ("tcp", "[::1]:5060"),
        ("tls", "127.0.0.1:5061"),
    ],
)
def test_tshark_finds_the_messages_of_the_page(reported, ttcn, transport, phone):
    certificate, key = write_certificate(ttcn.folder)
    entries = {"certificate": certificate, "key": key, "verify": "false"}
    lines = "".join(f'*.sip.{name} := "{value}"\n' for name, value in entries.items())
    ttcn.write({"ttcn.cfg": f"[TESTPORT_PARAMETERS]\n{lines}"})
    parameters = ("-p", f"px_transport={transport}", "-p", f"px_phone={phone}")
    assert_tshark_agrees(reported("calls.ttcn", "--sut", "calls.f_phone", *parameters))


@pytest.mark.peer
def test_tshark_reads_a_run_on_real_sockets(reported):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        phone = f"px_phone=127.0.0.1:{probe.getsockname()[1]}"
    arguments = ("--sut", "calls.f_phone", "-p", phone, "-p", "px_transport=tcp")
    assert_tshark_agrees(reported("calls.ttcn", *arguments, simulate=False))


def test_it_holds_the_pages_messages_and_time_never_goes_back(reported, ttcn):
    ttcn.write({"ttcn.cfg": "[PYTTCN]\ndelay := 0.2"})
    run = reported("calls.ttcn", "--sut", "calls.f_phone")
    times, frames = zip(*records(run), strict=True)
    shown = [row["bytes"] for rows in run.ladders for row in rows if "bytes" in row]
    assert [each[42:].decode().replace("\r\n", "\n") for each in frames] == shown
    assert list(times) == sorted(times) and times[1] - times[0] == pytest.approx(0.4, abs=1e-4)


def test_a_packet_between_two_components_is_there_once(reported):
    run = reported("a.ttcn", source=BETWEEN_COMPONENTS)
    assert [frame[42:49] for _, frame in records(run)] == [b"MESSAGE", b"SIP/2.0"]
    arrows = [(each["from"], each["to"]) for each in run.ladders[0] if "to" in each]
    assert arrows == [("mtc", "callee(1)"), ("callee(1)", "mtc")]


def test_a_large_message_is_cut_into_segments_that_follow_each_other():
    data = bytes(range(256)) * 600
    frames = list(Framer().segments(("a.example", 1), ("192.0.2.1", 2), data))
    assert b"".join(each[54:] for each in frames) == data
    assert [int.from_bytes(each[38:42]) for each in frames] == [0, 65_000, 130_000]
