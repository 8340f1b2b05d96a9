"""The stand-in's end: it takes AT commands over TCP, as a modem does."""

from collections import deque
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    DecodeError,
    Listener,
    MappedPort,
    PluginError,
    Stream,
    Type,
)
from pyttcn.stdlib.upper_tester.lines import Lines, read_command, write_result
from pyttcn.stdlib.upper_tester.turns import read_address


class DeviceAdapter(Adapter):
    trusted = True

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self.streams: dict[Stream, None] = {}
        self.unanswered: deque[Stream] = deque()
        self._listener: Listener | None = None

    def map(self, *arguments: Any) -> None:
        settings, network = self.port.settings, self.port.environment.network
        if unknown := settings.keys() - {"address"}:
            raise PluginError(f"ut_device has no setting {min(unknown)!r}; it has address")
        address = settings.get("address") or (arguments[0] if arguments else "")
        self._listener = network.listen(
            read_address(address, network), lambda stream: _Terminal(self, stream)
        )

    def unmap(self, *arguments: Any) -> None:
        if self._listener is not None:
            self._listener.close()
        for stream in self.streams:
            stream.close()

    def send(self, value: Any, of: Type, to: Any) -> None:
        if not self.unanswered:
            raise PluginError("no command of the upper tester awaits a result")
        self.unanswered.popleft().send(write_result(value))


class _Terminal:
    def __init__(self, device: DeviceAdapter, stream: Stream) -> None:
        self._device = device
        self._stream = stream
        self._lines = Lines()
        device.streams[stream] = None

    def received(self, data: bytes) -> None:
        for line in self._lines.feed(data):
            if isinstance(line, DecodeError):
                self._refuse(line)
                continue
            try:
                command = read_command(line)
            except DecodeError as error:
                self._refuse(error)
            else:
                self._device.unanswered.append(self._stream)
                self._device.port.deliver(command, "UpperTester.UtCommand")

    def closed(self, cause: str) -> None:
        del self._device.streams[self._stream]

    def _refuse(self, error: DecodeError) -> None:
        self._stream.send(write_result({"ok": False, "reason": str(error), "lines": []}))
