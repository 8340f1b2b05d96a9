"""The pieces of configuration that a page shows with no suite around them."""

import os
import pty
import subprocess
import threading

import pytest

from support.doc_pages import block_with
from support.doc_reader import PROGRAMS


def test_the_example_of_the_format(ttcn):
    script = """import from SIP all;
        type record Peer { charstring name optional, integer port_number }
        modulepar charstring px_host; modulepar Peer px_peer;
        testcase tc_other() runs on UserAgent { setverdict(fail) }
        testcase tc_call_waiting() runs on UserAgent {
          f_options(px_host & ":" & int2str(px_peer.port_number)) }"""
    files = {
        "Calls.ttcn": script,
        "ttcn.cfg": block_with("docs/reference/configuration.md", "[DEFINE]"),
    }
    ((name, reason),) = ttcn("run", ".", "--simulate", files=files).reasons.items()
    assert name == "Calls.tc_call_waiting"
    assert "192.0.2.7:5062 over TCP" in reason


@pytest.mark.parametrize(
    ("page", "transport"), [("sip-transports.md", "TLS"), ("websocket.md", "WSS")]
)
def test_the_settings_of_a_sip_port(ttcn, page, transport):
    script = """import from SIP all;
        testcase tc() runs on UserAgent { f_options("127.0.0.1:5061") }"""
    shown = block_with(f"docs/how-to/{page}", "ca_file")
    files = {"a.ttcn": script, "ttcn.cfg": shown}
    assert f"over {transport}:" in ttcn("run", ".", "--simulate", files=files).reasons["a.tc"]


def test_a_modem_gets_the_line_for_an_mmi_command(ttcn):
    script = """import from UpperTester all;
        testcase tc() runs on UtClient { f_ut(m_mmi("DEREGISTER")); setverdict(pass) }"""
    modem, device = pty.openpty()
    heard = bytearray()

    def answer():
        while b"\r" not in heard:
            heard.extend(os.read(modem, 100))
        os.write(modem, b"\r\nOK\r\n")

    threading.Thread(target=answer, daemon=True).start()
    shown = block_with("docs/how-to/upper-tester.md", "/dev/ttyUSB2")
    files = {"a.ttcn": script, "ttcn.cfg": shown.replace("/dev/ttyUSB2", os.ttyname(device))}
    try:
        assert ttcn("run", ".", files=files).verdicts == {"a.tc": "pass"}
    finally:
        os.close(device)
        os.close(modem)
    assert heard == b"AT+CFUN=4\r"


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["examples/ims_ue/README.md", "examples/mcid/README.md", "docs/how-to/volte-phone.md"]
)
def test_an_operator_is_asked(ttcn, page):
    script = """import from UpperTester all;
        testcase tc() runs on UtClient { f_ut(m_at_answer); setverdict(pass) }"""
    ports = "".join(block_with(page, "ut_operator").partition("[TESTPORT_PARAMETERS]")[1:])
    ttcn.write({"a.ttcn": script, "ttcn.cfg": ports})
    done = subprocess.run(
        [PROGRAMS / "ttcn", "run", "."], cwd=ttcn.folder, input="\n", capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
