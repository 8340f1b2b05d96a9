"""The adapter of SIPmsg_PT."""

import errno
from typing import Any

from pyttcn.interpreter.plugin import (
    Annotation,
    DecodeError,
    MappedPort,
    Packet,
    PluginError,
    PortInUseError,
    SocketAddress,
    Type,
    format_address,
)
from pyttcn.stdlib.titan.ports import TitanPort
from pyttcn.stdlib.titan.sip import reading
from pyttcn.stdlib.titan.sip.transport import Flow, Sockets
from pyttcn.stdlib.titan.sip.writing import Style, write
from pyttcn.stdlib.titan.values import Record, to_bytes, to_text

_KINDS = ("Request", "Response", "Raw")
_ERROR_CODES = {
    "SIP_OP_SOCKET_BIND": errno.EADDRINUSE,
    "SIP_OP_SOCKET_CONNECT": errno.ECONNREFUSED,
    "SIP_OP_LONG_MESSAGE": errno.EMSGSIZE,
}
_LONGEST_LABEL = 40


class SipPort(TitanPort):
    name = "SIPmsg_PT"
    parameters = (
        *("local_sip_port", "default_local_address", "default_sip_protocol", "listen_enabled"),
        *("default_dest_address", "default_dest_port", "port_mode", "ASP_or_MSG", "raw_mode"),
        *("error_mode", "transport_error_reporting", "length_calculation", "header_format"),
        *("multiple_headers", "MTU_size", "random_udp_sending_port", "IPv6enabled"),
    )
    without_effect = ("debug", "wildcarded_uri")

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._sockets = Sockets(self.network, self._received, self._failed)
        self._host = port.settings.get("default_local_address")
        self._port = self.number("local_sip_port", 5060)
        self._transport = self.choice("default_sip_protocol", "udp", "tcp").upper()
        self._remote_host = port.settings.get("default_dest_address")
        self._remote_port = self.number("default_dest_port", 5060)
        self._is_advanced = self.choice("port_mode", "basic", "advanced") == "advanced"
        self._uses_asps = self.choice("ASP_or_MSG", "msg", "asp") == "asp"
        self._is_raw = self._is_enabled("raw_mode")
        self._error_mode = self.choice("error_mode", "error", "warning", "ignore")
        self._reports_errors = self._is_enabled("transport_error_reporting") and self._is_advanced
        self._sends_from_any_port = self._is_enabled("random_udp_sending_port")
        has_no_limit = port.settings.get("MTU_size", "").lower() == "disabled"
        self._longest = 1 << 16 if has_no_limit else self.number("MTU_size", 1901)
        self._style = Style(
            self.choice("header_format", "long", "short") == "short",
            self._is_enabled("multiple_headers"),
            self.choice("IPv6enabled", "true", "false") == "true",
            self.choice("length_calculation", "enabled", "disabled") == "enabled",
        )
        self._last: Flow | None = None
        """Where a message with no address goes."""
        self._failure: str | None = None

    def _is_enabled(self, parameter: str) -> bool:
        return self.choice(parameter, "disabled", "enabled") == "enabled"

    def map(self, *arguments: Any) -> None:
        listens = self.choice("listen_enabled", "disabled", "enabled", "udp_only", "tcp_only")
        remote = self.address(self._remote_host, self._remote_port) if self._remote_host else None
        if self._is_advanced:
            transports = [e for e in ("UDP", "TCP") if listens in ("enabled", f"{e.lower()}_only")]
        else:
            transports = [self._transport] if listens != "disabled" and not remote else []
        for each in transports:
            self._listen(each, self.local_address(self._host, self._port, remote))
        if remote and not (self._is_advanced and self._transport == "UDP"):
            self._open(self._flow({"remote_host": self._remote_host}))

    def unmap(self, *arguments: Any) -> None:
        self._sockets.close()

    def explain_silence(self) -> str | None:
        sockets = self._sockets
        ends = [*sockets.datagrams, *(each.local for each in sockets.listeners)]
        if not (ends or sockets.connections or self._failure):
            return "the port has no socket before it sends: listen_enabled opens one"
        return self._failure or (f"listening on {format_address(ends[0])}" if ends else None)

    @staticmethod
    def annotate_packet(packet: Packet) -> Annotation | None:
        from pyttcn.stdlib.sip.annotation import annotation_of

        return annotation_of(packet.data)

    # ---- Sending

    def send(self, value: Any, of: Type, to: Any) -> None:
        form, _, kind = of.short_name.partition("_SIP_")
        if form == "ASP" and kind in ("open", "close"):
            (self._open_asked if kind == "open" else self._close_asked)(value["addr"])
            return
        if form not in ("ASP", "PDU") or kind not in _KINDS:
            raise self.refusal(of)
        if form == "ASP":
            wanted, value, of = value.get("addr", {}), value[kind.lower()], of.fields[kind.lower()]
        else:
            to = to or {}
            protocol = {True: "TCP_E", False: "UDP_E"}.get(to.get("tcporudp"))
            given = to.get("host"), to.get("portField"), protocol
            pairs = zip(("remote_host", "remote_port", "protocol"), given, strict=True)
            wanted = {name: each for name, each in pairs if each is not None}
        data = to_bytes(value) if kind == "Raw" else write(value, of, self._style)
        self._transmit(self._flow(wanted), data)

    def _flow(self, wanted: Record) -> Flow:
        """In basic mode, what one message names stays in force for the next."""
        if "remote_host" not in wanted and self._last and not (wanted and self._remote_host):
            return self._last
        host = wanted.get("remote_host", self._remote_host)
        if not host:
            raise PluginError("the message has no address: give one, or set default_dest_address")
        local_host, port = wanted.get("local_host", self._host), wanted.get("local_port")
        remote = self.address(host, wanted.get("remote_port", self._remote_port), local_host)
        local = self.local_address(local_host, self._port if port is None else port, remote)
        if local_host is None and port is None:
            # An answer comes from the socket that ASP_SIP_open has opened.
            local = next((each for each in self._sockets.datagrams if each[0] == local[0]), local)
        self._transport = self._transport_of(wanted)
        if not self._is_advanced:
            self._remote_host, self._remote_port = remote
        self._last = Flow(self._transport, local, remote)
        return self._last

    def _transport_of(self, wanted: Record) -> str:
        protocol: str = wanted.get("protocol", "UNCHANGED_E").removesuffix("_E")
        if protocol not in ("UNCHANGED", "UDP", "TCP"):
            raise PluginError(f"not supported: {protocol} on {self.name}")
        return self._transport if protocol == "UNCHANGED" else protocol

    def _transmit(self, flow: Flow, data: bytes) -> None:
        if flow.transport == "TCP":
            stream = self._sockets.connect(flow.local[0], flow.remote)
            self.trace(True, "TCP", stream.local, flow.remote, data, _label(data))
            stream.send(data)
        elif len(data) > self._longest:
            cause = f"the message has {len(data)} bytes, and MTU_size allows {self._longest}"
            self._failed(flow, cause, "SIP_OP_LONG_MESSAGE", data)
        else:
            self._sockets.bind(flow.local)
            local = (flow.local[0], 0) if self._sends_from_any_port else flow.local
            socket = self._sockets.bind(local)
            self.trace(True, "UDP", socket.local, flow.remote, data, _label(data))
            socket.send(data, flow.remote)

    def _listen(self, transport: str, local: SocketAddress) -> None:
        (self._sockets.listen if transport == "TCP" else self._sockets.bind)(local)

    def _open(self, flow: Flow) -> None:
        if flow.transport == "TCP":
            self._sockets.connect(flow.local[0], flow.remote)
        else:
            self._sockets.bind(flow.local)

    def _open_asked(self, wanted: Record) -> None:
        if "remote_host" in wanted:
            self._open(self._flow(wanted))
            return
        transport = self._transport_of(wanted)
        host, port = wanted.get("local_host", self._host), wanted.get("local_port", self._port)
        local = self.local_address(host, port)
        self._sockets.stop_listening(transport)
        try:
            self._listen(transport, local)
        except PortInUseError as error:
            self._failed(Flow(transport, local, ("", 0)), str(error), "SIP_OP_SOCKET_BIND")

    def _close_asked(self, wanted: Record) -> None:
        if "remote_host" not in wanted:
            self._sockets.stop_listening(self._transport_of(wanted))
            return
        remote = self.address(wanted["remote_host"], wanted.get("remote_port", self._remote_port))
        if not self._sockets.disconnect(remote):
            self.warn(f"there is no connection to {format_address(remote)} to close")

    # ---- Receiving

    def _received(self, flow: Flow, data: bytes) -> None:
        packet = self.trace(False, *flow, data, _label(data))
        if self._is_advanced or flow.transport == "TCP" or not self._remote_host:
            self._last = flow
        kind, value = "Raw", to_text(data)
        try:
            if not self._is_raw:
                kind, value = self._read(data)
        except DecodeError as error:
            complaint = f"the message from {format_address(flow.remote)} is malformed: {error}"
            if self._error_mode == "error":
                self.port.fail(f'{complaint}; error_mode := "warning" would deliver it as raw')
            if self._error_mode != "warning":
                return
            self.warn(complaint)
        if self._uses_asps:
            asp = {"addr": _address_of(flow), kind.lower(): value}
            self.deliver(f"ASP_SIP_{kind}", asp, packet, _sender_of(flow))
        else:
            self.deliver(f"PDU_SIP_{kind}", value, packet, _sender_of(flow))

    def _read(self, data: bytes) -> tuple[str, Any]:
        lines, body = reading.split(data)
        kind = "Response" if reading.is_response(lines[0]) else "Request"
        if self._uses_asps:
            of = self.incoming(f"ASP_SIP_{kind}").fields[kind.lower()]
        else:
            of = self.incoming(f"PDU_SIP_{kind}")
        message = reading.read_head(lines, of)
        return kind, {**message, "messageBody": to_text(body)} if body else message

    def _failed(self, flow: Flow, cause: str, operation: str | None, data: bytes = b"") -> None:
        peer = f"{flow.transport} to {format_address(flow.remote)}: " if flow.remote[0] else ""
        self._failure = peer + cause
        if operation and not self._reports_errors:
            self.port.fail(self._failure)
        elif operation:
            error = {
                "error_code": _ERROR_CODES.get(operation, errno.EPROTO),
                "error_text": cause,
                "failed_operation": operation,
                "addr": _address_of(flow),
                "SIP_message": to_text(data) or None,
            }
            self.deliver("ASP_SIP_error", error, sender=_sender_of(flow))


def _address_of(flow: Flow) -> Record:
    return {
        **{"remote_host": flow.remote[0] or None, "remote_port": flow.remote[1] or None},
        **{"local_host": flow.local[0], "local_port": flow.local[1]},
        "protocol": f"{flow.transport}_E",
    }


def _sender_of(flow: Flow) -> Record:
    host, port = flow.remote
    return {"host": host or None, "portField": port or None, "tcporudp": flow.transport == "TCP"}


def _label(data: bytes) -> str:
    line = data.lstrip(b"\r\n")[:200].partition(b"\r")[0].decode("ascii", "replace")
    first, _, rest = line.partition(" ")
    label = rest if reading.is_response(line) else first
    return label[:_LONGEST_LABEL] if label.isprintable() else ""
