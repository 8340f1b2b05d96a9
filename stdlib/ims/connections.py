"""TCP between the protected ports of one security context (TS 33.203 clause 7.1).

Either side connects from its client port to the other's server port. A response takes the
connection of its request.
"""

import re
from collections.abc import Callable

from pyttcn.interpreter.plugin import Stream, StreamReceiver
from pyttcn.stdlib.sip.transport.endpoint import Endpoint
from pyttcn.stdlib.sip.transport.flows import Connection, OnLoss

_SECONDS_TO_CONNECT = 3.5
"""Then the peer's connection is used, if there is one."""
_answers_register = re.compile(rb"SIP/2\.0 (?:.+\n)+?CSeq: *\d+ REGISTER").match


class Connections:
    def __init__(
        self, endpoint: Endpoint, port: int, connect: Callable[[StreamReceiver], Stream]
    ) -> None:
        """`port` is our server port, and `connect` leads to the peer's."""
        self.is_refused = False
        """Whether our last attempt to connect has failed."""
        self._endpoint = endpoint
        self._port = port
        self._connect = connect
        self._open: list[Connection] = []

    def __contains__(self, flow: object) -> bool:
        return isinstance(flow, _ProtectedConnection) and flow.owner is self

    def accept(self, stream: Stream) -> Connection:
        connection = _ProtectedConnection(self._endpoint, self)
        connection.is_accepted = True
        return self._keep(connection, stream)

    def for_request(self) -> Connection:
        """Our own connection, or the peer's if it takes none."""
        if connection := self.find(is_accepted=False) or (
            self.is_refused and self.find(is_accepted=True)
        ):
            return connection
        own = _ProtectedConnection(self._endpoint, self)
        self._keep(own, self._connect(own))
        self._endpoint.clock.call_later(_SECONDS_TO_CONNECT, own.stop_connecting)
        return own

    def find(self, *, is_accepted: bool) -> Connection | None:
        usable = (e for e in reversed(self._open) if not e.ended and e.is_accepted == is_accepted)
        return next(usable, None)

    def close(self, cause: str) -> None:
        for connection in self._open:
            if not connection.ended:
                connection.close(cause)

    def _keep(self, connection: Connection, stream: Stream) -> Connection:
        self._open = [*(each for each in self._open if not each.ended), connection]
        self._endpoint.keep(connection, stream, self._port)
        return connection


class _ProtectedConnection(Connection):
    is_protected = True

    def __init__(self, endpoint: Endpoint, owner: Connections) -> None:
        super().__init__(endpoint, "TCP")
        self.owner = owner

    def send(self, data: bytes, on_loss: OnLoss) -> None:
        # A UE that this deregisters may drop its associations before its TCP has acknowledged it.
        if self.is_accepted and _answers_register(data):
            self._write(data)
        else:
            super().send(data, on_loss)

    def stop_connecting(self) -> None:
        if not (self.is_up or self.ended) and self.owner.find(is_accepted=True):
            self._stream.close()
            self.closed(f"not accepted within {_SECONDS_TO_CONNECT} s")

    def closed(self, cause: str) -> None:
        if not self.is_accepted:
            self.owner.is_refused = not self.is_up
        if not self.is_up and self.owner.find(is_accepted=True):
            self._end(cause, has_failed=False)  # Its requests go again, on the peer's connection.
        else:
            super().closed(cause)
