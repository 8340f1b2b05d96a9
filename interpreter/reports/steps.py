"""Joins the detailed events into the steps of a ladder: one for each message, however it is seen.

A message that a test sends through an adapter is seen as a value and as a packet; one between
components is seen at both ports. The stand-in's own view of the traffic is left out.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyttcn.interpreter import events as e
from pyttcn.interpreter.reports import ladder
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.queue_sizes import measure
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type

SYSTEM = "system"
_MOST_OPEN = 10_000
LARGE, MOST_LARGE_BYTES = 16 << 10, 64 << 20
"""Beyond that many bytes of large messages, the oldest keep only their labels."""


class Miss(NamedTuple):
    """A receiving operation that looked at a message and did not take it."""

    frame: e.Frame
    lines: tuple[str, ...]


@dataclass(slots=True, eq=False)
class Step:
    kind: str
    """message, timer, verdict or log."""
    seconds: float
    source: str
    target: str = ""
    """Empty for what happens on one lane."""
    label: str = ""
    is_incoming: bool = False
    port: str = ""
    packet: Any = None
    value: Any = None
    type: Type | None = None
    stack: tuple[e.Frame, ...] = ()
    """Where it was sent, or else taken."""
    misses: dict[object, Miss] = field(default_factory=dict)
    judgement: e.Judgement | None = None
    """For a message, the verdict that it led to."""
    violations: tuple[e.RuleBroken, ...] = ()
    adapter: Any = None
    """The class of the adapter that traced the packet."""
    number: int = 0
    """Its place among the steps of a recording, from 1."""
    taken_after: int = 0
    """The number of the latest step when a component took this message."""

    @property
    def title(self) -> str:
        """Neither masked nor cut."""
        if self.packet or not self.type:
            return self.label
        return f"{self.label}{self.type.short_name}: {show(self.value, self.type)}"


class _Sending(NamedTuple):
    event: e.MessageMoved
    stack: tuple[e.Frame, ...]
    is_to_system: bool
    is_internal: bool
    """A library that talks to its own adapter puts nothing on the ladder, except packets."""


def port_named(program: Program, name: str) -> Port:
    """Of the component that is running."""
    me: Component = program.names["me"]
    return next(each for each in me.ports if each.name == name)


def remember(table: dict[Any, Any], key: object, value: object) -> None:
    """The oldest entry makes room, since some messages never arrive or are never taken."""
    table[key] = value
    if len(table) > _MOST_OPEN:
        del table[next(iter(table))]


class Messages:
    """Calls `on_step` for each message. A step may still be filled in afterwards."""

    def __init__(
        self, events: e.Events, program: Program, on_step: Callable[[Step], object]
    ) -> None:
        self._program, self._on_step = program, on_step
        self._sending: _Sending | None = None
        self._is_accounted_for = False
        self._under_way: dict[object, Step] = {}
        self._arrived: dict[int, Step] = {}
        self._first_copies: dict[object, Step] = {}
        self._queued: dict[tuple[int, str], tuple[object, Step]] = {}
        self._on_network: dict[str, None] = {}
        self._large: dict[Step, int] = {}
        self._large_bytes = 0
        events.on(e.MessageMoved, self._moved)
        events.on(e.PacketSeen, self._seen)
        events.on(e.RuleBroken, self._found)
        events.on(e.VerdictSet, self._judged)
        events.on(e.Logged, lambda _: self.flush())
        events.on(e.TimerChanged, lambda _: self.flush())
        events.on(e.TestcaseFinished, self._ended)
        events.on(e.ControlFailed, self._ended)
        events.on(e.Reloaded, self._reloaded)

    def step_of(self, message: object, component: str) -> Step | None:
        """For a message in one of the component's queues."""
        found = self._queued.get((id(message), component))
        return found[1] if found else None

    def flush(self) -> None:
        """Report the last send, if neither a packet nor a queue has accounted for it."""
        sending, self._sending = self._sending, None
        if sending and not self._is_accounted_for and not sending.is_internal:
            step = _step(sending.event, sending.event.moment.component, sending.stack)
            if sending.is_to_system:
                step.target = SYSTEM
            else:
                step.label = "sent to a port that is not started: "
            self._on_step(step)
            self._weigh(step)

    def _ended(self, _: object) -> None:
        self.flush()
        for table in (self._under_way, self._arrived, self._queued, self._on_network):
            table.clear()
        self._first_copies.clear()

    def _found(self, event: e.RuleBroken) -> None:
        if step := self._first_copies.get(ladder.journey(event.violation.packet)):
            step.violations += (event,)

    def _reloaded(self, event: e.Reloaded) -> None:
        self._program = event.program

    def _judged(self, event: e.VerdictSet) -> None:
        if self._sending and event.judgement.stack == self._sending.stack:
            self._sending = None  # The send itself was an error.
        self.flush()

    def _moved(self, event: e.MessageMoved) -> None:
        if event.moment.in_stand_in:
            return
        if event.step == "queued":
            self._enqueued(event)
            return
        self.flush()
        frames = stack.here(self._program)
        if event.step == "sent":
            port = port_named(self._program, event.port)
            has_adapter = bool(port.mapping and port.mapping.adapter)
            is_internal = has_adapter and bool(frames) and stack.is_library(frames[0].place.path)
            self._sending = _Sending(event, frames, not port.peers, is_internal)
            self._is_accounted_for = False
        elif found := self._queued.pop((id(event.message), event.moment.component), None):
            found[1].stack = found[1].stack or frames

    def _enqueued(self, event: e.MessageMoved) -> None:
        message, component, sending = event.message, event.moment.component, self._sending
        step = self._arrived.get(id(message.packet.data)) if message.packet else None
        if step:
            step.port, step.value, step.type = event.port, message.value, message.type
        elif sending and sending.event.message is message:
            self._is_accounted_for = True
            step = _step(event, sending.event.moment.component, sending.stack)
            step.target = component
            self._on_step(step)
        else:
            self.flush()
            step = _step(event, component, ())
            # What a network adapter delivers with no packet, such as a time-out, is its own word.
            if component not in self._on_network:
                step.source, step.target, step.is_incoming = SYSTEM, component, True
            self._on_step(step)
        remember(self._queued, (id(message), component), (message, step))
        self._weigh(step)

    def _seen(self, event: e.PacketSeen) -> None:
        moment, packet = event.moment, event.packet
        if moment.in_stand_in:
            return
        remember(self._on_network, moment.component, None)
        journey = ladder.journey(packet)
        if not packet.sent and (step := self._under_way.pop(journey, None)):
            step.target = moment.component
            remember(self._arrived, id(packet.data), step)
            step.packet = step.packet._replace(data=packet.data)  # This keeps its id taken.
            return
        arrow = ladder.arrow_of(event)
        step = Step("message", moment.seconds, arrow.source, arrow.target, arrow.label)
        step.packet, step.adapter, step.is_incoming = packet, event.adapter, arrow.is_incoming
        sending = self._sending
        if packet.sent and sending and sending.stack == stack.here(self._program):
            message, self._is_accounted_for = sending.event.message, True
            step.port, step.stack = sending.event.port, sending.stack
            step.value, step.type = message.value, message.type
        self.flush()
        if journey not in self._first_copies:
            remember(self._first_copies, journey, step)
        if packet.sent:
            remember(self._under_way, journey, step)
        else:
            remember(self._arrived, id(packet.data), step)
        self._on_step(step)
        self._weigh(step)

    def _weigh(self, step: Step) -> None:
        size = measure((step.packet and step.packet.data, step.value), set())[0]
        if size <= LARGE:
            return
        self._large_bytes += size - self._large.pop(step, 0)
        self._large[step] = size
        while self._large_bytes > MOST_LARGE_BYTES and len(self._large) > 1:
            oldest = next(iter(self._large))
            self._large_bytes -= self._large.pop(oldest)
            self._strip(oldest)

    def _strip(self, step: Step) -> None:
        if step.packet:
            self._arrived.pop(id(step.packet.data), None)
            step.packet = step.packet._replace(data=b"")
        elif step.type:
            step.label += step.type.short_name
        step.label += f" (not kept: over the limit of {MOST_LARGE_BYTES} bytes)"
        step.value = step.type = None


def _step(event: e.MessageMoved, source: str, frames: tuple[e.Frame, ...]) -> Step:
    message = event.message
    label = "" if message.kind == "message" else f"{message.kind} "
    step = Step("message", event.moment.seconds, source, "", label, port=event.port, stack=frames)
    step.value, step.type = message.value, message.type
    return step
