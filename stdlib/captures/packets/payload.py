"""What the reader of captures gives."""

from typing import NamedTuple

from pyttcn.interpreter.plugin import SocketAddress


class Payload(NamedTuple):
    """A UDP datagram, an SCTP message, or the next bytes of one direction of a TCP connection."""

    frame: int
    """Counted from 1, as Wireshark does. It is the frame that made the data complete."""
    time: float
    """Seconds since 1970."""
    transport: str
    """UDP, TCP or SCTP."""
    source: SocketAddress
    destination: SocketAddress
    data: bytes
    missing: int = 0
    """How many bytes after `data` the capture lacks, through its snap length or a lost fragment."""
    after_gap: bool = False
    """For TCP: the bytes before `data` are not in the capture, or belong to another connection."""
    is_framed: bool = False
    """For TCP: `data` is one whole message, because a tool has exported it so."""
