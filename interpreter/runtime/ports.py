"""A component's port and its queue (clause 22, annex F.3)."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Any

from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import MessageMoved, Mismatched
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message, Wanted, procedure
from pyttcn.interpreter.runtime.queue_sizes import UNMEASURED
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.matcher import ANY
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.prepared import Instance, Operands, Outline, Prepared
from pyttcn.interpreter.values.types import Type

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.mapping import Mapping

LONGEST_QUEUE = 1_000_000
STATES = ("Started", "Halted", "Stopped", "Connected", "Mapped", "Linked")
_new = object.__new__
_NO_QUEUE: deque[Message] = deque(maxlen=0)
"""Nothing is queued at a port of the system, and each execution of a load has such ports."""

Receivers = list[Any] | str | None
"""Components or addresses, "all", or None for the only peer."""


class Port:
    def __init__(self, owner: Component, name: str, of: Type) -> None:
        self.owner = owner
        self.name = name
        self.type = of
        self.queue: deque[Message] = _NO_QUEUE if owner is owner.side.system else deque()
        self.state = "Started"
        self.peers: dict[Component, Port] = {}
        """Clause 9.1: a port is connected to at most one port of each component."""
        self._only_peer: Port | None = None
        self.mapping: Mapping | None = None
        self.was_linked = False
        """Whether it was ever connected or mapped."""
        self.maps_itself = False
        """Clause 9.2: with no system clause, a port of the MTC is mapped when it is first used."""
        self.encodings: dict[str, str] = {}
        self.first_estimated: Message | None = None
        """From this message on, `queue_sizes` has only estimated sizes."""
        self.carries_large = False
        self._traced = owner.side.events.detailed
        self._is_watched = self._traced
        """Whether its messages must take the long way, to be traced or converted."""
        self._now = owner.scheduler.clock.now

    def __str__(self) -> str:
        return f"{self.owner}:{self.name}"

    def link(self, peer: Port) -> None:
        self.peers[peer.owner] = peer
        self._only_peer = peer if len(self.peers) == 1 else None
        self.maps_itself, self.was_linked = False, True
        self._is_watched |= peer._is_watched

    def is_linked_to(self, peer: Port) -> bool:
        return self.peers.get(peer.owner) is peer

    def unlink(self, peer: Port) -> None:
        if self.is_linked_to(peer):
            del self.peers[peer.owner]
            self._only_peer = next(iter(self.peers.values())) if len(self.peers) == 1 else None

    # ---- Sending

    def send(self, value: Any, of: Type, to: Receivers = None) -> None:
        peer = self._only_peer
        if (
            to is not None
            or peer is None
            or self._is_watched
            or not self.state == peer.state == "Started"
        ):
            self._transmit(Message(value, of, self.owner), to)
            return
        # The usual case is written out, since the calls would cost more than all the rest.
        message = _new(Message)
        message.kind = "message"
        message.value = value
        message.type = of
        message.names = of.names
        message.sender = self.owner
        queue = peer.queue
        if len(queue) >= UNMEASURED and not (
            type(value) is int and len(queue) < LONGEST_QUEUE and value.bit_length() <= 64
        ):
            peer._admit(message)
        now = self._now
        message.arrived = now()
        queue.append(message)
        if (receiver := peer.owner).is_waiting:
            receiver.is_waiting = False
            receiver.scheduler.ready.append(receiver)

    def call(self, value: Any, of: Type, to: Receivers = None) -> None:
        self._transmit(procedure("call", value, of, of, self.owner), to)

    def reply(self, value: Any, of: Type, result: Any, to: Receivers = None) -> None:
        message = procedure("reply", value, of, of, self.owner)
        message.result = result
        self._transmit(message, to)

    def raise_(self, value: Any, of: Type, signature: Type, to: Receivers = None) -> None:
        self._transmit(procedure("exception", value, of, signature, self.owner), to)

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
        if len(self.queue) >= UNMEASURED:
            self._admit(message)
        message.arrived = self._now()
        self.queue.append(message)
        if self._traced:
            self._tell("queued", message)
        if self.owner.is_waiting:
            self.owner.wake()

    def _admit(self, message: Message) -> None:
        if len(self.queue) >= LONGEST_QUEUE:
            raise RunError(f"the queue of {self} is full: it holds {LONGEST_QUEUE} messages")
        if type(message.value) is not int or message.value.bit_length() > 64:
            self.owner.side.run.queue_sizes.admit(self, message)

    def idle(self, site: Site) -> bool:
        """In place of a receiving operation while the queue is empty: no template is needed."""
        if self.maps_itself:
            self._map_itself()
        self.owner.tried.append((self, site, None, None, None))
        return False

    def receive(self, site: Site, of: Type | None, template: Any) -> bool:
        """The usual case of `take`, for a queue that is not empty."""
        message = self.queue[0]
        if message.kind != "message":
            is_match = False
        elif of is None:
            is_match = True
        elif message.type is not of and of.identity not in message.names:
            if message.seen_as(of) is not message:
                return self.take(_plain(site, of, template))
            is_match = False
        elif (kind := type(template)) is int or kind is str:
            is_match = message.value == template
        elif kind is Prepared:
            test = template.test
            is_match = test(message.value)
        elif kind is Instance:
            test = template.outline.test
            is_match = test(message.value, template.operands)
        else:
            is_match = template is ANY or matches(message.value, template, of)
        if is_match:
            self.owner.received = self.queue.popleft()
            if self._traced:
                self._tell("taken", message)
            return True
        if self._traced:
            return self._missed(site, message, of, template)
        self.owner.tried.append((self, site, message, of, template))
        return False

    def receive_outlined(self, site: Site, of: Type, outline: Outline, operands: Operands) -> bool:
        """`receive`, for a template with operands."""
        message = self.queue[0]
        is_usual = message.type is of and message.kind == "message"
        if not is_usual or self._traced or type(self) is not Port:
            return self.receive(site, of, outline.instance(operands))
        test = outline.test
        if test(message.value, operands):
            self.owner.received = self.queue.popleft()
            return True
        template = Instance()
        template.outline, template.operands = outline, operands
        self.owner.tried.append((self, site, message, of, template))
        return False

    def take(self, wanted: Wanted) -> bool:
        queue, site = self.queue, wanted.site
        if wanted.mode == "search":
            seen = (each.seen_as(wanted.type) for each in queue)
            self.owner.received = next(filter(wanted.accepts, seen), None)
            return self.owner.received is not None or self.idle(site)
        if not queue:
            return self.idle(site)
        message = queue[0]
        if message.text is not None:
            message = message.seen_as(wanted.type)
        if wanted.objection(message):
            if wanted.mode == "trigger" and message.kind == "message":
                # Clause 22.2.3: it is dropped, and the alt starts again with a new snapshot.
                queue.popleft()
                self.owner.dropped = True
            return self._missed(site, message, wanted.type, wanted)
        self.owner.received = message
        if wanted.mode != "check":
            taken = queue.popleft()
            if self._traced:
                self._tell("taken", taken)
        return True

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
        self.state = "Started"

    def stop(self) -> None:
        self.queue.clear()
        self.state = "Stopped"

    def halt(self) -> None:
        self.state = "Halted" if self.state != "Stopped" else self.state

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


def _plain(site: Site, of: Type | None, template: Any) -> Wanted:
    return Wanted(site, "take", "message", None, of, template, None, None, None, None)


def receive_from_any(
    ports: list[Port], index: Any, first: int, site: Site, of: Type | None, template: Any
) -> bool:
    """`any from` with a plain receive. `index` gets the place of the port, counted from `first`."""
    tried = ports[0].owner.tried
    is_usual = type(ports[0]) is Port and not ports[0]._traced
    is_compared = is_usual and type(template) in (int, str)
    for port in ports:
        if not port.queue:
            if is_usual and not port.maps_itself:
                tried.append((port, site, None, None, None))
            else:
                port.idle(site)
        elif is_compared and (head := port.queue[0]).type is of and head.value != template:
            tried.append((port, site, head, of, template))
        elif port.receive(site, of, template):
            if index is not None:
                index[0] = first + ports.index(port)
            return True
    return False


def new_ports(me: Component, name: str, of: Type) -> Any:
    if of.size is None:
        kind = Port
        if of.provider:
            from pyttcn.interpreter.runtime.dual_faced import DualFacedPort

            kind = DualFacedPort
        me.ports.append(kind(me, name, of))
        return me.ports[-1]
    indices = range(of.first_index, of.first_index + of.size)
    return [new_ports(me, f"{name}[{index}]", of.element) for index in indices]


def ask_ports(me: Component, quantifier: str, operation: str, argument: Any) -> bool:
    me.side.require_test(f"{quantifier} port")
    answers = (getattr(port, operation)(argument) for port in me.ports)
    return all(answers) if quantifier == "all" else any(answers)


def tell_ports(me: Component, operation: str, *arguments: Any) -> None:
    me.side.require_test("all port")
    for port in me.ports:
        getattr(port, operation)(*arguments)
