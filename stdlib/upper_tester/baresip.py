"""Runs baresip as the UE, and turns commands into those of its module ctrl_tcp."""

import json
import re
import shutil
import socket
import subprocess
from collections.abc import Generator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyttcn.interpreter.plugin import MappedPort, PluginError
from pyttcn.stdlib.upper_tester.lines import LONGEST_LINE, Record, label, printable
from pyttcn.stdlib.upper_tester.turns import TurnTaker

Exchange = Generator[str, str, None]
"""Yields commands with their parameters, and is given what each one printed."""

_MODULES = "menu", "mwi", "ctrl_tcp"
_LOOPBACK = "127.0.0.1"
_CALL = re.compile(r"\[line (\d+)\] +[\d:]+ +([A-Z]+) +(\(on hold\))?")
_ACCOUNT = re.compile(r"sips?:[^\s\x1b]+")
_NETSTRING = re.compile(rb"(\d{1,9}):")


class _RefusalError(Exception):
    """Why a command was not carried out."""


class BaresipAdapter(TurnTaker):
    name = "ut_baresip"
    known_settings = ("config", "conference", "program")

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._process: subprocess.Popen[bytes] | None = None
        self._resources = ExitStack()
        self._control: socket.socket | None = None
        self._received = bytearray()
        self._line = ""

    def map(self, *arguments: Any) -> None:
        self.refuse_simulation("baresip")
        folder = self.port.settings.get("config", "")
        if not (folder and Path(folder, "config").is_file()):
            raise PluginError(
                "ut_baresip needs the setting config, naming the folder with baresip's "
                "files config and accounts"
            )

    def unmap(self, *arguments: Any) -> None:
        super().unmap()
        self._end_process()

    def begin(self, command: Record) -> None:
        self.port.environment.log(f"upper tester: {label(command)}")
        self._exchange = _translate(command, self.port.settings.get("conference", ""))
        self._line = ""
        if self._process is None and command.get("mmi", {}).get("name") == "SWITCH_OFF":
            self.finish()
            return
        if self._process is None:
            self._start_process()
        self._poll()

    def _poll(self) -> None:
        assert self._process is not None
        if (status := self._process.poll()) is not None:
            last = self._log.read_bytes()[-300:].decode(errors="replace").splitlines()[-3:]
            self._end_process()
            problem = f"baresip ended ({status}): {printable('; '.join(last))}"
            self.finish("" if self._line == "quit" else problem)
            return
        try:
            self._advance()
        except StopIteration:
            self.finish()
        except _RefusalError as refusal:
            self.finish(str(refusal))
        except OSError:  # It is starting or ending, which a later turn finds out.
            self.soon(self._poll)
        else:
            self.soon(self._poll)

    def _advance(self) -> None:
        if self._control is None:
            self._control = socket.create_connection(self._address, timeout=1)
            self._resources.enter_context(self._control).setblocking(False)
        if not self._line:
            self._line = next(self._exchange)
        elif self._line == "quit" or (printed := self._take_response(self._control)) is None:
            return
        else:
            self._line = self._exchange.send(printed)
        name, _, parameters = self._line.partition(" ")
        data = json.dumps({"command": name, "params": parameters}).encode()
        self._control.sendall(b"%d:%s," % (len(data), data))

    def _take_response(self, control: socket.socket) -> str | None:
        """Events come on the same connection, and say nothing about a command."""
        while True:
            while (message := take_netstring(self._received)) is not None:
                if message.get("response"):
                    printed = str(message.get("data", ""))
                    if not message.get("ok") or printed.startswith("call not found"):
                        raise _RefusalError(f"baresip said: {printable(printed.strip())}")
                    return printed
            if not (data := control.recv(4096)):
                return None
            self._received += data

    def _start_process(self) -> None:
        program = self.port.settings.get("program", "baresip")
        try:
            # It writes to its folder, and each test case must start from the same one.
            folder = Path(self._resources.enter_context(TemporaryDirectory(prefix="baresip")))
            for each in Path(self.port.settings["config"]).iterdir():
                if each.is_file():
                    shutil.copyfile(each, folder / each.name)
            with socket.create_server((_LOOPBACK, 0)) as free:
                self._address = free.getsockname()
            config = folder / "config"
            config.write_bytes(_with_control(config.read_bytes(), self._address[1]))
            self._log = folder / "output"
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    [program, "-f", folder], stdin=subprocess.DEVNULL, stdout=log, stderr=log
                )
        except OSError as error:
            raise PluginError(f"cannot start {program}: {error}") from None

    def _end_process(self) -> None:
        # Killed, so that it sends no farewell that the next test case would hear.
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        self._process, self._control, self._received = None, None, bytearray()
        self._resources.close()


