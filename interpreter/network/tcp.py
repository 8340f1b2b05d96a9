"""Real TCP and TLS streams, and their listeners."""

import asyncio
import os
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.acknowledgements import TlsSocket, unacknowledged
from pyttcn.interpreter.network.admission import Admission
from pyttcn.interpreter.network.contract import (
    Listener,
    SocketAddress,
    Stream,
    StreamReceiver,
    format_address,
)
from pyttcn.interpreter.network.loop import Loop
from pyttcn.interpreter.network.tls import describe
from pyttcn.interpreter.network.unsent import Unsent

_SECONDS_FOR_A_HANDSHAKE = 30.0
_SECONDS_FOR_A_LAST_ACK = 1.0


def describe_error(error: BaseException) -> str:
    if isinstance(error, ssl.SSLError):
        return describe(error)
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno).lower()
    return str(error) or "closed by the peer"


def _describe_handshake_error(error: BaseException) -> str:
    if isinstance(error, ssl.SSLError | ValueError):
        return describe_error(error)
    if isinstance(error, ConnectionAbortedError) and not error.errno:  # asyncio's time-out
        return f"the TLS handshake was not over within {_SECONDS_FOR_A_HANDSHAKE:g} s"
    return f"{describe_error(error)} during the TLS handshake"


class StreamLimits:
    """What the streams of one network share."""

    def __init__(self) -> None:
        self.admission = Admission()
        self.unsent = Unsent()


