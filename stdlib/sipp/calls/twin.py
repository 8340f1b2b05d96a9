"""The TCP connection between the two scenarios of a third-party call control, as in SIPp."""

from collections.abc import Callable

from pyttcn.interpreter.plugin import Network, SocketAddress, Stream, format_address

LONGEST_COMMAND = 1 << 20
_END = b"\x1b"


class Twin:
    """It is the receiver of its stream."""

    def __init__(self, take: Callable[[bytes], object], end: Callable[[str], object]) -> None:
        self.unsent: str | None = None
        self._take, self._end = take, end
        self._stream: Stream | None = None
        self._ended: str | None = "no twin has connected"
        self._rest = b""

    def open(self, network: Network, address: SocketAddress, connects: bool) -> None:
        self._name = f"the twin at {format_address(address)}"
        if connects:
            self._accept(network.connect((network.source_for(address[0]), 0), address, self))
        else:
            network.listen(address, self._accept)

    def _accept(self, stream: Stream) -> "Twin":
        self._stream, self._ended, self._rest = stream, None, b""
        return self

    def send(self, command: bytes) -> None:
        if self._stream is not None and self._ended is None:
            self._stream.send(command + _END)
        else:
            self._note_unsent()

    def is_sending(self) -> bool:
        stream = None if self._ended else self._stream
        return stream is not None and (not stream.is_up or stream.unconfirmed > 0)

    def received(self, data: bytes) -> None:
        *commands, self._rest = (self._rest + data).split(_END)
        for each in commands:
            self._take(each)
        if len(self._rest) > LONGEST_COMMAND and self._stream is not None:
            self._stream.close()
            self.closed(f"a command is longer than the limit of {LONGEST_COMMAND} bytes")

    def closed(self, cause: str) -> None:
        """A twin that has finished may close, but not with a command on its way."""
        has_lost = self.is_sending() or bool(self._rest)
        self._ended = cause
        if has_lost:
            self._note_unsent()

    def _note_unsent(self) -> None:
        self.unsent = f"a command to or from {self._name} was lost: {self._ended}"
        self._end(self.unsent)
