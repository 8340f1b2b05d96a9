"""Runs linphonec as the UE, and turns commands into those of its console."""

import os
import re
import subprocess
from collections.abc import Generator
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyttcn.interpreter.plugin import MappedPort, PluginError
from pyttcn.stdlib.upper_tester.lines import Lines, Record, label
from pyttcn.stdlib.upper_tester.turns import TurnTaker

Exchange = Generator[str, list[str], None]
"""Yields console lines, and is given what each one printed."""

_MARK = "pyttcn-mark"
"""No command, so the complaint about it shows where the output of the one before ends."""
_CALL = re.compile(r"(\d+)\s*\|[^|]*\|\s*(\w+)")
_NEWS = re.compile(r"\d{4}-\d\d-\d\d |Call \d+ with ")
"""A line of its log, or an event: neither is the answer to a command."""
_COMPLAINT = re.compile(
    r"error|could not|cannot|can't|fail|no (active|such|current)|there (is|are) no"
    r"|terminate or hold|syntax|unknown",
    re.IGNORECASE,
)


class _RefusalError(Exception):
    """Why a command was not carried out."""


class LinphonecAdapter(TurnTaker):
    name = "ut_linphonec"
    known_settings = ("config", "home", "program", "play")

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._process: subprocess.Popen[bytes] | None = None
        self._resources = ExitStack()
        self._lines = Lines()
        self._printed: list[str] = []

    def map(self, *arguments: Any) -> None:
        self.refuse_simulation("linphonec")
        if not Path(self.port.settings.get("config", "")).is_file():
            raise PluginError("ut_linphonec needs the setting config, naming linphonec's rc file")

    def unmap(self, *arguments: Any) -> None:
        super().unmap()
        self._end_process()

    def begin(self, command: Record) -> None:
        self.port.environment.log(f"upper tester: {label(command)}")
        self._exchange = self._carry_out(command)
        self._advance(None)

    def _carry_out(self, command: Record) -> Exchange:
        name = command["mmi"]["name"] if "mmi" in command else None
        if name == "SWITCH_OFF":
            if self._process is not None:
                yield "quit"
            return
        if self._process is None:
            self._start_process()
            yield "soundcard use files"
            if sound := self.port.settings.get("play"):
                yield from _do(f"play {_word(sound)}")
        if name != "SWITCH_ON":
            yield from _translate(command)

    def _advance(self, printed: list[str] | None) -> None:
        try:
            self._line = next(self._exchange) if printed is None else self._exchange.send(printed)
        except StopIteration:
            self.finish("", printed or ())
        except _RefusalError as refusal:
            self.finish(str(refusal), printed or ())
        else:
            assert self._process is not None and self._process.stdin is not None
            self._take_output()  # Events since the last command say nothing about this one.
            self._printed = []
            with suppress(BrokenPipeError):  # `_read` finds that it has ended
                self._process.stdin.write(f"{self._line}\n{_MARK}\n".encode())
            self.soon(self._read)

    def _take_output(self) -> None:
        assert self._process is not None and self._process.stdout is not None
        while data := self._process.stdout.read(4096):
            lines = (str(line).replace("linphonec>", "").strip() for line in self._lines.feed(data))
            self._printed += filter(None, lines)

    def _read(self) -> None:
        assert self._process is not None
        status = self._process.poll()
        self._take_output()
        marks = [index for index, line in enumerate(self._printed) if _MARK in line]
        if status is not None:
            self._end_process()
            last = "; ".join(self._printed[-3:])
            self.finish("" if self._line == "quit" else f"linphonec ended ({status}): {last}")
        elif marks and self._line != "quit":
            self._advance(self._printed[: marks[0]])
        else:
            self.soon(self._read)

    def _start_process(self) -> None:
        settings = self.port.settings
        program = settings.get("program", "linphonec")
        try:
            scratch = self._resources.enter_context(TemporaryDirectory(prefix="linphonec"))
            home = Path(settings.get("home", scratch)).absolute()
            (home / ".local/share/linphone").mkdir(parents=True, exist_ok=True)
            # It rewrites its configuration, and each test case must start from the same one.
            config = Path(scratch, "rc")
            config.write_bytes(Path(settings["config"]).read_bytes())
            self._process = subprocess.Popen(
                [program, "-c", config],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env={**os.environ, "HOME": str(home)},
            )
        except OSError as error:
            raise PluginError(f"cannot start {program}: {error}") from None
        assert self._process.stdout is not None
        os.set_blocking(self._process.stdout.fileno(), False)
        self._lines = Lines()

    def _end_process(self) -> None:
        # Killed, so that it sends no farewell that the next test case would hear.
        if self._process is not None:
            with self._process as process:
                process.kill()
            self._process = None
        self._resources.close()


def _word(text: str) -> str:
    """The console has no quoting, so what it would read as more than one word is refused."""
    if not text or text[0] == "-" or " " in text or not text.isprintable() or len(text) > 200:
        raise _RefusalError("linphonec takes only one word of up to 200 printable characters here")
    return text


def _do(line: str) -> Exchange:
    for printed in (yield line):
        words = re.sub(r"\S*[:@]\S+", "", printed)  # A URI may hold any word.
        if _COMPLAINT.search(words) and not _NEWS.match(printed):
            raise _RefusalError(f"linphonec said: {printed}")


def _translate(command: Record) -> Exchange:
    match command:
        case {"mmi": {"name": "DEREGISTER"}}:
            yield from _do("unregister")
        case {"at": {"name": "+CDU", "arguments": [{"number": 1}, {"text": uri}]}}:
            yield from _do(f"call {_word(uri)}")
        case {"at": {"name": "A"}}:
            yield from _do("answer")
        case {"at": {"name": "+CHUP"}}:
            yield from _do("terminate all")
        case {"at": {"name": "+CHCCS", "arguments": [{"number": call}]}}:
            yield from _do(f"terminate {call}")
        case {"at": {"name": "+CHLD", "arguments": [{"number": 0 | 1 | 2 | 4 as action}]}}:
            for line in _call_control(action, (yield "calls")):
                yield from _do(line)
        case _:
            raise _RefusalError("not supported: linphonec has no such command")


def _call_control(action: int, table: list[str]) -> list[str]:
    """TS 22.030 clause 6.5.5.1. Where a call is waiting and another is held, the first is meant."""
    calls = [found.groups() for line in table if (found := _CALL.match(line))]
    waiting = [call for call, state in calls if state.startswith("Incoming")]
    held = [call for call, state in calls if state in ("Paused", "Pausing")]
    active = [call for call, _ in calls if call not in waiting + held]
    take = [f"answer {call}" for call in waiting[:1]] or [f"resume {call}" for call in held[:1]]
    if action == 0:
        lines = [f"terminate {call}" for call in waiting[:1] or held]
    elif action == 1:
        lines = [f"terminate {call}" for call in active] + take
    elif action == 2:
        lines = (["pause"] if active else []) + take
    else:
        pair = held + active
        lines = [f"transfer {pair[0]} --to-call {pair[1]}"] if held and len(pair) == 2 else []
        if lines and active:  # The target is held first (RFC 5589 clause 7.3).
            lines.insert(0, "pause")
    if not lines:
        raise _RefusalError("linphonec has no calls that this applies to")
    return lines
