"""Two ways to sit at the REPL: at a shell in this process, and at a real pseudo-terminal."""

import io
import os
import pty
import re
import select
import socket
import subprocess
import sys
import termios
import time
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import pytest

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.frontends.repl.commands import table
from pyttcn.interpreter.frontends.repl.namespace import Options
from pyttcn.interpreter.frontends.repl.shell import Shell

TTCN = str(Path(sys.executable).with_name("ttcn"))
FIRST_CALL = Path(__file__).parents[2] / "examples" / "first_call"
PATIENCE = 120


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Desk:
    """Calling it types lines, and gives what they printed, errors included."""

    def __init__(self, paths, parameters, **settings):
        self._printed = io.StringIO()
        with redirect_stdout(self._printed):
            self.shell = Shell(Options(Settings(**settings), parameters=parameters), table)
        self.shell.change(paths=paths)

    def __call__(self, text):
        with redirect_stderr(self._printed):
            for line in text.split("\n"):
                self.shell.feed(line)
        return self.printed()

    def printed(self):
        text = self._printed.getvalue()
        self._printed.seek(0)
        self._printed.truncate()
        return text.removesuffix("\n")

    def idle_until(self, condition):
        """As while the user thinks."""
        deadline, text = time.monotonic() + PATIENCE, ""
        while not condition(text):
            assert time.monotonic() < deadline, text
            time.sleep(0.005)
            self.shell.runner.serve_background()
            text += self.printed()
        return text


@pytest.fixture
def sit(tmp_path, monkeypatch):
    """Opens a shell in a folder of its own; `source` is loaded as suite.ttcn."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTTCN_TRACEBACK", "1")
    desks = []

    def open_desk(source=None, *, paths=(), parameters=(), simulate=True, **settings):
        if source is not None:
            Path("suite.ttcn").write_text(source)
            paths = ["suite.ttcn", *paths]
        desks.append(Desk(paths, parameters, simulate=simulate, seed=1, **settings))
        return desks[-1]

    yield open_desk
    for each in desks:
        each.shell.runner.close()


class Terminal:
    """`ttcn repl`, or another command, with a pseudo-terminal as its controlling terminal."""

    _ESCAPE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\r")
    _PROMPT_IS_UP = "\x1b[?2004h"

    def __init__(self, folder, *arguments, command="repl"):
        self._master, slave = pty.openpty()
        termios.tcsetwinsize(slave, (50, 120))
        environment = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        environment.pop("NO_COLOR", None)
        self.process = subprocess.Popen(
            [TTCN, command, *map(str, arguments)],
            cwd=folder,
            env={**environment, "XDG_STATE_HOME": str(folder)},
            preexec_fn=lambda: os.login_tty(slave),
            pass_fds=[slave],
        )
        os.close(slave)
        self.raw, self._seen, self._prompts = "", 0, 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    @property
    def text(self):
        return self._ESCAPE.sub("", self.raw)

    def _read_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert time.monotonic() < deadline, self.text
            if select.select([self._master], [], [], 0.1)[0]:
                data = b""
                with suppress(OSError):
                    data = os.read(self._master, 1 << 16)
                assert data or (self.process.wait(PATIENCE) is not None and condition()), self.text
                self.raw += data.decode(errors="replace")
        return found

    def press(self, keys):
        self._prompts = self.raw.count(self._PROMPT_IS_UP)
        os.write(self._master, keys.encode())

    def begin(self, keys):
        """Type at the next prompt, once it is up."""
        self._read_until(lambda: self.raw.count(self._PROMPT_IS_UP) > self._prompts)
        self.press(keys)

    def enter(self, line):
        self.begin(f"{line}\r")

    def answers(self, line, *patterns):
        """Type a line, and await these in what it prints."""
        self.enter(line)
        self.sees(re.escape(line) + r" *\n")
        for each in patterns:
            self.sees(each)

    def sees(self, pattern):
        found = self._read_until(lambda: re.compile(pattern).search(self.text, self._seen))
        self._seen = found.end()
        return found

    def status(self):
        self._read_until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def drain(self):
        with suppress(OSError):
            while data := os.read(self._master, 1 << 16):
                self.raw += data.decode(errors="replace")
