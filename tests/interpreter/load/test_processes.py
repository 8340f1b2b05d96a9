"""`ttcn load` as a process: on real sockets, with workers, signals and a terminal."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.sip_scripts import free_address

pytestmark = pytest.mark.slow
SCRIPT = Path(__file__).with_name("load.ttcn")
TTCN = Path(sys.executable).with_name("ttcn")


@contextmanager
def load(folder, *words, **streams):
    command = [TTCN, "load", SCRIPT, "--json=load.json", "-ktc_call", "--sut=load.f_switch"]
    streams = streams or {"stdout": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    command += [f"-ppx_peer={free_address()}", *words]
    with subprocess.Popen(command, cwd=folder, text=True, start_new_session=True, **streams) as it:
        try:
            yield it
        finally:
            it.kill()


def report_of(process, folder, status):
    process.communicate(timeout=120)
    assert process.returncode == status
    return json.loads((folder / "load.json").read_text())


def test_workers_share_the_calls_and_the_rows(tmp_path):
    (tmp_path / "users.csv").write_text("p_user\nbob\nnobody\ncarol\nerin\ndave\n")
    with load(tmp_path, "--rate=100", "--calls=50", "--workers=3", "--data=users.csv") as process:
        report = report_of(process, tmp_path, 1)
    assert (report["started"], report["passed"], list(report["reasons"].values())) == (50, 40, [10])


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("sent", "hold", "status"), [("SIGINT", 1.5, 0), ("SIGTERM", 999.0, 1)])
def test_a_signal_keeps_the_reports(tmp_path, workers, sent, hold, status):
    words = "--rate=20", "--duration=999", f"--workers={workers}", f"-ppx_hold={hold}"
    with load(tmp_path, *words) as process:
        assert "active" in process.stdout.readline()
        os.killpg(process.pid, signal.Signals[sent])
        report = report_of(process, tmp_path, status)
    assert report["interrupted"] and report["started"] == report["failed" if status else "passed"]


def test_keys_change_the_rate_pause_and_stop(tmp_path):
    ours, theirs = pty.openpty()

    def after(keys, words):
        os.write(ours, keys)
        seen = b""
        while words not in seen:
            assert select.select([ours], [], [], 60)[0], seen
            seen += os.read(ours, 4096)

    terminal = {"stdin": theirs, "stdout": theirs, "env": {**os.environ, "TERM": "xterm"}}
    terminal["env"].pop("NO_COLOR", None)
    with load(tmp_path, "--rate=5", **terminal) as process:
        after(b"", b"5 a second asked")
        after(b"*+", b"16 a second asked")
        after(b"p", b"paused")
        after(b"q", b"started at")
        assert not report_of(process, tmp_path, 0)["interrupted"]
    os.close(ours)
    os.close(theirs)


def test_it_says_when_it_cannot_keep_up(tmp_path):
    with load(tmp_path, "--rate=100000", "--duration=1.5", "--require=started>0") as process:
        assert report_of(process, tmp_path, 0)["tester_was_bottleneck"]
