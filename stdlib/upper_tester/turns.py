"""What every adapter of the test's port does: one command at a time, one result for each."""

from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    Alarm,
    MappedPort,
    Network,
    PluginError,
    SocketAddress,
    Type,
    parse_address,
)
from pyttcn.stdlib.transport.endpoints import ipv4_first
from pyttcn.stdlib.upper_tester.lines import Record, label

_POLL_SECONDS = 0.02


class TurnTaker(Adapter):
    trusted = True
    name: str
    known_settings: tuple[str, ...] = ()

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._commands: deque[Record] = deque()
        self._alarm: Alarm | None = None
        for name in port.settings:
            if not self.knows(name):
                known = ", ".join(self.known_settings) or "none"
                raise PluginError(f"{self.name} has no setting {name!r}; it has {known}")

    def knows(self, setting: str) -> bool:
        return setting in self.known_settings

    @abstractmethod
    def begin(self, command: Record) -> None:
        """Start on a command, and call `finish` when it is over."""

    @property
    def current(self) -> Record | None:
        return self._commands[0] if self._commands else None

    def send(self, value: Any, of: Type, to: Any) -> None:
        label(value)  # A malformed command is an error of the statement that sends it.
        self._commands.append(value)
        if len(self._commands) == 1:
            self.begin(value)

    def finish(self, problem: str = "", lines: Sequence[str] = ()) -> None:
        self._cancel()
        command = self._commands.popleft()
        reason = problem and f"{label(command)}: {problem}"
        result = {"ok": not problem, "reason": reason, "lines": list(lines)}
        self.port.deliver(result, "UpperTester.UtResult")
        if self._commands:
            self.begin(self._commands[0])

    def soon(self, action: Callable[[], object]) -> None:
        """Devices and pipes are not the network's, so they are polled while a command runs."""
        self._cancel()
        self._alarm = self.port.environment.clock.call_later(_POLL_SECONDS, action)

    def refuse_simulation(self, what: str) -> None:
        if self.port.environment.network.is_simulated:
            raise PluginError(f"{what} is outside the simulation: run without --simulate")

    def unmap(self, *arguments: Any) -> None:
        self._cancel()
        self._commands.clear()

    def explain_silence(self) -> str | None:
        return f"{label(self.current)} has no result yet" if self.current else None

    def _cancel(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()


def read_address(text: str, network: Network) -> SocketAddress:
    host, port = parse_address(text)
    if port == 0:
        raise PluginError(f"the upper tester's address needs a port other than 0, but is {text!r}")
    return ipv4_first(network, (host, port))
