"""A synchronisation source: the numbering of its packets, and its reports. It does no I/O."""

from random import Random

from pyttcn.stdlib.transport.octets import Record

PACKET_SECONDS = 0.02
_CNAME = 1


class Source:
    def __init__(self, random: Random, host: str, now: float) -> None:
        self._ssrc = random.getrandbits(32)
        self._first_number = random.getrandbits(15)
        self._name = f"ttcn-{self._ssrc:08x}@{host}"
        self._ticks, self._ticks_at, self._rate = float(random.getrandbits(31)), now, 8000
        self._packets = self._octets = 0
        self._reported = (0, 0)
        """The packet count at each of the last two reports."""

    def set_rate(self, rate: int, now: float) -> None:
        self._ticks, self._ticks_at, self._rate = self._timestamp(now), now, rate

    def packet(self, payload_type: int, payload: bytes, when: float, *, first: bool) -> Record:
        number = (self._first_number + self._packets) % (1 << 16)
        self._packets += 1
        self._octets += len(payload)
        return {
            **{"marker": first, "payloadType": payload_type, "sequenceNumber": number},
            **{"timestamp": self._timestamp(when), "ssrc": self._ssrc},
            **{"csrcs": [], "payload": payload},
        }

    def report(self, now: float, *, last: bool = False) -> list[Record]:
        report: Record = {"ssrc": self._ssrc, "blocks": []}
        # RFC 3550 clause 6.4: a sender has sent since the report before the last one.
        kind = "senderReport" if self._packets > self._reported[0] else "receiverReport"
        self._reported = self._reported[1], self._packets
        if kind == "senderReport":
            report |= {  # clause 6.4.1 allows a relative clock
                "ntpSeconds": int(now) % (1 << 32),
                "ntpFraction": int(now % 1 * (1 << 32)),
                "rtpTimestamp": self._timestamp(now),
                "packetCount": self._packets % (1 << 32),
                "octetCount": self._octets % (1 << 32),
            }
        chunk = {"ssrc": self._ssrc, "items": [{"itemType": _CNAME, "text": self._name}]}
        goodbye: list[Record] = [{"goodbye": {"sources": [self._ssrc]}}] if last else []
        return [{kind: report}, {"sourceDescription": [chunk]}, *goodbye]

    def _timestamp(self, when: float) -> int:
        return round(self._ticks + (when - self._ticks_at) * self._rate) % (1 << 32)
