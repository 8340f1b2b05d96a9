"""The bytes that wait in the queues of one test case. One limit covers them all.

Only a message that has to wait behind others is measured, and taking one costs nothing. A small
one from another component gets a generous estimate instead, until the estimates reach the limit.
"""

from __future__ import annotations

from itertools import pairwise
from sys import getsizeof
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.runtime import size_bounds

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.messages import Message
    from pyttcn.interpreter.runtime.ports import Port
    from pyttcn.interpreter.values.types import Type

LONGEST_QUEUE = 1_000_000
MOST_BYTES = 256 << 20
UNMEASURED = 2
"""So many messages at the head of each queue."""
_SMALL_PACKET, _UNMEASURED_SMALL_PACKETS = 1500, 64
_BESIDE_A_PACKET = 600
"""The bytes of its addresses and label."""
_LARGE = 128_000
_WORTH_COMPILING = 100
"""The length of a queue."""
_ESTIMATED = -1
"""In place of a message's number."""


class QueueSizes:
    def __init__(self) -> None:
        self._ports: WeakSet[Port] = WeakSet()
        self._total = 0
        """Too high if anything, since it is not told what is taken."""
        self._unsettled: WeakSet[Port] = WeakSet()
        self._estimates = 0
        self._bounds: dict[Type, size_bounds.Bound] = {}
        self._last_parts: set[int] = set()
        self._measured = 0
        """The number of the message that those are the parts of."""

    def admit(self, port: Port, message: Message) -> None:
        """For a queue that is not empty."""
        length = len(port.queue)
        if length >= LONGEST_QUEUE:
            raise RunError(f"the queue of {port} is full: it holds {LONGEST_QUEUE} messages")
        value = message.value
        if length < UNMEASURED or (type(value) is int and value.bit_length() <= 64):
            return
        packet = message.packet
        if packet is None and not port.carries_large:
            try:
                bound = self._bounds.get(message.type) or self._bound_for(message, port)
                estimate = bound(value)
            except (ValueError, LookupError, TypeError):  # It holds a component, or null.
                estimate = _LARGE
            self._estimates += estimate
            if estimate >= _LARGE:
                port.carries_large = True
            elif self._total + self._estimates <= MOST_BYTES:
                message.number = _ESTIMATED
                if port.first_estimated is None:
                    port.first_estimated = message
                    self._ports.add(port)
                    self._unsettled.add(port)
                return
        if packet is None:
            self._settle()
            size = self._measure(message, port.queue[-1])
        elif len(packet.data) > _SMALL_PACKET or len(port.queue) >= _UNMEASURED_SMALL_PACKETS:
            size = measure((packet.data, message.value), set())[0] + _BESIDE_A_PACKET
        else:
            return
        self._ports.add(port)
        if self._total + self._estimates + size > MOST_BYTES:
            self._settle()
        if self._total + size > MOST_BYTES:
            self._total = sum(each.size for held in self._ports for each in held.queue)
        if self._total + size > MOST_BYTES:
            raise RunError(
                f"the queue of {port} is full: with its {len(port.queue)} messages, the ports' "
                f"queues have reached the limit of {MOST_BYTES} bytes"
            )
        message.size = size
        self._total += size

    def _bound_for(self, message: Message, port: Port) -> size_bounds.Bound:
        if len(port.queue) < _WORTH_COMPILING:
            return size_bounds.of_anything
        self._bounds[message.type] = size_bounds.compiled(message.type)
        return self._bounds[message.type]

    def _measure(self, message: Message, before: Message) -> int:
        # What it shares with the message before it takes no more room.
        shared = self._last_parts if before.number == self._measured else set()
        size, self._last_parts = measure(message.value, shared)
        message.number = self._measured = self._measured + 1
        return size

    def _settle(self) -> None:
        """Measure those of the estimated messages that are still queued."""
        if not self._estimates:
            return
        for port in self._unsettled:
            recent: list[Message] = []
            for each in reversed(port.queue):
                recent.append(each)
                if len(recent) > 1 and recent[-2] is port.first_estimated:
                    break
            for before, each in pairwise(reversed(recent)):
                if each.number == _ESTIMATED:
                    each.size = self._measure(each, before)
                    self._total += each.size
            port.first_estimated = None
        self._unsettled.clear()
        self._estimates = 0


def measure(value: Any, shared: set[int]) -> tuple[int, set[int]]:
    """The bytes of a value but for its shared parts, and the ids of the parts that it met."""
    size, parts, waiting = 0, set(), [value]
    for part in waiting:
        if (key := id(part)) not in parts:
            parts.add(key)
            if key not in shared:
                size += getsizeof(part)
                kind = part.__class__
                if kind is dict:
                    waiting += part.values()
                elif kind is list or kind is tuple:
                    waiting += part
    return size, parts