class TcpStream(Stream, asyncio.Protocol):
    receiver: StreamReceiver | None = None

    def __init__(
        self, loop: Loop, limits: StreamLimits, connection: socket.socket, remote: SocketAddress
    ) -> None:
        self.local = connection.getsockname()[:2]
        self.remote = self._destination = remote
        self._loop = loop
        self._limits = limits
        self._socket = connection
        self._transport: asyncio.Transport | None = None
        self._task: asyncio.Task[None] | None = None
        self._early = bytearray()
        self._duplicate: socket.socket | None = None
        self._closed = False
        self._is_abandoned = self._is_reset = False
        self._dropped = 0
        """Bytes that were sent, and will never arrive."""
        loop.open.add(self)

    def start(self, context: ssl.SSLContext | None, server_name: str | None) -> None:
        """Connect if a server is named; otherwise the socket was accepted."""
        if context is not None:
            self._socket = TlsSocket(fileno=self._socket.detach())
            self._socket.setblocking(False)
        self._task = self._loop.events.create_task(self._come_up(context, server_name))
        self._task.add_done_callback(self._came_up)

    async def _come_up(self, context: ssl.SSLContext | None, server_name: str | None) -> None:
        events, words = self._loop.events, describe_error
        tls: dict[str, Any] = {}
        try:
            if server_name is not None:
                await events.sock_connect(self._socket, self._destination)
            if context is not None:
                tls = {"ssl": context, "ssl_handshake_timeout": _SECONDS_FOR_A_HANDSHAKE}
                words = _describe_handshake_error
            if server_name is None:
                await events.connect_accepted_socket(lambda: self, self._socket, **tls)
            else:
                name = server_name if context else None
                await events.create_connection(
                    lambda: self, sock=self._socket, server_hostname=name, **tls
                )
        except (OSError, ValueError) as error:
            self._end(words(error))

    def _came_up(self, task: "asyncio.Task[None]") -> None:
        self._task = None
        if self._transport is None:
            # Later, because a transport that asyncio has given up still has to let go of it.
            self._loop.events.call_soon(self._socket.close)
            self._release()

    def _release(self) -> None:
        self._early.clear()
        self._limits.admission.forget(self)
        self._limits.unsent.forget(self)

    def send(self, data: bytes) -> None:
        transport = self._transport
        if self._closed or self._is_abandoned or (transport and transport.is_closing()):
            self._dropped += len(data)
            return
        if transport is None:
            self._early += data
        else:
            transport.write(data)
            has_failed = isinstance(self._socket, TlsSocket) and self._socket.has_failed
            if has_failed or transport.is_closing():
                self._dropped += len(data)
        if self.unsent:
            self._limits.unsent.note(self)

    @property
    def is_up(self) -> bool:
        return self._transport is not None

    @property
    def unconfirmed(self) -> int:
        waiting = self._dropped + (0 if self._closed else self.unsent)
        return waiting + unacknowledged(self._socket, is_reset=self._is_reset)

    @property
    def unsent(self) -> int:
        if self._transport is None:
            return len(self._early)
        return self._transport.get_write_buffer_size()

    def abandon(self, cause: str) -> None:
        self._is_abandoned = True
        self._dropped += self.unsent
        self._loop.events.call_soon(self._end, cause)
        if self._transport is not None:
            self._transport.abort()
        elif self._task is not None:
            self._early.clear()
            self._task.cancel()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._loop.open.discard(self)
            if self._duplicate is not None:
                self._duplicate.close()
            elif self._transport is not None:
                self._drain(self._transport)
            elif self._task is not None and not self._early:
                self._task.cancel()

    def send_fin(self) -> None:
        """At once, whereas `close` leaves it to the loop's next turn."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)

    def _drain(self, transport: asyncio.Transport) -> None:
        self._loop.draining.add(transport)
        transport.close()

    def _end(self, cause: str) -> None:
        if not self._closed:
            self._closed = True
            self._loop.open.discard(self)
            if self.receiver is not None:
                self._loop.tell(self.receiver.closed, cause)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._transport.write(bytes(self._early))
        self._early.clear()
        if self._closed:
            self._drain(self._transport)

    def data_received(self, data: bytes) -> None:
        if not self._closed and self.receiver is not None:
            self._loop.tell(self.receiver.received, data)

    def connection_lost(self, exc: Exception | None) -> None:
        if self._transport is not None:
            self._loop.draining.discard(self._transport)
        self._release()
        self._is_reset = isinstance(exc, ConnectionResetError)
        is_plain = not isinstance(self._socket, TlsSocket)
        if exc is None and is_plain and not self._closed and unacknowledged(self._socket):
            with suppress(OSError):
                self._socket = self._duplicate = self._socket.dup()
                self._await_last_ack(self._loop.events.time() + _SECONDS_FOR_A_LAST_ACK)
                return
        self._end("closed by the peer" if exc is None else describe_error(exc))

    def _await_last_ack(self, deadline: float) -> None:
        """The peer's FIN crossed our data. It resets, unless it has closed only its own half."""
        events, connection = self._loop.events, self._socket
        if self._closed:
            return
        is_reset = connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
        if unacknowledged(connection) and not is_reset and events.time() < deadline:
            events.call_later(0.005, self._await_last_ack, deadline)
        else:
            self._end("closed by the peer")
            connection.close()


class TcpListener(Listener):
    def __init__(
        self,
        loop: Loop,
        limits: StreamLimits,
        listening: socket.socket,
        accepted: Callable[[Stream], StreamReceiver],
        context: ssl.SSLContext | None,
    ) -> None:
        self.local = listening.getsockname()[:2]
        self._loop = loop
        self._limits = limits
        self._socket = listening
        self._accepted = accepted
        self._context = context
        loop.events.add_reader(listening.fileno(), loop.tell, self._accept)
        loop.open.add(self)

    def _accept(self) -> None:
        try:
            connection, remote = self._socket.accept()
        except (BlockingIOError, ConnectionError):
            return
        except OSError as error:
            self.close()
            where = format_address(self.local)
            raise RunError(f"cannot accept at {where}: {describe_error(error)}") from None
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        stream = TcpStream(self._loop, self._limits, connection, remote[:2])
        transport = "TLS" if self._context else "TCP"
        if refusal := self._limits.admission.admit(stream, transport, connection.fileno()):
            connection.close()
            stream.abandon(refusal)
        else:
            stream.start(self._context, None)
        stream.receiver = self._accepted(stream)

    def close(self) -> None:
        if self in self._loop.open:
            self._loop.open.discard(self)
            self._loop.events.remove_reader(self._socket.fileno())
            self._socket.close()
