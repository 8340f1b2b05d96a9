"""Joins a sender, a receiver and RTCP to a pair of sockets, with SRTP in between if agreed."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import (
    Alarm,
    DatagramSocket,
    DecodeError,
    Environment,
    Packet,
    PluginError,
    PortInUseError,
    SocketAddress,
    format_address,
)
from pyttcn.stdlib.media.streams import e_model
from pyttcn.stdlib.media.streams.agreement import Agreement, Key, is_g711
from pyttcn.stdlib.media.streams.receiver import Frame, Receiver
from pyttcn.stdlib.media.streams.reports import Reports
from pyttcn.stdlib.media.streams.sender import Sender
from pyttcn.stdlib.media.streams.sources import Echo, Source

if TYPE_CHECKING:
    from pyttcn.stdlib.media.streams.srtp import Context

REPORT_INTERVAL = 5.0
_TRIES_FOR_A_PAIR = 64
_MOST_KEYS = 16


class Stream:
    def __init__(
        self,
        environment: Environment,
        trace: Callable[[Packet], object] | None = None,
        *,
        traces_all: bool = False,
    ) -> None:
        """`trace` is given only the first packet to and from each address, unless `traces_all`."""
        self._clock, self._network = environment.clock, environment.network
        self._trace, self._traces_all = trace, traces_all and trace is not None
        self.sender = Sender(environment, self._send)
        self.receiver = Receiver(self._clock.now, self._found)
        self.reports = Reports(self.sender, self.receiver.statistics)
        self.agreement: Agreement | None = None
        self.local: SocketAddress = "", 0
        self.destination: SocketAddress | None = None
        self._reports_to: SocketAddress | None = None
        self._traced: SocketAddress | None = None
        self._sockets: list[DatagramSocket] = []
        self._context: Context | None = None
        self._contexts: dict[tuple[Key, bool], Context] = {}
        self._alarm: Alarm | None = None
        self.network_error = ""
        """What the network last said of a packet to the present destination."""

    @property
    def is_open(self) -> bool:
        return bool(self._sockets)

    def open(self, host: str, ports: Iterable[int] | None = None) -> None:
        """Takes the first free port of those given, or any even one, and the next for RTCP."""
        received = self._receive_traced if self._traces_all else self.receiver.receive
        error = None
        for port in repeat(0, _TRIES_FOR_A_PAIR) if ports is None else ports:
            sockets = []
            try:
                sockets.append(self._network.bind((host, port), received, self._failed))
                number = sockets[0].local[1]
                if number < 65535 and (port or number % 2 == 0):  # RFC 3550 clause 11
                    sockets.append(self._network.bind((host, number + 1), self._read, _ignore))
                    self._close_sockets()
                    self._sockets, self.local, sockets = sockets, sockets[0].local, []
                    return
            except PortInUseError as in_use:
                error = in_use
            finally:
                for each in sockets:
                    each.close()
        cause = f": {error}" if error else ""
        raise PluginError(f"found no free pair of UDP ports for RTP at {host}{cause}")

    def agree(self, agreement: Agreement | None) -> None:
        """With None, nothing is sent and nothing counts as received."""
        before, self.agreement = self.agreement, agreement
        if agreement is None:
            self.sender.stop()
            self.receiver.agree(None)
            return
        if before is None or (before.remote, before.reports_to) != (
            agreement.remote,
            agreement.reports_to,
        ):
            self._reports_to = agreement.reports_to
        if before is None or before.remote != agreement.remote:
            self.destination, self.network_error = agreement.remote, ""
        self._context = self._keyed(agreement.our_key, True) if agreement.our_key else None
        self.receiver.contexts = [self._keyed(each, False) for each in agreement.their_keys]
        self.sender.agree(agreement)
        self.receiver.agree(agreement)
        if self._alarm is None and agreement.reports_to:
            self._alarm = self._clock.call_later(REPORT_INTERVAL / 2, self._report)

    def play(self, source: Source) -> None:
        self.sender.play(source)
        listeners = self.receiver.listeners
        if self._echo in listeners:
            listeners.remove(self._echo)
        if isinstance(source, Echo):
            listeners.append(self._echo)

    def close(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()
            self._alarm = None
            self._send_report(is_last=True)
        self.agree(None)
        self._close_sockets()

    def score(self) -> float | None:
        """The estimated MOS of what has arrived, if that is G.711."""
        statistics, codec = self.receiver.statistics, self.receiver.codec
        if codec is None or not is_g711(codec):
            return None
        lost, loss = statistics.lost, statistics.loss
        burst = lost / min(statistics.gaps or 1, lost) * (1 - loss / 100) if lost else 1.0
        # A packet's length and a jitter buffer add to the network's delay.
        delay = (self.reports.round_trip or 0.0) / 2 + 0.04 + 2 * statistics.highest_jitter
        return e_model.score(e_model.rating(loss, min(8.0, max(1.0, burst)), delay))

    def _keyed(self, key: Key, is_ours: bool) -> "Context":
        """A key that is agreed on again goes on with its packet index."""
        from pyttcn.stdlib.media.streams.srtp import Context

        context = self._contexts.pop((key, is_ours), None) or Context(key)
        self._contexts[key, is_ours] = context
        if len(self._contexts) > _MOST_KEYS:
            del self._contexts[next(iter(self._contexts))]
        return context

    def _close_sockets(self) -> None:
        while self._sockets:
            self._sockets.pop().close()

    def _echo(self, frame: Frame) -> None:
        if isinstance(self.sender.source, Echo) and not self.sender.is_pressing:
            self.sender.source.reflect(self.sender, frame)

    def _send(self, packet: bytes) -> None:
        if self._context is None:
            self._write(packet)
        else:
            protect = self._context.protect
            self._network.send_protected(packet, lambda data: self._write(protect(data)))

    def _write(self, data: bytes) -> None:
        destination = self.destination
        if destination is None:
            return
        self._sockets[0].send(data, destination)
        if destination != self._traced or self._traces_all:
            self._traced = destination
            self._show(True, data, destination)

    def _found(self, data: bytes, source: SocketAddress) -> None:
        if source != self.destination:
            self.destination, self.network_error = source, ""
        if not self._traces_all:
            self._show(False, data, source)

    def _receive_traced(self, data: bytes, source: SocketAddress) -> None:
        self._show(False, data, source)
        self.receiver.receive(data, source)

    def _show(self, is_sent: bool, data: bytes, peer: SocketAddress) -> None:
        if self._trace is not None:
            label = "datagram"
            if len(data) >= 12 and data[0] >> 6 == 2:
                label = f"{'SRTP' if self._context else 'RTP'} type {data[1] & 0x7F}"
            ends = (self.local, peer) if is_sent else (peer, self.local)
            self._trace(Packet(is_sent, "UDP", *ends, data, label))

    def _failed(self, destination: SocketAddress, cause: str) -> None:
        if destination == self.destination:
            self.network_error = f"our RTP to {format_address(destination)} met: {cause}"

    def _report(self) -> None:
        self._alarm = self._clock.call_later(REPORT_INTERVAL, self._report)
        self._send_report(is_last=False)

    def _send_report(self, *, is_last: bool) -> None:
        if self.agreement is None or self._reports_to is None:
            return
        report = self.reports.write(self.local[0], self._clock.now(), is_last=is_last)
        send, context = partial(self._sockets[1].send, destination=self._reports_to), self._context
        if context is None:
            send(report)
        else:
            self._network.send_protected(report, lambda data: send(context.protect_report(data)))

    def _read(self, data: bytes, source: SocketAddress) -> None:
        if self.agreement is None or not self.destination or source[0] != self.destination[0]:
            return
        contexts = self.receiver.contexts
        for report in [each.unprotect_report(data) for each in contexts] or [data]:
            with suppress(DecodeError):
                self.reports.read(report or b"", self._clock.now())
                if self.agreement.latches and self._reports_to:
                    self._reports_to = source


def _ignore(destination: SocketAddress, cause: str) -> None:
    """Many peers have no RTCP port."""
