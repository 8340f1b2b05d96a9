"""The adapter behind `with { extension "adapter rtp" }`: a pair of sockets, and a steady flow."""

import math
from typing import Any

from pyttcn.interpreter.plugin import (
    Alarm,
    MappedPort,
    Packet,
    PluginError,
    PortInUseError,
    SocketAddress,
    Type,
)
from pyttcn.stdlib.rtp import codec, rtcp
from pyttcn.stdlib.rtp.source import PACKET_SECONDS, Source
from pyttcn.stdlib.transport.datagrams import UdpAdapter
from pyttcn.stdlib.transport.endpoints import UNDECODABLE, endpoint_of
from pyttcn.stdlib.transport.octets import Record

_RTP, _RTCP = 0, 1
_PACKET = "RTP_Types.RtpPacket"
_TRIES_FOR_A_PAIR = 64
_PAUSE = 0.5
"""Seconds without RTP, after which the next packet is shown in reports."""


class RtpAdapter(UdpAdapter):
    protocol = "RTP"
    more_settings = ("trace",)

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._clock = port.environment.clock
        self._queues = True
        self._traces_all = False
        self._last_heard = -math.inf
        self._source: Source | None = None
        self._reports_to: SocketAddress | None = None
        self._alarms: dict[int, Alarm] = {}

    def open(self, local: SocketAddress) -> None:
        trace = self.settings.get("trace", "first")
        if trace not in ("first", "all"):
            raise PluginError(f"the RTP port's trace must be first or all, not {trace!r}")
        self._traces_all = trace == "all"
        host, wanted = local
        if wanted == 65535:
            raise PluginError("RTP cannot have port 65535, since RTCP takes the next")
        for _ in range(_TRIES_FOR_A_PAIR):
            super().open(local)
            number = self.sockets[_RTP].local[1]
            try:
                if wanted or number % 2 == 0:  # RFC 3550 clause 11
                    super().open((host, number + 1))
                    return
            except PortInUseError:
                if wanted:
                    super().unmap()
                    raise
            super().unmap()
        raise PluginError(f"found no free pair of UDP ports at {host}")

    def unmap(self, *arguments: Any) -> None:
        self._halt()
        super().unmap()

    def encode(self, value: Any, of: Type) -> tuple[bytes, str]:
        if isinstance(value, bytes):
            return super().encode(value, of)
        return codec.encode(value), _label(value)

    def decode(self, data: bytes) -> tuple[Any, str, str]:
        if codec.is_rtcp(data):
            compound = rtcp.decode(data)
            return compound, "RTP_Types.RtcpCompound", rtcp.label(compound)
        packet = codec.decode(data)
        return packet, _PACKET, _label(packet)

    def send(self, value: Any, of: Type, to: Any) -> None:
        if isinstance(value, list):
            beside = self.remote and (self.remote[0], (self.remote[1] + 1) % 65536)
            self._send_report(value, self.destination(to, self._reports_to or beside))
        elif isinstance(value, bytes) or "ssrc" in value:
            super().send(value, of, to)
        elif "isOn" in value:
            self._queues = value["isOn"]
        elif "mediaTo" in value:
            self._begin(value)
        else:
            if self._source and self._reports_to and _RTCP in self._alarms:
                goodbye = self._source.report(self._clock.now(), last=True)
                self._send_report(goodbye, self._reports_to)
            self._halt()
            self._source = None

    def received(self, socket: int, data: bytes, source: SocketAddress) -> None:
        if not data or codec.is_stun(data):  # RFC 6263 clause 4
            label = "STUN" if data else "empty datagram"
            local = self.sockets[socket].local
            self.port.trace(Packet(False, "UDP", source, local, data, label, "keep-alive"))
            return
        value, of, packet = self.read(socket, data, source)
        is_shown = True
        if of == _PACKET:
            now = self._clock.now()
            is_shown = self._traces_all or value["marker"] or now - self._last_heard > _PAUSE
            self._last_heard = now
        if is_shown:
            self.port.trace(packet)
        if self._queues or of == UNDECODABLE:
            self.port.deliver(value, of, sender=endpoint_of(source), packet=packet)

    def _begin(self, flow: Record) -> None:
        interval = flow.get("reportInterval")
        if interval is not None and not PACKET_SECONDS <= interval < math.inf:
            raise PluginError(f"the RTCP interval must be 0.02 seconds or more, not {interval}")
        if flow["clockRate"] <= 0:
            raise PluginError(f"the RTP clock rate must be positive, not {flow['clockRate']}")
        media_to = self.remote = self.destination(flow["mediaTo"], None)
        reports_to = self._reports_to = self.destination(flow["reportsTo"], None)
        self._halt()
        now, random = self._clock.now(), self.port.environment.random
        source = self._source = self._source or Source(random, self.sockets[_RTP].local[0], now)
        source.set_rate(flow["clockRate"], now)

        def send_media(due: float, *, first: bool = False) -> None:
            packet = source.packet(flow["payloadType"], flow["payload"], due, first=first)
            if first or self._traces_all:
                self.transmit(_RTP, codec.encode(packet), media_to, _label(packet))
            else:
                self.sockets[_RTP].send(codec.encode(packet), media_to)
            # After a stall, the packets that are overdue are skipped, not sent in a burst.
            late = max(0.0, self._clock.now() - due)
            following = due + PACKET_SECONDS * (1 + late // PACKET_SECONDS)
            self._alarms[_RTP] = self._clock.call_at(following, lambda: send_media(following))

        def send_report() -> None:
            self._send_report(source.report(self._clock.now()), reports_to)
            self._alarms[_RTCP] = self._clock.call_later(flow["reportInterval"], send_report)

        if "payload" in flow:
            send_media(now, first=True)
        if interval is not None:
            send_report()

    def _send_report(self, compound: list[Record], destination: SocketAddress) -> None:
        self.transmit(_RTCP, rtcp.encode(compound), destination, rtcp.label(compound))

    def _halt(self) -> None:
        while self._alarms:
            self._alarms.popitem()[1].cancel()


def _label(packet: Record) -> str:
    return f"RTP type {packet['payloadType']}"
