import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.repl_bench import PATIENCE, Terminal, free_port, wait_until

pytestmark = pytest.mark.peer


@contextmanager
def sipp_answers_one_call(folder, port):
    command = ["sipp", "-sn", "uas", "-m", "1", "-nostdin", "-i", "127.0.0.1", "-p", str(port)]
    command += ["-ci", "127.0.0.1", "-cp", str(free_port()), "-mi", "127.0.0.1"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as sipp:
        try:
            wait_until(lambda: f"0100007F:{port:04X} " in Path("/proc/net/udp").read_text())
            yield
            assert sipp.wait(PATIENCE) == 0
        finally:
            sipp.kill()


def test_a_call_typed_line_by_line_is_saved_and_passes(tmp_path, ttcn):
    port = free_port()
    with sipp_answers_one_call(tmp_path, port), Terminal(tmp_path) as terminal:
        terminal.enter("import from SIP all")
        terminal.enter(":use UserAgent")
        terminal.enter(f'var Dialog d := f_invite("127.0.0.1:{port}")')
        terminal.sees(f"mtc <- 127.0.0.1:{port}: 180 Ringing")
        terminal.sees(f"mtc <- 127.0.0.1:{port}: 200 OK")
        terminal.enter("expect sip.receive(mw_response(d, 486))")
        terminal.sees("expected 486, but it is 180")
        terminal.enter("expect sip.receive(mw_response(d, 180)) within 30.0")
        terminal.enter("f_await_answer(d);")
        terminal.sees(": ACK")
        terminal.enter("f_bye(d);")
        terminal.sees(r"(?s): BYE.*: 200 OK")
        terminal.enter(":save call.ttcn")
        terminal.sees("run it with: ttcn run call.ttcn\n")
        terminal.enter(":quit")
        assert terminal.status() == 0
    with sipp_answers_one_call(tmp_path, port):
        outcome = ttcn("run", "call.ttcn")
        assert (outcome.status, outcome.verdicts) == (0, {"call.tc_call": "pass"})
