"""What both ends of a stream have agreed on."""

from typing import NamedTuple

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.media.audio.g711 import LAWS, RATE
from pyttcn.stdlib.sdp.streams import DTMF, Format

PCMU, PCMA, NOISE = Format("pcmu", RATE), Format("pcma", RATE), Format("cn", RATE)


class Key(NamedTuple):
    """An SRTP master key."""

    suite: str
    secret: bytes
    """The key, then the salt."""
    identifier: bytes = b""
    """The MKI that each packet carries, if any."""


class Agreement(NamedTuple):
    remote: SocketAddress | None
    """Where the peer receives, and so where it sends from. None if it has given no IP address."""
    outgoing: dict[Format, int]
    """The peer's payload types, in its order of preference. One must be a codec."""
    incoming: dict[int, Format]
    sends: bool = True
    receives: bool = True
    milliseconds: int = 20
    """The length of a packet that we send."""
    reports_to: SocketAddress | None = None
    """None sends no RTCP."""
    our_key: Key | None = None
    their_keys: tuple[Key, ...] = ()
    latches: bool = False
    """Whether the peer may send from elsewhere, and is then answered there (RFC 7362)."""
    known_hosts: tuple[str, ...] = ()
    """Further addresses that are the peer's, such as the one that its signalling came from."""
    is_hidden: bool = False
    """Whether `remote` is a private address, so that the peer may appear at any other."""

    @staticmethod
    def plain(remote: SocketAddress) -> "Agreement":
        """Both laws of G.711 and DTMF under their usual numbers, with no RTCP."""
        outgoing = {PCMU: 0, PCMA: 8, Format(DTMF, RATE): 101}
        return Agreement(remote, outgoing, {number: each for each, number in outgoing.items()})

    @property
    def codec(self) -> Format:
        return next(each for each in self.outgoing if each.is_codec())

    @property
    def event_type(self) -> int | None:
        """RFC 4733 clause 2.1 wants the codec's clock rate, which not all peers offer."""
        others = (number for each, number in self.outgoing.items() if each.name == DTMF)
        return self.outgoing.get(Format(DTMF, self.codec.rate), next(others, None))


def is_g711(codec: Format) -> bool:
    return codec.name in LAWS and codec[1:] == PCMU[1:]


def name_of(codec: Format) -> str:
    return codec.name.upper() if is_g711(codec) else str(codec).upper()