def _with_control(config: bytes, port: int) -> bytes:
    """The user's own lines for these modules give way."""
    taken = rf"(?m)^\s*(module\w*\s+({'|'.join(_MODULES)})\.so|ctrl_tcp_listen).*"
    own = [f"ctrl_tcp_listen {_LOOPBACK}:{port}", *(f"module_app {each}.so" for each in _MODULES)]
    return re.sub(taken.encode(), b"", config) + "\n".join(["", *own, ""]).encode()


def take_netstring(received: bytearray) -> Record | None:
    """Removes the first JSON object from what has been received, if it is whole."""
    found = _NETSTRING.match(received)
    if found is None and len(received) < 10:
        return None
    if found is None or int(found[1]) > LONGEST_LINE:
        raise PluginError(f"baresip sent no netstring of up to {LONGEST_LINE} bytes")
    start, end = found.end(), found.end() + int(found[1])
    if len(received) <= end:
        return None
    text = received[start:end].decode(errors="replace")
    del received[: end + 1]
    try:
        message = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        raise PluginError(f"baresip sent no JSON object, but {printable(text[:80])}")
    return message


def _translate(command: Record, conference: str) -> Exchange:
    match command:
        # It registers, and subscribes to its message summary, by itself.
        case {"mmi": {"name": "SWITCH_ON" | "ACTIVATE_MESSAGE_WAIT_INDICATION"}}:
            yield "reginfo"
        case {"mmi": {"name": "IMS_INITIATE_CONFERENCE"}} if conference:
            yield f"dial {conference}"
        case {"mmi": {"name": "SWITCH_OFF"}}:
            yield "quit"
        case {"mmi": {"name": "DEREGISTER"}}:
            accounts = _ACCOUNT.findall((yield "reginfo"))
            if not accounts:
                raise _RefusalError("baresip has no account")
            yield f"uadel {accounts[0]}"
        case {"at": {"name": "+CDU", "arguments": [{"number": 1}, {"text": uri}]}}:
            if not uri.isprintable() or not re.fullmatch(r"\S{1,200}", uri):
                raise _RefusalError("baresip takes only one word of up to 200 printable characters")
            yield f"dial {uri}"
        case {"at": {"name": "+CHCCS", "arguments": [{"number": line}]}}:
            yield f"line {line}"
            yield "hangup"
        case {"at": {"name": "A" | "+CHUP" as action}} | {
            "at": {"name": "+CHLD", "arguments": [{"number": 0 | 1 | 2 as action}]}
        }:
            deeds = call_control(action, (yield "listcalls"))
            if not deeds:
                raise _RefusalError("baresip has no calls that this applies to")
            for line, deed in deeds:
                yield f"line {line}"
                yield deed
        case _:
            raise _RefusalError("not supported: baresip has no such command")


def call_control(action: str | int, table: str) -> list[tuple[str, str]]:
    """What to do on which line. The numbers are those of TS 22.030 clause 6.5.5.1."""
    calls = _CALL.findall(table)
    waiting = [line for line, state, _ in calls if state == "INCOMING"][:1]
    held = [line for line, _, is_held in calls if is_held]
    active = [line for line, state, is_held in calls if state != "INCOMING" and not is_held]
    answer = [(line, "accept") for line in waiting]
    take = answer or [(line, "resume") for line in held[:1]]
    return {
        "A": answer,
        "+CHUP": [(line, "hangup") for line, _, _ in calls],
        0: [(line, "hangup") for line in waiting or held],
        1: [(line, "hangup") for line in active] + take,
        2: [(line, "hold") for line in active] + take,
    }[action]
