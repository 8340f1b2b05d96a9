"""AT commands over TCP or a serial line, to a modem or a stand-in."""

from typing import TYPE_CHECKING, Any

from pyttcn.interpreter.plugin import (
    Alarm,
    DecodeError,
    MappedPort,
    PluginError,
    SocketAddress,
    Stream,
    format_address,
)
from pyttcn.stdlib.upper_tester.lines import (
    CALL_ENDINGS,
    Lines,
    Record,
    announces_text,
    is_final,
    is_unsolicited,
    label,
    quote,
    starts_call,
    write_command,
)
from pyttcn.stdlib.upper_tester.operator import ask_operator
from pyttcn.stdlib.upper_tester.turns import TurnTaker, read_address

if TYPE_CHECKING:
    from serial import Serial

_SECONDS_TO_START = 2.0
"""A stand-in starts beside the test, so it may not be listening yet."""
_SECONDS_FOR_A_RESULT = 2.0
"""After NO CARRIER, which may be about an earlier call."""
_MOST_LINES = 1000


class StandInAdapter(TurnTaker):
    name = "ut_stand_in"
    known_settings: tuple[str, ...] = ("address",)

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._remote: SocketAddress = "", 0
        self._stream: Stream | None = None
        self._lines = Lines()
        self._sent = ""
        """The line that awaits its result."""
        self._said: list[str] = []
        self._began = 0.0
        self._call_ending: Alarm | None = None
        self._awaits_text = False

    def map(self, *arguments: Any) -> None:
        address = self.port.settings.get("address") or (arguments[0] if arguments else "")
        self._remote = read_address(address, self.port.environment.network)

    def unmap(self, *arguments: Any) -> None:
        super().unmap()
        self._forget_call_ending()
        if self._stream is not None:
            self._stream.close()

    def begin(self, command: Record) -> None:
        self.put(write_command(command), label(command))

    def put(self, line: str, words: str) -> None:
        environment = self.port.environment
        self._sent, self._said, self._began = line, [], environment.clock.now()
        environment.log(f"upper tester: {words}")
        self.write(f"{line}\r".encode())

    def write(self, data: bytes) -> None:
        if self._stream is None:
            network, self._lines = self.port.environment.network, Lines()
            local = network.source_for(self._remote[0]), 0
            self._stream = network.connect(local, self._remote, self)
        self._stream.send(data)

    def received(self, data: bytes) -> None:
        for line in self._lines.feed(data):
            if isinstance(line, DecodeError):
                self.port.environment.log(f"upper tester: {line}")
                self.conclude(str(line))
            else:
                self._hear(line)

    def _hear(self, line: str) -> None:
        is_text, self._awaits_text = self._awaits_text, announces_text(line)
        is_ending = line in CALL_ENDINGS and not is_text
        if is_ending and starts_call(self._sent):
            self._forget_call_ending()
            self._call_ending = self.port.environment.clock.call_later(
                _SECONDS_FOR_A_RESULT, lambda: self.conclude(f"the UE answered {line}")
            )
        if self._sent and not is_text and not is_ending and is_final(line):
            self.conclude("" if line == "OK" else f"the UE answered {line}")
        elif not self._sent or is_text or is_ending or is_unsolicited(line, self._sent):
            self.port.environment.log(f"upper tester: the UE said {line!r}")
        elif len(self._said) == _MOST_LINES:
            self.conclude(f"the UE said {_MOST_LINES} lines and no result")
        elif line != self._sent:  # its echo
            self._said.append(line)

    def _forget_call_ending(self) -> None:
        if self._call_ending is not None:
            self._call_ending.cancel()
            self._call_ending = None

    def closed(self, cause: str) -> None:
        self._stream = None
        is_early = self.port.environment.clock.now() < self._began + _SECONDS_TO_START
        if self._sent and cause == "connection refused" and is_early:
            self.soon(lambda: self.write(f"{self._sent}\r".encode()))
        else:
            self.conclude(f"no answer from {format_address(self._remote)} over TCP: {cause}")

    def conclude(self, problem: str) -> None:
        if self._sent:
            self._sent = ""
            self._forget_call_ending()
            self.finish(problem, self._said)


class ModemAdapter(StandInAdapter):
    name = "ut_modem"
    known_settings = ("address", "device", "baud", "mmi_NAME")

    _serial: "Serial | None" = None

    def knows(self, setting: str) -> bool:
        return setting.startswith("mmi_") or super().knows(setting)

    def map(self, *arguments: Any) -> None:
        settings = self.port.settings
        if ("address" in settings) == ("device" in settings):
            raise PluginError("ut_modem needs either the setting address or the setting device")
        if "address" in settings:
            super().map()
            return
        self.refuse_simulation("a serial device")
        import serial

        device, baud = settings["device"], settings.get("baud", "115200")
        if not baud.isdecimal():
            raise PluginError(f"the modem's baud must be a number, not {baud!r}")
        try:
            self._serial = serial.Serial(device, int(baud), timeout=0, write_timeout=5)
        except (OSError, ValueError, OverflowError) as error:
            raise PluginError(f"cannot open the modem at {device}: {error}") from None

    def unmap(self, *arguments: Any) -> None:
        super().unmap()
        if self._serial is not None:
            self._serial.close()

    def begin(self, command: Record) -> None:
        if "at" in command:
            super().begin(command)
        elif line := self.port.settings.get(f"mmi_{command['mmi']['name']}"):
            for each in command["mmi"]["parameters"]:
                line = line.replace(f"<{each['name']}>", quote(each["text"]))
            self.put(line, f"{label(command)}, as {line}")
        else:
            ask_operator(self, command)

    def write(self, data: bytes) -> None:
        if self._serial is None:
            super().write(data)
            return
        try:
            # What has come so far is not this command's result, and may end within a line.
            sent, self._sent = self._sent, ""
            try:
                self.received(self._serial.read(65536))
            finally:
                self._sent = sent
            self._serial.write(data)
        except OSError as error:
            self.conclude(f"the serial line failed: {error}")
        else:
            self.soon(self._read)

    def _read(self) -> None:
        assert self._serial is not None
        self.soon(self._read)
        try:
            data = self._serial.read(65536)
        except OSError as error:
            self.conclude(f"the serial line failed: {error}")
        else:
            self.received(data)
