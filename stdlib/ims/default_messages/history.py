"""The requests that the UE has sent, including those that the SIP library has answered itself."""

from collections import deque
from typing import NamedTuple

from pyttcn.interpreter.plugin import Environment
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.stack import stack_of
from pyttcn.stdlib.sip.transaction.machine import Transaction
from pyttcn.stdlib.sip.transport.flows import Flow

_MOST_REQUESTS = 256


class Arrival(NamedTuple):
    request: Record
    identity: Identity
    transaction: Transaction | None

    @property
    def status(self) -> int:
        """That of the SS's last response, or 0. A transaction keeps no 2xx to an INVITE."""
        response = self.transaction and self.transaction.wire
        return int(response.data.split(maxsplit=2)[1]) if response else 0


def history_of(environment: Environment) -> "History":
    history: History | None = environment.shared.get("ims history")
    if history is None:
        history = environment.shared["ims history"] = History(environment)
    return history


class History:
    def __init__(self, environment: Environment) -> None:
        self._stack = stack_of(environment)
        self._arrivals: deque[Arrival] = deque(maxlen=_MOST_REQUESTS)
        self._stack.watchers.append(self._watch)

    def before(self, message: Record) -> list[Arrival]:
        return list(self._arrivals)[: self._place_of(Identity(message))]

    def _place_of(self, identity: Identity) -> int | None:
        key = identity.transaction()
        places = (n for n, each in enumerate(self._arrivals) if each.identity.transaction() == key)
        return next(places, None)

    def _watch(self, message: Record, _flow: Flow) -> None:
        if "requestLine" in message and self._place_of(identity := Identity(message)) is None:
            transaction = self._stack.servers.find(identity.transaction())
            self._arrivals.append(Arrival(message, identity, transaction))
