"""A component's port and its queue (clause 22, annex F.3)."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Any

from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import MessageMoved, Mismatched
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message, Wanted, fits, plainly
from pyttcn.interpreter.runtime.queue_sizes import LONGEST_QUEUE
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.matcher import ANY
from pyttcn.interpreter.values.prepared import Operands, Outline
from pyttcn.interpreter.values.types import Type

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.mapping import Mapping

STATES = ("Started", "Halted", "Stopped", "Connected", "Mapped", "Linked")
_NO_NAMES: frozenset[str] = frozenset()
_NO_QUEUE: deque[Message] = deque(maxlen=0)
"""Nothing is queued at a port of the system, and each execution of a load has such ports."""

Receivers = list[Any] | str | None
"""Components or addresses, "all", or None for the only peer."""


class _Blank(Message):
    """A message whose maker fills it in, which is faster than a call of `__init__`."""

    __init__ = object.__init__


class Port:
    def __init__(self, owner: Component, name: str, of: Type) -> None:
        self.owner = owner
        self.name = name
        self.type = of
        self.index = 0
        """In its array."""
        self.queue: deque[Message] = _NO_QUEUE if owner is owner.side.system else deque()
        self.state = "Started"
        self.peers: dict[Component, Port] = {}
        """Clause 9.1: a port is connected to at most one port of each component."""
        self._only_peer: Port | None = None
        self._direct_peer: Port | None = None
        """The only peer, while a message needs no more than to be put into its queue."""
        self.mapping: Mapping | None = None
        self.was_linked = False
        """Whether it was ever connected or mapped."""
        self.maps_itself = False
        """Clause 9.2: with no system clause, a port of the MTC is mapped when it is first used."""
        self.encodings: dict[str, str] = {}
        self.first_estimated: Message | None = None
        """From this message on, `queue_sizes` has only estimated sizes."""
        self.carries_large = False
        self._sizes = owner.side.run.queue_sizes
        self._traced = owner.side.events.detailed
        self.is_plain = not (self._traced or owner.side.run.settings.loopback)
        """Whether a receive has only to match a message and take it, as generated code can."""
        self._is_watched = self._traced
        """Whether its messages must take the long way, to be traced or converted."""

    def __str__(self) -> str:
        return f"{self.owner}:{self.name}"

    def link(self, peer: Port) -> None:
        self.peers[peer.owner] = peer
        self.maps_itself, self.was_linked = False, True
        self._is_watched |= peer._is_watched
        self._find_only_peer()

    def is_linked_to(self, peer: Port) -> bool:
        return self.peers.get(peer.owner) is peer

    def unlink(self, peer: Port) -> None:
        if self.is_linked_to(peer):
            del self.peers[peer.owner]
            self._find_only_peer()

    def _find_only_peer(self) -> None:
        self._only_peer = next(iter(self.peers.values())) if len(self.peers) == 1 else None
        self._direct_peer = self._if_direct(self._only_peer)

    def _if_direct(self, peer: Port | None) -> Port | None:
        is_open = peer and self.state == "Started" and peer.state == "Started"
        return peer if is_open and not self._is_watched else None

    def _addressed(self, to: Receivers) -> Port | None:
        """Like `_direct_peer`, for a `to` clause."""
        if type(to) is list and len(to) == 1 and type(to[0]) is Component:
            return self._if_direct(self.peers.get(to[0]))
        return None

    # ---- Sending

    def send(self, value: Any, of: Type, to: Receivers = None) -> None:
        peer = self._direct_peer if to is None else self._addressed(to)
        if peer is None:
            self._transmit(Message(value, of, self.owner), to)
            return
        # The usual case is written out, since the calls would cost more than all the rest.
        message = _Blank()
        message.value = value
        message.type = of
        message.names = of.names
        message.sender = self.owner
        queue = peer.queue
        if queue and (
            type(value) is not int or value.bit_length() > 64 or len(queue) >= LONGEST_QUEUE
        ):
            peer._sizes.admit(peer, message)
        queue.append(message)
        receiver = peer.owner
        if receiver.has_expected:
            message.arrived = receiver.scheduler.clock.now()
        if receiver.is_waiting:
            receiver.is_waiting = False
            receiver.scheduler.ready.append(receiver)

    def call(self, value: Any, of: Type, to: Receivers = None) -> None:
        self._send_procedure("call", value, of, of, None, to)

    def reply(self, value: Any, of: Type, result: Any, to: Receivers = None) -> None:
        self._send_procedure("reply", value, of, of, result, to)

    def raise_(self, value: Any, of: Type, signature: Type, to: Receivers = None) -> None:
        self._send_procedure("exception", value, of, signature, None, to)

    def _send_procedure(
        self, kind: str, value: Any, of: Type, signature: Type, result: Any, to: Receivers
    ) -> None:
        message = _Blank()
        message.value = value
        message.type = of
        message.names = _NO_NAMES
        message.sender = self.owner
        message.kind = kind
        message.signature = signature
        message.result = result
        peer = self._direct_peer if to is None else self._addressed(to)
        if peer is None:
            self._transmit(message, to)
        else:
            peer.enqueue(message)

    def _transmit(self, message: Message, to: Receivers) -> None:
        if self.state != "Started":
            raise RunError(f"the port {self} is {self.state.lower()}, so nothing can be sent on it")
        if self._traced:
            self._tell("sent", message)
        self._route(message, to)

    def _route(self, message: Message, to: Receivers) -> None:
        if to is None and self._only_peer:
            self._only_peer.enqueue(message)
            return
        if to is None and self.mapping:
            self.mapping.send(message, None)
            return
        if isinstance(to, list) and any(each is None for each in to):
            raise RunError("null is no partner to communicate with")
        if not self.peers and self.maps_itself:
            self._map_itself()
        if self.mapping:
            for receiver in to if isinstance(to, list) else [None]:
                self.mapping.send(message, receiver)
        else:
            for peer in self._peers_for(to):
                peer.enqueue(message)

    def _peers_for(self, to: Receivers) -> list[Port]:
        if not self.peers:
            raise RunError(f"the port {self} is neither connected nor mapped")
        if to is None:
            raise RunError(f"the port {self} has {len(self.peers)} peers: say which with 'to'")
        if isinstance(to, str):
            return list(self.peers.values())
        for each in to:
            if not isinstance(each, Component):
                raise RunError(f"the port {self} is connected, so 'to' needs a component")
            if each not in self.peers:
                raise RunError(f"the port {self} is not connected to {each}")
        return [self.peers[each] for each in to]

    def _map_itself(self) -> None:
        from pyttcn.interpreter.runtime.connections import map_implicitly

        map_implicitly(self)

    # ---- Receiving

    def enqueue(self, message: Message) -> None:
        if self.state != "Started":
            return
        if self.queue:
            self._sizes.admit(self, message)
        owner = self.owner
        if owner.has_expected:
            message.arrived = owner.scheduler.clock.now()
        self.queue.append(message)
        if self._traced:
            self._tell("queued", message)
        if owner.is_waiting:
            owner.is_waiting = False
            owner.scheduler.ready.append(owner)

    def idle(self, site: Site) -> bool:
        """In place of a receiving operation while the queue is empty: no template is needed."""
        if self.maps_itself:
            self._map_itself()
        self.owner.tried.append((self, site, None, None, None))
        return False

    def receive(self, site: Site, of: Type | None, template: Any, mode: str = "take") -> bool:
        """The usual case of `take`, for a queue that is not empty."""
        message = self.queue[0]
        if of is None:
            is_match = bool(message.names)
        elif of.identity not in message.names:
            if not self.is_plain and message.seen_as(of) is not message:
                return self.take(plainly(site, of, template, mode))
            is_match = False
        else:
            is_match = template is ANY or fits(message.value, template, of)
        if is_match:
            self.owner.received = message
            if mode != "check":
                self.queue.popleft()
                if self._traced:
                    self._tell("taken", message)
            return True
        if mode == "trigger":
            self._drop()
        if self._traced:
            return self._missed(site, message, of, template)
        self.owner.tried.append((self, site, message, of, template))
        return False

    def receive_outlined(self, site: Site, of: Type, outline: Outline, operands: Operands) -> bool:
        """`receive`, for a template with operands."""
        message = self.queue[0]
        if not self.is_plain or of.identity not in message.names:
            return self.receive(site, of, outline.instance(operands))
        test = outline.test
        if test(message.value, operands):
            self.owner.received = self.queue.popleft()
            return True
        self.owner.tried.append((self, site, message, outline, operands))
        return False

    def look(self, site: Site, of: Type | None, template: Any, mode: str) -> bool:
        """Like `receive`, for any queue."""
        return self.receive(site, of, template, mode) if self.queue else self.idle(site)

    def take_usual(self, wanted: tuple[Any, ...]) -> bool:
        """`take`, for the fields of a `Wanted` that names a type and has the mode take."""
        site, _, kind, signature, of, template, result_type, result, partner_type, partner = wanted
        if not self.queue:
            return self.idle(site)
        message = self.queue[0]
        if not self.is_plain or (partner_type and type(partner) is not Component):
            return self.take(Wanted(*wanted))
        if message.kind != kind:
            is_match = False
        elif message.type is not of or (signature and message.signature is not signature):
            if of.identity in (message.names or message.type.names):
                return self.take(Wanted(*wanted))
            is_match = False
        elif signature is not of:
            is_match = template is ANY or fits(message.value, template, of)
        elif type(template) is not dict:
            return self.take(Wanted(*wanted))
        else:
            is_match = True
            for name, value in message.value.items():
                its = template.get(name, ANY)
                if its is not ANY and not fits(value, its, of.fields[name]):
                    is_match = False
                    break
        if (
            is_match
            and (not result_type or result is ANY or fits(message.result, result, result_type))
            and (not partner_type or message.sender is partner)
        ):
            self.owner.received = self.queue.popleft()
            return True
        self.owner.tried.append((self, site, message, of, wanted))
        return False

    def take(self, wanted: Wanted) -> bool:
        queue = self.queue
        if wanted.mode == "search":
            return self._search(wanted)
        if not queue:
            return self.idle(wanted.site)
        message = queue[0]
        if not self.is_plain:
            message = message.seen_as(wanted.type)
        if wanted.objection(message):
            if wanted.mode == "trigger":
                self._drop()
            return self._missed(wanted.site, message, wanted.type, wanted)
        self.owner.received = message
        if wanted.mode != "check":
            taken = queue.popleft()
            if self._traced:
                self._tell("taken", taken)
        return True

    def _drop(self) -> None:
        """Clause 22.2.3: a trigger drops a message, and the alt takes a new snapshot."""
        if self.queue[0].kind == "message":
            self.queue.popleft()
            self.owner.dropped = True

    def _search(self, wanted: Wanted) -> bool:
        seen = (each.seen_as(wanted.type) for each in self.queue)
        self.owner.received = next(filter(wanted.accepts, seen), None)
        return self.owner.received is not None or self.idle(wanted.site)

    def _missed(self, site: Site, message: Message, of: Type | None, template: Any) -> bool:
        self.owner.tried.append((self, site, message, of, template))
        if self._traced:
            side = self.owner.side
            moment = side.moment(self.owner)
            side.events.emit(Mismatched(moment, self.name, message, Place(*site[:3]), template, of))
        return False

    def _tell(self, step: str, message: Message) -> None:
        side = self.owner.side
        side.events.emit(MessageMoved(side.moment(self.owner), step, self.name, message))

    # ---- Control (clause 22.5)

    def clear(self) -> None:
        self.queue.clear()

    def start(self) -> None:
        self.queue.clear()
        self._enter("Started")

    def stop(self) -> None:
        self.queue.clear()
        self._enter("Stopped")

    def halt(self) -> None:
        self._enter("Halted" if self.state != "Stopped" else self.state)

    def _enter(self, state: str) -> None:
        self.state = state
        for each in (self, *self.peers.values()):
            each._find_only_peer()

    def checkstate(self, state: str) -> bool:
        if state not in STATES:
            raise RunError(f"the states of a port are {', '.join(STATES)}, and not {state}")
        links = {
            "Connected": self.peers,
            "Mapped": self.mapping,
            "Linked": self.peers or self.mapping,
        }
        return bool(links[state]) if state in links else state == self.state

    def setencode(self, of: Type, encoding: str) -> None:
        self.encodings[of.identity] = encoding


def new_ports(me: Component, name: str, of: Type) -> Any:
    if of.size is None:
        kind = Port
        if of.provider:
            from pyttcn.interpreter.runtime.dual_faced import DualFacedPort

            kind = DualFacedPort
        me.ports.append(kind(me, name, of))
        return me.ports[-1]
    indices = range(of.first_index, of.first_index + of.size)
    found = [new_ports(me, f"{name}[{index}]", of.element) for index in indices]
    for index, port in zip(indices, found, strict=True) if of.element.size is None else ():
        port.index = index
    return found


def ask_ports(me: Component, quantifier: str, operation: str, argument: Any) -> bool:
    me.side.require_test(f"{quantifier} port")
    answers = (getattr(port, operation)(argument) for port in me.ports)
    return all(answers) if quantifier == "all" else any(answers)


def tell_ports(me: Component, operation: str, *arguments: Any) -> None:
    me.side.require_test("all port")
    for port in me.ports:
        getattr(port, operation)(*arguments)
