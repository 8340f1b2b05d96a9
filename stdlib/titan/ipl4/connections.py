"""What a connection id of IPL4asp_PT stands for, and how a stream is cut into messages."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pyttcn.interpreter.plugin import DatagramSocket, Listener, PluginError, SocketAddress, Stream
from pyttcn.stdlib.titan.values import Record

LONGEST_MESSAGE = 16 << 20
TRANSPORTS = {"udp": "UDP", "tcp": "TCP", "ssl": "TLS"}
_NOT_YET, _IMPOSSIBLE = -1, -2


class PortError(PluginError):
    """What a function returns in its `Result`, and a `send` reports as an event."""

    def __init__(self, code: str, text: str, number: int | None = None) -> None:
        super().__init__(text)
        self.result = {"errorCode": code, "os_error_code": number, "os_error_text": text}


class Measure(NamedTuple):
    """A function of the type `f_getMsgLen`, and the arguments that it may change."""

    function: Callable[..., int]
    arguments: list[int]


@dataclass(eq=False)
class Connection:
    number: int
    protocol: str
    """The alternative of `ProtoTuple`."""
    measure: Measure | None
    last_measure: Measure | None
    """For what is left when the peer closes."""
    socket: DatagramSocket | Listener | Stream = field(init=False)
    remote: SocketAddress | None = None
    parent: int = -1
    user_data: int = 0
    ended: str | None = None
    """The cause, once the stream has ended."""
    is_announced: bool = True
    """False while `f_IPL4_connect` waits for it, which then tells of a failure itself."""
    buffer: bytearray = field(default_factory=bytearray)
    _size: int = _NOT_YET

    @property
    def description(self) -> Record:
        """The fields that the events and `ASP_RecvFrom` have in common."""
        (host, port), (remote_host, remote_port) = self.socket.local, self.remote or ("", -1)
        return {
            **{"connId": self.number, "remName": remote_host, "remPort": remote_port},
            **{"locName": host, "locPort": port, "proto": {self.protocol: {}}},
            "userData": self.user_data,
        }

    def messages(self, call: Callable[..., int]) -> Iterator[bytes]:
        """Takes the whole ones from the buffer. `call` runs a TTCN-3 function."""
        while self.buffer:
            if self.measure is None:
                self._size = len(self.buffer)
            elif self._size == _NOT_YET:
                arguments = [self.measure.arguments]
                self._size = call(self.measure.function, bytes(self.buffer), arguments)
                self.measure = Measure(self.measure.function, arguments[0])
            if self._size == 0 or self._size < _IMPOSSIBLE:
                raise PluginError(f"the function for message lengths returned {self._size}")
            if self._size == _IMPOSSIBLE:
                raise PortError("ERROR_LENGTH", "the length of the message cannot be found")
            if max(self._size, len(self.buffer)) > LONGEST_MESSAGE:
                limit = f"the limit of {LONGEST_MESSAGE} bytes"
                raise PortError("ERROR_LENGTH", f"the message is longer than {limit}")
            if not 0 < self._size <= len(self.buffer):
                return
            message, self._size = bytes(self.buffer[: self._size]), _NOT_YET
            del self.buffer[: len(message)]
            yield message

    def last_messages(self, call: Callable[..., int]) -> Iterator[bytes]:
        self.measure, self._size = self.last_measure, _NOT_YET
        return self.messages(call)
