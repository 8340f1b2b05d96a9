"""Sorts what arrives at a stream's RTP port. Only the peer's valid packets get any further."""

import struct
from collections import Counter, deque
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from pyttcn.interpreter.plugin import DecodeError, SocketAddress, format_address
from pyttcn.stdlib.media.streams.agreement import NOISE, Agreement
from pyttcn.stdlib.media.streams.statistics import Statistics
from pyttcn.stdlib.media.streams.telephone_events import DigitReceiver
from pyttcn.stdlib.rtp import codec
from pyttcn.stdlib.sdp.streams import DTMF, Format

if TYPE_CHECKING:
    from pyttcn.stdlib.media.streams.srtp import Context

STRANGER, FORMER, EARLY = "stranger", "former", "early"
WRONG_KEY, UNKNOWN_TYPE, MALFORMED, REPLAYED = "key", "type", "malformed", "replayed"
_MOST_KINDS = 32
_MOST_EARLY = 50
_ELSEWHERE, _SAME_HOST, _AS_AGREED = 1, 2, 3
_REBINDING = 1.0
"""Seconds of quiet, after which the same SSRC may go on from another port of a NAT."""

_header = struct.Struct("!BBHII").unpack_from


class Frame(NamedTuple):
    """The payload of a packet of audio or comfort noise."""

    ssrc: int
    number: int
    """The sequence number, which here does not wrap."""
    timestamp: int
    codec: Format
    payload: bytes
    time: float


class Ignored(NamedTuple):
    """Why packets did not count."""

    kind: str
    source: str
    payload_type: int | None = None


class Receiver:
    def __init__(
        self, now: Callable[[], float], found: Callable[[bytes, SocketAddress], object]
    ) -> None:
        """`found` hears the first packet from each address that is taken for the peer's."""
        self._now, self._found = now, found
        self._agreement: Agreement | None = None
        self._formats: dict[int, Format] = {}
        self.contexts: list[Context] = []
        self.source: SocketAddress | None = None
        """Where the peer's packets come from, once one has."""
        self._trust = 0
        self._former: SocketAddress | None = None
        self._early: deque[tuple[bytes, SocketAddress]] = deque(maxlen=_MOST_EARLY)
        self._last_heard = 0.0
        self.statistics, self.digits = Statistics(), DigitReceiver()
        self.listeners: list[Callable[[Frame], object]] = []
        self.ignored: Counter[Ignored] = Counter()
        self.codec: Format | None = None
        """That of the last audio."""

    def agree(self, agreement: Agreement | None) -> None:
        before, self._agreement = self._agreement, agreement
        self.statistics.interrupt()
        if before is not None and (agreement is None or agreement.remote != before.remote):
            self._former, self.source, self._trust = self.source or self._former, None, 0
        if agreement is None:
            return
        # Many gateways send comfort noise unasked. It is no audio in any case.
        self._formats = {13: NOISE, **agreement.incoming}
        if before is None or agreement.remote != before.remote:
            self._take_early(agreement.remote, is_first=before is None)

    def receive(self, data: bytes, source: SocketAddress) -> None:
        if len(data) < 12 or data[0] >> 6 != 2 or 192 <= data[1] <= 223:
            if len(data) >= 12 and not (codec.is_stun(data) or codec.is_rtcp(data)):
                self._ignore(MALFORMED, source)
            return
        trust = self._trust if source == self.source else self._trust_in(source, data)
        if not trust:
            self._early.append((data, source))
            is_early = self._agreement is None
            kind = FORMER if source == self._former else EARLY if is_early else STRANGER
            self._ignore(kind, source)
            return
        packet = self._in_clear(data, source) if self.contexts else data
        if not packet:
            return
        first, second, number, timestamp, ssrc = _header(packet)
        try:
            payload = packet[12:] if first == 0x80 else codec.decode(packet)["payload"]
        except DecodeError:
            self._ignore(MALFORMED, source)
            return
        meaning, now = self._formats.get(second & 0x7F), self._now()
        if meaning is None:
            if source == self.source:  # It has used up a sequence number.
                self.statistics.count(ssrc, number)
            self._ignore(UNKNOWN_TYPE, source, second & 0x7F)
            return
        if source != self.source:
            self.source, self._trust = source, trust
            self._found(data, source)
        self._last_heard = now
        extended = self.statistics.count(ssrc, number)
        if meaning.name == DTMF:
            self.digits.add(ssrc, number, timestamp, second > 0x7F, payload, now)
        elif extended is not None:
            self.statistics.time(ssrc, timestamp, meaning.rate, second > 0x7F, now)
            if meaning.name != NOISE.name:
                self.codec = meaning
            if self.listeners:
                frame = Frame(ssrc, extended, timestamp, meaning, payload, now)
                for listener in self.listeners:
                    listener(frame)

    def _trust_in(self, source: SocketAddress, data: bytes) -> int:
        """0 for a stranger. A source is displaced only by one that is more surely the peer."""
        agreement = self._agreement
        if agreement is None:
            return 0
        if source == agreement.remote:
            return _AS_AGREED
        if not agreement.latches:
            return 0
        is_known = source[0] in (*agreement.known_hosts, agreement.remote and agreement.remote[0])
        trust = _SAME_HOST if is_known else _ELSEWHERE if agreement.is_hidden else 0
        # After a change of address, the former source's last packets must not be latched on to.
        is_quiet = self._now() - self._last_heard > _REBINDING
        if source == self._former and not is_quiet:
            return 0
        is_rebound = is_quiet and int.from_bytes(data[8:12]) == self.statistics.ssrc
        return trust if trust > self._trust or (trust == self._trust and is_rebound) else 0

    def _in_clear(self, data: bytes, source: SocketAddress) -> bytes | None:
        for context in self.contexts:
            if (packet := context.unprotect(data)) is not None:
                if not packet:
                    self._ignore(REPLAYED, source)
                return packet
        self._ignore(WRONG_KEY, source)
        return None

    def _take_early(self, remote: SocketAddress | None, *, is_first: bool) -> None:
        """Media may overtake the answer that names its address (RFC 3264 clause 5.1)."""
        early = [each for each in self._early if is_first or each[1] == remote]
        self._early.clear()
        for each in list(self.ignored):
            is_awaited = each.kind == STRANGER and remote and each.source == format_address(remote)
            if each.kind == EARLY or is_awaited:
                del self.ignored[each]
        listeners, self.listeners = self.listeners, []  # It is too old for them.
        for data, source in early:
            self.receive(data, source)
            self.statistics.interrupt()
        self.listeners = listeners

    def _ignore(self, kind: str, source: SocketAddress, payload_type: int | None = None) -> None:
        why = Ignored(kind, format_address(source), payload_type)
        if why not in self.ignored and len(self.ignored) >= _MOST_KINDS:
            why = Ignored(kind, "further addresses")
        self.ignored[why] += 1
