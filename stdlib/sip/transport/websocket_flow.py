"""A connection that carries each SIP message in one WebSocket message (RFC 7118 clause 5).

Only the client can open one, so it is also the only way back to the client.
"""

from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import Stream, Tls
from pyttcn.stdlib.sip.codec.framing import PING, PONG, is_keep_alive
from pyttcn.stdlib.sip.transport.flows import Connection, OnLoss
from pyttcn.stdlib.sip.transport.hops import Upgrade
from pyttcn.stdlib.sip.transport.websocket import WebSocket
from pyttcn.stdlib.transport import backlog

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.transport.endpoint import Endpoint

_SECONDS_FOR_A_HANDSHAKE = 30.0


class WebSocketConnection(Connection):
    def __init__(
        self, endpoint: "Endpoint", transport: str, tls: Tls | None, upgrade: Upgrade
    ) -> None:
        super().__init__(endpoint, transport, tls)
        self.upgrade = upgrade
        self.is_accepted = not upgrade.host
        self._websocket = WebSocket(upgrade, is_client=not self.is_accepted)
        self._early: list[tuple[bytes, OnLoss]] = []
        """The messages that wait for the handshake."""

    def attach(self, stream: Stream, listening_port: int | None) -> None:
        super().attach(stream, listening_port)
        self.has_listener = False
        if not self.is_accepted:
            self.advertised = self.endpoint.invalid_name, 0
        self._alarm = self.endpoint.clock.call_later(_SECONDS_FOR_A_HANDSHAKE, self._time_is_up)
        self._send_control()

    def _time_is_up(self) -> None:
        below = "connecting over TLS" if self.transport == "WSS" else "connecting"
        awaited = "the WebSocket handshake" if self._stream.is_up else below
        self.abandon(f"{awaited} was not over within {_SECONDS_FOR_A_HANDSHAKE:g} s")

    def send(self, data: bytes, on_loss: OnLoss) -> None:
        if self._websocket.has_opened:
            super().send(data, on_loss)
        else:
            self._early.append((data, on_loss))

    def _write(self, data: bytes) -> None:
        self._stream.send_framed(data, self._frame)

    def _frame(self, message: bytes) -> bytes:
        frame = self._websocket.frame(message)
        self._written += len(frame)
        return frame

    def _send_control(self) -> None:
        if output := self._websocket.take_output():
            self.is_sending()  # Afterwards, TLS's overhead would hide that the last message is in.
            self._written += len(output)
            self._stream.send_control(output)

    @property
    def is_up(self) -> bool:
        return self._websocket.has_opened

    def is_sending(self) -> bool:
        return super().is_sending() or bool(self._early)

    @property
    def unfinished(self) -> int:
        return self._websocket.unfinished

    def trouble(self, since: float) -> str | None:
        is_waiting = self._stream.is_up and not self.is_up
        return self.ended or ("the WebSocket handshake is not over" if is_waiting else None)

    def announce_close(self) -> None:
        if self.ended is None:
            self._websocket.close("closed here")
            self._send_control()

    def abandon(self, cause: str) -> None:
        self.announce_close()
        super().abandon(cause)

    def _end(self, cause: str, *, has_failed: bool) -> None:
        self._alarm.cancel()
        self._unconfirmed += [(self._written, on_loss) for _, on_loss in self._early]
        self._early.clear()
        super()._end(cause, has_failed=has_failed)

    def received(self, data: bytes) -> None:
        websocket, user = self._websocket, self.endpoint.user
        if self.endpoint.is_closed and websocket.has_opened:
            return
        messages = websocket.feed(data)
        self._send_control()
        if websocket.has_opened and not websocket.ended:
            self._alarm.cancel()
            early, self._early = self._early, []
            for each in early:
                self.send(*each)
        for message in messages if not self.endpoint.is_closed else ():
            if len(message) >= 16 or not is_keep_alive(message):
                user.received(message, self)
            elif message:
                user.pinged(self, message, PONG if message == PING else None)
        if websocket.ended:
            self._finish(websocket.ended)
        elif not self.endpoint.backlog.allows(self, self.unfinished):
            self.close(f"closed here, because {backlog.FULL}")

    def _finish(self, cause: str) -> None:
        """Nothing may follow a Close frame, so what the peer had not taken by then is lost."""
        self._stream.close()
        self._end(cause, has_failed=self._websocket.has_failed)

    def _with_rest(self, cause: str) -> str:
        if not self.is_up:
            return f"{cause} during the WebSocket handshake" if self._stream.is_up else cause
        return f"{cause}, {self.unfinished} bytes into a message" if self.unfinished else cause
