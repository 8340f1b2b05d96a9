"""The report of `--pcap`: what the test's adapters sent and received, for Wireshark.

It is made from the adapters' packets and not captured, so a simulated run has one too.
"""

import time
from collections.abc import Iterator
from io import BytesIO
from struct import pack
from tempfile import TemporaryFile
from typing import IO

from pyttcn.interpreter import events as e
from pyttcn.interpreter.reports.ladder import journey
from pyttcn.interpreter.reports.packet_headers import Address, Framer
from pyttcn.interpreter.reports.report import Report, Subject
from pyttcn.interpreter.reports.steps import remember

_ETHERNET = 1
_HEADER = pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262_144, _ETHERNET)
_TLS_SHIFT = 50_000


class PcapReport(Report):
    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        self._framer = Framer()
        self._trouble: OSError | None = None
        try:
            self._spool: IO[bytes] = TemporaryFile()  # noqa: SIM115
        except OSError:  # No folder has room, or none can be written.
            self._spool = BytesIO()
        self._began = self._latest = time.time()
        self._under_way: dict[object, None] = {}
        subject.events.on(e.TestcaseStarted, self._started)
        subject.events.on(e.PacketSeen, self._seen)

    def _started(self, _: e.TestcaseStarted) -> None:
        # A virtual clock runs ahead of the real one, and time in the file must not go back.
        self._began = max(time.time(), self._latest)
        self._under_way.clear()

    def _seen(self, event: e.PacketSeen) -> None:
        moment, packet = event.moment, event.packet
        if moment.in_stand_in or packet.remark.startswith("not sent") or self._trouble:
            return
        if packet.sent:
            remember(self._under_way, journey(event.packet), None)
        elif journey(event.packet) in self._under_way:  # From one test component to another.
            del self._under_way[journey(event.packet)]
            return
        self._latest = self._began + moment.seconds
        seconds, micros = divmod(int(self._latest * 1e6), 1_000_000)
        source, destination = packet.source, packet.destination
        if packet.transport in ("TLS", "WS", "WSS"):
            source, destination = _in_clear(source), _in_clear(destination)
        wrap = self._framer.datagram if packet.transport == "UDP" else self._framer.segments
        try:
            for frame in wrap(source, destination, self.subject.mask.data(packet.data)):
                # One write a record, so that a signal cannot leave half of one.
                sizes = pack("<IIII", seconds % 2**32, micros, len(frame), len(frame))
                self._spool.write(sizes + frame)
        except OSError as error:  # A full disk is the report's failure, not the test case's.
            self._trouble = error

    def render(self) -> Iterator[bytes]:
        with self._spool as spool:
            if self._trouble:
                raise self._trouble
            yield _HEADER
            spool.seek(0)
            yield from iter(lambda: spool.read(1 << 20), b"")


def _in_clear(address: Address) -> Address:
    """On a port that is registered for TLS or HTTP, Wireshark would not look for the message."""
    host, port = address
    return host, port + _TLS_SHIFT if port < 10_000 else port
