"""Writes a stream's RTCP reports, and reads the peer's (RFC 3550 clause 6.4). It does no I/O."""

from pyttcn.stdlib.media.streams.sender import Sender
from pyttcn.stdlib.media.streams.statistics import Statistics
from pyttcn.stdlib.rtp import rtcp
from pyttcn.stdlib.transport.octets import Record

_CNAME = 1
_WORD = 0xFFFFFFFF
_LONGEST_ROUND_TRIP = 10.0


class Reports:
    def __init__(self, sender: Sender, statistics: Statistics) -> None:
        self._sender, self._statistics = sender, statistics
        self._sent = (0, 0)
        """The packet count at each of the last two reports."""
        self._received = self._lost = 0
        self._theirs: tuple[int, float] | None = None
        """The time in the peer's last sender report, and when that came."""
        self.round_trip: float | None = None
        self.lost_by_peer: int | None = None

    def write(self, host: str, now: float, *, is_last: bool) -> bytes:
        sender = self._sender
        report: Record = {"ssrc": sender.ssrc, "blocks": self._blocks(now)}
        kind = "senderReport" if sender.packets > self._sent[0] else "receiverReport"
        self._sent = self._sent[1], sender.packets
        if kind == "senderReport":
            report["ntpSeconds"], report["ntpFraction"] = divmod(int(now * (1 << 32)), 1 << 32)
            report["rtpTimestamp"] = sender.timestamp(round(now * 1000)) & _WORD
            report["packetCount"], report["octetCount"] = sender.packets, sender.octets & _WORD
        name = {"itemType": _CNAME, "text": f"ttcn-{sender.ssrc:08x}@{host}"}
        compound: list[Record] = [
            {kind: report},
            {"sourceDescription": [{"ssrc": sender.ssrc, "items": [name]}]},
        ]
        if is_last:
            compound.append({"goodbye": {"sources": [sender.ssrc]}})
        return rtcp.encode(compound)

    def read(self, data: bytes, now: float) -> None:
        """Raises `DecodeError`."""
        for packet in rtcp.decode(data):
            report = packet.get("senderReport") or packet.get("receiverReport") or {}
            if "ntpSeconds" in report:
                middle = (report["ntpSeconds"] << 16 | report["ntpFraction"] >> 16) & _WORD
                self._theirs = middle, now
            for block in report.get("blocks", ()):
                if block["ssrc"] != self._sender.ssrc:
                    continue
                self.lost_by_peer = max(0, block["packetsLost"])
                ticks = int(now * 65536) - block["lastReport"] - block["delaySinceLastReport"]
                if block["lastReport"] and (ticks & _WORD) / 65536 < _LONGEST_ROUND_TRIP:
                    self.round_trip = (ticks & _WORD) / 65536

    def _blocks(self, now: float) -> list[Record]:
        statistics = self._statistics
        received, lost = statistics.received - self._received, max(0, statistics.lost - self._lost)
        self._received, self._lost = statistics.received, statistics.lost
        if not received or statistics.ssrc is None:
            return []
        run, (last, came) = statistics.sources[statistics.ssrc], self._theirs or (0, now)
        block = {
            "ssrc": statistics.ssrc,
            "fractionLost": 256 * lost // (received + lost),
            "packetsLost": min(run.lost, 0x7FFFFF),
            "highestSequenceNumber": run.highest & _WORD,
            "jitter": min(int(statistics.jitter * self._sender.rate), _WORD),
            "lastReport": last,
            "delaySinceLastReport": int((now - came) * 65536) & _WORD,
        }
        return [block]
